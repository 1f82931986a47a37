"""Whether a rule takes a string as one token, and whether its lexer takes all of a string."""

from dataclasses import replace

from faxp.errors import LimitError, UnsupportedError
from faxp.text import as_text
from faxp_ls.analysis.compiling import compile_error, support_of
from faxp_ls.analysis.judging import judge, matches
from faxp_ls.analysis.verdict import Query, Verdict
from faxp_ls.document.model import Case, RuleDef
from faxp_ls.kinds.lexer.ordered.rules import OrderedRule, OrderedSection
from faxp_ls.kinds.lexer.ordered.scanner import Scanner
from faxp_ls.kinds.lexer.scanner import Token
from faxp_ls.kinds.lexer.verdicts import LexerVerdict, TokenStream
from faxp_ls.kinds.regex.assumptions import note
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.spec import RegexSpec

LEXER_MODE = "lexer"
_OTHER_LEXERS = (
    "Lark's contextual and dynamic lexers try only the terminals that the parser expects"
)


def noting_the_lexer(alone: Verdict, in_lexer: Verdict) -> Verdict:
    """The verdict of a rule's pattern alone, with a note that its lexer's is undecided."""
    if alone.matches is None or alone.diagnostic:
        return alone
    words = f"this test is run on the pattern alone, and not in its lexer: {in_lexer.why_undecided}"
    return replace(alone, diagnostic=note(alone.case.test.string.span, [words]))


def judge_in_any_lexer(case: Case, rule: OrderedRule) -> Verdict:
    """A rule's verdict, allowing for lexers in which a rule that beats it is not tried."""
    verdict, section = judge_rule(case, rule), rule.section
    assert isinstance(section, OrderedSection)
    if _is_settled(case, section) or not (isinstance(verdict, LexerVerdict) and verdict.winner):
        return verdict
    if not (isinstance(rule.spec, RegexSpec) and _may_take(rule.spec, verdict)):
        return verdict
    return _of_the_basic_lexer(verdict, verdict.winner, rule)


def _is_settled(case: Case, section: OrderedSection) -> bool:
    """Whether the code or the test chooses the lexer that tries every rule."""
    return section.is_only_lexer or case.test.mode == LEXER_MODE


def _may_take(spec: RegexSpec, verdict: LexerVerdict) -> bool:
    """Whether a rule would take its test as one token if it had no rivals."""
    is_whole = verdict.own_length == len(verdict.text)
    return is_whole or matches(replace(spec, mode="fullmatch"), verdict.text)


def _of_the_basic_lexer(verdict: Verdict, winner: RuleDef, loser: RuleDef) -> Verdict:
    """A verdict that rests on the order of two terminals. It may pass with a note, but not fail."""
    order = f"{winner.name} comes before {loser.name}. {_OTHER_LEXERS}"
    if verdict.failed:
        why = f"it fails in Lark's basic lexer, where {order}"
        return Verdict(verdict.case, None, why_undecided=why)
    words = f"this test assumes Lark's basic lexer, where {order}. To say so, write `mode: lexer`."
    return replace(verdict, diagnostic=note(verdict.case.test.string.span, [words]))


def judge_stream(case: Case, section: OrderedSection) -> Verdict:
    """Whether a lexer takes all of a string, allowing for lexers that try fewer rules."""
    verdict = _stream_verdict(case, section)
    if (
        _is_settled(case, section)
        or not isinstance(verdict, TokenStream)
        or verdict.matches is not False
    ):
        return verdict
    # Another rule may go past the character at which this lexer is stuck.
    scanner = Scanner(section, as_text(verdict.text))
    for token in verdict.tokens[:-1]:
        for rule in section.states[token.state]:
            found = rule.alternative and scanner.match(rule, token.span.start)
            if found and found.groups[0].end != token.span.end:
                return _of_the_basic_lexer(verdict, token.rules[-1], rule)
    return verdict


def _stream_verdict(case: Case, section: OrderedSection) -> Verdict:
    text, tokens = as_text(case.test.string.value(is_bytes=False)), list[Token]()
    doubt = section.doubt or section.stream_doubt
    try:
        for token in () if doubt else Scanner(section, text).tokens():
            tokens.append(token)
    except (UnsupportedError, LimitError) as error:
        doubt = str(error)
    if not all(token.rules for token in tokens):
        return TokenStream(case, False, tokens=tuple(tokens), text=text)
    if not tokens:
        return Verdict(case, None if doubt else True, why_undecided=doubt)
    return TokenStream(case, None if doubt else True, None, doubt, tokens=tuple(tokens), text=text)


def judge_rule(case: Case, rule: OrderedRule) -> Verdict:
    """The verdict in the rule's first state. One that is in no state has its pattern's alone."""
    section, spec = rule.section, rule.spec
    assert isinstance(section, OrderedSection)
    if not (isinstance(spec, RegexSpec) and rule.alternative):
        return Verdict(case, None, why_undecided=support_of(rule).why_inexact)
    whole = replace(spec, mode="fullmatch")
    if not rule.conditions:
        piece = RuleDef(REGEX, rule.name, rule.span, rule.name_span, whole)
        return judge(Case(replace(case.test, mode=None), piece))
    if section.doubt:
        return Verdict(case, None, why_undecided=section.doubt)
    text = as_text(case.test.string.value(is_bytes=False))
    try:
        scanner = Scanner(section, text)
        # What a lookaround needs belongs to the test, as flex's trailing context does.
        needed = min(rule.alternative.reach_back, len(text)) if "(?<=" in str(spec.pattern) else 0
        start = next((at for at in range(needed + 1) if scanner.match(rule, at)), 0)
        own = scanner.match(rule, start)
        first = scanner.token(rule.conditions[0], start) if own else None
        is_taken = bool(first and first.rules[0] is rule)
        if first and first.span.end < len(text):
            is_taken &= not Scanner(section, text[:-1]).match(rule, start)
        is_explained = not (needed or compile_error(whole)) and (
            is_taken or not matches(whole, text)
        )
    except (UnsupportedError, LimitError) as error:
        return Verdict(case, None, why_undecided=str(error))
    is_explained &= not first or first.rules[0] is rule
    query = Query((spec if is_taken else whole,), text, case.test.wildcard)
    return LexerVerdict(
        case,
        is_taken,
        query if is_explained and text else None,
        tokens=(first,) if first else (),
        text=text,
        own_length=own.groups[0].end if own else 0,
    )
