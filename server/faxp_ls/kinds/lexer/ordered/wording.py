"""Why the first rule that matches is this one, in words."""

from collections.abc import Callable, Iterator

from faxp.text import Text, as_text
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.lexer.ordered.rules import OrderedRule, OrderedSection
from faxp_ls.kinds.lexer.ordered.scanner import Scanner
from faxp_ls.kinds.lexer.scanner import Token
from faxp_ls.kinds.lexer.shadowing import Overlap
from faxp_ls.kinds.lexer.verdicts import LexerVerdict
from faxp_ls.kinds.lexer.wording import LexerLabel
from faxp_ls.render.characters import name, place, quoted
from faxp_ls.render.prose import Code, Prose, listed
from faxp_ls.render.report import Label, Row

_MOST_NAMED = 4


def section_of(rule: RuleDef) -> OrderedSection:
    assert isinstance(rule, OrderedRule)
    assert isinstance(rule.section, OrderedSection)
    return rule.section


def outcome(verdict: LexerVerdict) -> Prose:
    """Why a rule does not take its test, where no part of its pattern is to blame."""
    rule = verdict.case.subject
    if verdict.matches or verdict.query or not isinstance(rule, OrderedRule):
        return []
    if not verdict.tokens:
        return (
            ["Its pattern does not match. A test has to hold the text that a lookbehind needs."]
            if rule.spec and "(?<=" in str(rule.spec.pattern)
            else []
        )
    token = verdict.tokens[0]
    taken = (
        quoted(verdict.text[slice(*token.span)])
        if token.span.start < token.span.end
        else ["no text"]
    )
    if token.rules[0] is rule:
        return ["It takes only ", *taken, ": the first way to match wins, not the longest."]
    if token.rules[-1] is rule:
        return [
            "It matches ",
            *taken,
            ", but gives that to the keyword ",
            Code(token.rules[0].name),
            ".",
        ]
    order = section_of(rule).policy.order
    return [Code(token.rules[-1].name), " comes first, and takes ", *taken, f". {order}"]


def state_rows(rule: OrderedRule) -> Iterator[Row]:
    """In which state a rule is tried, and what is not followed after it."""
    if not rule.conditions:
        yield Row(Label.NOTE, ["The lexer does not try it by itself."])
    elif rule.conditions[0] != section_of(rule).policy.first_state:
        yield Row(Label.NOTE, ["It is tried in the state ", Code(rule.conditions[0]), "."])
    if rule.doubt:
        yield Row(Label.NOTE, [f"What follows its token is not known, as {rule.doubt}."])


def loss_rows(rule: OrderedRule, losses: list[Overlap]) -> list[Row]:
    rows = [
        Row(LexerLabel.LOSES, ["against ", Code(other.name), " on ", *quoted(example or "")])
        for other, example in losses[:_MOST_NAMED]
    ]
    return [*rows, Row(Label.NOTE, [section_of(rule).policy.order])] if rows else []


def token_rows(
    section: OrderedSection, text: Text, token: Token, cause: Callable[[OrderedRule], Prose]
) -> list[Row]:
    """Which rule takes a token, and why it ends there. `cause` says why a rule fails there."""
    (start, end), state = token.span, token.state
    within: Prose = [] if state == section.policy.first_state else [" in the state ", Code(state)]
    if not token.rules:
        why: Prose = ["No rule takes ", *name(text, start), f" at {start + 1}", *within]
        near = _starting_with(section, token, as_text(text))
        for each in near[:_MOST_NAMED]:
            if reason := cause(each):
                return [Row(Label.WHY, [*why, ". ", Code(each.name), " starts so. ", *reason])]
        return [Row(Label.WHY, [*why, "." if near else ": none can start with it."])]
    rule = token.rules[-1]
    why = [*quoted(text[start:end]), f" {place(range(start, end))} goes to ", Code(rule.name)]
    why += [", the first rule", *within, " that matches there"]
    if token.rules[1:]:
        why += [", and from that to the keyword ", Code(token.rules[0].name)]
    ends: Prose = ["The input ends there."]
    if end < len(text):
        ends = ["Its match ends before ", *name(text, end), f" at {end + 1}."]
    if longer := _longer_match(section, token, as_text(text)):
        ends += [" ", Code(longer[0].name), " would take ", *quoted(text[start : longer[1]], 24)]
        ends += [f", but comes later. {section.policy.order}"]
    return [Row(Label.WHY, [*why, "."]), Row(LexerLabel.END, ends)]


def _starting_with(section: OrderedSection, token: Token, text: str) -> list[OrderedRule]:
    rules, at = section.states[token.state], token.span.start
    return [rule for rule in rules if rule.alternative and rule.alternative.may_start(text, at)]


def _longer_match(section: OrderedSection, token: Token, text: str) -> tuple[RuleDef, int] | None:
    scanner = Scanner(section, text)
    found = ((r, scanner.match(r, token.span.start)) for r in _starting_with(section, token, text))
    ends = ((rule, match.groups[0].end) for rule, match in found if match)
    return next(((rule, end) for rule, end in ends if end > token.span.end), None)


def shadow_message(rule: RuleDef, hiders: list[Overlap]) -> Prose:
    """Says that a rule can never win, and which rules come before it."""
    section = section_of(rule)
    names: list[Prose] = [[Code(each.rule.name)] for each in hiders[:_MOST_NAMED]]
    if len(hiders) > _MOST_NAMED:
        names.append([f"{len(hiders) - _MOST_NAMED} more"])
    message: Prose = [Code(rule.name), " can never win: wherever it matches, "]
    message += [*listed(names, "or"), " matches first."]
    if shown := next((each for each in hiders if each.example), None):
        assert isinstance(shown.rule, OrderedRule)
        example = as_text(shown.example or "")
        match = Scanner(section, example).match(shown.rule, 0)
        taken = example[: match.groups[0].end] if match else ""
        if taken == example:
            message += [" It does not get ", *quoted(example), ", for example."]
        elif taken:
            message += [" Of ", *quoted(example), ", the lexer takes ", *quoted(taken), "."]
    return [*message, f" {section.policy.order}"]
