"""The causes of a failing `pcre` or content, which is asked alone of the bytes that it sees."""

import re
from dataclasses import replace

from faxp.budget import Budget
from faxp.causes import Diagnosis, diagnose_rejection
from faxp.errors import Span
from faxp.fixes import Swap
from faxp_ls.analysis.compiling import compile_error, compiled
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.signature.causes.keyword_verdicts import KeywordVerdict
from faxp_ls.kinds.signature.reading.keywords import Keyword
from faxp_ls.kinds.signature.reading.vocabulary import PCRE_FLAGS
from faxp_ls.kinds.signature.spec import SignatureSpec


def lone_regex(keyword: Keyword, options: str) -> RegexSpec:
    """A content or a pcre as a PCRE regex of its own."""
    if keyword.content:
        spelt = re.sub(
            rb"[^\w /=&:%,;<>@'-]", lambda found: b"\\x%02x" % found[0][0], keyword.content
        )
        return RegexSpec(spelt, "i" if "nocase" in keyword.modifiers else "", flavor="pcre")
    flags = "".join(PCRE_FLAGS.get(letter, "") for letter in keyword.flags if letter != "A")
    body = options[slice(*keyword.body)].encode("latin-1")
    return RegexSpec(body, flags, flavor="pcre", mode="match" if "A" in keyword.flags else "search")


def diagnose_keyword(
    spec: SignatureSpec, failed: KeywordVerdict, data: bytes, budget: Budget
) -> Diagnosis | None:
    """The causes of a failing content or pcre, or None. Its spans are in the signature's options
    and in the whole buffer.
    """
    keyword, start = failed.keyword, failed.cursor
    if (
        keyword.negated
        or not keyword.is_match
        or compile_error(lone := lone_regex(keyword, spec.signature.text))
    ):
        return None
    found = diagnose_rejection(compiled((lone,)), data[start:], budget)
    if not (found and found.causes):
        return None

    def moved(span: Span, by: int = start) -> Span:
        return Span(span.start + by, span.end + by)

    found.text = data
    found.causes = [
        replace(
            cause,
            pattern_span=spec.source.locate(
                keyword.body if keyword.content else moved(cause.span, keyword.body.start)
            ),
            text_span=moved(cause.text_span),
            extent=moved(cause.extent),
            places=tuple(at + start for at in cause.places),
        )
        for cause in found.causes
    ]
    found.weights = {at + start: weight for at, weight in found.weights.items()}
    found.fixes = [[Swap(moved(span), new) for span, new in swaps] for swaps in found.fixes]
    return found
