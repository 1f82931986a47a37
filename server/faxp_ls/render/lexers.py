"""Tokens, winners and overlaps in words."""

from faxp.explain.question import Text
from faxp_ls.analysis.results import Token, Verdict
from faxp_ls.analysis.shadows import MOST_EXAMPLES, Overlap
from faxp_ls.formats.model import FLEX, INITIAL, Rule
from faxp_ls.render.characters import name, place, quoted
from faxp_ls.render.prose import Code, Prose, counted, joined, listed

_MOST_TOKENS = 12


def outcome(verdict: Verdict) -> Prose:
    """Why a rule does not take its test, where the cause lies outside its pattern."""
    rule, text = verdict.case.subject, verdict.text
    if not isinstance(rule, Rule) or rule.spec is None or verdict.matches or not rule.lexing:
        return []
    if not text:
        return ["A token is never empty."]
    if verdict.lacks_newline:
        return [
            "In flex, ",
            Code("$"),
            " needs a newline to follow; the end of the input will not do.",
        ]
    if not (verdict.tokens and verdict.tokens[0].rules):
        return []
    token = verdict.tokens[0]
    winner = Code(token.rules[0].name)
    if rule in token.rules[1:]:
        return [
            winner,
            " takes it: both match ",
            *quoted(text[: token.matched_to]),
            ", and the earlier rule wins.",
        ]
    if verdict.own_length and token.rules[0] is not rule:
        own = quoted(text[: verdict.own_length])
        return [
            winner,
            " takes ",
            *quoted(text[: token.matched_to]),
            ": the longer match wins, and this rule's is only ",
            *own,
            ".",
        ]
    return []


def lexer_rows(verdict: Verdict) -> list[tuple[str, Prose]]:
    """Beside the explanation of a test under a rule."""
    rule, rows = verdict.case.subject, []
    if not isinstance(rule, Rule) or not rule.lexing:
        return []
    if verdict.tokens and not verdict.matches and not outcome(verdict):
        rows.append(
            ("Token", ["The first token is ", *_token(verdict.text, verdict.tokens[0]), "."])
        )
    if rule.spec and rule.spec.flavor == FLEX and rule.lexing.conditions[0] != INITIAL:
        rows.append(("Note", ["Run in the start condition ", Code(rule.lexing.conditions[0]), "."]))
    if rule.lexing.effects:
        used = listed([[Code(effect)] for effect in rule.lexing.effects])
        rows.append(
            ("Note", ["Its action uses ", *used, ", which may change what happens; it is not run."])
        )
    return rows


def stream(verdict: Verdict) -> Prose:
    shown = [_token(verdict.text, token) for token in verdict.tokens[:_MOST_TOKENS]]
    rest = len(verdict.tokens) - len(shown)
    return joined([*shown, [counted(rest, "more token")] * (rest > 0)], " · ")


def token_rows(text: Text, token: Token) -> list[tuple[str, Prose]]:
    start, end = token.span
    further: Prose = []
    if token.furthest and token.read_to > (token.matched_to if token.rules else start):
        stop: Prose = ["the input ends"]
        if token.read_to < len(text):
            stop = [
                "it meets ",
                *name(text, token.read_to, article="a"),
                f" at {token.read_to + 1}",
            ]
        further = [
            Code(token.furthest.name),
            " gets through ",
            *quoted(text[start : token.read_to], 24),
            ", but ",
            *stop,
            " before it matches.",
        ]
    if not token.rules:
        culprit = [*name(text, start), f" at {start + 1}"]
        return [
            ("Why", ["No rule takes ", *culprit, ": ", *(further or ["none can start with it."])])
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
    return [("Why", [*why, "."]), ("End", ends)]


def shadow_message(rule: Rule, hiders: list[Overlap]) -> Prose:
    if not hiders:
        return [Code(rule.name), " can never win: it matches nothing."]
    example = next((each.example for each in hiders if each.example is not None), None)
    names: list[Prose] = [[Code(each.rule.name)] for each in hiders[:4]]
    names += [[f"{len(hiders) - 4} more"]] * (len(hiders) > 4)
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


def overlap_rows(rule: Rule, found: list[Overlap]) -> list[tuple[str, Prose]]:
    rows: list[tuple[str, Prose]] = []
    for other, example in found[:MOST_EXAMPLES]:
        on: Prose = [] if example is None else [" on ", *quoted(example)]
        rows.append(
            ("Loses" if other.span < rule.span else "Wins", ["against ", Code(other.name), *on])
        )
    rest = len(found) - len(rows)
    return (
        [*rows, ("…", [counted(rest, "more rule")])]
        if rest
        else rows or [("Alone", ["No other rule matches any of its strings."])]
    )


def _token(text: Text, token: Token) -> Prose:
    taker: Prose = [Code(token.rules[0].name)] if token.rules else ["no rule"]
    return [*quoted(text[slice(*token.span)], 20), " as " if token.rules else " by ", *taker]
