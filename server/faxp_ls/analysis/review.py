"""Checking a whole document, for diagnostics and for `faxp check`."""

from dataclasses import dataclass

from faxp import LimitError
from faxp.budget import Budget
from faxp_ls.analysis.cases import subjects
from faxp_ls.analysis.results import Case, Standing, Status, Verdict
from faxp_ls.analysis.rules import standing
from faxp_ls.analysis.shadows import Overlap, hidden_rules
from faxp_ls.analysis.verdicts import Cancelled, judge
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


def review(
    document: Document,
    cancelled: Cancelled | None = None,
    *,
    listing: bool = False,
    seconds: float | None = None,
) -> Review:
    """`listing` also takes in the untested patterns of source files, which have no problems.

    Rules with no tests are looked at for `seconds` at most.
    """
    budget, patience = Budget(None, cancelled), Budget(seconds)
    reviewed, is_whole = [], True
    problems: list[Problem | None] = list(document.problems)
    for subject in subjects(document):
        budget.check()
        is_untested = isinstance(subject, Rule) and not subject.is_tested
        if not subject.tests and (not patience.remaining or (document.is_quiet and not listing)):
            is_whole = document.is_quiet
            continue
        usable = standing(subject)
        verdicts = tuple(judge(Case(test, subject), cancelled) for test in subject.tests)
        reviewed.append(Reviewed(subject, usable, verdicts))
        # A rule that is only partly modelled is no news until someone tests it.
        is_partial = usable.status is Status.PARTIAL and not usable.never_matches
        is_idle = document.is_quiet or is_partial
        problems += [] if is_untested and is_idle else [usable.problem]
        problems += (verdict.problem for verdict in verdicts if not verdict.case.test.is_implicit)
    hidden: dict[Rule, list[Overlap]] = {}
    for section in (section for section in document.sections if section.is_lexer):
        try:
            hidden |= hidden_rules(section, Budget(_SECONDS_FOR_HIDDEN, cancelled))
        except LimitError as error:
            budget.check()
            message = f"not checked for rules that can never win: {error}"
            problems.append(Problem(section.rules[0].name_span, "limit", message, Severity.WARNING))
    # Rules that share a bad flags line all point at it.
    distinct = tuple(dict.fromkeys(filter(None, problems)))
    return Review(tuple(reviewed), distinct, is_whole, tuple(hidden.items()))
