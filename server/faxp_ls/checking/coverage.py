"""How many of a document's patterns were checked, and why each other one was not."""

from collections.abc import Iterator, Sequence
from enum import StrEnum

from faxp.budget import watched
from faxp_ls.document.diagnostic import Diagnostic
from faxp_ls.document.model import Document, RuleDef
from faxp_ls.document.silencing import Silencing
from faxp_ls.document.source_map import MappedText
from faxp_ls.kinds.protocol import kind_of


class Coverage(StrEnum):
    CHECKED = "checked"
    UNDECIDED = "undecided"  # It is not all modelled, or a limit cut the search for a warning.
    SKIPPED = "skipped"  # It is known only at run time.


def coverage_of(
    document: Document, silencing: Silencing, warnings: Sequence[Diagnostic]
) -> Iterator[tuple[RuleDef, Coverage, str]]:
    """Each of a document's own patterns, with how far it was checked and why no further."""
    for rule in watched([*document.rules, *document.skipped]):
        counts = rule.in_code.open_counts
        if counts and any(_is_within(each, counts.pattern) for each in warnings):
            yield rule, Coverage.CHECKED, ""
        elif rule.is_computed:
            yield rule, Coverage.SKIPPED, rule.flaw
        elif rule.in_code.is_imported:
            continue
        elif silencing.is_total:
            if rule.is_tested:
                yield rule, Coverage.CHECKED, ""
        elif reason := kind_of(rule).why_undecided(rule, document, silencing.degree):
            yield rule, Coverage.UNDECIDED, reason
        else:
            yield rule, Coverage.CHECKED, ""


def _is_within(warning: Diagnostic, pattern: MappedText) -> bool:
    return any(warning.span.start in range(*each.span) for each in pattern.segments)
