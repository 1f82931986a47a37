"""Trying changes to a regex against its tests, smallest first."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import faxp
from faxp.authoring.changes import Change, Kind
from faxp.authoring.loosening import loosenings
from faxp.authoring.places import Places
from faxp.authoring.tightening import tightenings
from faxp.automata.backtracking import Backtracker, Match
from faxp.budget import Budget
from faxp.explain.question import Text, as_text
from faxp.inspection import alignment_of, fixes_for, match_of, pattern_of
from faxp.settings import Flavor, Mode
from faxp.syntax.pattern import check_flags, parse_pattern, source_of
from faxp_ls.analysis.results import Query
from faxp_ls.analysis.rules import compiled
from faxp_ls.formats.model import RuleSpec

MOST_REPAIRS = 3
_MOST_FAILURES_STUDIED = 2
_MOST_MATCHES_STUDIED = 12
# A change that is this much larger than the best is not worth a look.
_WORTH_A_LOOK = 1.2


class Check(NamedTuple):
    query: Query
    wanted: bool
    passes: bool


class Candidate(NamedTuple):
    still_failing: int
    change: Change
    pattern: Text
    flags: str


class Search:
    def __init__(self, target: Check, checks: tuple[Check, ...]) -> None:
        self._target = target
        self._spec = target.query.specs[0]
        self._checks = list(checks)

    def run(self, budget: Budget) -> list[Candidate]:
        found: list[Candidate] = []
        seen = {(self._spec.pattern, self._spec.flags)}
        with suppress(faxp.LimitError):
            for change in sorted(self._changes(budget.share(0.5))):
                whole = [each for each in found if not each.still_failing]
                if len(whole) >= MOST_REPAIRS or (
                    whole and change.size > whole[0].change.size + _WORTH_A_LOOK
                ):
                    break
                if (changed := self._applied(change)) not in seen:
                    seen.add(changed)
                    if (failing := self.still_failing(*changed, budget)) is not None:
                        found.append(Candidate(failing, change, *changed))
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
        return respelt(self._spec, text, flags).pattern, flags


def _reading(query: Query, budget: Budget) -> Iterator[tuple[str, Match]]:
    if match := match_of(compiled(query.specs), query.text, budget):
        yield as_text(query.text), match


def respelt(spec: RuleSpec, text: str, flags: str) -> RuleSpec:
    return spec._replace(
        pattern=text.encode("latin-1") if isinstance(spec.pattern, bytes) else text, flags=flags
    )
