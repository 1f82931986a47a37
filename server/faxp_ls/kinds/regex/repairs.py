"""The engine's repairs of a regex, and the edits to the file that make them."""

from collections.abc import Iterable, Iterator

from faxp.budget import Budget
from faxp.repair import (
    Candidate,
    Expectation,
    PatternEdit,
    RepairKind,
    RepairSearch,
    pasted_slashes,
)
from faxp.text import as_text, like
from faxp.toolkit import diagnose_match, find_causes
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.repairs import Check, Repair, repair_budget
from faxp_ls.analysis.results import CauseAnalysis
from faxp_ls.document.model import RuleDef, Test
from faxp_ls.document.rewriting import keeping_escapes, rewritten
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.regex.flavor_pitfalls import deciding_escapes
from faxp_ls.kinds.regex.foreign_syntax import foreign_syntax


def find_repairs(target: Check, checks: Iterable[Check]) -> Iterator[tuple[Repair, Candidate]]:
    """The repairs of a pattern, wherever it is written."""
    query, budget = target.query, repair_budget()
    pattern, text = compiled(query.specs).own_pattern(), as_text(query.text)
    if (
        target.wanted
        and foreign_syntax(pattern.source.text, text)
        and not pasted_slashes(pattern.source.text)
    ):
        return  # Its placeholders have to be filled in first.
    causes = find_causes(pattern, query.text, budget) if target.wanted else []
    for each in _search(target, checks, budget).ranked(causes):
        repair = Repair(each.edits, each.pattern, each.flags, each.mode.value, target.wanted)
        yield repair._replace(example=each.example, lost=each.lost), each


def unwanted_match(target: Check, checks: Iterable[Check], budget: Budget) -> CauseAnalysis | None:
    """The cause of a match: the part whose repair comes first."""
    query, first = (
        target.query,
        next(_search(target, checks, budget).ranked([], examples=False), None),
    )
    if not (first and first.cause):
        return None
    return CauseAnalysis(query, diagnose_match(compiled(query.specs), first.cause))


def placed_repairs(
    rule: RuleDef, test: Test, target: Check, checks: tuple[Check, ...]
) -> Iterator[Repair]:
    """The repairs that the rule's file has a way to write."""
    assert rule.spec is not None
    pattern, eaten = (
        compiled(target.query.specs).own_pattern(),
        deciding_escapes(rule, target.query),
    )
    if eaten and (edits := keeping_escapes(rule)):
        kind = (
            RepairKind.RAW_STRING if eaten.syntax.has_raw_strings else RepairKind.DOUBLE_BACKSLASH
        )
        intended = like(rule.spec.pattern, eaten.intended), rule.spec.flags, pattern.mode
        if _search(target, checks, repair_budget()).passing(*intended):
            edit = PatternEdit(kind, eaten.escapes[0].written, "")
            yield Repair([edit], *intended, target.wanted, edits, comes_first=True)
            return
    for repair, candidate in find_repairs(target, checks):
        located = [(pattern.source.locate(span), new) for span, new in candidate.rewrites]
        edits = rewritten(rule, located, repair.flags, pattern.flavor.inline_flags)
        if candidate.mode is not pattern.mode:
            edits = (
                [*(edits or ()), Replacement(test.call, candidate.mode.value)]
                if test.call
                else None
            )
        if edits:
            is_slip = candidate.edits[0].kind is RepairKind.DROP_SLASHES
            yield repair._replace(replacements=edits, comes_first=is_slip)


def _search(target: Check, checks: Iterable[Check], budget: Budget) -> RepairSearch:
    def expectation(check: Check) -> Expectation:
        return Expectation(
            check.query.text, compiled(check.query.specs).own_pattern().mode, *check[1:]
        )

    specs = target.query.specs
    return RepairSearch(
        compiled(specs), specs[0].pattern, expectation(target), map(expectation, checks), budget
    )
