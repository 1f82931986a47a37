"""Checking a whole document, for diagnostics and for `faxp check`."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from faxp.budget import UNLIMITED, Budget, given_up_after, watched
from faxp.errors import OutOfTime
from faxp_ls.analysis.compiling import support_of
from faxp_ls.analysis.explaining import DiagnosisOrExplanation
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.verdict import Status, Support, Verdict
from faxp_ls.checking.explainer import Explainer
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, warning
from faxp_ls.document.lookup import subjects
from faxp_ls.document.model import Case, Document, RuleDef, Section
from faxp_ls.document.silencing import Silencing
from faxp_ls.kinds.protocol import kind_of


class Reviewed(NamedTuple):
    """A rule or a section, with its support and the verdicts of its tests."""

    subject: RuleDef | Section
    support: Support
    verdicts: tuple[Verdict, ...]


class Review(NamedTuple):
    subjects: tuple[Reviewed, ...]
    diagnostics: tuple[Diagnostic, ...]  # All but failed tests.
    is_whole: bool = True

    @property
    def verdicts(self) -> list[Verdict]:
        return [verdict for reviewed in self.subjects for verdict in reviewed.verdicts]

    def failures(
        self, explainer: Explainer
    ) -> Iterator[tuple[Diagnostic, Verdict, DiagnosisOrExplanation | None]]:
        """Each failed test's diagnostic and verdict, with its diagnosis or explanation."""
        for verdict in self.verdicts:
            if verdict.failed:
                found = explainer.find(verdict)
                try:
                    failure = kind_of(verdict).failure(verdict, found)
                except Exception as error:
                    span = logged(error, verdict.case.test.string.span).span
                    failure = Diagnostic(span, DiagnosticCode.TEST_FAILED, "This test fails.")
                yield failure, verdict, found


class TimeLimits(NamedTuple):
    """Limits for a first, quick review. What does not fit is left out."""

    for_untested: Budget  # For all the rules that have no tests.
    seconds_each: float  # For any one rule with its tests.


def review(
    document: Document, *, listing: bool = False, time_limits: TimeLimits | None = None
) -> Review:
    """Judges a document's tests. `listing` also takes in the untested patterns of source files."""
    for_untested, seconds_each = time_limits or (UNLIMITED, math.inf)
    wanted = [each for each in subjects(document) if each.tests or listing or not document.is_quiet]
    reviewed = []
    for subject in watched(wanted):
        if subject.tests or for_untested.remaining:
            with given_up_after(seconds_each):
                reviewed.append(_review_subject(subject))
    diagnostics = [
        *document.diagnostics,
        *(p for each in reviewed for p in _subject_diagnostics(document, each)),
    ]

    missed = len(wanted) - len(reviewed) + len(document.sections)
    for section in document.sections:
        with given_up_after(seconds_each):
            diagnostics += kind_of(section).section_diagnostics(section)
            missed -= 1
    # Rules that share a bad flags line all point at it.
    return Review(tuple(reviewed), tuple(dict.fromkeys(diagnostics)), is_whole=not missed)


def find_warnings(
    document: Document,
    silencing: Silencing,
    budget: Budget | None,
    rules: Iterable[RuleDef] | None = None,
) -> list[Diagnostic]:
    """The warnings of these rules, or of all, and of the document's calls, less the silenced.

    With no budget, only those that are known already.
    """
    warnings: list[Diagnostic] = []
    if silencing.is_total:
        return warnings
    for rule in watched([*document.rules, *document.skipped] if rules is None else rules):
        try:
            warnings += silencing.kept(
                kind_of(rule).warnings(rule, document, budget, silencing.degree), rule.span.start
            )
        except OutOfTime:
            break
        except Exception as error:
            warnings.append(logged(error, rule.name_span))
    if document.misplaced_flags:
        for section in document.sections:
            with suppress(OutOfTime):
                warnings += silencing.kept(kind_of(section).call_warnings(document, budget))
    if warnings and silencing.fault:
        warnings.append(warning(warnings[0].span, DiagnosticCode.SYNTAX, silencing.fault))
    # A constant may be a piece of several patterns.
    return list({(each.span, each.code): each for each in reversed(warnings)}.values())[::-1]


def _review_subject(subject: RuleDef | Section) -> Reviewed:
    """Finds the support of a rule or a section, and judges its tests."""
    UNLIMITED.check()
    return Reviewed(
        subject, support_of(subject), tuple(judge(Case(t, subject)) for t in subject.tests)
    )


def _subject_diagnostics(document: Document, reviewed: Reviewed) -> Iterator[Diagnostic]:
    """The diagnostics of a reviewed rule or section and of its tests, failures aside."""
    subject, support = reviewed.subject, reviewed.support
    # A rule that is only partly modelled is no news until someone tests it.
    if diagnostic := support.diagnostic:
        is_partial = (
            support.status is Status.PARTIAL and diagnostic.code is DiagnosticCode.UNSUPPORTED
        )
        is_untested = isinstance(subject, RuleDef) and not subject.is_tested
        if not (is_untested and (document.is_quiet or is_partial)):
            yield diagnostic
    yield from (
        v.diagnostic for v in reviewed.verdicts if v.diagnostic and not v.case.test.is_implicit
    )
