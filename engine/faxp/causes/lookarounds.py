r"""How a lookaround or a word boundary fails: what it lacks or forbids, and which characters.

A lookaround's body is cut into a lead, a core and a tail. In `(?!.*\.\..*)` the lead and the tail
are `.*`, which only skip text, and the core is `\.\.`. A negative lookaround fails on the text that
its core matches. A positive one fails because its core is absent, is too rare or is out of reach.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import islice, takewhile
from typing import NamedTuple

from faxp.automata.bitsets import members
from faxp.automata.match.reach import Reach, is_regular
from faxp.budget import Budget
from faxp.causes.parts import Guard, Part, Run, Unit, is_edge_anchor, is_wide, look_of
from faxp.causes.proof import Claim, Prover
from faxp.errors import Span
from faxp.results.finder import Finder
from faxp.syntax import tree
from faxp.syntax.charset import CharSet
from faxp.syntax.source import Units, joined_surrogates
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text

_MOST_SHADED = 50  # Matches of one core.


class Failure(Enum):
    """The ways in which a guard fails. Each says what the cause's `places` are."""

    FORBIDDEN = auto()  # The text that a negative lookaround matches.
    ABSENT = auto()  # None: the string has no match of the core.
    TOO_FEW = auto()  # The matches of the core that the string does have.
    LENGTH = auto()  # The characters beyond the greatest length, if there are any.
    BLOCKED = auto()  # The characters that a repeated class cannot pass.
    OTHER_TEXT = auto()  # What stands where the core has to.
    BOUNDARY = auto()  # The neighbours of a word boundary.
    UNKNOWN = auto()  # None: only the position at which it fails is known.
    UNPLACED = auto()  # None, and not even that position is known.


class Wanted(NamedTuple):
    """What a positive lookaround asks for."""

    written: str
    chars: CharSet | None = None  # If it is one character of a class.
    literal: str = ""  # If it is plain text.


@dataclass(frozen=True)
class GuardFailure:
    """How a guard fails. It holds no positions, so it stays true when its cause is moved."""

    kind: Failure
    is_behind: bool = False  # The text at fault stands before the guard's position.
    ruled_out: str = ""  # What the pattern matches on the guard's other side.
    wanted: tuple[Wanted, ...] = ()  # Any one of these would do.
    is_nowhere: bool = False  # What is absent is not on the guard's other side either.
    length: int = 0  # Of the first forbidden text, in characters.
    count: int = 0  # The matches, or the characters, that the string has.
    fewest: int = 0
    most: int | None = None

    @property
    def is_of_all(self) -> bool:
        """Whether it is about the string as a whole, and not about one place."""
        is_short = self.kind is Failure.LENGTH and self.count < self.fewest
        return is_short or self.kind in (Failure.ABSENT, Failure.TOO_FEW)


class _Cut(NamedTuple):
    """One branch of a lookaround's body. Each list starts with the node nearest to the guard."""

    lead: list[tree.Node]
    core: list[tree.Node]
    tail: list[tree.Node]


_Found = tuple[GuardFailure, list[int]]


class GuardReader:
    """Finds how the guards of one pattern fail in one string. Positions are in the engine's units.

    A lookbehind is treated as a lookahead in the reversed string.
    """

    def __init__(self, index: TreeIndex, reach: Reach, budget: Budget) -> None:
        self._index, self._forward, self._budget = index, reach, budget
        self._text = reach.text

    def failure(self, part: Part, positions: Sequence[int]) -> _Found:
        """How a guard fails first, and the characters at fault at all of the positions."""
        node = part.units[0].node
        failing = [at for at in positions if not self._forward.after(node, 1 << at)]
        found = [self._failure_at(part, at) for at in failing]
        if not found:
            return GuardFailure(Failure.UNPLACED), []
        first, _ = min(found, key=lambda each: min(each[1], default=len(self._text)))
        return first, sorted({at for _, places in found for at in places})

    def probed_failure(
        self, guard: Guard, prover: Prover, others: list[Claim], text: Text
    ) -> tuple[GuardFailure, list[int], int | None]:
        """The same for a guard that `Reach` cannot decide, with the position at which it fails.

        The pattern is run with a further branch beside the guard, which captures both.
        """
        look = look_of(guard.node)
        nowhere, number = Span(0, 0), max(self._index.pattern.groups, default=0) + 1
        probe: list[tree.Node] = [tree.Group(tree.EMPTY, nowhere, number)]
        if look and look.negated and not look.behind:
            lead, core, tail = _cut(_items(look.body, keeps_groups=True))
            lazy = [replace(n, lazy=True) if isinstance(n, tree.Repeat) else n for n in lead]
            captured = tree.Group(tree.Sequence(tuple(core)), nowhere, number + 1)
            probe.append(tree.Look(tree.Sequence((*lazy, captured, *tail))))
        probing = prover.relaxed(others, [(guard.node, tree.Sequence(tuple(probe)))])
        found = Finder(probing, text, self._budget).first(0)
        if not found or number not in found.groups:
            return GuardFailure(Failure.UNPLACED), [], None
        at, (start, end) = found.groups[number].start, found.groups.get(number + 1, nowhere)
        if start == end:
            return GuardFailure(Failure.UNKNOWN), [], at
        length = len(self._characters(self._text[start:end]))
        return GuardFailure(Failure.FORBIDDEN, length=length), list(range(start, end)), at

    def _failure_at(self, part: Part, at: int) -> _Found:
        look = look_of(part.units[0].node)
        if look is None:
            return self._boundary(part, at)
        reach = self._forward.other if look.behind else self._forward
        size = len(self._text)
        start = size - at if look.behind else at
        branches = (_items(branch) for branch in _branches(look.body))
        cuts = [_cut(items[::-1] if look.behind else items) for items in branches]
        side = _Side(self._index, reach, start, self._budget, is_behind=look.behind)
        if look.negated:
            spans = side.forbidden(cuts)
            if look.behind:
                spans = [Span(size - span.end, size - span.start) for span in spans]
            first = min(spans, key=lambda span: (span.start, -span.end), default=Span(0, 0))
            length = len(self._characters(self._text[slice(*first)]))
            failure = GuardFailure(Failure.FORBIDDEN if spans else Failure.UNKNOWN, length=length)
            places = [place for span in spans for place in range(*span)]
        else:
            failure, places = side.lacking(cuts)
            if look.behind:
                places = [size - 1 - place for place in places]
        is_adjacent = not any(cut.lead for cut in cuts)
        ruled_out = self._ruled_out(part, at, follows=look.behind) if is_adjacent else ""
        return replace(failure, is_behind=look.behind, ruled_out=ruled_out), places

    def _boundary(self, part: Part, at: int) -> _Found:
        for is_behind in (True, False):
            if ruled_out := self._ruled_out(part, at, follows=is_behind):
                places = [at - 1 if is_behind else at]
                break
        else:
            places = [at - 1, at]
        places = [place for place in places if 0 <= place < len(self._text)]
        return GuardFailure(Failure.BOUNDARY, is_behind, ruled_out), places

    def _ruled_out(self, part: Part, at: int, *, follows: bool) -> str:
        """What the units on one side of a guard match, if it stands at the edge of a branch."""
        before, after = part.alternative.units[: part.first], part.alternative.units[part.last :]
        own, other = (after, before) if follows else (before[::-1], after)
        if any(unit.node.width.fewest and not _is_gap_unit(unit) for unit in other):
            return ""
        units = takewhile(lambda unit: not _is_gap_unit(unit), own)
        nodes = [unit.node for unit in units if not isinstance(unit, Guard)]
        if not all(map(is_regular, nodes)):
            return ""
        reach = self._forward if follows else self._forward.other
        start = at if follows else len(self._text) - at
        end = _after(reach, nodes, 1 << start).bit_length() - 1
        text = reach.text[start : max(start, end)]
        return self._characters(text if follows else text[::-1])

    def _characters(self, units: str) -> str:
        is_utf16 = self._index.pattern.source.units is Units.UTF16
        return joined_surrogates(units) if is_utf16 else units


class _Side:
    """The text that one lookaround reads, from its position `start` on."""

    def __init__(
        self, index: TreeIndex, reach: Reach, start: int, budget: Budget, *, is_behind: bool
    ) -> None:
        self._index, self._reach, self._start, self._budget = index, reach, start, budget
        self._is_behind = is_behind
        self._onward = reach.everywhere >> start << start

    def forbidden(self, cuts: list[_Cut]) -> list[Span]:
        """The texts that the cores of a negative lookaround match."""
        spans: list[Span] = []
        for lead, core, tail in cuts:
            starts = _after(self._reach, lead, 1 << self._start)
            found = self._matches(core, starts, self._starts_of(tail, self._reach.everywhere))
            spans += islice((span for span in found if span.start < span.end), _MOST_SHADED)
        return spans

    def lacking(self, cuts: list[_Cut]) -> _Found:
        """How a positive lookaround fails."""
        if len(cuts) == 1 and (found := self._as_a_run(cuts[0]) or self._as_a_count(cuts[0])):
            return found
        if not any(cut.lead for cut in cuts):
            end = max(self._end_of_attempt(cut.core) for cut in cuts)
            places = range(self._start, min(end, len(self._reach.text)))
            wanted = tuple(self._wanted(cut.core + cut.tail) for cut in cuts)
            if all(each.written for each in wanted):
                return GuardFailure(Failure.OTHER_TEXT, wanted=wanted), list(places)
            return GuardFailure(Failure.UNKNOWN), []
        wanted = tuple(self._wanted(cut.core) for cut in cuts)
        starts = 0
        for cut in cuts:
            starts |= self._starts_of(cut.core, self._reach.everywhere)
        if not starts & self._onward and all(each.written for each in wanted):
            return GuardFailure(Failure.ABSENT, wanted=wanted, is_nowhere=not starts), []
        lead = cuts[0].lead
        if len(cuts) == 1 and (reached := _after(self._reach, lead, 1 << self._start)):
            stop = reached.bit_length() - 1
            if starts >> (stop + 1) and not starts & reached:
                return GuardFailure(Failure.BLOCKED, wanted=wanted), [stop]
        return GuardFailure(Failure.UNKNOWN), []

    def _end_of_attempt(self, core: list[tree.Node]) -> int:
        """Where the text ends that a core needs, or at which it gives up, whichever is later."""
        reached, end = 1 << self._start, self._start + 1
        for node in core:
            reached = self._reach.after(node, reached)
            end = max(end, reached.bit_length())
        return max(end, self._start + int(sum(node.width.fewest for node in core)))

    def _as_a_run(self, cut: _Cut) -> _Found | None:
        r"""The failure of a body that is one repeated class, such as `.{8,20}$` or `\S+$`."""
        items = [*cut.lead, *cut.core, *cut.tail]
        if items and is_edge_anchor(items[0]) and self._reach.after(items[0], 1 << self._start):
            del items[0]
        match items:
            case [tree.Repeat(tree.Chars(chars)) as run] if is_wide(chars):
                ends = self._reach.everywhere
            case [tree.Repeat(tree.Chars(chars)) as run, anchor] if is_edge_anchor(anchor):
                ends = self._reach.after(anchor, self._onward)
            case _:
                return None
        start, text = self._start, self._reach.text
        stop = self._reach.after(tree.Repeat(run.body, 0, None), 1 << start).bit_length() - 1
        if not ends >> len(text):
            return None
        if len(items) > 1 and not ends & ((2 << stop) - 1):
            end = next(iter(members(ends)))
            places = [at for at in range(stop, end) if ord(text[at]) not in chars]
            return GuardFailure(Failure.BLOCKED), places
        if stop < len(text):
            is_cut_short = stop - start < run.fewest
            return (GuardFailure(Failure.BLOCKED), [stop]) if is_cut_short else None
        failure = GuardFailure(Failure.LENGTH, count=stop - start, fewest=run.fewest, most=run.most)
        return failure, list(range(stop if run.most is None else start + run.most, stop))

    def _as_a_count(self, cut: _Cut) -> _Found | None:
        r"""The failure of a body that counts, such as `(?:.*\d){2}` or `.*\d.*\d`."""
        times, items, has_gap = 1, cut.core, bool(cut.lead)
        match items:
            case [tree.Repeat(body, fewest)] if fewest and not isinstance(body, tree.Chars):
                inner = _items(body)
                times, items = fewest, inner[::-1] if self._is_behind else inner
        cores: list[list[tree.Node]] = [[]]
        for item in items:
            if _is_gap(item):
                has_gap = True
                cores.append([])
            else:
                cores[-1].append(item)
        cores = [core for core in cores if core]
        wanted = {self._wanted(core) for core in cores}
        if not has_gap or len(wanted) != 1 or not tree.Sequence(tuple(cores[0])).width.fewest:
            return None
        needed, everywhere = times * len(cores), self._reach.everywhere
        matches = self._matches(cores[0], self._onward, everywhere, shortest=True)
        spans = list(islice(matches, needed))
        if (needed == 1 and cut.lead) or len(spans) == needed:
            return None
        if needed == 1:
            is_nowhere = not self._starts_of(cores[0], everywhere)
            return GuardFailure(Failure.ABSENT, wanted=tuple(wanted), is_nowhere=is_nowhere), []
        failure = GuardFailure(
            Failure.TOO_FEW, wanted=tuple(wanted), count=len(spans), fewest=needed
        )
        return failure, [at for span in spans for at in range(*span)]

    def _matches(
        self, core: list[tree.Node], starts: int, ends: int, *, shortest: bool = False
    ) -> Iterator[Span]:
        """The matches of a core that do not overlap, among the given starts and ends."""
        shortest = shortest or any(map(_is_gap, core[1:-1]))
        starts &= self._starts_of(core, ends)
        while starts:
            self._budget.check()
            first = starts & -starts
            found = _after(self._reach, core, first) & ends
            end = (found & -found if shortest else found).bit_length() - 1
            start = first.bit_length() - 1
            yield Span(start, end)
            done = max(end, start + 1)
            starts = starts >> done << done

    def _starts_of(self, nodes: list[tree.Node], ends: int) -> int:
        """The positions from which some nodes match up to one of `ends`."""
        reach = self._reach
        return reach.flipped(_after(reach.other, nodes[::-1], reach.flipped(ends)))

    def _wanted(self, core: list[tree.Node]) -> Wanted:
        index, nodes = self._index, core[::-1] if self._is_behind else core
        if not nodes or not all(node in index.extents for node in nodes):
            return Wanted("")
        match nodes:
            case [tree.Repeat(tree.Chars() as atom, 1)] if atom.span:
                nodes = [atom]
        span = Span(index.extents[nodes[0]].start, index.extents[nodes[-1]].end)
        written = index.pattern.source.excerpt(span)
        if all(letters := list(map(index.literal, nodes))) and written.isascii():
            return Wanted(written, literal="".join(letters))
        match nodes:
            case [tree.Chars(chars)]:
                return Wanted(written, chars)
        return Wanted(written)


def _after(reach: Reach, nodes: Iterable[tree.Node], starts: int) -> int:
    for node in nodes:
        starts = reach.after(node, starts)
    return starts


def _ungrouped(node: tree.Node) -> tree.Node:
    while isinstance(node, tree.Group) and not look_of(node):
        node = node.body
    return node


def _branches(body: tree.Node) -> Sequence[tree.Node]:
    body = _ungrouped(body)
    return body.branches if isinstance(body, tree.Choice) and body.bars else [body]


def _items(node: tree.Node, *, keeps_groups: bool = False) -> list[tree.Node]:
    """The items of a sequence, without the parentheses around all of it."""
    inner = node if keeps_groups else _ungrouped(node)
    if isinstance(inner, tree.Sequence):
        return list(inner.items)
    return [node if isinstance(inner, tree.Choice) else inner]


def _cut(items: list[tree.Node]) -> _Cut:
    """Some items, with those that only skip text set apart at both ends."""
    first = 1 if items and is_edge_anchor(items[0]) else 0
    first = first + 1 if items[first:] and _is_gap(items[first]) else 0
    last = len(items) - 1 if items and is_edge_anchor(items[-1]) else len(items)
    last = last - 1 if last > first and _is_gap(items[last - 1]) else len(items)
    if not any(item.width.most for item in items[first:last]):
        return _Cut([], items, [])
    return _Cut(items[:first], items[first:last], items[last:])


def _is_gap(node: tree.Node) -> bool:
    r"""Whether a node only skips text, as `.*`, `.+?` and `\D*` do."""
    match _ungrouped(node):
        case tree.Repeat(body, fewest, None) if isinstance(atom := _ungrouped(body), tree.Chars):
            return fewest == 0 or (fewest == 1 and is_wide(atom.chars))
    return False


def _is_gap_unit(unit: Unit) -> bool:
    return isinstance(unit, Run) and is_wide(unit.atom.chars)
