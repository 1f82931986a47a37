"""A witness for a CXp: a string with the other verdict that differs only at its positions."""

from collections.abc import Set
from typing import Any

from faxp.explain.oracle import Oracle
from faxp.fixes import edit_costs
from faxp.text import Text


def find_witness(oracle: Oracle, freed: Set[int]) -> Text | None:
    """A string with the other verdict that differs only at the freed positions, if any."""
    question = oracle.question
    start, end = min(freed, default=0), max(freed, default=-1) + 1
    suffixes, states = oracle.suffixes(freed, start), question.reached(oracle.budget)[start]
    if not oracle.frontiers.flips_from(states, suffixes[0]):
        return None
    codes: list[int] = []
    for position in oracle.budget.watching(range(start, end)):
        old = question.codes[position]
        if position not in freed:
            codes.append(old)
            states = question.nfa.step(states, question.symbols[position])
            continue
        for rest in reversed(_shortest_filling(oracle, states, suffixes[position + 1 - start])):
            code, states = _best_move(oracle, states, old, rest)
            codes.append(code)
    return question.replaced(start, end, codes)


def _shortest_filling(oracle: Oracle, states: int, suffixes: Any) -> list[Any]:
    """For each character that a freed position needs, from the last, what has to follow it.

    Some length within the wildcard is known to work, so the shortest is within it too.
    """
    frontiers = oracle.frontiers
    layers = [suffixes]
    while not frontiers.flips_from(states, longer := frontiers.prepend_any(layers[-1])):
        if oracle.question.wildcard.fewest == 0 and frontiers.flips_from(states, suffixes):
            return []
        layers.append(longer)
    return layers


def _best_move(oracle: Oracle, states: int, old: int, rest: Any) -> tuple[int, int]:
    """The symbol to write at a freed position, as like the old one as still flips the verdict."""
    question = oracle.question
    usable = 0
    for after, symbols in question.moves[states].items():
        if oracle.frontiers.flips_from(after, rest):
            usable |= symbols
    _, code = edit_costs.replacement(
        question.nfa.symbols.chars[usable],
        old,
        isinstance(question.text, bytes),
        not question.matches,
    )
    return code, question.nfa.step(states, question.nfa.symbols.of_code[code])
