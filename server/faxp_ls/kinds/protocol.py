"""`RuleKind`: all that general code may ask of a kind of rule.

A format's reader gives each rule and section its kind. A new kind needs a `RuleSpec` subclass
that compiles, and overrides here whatever it does differently from a plain automaton.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, cast

from faxp.budget import Budget
from faxp.causes import DetailedCause, Diagnosis
from faxp.editing import PatternEdit
from faxp.errors import AlphabetError, Span
from faxp.text import Text
from faxp.toolkit import DetailedExplanation
from faxp_ls.analysis.compiling import compile_error, support_by_compiling, support_of
from faxp_ls.analysis.explaining import DiagnosisOrExplanation, explain
from faxp_ls.analysis.highlight import Highlight
from faxp_ls.analysis.judging import faulty, judge, judge_union, matches
from faxp_ls.analysis.pattern_spans import part_spans
from faxp_ls.analysis.repairs import Repair
from faxp_ls.analysis.selection import trial_case
from faxp_ls.analysis.string_spans import blamed_span, cause_spans, weighted_spans
from faxp_ls.analysis.verdict import JudgingKind, Query, Status, Support, Verdict
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, syntax_error
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Case, Document, Expect, RuleDef, RuleSpec, Section, Test
from faxp_ls.document.source_map import Replacement
from faxp_ls.render.cause_report import (
    cause_report,
    causes_in_words,
    causes_json,
    general_cause_sentence,
)
from faxp_ls.render.explanation_report import explanation_report
from faxp_ls.render.hover_text import failure_message, verdict_report
from faxp_ls.render.prose import Prose
from faxp_ls.render.repairs import general_edit_phrase, repair_json, repair_title, with_repair_rows
from faxp_ls.render.report import KeepReport, Report
from faxp_ls.render.why import reason_sentence


class RuleKind(JudgingKind):
    # Verdicts.

    def support(self, rule: RuleDef, spec: Any) -> Support:
        return support_by_compiling(rule, spec)

    def judge(self, case: Case, rule: RuleDef) -> Verdict:
        support, test = support_of(rule), case.test
        if rule.spec is None or support.status is not Status.EXACT:
            return Verdict(case, None, why_undecided=support.why_inexact)
        spec = self.spec_for(rule.spec, test)
        try:
            if spec is not rule.spec and (error := compile_error(spec)):
                raise Malformed(error.message, test.string.span)
            text = test.string.value(is_bytes=spec.is_bytes)
            if doubt := spec.doubt(text):
                return Verdict(case, None, why_undecided=doubt)
            return Verdict(case, matches(spec, text), Query((spec,), text, test.wildcard))
        except Malformed as malformed:
            return faulty(case, syntax_error(malformed.span, malformed))
        except AlphabetError as stray:
            span = test.string.spans(is_bytes=spec.is_bytes)[stray.position]
            message = f"{stray} {test.alphabet or ''}".strip()
            return faulty(case, Diagnostic(span, DiagnosticCode.ALPHABET, message))

    def spec_for(self, spec: Any, test: Test) -> RuleSpec:
        """A rule's spec under the settings of one of its tests."""
        return cast("RuleSpec", replace(spec, alphabet=test.alphabet))

    def judge_section(self, case: Case, section: Section) -> Verdict:
        return judge_union(case, section.rules)

    def section_diagnostics(self, section: Section) -> list[Diagnostic]:
        """What is wrong with a section's rules taken together."""
        return []

    def warnings(
        self, rule: RuleDef, document: Document, budget: Budget | None, degree: int | None
    ) -> Iterable[Diagnostic]:
        """A rule's faults that take time to find. With no budget, only those known already.

        Polynomial time is one from `degree` on, and never if that is None.
        """
        return ()

    def why_undecided(self, rule: RuleDef, document: Document, degree: int | None) -> str:
        """Why a rule may have a fault that its tests and its warnings do not show; empty if not."""
        support = support_of(rule)
        return support.why_inexact if support.status in (Status.PARTIAL, Status.UNSUPPORTED) else ""

    def call_warnings(self, document: Document, budget: Budget | None) -> Iterable[Diagnostic]:
        """The faults of the calls in a file of code. With no budget, only those known already."""
        return ()

    def prepare_hover(self, rule: RuleDef, budget: Budget) -> None:
        """Works out, for the caches, what `describe` would take long over."""

    def explain(self, query: Query, seconds: float, **options: Any) -> DetailedExplanation:
        """The explanation of one string. `options` are those of `explain`."""
        return explain(query, seconds, **options)

    def diagnose(self, verdict: Verdict, query: Query, budget: Budget) -> Diagnosis | None:
        """The causes of a rejection or of an unwanted match; None if this kind knows of none."""
        return None

    # Wording and marks.

    def cause_sentence(self, diagnosis: Diagnosis, cause: DetailedCause) -> Prose:
        """One of a diagnosis's causes, in a sentence."""
        return general_cause_sentence(diagnosis.text, cause)

    def cause_report(self, diagnosis: Any, matches: bool) -> Report:
        """All that is said of a string's causes. `diagnosis` is from this kind's `diagnose`."""
        return cause_report(
            diagnosis, matches, causes_in_words(diagnosis, partial(self.cause_sentence, diagnosis))
        )

    def reason(self, detailed: Any) -> Prose:
        """Why a string got its verdict, in words. `detailed` is from this kind's `explain`."""
        return reason_sentence(detailed)

    def explanation_report(self, detailed: Any, *, mend: bool, cursor: int | None) -> Report:
        """All that is said of one string, whatever test it is in."""
        return explanation_report(detailed, self.reason(detailed), [], mend=mend, cursor=cursor)

    def report(self, verdict: Verdict, found: Any, cursor: int | None = None) -> Report:
        """All that is said of a test. `found` is None if there was time for the verdict alone."""
        return self.report_with_reason(verdict, found, cursor, [])

    def report_with_reason(
        self, verdict: Verdict, found: Any, cursor: int | None, why: Prose
    ) -> Report:
        """The report on a test, with `why`, unless it is empty, in place of its own Why row."""
        body = None
        if verdict.matches is not None and isinstance(found, Diagnosis):
            body = self.cause_report(found, verdict.matches)
        elif verdict.matches is not None and found is not None:
            mend = verdict.case.test.expect is Expect.REJECT
            body = self.explanation_report(found, mend=mend, cursor=cursor)
        return verdict_report(verdict, found, body, why)

    def unmet(self, verdict: Verdict, found: Any) -> list[Span]:
        """Where the parts of the rule that are to blame are written."""
        causes = found.causes if isinstance(found, Diagnosis) else []
        return [span for cause in causes for span in part_spans(verdict, found, cause)]

    def failure(self, verdict: Verdict, found: DiagnosisOrExplanation | None) -> Diagnostic:
        """The diagnostic of a failed test, at the characters that are to blame."""
        places = self.unmet(verdict, found)[:1]
        # Only a rejection's cause is proved.
        said = (
            "The match goes through this part."
            if verdict.matches
            else "This part of the rule is the cause."
        )
        related = tuple((at, said) for at in places)
        span, message = blamed_span(verdict, found), failure_message(verdict, found)
        return Diagnostic(span, DiagnosticCode.TEST_FAILED, message, related=related)

    def highlights(
        self, verdict: Verdict, find: Callable[[Verdict], DiagnosisOrExplanation | None]
    ) -> Iterable[Highlight]:
        """The shading of a test's string. `find` gives its diagnosis or explanation."""
        if isinstance(found := find(verdict), Diagnosis):
            return cause_spans(verdict, found)
        return weighted_spans(verdict, found) if found else ()

    def describe(self, rule: RuleDef, position: int | None, budget: Budget) -> Report | None:
        """The hover on the rule itself. `position` is the cursor's, in its pattern."""
        return None

    def describe_in_stages(
        self, rule: RuleDef, position: int | None, budget: Budget, keep: KeepReport
    ) -> Report | None:
        """As `describe`, but `keep` is given what is known before each stage that may be slow."""
        return self.describe(rule, position, budget)

    def railroad(self, rule: RuleDef) -> dict[str, object] | None:
        """A rule's railroad diagram, as JSON; None if it has none."""
        return None

    def route(self, verdict: Verdict, found: Any, budget: Budget) -> dict[str, object] | None:
        """What a string lights in its rule's `railroad`, as JSON; None if that is not known."""
        return None

    def matcher(self, rule: RuleDef, mode: str | None) -> Callable[[str], bool | None]:
        """A function that gives the rule's verdict on any text, for trying many."""
        return lambda text: judge(trial_case(rule, text, mode)).matches

    def sharing_causes(
        self, query: Query, diagnosis: Diagnosis, *, loosely: bool
    ) -> Callable[[str], bool] | None:
        """A quick check that proves that another rejected text has a diagnosis's causes too.

        With `loosely`, their stretches may hold other words and numbers. None if this kind has no
        such check.
        """
        return None

    # Actions.

    def repairs(self, rule: RuleDef, verdict: Verdict) -> Iterable[Repair]:
        """Edits to the rule that make a failing test pass, the best first."""
        return ()

    def edit_phrase(self, edit: PatternEdit) -> Prose:
        """What one of a repair's edits does, as an imperative. Its first item is the verb."""
        return general_edit_phrase(edit)

    def repair_title(self, repair: Repair, text: Text) -> Prose:
        """What a repair does, and how far it reaches beyond the test's `text`."""
        return repair_title(repair, text, self.edit_phrase)

    def with_repairs(self, report: Report, repairs: list[Repair], text: Text) -> Report:
        """The report on a test's `text`, with a row for each repair."""
        return with_repair_rows(report, [self.repair_title(each, text) for each in repairs])

    def repair_json(self, repair: Repair, text: Text) -> dict[str, object]:
        """A repair's title and the repaired rule, as JSON."""
        return repair_json(repair, self.repair_title(repair, text))

    def quick_fixes(
        self, rule: RuleDef, lines: Lines, read: Callable[[Lines], Document], budget: Budget
    ) -> Iterable[tuple[str, list[Replacement]]]:
        """Titled edits that mend what `section_diagnostics` found. `read` reads an edited file."""
        return ()

    def stating_results(self, verdict: Verdict) -> Iterable[tuple[str, list[Replacement]]]:
        """Titled edits that make a test expect the results that it has."""
        return ()

    def causes_json(self, found: DiagnosisOrExplanation | None) -> list[dict[str, object]]:
        """The causes that are found of a string, as JSON; none for an explanation."""
        if not isinstance(found, Diagnosis):
            return []
        return causes_json(found, partial(self.cause_sentence, found))

    def failure_json(
        self, verdict: Verdict, found: DiagnosisOrExplanation | None
    ) -> dict[str, object]:
        """What `faxp check --json` says of a failed test, besides its repairs."""
        return {"causes": self.causes_json(found)}

    def new_tests(self, rule: RuleDef) -> list[tuple[Expect, Text]]:
        """Strings that the rule has no test for yet, each with the verdict to expect."""
        return []


def kind_of(subject: RuleDef | Section | Verdict) -> RuleKind:
    """The kind of a rule, of a section, or of the one that a verdict is about."""
    kind = subject.case.subject.kind if isinstance(subject, Verdict) else subject.kind
    assert isinstance(kind, RuleKind)
    return kind
