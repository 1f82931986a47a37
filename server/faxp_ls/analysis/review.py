"""Checking a whole document, for diagnostics and for `faxp check`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from faxp import LimitError
from faxp.budget import UNLIMITED, Budget, given_up_after, watched
from faxp_ls.analysis.cases import subjects
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.results import Case, Standing, Status, Verdict
from faxp_ls.analysis.rules import standing
from faxp_ls.analysis.shadows import Overlap, hidden_rules
from faxp_ls.analysis.verdicts import judge
from faxp_ls.formats.model import Document, Problem, Rule, Section, Severity

_SECONDS_FOR_HIDDEN = 10


@dataclass(frozen=True)
class Reviewed:
    subject: Rule | Section
    standing: Standing
    verdicts: tuple[Verdict, ...]


@dataclass(frozen=True)
class Review:
    subjects: tuple[Reviewed, ...]
    problems: tuple[Problem, ...]  # All but failed tests.
    is_whole: bool = True
    hidden: tuple[tuple[Rule, list[Overlap]], ...] = ()

    @property
    def verdicts(self) -> list[Verdict]:
        return [verdict for reviewed in self.subjects for verdict in reviewed.verdicts]


class Hurry(NamedTuple):
    """What does not fit is left out, and the review is then not whole."""

    for_untested: Budget  # For all the rules that have no tests.
    seconds_each: float  # For any one rule with its tests.


def review(document: Document, *, listing: bool = False, hurry: Hurry | None = None) -> Review:
    """`listing` also takes in the untested patterns of source files, which have no problems."""
    for_untested, seconds_each = hurry or (UNLIMITED, math.inf)
    wanted = [each for each in subjects(document) if each.tests or listing or not document.is_quiet]
    reviewed = []
    for subject in watched(wanted):
        if subject.tests or for_untested.remaining:
            with given_up_after(seconds_each):
                reviewed.append(_reviewed(subject))
    problems = [*document.problems, *(p for each in reviewed for p in _problems(document, each))]

    lexers, hidden = [section for section in document.sections if section.is_lexer], []
    for section in lexers:
        with given_up_after(seconds_each):
            hidden.append(_hidden(section, problems))
    return Review(
        tuple(reviewed),
        tuple(dict.fromkeys(problems)),  # Rules that share a bad flags line all point at it.
        is_whole=(len(reviewed), len(hidden)) == (len(wanted), len(lexers)),
        hidden=tuple(entry for found in hidden for entry in found.items()),
    )


def _reviewed(subject: Rule | Section) -> Reviewed:
    UNLIMITED.check()
    return Reviewed(
        subject, standing(subject), tuple(judge(Case(t, subject)) for t in subject.tests)
    )


def _problems(document: Document, reviewed: Reviewed) -> Iterator[Problem]:
    subject, usable = reviewed.subject, reviewed.standing
    # A rule that is only partly modelled is no news until someone tests it.
    is_idle = document.is_quiet or (usable.status is Status.PARTIAL and not usable.never_matches)
    is_untested = isinstance(subject, Rule) and not subject.is_tested
    if usable.problem and not (is_untested and is_idle):
        yield usable.problem
    yield from (v.problem for v in reviewed.verdicts if v.problem and not v.case.test.is_implicit)


def _hidden(section: Section, problems: list[Problem]) -> dict[Rule, list[Overlap]]:
    place = section.rules[0].name_span
    try:
        return hidden_rules(section, Budget(_SECONDS_FOR_HIDDEN))
    except LimitError as error:
        message = f"not checked for rules that can never win: {error}"
        problems.append(Problem(place, "limit", message, Severity.WARNING))
    except Exception as error:
        problems.append(logged(error, place))
    return {}
