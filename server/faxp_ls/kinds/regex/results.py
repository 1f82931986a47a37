"""Tests that state results: their verdicts, and why a result differs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from faxp import limits
from faxp.budget import UNLIMITED, Budget
from faxp.causes import CauseKind, WrongResult, explain_results
from faxp.errors import LimitError, OutOfTime, Span, UnsupportedError
from faxp.memo import cached_property
from faxp.results import ALL, Expected, Finder, Result, differences
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.repairs import expectation_of
from faxp_ls.analysis.verdict import Query, Verdict
from faxp_ls.document.expected_results import written_results
from faxp_ls.document.model import Expect
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.regex.paths import tracer_of
from faxp_ls.kinds.regex.wording.groups import coloured_groups
from faxp_ls.kinds.regex.wording.wrong_results import (
    result_name,
    result_value,
    wrong_result_sentence,
)
from faxp_ls.render.prose import Prose, capitalised, counted, plain
from faxp_ls.render.report import Label, Report, Row

_SECONDS_FOR_STATING = 0.4
_MOST_STATED = 50


def finder_of(query: Query, budget: Budget) -> Finder:
    """A `Finder` of the matches and groups of a query's one regex in its string."""
    return Finder(compiled(query.specs).own_pattern(), query.text, budget)


class DifferingResults:
    """The results of a match that are not the stated ones. Raises `Error` if that is undecided."""

    def __init__(self, query: Query, expected: Expected) -> None:
        self._query, self._expected = query, expected
        finder = finder_of(query, UNLIMITED.of_checks(limits.MAX_RESULT_STEPS))
        self.differences = list(differences(finder, expected))
        self._finder = finder
        self._obstacle = ""

    @cached_property
    def _wrong(self) -> WrongResult | None:
        """The first differing result with its cause; None if a limit or a fault ends the search."""
        budget = UNLIMITED.of_checks(limits.MAX_RESULT_CAUSE_STEPS)
        try:
            tracer, finder = tracer_of(self._query.specs[0]), finder_of(self._query, budget)
            return next(explain_results(tracer, finder, self._expected, budget))
        except (LimitError, UnsupportedError):
            self._obstacle = "The search for the cause was cut short by a limit."
        except Exception as error:
            self._obstacle = f"{logged(error, Span(0, 0)).message}."
        return None

    @property
    def sentence(self) -> Prose:
        """Why the first result differs, or else why that is not known."""
        return capitalised(wrong_result_sentence(self._wrong)) if self._wrong else [self._obstacle]

    @property
    def part(self) -> Span | None:
        """The part of the pattern that is to blame, if one is."""
        part = self._wrong.part if self._wrong else None
        return part and self._finder.pattern.source.locate(part)

    @property
    def stretch(self) -> Span | None:
        """The stretch of the string that shows the difference, if one does."""
        wrong = self._wrong
        if wrong is None:
            return None
        match, place, stretch = wrong.difference.found, wrong.place, wrong.stretch
        own = match.groups.get(wrong.difference.number or 0) if match else None
        is_its_end = own and place and own.start == place.start and own.end != place.end
        if own and place and is_its_end and not wrong.rejection:
            stretch = Span(*sorted((own.end, place.end)))
        shown = next((s for s in (stretch, place, own) if s and s.start < s.end), None)
        return shown and self._finder.source.locate(shown)

    def report(self, subject: Prose) -> Report:
        """The report on the first differing result: why, what it is, and what was wanted."""
        first, *others = self.differences
        got = result_value(first, first.got, first.wanted)
        values = ["there is no such group"] if first.number is None else got
        values = [*values, " · wanted ", *result_value(first, first.wanted, first.got)]
        if others:
            values.append(
                f" · {counted(len(others), 'more result differs', 'more results differ')}"
            )
        matches = [first.found] if first.found else []
        return Report(
            True,
            [*subject, f"but {result_name(first)} differs"],
            [Row(Label.WHY, self.sentence), Row(Label.GOT, values)],
            passes=False,
            groups=coloured_groups(self._finder, matches, self.stretch or ()),
        )

    def causes_json(self) -> list[dict[str, object]]:
        part = self.part or Span(0, len(self._finder.pattern.source.text))
        return [
            {
                "pattern": list(part),
                "text": list(self.stretch or (0, 0)),
                "kind": (self._wrong.kind if self._wrong else CauseKind.RESULT).value,
                "message": plain(self.sentence),
            }
        ]


@dataclass(kw_only=True)
class DifferingVerdict(Verdict):
    """The string matches, but a result is not the one that the test states."""

    results: DifferingResults


def with_results(verdict: Verdict) -> Verdict:
    """A match's verdict, once the results that its test states are taken into account."""
    assert verdict.query is not None
    try:
        results = DifferingResults(verdict.query, dict(expectation_of(verdict).results))
    except UnsupportedError as error:
        return Verdict(verdict.case, None, why_undecided=str(error))
    except OutOfTime:
        return Verdict(
            verdict.case, None, why_undecided="finding its results takes more than MAX_RESULT_STEPS"
        )
    if not results.differences:
        return verdict
    return DifferingVerdict(verdict.case, True, verdict.query, differs=True, results=results)


def stating_results(verdict: Verdict) -> Iterator[tuple[str, list[Replacement]]]:
    """The titled edit that writes a match's present results into its test.

    A test that states some results gets the same ones, as they are now.
    """
    test = verdict.case.test
    if not (
        verdict.matches and verdict.query and test.keyword and test.expect is not Expect.REJECT
    ):
        return
    if test.results and not verdict.differs:
        return
    with suppress(LimitError, UnsupportedError):
        finder = finder_of(verdict.query, Budget(_SECONDS_FOR_STATING))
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
            isinstance(stated.get(ALL), tuple) or (not stated and len(matches) > 1)
        ):
            results[ALL] = tuple(finder.stretch(*each.groups[0]) for each in matches)
        place = (
            test.results.span if test.results else Span(test.string.span.end, test.string.span.end)
        )
        edits = [Replacement(place, written_results(results) if results else "")]
        if test.expect is Expect.TRY:
            edits.append(Replacement(test.keyword, Expect.MATCH.value))
        yield "Accept the new results" if stated else "Write down the results", edits
