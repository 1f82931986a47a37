"""Running a lexer in which the first rule that matches wins."""

from collections.abc import Iterator
from dataclasses import replace

from faxp import limits
from faxp.budget import UNLIMITED
from faxp.errors import Span, UnsupportedError
from faxp.results import Finder, Found
from faxp_ls.analysis.compiling import support_of
from faxp_ls.analysis.judging import matches
from faxp_ls.kinds.lexer.ordered.rules import POP, PUSH, OrderedRule, OrderedSection
from faxp_ls.kinds.lexer.scanner import Token
from faxp_ls.kinds.regex.spec import RegexSpec

_MOST_EMPTY_MATCHES = 100


class Scanner:
    """One lexer on one text. It raises `UnsupportedError` where it cannot tell what comes next."""

    def __init__(self, section: OrderedSection, text: str) -> None:
        self._section, self._text = section, text
        self._budget = UNLIMITED.of_checks(limits.MAX_RESULT_STEPS)
        self._finders: dict[OrderedRule, Finder] = {}

    def match(self, rule: OrderedRule, at: int) -> Found | None:
        alternative = rule.alternative
        if alternative is None:
            raise UnsupportedError(f"rule {rule.name} may match: {support_of(rule).why_inexact}")
        if not alternative.may_start(self._text, at):
            return None
        if rule not in self._finders:
            self._finders[rule] = alternative.finder(self._text, self._budget)
        return self._finders[rule].first(at)

    def token(self, state: str, at: int) -> Token | None:
        """The match of the first rule of a state that has one. It may be empty."""
        if state not in self._section.states:
            raise UnsupportedError(f"the rules of the state {state} are not known")
        for rule in self._section.states[state]:
            if found := self.match(rule, at):
                span = Span(at, found.groups[0].end)
                rules = (rule,) if rule.is_skipped else (*self._keyword(rule, span), rule)
                parts = ((span, "skipped"),) if rule.is_skipped else self._parts(rules[0], found)
                return Token(span, rules, None, span.end, span.end, None, rule.doubt, state, parts)
        return None

    def tokens(self) -> Iterator[Token]:
        """The text's tokens, but for empty ones. A stray character has no rule."""
        text, policy = self._text, self._section.policy
        stack, at, empty_matches = [policy.first_state], 0, 0
        while at < len(text):
            token = self.token(stack[-1], at)
            if token is None:
                if policy.recovers and text[at] == "\n":
                    stack = [policy.first_state]
                else:
                    yield Token(Span(at, at + 1), (), None, at, at, None, state=stack[-1])
                at = at + 1 if policy.recovers else len(text)
                continue
            rule = token.rules[-1]
            assert isinstance(rule, OrderedRule)
            empty_matches = 0 if token.span.end > at else empty_matches + 1
            if token.span.end > at:
                yield token
            if rule.doubt:
                raise UnsupportedError(f"{rule.name} matches at {at + 1}, but {rule.doubt}")
            if empty_matches > _MOST_EMPTY_MATCHES:
                raise UnsupportedError(f"{rule.name} goes on matching nothing at {at + 1}")
            _move(stack, rule.moves)
            at = token.span.end

    def _keyword(self, rule: OrderedRule, span: Span) -> list[OrderedRule]:
        taken = self._text[span.start : span.end]
        specs = ((each, each.spec) for each in rule.keywords if isinstance(each.spec, RegexSpec))
        return [each for each, spec in specs if matches(replace(spec, mode="fullmatch"), taken)][:1]

    def _parts(self, rule: OrderedRule, found: Found) -> tuple[tuple[Span, str], ...]:
        labels = enumerate(rule.group_labels, 1) if rule.group_labels else [(0, rule.label)]
        spans = ((found.groups.get(number), label) for number, label in labels)
        return tuple(
            (span, label) for span, label in spans if label and span and span.start < span.end
        )


def _move(stack: list[str], moves: tuple[str, ...]) -> None:
    for move in moves:
        if move != POP:
            stack.append(stack[-1] if move == PUSH else move)
        elif stack[1:]:
            stack.pop()
