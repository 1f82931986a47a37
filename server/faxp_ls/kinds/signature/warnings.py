"""The warnings of a signature's `pcre` patterns."""

from collections.abc import Iterator
from contextlib import suppress

from faxp.budget import Budget
from faxp.errors import PatternError, UnsupportedError
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode
from faxp_ls.kinds.regex.warning_search import warnings_of
from faxp_ls.kinds.regex.warnings import placed
from faxp_ls.kinds.regex.wording.warnings import in_words
from faxp_ls.kinds.signature.causes.pcre_causes import lone_regex
from faxp_ls.kinds.signature.spec import SignatureRule, spec_of

# Whether a signature can match is asked of all its keywords together.
_OF_A_PCRE = (DiagnosticCode.BACKTRACKING, DiagnosticCode.PITFALL)


def pcre_warnings(rule: SignatureRule, budget: Budget | None) -> Iterator[Diagnostic]:
    """The slow patterns and pitfalls among a signature's pcres."""
    spec = spec_of(rule)
    # With other characters, the pattern's bytes are not at the places of the file's text.
    if not rule.options.isascii():
        return
    with suppress(PatternError, UnsupportedError):
        for keyword in spec.signature.keywords:
            if keyword.name != "pcre":
                continue
            found = warnings_of(lone_regex(keyword, spec.signature.text), budget)
            if not found:
                continue
            for told in in_words(found):
                if told.code in _OF_A_PCRE:
                    can_fix = not any(set(new) & set(';"') for _, new in told.changes)
                    start = keyword.body.start
                    yield placed(told, rule.pattern, rule.span, can_fix=can_fix, offset=start)
