"""Changes to a rule that make a failing test pass, and break none of its other tests."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import faxp
from faxp import limits
from faxp.authoring.changes import Change, Kind
from faxp.authoring.difference import only_in_first, variations
from faxp.authoring.loosening import loosenings
from faxp.authoring.places import Places
from faxp.authoring.tightening import tightenings
from faxp.automata.backtracking import Backtracker, Match
from faxp.budget import UNLIMITED, Budget
from faxp.errors import Span
from faxp.explain.question import Text, as_text, spell
from faxp.inspection import alignment_of, fixes_for, match_of, nfa_of, pattern_of
from faxp.settings import Flavor, Mode
from faxp.syntax.pattern import check_flags, parse_pattern, source_of
from faxp_ls.analysis.cache import Cache
from faxp_ls.analysis.keywords import fires, reworded, rewordings
from faxp_ls.analysis.pointing import place_in
from faxp_ls.analysis.results import Case, Query, Repair, Verdict
from faxp_ls.analysis.rules import compiled, refusal_of
from faxp_ls.analysis.signatures import condition
from faxp_ls.analysis.verdicts import judge
from faxp_ls.formats.model import Expect, Rule, RuleSpec
from faxp_ls.formats.rewriting import rewritten, unslipped
from faxp_ls.formats.traced import Replacement

SECONDS = 0.15  # For the search; a code action is asked for at each move of the cursor.
_EXAMPLE_SECONDS = 0.05
_MOST_REPAIRS = 3
_MOST_FAILURES_STUDIED = 2
_MOST_MATCHES_STUDIED = 12
# A change that is this much larger than the best is not worth a look.
_WORTH_A_LOOK = 1.2


class _Check(NamedTuple):
    query: Query
    wanted: bool
    passes: bool


class _Candidate(NamedTuple):
    still_failing: int
    change: Change
    pattern: Text
    flags: str


_candidates: Cache[tuple[_Check, tuple[_Check, ...], float], list[_Candidate]] = Cache(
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
    budget, target = Budget(seconds), _Check(verdict.query, not verdict.matches, False)
    judged = (judge(Case(test, rule)) for test in rule.tests if test.expect is not Expect.TRY)
    checks = tuple(
        _Check(other.query, other.case.test.expect is Expect.MATCH, other.ok)
        for other in judged
        if other.query
    )
    if rule.spec.is_signature:
        return list(islice(_reword(rule, target, checks, Budget(4 * seconds)), _MOST_REPAIRS))
    search = _Search(target, checks)
    found = _candidates.ensure((target, checks, seconds), lambda: search.run(budget))

    repairs: list[Repair] = []
    if verdict.slip and (edits := unslipped(rule)):
        change = Change(0, Kind.UNSLIP, verdict.slip.escapes[0].written, "")
        spec = _respelt(rule.spec, verdict.slip.intended, rule.spec.flags)
        if search.still_failing(spec.pattern, spec.flags, UNLIMITED) is not None:
            repairs.append(Repair(change, spec, edits, target.wanted))
    places = pattern_of(compiled(verdict.query.specs)).source
    for _, change, pattern, flags in found:
        spec = rule.spec._replace(pattern=pattern, flags=flags)
        located = [(places.locate(span), new) for span, new in change.rewrites]
        if (
            len(repairs) < _MOST_REPAIRS
            and not refusal_of(spec)
            and (edits := rewritten(rule, located, flags))
        ):
            is_ambiguous = change.old and located and places.text.count(change.old) > 1
            place = located[0][0].start if is_ambiguous else None
            repairs.append(Repair(change, spec, edits, target.wanted, place))
    repairs.sort(key=lambda repair: repair.change)
    return [_with_example(each, verdict.query, Budget(_EXAMPLE_SECONDS)) for each in repairs]


def _reword(
    rule: Rule, target: _Check, checks: tuple[_Check, ...], budget: Budget
) -> Iterator[Repair]:
    def passes(check: _Check, options: Text) -> bool:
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


class _Search:
    def __init__(self, target: _Check, checks: tuple[_Check, ...]) -> None:
        self._target = target
        self._spec = target.query.specs[0]
        self._checks = list(checks)

    def run(self, budget: Budget) -> list[_Candidate]:
        found: list[_Candidate] = []
        seen = {(self._spec.pattern, self._spec.flags)}
        with suppress(faxp.LimitError):
            for change in sorted(self._changes(budget.share(0.5))):
                whole = [each for each in found if not each.still_failing]
                if len(whole) >= _MOST_REPAIRS or (
                    whole and change.size > whole[0].change.size + _WORTH_A_LOOK
                ):
                    break
                if (changed := self._applied(change)) not in seen:
                    seen.add(changed)
                    if (failing := self.still_failing(*changed, budget)) is not None:
                        found.append(_Candidate(failing, change, *changed))
        return [*found[:1], *sorted(found[1:], key=lambda each: (each.still_failing, each.change))]

    def still_failing(self, pattern: Text, flags: str, budget: Budget) -> int | None:
        """None if the change does not help, or does harm. This builds no automaton."""
        budget.check()
        matchers: dict[str, Backtracker] = {}
        flavor, failing = Flavor(self._spec.flavor), 0
        try:
            check_flags(flavor, flags)
            source = source_of(pattern, flavor, flags)
            for index, check in enumerate([self._target, *self._checks], -1):
                mode = check.query.specs[0].mode
                if mode not in matchers:
                    matchers[mode] = Backtracker(
                        parse_pattern(source, flavor, Mode(mode), flags), budget, groups=False
                    )
                if (matchers[mode].match(check.query.text, budget) is not None) != check.wanted:
                    if check.passes:  # It is likely to stop the next change too.
                        self._checks.insert(0, self._checks.pop(index))
                    if check.passes or check is self._target:
                        return None
                    failing += 1
        except (faxp.PatternError, faxp.UnsupportedError, faxp.InputError):
            return None
        return failing

    def _changes(self, budget: Budget) -> Iterator[Change]:
        places = Places(pattern_of(compiled(self._target.query.specs)))
        alike = (c for c in self._checks if not c.passes and c.wanted == self._target.wanted)
        failing = list(dict.fromkeys((self._target, *alike)))[:_MOST_FAILURES_STUDIED]
        passing = [c for c in self._checks if c.passes and c.wanted][:_MOST_MATCHES_STUDIED]
        with suppress(faxp.LimitError):
            wanted = (
                []
                if self._target.wanted
                else [r for c in passing for r in _reading(c.query, budget)]
            )
            for check in failing:
                rule, text = compiled(check.query.specs), check.query.text
                if check.wanted:
                    aligned = (
                        alignment_of(rule, text, fix, budget)
                        for fix in fixes_for(rule, text, budget)
                    )
                    yield from loosenings(places, as_text(text), filter(None, aligned))
                for reading in () if check.wanted else _reading(check.query, budget):
                    yield from tightenings(places, reading, wanted)

    def _applied(self, change: Change) -> tuple[Text, str]:
        source, flags = pattern_of(compiled(self._target.query.specs)).source, self._spec.flags
        text = source.text
        for span, new in reversed(change.rewrites):
            start, end = source.locate(span)
            text = text[:start] + new + text[end:]
        if change.kind in (Kind.ADD_FLAG, Kind.DROP_FLAG) and not change.rewrites:
            flags = flags.replace(change.old, "") + change.new
        return _respelt(self._spec, text, flags).pattern, flags


def _reading(query: Query, budget: Budget) -> Iterator[tuple[str, Match]]:
    if match := match_of(compiled(query.specs), query.text, budget):
        yield as_text(query.text), match


def _respelt(spec: RuleSpec, text: str, flags: str) -> RuleSpec:
    return spec._replace(
        pattern=text.encode("latin-1") if isinstance(spec.pattern, bytes) else text, flags=flags
    )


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
