"""`RuleKind`: all that general code may ask of a kind of rule.

A format's reader gives each rule and section its kind. A new kind needs a `RuleSpec` subclass
that compiles, and overrides here whatever it does differently from a plain automaton.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, cast

from faxp.budget import Budget
from faxp.errors import AlphabetError, Span
from faxp.text import Text
from faxp_ls.analysis.analyzer import Analyzer
from faxp_ls.analysis.compiling import compile_error, support_by_compiling, support_of
from faxp_ls.analysis.explaining import explain
from faxp_ls.analysis.pattern_spans import unmet
from faxp_ls.analysis.repairs import Check, Repair
from faxp_ls.analysis.results import Analysis, Highlight, Query, Status, Support, Verdict
from faxp_ls.analysis.string_spans import blamed_span, weighted_spans
from faxp_ls.analysis.verdicts import faulty, judge_union, matches
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, syntax_error
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Case, Document, Expect, RuleDef, RuleSpec, Section, Test
from faxp_ls.document.source_map import Replacement
from faxp_ls.render.explanation_report import detail_rows, explanation_report
from faxp_ls.render.hover_text import failure_message, verdict_report
from faxp_ls.render.report import Report
from faxp_ls.render.why import Reason, why


class RuleKind:
    rules_compete = False  # Whether one rule's verdicts depend on the others in its section.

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
            if error := compile_error(spec):
                raise Malformed(error.message, test.string.span)
            text = test.string.value(is_bytes=spec.is_bytes)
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

    def analyze(self, query: Query, seconds: float, **options: Any) -> Analysis:
        """The explanation of one string. `options` are those of `explain`."""
        return explain(query, seconds, **options)

    # Wording and marks.

    def reason(self, analysis: Any) -> Reason:
        """Why the string got its verdict. `analysis` is from this kind's `analyze`."""
        return why(analysis)

    def explanation_report(self, analysis: Any, *, mend: bool, cursor: int | None) -> Report:
        """All that is said of one string, whatever test it is in."""
        reason = self.reason(analysis)
        rows = detail_rows(analysis, reason)
        return explanation_report(analysis, reason.prose, rows, mend=mend, cursor=cursor)

    def report(self, verdict: Verdict, analysis: Any, cursor: int | None = None) -> Report:
        """All that is said of a test. `analysis` is None if there was no time for one."""
        return verdict_report(verdict, analysis, cursor, [])

    def unmet(self, verdict: Verdict, analysis: Any) -> list[Span]:
        """Where the part of the rule that a rejected string fails is written."""
        return unmet(verdict, analysis)

    def failure(self, verdict: Verdict, analysis: Analysis | None) -> Diagnostic:
        places = self.unmet(verdict, analysis)[:1] if analysis else []
        related = tuple(
            (at, "The nearest match stops at this part of the pattern.") for at in places
        )
        span, message = blamed_span(verdict, analysis), failure_message(verdict, analysis)
        return Diagnostic(span, DiagnosticCode.TEST_FAILED, message, related=related)

    def highlights(self, verdict: Verdict, analyzer: Analyzer) -> Iterable[Highlight]:
        analysis = analyzer.analyze(verdict)
        return weighted_spans(verdict, analysis) if analysis else ()

    def describe(self, rule: RuleDef, budget: Budget) -> Report | None:
        """The hover on the rule itself."""
        return None

    # Actions.

    def repairs(
        self, rule: RuleDef, target: Check, checks: Iterable[Check], seconds: float
    ) -> list[Repair]:
        """Edits to the rule after which `target` passes, as do the `checks` that pass now."""
        return []

    def quick_fixes(
        self, rule: RuleDef, lines: Lines, read: Callable[[Lines], Document], budget: Budget
    ) -> Iterable[tuple[str, list[Replacement]]]:
        """Titled edits that mend what `diagnose` found. `read` reads an edited file again."""
        return ()

    def new_tests(self, rule: RuleDef) -> list[tuple[Expect, Text]]:
        return []
