"""The `RuleKind` of regexes. What only some requests need is imported there, for a quick start."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from faxp import limits
from faxp.budget import UNLIMITED, Budget
from faxp.causes import DetailedCause, Diagnosis, Habit, TokenKind, diagnose_rejection, find_habit
from faxp.editing import PatternEdit
from faxp.errors import LimitError, Span
from faxp.syntax import flavor_named
from faxp.text import Text
from faxp.toolkit import DetailedExplanation
from faxp_ls.analysis.compiling import compiled, support_by_compiling
from faxp_ls.analysis.explaining import DiagnosisOrExplanation, explain
from faxp_ls.analysis.highlight import Highlight
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.repairs import Repair
from faxp_ls.analysis.selection import trial_case
from faxp_ls.analysis.string_spans import stretch_span
from faxp_ls.analysis.verdict import Query, Support, Verdict
from faxp_ls.document.diagnostic import Diagnostic
from faxp_ls.document.lookup import name_of
from faxp_ls.document.model import Case, Document, Expect, RuleDef, RuleSpec, Test
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.protocol import RuleKind
from faxp_ls.kinds.regex.consumer_tests import (
    fails_for_its_query,
    is_decided_by_the_server,
    judge_for_tool,
    reaches_the_pattern,
    what_the_server_sees,
)
from faxp_ls.kinds.regex.flavor_pitfalls import (
    FlavorPitfall,
    deciding_escapes,
    find_pitfall,
    pitfall_of,
)
from faxp_ls.kinds.regex.paths import path_of
from faxp_ls.kinds.regex.quoted_patterns import quoting_reason, quoting_repair
from faxp_ls.kinds.regex.repairs import (
    FailingTest,
    causes_of_a_match,
    causes_of_a_rejection,
    placed_repairs,
)
from faxp_ls.kinds.regex.results import (
    DifferingVerdict,
    stating_results,
    with_results,
)
from faxp_ls.kinds.regex.slow_tests import SHORT_TEXT, slowness
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.tool_spec import ToolSpec
from faxp_ls.kinds.regex.wording.causes import cause_sentence
from faxp_ls.kinds.regex.wording.edits import edit_phrase
from faxp_ls.kinds.regex.wording.habits import habit_sentence
from faxp_ls.kinds.regex.wording.paths import LONG_PATTERN, is_worth_a_row, path_json, path_row
from faxp_ls.kinds.regex.wording.pitfalls import eaten_escape_sentence, pitfall_sentence
from faxp_ls.kinds.regex.wording.wrong_results import result_name
from faxp_ls.render.explanation_report import explanation_report
from faxp_ls.render.prose import Code, Prose, plain
from faxp_ls.render.report import KeepReport, Label, Report, Row

_SECONDS_FOR_THE_PATH = 0.3
_RESUMED = "with the flag g or y, this call starts where the last one left the regex's lastIndex"


@dataclass
class RegexExplanation(DetailedExplanation):
    pitfall: FlavorPitfall | None = None
    habit: Habit | None = None  # That makes the string match.


_SECONDS_FOR_EXAMPLES = 0.05


class RegexKind(RuleKind):
    has_groups = True

    def judge(self, case: Case, rule: RuleDef) -> Verdict:
        if isinstance(rule.spec, ToolSpec):
            return judge_for_tool(case, rule.spec, lambda each: self._judge(each, rule))
        return self._judge(case, rule)

    def _judge(self, case: Case, rule: RuleDef) -> Verdict:
        verdict, test = super().judge(case, rule), case.test
        is_sticky = rule.spec and "y" in rule.spec.flags
        if test.use and test.use.is_resumed and (verdict.matches or (is_sticky and verdict.query)):
            return Verdict(case, None, why_undecided=_RESUMED)
        return with_results(verdict) if test.results and verdict.matches else verdict

    def support(self, rule: RuleDef, spec: RuleSpec) -> Support:
        if not (rule.flag_spans and isinstance(spec, RegexSpec)):
            return support_by_compiling(rule, spec)
        known = flavor_named(spec.flavor).parser().flag_letters
        unknown = (span for letter, span in rule.flag_spans.items() if letter not in known)
        return support_by_compiling(rule, spec, next(unknown, None))

    def spec_for(self, spec: RegexSpec, test: Test) -> RuleSpec:
        if test.alphabet == spec.alphabet and test.mode in (None, spec.mode):
            return spec
        return replace(spec, alphabet=test.alphabet, mode=test.mode or spec.mode)

    def warnings(
        self, rule: RuleDef, document: Document, budget: Budget | None, degree: int | None
    ) -> Iterable[Diagnostic]:
        from faxp_ls.kinds.regex.engine_warnings import with_engine_warnings
        from faxp_ls.kinds.regex.unreachable_paths import path_warnings
        from faxp_ls.kinds.regex.warnings import regex_warnings

        own = chain(path_warnings(rule, budget), regex_warnings(rule, document, budget, degree))
        return with_engine_warnings(own, rule, document, budget)

    def why_undecided(self, rule: RuleDef, document: Document, degree: int | None) -> str:
        from faxp_ls.kinds.regex.warnings import why_undecided

        is_judged = rule.is_tested or not document.is_quiet
        unmodelled = super().why_undecided(rule, document, degree) if is_judged else ""
        return unmodelled or why_undecided(rule, degree)

    def call_warnings(self, document: Document, budget: Budget | None) -> Iterable[Diagnostic]:
        from faxp_ls.kinds.regex.call_warnings import flags_warning

        return (flags_warning(each, budget) for each in document.misplaced_flags)

    def prepare_hover(self, rule: RuleDef, budget: Budget) -> None:
        from faxp_ls.kinds.regex.description import description_of
        from faxp_ls.kinds.regex.warning_search import growth_of

        if spec := _spec_to_describe(rule):
            growth_of(spec, budget)
            # The examples are sought under a lock, so that search must not pause for others.
            description_of(spec, Budget(_SECONDS_FOR_EXAMPLES))

    def explain(self, query: Query, seconds: float, **options: Any) -> DetailedExplanation:
        detailed = explain(query, seconds, **options)
        found = RegexExplanation(**vars(detailed), pitfall=find_pitfall(query, detailed))
        if (
            detailed.explanation.matches
            and detailed.pattern
            and not (found.pitfall or query.specs[1:])
        ):
            with suppress(LimitError):
                found.habit = find_habit(
                    detailed.pattern, query.text, Budget(_SECONDS_FOR_THE_PATH)
                )
        return found

    def diagnose(self, verdict: Verdict, query: Query, budget: Budget) -> Diagnosis | None:
        if verdict.has_path:
            return causes_of_a_match(FailingTest.of(verdict), budget)
        if verdict.matches:
            return None
        is_as_written = isinstance(query.specs[0], RegexSpec) and len(query.specs) == 1
        if is_as_written and verdict.is_a_failure_of_one_regex:
            return causes_of_a_rejection(FailingTest.of(verdict), budget)
        rule = compiled(query.specs)
        return diagnose_rejection(rule, query.text, budget, may_be_pasted=is_as_written)

    def cause_sentence(self, diagnosis: Diagnosis, cause: DetailedCause) -> Prose:
        if pitfall := pitfall_of(diagnosis, cause):
            return pitfall_sentence(diagnosis.text, pitfall)
        return cause_sentence(
            diagnosis.text, diagnosis.pattern, cause, is_alone=len(diagnosis.causes) == 1
        )

    def cause_report(self, diagnosis: Diagnosis, matches: bool) -> Report:
        report = super().cause_report(diagnosis, matches)
        if not (diagnosis.path and is_worth_a_row(diagnosis.path)):
            return report
        why, *others = report.rows
        return report._replace(rows=[why, path_row(diagnosis.path), *others])

    def reason(self, detailed: RegexExplanation) -> Prose:
        if detailed.reason and detailed.pitfall:
            return pitfall_sentence(detailed.text, detailed.pitfall)
        # A class that takes what it is given is no news, whatever others would do.
        if (
            detailed.habit
            and detailed.pattern
            and detailed.habit.theirs.kind is not TokenKind.CHARACTERS
        ):
            return habit_sentence(detailed.text, detailed.pattern, detailed.habit._replace(new=""))
        return super().reason(detailed)

    def explanation_report(self, detailed: Any, *, mend: bool, cursor: int | None) -> Report:
        from faxp_ls.kinds.regex.wording.matches import match_rows

        why = self.reason(detailed)
        rows = match_rows(detailed, why)
        return explanation_report(detailed, why, rows, mend=mend, cursor=cursor)

    def edit_phrase(self, edit: PatternEdit) -> Prose:
        return edit_phrase(edit)

    def repairs(self, rule: RuleDef, verdict: Verdict) -> Iterable[Repair]:
        # No edit to the pattern brings back a query.
        if fails_for_its_query(verdict):
            return ()
        if unquoting := quoting_repair(verdict):
            return [unquoting]
        return placed_repairs(rule, verdict)

    def stating_results(self, verdict: Verdict) -> Iterable[tuple[str, list[Replacement]]]:
        if self.has_groups and isinstance(verdict.case.subject, RuleDef):
            return stating_results(verdict)
        return ()

    def unmet(self, verdict: Verdict, found: Any) -> list[Span]:
        rule = verdict.case.subject
        if not (isinstance(verdict, DifferingVerdict) and isinstance(rule, RuleDef)):
            return super().unmet(verdict, found)
        part = verdict.results.part
        return rule.pattern.places(part) if rule.pattern and part else []

    def failure(self, verdict: Verdict, found: DiagnosisOrExplanation | None) -> Diagnostic:
        failure = super().failure(verdict, found)
        if is_decided_by_the_server(verdict) and not verdict.differs:
            message = plain(what_the_server_sees(verdict))
            return failure._replace(span=verdict.case.test.string.span, message=message)
        if not isinstance(verdict, DifferingVerdict):
            return failure
        result = result_name(verdict.results.differences[0])
        message = f"{name_of(verdict.case.subject)} matches, but {result} differs."
        stretch = verdict.results.stretch
        span = stretch_span(verdict, stretch) if stretch else failure.span
        related = tuple((at, "This part of the rule decides it.") for at, _ in failure.related)
        return failure._replace(span=span, message=message, related=related)

    def highlights(
        self, verdict: Verdict, find: Callable[[Verdict], DiagnosisOrExplanation | None]
    ) -> Iterable[Highlight]:
        if isinstance(verdict, DifferingVerdict) and (stretch := verdict.results.stretch):
            return [Highlight(stretch_span(verdict, stretch), 1.0, False)]
        return super().highlights(verdict, find)

    def failure_json(
        self, verdict: Verdict, found: DiagnosisOrExplanation | None
    ) -> dict[str, object]:
        told = super().failure_json(verdict, found)
        if isinstance(verdict, DifferingVerdict):
            told["causes"] = verdict.results.causes_json()
        if verdict.query and verdict.has_path:
            steps = UNLIMITED.of_checks(limits.MAX_RESULT_STEPS)
            told["path"] = path_json(path_of(verdict.query, steps))
        return told

    def report(self, verdict: Verdict, found: Any, cursor: int | None = None) -> Report:
        from faxp_ls.kinds.regex.all_matches import with_all_matches

        rule, query = verdict.case.subject, verdict.query
        if isinstance(verdict, DifferingVerdict):
            report = verdict.results.report([Code(name_of(rule)), ", "])
            return report._replace(link=next(iter(self.unmet(verdict, None)), None))
        eaten = deciding_escapes(rule, query) if query and isinstance(rule, RuleDef) else None
        why = eaten_escape_sentence(eaten, bool(verdict.matches)) if eaten else []
        why = why or quoting_reason(verdict)
        seen = what_the_server_sees(verdict)
        is_the_cause = not why and is_decided_by_the_server(verdict)
        report = self.report_with_reason(verdict, found, cursor, seen if is_the_cause else why)
        if is_the_cause:  # The string is as its author meant it.
            rows = [row for row in report.rows if row.label not in (Label.STRING, Label.OR)]
            report = report._replace(rows=rows)
        elif seen:
            report = report._replace(rows=[*report.rows, Row(Label.NOTE, seen)])
        if query and verdict.has_path and not isinstance(found, Diagnosis):
            report = with_path(report, query)
        # Counting the steps on a long string is left to the search for warnings.
        if query and (
            slow := slowness(query, UNLIMITED if len(query.text) <= SHORT_TEXT else None)
        ):
            report = report._replace(rows=[*report.rows, Row(Label.NOTE, [slow])])
        is_one_match = query and found and verdict.matches and isinstance(rule, RuleDef)
        if query and is_one_match and self.has_groups and not verdict.failed:
            return with_all_matches(report, query, verdict.case.test.use)
        return report

    def describe(self, rule: RuleDef, position: int | None, budget: Budget) -> Report | None:
        return self.describe_in_stages(rule, position, budget, lambda _: None)

    def describe_in_stages(
        self, rule: RuleDef, position: int | None, budget: Budget, keep: KeepReport
    ) -> Report | None:
        from faxp_ls.kinds.regex.wording.description import pattern_hover

        if not (spec := _spec_to_describe(rule)):
            return None
        is_known = not rule.in_code.lacks_a_mode
        return pattern_hover(spec, position, budget, keep, is_awaited=True, is_mode_known=is_known)

    def railroad(self, rule: RuleDef) -> dict[str, object] | None:
        from faxp_ls.kinds.regex.railroad import railroad_json

        return railroad_json(rule.spec) if isinstance(rule.spec, RegexSpec) else None

    def route(self, verdict: Verdict, found: Any, budget: Budget) -> dict[str, object] | None:
        from faxp_ls.kinds.regex.route import route_json

        return route_json(verdict, found, budget) if self.has_groups else None

    def matcher(self, rule: RuleDef, mode: str | None) -> Callable[[str], bool | None]:
        from faxp_ls.kinds.regex.many_texts import quick_matcher

        query = judge(trial_case(rule, " ", mode)).query
        if self.rules_compete or query is None:
            return super().matcher(rule, mode)
        return quick_matcher(query.specs[0])

    def sharing_causes(
        self, query: Query, diagnosis: Diagnosis, *, loosely: bool
    ) -> Callable[[str], bool] | None:
        from faxp_ls.kinds.regex.many_texts import sharing_causes

        if self.rules_compete:
            return None
        return sharing_causes(query.specs[0], diagnosis, loosely=loosely)

    def new_tests(self, rule: RuleDef) -> list[tuple[Expect, Text]]:
        from faxp_ls.kinds.regex.new_tests import new_tests

        return [each for each in new_tests(rule) if reaches_the_pattern(rule, each[1])]


def with_path(report: Report, query: Query) -> Report:
    """A match's report with its path for its Read row, if the pattern is too long to follow."""
    is_long = len(query.specs[0].pattern) > LONG_PATTERN
    if not (is_long and (path := path_of(query, Budget(_SECONDS_FOR_THE_PATH)))):
        return report
    rows = [row for row in report.rows if row.label is not Label.READ]
    return report._replace(rows=[*rows, path_row(path)])


def _spec_to_describe(rule: RuleDef) -> RuleSpec | None:
    """A rule's spec in the mode in which the code uses it, if there is only one."""
    from faxp_ls.kinds.regex.warnings import used_specs

    specs = used_specs(rule)
    return specs[0] if len(specs) == 1 else rule.spec


REGEX = RegexKind()
