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


def review(document: Document, cancelled: Cancelled | None = None) -> Review:
    budget = Budget(None, cancelled)
    reviewed = []
    problems: list[Problem | None] = list(document.problems)
    for subject in subjects(document):
        budget.check()
        usable = standing(subject)
        verdicts = tuple(judge(Case(test, subject), cancelled) for test in subject.tests)
        reviewed.append(Reviewed(subject, usable, verdicts))
        problems += (usable.problem, *(verdict.problem for verdict in verdicts))
    # Rules that share a bad flags line all point at it.
    return Review(tuple(reviewed), tuple(dict.fromkeys(filter(None, problems))))
