"""Running a lexer by maximal munch: the longest match wins, and then the earlier rule."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from faxp.automata import Backtracker, RegexSet, bitset, members
from faxp.budget import UNLIMITED
from faxp.errors import Span
from faxp.text import Text, codes_of
from faxp.toolkit import regex_set
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.compiling import compiled, support_of
from faxp_ls.analysis.verdict import Status
from faxp_ls.document.model import RuleDef, RuleSpec, Section
from faxp_ls.kinds.lexer.rules import FlexSpec, LexerRule

_BYTES_A_RULE = 20_000  # A lexer keeps its whole file alive.


class Token(NamedTuple):
    span: Span  # In the test's string.
    rules: tuple[LexerRule, ...]  # All with the longest match; the first takes it.
    winning: RuleSpec | None
    matched_to: int  # With its trailing context.
    # How far any rule could read, and the first that could.
    read_to: int
    furthest: LexerRule | None
    doubt: str = ""  # Why what follows cannot be told.
    state: str = ""
    parts: tuple[tuple[Span, str], ...] | None = None  # With their types, where those are known.


class Lexer:
    """A section's lexer rules. Those that cannot be compiled are kept apart, with the cause."""

    def __init__(self, section: Section) -> None:
        self.rules: list[LexerRule] = []
        self.unusable: dict[RuleDef, str] = {}
        specs: list[RuleSpec] = []
        for rule in section.rules:
            usable = support_of(rule)
            if rule.spec and not isinstance(rule, LexerRule):
                continue
            if rule.spec is None or usable.status is not Status.EXACT:
                self.unusable[rule] = usable.why_inexact
            elif specs and specs[0].is_bytes != rule.spec.is_bytes:
                self.unusable[rule] = "a lexer's rules are all for bytes, or all for text"
            elif isinstance(rule, LexerRule):
                self.rules.append(rule)
                specs.append(replace(rule.spec, alphabet=None))
        self.specs = tuple(specs)
        self.is_bytes = bool(specs) and specs[0].is_bytes

    @property
    def regex_set(self) -> RegexSet:
        return _regex_set(self.specs)

    def active(self, condition: str, *, at_line_start: bool) -> int:
        """The bitset of the rules that compete in a start condition."""
        return bitset(
            [
                index
                for index, rule in enumerate(self.rules)
                if condition in rule.conditions and (at_line_start or not rule.at_line_start)
            ]
        )

    def winning(self, index: int, active: int) -> RuleSpec:
        """A spec for the strings that this rule matches, and no active rule above it does."""
        excluded = tuple(self.specs[at] for at in members(active & ~(-1 << index)))
        return replace(self.specs[index], excluded=excluded)

    def tokens(self, text: Text, condition: str) -> Iterator[Token]:
        """The tokens of a text, up to the first `doubt`. A stray character has no rule."""
        codes, at, regex_set = codes_of(text), 0, self.regex_set
        actives = [self.active(condition, at_line_start=start) for start in (False, True)]
        while at < len(codes):
            active = actives[at == 0 or codes[at - 1] == 0x0A]
            end, tied, read, furthest = at + 1, 0, at, 0
            for read, (reading, matching) in enumerate(
                regex_set.run(active, codes, at, UNLIMITED), at + 1
            ):
                end, tied, furthest = (
                    (read, matching, reading) if matching else (end, tied, reading)
                )
            winners = [self.rules[index] for index in members(tied)]
            cut = self._head_end(next(members(tied)), text[at:end]) if tied else 1
            effects = winners[0].effects if winners else ()
            doubt = "flex may not split it from its trailing context rightly" if not cut else ""
            if effects and (at + cut < len(codes) or {"REJECT", "yyless", "unput"} & set(effects)):
                doubt = f"its action uses {effects[0]}, and actions are never run"
            yield Token(
                Span(at, at + (cut or end - at)),
                tuple(winners),
                self.winning(next(members(tied)), active) if tied else None,
                matched_to=end,
                read_to=read,
                furthest=self.rules[next(members(furthest))] if furthest else None,
                doubt=doubt,
            )
            at = len(codes) if doubt else at + cut

    def _head_end(self, index: int, matched: Text) -> int:
        """How much of a match is the token; 0 where flex's way of telling goes wrong."""
        spec = self.specs[index]
        parsed = spec.parsed if isinstance(spec, FlexSpec) else None
        if not (parsed and parsed.head and parsed.trail):
            return len(matched)
        head, trail = (
            Backtracker(part, UNLIMITED, groups=False) for part in (parsed.head, parsed.trail)
        )
        heads = [at for at in range(len(matched) + 1) if head.match(matched[:at], UNLIMITED)]
        splits = [at for at in heads if trail.match(matched[at:], UNLIMITED)]
        is_variable = parsed.has_variable_trail or self.rules[index].shares_action
        is_fixed = len(splits) == 1 and not is_variable
        return splits[-1] if is_fixed or splits[-1] == heads[-1] else 0


@CACHES.automata.memoize(lambda _, rules: rules.nfa.bytes_held)
def _regex_set(specs: tuple[RuleSpec, ...]) -> RegexSet:
    return regex_set([compiled((spec,)) for spec in specs])


@CACHES.answers.memoize(lambda section, _: _BYTES_A_RULE * (100 + len(section.rules)))
def lexer_of(section: Section) -> Lexer:
    return Lexer(section)
