"""Where one edit flips the verdict. Most strings need no more, so this is made to be quick."""

from collections.abc import Iterator
from itertools import compress
from operator import and_, not_

from faxp.automata.bitsets import misses_one
from faxp.budget import Budget
from faxp.explain.question import Question


def replaceable(question: Question, budget: Budget) -> list[int]:
    """The positions at which one other character flips the verdict."""
    return question.table(
        "replaceable",
        lambda: list(_flipping_gaps(question, *question.around_the_match(budget), budget)),
    )


def editable(question: Question, budget: Budget) -> list[int]:
    """The positions at which one deletion or insertion flips the verdict."""
    reached, accepting = question.reached(budget), question.accepting(budget)
    shorter = map(and_, reached, accepting[1:])
    deletable = compress(range(len(accepting)), map(not_, shorter) if question.matches else shorter)
    insertable = _flipping_gaps(question, range(len(reached)), reached, accepting, budget)
    return sorted({*replaceable(question, budget), *insertable, *deletable})


def _flipping_gaps(
    question: Question, gaps: range, prefixes: list[int], suffixes: list[int], budget: Budget
) -> Iterator[int]:
    """Where some one character between a prefix and a suffix gives the other verdict."""
    nfa = question.nfa
    for batch in budget.batches(gaps):
        part = slice(batch[0] - gaps.start, batch[-1] + 1 - gaps.start)
        bridging = list(map(and_, prefixes[part], map(nfa.before.__getitem__, suffixes[part])))
        if question.matches:
            readers = nfa.fewest_readers[question.alphabet]
            broken = {states for states in set(bridging) if misses_one(states, readers)}
            yield from compress(batch, map(broken.__contains__, bridging))
        else:
            yield from compress(batch, bridging)
