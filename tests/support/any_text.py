"""What has to hold for any text at all. The seeded tests and the fuzzer both call these."""

import logging
import re
from random import Random

import faxp
from faxp_ls.analysis.string_spans import string_spans
from faxp_ls.checking.explainer import Explainer
from faxp_ls.checking.review import review
from faxp_ls.document.lines import Lines
from faxp_ls.formats.registry import format_of
from faxp_ls.kinds.lexer.verdicts import TokenStream, token_spans
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.render.markdown import markdown
from support import engines, generate

# The real engines can take for ever on these.
_LARGE_COUNT = re.compile(r"\{[ \t\d,]*\d\d")


class _Reraising(logging.Handler):
    def emit(self, record):
        raise record.exc_info[1]


def let_faults_through():
    """The product logs its own faults and goes on, which would hide them from a test."""
    logging.getLogger("faxp_ls").handlers = [_Reraising()]


def check_pattern(flavor, pattern, flags):
    """It means what the real engine takes it to, or else gets one of our errors. Says which."""
    rng, case = Random(0), (pattern, flags, "search")
    written = pattern.decode("latin-1") if isinstance(pattern, bytes) else pattern
    letters = re.sub("[\ud800-\udfff]", "", written) + "aA1"
    texts = [
        generate.text(rng, letters, 4) for _ in range(0 if _LARGE_COUNT.search(written) else 6)
    ]
    texts = [text.encode("latin-1") for text in texts] if isinstance(pattern, bytes) else texts
    try:
        rule = faxp.compile(pattern, flavor, flags=flags)
    except faxp.Error as error:
        assert not error.span or 0 <= error.span.start < error.span.end <= len(pattern)
        if isinstance(error, faxp.PatternError):
            assert engines.finds(flavor, *case, []) is None, "the real engine takes it"
        return False
    if flavor == "pcre" and "\\C" in written:  # The `pcre2` package is built without it.
        return True
    real = engines.verdicts(flavor, *case, texts)
    assert real is not None or not texts, "the real engine does not take it"
    assert [rule.matches(text) for text in texts] == (real or []), "a verdict differs"
    return True


def check_file(name, text):
    """Everything in it gets a result or a diagnostic. Returns how many tests have a verdict."""
    checked = review(format_of(name).read(Lines(text)))
    failures = (diagnostic for diagnostic, _, _ in checked.failures(Explainer(each=0.02)))
    for diagnostic in (*checked.diagnostics, *failures):
        assert 0 <= diagnostic.span.start <= diagnostic.span.end <= len(text)
    for verdict in checked.verdicts:
        assert markdown(kind_of(verdict).report(verdict, Explainer(each=0.02).find(verdict)))
        assert verdict.matches is not None or verdict.why_undecided
        if isinstance(verdict, TokenStream):
            assert token_spans(verdict)[0][0].start == string_spans(verdict)[0].start
    return sum(verdict.matches is not None for verdict in checked.verdicts)
