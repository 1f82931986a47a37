"""Where one edit flips the verdict. Most strings need no more, so this is made to be quick."""

from collections.abc import Iterator, Sequence
from itertools import compress
from operator import and_, not_

from faxp.automata.bitsets import misses_one
from faxp.budget import Budget
from faxp.explain.question import Question


def replaceable(question: Question, budget: Budget) -> list[int]:
    suffixes = question.accepting(budget)[1:]
    return question.table("replaceable", lambda: list(_flipping_gaps(question, suffixes, budget)))


def editable(question: Question, budget: Budget) -> list[int]:
    """The positions at which one deletion or insertion flips the verdict."""
    accepting = question.accepting(budget)
    shorter = map(and_, question.reached(budget), accepting[1:])
    deletable = compress(range(len(accepting)), map(not_, shorter) if question.matches else shorter)
    insertable = _flipping_gaps(question, accepting, budget)
    return sorted({*replaceable(question, budget), *insertable, *deletable})


def _flipping_gaps(question: Question, suffixes: Sequence[int], budget: Budget) -> Iterator[int]:
    """Where some one character between a prefix and a suffix gives the other verdict."""
    nfa, reached = question.nfa, question.reached(budget)
    for batch in budget.batches(range(len(suffixes))):
        part = slice(batch[0], batch[-1] + 1)
        bridging = list(map(and_, reached[part], map(nfa.before.__getitem__, suffixes[part])))
        if question.matches:
            readers = nfa.fewest_readers[question.alphabet]
            broken = {states for states in set(bridging) if misses_one(states, readers)}
            yield from compress(batch, map(broken.__contains__, bridging))
        else:
            yield from compress(batch, bridging)
