"""The `RuleKind` of regexes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from faxp.syntax import flavor_named
from faxp.text import Text
from faxp_ls.analysis.compiling import support_by_compiling
from faxp_ls.analysis.explaining import explain
from faxp_ls.analysis.repairs import Check, Repair
from faxp_ls.analysis.results import Analysis, Query, Support, Verdict
from faxp_ls.document.model import Expect, RuleDef, RuleSpec, Test
from faxp_ls.kinds.protocol import RuleKind
from faxp_ls.kinds.regex.new_tests import new_tests
from faxp_ls.kinds.regex.pitfalls import Pitfall, deciding_escapes, find_pitfall
from faxp_ls.kinds.regex.repairs import find_repairs
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.wording import eaten_escape_sentence, pitfall_sentence
from faxp_ls.render.hover_text import verdict_report
from faxp_ls.render.report import Report
from faxp_ls.render.why import Reason, why


@dataclass
class RegexAnalysis(Analysis):
    pitfall: Pitfall | None = None


class RegexKind(RuleKind):
    def support(self, rule: RuleDef, spec: RuleSpec) -> Support:
        known = (
            flavor_named(spec.flavor).parser().flag_letters if isinstance(spec, RegexSpec) else ""
        )
        unknown = (span for letter, span in rule.flag_spans.items() if letter not in known)
        return support_by_compiling(rule, spec, next(unknown, None))

    def spec_for(self, spec: RegexSpec, test: Test) -> RuleSpec:
        return replace(spec, alphabet=test.alphabet, mode=test.mode or spec.mode)

    def analyze(self, query: Query, seconds: float, **options: Any) -> Analysis:
        analysis = explain(query, seconds, **options)
        return RegexAnalysis(**vars(analysis), pitfall=find_pitfall(analysis))

    def reason(self, analysis: RegexAnalysis) -> Reason:
        reason = why(analysis)
        if analysis.pitfall and analysis.blame:
            reason = Reason(pitfall_sentence(analysis.query.text, analysis.pitfall))
        return reason._replace(replaces_shape=bool(analysis.pitfall))

    def report(self, verdict: Verdict, analysis: Any, cursor: int | None = None) -> Report:
        rule, query = verdict.case.subject, verdict.query
        eaten = deciding_escapes(rule, query) if query and isinstance(rule, RuleDef) else None
        reason = eaten_escape_sentence(eaten, bool(verdict.matches)) if eaten else []
        return verdict_report(verdict, analysis, cursor, reason)

    def repairs(
        self, rule: RuleDef, target: Check, checks: Iterable[Check], seconds: float
    ) -> list[Repair]:
        return find_repairs(rule, target, tuple(checks), seconds)

    def new_tests(self, rule: RuleDef) -> list[tuple[Expect, Text]]:
        return new_tests(rule)


REGEX = RegexKind()
