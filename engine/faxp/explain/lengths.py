"""The lengths that matches have, for strings that their length alone rules out."""

from bisect import bisect_left
from dataclasses import dataclass

from faxp.automata.nfa import ACCEPTING, Nfa
from faxp.budget import Budget
from faxp.explain.question import Question


@dataclass(frozen=True)
class Lengths:
    """The lengths of a rule's matches. `below` and `above` are the nearest to the string's."""

    shortest: int
    longest: int | None
    below: int | None
    above: int | None
    gapless: bool
    # A match may also be one longer than these, if it ends in a line break, as `$` allows.
    but_for_final_break: bool


def wrong_length(question: Question, budget: Budget) -> Lengths | None:
    """The lengths of matches; None if the string has one of them, or if nothing matches."""
    nfa, length = question.nfa, len(question.symbols)
    # A larger automaton has a match within this many characters more, if it has any.
    horizon = max(length, nfa.size) + nfa.size + 1
    lengths, unbroken, bounded = _match_lengths(nfa, horizon, budget)

    # `^\d{5}$` also matches a sixth character, a newline. To a person its matches have five.
    only_broken = set(lengths).difference(unbroken)
    ends_in_break = length > 0 and nfa.line_breaks >> question.symbols[-1] & 1
    break_is_extra = bool(only_broken) and only_broken <= {known + 1 for known in unbroken}
    but_for_final_break = break_is_extra and not (ends_in_break and length in only_broken)
    if but_for_final_break:
        lengths = unbroken
    index = bisect_left(lengths, length)
    if not lengths or lengths[index : index + 1] == [length]:
        return None
    return Lengths(
        shortest=lengths[0],
        longest=lengths[-1] if bounded else None,
        below=lengths[index - 1] if index else None,
        above=lengths[index] if index < len(lengths) else None,
        gapless=lengths[-1] - lengths[0] + 1 == len(lengths),
        but_for_final_break=but_for_final_break,
    )


def _match_lengths(nfa: Nfa, horizon: int, budget: Budget) -> tuple[list[int], list[int], bool]:
    """The lengths of matches, of those with no final line break, and whether that is all."""
    readers = nfa.any_reader
    other_readers = nfa.readers_of_any(nfa.alphabet & ~nfa.line_breaks)
    states = nfa.start
    lengths = [0] if states & ACCEPTING else []
    unbroken = lengths.copy()
    for length in range(1, horizon + 1):
        budget.check()
        if nfa.after[states & other_readers] & ACCEPTING:
            unbroken.append(length)
        states = nfa.after[states & readers]
        if states & ACCEPTING:
            lengths.append(length)
        if not states:
            break
    return lengths, unbroken, not states
