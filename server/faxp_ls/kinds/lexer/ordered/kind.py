"""The `RuleKind` of lexers in which the first rule that matches wins."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from faxp import limits
from faxp.budget import UNLIMITED, Budget
from faxp.causes import diagnose_rejection
from faxp.errors import Error
from faxp.text import Text
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, warning
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Case, Document, RuleDef, Section
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.lexer.kind import LexerKind
from faxp_ls.kinds.lexer.ordered import wording
from faxp_ls.kinds.lexer.ordered.rules import OrderedRule, OrderedSection
from faxp_ls.kinds.lexer.ordered.shadowing import hidden_rules, hiders_of, losses
from faxp_ls.kinds.lexer.ordered.verdicts import (
    LEXER_MODE,
    judge_in_any_lexer,
    judge_rule,
    judge_stream,
    noting_the_lexer,
)
from faxp_ls.kinds.lexer.rules import LexerRule
from faxp_ls.kinds.lexer.scanner import Token
from faxp_ls.kinds.lexer.shadowing import Overlap
from faxp_ls.kinds.lexer.verdicts import LexerVerdict
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.render.cause_report import causes_in_words
from faxp_ls.render.prose import Prose, plain
from faxp_ls.render.report import Row

_LONGEST_REST = 200
_OF_ONE_PLACE = (DiagnosticCode.NEVER_MATCHES, DiagnosticCode.DEAD_BRANCH)


class OrderedKind(LexerKind):
    def judge(self, case: Case, rule: RuleDef) -> Verdict:
        """Under a string of Pygments, a test also passes if it holds for that regex alone."""
        assert isinstance(rule, OrderedRule)
        test = case.test
        if test.span not in rule.alone or test.mode == LEXER_MODE:
            return judge_in_any_lexer(case, rule)
        if test.mode or test.results:
            return judge(rule.alone[test.span])
        verdict = judge_rule(case, rule)
        if verdict.ok or not (alone := judge(rule.alone[test.span])).ok:
            return verdict
        if not verdict.failed:
            return noting_the_lexer(alone, verdict)
        if wording.section_of(rule).policy.judges_constants:
            return verdict
        assert isinstance(verdict, LexerVerdict)
        takes = "takes this string" if verdict.matches else "does not take this string as one token"
        message = (
            f"this passes for the pattern alone, but in its lexer the rule {takes}. "
            f"{plain(self.outcome(verdict))} To test the lexer, put `# mode: lexer` above the test."
        )
        note = warning(test.string.span, DiagnosticCode.SHADOWED, message.replace("  ", " "))
        return replace(alone, diagnostic=note)

    def judge_section(self, case: Case, section: Section) -> Verdict:
        assert isinstance(section, OrderedSection)
        return judge_stream(case, section)

    def section_diagnostics(self, section: Section) -> list[Diagnostic]:
        assert isinstance(section, OrderedSection)
        return [*section.faults, *super().section_diagnostics(section)]

    def hidden_rules(self, section: Section, budget: Budget) -> dict[RuleDef, list[Overlap]]:
        assert isinstance(section, OrderedSection)
        return hidden_rules(section)

    def warnings(
        self, rule: RuleDef, document: Document, budget: Budget | None, degree: int | None
    ) -> Iterable[Diagnostic]:
        assert isinstance(rule, OrderedRule)
        found = [] if rule.is_generated else list(REGEX.warnings(rule, document, budget, degree))
        if any(each.code in _OF_ONE_PLACE for each in found) and _looks_back(rule):
            # These were sought at the start of a text, and a rule is tried further on too.
            anywhere = REGEX.warnings(replace(rule, used_modes=("search",)), document, budget, None)
            kept = {(each.code, each.span) for each in anywhere}
            return [w for w in found if w.code not in _OF_ONE_PLACE or (w.code, w.span) in kept]
        return found

    def why_undecided(self, rule: RuleDef, document: Document, degree: int | None) -> str:
        assert isinstance(rule, OrderedRule)
        own = "" if rule.is_generated else REGEX.why_undecided(rule, document, degree)
        return own or (found if isinstance(found := hiders_of(rule), str) else "")

    def outcome(self, verdict: LexerVerdict) -> Prose:
        return wording.outcome(verdict)

    def shadow_message(self, rule: RuleDef, hiders: list[Overlap]) -> Prose:
        return wording.shadow_message(rule, hiders)

    def test_rows(self, verdict: LexerVerdict, rule: LexerRule) -> Iterable[Row]:
        assert isinstance(rule, OrderedRule)
        return wording.state_rows(rule)

    def rival_rows(self, rule: LexerRule, budget: Budget) -> Iterable[Row]:
        assert isinstance(rule, OrderedRule)
        return [*wording.loss_rows(rule, losses(rule, budget)), *wording.state_rows(rule)]

    def token_rows(self, verdict: LexerVerdict, token: Token) -> list[Row]:
        section, text = verdict.case.subject, verdict.text
        assert isinstance(section, OrderedSection)
        rest = text[token.span.start : token.span.start + _LONGEST_REST]
        with suppress(Error):
            return wording.token_rows(section, text, token, partial(self._cause, rest))
        return []

    def _cause(self, text: Text, rule: OrderedRule) -> Prose:
        """Why a rule does not match at the start of a text; empty if no cause is found."""
        with suppress(Error):
            budget = UNLIMITED.of_checks(limits.MAX_RESULT_STEPS)
            assert rule.spec is not None
            found = diagnose_rejection(compiled((rule.spec,)), text, budget, may_be_pasted=False)
            if found and found.causes:
                return causes_in_words(found, partial(self.cause_sentence, found))
        return []

    def quick_fixes(
        self, rule: RuleDef, lines: Lines, read: Callable[[Lines], Document], budget: Budget
    ) -> Iterable[tuple[str, list[Replacement]]]:
        assert isinstance(rule, OrderedRule)
        if rule.is_pinned or not (isinstance(hiders := hiders_of(rule), list) and hiders):
            return
        if not rule.promotion:
            yield from super().quick_fixes(rule, lines, read, budget)
            return
        order = wording.section_of(rule).states[rule.conditions[0]]
        first = next((each for each in order if each in dict(hiders)), order[0])
        (title, edits), edited = rule.promotion(first), lines
        for span, new in sorted(edits, reverse=True):
            edited = edited.replaced(span, new)
        again = [each for each in read(edited).sections if each.name == rule.section.name]
        names = {each.name for each in self.hidden_rules(rule.section, budget)}
        for section in (each for each in again if isinstance(each, OrderedSection)):
            still = {each.name for each in hidden_rules(section)}
            if rule.name in names and still <= names - {rule.name}:
                yield title, edits
                return


def _looks_back(rule: OrderedRule) -> bool:
    return not rule.alternative or rule.alternative.reach_back > 0


ORDERED = OrderedKind()
