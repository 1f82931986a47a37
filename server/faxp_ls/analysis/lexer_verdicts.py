"""Whether a rule takes a string as one token, and whether a lexer takes all of a string."""

from faxp.budget import UNLIMITED
from faxp.errors import AlphabetError
from faxp.explain.question import Text, codes_of
from faxp_ls.analysis.lexing import Lexer, lexer_of
from faxp_ls.analysis.results import Case, Query, Token, Verdict
from faxp_ls.analysis.rules import compiled
from faxp_ls.formats.literals import Malformed
from faxp_ls.formats.model import FLEX, INITIAL, Problem, Rule, Section


def judge_in_lexer(case: Case, section: Section) -> Verdict:
    lexer, subject = lexer_of(section), case.subject
    for rule, cause in lexer.unusable.items():
        # No rule below it can take a whole string from it.
        if isinstance(subject, Section) or rule.span <= subject.span:
            return Verdict(
                case,
                None,
                cause=cause if rule is subject else f"rule {rule.name} may match: {cause}",
            )
    try:
        text = case.test.string.value(is_bytes=lexer.is_bytes)
        if isinstance(subject, Rule):
            return _under_a_rule(case, lexer, subject, text)
    except (Malformed, AlphabetError) as error:
        return Verdict(
            case,
            None,
            cause=str(error),
            problem=Problem(case.test.string.span, "syntax", str(error)),
        )
    tokens = tuple(lexer.tokens(text, INITIAL))
    if not all(token.rules for token in tokens):
        return Verdict(case, False, tokens=tokens, text=text)
    cause = _doubt(tokens[-1]) if tokens else ""
    return Verdict(case, None if cause else True, cause=cause, tokens=tokens, text=text)


def _under_a_rule(case: Case, lexer: Lexer, rule: Rule, text: Text) -> Verdict:
    assert rule.lexing is not None
    condition, test = rule.lexing.conditions[0], case.test
    spec = lexer.winning(lexer.rules.index(rule), lexer.active(condition, at_line_start=True))
    spec = spec._replace(alphabet=test.alphabet)
    first = next(lexer.tokens(text, condition), None)
    matches = bool(first and first.rules[:1] == (rule,) and first.matched_to == len(text))
    if test.alphabet:
        compiled((spec,)).matches(text)  # For its error.
    if (
        first
        and first.rules
        and not matches
        and "REJECT" in (first.rules[0].lexing or rule.lexing).effects
    ):
        return Verdict(case, None, cause=f"{first.rules[0].name} wins, but its action may REJECT")
    query = Query((spec,), text, test.wildcard) if text else None
    tokens = (first,) if first and not lexer.unusable else ()
    verdict = Verdict(case, matches, query, tokens=tokens, text=text)
    if matches:
        return verdict
    own, codes = 1 << lexer.rules.index(rule), [*codes_of(text), 0x0A]
    ends = [
        end for end, (_, done) in enumerate(lexer.contest.run(own, codes, 0, UNLIMITED), 1) if done
    ]
    has_dollar = spec.flavor == FLEX and str(spec.pattern).endswith("$")
    return verdict._replace(
        own_length=max((end for end in ends if end <= len(text)), default=0),
        lacks_newline=has_dollar and len(codes) in ends and len(text) not in ends,
    )


def _doubt(token: Token) -> str:
    return (
        token.doubt
        and f"{token.rules[0].name} takes a token at {token.span.start + 1}, but {token.doubt}"
    )
