"""The engine's repairs of a regex, and the edits to the file that make them."""

from collections.abc import Iterator, Sequence

from faxp.budget import Budget
from faxp.causes import Diagnosis, diagnose_match
from faxp.editing import EditKind, PatternEdit
from faxp.errors import Span
from faxp.repair import Repaired, RepairSearch, causes_of_match
from faxp.results import Expectation
from faxp.text import like
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.repairs import Repair, expectation_of, expectations_beside, repair_budget
from faxp_ls.analysis.verdict import Query, Verdict
from faxp_ls.document.model import RuleDef, RuleSpec
from faxp_ls.document.rewriting import keeping_escapes, rewritten
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.regex.flavor_pitfalls import deciding_escapes
from faxp_ls.kinds.regex.paths import tracer_of
from faxp_ls.kinds.regex.wording.edits import edit_phrase
from faxp_ls.render.prose import plain
from faxp_ls.render.repairs import repair_title


def causes_of_a_match(
    query: Query,
    target: Expectation,
    tests: Sequence[Expectation],
    budget: Budget,
    selected: Span | None = None,
) -> Diagnosis | None:
    """The diagnosis of an unwanted match, from the strongest evidence; None if there is none."""
    causes = causes_of_match(tracer_of(query.specs[0]), target, tests, budget, selected)
    return next((diagnose_match(cause) for cause in causes), None)


def find_repairs(
    spec: RuleSpec, target: Expectation, tests: Sequence[Expectation], selected: Span | None = None
) -> Iterator[tuple[Repair, Repaired]]:
    """The repairs of a pattern, wherever it is written. No two have one title."""
    titles = set()
    for repaired in RepairSearch(
        tracer_of(spec), target, tests, repair_budget(), selected
    ).repairs():
        new = repaired.pattern
        repair = Repair(
            repaired.edits,
            like(spec.pattern, new.source.text),
            new.flags,
            new.mode.value,
            target.matches,
            gained=repaired.gained,
            lost=repaired.lost,
            change=repaired.change,
            comes_first=repaired.is_of_quoting,
        )
        if (title := plain(repair_title(repair, target.text, edit_phrase))) not in titles:
            titles.add(title)
            yield repair, repaired


def placed_repairs(rule: RuleDef, verdict: Verdict) -> Iterator[Repair]:
    """The repairs of a failing test that the rule's file has a way to write."""
    assert verdict.query is not None
    test, (spec,) = verdict.case.test, verdict.query.specs
    target, tests = expectation_of(verdict), expectations_beside(verdict)
    pattern, eaten = compiled((spec,)).own_pattern(), deciding_escapes(rule, verdict.query)
    if eaten and (edits := keeping_escapes(rule)):
        kind = EditKind.RAW_STRING if eaten.syntax.has_raw_strings else EditKind.DOUBLE_BACKSLASH
        if RepairSearch(tracer_of(spec), target, tests, repair_budget()).holds(eaten.intended):
            edit = PatternEdit(kind, eaten.escapes[0].written, "")
            intended = like(spec.pattern, eaten.intended), spec.flags, pattern.mode
            yield Repair([edit], *intended, target.matches, edits, comes_first=True)
            return
    for repair, repaired in find_repairs(spec, target, tests, test.selected):
        edits = rewritten(rule, repaired.rewrites, repair.flags, pattern.flavor.inline_flags)
        if repaired.pattern.mode is not pattern.mode:
            edits = [*(edits or ()), Replacement(test.call, repair.mode)] if test.call else None
        if edits:
            yield repair._replace(replacements=edits)
