"""The warnings of a signature's `pcre` patterns."""

from collections.abc import Iterator
from contextlib import suppress

from faxp.budget import UNLIMITED, Budget
from faxp.causes import CauseKind
from faxp.errors import PatternError, UnsupportedError
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode
from faxp_ls.kinds.regex.warning_search import Warnings, warnings_of
from faxp_ls.kinds.regex.warnings import placed
from faxp_ls.kinds.regex.wording.warnings import in_words
from faxp_ls.kinds.signature.causes.pcre_causes import lone_regex
from faxp_ls.kinds.signature.reading.keywords import Keyword
from faxp_ls.kinds.signature.spec import SignatureRule, spec_of

# Whether a signature can match is asked of all its keywords together.
_OF_A_PCRE = (DiagnosticCode.BACKTRACKING, DiagnosticCode.PITFALL)


def pcre_warnings(rule: SignatureRule, budget: Budget | None) -> Iterator[Diagnostic]:
    """The slow patterns and pitfalls among a signature's pcres."""
    # With other characters, the pattern's bytes are not at the places of the file's text.
    if not rule.options.isascii():
        return
    for keyword, found in _found_in_pcres(rule, budget):
        # A signature does nothing with its groups.
        pitfalls = [each for each in found.pitfalls if each.kind is not CauseKind.LAST_TURN]
        for told in in_words(found._replace(pitfalls=pitfalls)):
            if told.code in _OF_A_PCRE:
                can_fix = not any(set(new) & set(';"') for _, new in told.changes)
                yield placed(told, rule.pattern, rule.span, can_fix=can_fix, within=keyword.body)


def why_pcres_are_undecided(rule: SignatureRule) -> str:
    """Why one of a signature's pcres may have a warning that is not found; empty if none may."""
    return next((f.undecided for _, f in _found_in_pcres(rule, UNLIMITED) if f.undecided), "")


def _found_in_pcres(
    rule: SignatureRule, budget: Budget | None
) -> Iterator[tuple[Keyword, Warnings]]:
    with suppress(PatternError, UnsupportedError):
        signature = spec_of(rule).signature
        for keyword in signature.keywords:
            if keyword.name == "pcre" and (
                found := warnings_of(lone_regex(keyword, signature.text), budget)
            ):
                yield keyword, found
