"""Shapes: an AXp with each position widened to every character that keeps the verdict.

These are the "inflated explanations" of Izza, Ignatiev, Stuckey and Marques-Silva (AAAI 2024).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from faxp.automata.bitsets import members
from faxp.automata.match.trace import read_pieces
from faxp.automata.nfa import ACCEPTING
from faxp.errors import UnsupportedError
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions
from faxp.memo import Memo
from faxp.syntax.charset import CharSet
from faxp.syntax.posix import POSIX_CLASSES
from faxp.syntax.spelling import Speller

_MOST_OWN_SPELLINGS = 40


@dataclass(frozen=True)
class Shape:
    pattern: str
    widened: Mapping[int, CharSet]  # For each position of the AXp.


def find_shape(oracle: Oracle, axp: Positions, speller: Speller) -> Shape:
    """Inflates an AXp to a pattern, all of whose strings get the same verdict."""
    question, nfa = oracle.question, oracle.question.nfa
    watching = oracle.budget.watching
    symbols = {position: 1 << question.symbols[position] for position in watching(axp)}
    pieces = [state.piece for state in nfa.graph.states[:: 1 + nfa.size // 2000]]
    if question.matches:
        # The pattern's own classes come first, or an early position could take their room.
        pieces = read_pieces(nfa, question.symbols, nfa.graph.first, ACCEPTING, oracle.budget)
        within = Memo[CharSet, int](lambda chars: nfa.symbols.meeting(chars) & question.alphabet)
        limits = {at: within[piece.chars] for at in watching(axp) if (piece := pieces[at])}
        symbols = _widened(oracle, symbols, limits)
    symbols = _widened(oracle, symbols, dict.fromkeys(axp, question.alphabet))
    own = list(dict.fromkeys(piece.text for piece in pieces if piece))[:_MOST_OWN_SPELLINGS]
    own = [piece for piece in own if piece.isascii() or isinstance(question.text, str)]

    def spelt(some: int) -> str:
        oracle.budget.check()
        chars = nfa.symbols.chars[some]
        try:
            return speller.spell(chars, own)
        except UnsupportedError:  # A part of them makes a shape too.
            return speller.spell(chars & POSIX_CLASSES["ascii"] or CharSet.of(chr(chars.bounds[0])))

    pattern = ""
    for some, run in groupby(symbols.get(at) for at in watching(range(len(question.symbols)))):
        length = len(list(run))
        fewest, most = (1, 1) if some else question.wildcard
        pattern += _repeated(
            speller, spelt(some or question.alphabet), fewest * length, most and most * length
        )
    widened = {position: nfa.symbols.chars[some] for position, some in watching(symbols.items())}
    return Shape(pattern, widened)


def _widened(oracle: Oracle, symbols: dict[int, int], limits: dict[int, int]) -> dict[int, int]:
    """Widens each position in turn to all the symbols, within its limit, that keep the verdict."""
    frontiers, length = oracle.frontiers, len(oracle.question.symbols)

    def through(step: Any, frontier: Any, some: int) -> Any:
        joined = frontiers.nothing
        for symbol in members(some):
            joined = frontiers.join(joined, step(frontier, symbol))
        return joined

    def widen(place: tuple[Any, int, int, Any]) -> tuple[int, Any]:
        before, some, limit, after = place
        for symbol in members(limit & ~some):
            if not frontiers.flips(frontiers.append(before, symbol), after):
                some |= 1 << symbol
        return some, through(frontiers.append, before, some)

    bits = 32 * oracle.question.nfa.size
    earlier: Memo[tuple[Any, int], Any] = Memo(lambda at: through(frontiers.prepend, *at), bits)
    suffixes, widening = [frontiers.end], Memo(widen, bits)
    for position in reversed(range(length)):
        oracle.budget.check()
        some = symbols.get(position)
        suffixes.append(
            earlier[suffixes[-1], some] if some else frontiers.prepend_freed(suffixes[-1])
        )
    prefixes, wider = frontiers.start, {}
    for position in range(length):
        oracle.budget.check()
        if some := symbols.get(position):
            place = (prefixes, some, limits.get(position, 0), suffixes[length - position - 1])
            wider[position], prefixes = widening[place]
        else:
            prefixes = frontiers.append_freed(prefixes)
    return wider


def _repeated(speller: Speller, piece: str, fewest: int, most: int | None) -> str:
    """A piece with its counts, as short as it can be written."""
    if fewest == most and len(piece) * fewest <= len(piece) + 2:
        return piece * fewest
    written, largest = "", speller.flavor.spellings.largest_count
    while max(fewest, most or 0) > largest and len(written) < 10_000:
        share = min(fewest, largest)
        written += piece + speller.counts(share, largest if most else share)
        fewest, most = fewest - share, most and most - largest
    return written + piece + speller.counts(fewest, most)
