"""The `RuleKind` of lexers. Their patterns are regexes, and are explained as such."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from faxp.budget import Budget
from faxp.causes import Diagnosis
from faxp.errors import LimitError, Span
from faxp.text import Text
from faxp_ls.analysis.explaining import DiagnosisOrExplanation
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.highlight import Highlight
from faxp_ls.analysis.judging import judge_union
from faxp_ls.analysis.repairs import Repair
from faxp_ls.analysis.string_spans import string_spans
from faxp_ls.analysis.verdict import Query, Verdict
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, warning
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Case, Document, Expect, RuleDef, Section
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.lexer.reordering import moved_up
from faxp_ls.kinds.lexer.rules import LexerRule
from faxp_ls.kinds.lexer.scanner import Token
from faxp_ls.kinds.lexer.shadowing import Overlap, hidden_rules, overlaps
from faxp_ls.kinds.lexer.verdicts import LexerVerdict, TokenStream, judge_in_lexer, token_spans
from faxp_ls.kinds.lexer.wording import (
    lexer_rows,
    outcome,
    overlap_rows,
    shadow_message,
    stream_report,
    token_rows,
)
from faxp_ls.kinds.regex.kind import RegexKind
from faxp_ls.render.prose import Prose, plain
from faxp_ls.render.report import KeepReport, Report, Row

_SECONDS_FOR_HIDDEN = 10


class LexerKind(RegexKind):
    has_groups = False
    rules_compete = True

    def judge(self, case: Case, rule: RuleDef) -> Verdict:
        assert isinstance(rule, LexerRule)
        return judge_in_lexer(case, rule.section)

    def judge_section(self, case: Case, section: Section) -> Verdict:
        return judge_in_lexer(case, section) if section.rules else judge_union(case, ())

    def section_diagnostics(self, section: Section) -> list[Diagnostic]:
        try:
            hidden = self.hidden_rules(section, Budget(_SECONDS_FOR_HIDDEN))
        except LimitError as error:
            message = f"not checked for rules that can never win: {error}"
            return [warning(section.rules[0].name_span, DiagnosticCode.LIMIT, message)]
        except Exception as error:
            return [logged(error, section.rules[0].name_span)]
        return [self._shadowed(*each) for each in hidden.items()]

    def warnings(
        self, rule: RuleDef, document: Document, budget: Budget | None, degree: int | None
    ) -> Iterable[Diagnostic]:
        # A rule that matches nothing is among those that can never win.
        found = super().warnings(rule, document, budget, None)
        return (each for each in found if each.code is DiagnosticCode.PITFALL)

    def why_undecided(self, rule: RuleDef, document: Document, degree: int | None) -> str:
        return super().why_undecided(rule, document, None)

    def diagnose(self, verdict: Verdict, query: Query, budget: Budget) -> Diagnosis | None:
        is_outdone = isinstance(verdict, LexerVerdict) and self.outcome(verdict)
        return None if verdict.matches or is_outdone else super().diagnose(verdict, query, budget)

    def unmet(self, verdict: Verdict, found: DiagnosisOrExplanation) -> list[Span]:
        winner = (
            verdict.winner if isinstance(verdict, LexerVerdict) and self.outcome(verdict) else None
        )
        return [winner.name_span] if winner else super().unmet(verdict, found)

    def failure(self, verdict: Verdict, found: DiagnosisOrExplanation | None) -> Diagnostic:
        failure = super().failure(verdict, found)
        if isinstance(verdict, TokenStream):
            strays = [string_spans(verdict)[t.span.start] for t in verdict.tokens if not t.rules]
            if strays:
                return failure._replace(span=strays[0], message="No rule takes this character.")
            return failure._replace(message="This string splits into tokens, but should not.")
        if (
            isinstance(verdict, LexerVerdict)
            and (winner := verdict.winner)
            and self.outcome(verdict)
        ):
            message = f"{verdict.case.subject.name} loses this string to {winner.name}."
            return failure._replace(
                message=message, related=((winner.name_span, "This rule wins."),)
            )
        return failure

    def repairs(self, *_: object) -> Iterable[Repair]:
        return ()  # An edit to one rule changes what the others take.

    def report(self, verdict: Verdict, detailed: Any, cursor: int | None = None) -> Report:
        if isinstance(verdict, TokenStream):
            body = detailed and self.explanation_report(detailed, mend=False, cursor=None)
            return stream_report(verdict, cursor, body or Report(None, []), self.token_rows)
        reason = self.outcome(verdict) if isinstance(verdict, LexerVerdict) else []
        report = self.report_with_reason(verdict, detailed, cursor, reason)
        rule = verdict.case.subject
        is_told = detailed or not verdict.query
        if not (is_told and isinstance(verdict, LexerVerdict) and isinstance(rule, LexerRule)):
            return report
        link = next(iter(self.unmet(verdict, detailed) if verdict.tokens else ()), None)
        return report._replace(rows=[*report.rows, *self.test_rows(verdict, rule)], link=link)

    def highlights(
        self, verdict: Verdict, find: Callable[[Verdict], DiagnosisOrExplanation | None]
    ) -> Iterable[Highlight]:
        if not isinstance(verdict, TokenStream):
            return super().highlights(verdict, find)
        spans = enumerate(token_spans(verdict))
        return (Highlight(span, 1.0, bool(token.rules), token=at) for at, (span, token) in spans)

    def describe_in_stages(
        self, rule: RuleDef, position: int | None, budget: Budget, keep: KeepReport
    ) -> Report | None:
        told = super().describe_in_stages(rule, position, budget.share(0.3), keep)
        if not (told and isinstance(rule, LexerRule) and rule.pattern):
            return told
        of_a_token = told._replace(subject=["of a token"])
        keep(lambda: of_a_token)
        return of_a_token._replace(rows=[*told.rows, *self.rival_rows(rule, budget)])

    def quick_fixes(
        self, rule: RuleDef, lines: Lines, read: Callable[[Lines], Document], budget: Budget
    ) -> Iterable[tuple[str, list[Replacement]]]:
        hidden = partial(self.hidden_rules, budget=budget)
        if isinstance(rule, LexerRule) and (move := moved_up(lines, read, rule, hidden)):
            yield f"Move {rule.name} above {move[0].name}", move[1]

    def new_tests(self, rule: RuleDef) -> list[tuple[Expect, Text]]:
        return []

    def _shadowed(self, rule: RuleDef, hiders: list[Overlap]) -> Diagnostic:
        message = plain(self.shadow_message(rule, hiders))
        related = tuple((each.name_span, "This rule hides it.") for each, _ in hiders)
        return warning(rule.name_span, DiagnosticCode.SHADOWED, message)._replace(related=related)

    # What depends on the order of choice. Here the longest match wins, and then the earlier rule.

    def hidden_rules(self, section: Section, budget: Budget) -> dict[RuleDef, list[Overlap]]:
        return hidden_rules(section, budget)

    def shadow_message(self, rule: RuleDef, hiders: list[Overlap]) -> Prose:
        return shadow_message(rule, hiders)

    def outcome(self, verdict: LexerVerdict) -> Prose:
        return outcome(verdict)

    def test_rows(self, verdict: LexerVerdict, rule: LexerRule) -> Iterable[Row]:
        return lexer_rows(verdict, rule)

    def rival_rows(self, rule: LexerRule, budget: Budget) -> Iterable[Row]:
        return overlap_rows(rule, overlaps(rule, budget))

    def token_rows(self, verdict: LexerVerdict, token: Token) -> list[Row]:
        return token_rows(verdict.text, token)


LEXER = LexerKind()
