"""`RuleKind`: all that general code may ask of a kind of rule.

A format's reader gives each rule and section its kind. A new kind needs a `RuleSpec` subclass
that compiles, and overrides here whatever it does differently from a plain automaton.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, cast

from faxp.budget import Budget
from faxp.errors import AlphabetError, Span
from faxp.text import Text
from faxp.toolkit import DetailedCause, diagnose_rejection
from faxp_ls.analysis.compiling import compile_error, compiled, support_by_compiling, support_of
from faxp_ls.analysis.explaining import explain
from faxp_ls.analysis.pattern_spans import part_spans
from faxp_ls.analysis.repairs import Repair
from faxp_ls.analysis.results import (
    Analysis,
    CauseAnalysis,
    Finding,
    Highlight,
    Query,
    Status,
    Support,
    Verdict,
)
from faxp_ls.analysis.selection import trial_case
from faxp_ls.analysis.string_spans import blamed_span, cause_spans, weighted_spans
from faxp_ls.analysis.verdicts import faulty, judge, judge_union, matches
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, syntax_error
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Case, Document, Expect, RuleDef, RuleSpec, Section, Test
from faxp_ls.document.source_map import Replacement
from faxp_ls.render.cause_report import cause_report, causes_in_words, causes_json
from faxp_ls.render.causes import cause_sentence
from faxp_ls.render.explanation_report import explanation_report, match_rows
from faxp_ls.render.hover_text import failure_message, verdict_report
from faxp_ls.render.prose import Prose
from faxp_ls.render.report import Report
from faxp_ls.render.why import why


class RuleKind:
    rules_compete = False  # Whether one rule's verdicts depend on the others in its section.
    has_groups = False  # Whether a test can state what its match yields.

    # Verdicts.

    def support(self, rule: RuleDef, spec: Any) -> Support:
        """How exactly the rule is modelled. `spec` is the rule's own."""
        return support_by_compiling(rule, spec)

    def judge(self, case: Case, rule: RuleDef) -> Verdict:
        """The verdict of one rule, which may be one of those in the test's section."""
        support, test = support_of(rule), case.test
        if rule.spec is None or support.status is not Status.EXACT:
            return Verdict(case, None, cause=support.cause)
        spec = self.spec_for(rule.spec, test)
        try:
            if spec is not rule.spec and (error := compile_error(spec)):
                raise Malformed(error.message, test.string.span)
            text = test.string.value(is_bytes=spec.is_bytes)
            if doubt := spec.doubt(text):
                return Verdict(case, None, cause=doubt)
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

    def diagnose(self, section: Section) -> list[Diagnostic]:
        """What is wrong with a section's rules taken together."""
        return []

    def warnings(
        self, rule: RuleDef, document: Document, budget: Budget | None
    ) -> Iterable[Diagnostic]:
        """Faults that take time to find. With no budget, only those that are known already."""
        return ()

    def call_warnings(self, document: Document, budget: Budget | None) -> Iterable[Diagnostic]:
        """The same, for the calls in a file of code."""
        return ()

    def prepare_hover(self, rule: RuleDef, budget: Budget) -> None:
        """Works out, for the caches, what `describe` would take long over."""

    def analyze(self, query: Query, seconds: float, **options: Any) -> Analysis:
        """The explanation of one string. `options` are those of `explain`."""
        return explain(query, seconds, **options)

    def causes(self, verdict: Verdict, query: Query, budget: Budget) -> CauseAnalysis | None:
        """The causes of a rejection or of an unwanted match; None if this kind knows of none."""
        diagnosis = (
            None
            if verdict.matches
            else diagnose_rejection(compiled(query.specs), query.text, budget)
        )
        return CauseAnalysis(query, diagnosis) if diagnosis else None

    # Wording and marks.

    def cause_sentence(self, found: CauseAnalysis, cause: DetailedCause) -> Prose:
        diagnosis = found.diagnosis
        return cause_sentence(
            found.query.text, diagnosis.pattern, cause, is_alone=not diagnosis.causes[1:]
        )

    def cause_report(self, found: Any, matches: bool) -> Report:
        """All that is said of a string's causes. `found` is from this kind's `causes`."""
        return cause_report(
            found, matches, causes_in_words(found, partial(self.cause_sentence, found))
        )

    def reason(self, analysis: Any) -> Prose:
        """Why the string got its verdict. `analysis` is from this kind's `analyze`."""
        return why(analysis)

    def explanation_report(self, analysis: Any, *, mend: bool, cursor: int | None) -> Report:
        """All that is said of one string, whatever test it is in."""
        reason = self.reason(analysis)
        rows = match_rows(analysis, reason)
        return explanation_report(analysis, reason, rows, mend=mend, cursor=cursor)

    def report(self, verdict: Verdict, found: Any, cursor: int | None = None) -> Report:
        """All that is said of a test. `found` is None if there was time for the verdict alone."""
        return verdict_report(verdict, found, cursor, [])

    def unmet(self, verdict: Verdict, found: Any) -> list[Span]:
        """Where the parts of the rule that are to blame are written."""
        causes = found.diagnosis.causes if isinstance(found, CauseAnalysis) else []
        return [span for cause in causes for span in part_spans(verdict, found, cause)]

    def failure(self, verdict: Verdict, found: Finding | None) -> Diagnostic:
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
        self, verdict: Verdict, find: Callable[[Verdict], Finding | None]
    ) -> Iterable[Highlight]:
        if isinstance(found := find(verdict), CauseAnalysis):
            return cause_spans(verdict, found)
        return weighted_spans(verdict, found) if found else ()

    def describe(self, rule: RuleDef, position: int | None, budget: Budget) -> Report | None:
        """The hover on the rule itself. `position` is the cursor's, in its pattern."""
        return None

    def matcher(self, rule: RuleDef, mode: str | None) -> Callable[[str], bool | None]:
        """The verdict of any text, for trying many."""
        return lambda text: judge(trial_case(rule, text, mode)).matches

    def sharing_causes(
        self, found: CauseAnalysis, *, loosely: bool
    ) -> Callable[[str], bool] | None:
        """A quick proof that another rejected text has these causes too; `loosely`, with other
        words and numbers for their stretches. None if this kind has none."""
        return None

    # Actions.

    def repairs(self, rule: RuleDef, verdict: Verdict) -> Iterable[Repair]:
        """Edits to the rule that make a failing test pass, the best first."""
        return ()

    def quick_fixes(
        self, rule: RuleDef, lines: Lines, read: Callable[[Lines], Document], budget: Budget
    ) -> Iterable[tuple[str, list[Replacement]]]:
        """Titled edits that mend what `diagnose` found. `read` reads an edited file again."""
        return ()

    def stating_results(self, verdict: Verdict) -> Iterable[tuple[str, list[Replacement]]]:
        """Titled edits that make a test expect the results that it has."""
        return ()

    def causes_json(self, verdict: Verdict, found: Finding | None) -> list[dict[str, object]]:
        return causes_json(self, found)

    def new_tests(self, rule: RuleDef) -> list[tuple[Expect, Text]]:
        return []
