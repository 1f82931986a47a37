"""Rules that overlap, and rules that can never win."""

from contextlib import suppress
from typing import NamedTuple

from faxp import LimitError
from faxp.automata import members
from faxp.budget import Budget
from faxp.examples import shared_string
from faxp.text import Text
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.compiling import compiled
from faxp_ls.document.model import RuleDef, Section
from faxp_ls.kinds.lexer.rules import LexerRule
from faxp_ls.kinds.lexer.scanner import Lexer, lexer_of

MOST_EXAMPLES = 10


class Overlap(NamedTuple):
    rule: RuleDef
    example: Text | None  # None if the budget ran out.


def hidden_rules(section: Section, budget: Budget) -> dict[RuleDef, list[Overlap]]:
    """Each rule that never wins, with the rules that win on its strings."""
    lexer = lexer_of(section)
    ties = _all_ties(lexer, budget)
    may_reject = any(isinstance(rule, LexerRule) and rule.may_reject for rule in section.rules)
    # Where a match can be rejected, the next in line gets its turn.
    useful = {at for tie in ties for at in list(members(tie))[: None if may_reject else 1]}
    return {
        rule: _with_examples(
            lexer, at, {next(members(tie)) for tie in ties if tie >> at & 1}, budget
        )
        for at, rule in enumerate(lexer.rules)
        if at not in useful
    }


def overlaps(rule: LexerRule, budget: Budget) -> list[Overlap]:
    """The other rules of a lexer that match some string that this one does."""
    lexer = lexer_of(rule.section)
    if rule not in lexer.rules:
        return []
    at = lexer.rules.index(rule)
    others = {other for tie in _all_ties(lexer, budget) if tie >> at & 1 for other in members(tie)}
    return _with_examples(lexer, at, others - {at}, budget)


def _all_ties(lexer: Lexer, budget: Budget) -> set[int]:
    """Each set of rules that all match some one string, as a bitset."""
    conditions = {name for rule in lexer.rules for name in rule.conditions}
    actives = frozenset(
        lexer.active(name, at_line_start=start) for name in conditions for start in (False, True)
    )
    return CACHES.answers.ensure(
        (_all_ties, lexer.specs, actives),
        lambda: {tie for active in actives for tie in lexer.regex_set.ties(active, budget)},
        lambda ties: sum(spec.bytes_held for spec in lexer.specs) + 100 * len(ties),
    )


def _with_examples(lexer: Lexer, at: int, others: set[int], budget: Budget) -> list[Overlap]:
    """The overlaps with these rules, the first few with a string that both match."""
    found = []
    for rank, other in enumerate(sorted(others)):
        example = None
        if rank < MOST_EXAMPLES:
            with suppress(LimitError):
                one, two = (compiled((lexer.specs[each],)) for each in (at, other))
                example = shared_string(one, two, budget)
        found.append(Overlap(lexer.rules[other], example))
    return found
