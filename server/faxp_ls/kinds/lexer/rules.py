"""A lexer's rule, and the specs of its two sorts of pattern."""

from dataclasses import dataclass

from faxp.toolkit import CompiledRule, intersection
from faxp_ls.document.model import RuleDef, RuleSpec, Section
from faxp_ls.kinds.lexer.flex_pattern import FlexPattern, parse_flex
from faxp_ls.kinds.regex.spec import RegexSpec

INITIAL = "INITIAL"  # The start condition that a lexer begins in.


@dataclass(frozen=True)
class TokenRegexSpec(RegexSpec):
    """A regex that has to match a whole token."""

    mode: str = "fullmatch"

    @property
    def backtracks(self) -> bool:
        return False

    def compile(self) -> CompiledRule:
        (rule := super().compile()).build()  # A lexer cannot run without the automaton.
        return rule


@dataclass(frozen=True)
class FlexSpec(RuleSpec):
    def compile(self) -> CompiledRule:
        return intersection([self.parsed.whole], self.parsed.whole)

    @property
    def parsed(self) -> FlexPattern:
        return parse_flex(str(self.pattern), ignore_case="i" in self.flags)


@dataclass(eq=False, kw_only=True)
class LexerRule(RuleDef):
    section: Section
    conditions: tuple[str, ...] = (INITIAL,)
    at_line_start: bool = False
    effects: tuple[str, ...] = ()  # What in its action may change the outcome.
    shares_action: bool = False
    may_reject: bool = False  # If any rule may, flex lets every rule that matches have its turn.
