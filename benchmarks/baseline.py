"""The paper's stack: its Algorithm 2, on PySAT's `Hitman` and Mata's language checks.

It is given every advantage that is easy to give: the rule's character classes as its alphabet, a
minimal DFA where there is one, and the word's automaton changed in place between checks.
"""

from collections.abc import Set
from typing import Any

from libmata.alphabets import IntAlphabet
from libmata.nfa import nfa as mata
from pysat.examples.hitman import Hitman

import faxp
from faxp.automata.bitsets import members
from faxp.automata.graph import END
from faxp.budget import UNLIMITED

MODES = ("AXps, warm start", "AXps", "CXps")


class Baseline:
    """Building it is not timed, as compiling is not."""

    def __init__(
        self, rule: faxp.Rule, text: str | bytes, wildcard: str, *, determinise: bool
    ) -> None:
        question = rule._compiled.question(text, wildcard, UNLIMITED)
        nfa = question.nfa
        self._matches, self._symbols = question.matches, question.symbols
        self._wildcard, self._alphabet = question.wildcard, list(members(question.alphabet))
        self._rule = mata.Nfa(nfa.size)
        self._rule.make_initial_states(list(nfa.graph.first))
        self._rule.make_final_state(END)
        for symbol in self._alphabet:
            for state in members(nfa.readers[symbol]):
                for successor in nfa.graph.states[state].successors:
                    self._rule.add_transition(state, symbol, successor)
        self._rule = mata.minimize(self._rule) if determinise else self._rule
        self._freed: Set[int] = frozenset()
        self._word = self._build_word(frozenset())

    def enumerate(self, mode: str) -> tuple[int, int]:
        """The numbers of AXps and CXps."""
        everything = frozenset(range(len(self._symbols)))
        targets_axps, found, duals = mode != "CXps", 0, 0
        with Hitman(solver="m22", htype="lbx") as hitman:
            for position in everything if mode == "AXps, warm start" else ():
                if self._flips({position}):
                    hitman.hit([position])
                    duals += 1
            while (candidate := hitman.get()) is not None:
                rest = everything.difference(candidate)
                if self._flips(rest if targets_axps else set(candidate)) != targets_axps:
                    found += 1
                    last, step = not candidate, hitman.block
                else:
                    duals += 1
                    candidate = self._shrink(rest, everything, is_cxp=targets_axps)
                    last, step = not candidate, hitman.hit
                if last:
                    break
                step(candidate)
        return (found, duals) if targets_axps else (duals, found)

    def _shrink(self, positions: Set[int], everything: Set[int], *, is_cxp: bool) -> list[int]:
        """ExtractCXp or ExtractAXp: one check for each position."""
        for position in sorted(positions):
            fewer = positions - {position}
            if self._flips(fewer if is_cxp else everything - fewer) == is_cxp:
                positions = fewer
        return sorted(positions)

    def _flips(self, freed: Set[int]) -> bool:
        if self._wildcard.fewest == 0:
            self._word = self._build_word(freed)
        else:
            for position in freed ^ self._freed:
                change = (
                    self._word.add_transition if position in freed else self._word.remove_trans_raw
                )
                for symbol in self._alphabet:
                    if symbol != self._symbols[position]:
                        change(position, symbol, position + 1)
                    if self._wildcard.most is None:
                        change(position + 1, symbol, position + 1)
            self._freed = frozenset(freed)
        if self._matches:
            return not mata.is_included(self._word, self._rule, IntAlphabet())
        # Inclusion in the complement, without building that.
        return not mata.intersection(self._word, self._rule).is_lang_empty()

    def _build_word(self, starred: Set[int]) -> Any:
        word, state = mata.Nfa(len(self._symbols) + 1), 0
        word.make_initial_state(0)
        for position, symbol in enumerate(self._symbols):
            if position not in starred:
                word.add_transition(state, symbol, state + 1)
                state += 1
            elif position - 1 not in starred:
                for other in self._alphabet:
                    word.add_transition(state, other, state)
        word.make_final_state(state)
        return word
