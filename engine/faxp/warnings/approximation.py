"""The tree that the real engine runs, and a regular one that has all of its paths."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import takewhile

from faxp.automata.recursion_limit import with_room
from faxp.budget import UNLIMITED
from faxp.errors import Span, UnsupportedError
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.charset import ALL_TEXT, CharSet
from faxp.syntax.pattern import Pattern

# So many turns of a group, with two ways through each, already keep an engine busy.
AS_GOOD_AS_ENDLESS = 20
_HIGHEST_TOWER = 3  # Java needs three levels to be exponential, and the others two.
ANYTHING = tree.Repeat(tree.Chars(ALL_TEXT), 0, None)


def as_run(pattern: Pattern) -> Pattern:
    """The pattern as its engine simplifies it: a choice may become a class, and two repeats one."""
    new: dict[tree.Node, tree.Node] = {}
    merged: set[tree.Node] = set()
    for node in reversed(list(tree.walk(pattern.tree))):
        new[node] = rebuilt(node, [new[child] for child in node.children])
        is_choice = isinstance(node, tree.Choice) and node.bars
        if is_choice and (one := _merged(pattern, new[node], merged)):
            new[node] = one
        elif isinstance(node, tree.Sequence) and pattern.backtracking.joins_runs:
            new[node] = rebuilt(new[node], _with_runs_joined(new[node].children))
        elif pattern.backtracking.merges_repeats:
            new[node] = _as_one_repeat(new[node])
    root = new[pattern.tree]
    if (
        pattern.backtracking.skips_leading_run
        and pattern.mode is Mode.SEARCH
        and not pattern.references
    ):
        root = _only_where_a_run_starts(root)
    return replace(pattern, tree=root)


def with_low_towers(pattern: Pattern) -> Pattern:
    """The pattern with `(?:(?:(?:a*)*)*)*` and its like cut down to a few levels.

    It has the same matches and takes no more steps, so a string that is slow for it is slow for
    the pattern. Each further level would multiply the size of the automata.
    """
    if pattern.references:
        return pattern
    new: dict[tree.Node, tree.Node] = {}
    heights: dict[tree.Node, int] = {}
    for node in reversed(list(tree.walk(pattern.tree))):
        new[node] = rebuilt(node, [new[child] for child in node.children])
        if isinstance(node, tree.Repeat) and node.most is None and node.fewest <= 1:
            inner = node.body
            while isinstance(inner, tree.Group):
                inner = inner.body
            is_alike = isinstance(inner, tree.Repeat) and inner.lazy == node.lazy
            heights[node] = heights.get(inner, 0) + 1 if is_alike else 1
            is_idle = node.fewest or not inner.width.fewest  # It does not make its body optional.
            if heights[node] > _HIGHEST_TOWER and is_idle:
                new[node] = new[inner]
    return replace(pattern, tree=new[pattern.tree])


def _as_one_repeat(node: tree.Node) -> tree.Node:
    """`(?:a+)*` as `a*`; any other node as it is."""
    inner = node.body if isinstance(node, tree.Repeat) else None
    while isinstance(inner, tree.Group) and not inner.number:
        inner = inner.body
    if not (isinstance(node, tree.Repeat) and isinstance(inner, tree.Repeat)):
        return node
    if node.lazy != inner.lazy or inner.fewest > 1 or None not in (node.most, inner.most):
        return node
    return replace(node, body=inner.body, fewest=node.fewest * inner.fewest, most=None)


def _with_runs_joined(items: Iterable[tree.Node]) -> list[tree.Node]:
    """Some items, with `a+a*` as `a+`."""
    joined: list[tree.Node] = []
    for item in items:
        last = joined[-1] if joined else None
        if isinstance(last, tree.Repeat) and isinstance(item, tree.Repeat):
            one, other = (getattr(each.body, "chars", None) for each in (last, item))
            if one and one == other and last.lazy == item.lazy and None in (last.most, item.most):
                joined[-1] = replace(last, fewest=last.fewest + item.fewest, most=None)
                continue
        joined.append(item)
    return joined


def _only_where_a_run_starts(root: tree.Node) -> tree.Node:
    first = root
    while isinstance(first, tree.Sequence | tree.Group) and first.children:
        if isinstance(first, tree.Group) and first.number:
            return root  # The engine does not look for the run inside a capturing group.
        first = first.children[0]
    if not (
        isinstance(first, tree.Repeat) and first.most is None and isinstance(first.body, tree.Chars)
    ):
        return root
    return tree.Sequence((tree.Look(tree.Chars(first.body.chars), behind=True, negated=True), root))


def rebuilt(node: tree.Node, children: list[tree.Node]) -> tree.Node:
    return node if children == list(node.children) else tree.with_children(node, children)


def _merged(pattern: Pattern, choice: tree.Node, merged: set[tree.Node]) -> tree.Node | None:
    rows = [_characters(pattern, branch) for branch in choice.children]
    if not all(rows) or len({len(row) for row in rows}) > 1:
        return None
    *shared, lasts = zip(*rows, strict=True)
    spans = [node.span or Span(0, 0) for node in lasts]
    written = ["[]" if n in merged else pattern.source.excerpt(n.span or Span(0, 0)) for n in lasts]
    is_shared = all(len({node.chars for node in column}) == 1 for column in shared)
    if not (is_shared and pattern.backtracking.merges_branches(written)):
        return None
    one = tree.Chars(CharSet.union(n.chars for n in lasts), Span(spans[0].start, spans[-1].end))
    merged.add(one)
    return tree.Sequence((*rows[0][:-1], one))


def _characters(pattern: Pattern, branch: tree.Node) -> list[tree.Chars]:
    """A branch's characters and classes; none if it has anything else but plain parentheses."""

    def is_plain(node: tree.Node) -> bool:
        if isinstance(node, tree.Group):
            return pattern.source.scanned.startswith("(?:", node.span.start)
        return isinstance(node, tree.Chars | tree.Sequence)

    nodes = list(takewhile(is_plain, tree.walk(branch)))
    found = [node for node in nodes if isinstance(node, tree.Chars)]
    return found if len(nodes) == 1 + sum(len(node.children) for node in nodes) else []


class Approximation:
    """A pattern with no references and only simple lookbehinds, and with every path of another.

    With `endless`, a group that may be repeated very often may be so without end.
    """

    def __init__(self, pattern: Pattern, *, endless: bool) -> None:
        self._given, self._endless = pattern, endless
        self._new: dict[tuple[tree.Node, bool], tree.Node] = {}
        self._captured = tree.captured_before(pattern.tree) if pattern.references else {}
        self.doubt = ""  # The construct that keeps it from being exact, besides the counts.
        self.has_lost_counts = False
        self.pattern = replace(
            pattern, tree=with_room(lambda: self._of(pattern.tree, False)), references=()
        )

    def undecided(self) -> UnsupportedError:
        """The error for a question that this model's doubt leaves open."""
        return UnsupportedError(f"what its {self.doubt} lets the engine try is not modelled")

    def _of(self, node: tree.Node, is_copy: bool) -> tree.Node:
        if isinstance(node, tree.Chars):
            return node
        if (node, is_copy) not in self._new:
            UNLIMITED.check()
            self._new[node, is_copy] = ANYTHING  # For a group that refers to itself.
            self._new[node, is_copy] = self._made(node, is_copy)
        return self._new[node, is_copy]

    def _made(self, node: tree.Node, is_copy: bool) -> tree.Node:
        groups = self._given.groups
        match node:
            case tree.Call(number):
                return self._of(groups[number].body, is_copy)
            case tree.Backreference(numbers):
                self.doubt = "backreference"
                copies = [self._of(groups[n].body, True) for n in numbers if n in groups]
                is_optional = self._given.semantics.unset_group_is_empty and not is_copy
                is_optional &= not any(self._captured.get(node, 0) >> n & 1 for n in numbers)
                return tree.Repeat(
                    tree.Choice(tuple(copies) or (tree.FAIL,)), int(not is_optional), 1
                )
            case tree.Look() | tree.Assertion() if is_copy:
                return tree.EMPTY
        children = [self._of(child, is_copy) for child in node.children]
        match node:
            case tree.Conditional() | tree.Subject():
                self.doubt = "condition"
                return tree.Choice(tuple(children))
            case tree.Look(body, behind=True) if not _is_simple(body):
                self.doubt = "lookbehind"
                return tree.Look(tree.Choice((*children, tree.EMPTY)))
            case tree.Repeat(body, fewest, most) if (
                self._endless and (most or 0) >= AS_GOOD_AS_ENDLESS and body.children
            ):
                self.has_lost_counts = True
                return replace(node, body=children[0], fewest=min(fewest, 1), most=None)
        return rebuilt(node, children)


def _is_simple(behind: tree.Node) -> bool:
    """Whether the text so far decides a lookbehind, in a bounded number of steps."""

    def is_simple(node: tree.Node) -> bool:
        match node:
            case tree.Look():
                return node.behind
            case tree.Repeat():
                return node.most is not None and node.body.width.fewest > 0
        return isinstance(
            node, tree.Chars | tree.Sequence | tree.Choice | tree.Group | tree.Assertion
        )

    return all(map(is_simple, tree.walk(behind)))
