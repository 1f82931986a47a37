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
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.spec import RegexSpec


def judge_stream(case: Case, section: OrderedSection) -> Verdict:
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
