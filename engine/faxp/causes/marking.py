"""A wrong group as a rejection: the pattern with the group held to the text that it should read."""

from dataclasses import replace
from typing import NamedTuple

from faxp.automata.match.reach import Reach
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.causes.cause import CauseKind, DetailedCause
from faxp.causes.rejection import find_causes
from faxp.errors import Span
from faxp.results.finder import Finder
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.anchors import TEXT_START
from faxp.syntax.charset import ALL_TEXT
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text


class Rejection(NamedTuple):
    """The causes for which `pattern` rejects `text`. Its spans are those of the user's pattern."""

    pattern: Pattern
    text: Text
    causes: list[DetailedCause]
    is_inside: bool  # The pattern is the group's body, and the text what that should read.


def rejection_of(
    index: TreeIndex, finder: Finder, number: int, stretch: Span, budget: Budget
) -> Rejection | None:
    """Why a group cannot read a stretch; None if nothing is near, or that is not modelled."""
    pattern = index.pattern
    if pattern.references or any(isinstance(node, tree.Call) for node in index.nodes):
        return None
    group = pattern.groups.get(number)
    body = group.body if group else pattern.tree
    ends = with_room(lambda: Reach(finder.units, budget).after(body, 1 << stretch.start))
    if not ends >> stretch.end & 1:
        alone, text = replace(pattern, tree=body, mode=Mode.FULLMATCH), finder.stretch(*stretch)
        causes = list(map(_as_extra_text, find_causes(alone, text, budget)))
        # An assertion looks beyond the group, and so has to be asked in the whole string.
        if not any(isinstance(node, tree.Assertion) for node in tree.walk(body)) or (
            causes and all(c.kind not in (CauseKind.ASSERTION, CauseKind.ANCHORED) for c in causes)
        ):
            return Rejection(alone, text, causes, is_inside=True)
    marked = _marked(index, group, stretch)
    causes = find_causes(marked, finder.text, budget) if marked else []
    return Rejection(marked, finder.text, causes, is_inside=False) if marked and causes else None


def _as_extra_text(cause: DetailedCause) -> DetailedCause:
    """A cause with its kind corrected: what a group lacks at one of its ends is not the mode's
    fault."""
    is_by_the_mode = cause.kind is CauseKind.ANCHORED and not cause.written
    return replace(cause, kind=CauseKind.NO_PLACE) if is_by_the_mode else cause


def _marked(index: TreeIndex, group: tree.Group | None, stretch: Span) -> Pattern | None:
    """The way through the group as one sequence, with a mark at each of the group's ends.

    So the optional parts around it are required, and no cause can take in a mark.
    """
    root = index.pattern.tree
    own = root.items if group is None and isinstance(root, tree.Sequence) else (group or root,)
    items, child = [_mark(stretch.start), *own, _mark(stretch.end)], group or root
    for holder in index.around(child)[1:]:
        match holder:
            case tree.Sequence(siblings):
                at = siblings.index(child)
                items = [*siblings[:at], *items, *siblings[at + 1 :]]
            case tree.Group() | tree.Choice() | tree.Repeat(most=1):
                # These have no span, which keeps a part from running over the brackets.
                items = [tree.Sequence(()), *items, tree.Sequence(())]
            case _:
                return None
        child = holder
    return replace(index.pattern, tree=tree.Sequence(tuple(items)))


def _mark(position: int) -> tree.Node:
    """An assertion that holds at one position of the string."""
    before = tree.Repeat(tree.Chars(ALL_TEXT), position, position)
    return tree.Look(tree.Sequence((TEXT_START, before)), behind=True)
