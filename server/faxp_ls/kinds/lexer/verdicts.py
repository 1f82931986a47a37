"""Whether a rule takes a string as one token, and whether a lexer takes all of a string."""

from dataclasses import dataclass, replace

from faxp.budget import UNLIMITED, watched
from faxp.errors import AlphabetError, Span
from faxp.text import Text, codes_of
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.judging import faulty
from faxp_ls.analysis.string_spans import string_spans
from faxp_ls.analysis.verdict import Query, Verdict
from faxp_ls.document.diagnostic import syntax_error
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Case, Section
from faxp_ls.kinds.lexer.rules import INITIAL, FlexSpec, LexerRule
from faxp_ls.kinds.lexer.scanner import Lexer, Token, lexer_of


@dataclass
class LexerVerdict(Verdict):
    """The verdict of a rule, with the first token of the string."""

    text: Text = ""
    tokens: tuple[Token, ...] = ()
    own_length: int = 0  # Of the rule's own longest match.
    lacks_newline: bool = False  # The rule would take the string, but for its `$`.

    @property
    def is_bytes(self) -> bool:
        return isinstance(self.text, bytes)

    @property
    def winner(self) -> LexerRule | None:
        """The other rule that takes the first token."""
        rules = self.tokens[0].rules if self.tokens else ()
        return rules[0] if rules and rules[0] is not self.case.subject else None


class TokenStream(LexerVerdict):
    """The verdict of a whole lexer, with all of the string's tokens."""

    def token_at(self, cursor: int | None) -> Token | None:
        return next((token for token in self.tokens if cursor in range(*token.span)), None)

    def query_at(self, cursor: int | None) -> Query | None:
        """Why the rule of the token there wins on its text, trailing context included."""
        if not ((token := self.token_at(cursor)) and token.winning):
            return None
        text = self.text[token.span.start : token.matched_to]
        return Query((token.winning,), text, self.case.test.wildcard)


def judge_in_lexer(case: Case, section: Section) -> Verdict:
    lexer, subject = lexer_of(section), case.subject
    for rule, cause in lexer.unusable.items():
        # No rule below it can take a whole string from it.
        if isinstance(subject, Section) or rule.span <= subject.span:
            cause = cause if rule is subject else f"rule {rule.name} may match: {cause}"
            return Verdict(case, None, why_undecided=cause)
    try:
        text = case.test.string.value(is_bytes=lexer.is_bytes)
        if isinstance(subject, LexerRule):
            return _under_a_rule(case, lexer, subject, text)
    except (Malformed, AlphabetError) as error:
        return faulty(case, syntax_error(case.test.string.span, error))
    if not (tokens := tuple(lexer.tokens(text, INITIAL))):
        return Verdict(case, True)
    if not all(token.rules for token in tokens):
        return TokenStream(case, False, tokens=tokens, text=text)
    cause = _doubt(tokens[-1])
    return TokenStream(case, None if cause else True, why_undecided=cause, tokens=tokens, text=text)


def _under_a_rule(case: Case, lexer: Lexer, rule: LexerRule, text: Text) -> Verdict:
    condition, test = rule.conditions[0], case.test
    spec = lexer.winning(lexer.rules.index(rule), lexer.active(condition, at_line_start=True))
    spec = replace(spec, alphabet=test.alphabet)
    first = next(lexer.tokens(text, condition), None)
    matches = bool(first and first.rules[:1] == (rule,) and first.matched_to == len(text))
    if test.alphabet:
        compiled((spec,)).matches(text)  # For its error.
    if first and first.rules and not matches and "REJECT" in first.rules[0].effects:
        return Verdict(
            case, None, why_undecided=f"{first.rules[0].name} wins, but its action may REJECT"
        )
    query = Query((spec,), text, test.wildcard) if text else None
    tokens = (first,) if first and not lexer.unusable else ()
    verdict = LexerVerdict(case, matches, query, tokens=tokens, text=text)
    if matches:
        return verdict
    own, codes = 1 << lexer.rules.index(rule), [*codes_of(text), 0x0A]
    ends = [
        end
        for end, (_, done) in enumerate(lexer.regex_set.run(own, codes, 0, UNLIMITED), 1)
        if done
    ]
    has_dollar = isinstance(spec, FlexSpec) and str(spec.pattern).endswith("$")
    return replace(
        verdict,
        own_length=max((end for end in ends if end <= len(text)), default=0),
        lacks_newline=has_dollar and len(codes) in ends and len(text) not in ends,
    )


def _doubt(token: Token) -> str:
    """Says why what follows a token is undecided; empty if it is not."""
    return (
        token.doubt
        and f"{token.rules[0].name} takes a token at {token.span.start + 1}, but {token.doubt}"
    )


def token_spans(verdict: TokenStream) -> list[tuple[Span, Token]]:
    """Where a lexer's tokens are in the file. Those within one character count as the first."""
    spans, found, done = string_spans(verdict), [], 0
    for token in watched(verdict.tokens):
        span = Span(max(done, spans[token.span.start].start), spans[token.span.end - 1].end)
        found += [(span, token)] if span.start < span.end else []
        done = span.end
    return found
