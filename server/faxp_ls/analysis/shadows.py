"""Rules that overlap, and rules that can never win."""

from contextlib import suppress
from typing import NamedTuple

from faxp import LimitError, limits
from faxp.authoring.overlap import shared_string
from faxp.automata.bitsets import members
from faxp.budget import Budget
from faxp.explain.question import Text, spell
from faxp.inspection import nfa_of
from faxp_ls.analysis.cache import Cache
from faxp_ls.analysis.lexing import Lexer, lexer_of
from faxp_ls.analysis.rules import compiled
from faxp_ls.formats.model import Rule, RuleSpec, Section

MOST_EXAMPLES = 10

_ties: Cache[tuple[tuple[RuleSpec, ...], frozenset[int]], set[int]] = Cache(
    limits.VERDICT_CACHE_BYTES,
    lambda key, ties: sum(spec.bytes_held for spec in key[0]) + 100 * len(ties),
)


class Overlap(NamedTuple):
    rule: Rule
    example: Text | None  # None if the budget ran out.


def hidden_rules(section: Section, budget: Budget) -> dict[Rule, list[Overlap]]:
    """Each rule that never wins, with the rules that win on its strings."""
    lexer = lexer_of(section)
    ties = _all_ties(lexer, budget)
    # Where a match can be rejected, the next in line gets its turn.
    useful = {at for tie in ties for at in list(members(tie))[: None if section.may_reject else 1]}
    return {
        rule: _with_examples(
            lexer, at, {next(members(tie)) for tie in ties if tie >> at & 1}, budget
        )
        for at, rule in enumerate(lexer.rules)
        if at not in useful
    }


def overlaps(section: Section, rule: Rule, budget: Budget) -> list[Overlap]:
    lexer = lexer_of(section)
    if rule not in lexer.rules:
        return []
    at = lexer.rules.index(rule)
    others = {other for tie in _all_ties(lexer, budget) if tie >> at & 1 for other in members(tie)}
    return _with_examples(lexer, at, others - {at}, budget)


def _all_ties(lexer: Lexer, budget: Budget) -> set[int]:
    conditions = {name for rule in lexer.rules if rule.lexing for name in rule.lexing.conditions}
    actives = frozenset(
        lexer.active(name, at_line_start=start) for name in conditions for start in (False, True)
    )
    return _ties.ensure(
        (lexer.specs, actives),
        lambda: {tie for active in actives for tie in lexer.contest.ties(active, budget)},
    )


def _with_examples(lexer: Lexer, at: int, others: set[int], budget: Budget) -> list[Overlap]:
    found, like = [], b"" if lexer.is_bytes else ""
    for rank, other in enumerate(sorted(others)):
        codes = None
        if rank < MOST_EXAMPLES:
            with suppress(LimitError):
                rules = (compiled((lexer.specs[each],)) for each in (at, other))
                one, two = (nfa_of(rule, like, budget) for rule in rules)
                codes = shared_string(one, two, budget, is_bytes=lexer.is_bytes)
        found.append(Overlap(lexer.rules[other], None if codes is None else spell(like, codes)))
    return found
