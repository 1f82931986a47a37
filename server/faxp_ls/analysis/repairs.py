"""Changes to a rule that make a failing test pass, and break none of its other tests."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import faxp
from faxp import limits
from faxp.authoring.changes import Change, Kind
from faxp.authoring.difference import only_in_first, variations
from faxp.budget import UNLIMITED, Budget
from faxp.errors import Span
from faxp.explain.question import Text, spell
from faxp.inspection import nfa_of, pattern_of
from faxp_ls.analysis.cache import Cache
from faxp_ls.analysis.keywords import fires, reworded, rewordings
from faxp_ls.analysis.pointing import place_in
from faxp_ls.analysis.repair_search import MOST_REPAIRS, Candidate, Check, Search, respelt
from faxp_ls.analysis.results import Case, Query, Repair, Verdict
from faxp_ls.analysis.rules import compiled, refusal_of
from faxp_ls.analysis.signatures import condition
from faxp_ls.analysis.verdicts import judge
from faxp_ls.formats.model import Expect, Rule
from faxp_ls.formats.rewriting import rewritten, unslipped
from faxp_ls.formats.traced import Replacement

SECONDS = 0.15  # For the search; a code action is asked for at each move of the cursor.
_EXAMPLE_SECONDS = 0.05

_candidates: Cache[tuple[Check, tuple[Check, ...], float], list[Candidate]] = Cache(
    limits.VERDICT_CACHE_BYTES,
    lambda key, _: 30_000 + sum(check.query.bytes_held for check in key[1]),
)


def find_repairs(verdict: Verdict, seconds: float = SECONDS) -> list[Repair]:
    """The smallest, and those that mend the most tests besides; smallest first."""
    rule = verdict.case.subject
    if not (
        verdict.failed and verdict.query and isinstance(rule, Rule) and rule.spec and rule.pattern
    ):
        return []
    # In a lexer, a change to one rule changes what the others take.
    if rule.lexing or len(rule.spec.pattern) > limits.MAX_REPAIRED_PATTERN:
        return []
    budget, target = Budget(seconds), Check(verdict.query, not verdict.matches, False)
    judged = (judge(Case(test, rule)) for test in rule.tests if test.expect is not Expect.TRY)
    checks = tuple(
        Check(other.query, other.case.test.expect is Expect.MATCH, other.ok)
        for other in judged
        if other.query
    )
    if rule.spec.is_signature:
        return list(islice(_reword(rule, target, checks, Budget(4 * seconds)), MOST_REPAIRS))
    search = Search(target, checks)
    found = _candidates.ensure((target, checks, seconds), lambda: search.run(budget))

    repairs: list[Repair] = []
    if verdict.slip and (edits := unslipped(rule)):
        change = Change(0, Kind.UNSLIP, verdict.slip.escapes[0].written, "")
        spec = respelt(rule.spec, verdict.slip.intended, rule.spec.flags)
        if search.still_failing(spec.pattern, spec.flags, UNLIMITED) is not None:
            repairs.append(Repair(change, spec, edits, target.wanted))
    places = pattern_of(compiled(verdict.query.specs)).source
    for _, change, pattern, flags in found:
        spec = rule.spec._replace(pattern=pattern, flags=flags)
        located = [(places.locate(span), new) for span, new in change.rewrites]
        if (
            len(repairs) < MOST_REPAIRS
            and not refusal_of(spec)
            and (edits := rewritten(rule, located, flags))
        ):
            is_ambiguous = change.old and located and places.text.count(change.old) > 1
            place = located[0][0].start if is_ambiguous else None
            repairs.append(Repair(change, spec, edits, target.wanted, place))
    repairs.sort(key=lambda repair: repair.change)
    return [_with_example(each, verdict.query, Budget(_EXAMPLE_SECONDS)) for each in repairs]


def _reword(
    rule: Rule, target: Check, checks: tuple[Check, ...], budget: Budget
) -> Iterator[Repair]:
    def passes(check: Check, options: Text) -> bool:
        spec, payload = check.query.specs[0]._replace(pattern=options), check.query.text
        is_sure = not (check.wanted and condition(spec).obstacle)
        return (
            is_sure and isinstance(payload, bytes) and fires(spec, payload, budget) == check.wanted
        )

    with suppress(faxp.Error):
        for old, new, span, text in rewordings(target.query, budget):
            spec = reworded(target.query.specs[0], span, text)
            if all(
                passes(check, spec.pattern) for check in (target, *(c for c in checks if c.passes))
            ):
                kind = Kind.BOUND if old and new else Kind.ADD_FLAG if new else Kind.REMOVE
                place = place_in(
                    rule, span if span.end > span.start else Span(span.start - 1, span.end)
                )
                edit = Replacement(
                    place if span.end > span.start else Span(place.end, place.end), text
                )
                repair = Repair(Change(0, kind, old, new), spec, [edit], target.wanted)
                yield _with_example(repair, target.query, budget.share(0.2))


def _with_example(repair: Repair, query: Query, budget: Budget) -> Repair:
    """With one more string whose verdict it turns in the same way."""
    changed = query.specs[0]._replace(pattern=repair.spec.pattern, flags=repair.spec.flags)
    with suppress(faxp.Error):
        taking, refusing = compiled((changed,)), compiled(query.specs)
        if not repair.loosens:
            taking, refusing = refusing, taking
        for text in variations(query.text):
            budget.check()
            with suppress(faxp.InputError):
                if text != query.text and taking.matches(text) and not refusing.matches(text):
                    return repair._replace(example=text)
        first, second = (nfa_of(rule, query.text, budget) for rule in (taking, refusing))
        codes = only_in_first(first, second, budget, is_bytes=taking.is_bytes, avoided=query.text)
        if codes is None:
            return repair._replace(turns_no_other=True)
        return repair._replace(example=spell(query.text, codes))
    return repair
