"""Tests that state results: their verdicts, the decision that is to blame, and their repairs."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from faxp import limits
from faxp.budget import UNLIMITED, Budget
from faxp.errors import LimitError, OutOfTime, Span, UnsupportedError
from faxp.memo import cached_property
from faxp.results import (
    ALL,
    Difference,
    Finder,
    Mended,
    Outcome,
    Result,
    differences,
    gives,
    mendings,
    why_never,
)
from faxp.settings import Mode
from faxp.text import as_text
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.repairs import Repair, repair_budget
from faxp_ls.analysis.results import Query, Verdict
from faxp_ls.analysis.verdicts import judge
from faxp_ls.document.expected_results import written_results
from faxp_ls.document.lookup import name_of
from faxp_ls.document.model import Case, Expect, RuleDef
from faxp_ls.document.rewriting import rewritten
from faxp_ls.document.source_map import Replacement
from faxp_ls.render.causes import cause_sentence
from faxp_ls.render.characters import quoted
from faxp_ls.render.decisions import (
    decision_sentence,
    earlier_match,
    read_by,
    result_name,
    result_value,
)
from faxp_ls.render.groups import coloured_groups
from faxp_ls.render.prose import Code, Prose, capitalised, counted, plain
from faxp_ls.render.report import Label, Report, Row

_SECONDS_FOR_THE_DECISION = 0.4
_MOST_STATED = 50


def finder_of(query: Query, budget: Budget) -> Finder:
    return Finder(compiled(query.specs).own_pattern(), query.text, budget)


def outcome_of(verdict: Verdict) -> Outcome:
    assert verdict.query is not None
    test, mode = verdict.case.test, compiled(verdict.query.specs).own_pattern().mode
    expected = test.results.values(is_bytes=verdict.is_bytes) if test.results else {}
    return Outcome(verdict.query.text, mode, test.expect is Expect.MATCH, expected)


def passing_outcomes(rule: RuleDef) -> list[Outcome]:
    verdicts = (judge(Case(test, rule)) for test in rule.tests if test.expect is not Expect.TRY)
    return [outcome_of(each) for each in verdicts if each.query and each.ok]


class Blamed(NamedTuple):
    """Why a result differs, and the part of the pattern that decides it, if one does."""

    sentence: Prose
    part: Span | None = None
    kind: str = "result"


@dataclass
class DifferingVerdict(Verdict):
    """The string matches, but a result is not the one that the test states."""

    differing: tuple[Difference, ...] = ()

    @cached_property
    def finder(self) -> Finder:
        assert self.query is not None
        return finder_of(self.query, UNLIMITED)

    def mendings(self, others: list[Outcome], budget: Budget) -> Iterator[Mended]:
        assert self.query is not None
        written, outcomes = self.query.specs[0].pattern, [outcome_of(self), *others]
        return mendings(self.finder, written, self.differing[0], outcomes, budget)

    @cached_property
    def blamed(self) -> Blamed:
        budget, first, finder = Budget(_SECONDS_FOR_THE_DECISION), self.differing[0], self.finder
        rule, mended = self.case.subject, None
        try:
            # An edit that suits the other tests too is likelier to be the one that matters.
            others = passing_outcomes(rule) if isinstance(rule, RuleDef) else []
            with suppress(LimitError):
                mended = next(self.mendings(others, budget.share(0.6)), None) if others else None
            if mended := mended or next(self.mendings([], budget), None):
                decision = mended.decision
                return Blamed(
                    decision_sentence(finder, first, decision), decision.span, decision.kind
                )
        except LimitError:
            return Blamed(["The search for the cause was cut short by the budget."])
        if first.number is None:
            return Blamed(["The pattern has no group ", Code(str(first.key)), "."])
        if first.wanted is None:
            return Blamed(["The pattern matches ", *quoted(first.got or ""), " there as well."])
        wanted = as_text(first.wanted)
        if wanted not in as_text(finder.text):
            return Blamed(["The string does not hold the text that is wanted."])
        if never := why_never(finder.pattern, first, budget):
            sentence = cause_sentence(first.wanted, *never, is_alone=False)
            return Blamed(
                ["It could never read the wanted text. ", *capitalised(sentence)],
                never[1].span,
                never[1].kind,
            )
        if first.found and finder.units.find(wanted) >= first.found.groups[0].end:
            return Blamed(earlier_match(finder, first))
        return Blamed(["No one decision of the pattern accounts for it."])

    @property
    def stretch(self) -> Span | None:
        """Where the string shows the difference."""
        first, part, units = self.differing[0], self.blamed.part, self.finder.units
        own = first.found.groups.get(first.number or 0) if first.found else None
        wanted = as_text(first.wanted or "")
        if own and wanted and units.startswith(wanted, own.start):
            own = Span(*sorted((own.end, own.start + len(wanted))))
        if not (own and own.start < own.end):
            own = read_by(first, part) if part else None
        return own and self.finder.source.locate(own)


def with_results(verdict: Verdict) -> Verdict:
    """A match's verdict, once the results that its test states are taken into account."""
    assert verdict.query is not None
    try:
        finder = finder_of(verdict.query, UNLIMITED.of_checks(limits.MAX_RESULT_STEPS))
        differing = tuple(differences(finder, outcome_of(verdict).expected))
    except UnsupportedError as error:
        return Verdict(verdict.case, None, cause=str(error))
    except OutOfTime:
        return Verdict(
            verdict.case, None, cause="finding its results takes more than MAX_RESULT_STEPS"
        )
    if not differing:
        return verdict
    return DifferingVerdict(verdict.case, True, verdict.query, differs=True, differing=differing)


def difference_report(verdict: DifferingVerdict) -> Report:
    first, *others = verdict.differing
    got = (
        ["there is no such group"]
        if first.number is None
        else result_value(first, first.got, first.wanted)
    )
    more = f" · {counted(len(others), 'more result differs', 'more results differ')}" * bool(others)
    rows = [
        Row(Label.WHY, capitalised(verdict.blamed.sentence)),
        Row(Label.GOT, [*got, " · wanted ", *result_value(first, first.wanted, first.got), more]),
    ]
    groups = coloured_groups(
        verdict.finder, [first.found] if first.found else [], verdict.stretch or ()
    )
    return Report(
        True,
        [Code(name_of(verdict.case.subject)), f", but {result_name(first)} differs"],
        rows,
        passes=False,
        groups=groups,
    )


def result_repairs(rule: RuleDef, verdict: DifferingVerdict) -> Iterator[Repair]:
    pattern, told = verdict.finder.pattern, set()
    for each in verdict.mendings(passing_outcomes(rule), repair_budget()):
        decision = each.decision
        located = [(pattern.source.locate(span), new) for span, new in decision.edit.rewrites]
        edits = rewritten(rule, located, each.flags, pattern.flavor.inline_flags)
        if edits and (decision.kind, decision.span) not in told:
            told.add((decision.kind, decision.span))
            yield Repair(
                [decision.edit], each.pattern, each.flags, pattern.mode.value, False, edits
            )


def stating_results(verdict: Verdict) -> Iterator[tuple[str, list[Replacement]]]:
    """For a test that states some: the same ones, as they are now."""
    test = verdict.case.test
    if not (
        verdict.matches and verdict.query and test.keyword and test.expect is not Expect.REJECT
    ):
        return
    if test.results and not verdict.differs:
        return
    with suppress(LimitError, UnsupportedError):
        finder = finder_of(verdict.query, Budget(_SECONDS_FOR_THE_DECISION))
        names = finder.pattern.group_names
        keys: list[int | str] = [0, *(names.get(n, n) for n in sorted(finder.pattern.groups))]
        stated = dict(test.results.written) if test.results else {}
        matches = list(
            islice(finder.each(), _MOST_STATED + 1 if not stated or ALL in stated else 1)
        )
        results: dict[int | str, Result] = {
            key: finder.group(matches[0], number)
            for key in stated or keys
            if (number := finder.number(key, matches[0])) is not None
        }
        if len(matches) <= _MOST_STATED and (
            isinstance(stated.get(ALL), tuple) or (not stated and matches[1:])
        ):
            results[ALL] = tuple(finder.stretch(*each.groups[0]) for each in matches)
        place = (
            test.results.span if test.results else Span(test.string.span.end, test.string.span.end)
        )
        edits = [Replacement(place, written_results(results) if results else "")]
        edits += [Replacement(test.keyword, Expect.MATCH.value)] * (test.expect is Expect.TRY)
        yield "Accept the new results" if stated else "Write down the results", edits


def keeping_results(rule: RuleDef, verdict: Verdict, repairs: Iterable[Repair]) -> Iterator[Repair]:
    """Those of a verdict's repairs that give its test's results, and keep those of the others."""
    assert verdict.query is not None
    others = passing_outcomes(rule) if any(test.results for test in rule.tests) else []
    outcomes = [each for each in (outcome_of(verdict), *others) if each.expected]
    model, budget = compiled(verdict.query.specs).own_pattern(), repair_budget()
    for repair in repairs:
        own = [
            each._replace(mode=Mode(repair.mode)) if each.mode is model.mode else each
            for each in outcomes
        ]
        if gives(model, repair.pattern, repair.flags, own, budget):
            yield repair


def blame_json(verdict: DifferingVerdict) -> list[dict[str, object]]:
    blamed, source = verdict.blamed, verdict.finder.pattern.source
    part = source.locate(blamed.part or Span(0, len(source.scanned)))
    message = plain(capitalised(blamed.sentence))
    stretch = verdict.stretch or (0, 0)
    return [{"pattern": list(part), "text": list(stretch), "kind": blamed.kind, "message": message}]
