"""Running a lexer: the longest match wins, and then the earlier rule."""

from collections.abc import Iterator
from functools import lru_cache

from faxp.automata.backtracking import Backtracker
from faxp.automata.bitsets import bitset, members
from faxp.automata.contest import Contest
from faxp.budget import UNLIMITED
from faxp.errors import Span
from faxp.explain.question import Text, codes_of
from faxp.inspection import contest_of
from faxp_ls.analysis.results import Status, Token
from faxp_ls.analysis.rules import compiled, standing
from faxp_ls.formats.flex.patterns import parse_flex
from faxp_ls.formats.model import FLEX, Rule, RuleSpec, Section

_LEXERS_KEPT = 8


class Lexer:
    """A section's lexer rules. Those that cannot be compiled are kept apart, with the cause."""

    def __init__(self, section: Section) -> None:
        self.rules: list[Rule] = []
        self.unusable: dict[Rule, str] = {}
        specs: list[RuleSpec] = []
        for rule in section.rules:
            usable = standing(rule)
            if rule.spec and not rule.lexing:
                continue
            if rule.spec is None or usable.status is not Status.EXACT:
                self.unusable[rule] = usable.cause
            elif specs and specs[0].is_bytes != rule.spec.is_bytes:
                self.unusable[rule] = "a lexer's rules are all for bytes, or all for text"
            else:
                self.rules.append(rule)
                specs.append(rule.spec._replace(alphabet=None))
        self.specs = tuple(specs)
        self.is_bytes = bool(specs) and specs[0].is_bytes

    @property
    def contest(self) -> Contest:
        return _contest(self.specs)

    def active(self, condition: str, *, at_line_start: bool) -> int:
        return bitset(
            [
                index
                for index, rule in enumerate(self.rules)
                if rule.lexing
                and condition in rule.lexing.conditions
                and (at_line_start or not rule.lexing.at_line_start)
            ]
        )

    def winning(self, index: int, active: int) -> RuleSpec:
        """For the strings that this rule matches, and no active rule above it does."""
        rivals = tuple(self.specs[at] for at in members(active & ~(-1 << index)))
        return self.specs[index]._replace(rivals=rivals)

    def tokens(self, text: Text, condition: str) -> Iterator[Token]:
        """A character that no rule takes is a token with no rule. It stops at any `doubt`."""
        codes, at, contest = codes_of(text), 0, self.contest
        actives = [self.active(condition, at_line_start=start) for start in (False, True)]
        while at < len(codes):
            active = actives[at == 0 or codes[at - 1] == 0x0A]
            end, tied, read, furthest = at + 1, 0, at, 0
            for read, (reading, matching) in enumerate(
                contest.run(active, codes, at, UNLIMITED), at + 1
            ):
                end, tied, furthest = (
                    (read, matching, reading) if matching else (end, tied, reading)
                )
            winners = [self.rules[index] for index in members(tied)]
            cut = self._head_end(next(members(tied)), text[at:end]) if tied else 1
            effects = winners[0].lexing.effects if winners and winners[0].lexing else ()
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
        parsed = (
            parse_flex(str(spec.pattern), ignore_case="i" in spec.flags)
            if spec.flavor == FLEX
            else None
        )
        if not (parsed and parsed.head and parsed.trail):
            return len(matched)
        head, trail = (
            Backtracker(part, UNLIMITED, groups=False) for part in (parsed.head, parsed.trail)
        )
        heads = [at for at in range(len(matched) + 1) if head.match(matched[:at], UNLIMITED)]
        splits = [at for at in heads if trail.match(matched[at:], UNLIMITED)]
        lexing = self.rules[index].lexing
        is_variable = parsed.has_variable_trail or (lexing and lexing.shares_action)
        is_fixed = len(splits) == 1 and not is_variable
        return splits[-1] if is_fixed or splits[-1] == heads[-1] else 0


@lru_cache(maxsize=_LEXERS_KEPT)
def _contest(specs: tuple[RuleSpec, ...]) -> Contest:
    return contest_of([compiled((spec,)) for spec in specs])


@lru_cache(maxsize=_LEXERS_KEPT)
def lexer_of(section: Section) -> Lexer:
    return Lexer(section)
