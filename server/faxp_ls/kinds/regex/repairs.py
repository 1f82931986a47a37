"""The engine's repairs of a regex, as edits to the file that it is written in."""

from dataclasses import replace

from faxp.budget import UNLIMITED, Budget
from faxp.repair import MOST_REPAIRS, Expectation, PatternEdit, RepairKind, RepairSearch
from faxp.text import like
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.compiling import compile_error, compiled
from faxp_ls.analysis.repairs import Check, Repair, with_example
from faxp_ls.document.model import RuleDef
from faxp_ls.document.rewriting import keeping_escapes, rewritten
from faxp_ls.kinds.regex.pitfalls import deciding_escapes

_EXAMPLE_SECONDS = 0.05


def find_repairs(
    rule: RuleDef, target: Check, checks: tuple[Check, ...], seconds: float
) -> list[Repair]:
    assert rule.spec is not None
    budget, repairs = Budget(seconds), list[Repair]()
    goal, *tests = (
        Expectation(compiled(q.specs), q.text, wanted, passes)
        for q, wanted, passes in (target, *checks)
    )
    search, pattern = RepairSearch(rule.spec.pattern, goal, tests), goal.rule.own_pattern()
    weight = 30_000 + sum(check.query.bytes_held for check in checks)
    key = (find_repairs, target, checks, seconds)
    found = CACHES.results.ensure(key, lambda: search.ranked(budget), lambda _: weight)

    eaten = deciding_escapes(rule, target.query)
    if eaten and (edits := keeping_escapes(rule)):
        kind = (
            RepairKind.RAW_STRING if eaten.syntax.has_raw_strings else RepairKind.DOUBLE_BACKSLASH
        )
        spec = replace(rule.spec, pattern=like(rule.spec.pattern, eaten.intended))
        if search.still_failing(spec.pattern, spec.flags, UNLIMITED) is not None:
            edit = PatternEdit(0, kind, eaten.escapes[0].written, "")
            repairs.append(Repair(edit, spec, edits, target.wanted, comes_first=True))
    for _, edit, written, flags in found:
        spec = replace(rule.spec, pattern=written, flags=flags)
        located = [(pattern.source.locate(span), new) for span, new in edit.rewrites]
        if (
            len(repairs) < MOST_REPAIRS
            and not compile_error(spec)
            and (edits := rewritten(rule, located, flags, pattern.flavor.inline_flags))
        ):
            is_ambiguous = edit.old and located and pattern.source.text.count(edit.old) > 1
            place = located[0][0].start if is_ambiguous else None
            repairs.append(Repair(edit, spec, edits, target.wanted, place, comes_first=bool(eaten)))
    repairs.sort(key=lambda repair: repair.edit)
    return [with_example(each, target.query, Budget(_EXAMPLE_SECONDS)) for each in repairs]
