"""The `RuleKind` of signatures."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from faxp.budget import UNLIMITED, Budget
from faxp.errors import Error, InputError, LimitError, Span
from faxp.syntax import Source, Units
from faxp_ls.analysis.compiling import compile_error
from faxp_ls.analysis.description import description_of
from faxp_ls.analysis.explaining import explain
from faxp_ls.analysis.repairs import Check, Repair, checks_beside, repair_budget
from faxp_ls.analysis.results import Analysis, CauseAnalysis, Finding, Query, Support, Verdict
from faxp_ls.analysis.verdicts import faulty, judge_union, matches
from faxp_ls.document.diagnostic import Diagnostic, syntax_error
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Case, RuleDef, Section
from faxp_ls.kinds.protocol import RuleKind
from faxp_ls.kinds.signature.hex_dump import draw_payload
from faxp_ls.kinds.signature.keyword_results import KeywordResult, fires, is_absent, keyword_results
from faxp_ls.kinds.signature.pcre_causes import diagnose_pcre, lone_regex
from faxp_ls.kinds.signature.repairs import find_repairs
from faxp_ls.kinds.signature.spec import SignatureSpec, place_in, specs_of
from faxp_ls.kinds.signature.support import signature_support
from faxp_ls.kinds.signature.vocabulary import PAYLOAD, buffer_named
from faxp_ls.kinds.signature.wording import fault, keyword_rows
from faxp_ls.render.cause_report import cause_report, causes_in_words
from faxp_ls.render.description import description_report
from faxp_ls.render.explanation_report import explanation_report
from faxp_ls.render.prose import Code, Prose, joined, shortened
from faxp_ls.render.report import Report
from faxp_ls.render.why import why


@dataclass
class SignatureAnalysis(Analysis):
    keywords: Sequence[KeywordResult] = ()  # Empty for a set of rules.


@dataclass
class SignatureCauses(CauseAnalysis):
    keywords: Sequence[KeywordResult]


class SignatureKind(RuleKind):
    def support(self, rule: RuleDef, spec: SignatureSpec) -> Support:
        return signature_support(rule, spec)

    def judge(self, case: Case, rule: RuleDef) -> Verdict:
        if not isinstance(rule.spec, SignatureSpec):
            return Verdict(case, None, cause=rule.flaw)
        test, default = case.test, PAYLOAD if isinstance(case.subject, Section) else None
        try:
            spec = rule.spec.for_buffer(test.target or default)
            payload, found = test.string.value(is_bytes=True), spec.condition
            assert isinstance(payload, bytes)
        except (Malformed, InputError) as error:
            return faulty(case, syntax_error(test.string.span, error))
        except Error as error:
            return Verdict(case, None, cause=str(error))
        # A missing content rules most signatures out, with no automaton.
        if any(step.pattern and is_absent(found, step.keyword, payload) for step in found.steps):
            is_match = False
        else:  # An error now says that the automaton is too large.
            is_match = (
                fires(spec, payload, UNLIMITED) if compile_error(spec) else matches(spec, payload)
            )
        if is_match and found.obstacle:
            cause = f"the rest of the rule matches, but {found.obstacle.obstacle}"
            return Verdict(case, None, cause=cause)
        query = Query((spec,), payload, test.wildcard)
        return Verdict(case, is_match, query, is_partial=bool(found.obstacle))

    def judge_section(self, case: Case, section: Section) -> Verdict:
        buffer = buffer_named((case.test.target or PAYLOAD).lower())
        rules = [rule for rule in section.rules if _may_inspect(rule, buffer)]
        if section.rules and not rules:
            return faulty(
                case, syntax_error(case.test.string.span, "no rule here inspects this buffer")
            )
        return judge_union(case, rules)

    def analyze(self, query: Query, seconds: float, **options: Any) -> Analysis:
        budget, keywords = Budget(seconds), []
        if len(query.specs) == 1 and isinstance(query.text, bytes):
            with suppress(LimitError):
                keywords = keyword_results(specs_of(query)[0], query.text, budget.share(0.4))
        return SignatureAnalysis(
            **vars(explain(query, budget.remaining, **options)), keywords=keywords
        )

    def causes(self, verdict: Verdict, query: Query, budget: Budget) -> CauseAnalysis | None:
        if verdict.matches or query.specs[1:] or not isinstance(query.text, bytes):
            return None
        keywords = keyword_results(specs_of(query)[0], query.text, budget)
        diagnosis = diagnose_pcre(specs_of(query)[0], query.text, keywords, budget)
        if diagnosis and verdict.is_partial:
            diagnosis.fixes = []  # What is not modelled may keep them from working.
        return SignatureCauses(query, diagnosis, keywords) if diagnosis else None

    def cause_report(self, found: SignatureCauses, matches: bool) -> Report:
        reason = causes_in_words(found, partial(self.cause_sentence, found))
        report = cause_report(
            found, matches, ["It fails the ", Code("pcre"), ". ", *reason], draw_payload
        )
        return report._replace(rows=[*report.rows, *keyword_rows(found.query, found.keywords)])

    def describe(self, rule: RuleDef, position: int | None, budget: Budget) -> Report | None:
        if position is None or not isinstance(spec := rule.spec, SignatureSpec):
            return None
        with suppress(Error):
            source = Source(spec.pattern, Units.BYTES)
            offset = source.scanned_offset(position)
            for keyword in spec.signature.keywords:
                if keyword.name == "pcre" and offset in range(*keyword.body):
                    found = description_of(lone_regex(keyword, source), budget)
                    return description_report(found, offset - keyword.body.start)
        return None

    def reason(self, analysis: SignatureAnalysis) -> Prose:
        is_enough = any(each.option_edit or each.missing_bytes for each in analysis.keywords)
        return joined([fault(analysis.keywords), [] if is_enough else why(analysis)], " ")

    def unmet(self, verdict: Verdict, found: SignatureAnalysis | SignatureCauses) -> list[Span]:
        rule, failed = verdict.case.subject, (k for k in found.keywords if k.holds is False)
        if isinstance(found, SignatureCauses) or not isinstance(rule, RuleDef):
            return super().unmet(verdict, found)
        return [place_in(rule, each.span) for each in failed]

    def failure(self, verdict: Verdict, found: Finding | None) -> Diagnostic:
        failure = super().failure(verdict, found)
        for keyword in found.keywords if isinstance(found, SignatureAnalysis) else ():
            if keyword.holds is False:
                return failure._replace(
                    message=f"{verdict.case.subject.name} fails at "
                    f"{shortened(keyword.written, 50)}."
                )
        return failure

    def repairs(self, rule: RuleDef, verdict: Verdict, query: Query) -> Iterable[Repair]:
        passing = [check for check in checks_beside(verdict) if check.passes]
        return find_repairs(
            rule, Check(query, not verdict.matches, False), passing, repair_budget()
        )

    def explanation_report(self, analysis: Any, *, mend: bool, cursor: int | None) -> Report:
        reason, rows = self.reason(analysis), keyword_rows(analysis.query, analysis.keywords)
        return explanation_report(
            analysis, reason, rows, mend=mend, cursor=cursor, draw=draw_payload
        )

    def report(self, verdict: Verdict, analysis: Any, cursor: int | None = None) -> Report:
        places = self.unmet(verdict, analysis) if analysis and analysis.keywords else []
        return super().report(verdict, analysis, cursor)._replace(link=next(iter(places), None))


def _may_inspect(rule: RuleDef, buffer: str | None) -> bool:
    UNLIMITED.check()
    with suppress(Error):  # A malformed rule may.
        if isinstance(rule.spec, SignatureSpec):
            return buffer in rule.spec.signature.buffers
    return True


SIGNATURE = SignatureKind()
