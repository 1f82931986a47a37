"""The `RuleKind` of signatures."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

from faxp.budget import Budget
from faxp.causes import DetailedCause, Diagnosis
from faxp.editing import EditKind, PatternEdit
from faxp.errors import Error, Span
from faxp.fixes import swapped
from faxp.toolkit import DetailedExplanation
from faxp_ls.analysis.explaining import DiagnosisOrExplanation, explain
from faxp_ls.analysis.highlight import Highlight
from faxp_ls.analysis.repairs import Repair, repair_budget
from faxp_ls.analysis.string_spans import spans_at
from faxp_ls.analysis.verdict import Query, Support, Verdict
from faxp_ls.document.diagnostic import Diagnostic
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Case, Document, RuleDef, Section
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.protocol import RuleKind
from faxp_ls.kinds.regex.wording.causes import cause_sentence
from faxp_ls.kinds.regex.wording.description import pattern_hover
from faxp_ls.kinds.regex.wording.edits import edit_phrase
from faxp_ls.kinds.signature.causes.diagnosis import SignatureDiagnosis
from faxp_ls.kinds.signature.causes.pcre_causes import diagnose_keyword, lone_regex
from faxp_ls.kinds.signature.judging.attempts import on_value
from faxp_ls.kinds.signature.judging.inputs import as_seen
from faxp_ls.kinds.signature.judging.support import signature_support, summary_of
from faxp_ls.kinds.signature.reading.vocabulary import Dialect
from faxp_ls.kinds.signature.repairs import find_repairs
from faxp_ls.kinds.signature.spec import (
    SignatureRule,
    SignatureSpec,
    place_in,
    replacement_in,
    spec_of,
)
from faxp_ls.kinds.signature.traffic.model import Value
from faxp_ls.kinds.signature.verdicts import SignatureVerdict, judge_set, judge_signature
from faxp_ls.kinds.signature.warnings import pcre_warnings, why_pcres_are_undecided
from faxp_ls.kinds.signature.wording.hex_dump import draw_payload
from faxp_ls.kinds.signature.wording.keywords import fault, keyword_rows, path_json, what_it_reads
from faxp_ls.render.cause_report import cause_report
from faxp_ls.render.explanation_report import explanation_report
from faxp_ls.render.prose import Code, Prose, joined, shortened
from faxp_ls.render.report import KeepReport, Label, Report, Row


class SignatureKind(RuleKind):
    def support(self, rule: RuleDef, spec: SignatureSpec) -> Support:
        return signature_support(rule, spec)

    def judge(self, case: Case, rule: RuleDef) -> Verdict:
        return judge_signature(case, rule)

    def judge_section(self, case: Case, section: Section) -> Verdict:
        return judge_set(case, section)

    def explain(self, query: Query, seconds: float, **options: Any) -> DetailedExplanation:
        detailed = explain(query, seconds, **options)
        # The engine's own way of matching has the last word on a fix.
        matches = detailed.explanation.matches
        fixes = [
            fix for fix in detailed.explanation.fixes if _fires(query, fix.text) is (not matches)
        ]
        if len(fixes) < len(detailed.explanation.fixes):
            return replace(
                detailed,
                explanation=replace(detailed.explanation, fixes=fixes),
                fixes_withheld=True,
            )
        return detailed

    def diagnose(self, verdict: Verdict, query: Query, budget: Budget) -> Diagnosis | None:
        found = _diagnosis_of(verdict)
        if not (found and found.failed and found.failed.keyword.name == "pcre") or query.specs[1:]:
            return None
        if diagnosis := diagnose_keyword(found.spec, found.failed, found.data, budget):
            diagnosis.fixes = [
                each for each in diagnosis.fixes if _fires(query, swapped(query.text, each))
            ]
        return diagnosis

    def cause_sentence(self, found: Diagnosis, cause: DetailedCause) -> Prose:
        return cause_sentence(found.text, found.pattern, cause, is_alone=not found.causes[1:])

    def cause_report(self, found: Diagnosis, matches: bool) -> Report:
        return cause_report(found, matches, ["It fails a ", Code("pcre"), "."], draw_payload)

    def explanation_report(self, detailed: Any, *, mend: bool, cursor: int | None) -> Report:
        return explanation_report(
            detailed, self.reason(detailed), [], mend=mend, cursor=cursor, draw=draw_payload
        )

    def report(self, verdict: Verdict, found: Any, cursor: int | None = None) -> Report:
        report, own = super().report(verdict, found, cursor), _diagnosis_of(verdict)
        if not (own and isinstance(verdict, SignatureVerdict) and verdict.rule):
            return report
        rows = [row for row in report.rows if row.label is not Label.WHY]
        why = report.row(Label.WHY)
        if verdict.matches is False:
            is_enough = (
                not isinstance(found, DetailedExplanation)
                or not own.failed
                or own.failed.option_edit
                or own.failed.missing_bytes
            )
            why = joined(
                [
                    fault(own, with_cause=not isinstance(found, DetailedExplanation)),
                    [] if is_enough else why,
                ],
                " ",
            )
        if verdict.matches and verdict.failed:
            why = what_it_reads(own) or why
        if isinstance(verdict.case.subject, Section) and not verdict.matches:
            rows.insert(0, Row(Label.NEAR, ["The nearest rule is ", Code(verdict.rule.name), "."]))
        rows += keyword_rows(own, with_buffers=found is None)
        if verdict.changed:
            note: Prose = [
                Code(verdict.changed[0]),
                " is judged as Suricata would see it, normalised.",
            ]
            rows.append(Row(Label.NOTE, note))
        link = next(iter(self.unmet(verdict, found)), None)
        if why:
            rows.insert(0, Row(Label.WHY, why))
        return report._replace(rows=rows, link=link)

    def unmet(self, verdict: Verdict, found: Any) -> list[Span]:
        own, rule = _diagnosis_of(verdict), verdict.case.subject
        if isinstance(found, Diagnosis) or not (own and isinstance(rule, RuleDef)):
            return super().unmet(verdict, found)
        failed = (each.keyword for _, some in own.verdicts for each in some if each.holds is False)
        return [place_in(rule, keyword.span) for keyword in failed]

    def failure(self, verdict: Verdict, found: DiagnosisOrExplanation | None) -> Diagnostic:
        failure, own = super().failure(verdict, found), _diagnosis_of(verdict)
        if own and not found and (marks := spans_at(verdict, own.marks())) and not verdict.matches:
            failure = failure._replace(span=Span(marks[0].start, marks[-1].end))
        if (
            own
            and own.failed
            and isinstance(verdict.case.subject, RuleDef)
            and not isinstance(found, Diagnosis)
        ):
            written = shortened(own.signature.written(own.failed.keyword.span), 50)
            return failure._replace(message=f"{verdict.case.subject.name} fails at {written}.")
        return failure

    def failure_json(
        self, verdict: Verdict, found: DiagnosisOrExplanation | None
    ) -> dict[str, object]:
        own = _diagnosis_of(verdict) if verdict.matches else None
        return super().failure_json(verdict, found) | ({"path": path_json(own)} if own else {})

    def highlights(
        self, verdict: Verdict, find: Callable[[Verdict], DiagnosisOrExplanation | None]
    ) -> Iterable[Highlight]:
        if verdict.query or not (own := _diagnosis_of(verdict)):
            return super().highlights(verdict, find)
        return (
            Highlight(span, 1.0, bool(verdict.matches)) for span in spans_at(verdict, own.marks())
        )

    def describe(self, rule: RuleDef, position: int | None, budget: Budget) -> Report | None:
        return self.describe_in_stages(rule, position, budget, lambda _: None)

    def describe_in_stages(
        self, rule: RuleDef, position: int | None, budget: Budget, keep: KeepReport
    ) -> Report | None:
        if position is None or not isinstance(spec := rule.spec, SignatureSpec):
            return None
        with suppress(Error):
            offset = spec.source.scanned_offset(position)
            for keyword in spec.signature.keywords:
                if keyword.name == "pcre" and offset in range(*keyword.body):
                    regex = lone_regex(keyword, spec.signature.text)
                    return pattern_hover(regex, offset - keyword.body.start, budget, keep)
        return None

    def warnings(
        self, rule: RuleDef, document: Document, budget: Budget | None, degree: int | None
    ) -> Iterator[Diagnostic]:
        if isinstance(rule, SignatureRule) and "pcre" in rule.options:
            yield from pcre_warnings(rule, budget)

    def why_undecided(self, rule: RuleDef, document: Document, degree: int | None) -> str:
        unmodelled = super().why_undecided(rule, document, degree)
        if not unmodelled and isinstance(rule, SignatureRule) and "pcre" in rule.options:
            return why_pcres_are_undecided(rule)
        return unmodelled

    def edit_phrase(self, edit: PatternEdit) -> Prose:
        if edit.kind is EditKind.CONSTRAIN:
            return [f"{edit.old}: ", Code(shortened(edit.new, 70))]
        return edit_phrase(edit)

    def repairs(self, rule: RuleDef, verdict: Verdict) -> Iterable[Repair]:
        found = _diagnosis_of(verdict)
        return find_repairs(rule, verdict.case.test, found, repair_budget()) if found else ()

    def quick_fixes(
        self, rule: RuleDef, lines: Lines, read: Callable[[Lines], Document], budget: Budget
    ) -> Iterator[tuple[str, list[Replacement]]]:
        if isinstance(rule.spec, SignatureSpec) and (fix := summary_of(rule.spec).fix):
            old, new = shortened(fix.old), shortened(fix.new)
            if old and new:
                title = f"Change {old} to {new}"
            else:
                title = f"Add {new}" if new else f"Remove {old}"
            yield title, [replacement_in(rule, fix.span, fix.text)]


def _diagnosis_of(verdict: Verdict) -> SignatureDiagnosis | None:
    """The keywords' verdicts behind a verdict; None for a set explained as one automaton."""
    if not (isinstance(verdict, SignatureVerdict) and verdict.rule) or verdict.explained:
        return None
    if verdict.diagnosis is None:
        verdict.diagnosis = SignatureDiagnosis(spec_of(verdict.rule), verdict.attempt)
    return verdict.diagnosis


def _fires(query: Query, data: object) -> bool | None:
    """Whether any of the query's rules holds on another value of its buffer."""
    verdicts = []
    for spec in cast("tuple[SignatureSpec, ...]", query.specs):
        instance = next(each for each in spec.signature.instances if each.buffer == spec.buffer)
        value = Value(cast("bytes", data))
        if spec.dialect is Dialect.SURICATA:
            value = as_seen(spec.signature, spec.buffer, value)
        verdicts.append(on_value(spec.signature, instance, value).holds)
    return any(verdicts) or (None if None in verdicts else False)


SIGNATURE = SignatureKind()
