"""Checking a whole document, for diagnostics and for `faxp check`."""

from dataclasses import dataclass

from faxp.budget import Budget
from faxp_ls.analysis.cases import subjects
from faxp_ls.analysis.results import Case, Standing, Verdict
from faxp_ls.analysis.rules import standing
from faxp_ls.analysis.verdicts import Cancelled, judge
from faxp_ls.formats.model import Document, Problem, Rule, Section


@dataclass(frozen=True)
class Reviewed:
    subject: Rule | Section
    standing: Standing
    verdicts: tuple[Verdict, ...]


@dataclass(frozen=True)
class Review:
    subjects: tuple[Reviewed, ...]
    problems: tuple[Problem, ...]  # All but failed tests.

    @property
    def verdicts(self) -> list[Verdict]:
        return [verdict for reviewed in self.subjects for verdict in reviewed.verdicts]


def review(
    document: Document, cancelled: Cancelled | None = None, *, whole: bool = False
) -> Review:
    """In another language's file, only rules with tests can have problems; `whole` lists all."""
    budget = Budget(None, cancelled)
    reviewed = []
    problems: list[Problem | None] = list(document.problems)
    for subject in subjects(document):
        budget.check()
        is_quiet = document.is_guest and isinstance(subject, Rule) and not subject.is_tested
        if is_quiet and not whole and not subject.tests:
            continue
        usable = standing(subject)
        verdicts = tuple(judge(Case(test, subject), cancelled) for test in subject.tests)
        reviewed.append(Reviewed(subject, usable, verdicts))
        problems += [] if is_quiet else [usable.problem]
        problems += (verdict.problem for verdict in verdicts if not verdict.case.test.is_implicit)
    # Rules that share a bad flags line all point at it.
    return Review(tuple(reviewed), tuple(dict.fromkeys(filter(None, problems))))
