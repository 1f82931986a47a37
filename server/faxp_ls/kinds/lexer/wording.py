"""Tokens, winners and overlaps in words."""

from collections.abc import Callable, Iterator
from enum import StrEnum

from faxp.text import Text
from faxp_ls.document.lookup import name_of
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.lexer.rules import INITIAL, LexerRule
from faxp_ls.kinds.lexer.scanner import Token
from faxp_ls.kinds.lexer.shadowing import MOST_EXAMPLES, Overlap
from faxp_ls.kinds.lexer.verdicts import LexerVerdict, TokenStream
from faxp_ls.render.characters import name, place, quoted
from faxp_ls.render.hover_text import unexpected
from faxp_ls.render.prose import Code, Prose, capitalised, counted, joined, listed
from faxp_ls.render.report import Label, Report, Row

_MOST_TOKENS = 12


_STREAM_TITLES = {True: "Splits into tokens", False: "Does not split into tokens"}


class LexerLabel(StrEnum):
    TOKEN = "Token"
    END = "End"
    ALL = "All"
    WINS = "Wins"
    LOSES = "Loses"
    ALONE = "Alone"


def outcome(verdict: LexerVerdict) -> Prose:
    """Why a rule does not take its test, where the cause lies outside its pattern."""
    rule, text = verdict.case.subject, verdict.text
    if verdict.matches:
        return []
    if not text:
        return ["A token is never empty."]
    if verdict.lacks_newline:
        need = " needs a newline to follow; the end of the input will not do."
        return ["In flex, ", Code("$"), need]
    if winner := verdict.winner:
        taken = quoted(text[: verdict.tokens[0].matched_to])
        if rule in verdict.tokens[0].rules:
            return [
                Code(winner.name),
                " takes it: both match ",
                *taken,
                ", and the earlier rule wins.",
            ]
        if verdict.own_length:
            longer = ": the longer match wins, and this rule's is only "
            own = quoted(text[: verdict.own_length])
            return [Code(winner.name), " takes ", *taken, longer, *own, "."]
    return []


def lexer_rows(verdict: LexerVerdict, rule: LexerRule) -> Iterator[Row]:
    """What a lexer adds to the explanation of a test under one of its rules."""
    if verdict.tokens and not verdict.matches and not outcome(verdict):
        first = _token(verdict.text, verdict.tokens[0])
        yield Row(LexerLabel.TOKEN, ["The first token is ", *first, "."])
    if rule.conditions[0] != INITIAL:
        yield Row(Label.NOTE, ["Run in the start condition ", Code(rule.conditions[0]), "."])
    if used := listed([[Code(effect)] for effect in rule.effects]):
        doubt = ", which may change what happens; it is not run."
        yield Row(Label.NOTE, ["Its action uses ", *used, doubt])


def stream_report(
    verdict: TokenStream,
    cursor: int | None,
    body: Report,
    story: Callable[[LexerVerdict, Token], list[Row]],
) -> Report:
    """A string's tokens, and the story of one: that at the cursor, or the first with no rule."""
    token = verdict.token_at(cursor) or next((t for t in verdict.tokens if not t.rules), None)
    rows = story(verdict, token) if token else []
    rows += (row for row in body.rows if row.label is Label.SHAPE)
    shown = [_token(verdict.text, token) for token in verdict.tokens[:_MOST_TOKENS]]
    if rest := len(verdict.tokens) - len(shown):
        shown.append([counted(rest, "more token")])
    rows.append(Row(LexerLabel.ALL, joined(shown, " · ")))
    subject: Prose = [Code(name_of(verdict.case.subject))]
    if verdict.matches is None:
        rows.append(Row(Label.NOTE, capitalised([verdict.why_undecided + "."])))
        return Report(None, ["for ", *subject], rows, body.heat)
    subject = (["of ", *subject] if verdict.case.subject.name else ["here"]) + unexpected(verdict)
    return Report(
        verdict.matches,
        subject,
        rows,
        body.heat,
        title=_STREAM_TITLES[verdict.matches],
        passes=None if verdict.outcome == "tried" else verdict.ok,
    )


def token_rows(text: Text, token: Token) -> list[Row]:
    """The rows that say which rule takes a token, and why it ends there."""
    start, end = token.span
    further: Prose = []
    if token.furthest and token.read_to > (token.matched_to if token.rules else start):
        stop: Prose = ["the input ends"]
        if token.read_to < len(text):
            met = name(text, token.read_to, article="a")
            stop = ["it meets ", *met, f" at {token.read_to + 1}"]
        further = [Code(token.furthest.name), " gets through "]
        further += [
            *quoted(text[start : token.read_to], 24),
            ", but ",
            *stop,
            " before it matches.",
        ]
    if not token.rules:
        culprit = [*name(text, start), f" at {start + 1}"]
        return [
            Row(
                Label.WHY,
                ["No rule takes ", *culprit, ": ", *(further or ["none can start with it."])],
            )
        ]

    why: Prose = [
        *quoted(text[start:end]),
        f" {place(range(start, end))} is ",
        Code(token.rules[0].name),
        ": it has the longest match",
    ]
    if others := [[Code(rule.name)] for rule in token.rules[1:4]]:
        why += [
            ", and stands above ",
            *listed([list(each) for each in others]),
            ", whose match is as long",
        ]
    ends: Prose = further or ["The input ends there."]
    if token.matched_to > end:
        ends = [*quoted(text[end : token.matched_to]), " is only its trailing context."]
    elif end < len(text) and not further:
        ends = ["No rule can go on with ", *name(text, end), f" at {end + 1}."]
    return [Row(Label.WHY, [*why, "."]), Row(LexerLabel.END, ends)]


def shadow_message(rule: RuleDef, hiders: list[Overlap]) -> Prose:
    """Says that a rule can never win, and which rules take its strings."""
    if not hiders:
        return [Code(rule.name), " can never win: it matches nothing."]
    example = next((each.example for each in hiders if each.example is not None), None)
    names: list[Prose] = [[Code(each.rule.name)] for each in hiders[:4]]
    if len(hiders) > 4:
        names.append([f"{len(hiders) - 4} more"])
    such_as: Prose = [] if example is None else [", such as ", *quoted(example)]
    verb = " above it takes" if len(hiders) == 1 else " above it take"
    return [
        Code(rule.name),
        " can never win: ",
        *listed(names),
        f"{verb} all that it matches",
        *such_as,
        ".",
    ]


def overlap_rows(rule: RuleDef, found: list[Overlap]) -> list[Row]:
    """A row for each rule that this one wins or loses against."""
    rows = []
    for other, example in found[:MOST_EXAMPLES]:
        on: Prose = [] if example is None else [" on ", *quoted(example)]
        label = LexerLabel.LOSES if other.span < rule.span else LexerLabel.WINS
        rows.append(Row(label, ["against ", Code(other.name), *on]))
    if rest := len(found) - len(rows):
        rows.append(Row(Label.MORE, [counted(rest, "more rule")]))
    return rows or [Row(LexerLabel.ALONE, ["No other rule matches any of its strings."])]


def _token(text: Text, token: Token) -> Prose:
    if token.parts:
        parts = ([*quoted(text[slice(*at)], 20), " as ", Code(label)] for at, label in token.parts)
        return joined(map(list, parts), " · ")
    taker: Prose = [Code(token.rules[0].name)] if token.rules else ["no rule"]
    return [*quoted(text[slice(*token.span)], 20), " as " if token.rules else " by ", *taker]
