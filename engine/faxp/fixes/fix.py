"""Fixes: nearest strings with the other verdict, no two of which are the same idea."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import compress

from faxp.automata.bitsets import members
from faxp.automata.instructions import Piece
from faxp.automata.match.trace import read_pieces
from faxp.budget import Budget
from faxp.explain.question import Question
from faxp.fixes import edit_costs
from faxp.fixes.beam_search import CostedEdit, EditOperation, natural_edits
from faxp.text import Text

_MOST_FIXES = 3
_NEW = -1
_CONTEXT = 40  # How far from its edits a fix's match is followed.


@dataclass(frozen=True)
class Edit:
    """One character replaced or deleted at `position`, or inserted before it."""

    kind: EditOperation
    position: int
    new: Text
    # The piece of the pattern that reads `new`, when the fix makes a match.
    _piece: Piece | None = field(default=None, repr=False, compare=False)

    @property
    def wanted(self) -> str | None:
        return self._piece.text if self._piece else None


def piece_for(edit: Edit) -> Piece | None:
    return edit._piece


@dataclass(frozen=True)
class Fix:
    text: Text
    distance: int
    edits: tuple[Edit, ...]


@dataclass(frozen=True)
class _Idea:
    """What a fix amounts to: its sorts of edit, and the old characters that its match uses."""

    fix: Fix
    sorts: frozenset[Hashable]
    used: frozenset[int]

    def is_away_from(self, position: int) -> bool:
        return bool(self.used) and not min(self.used) - 1 <= position <= max(self.used) + 1

    def differs_from(self, others: list["_Idea"]) -> bool:
        """Whether a fix makes other kinds of edit than these, or uses other pieces."""
        if any(self.fix.text == other.fix.text for other in others):
            return False
        fresh = self.sorts.difference(*(other.sorts for other in others))
        elsewhere = all(other.used and self.used.isdisjoint(other.used) for other in others)
        return 2 * len(fresh) > len(self.sorts) or (bool(self.used) and elsewhere)


def find_fixes(question: Question, budget: Budget) -> Iterator[Fix]:
    """The most natural shortest edits that flip the verdict, each unlike those before it."""
    chosen: list[_Idea] = []
    tried: dict[Hashable, _Idea] = {}
    for changes, kinds in natural_edits(question, budget):
        if chosen and any(change.cost > edit_costs.UNPRINTABLE - 1 for change in changes):
            continue
        if kinds in tried and not tried[kinds].is_away_from(changes[0].position):
            continue
        idea = tried[kinds] = _idea(question, changes, budget)
        if idea.differs_from(chosen):
            chosen.append(idea)
            yield idea.fix
            if len(chosen) == _MOST_FIXES:
                return


def _idea(question: Question, changes: list[CostedEdit], budget: Budget) -> _Idea:
    """A fix, with what is needed to tell whether another is the same idea."""
    start = max(changes[0].position - _CONTEXT, 0)
    end = min(changes[-1].position + _CONTEXT, len(question.codes))
    codes: list[int] = []
    origins: list[int] = []  # Where each character of the new stretch was in the string.
    offsets = []  # Where each change is in the new stretch.
    done = start
    for change in changes:
        codes += question.codes[done : change.position]
        origins += range(done, change.position)
        offsets.append(len(codes))
        if change.new is not None:
            codes.append(change.new)
            origins.append(_NEW)
        done = change.position + (change.kind != "insert")
    codes += question.codes[done:end]
    origins += range(done, end)

    pieces: list[Piece | None] = [None] * len(codes)
    if not question.matches:
        nfa = question.nfa
        first = members(question.reached(budget)[start]) if start else nfa.graph.first
        symbols = nfa.symbols.of_each(codes)
        pieces = read_pieces(nfa, symbols, first, question.accepting(budget)[end], budget)
    edits = tuple(
        Edit(kind, position, question.spell([]))
        if new is None
        else Edit(kind, position, question.spell([new]), pieces[offset])
        for (kind, position, new, _), offset in zip(changes, offsets, strict=True)
    )
    text = question.replaced(start, end, codes)
    used = frozenset(compress(origins, pieces)) - {_NEW}
    sorts = frozenset((edit.kind, edit._piece and edit._piece.chars) for edit in edits)
    return _Idea(Fix(text, len(edits), edits), sorts, used)
