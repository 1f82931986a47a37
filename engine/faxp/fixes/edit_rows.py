"""The edit distances of a long rejected string, for all of its positions at once.

Each state has a bitset: bit `j` says that it accepts the last `j` characters, with so many edits.
A row then takes a few operations on integers for each state, and none for each position.
"""

from functools import reduce
from operator import or_

from faxp import limits
from faxp.automata.bitsets import BitMatrix, members
from faxp.automata.components import components
from faxp.budget import Budget
from faxp.explain.question import Question
from faxp.memo import Memo
from faxp.syntax.charset import CharSet

_SHORTEST, _LONGEST = 120, 20_000  # A loop of several states takes a pass for each of its turns.
_MOST_STATES_PER_CHARACTER = 2
_MOST_CELLS = 100_000


class TooFar(Exception):
    """So many rows are needed that it pays to work only where one grows."""


def suits_rows(question: Question) -> bool:
    """Whether a question is a long rejection, for which the bit-parallel table is quicker."""
    length, size = len(question.symbols), question.nfa.size
    is_long = _SHORTEST <= length <= _LONGEST and size <= _MOST_STATES_PER_CHARACTER * length
    return is_long and not question.matches


class EditRows:
    """`starts` holds the positions where a fix of the least `distance` can make its first edit."""

    def __init__(self, question: Question, budget: Budget) -> None:
        nfa, self._length, self._budget = question.nfa, len(question.symbols), budget
        states = nfa.graph.states
        self._successors = [state.successors for state in states]
        self._order = components(range(nfa.size), self._successors.__getitem__, budget)
        self._reading_any = list(members(nfa.any_reader))
        readers = BitMatrix([0, *(nfa.readers[s] for s in reversed(question.symbols))], nfa.size)
        alike: dict[CharSet, int] = {state.label: at for at, state in enumerate(states)}
        reading = {label: readers.column(state) for label, state in alike.items()}
        self._reading = [reading[state.label] for state in states]

        self._rows: list[BitMatrix] = []
        rows, length = self._rows, self._length
        # By a position and a number of edits, the states that accept the text from there.
        self.suffixes = Memo[tuple[int, int], int](
            lambda place: rows[place[1]].column(length - place[0]), nfa.size
        )
        self.starts: list[int] = []
        row, everywhere = self._read_on([1] + [0] * (nfa.size - 1)), (2 << self._length) - 1
        while True:
            self._rows.append(BitMatrix(row, self._length + 1))
            if (
                len(self._rows) * nfa.size > _MOST_CELLS
                or len(self._rows) * nfa.size * self._length > limits.MAX_TABLE_BITS
            ):
                raise TooFar
            # Deleting skips a character; replacing and inserting put any other in front.
            skipping = [(suffixes | suffixes << 1) & everywhere for suffixes in row]
            edited = skipping.copy()
            for state in self._reading_any:
                for successor in self._successors[state]:
                    edited[state] |= skipping[successor]
            longer = self._read_on(edited.copy())
            if any(longer[state] >> self._length for state in nfa.graph.first):
                self.starts = self._first_edits(question, edited)
            if self.starts or longer == row:
                break
            row = longer
        self.distance = len(self._rows)

    def _read_on(self, row: list[int]) -> list[int]:
        """Adds what each state accepts by reading the string as it is, up to such a suffix."""
        self._budget.check()
        for component in self._order:
            changed = True
            while changed:
                changed = False
                for state in component:
                    reading, suffixes = self._reading[state], row[state]
                    for successor in self._successors[state]:
                        if successor != state:
                            suffixes |= row[successor] << 1 & reading
                    if state in self._successors[state]:
                        # The carries of a sum run through all that the state can read in a row.
                        first = suffixes << 1 & reading
                        suffixes |= ((reading + first) ^ reading | first) & reading
                    if len(component) > 1 and suffixes != row[state]:
                        changed = True
                    row[state] = suffixes
                if changed:
                    self._budget.check()
        return row

    def _first_edits(self, question: Question, edited: list[int]) -> list[int]:
        """The positions at which a shortest fix can make its first edit."""
        reached = question.reached(self._budget)
        places, found = BitMatrix(reached[::-1], question.nfa.size), 0
        for state in members(reduce(or_, reached)):
            found |= places.column(state) & edited[state]
        return sorted(self._length - left for left in members(found))
