"""The causes of an unwanted match: parts that may be what lets it through, the likeliest first.

Each is only a suspect. It is the cause if an edit to it rejects the string and keeps the matches
that are wanted, which `repair.ranking` tries.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from faxp.automata.match.backtrack import Match
from faxp.causes.cause import CauseKind, DetailedCause
from faxp.causes.costs import sort_of
from faxp.errors import Span
from faxp.syntax import tree
from faxp.syntax.classes import class_items
from faxp.syntax.pattern import flags_of
from faxp.syntax.tree import Chars, Choice, Node, Repeat
from faxp.syntax.tree_index import TreeIndex

_PARTNERS = {'"': '"', "'": "'", "(": ")", "[": "]", "{": "}", "<": ">", "/": "/"}


class Reading(NamedTuple):
    """A string, and how it matches."""

    text: str
    match: Match


class Suspects:
    def __init__(self, index: TreeIndex, unwanted: Reading, wanted: Sequence[Reading]) -> None:
        self._index, self._unwanted, self._wanted = index, unwanted, wanted
        self._text, self._whole = unwanted.text, unwanted.match.groups[0]
        self._read = self._read_by(unwanted)
        self.needed: defaultdict[Node, str] = defaultdict(str)  # What wanted matches read there.
        for reading in wanted:
            for node, positions in self._read_by(reading).items():
                self.needed[node] += "".join(reading.text[at] for at in positions)

    def __iter__(self) -> Iterator[DetailedCause]:
        slips = [*self._slips(), *self._loose_branches()]
        yield from slips
        # What has a slip is mended by mending that, and not by cutting it up.
        faulty = {
            node for cause in slips if cause.node for node in (cause.node, *cause.node.children)
        }
        yield from (cause for cause in self._others() if cause.node not in faulty)

    def _others(self) -> Iterator[DetailedCause]:
        yield from self._anchors(sure=True)
        yield from self._flags()
        yield from self._classes(lambda char, needed: not char.isascii() and needed.isascii())
        if self._wanted:
            yield from self._repeats(seen=True)
        yield from self._classes(
            lambda char, needed: (
                sort_of(char) not in map(sort_of, needed) and (bool(needed) or not char.isalnum())
            )
        )
        yield from self._anchors(sure=False)
        yield from self._branches()
        yield from self._classes(lambda char, needed: bool(needed) and char not in needed)
        yield from self._repeats(seen=False)

    def _read_by(self, reading: Reading) -> dict[Node, list[int]]:
        read = defaultdict(list)
        for at, piece in enumerate(reading.match.pieces):
            if piece:
                read[self._index.node_at(piece.span)].append(at)
        return read

    def _cause(
        self,
        kind: CauseKind,
        span: Span,
        stretch: Span,
        node: Node | None = None,
        places: Sequence[int] = (),
        count: int = 0,
    ) -> DetailedCause:
        source, spans = (
            self._index.pattern.source,
            (self._index.pattern.source.locate(span), stretch),
        )
        return DetailedCause(
            *spans,
            kind,
            span,
            source.excerpt(span),
            None,
            self._whole,
            tuple(places),
            count=count,
            node=node,
        )

    def _at(self, kind: CauseKind, span: Span, node: Node, places: Sequence[int]) -> DetailedCause:
        return self._cause(kind, span, Span(places[0], places[0] + 1), node, places)

    def _stretch_of(self, node: Node, reading: Reading) -> Span:
        """What a node reads the first time, or the place at which it reads nothing."""
        start, end = self._index.extents[node]
        pieces = [(at, piece.span.start) for at, piece in enumerate(reading.match.pieces) if piece]
        inside = [at for at, offset in pieces if start <= offset < end]
        if not inside:
            gap = next((at for at, offset in pieces if offset >= end), reading.match.groups[0].end)
            return Span(gap, gap)
        length = next((n for n, at in enumerate(inside) if at != inside[0] + n), len(inside))
        return Span(inside[0], inside[0] + length)

    def _slips(self) -> Iterator[DetailedCause]:
        """Pieces that do not say what they seem to: `A-z`, `[a|b]`, a plain `.`, and `$`."""
        index, text = self._index, self._text
        for node, places in self._read.items():
            span, written = (
                index.extents[node],
                index.pattern.source.scanned[slice(*index.extents[node])],
            )
            for item in class_items(written):
                if strays := [at for at in places if _is_stray(item[0], written, text[at])]:
                    where = Span(span.start + item.start(), span.start + item.end())
                    kind = CauseKind.WIDE_RANGE if len(item[0]) > 1 else CauseKind.WIDE_CLASS
                    yield self._at(kind, where if len(item[0]) > 1 else span, node, strays)
            is_alone = not isinstance(index.parents.get(node), Repeat)
            if (
                written == "."
                and is_alone
                and text[places[0]] != "."
                and not self.needed[node].strip(".")
            ):
                yield self._at(CauseKind.ANY_CHARACTER, span, node, places[:1])
        for anchor in index.assertions if text[self._whole.end :] == "\n" else ():
            if index.text(anchor) == "$":
                yield self._at(CauseKind.LOOSE_END, anchor.span, anchor, [len(text) - 1])

    def _loose_branches(self) -> Iterator[DetailedCause]:
        """Alternations in which what was meant for all branches is in the outer ones alone."""
        index = self._index
        for node in index.nodes:
            if isinstance(node, Choice) and node.bars and (edges := loose_edges(index, node)):
                stretch = self._stretch_of(node, self._unwanted)
                bar = Span(node.bars[0], node.bars[0] + 1)
                if stretch.start < stretch.end:
                    yield self._cause(
                        CauseKind.LOOSE_BRANCH,
                        bar if set("".join(edges)) <= set("^$") else index.extents[node],
                        stretch,
                        node,
                    )

    def _anchors(self, *, sure: bool) -> Iterator[DetailedCause]:
        """The ends with text beyond the match. It is `sure` that no wanted match has any."""
        whole, length = self._index.extents.get(self._index.pattern.tree), len(self._text)
        wanted = [
            (r.match.groups[0].start, len(r.text) - r.match.groups[0].end) for r in self._wanted
        ]
        before, after = Span(0, self._whole.start), Span(self._whole.end, length)
        for side, stretch in enumerate((before, after)) if whole else ():
            if whole and stretch.start < stretch.end and sure != any(each[side] for each in wanted):
                yield self._cause(
                    CauseKind.NO_ANCHOR, Span(whole[side], whole[side]), stretch, count=side
                )

    def _flags(self) -> Iterator[DetailedCause]:
        index, text, flags = self._index, self._text, flags_of(self._index.pattern)
        for node, places in self._read.items() if "i" in flags else ():
            strict = index.speller.read(index.text(node)) or ()
            if others := [at for at in places if ord(text[at]) not in strict]:
                yield self._at(CauseKind.FLAG, index.extents[node], node, others)
                break
        breaks = [at for at, char in enumerate(text) if char in "\n\r\u2028\u2029"]
        for anchor in index.assertions if "m" in flags and breaks else ():
            edge = {"^": self._whole.start - 1, "$": self._whole.end}.get(index.text(anchor))
            if edge in breaks and edge is not None:
                yield self._at(CauseKind.FLAG, anchor.span, anchor, [edge])

    def _classes(self, is_unlike: Callable[[str, str], bool]) -> Iterator[DetailedCause]:
        for node, places in self._read.items():
            if isinstance(node, Chars) and len(list(islice(node.chars, 3))) > 1 + (
                "i" in flags_of(self._index.pattern)
            ):
                strays = [at for at in places if is_unlike(self._text[at], self.needed[node])]
                for sort in list(dict.fromkeys(sort_of(self._text[at]) for at in strays))[:3]:
                    alike = [at for at in strays if sort_of(self._text[at]) == sort]
                    yield self._at(CauseKind.WIDE_CLASS, self._index.extents[node], node, alike)

    def turns(self, repeat: Repeat) -> list[int]:
        """How often a repeat turns in the unwanted match, and then in each wanted one."""
        stretches = (self._stretch_of(repeat, each) for each in (self._unwanted, *self._wanted))
        fewest, most = repeat.body.width
        return [
            int((end - start) // most) if fewest == most > 0 else int(start < end)
            for start, end in stretches
        ]

    def _repeats(self, *, seen: bool) -> Iterator[DetailedCause]:
        """Repeats with a loose bound. It is `seen` that no wanted match turns as often."""
        for node in self._index.nodes:
            if isinstance(node, Repeat) and node.counts and node.span and node.fewest != node.most:
                turns, *wanted = self.turns(node)
                is_unlike = bool(wanted) and not min(wanted) <= turns <= max(wanted)
                # Most strings are a little longer or shorter than all of a few others.
                is_far = is_unlike and (
                    not turns or len(set(wanted)) == 1 < len(wanted) or node.most is not None
                )
                if is_far if seen else (is_unlike or not wanted):
                    kind = CauseKind.LOOSE_COUNT if turns else CauseKind.OPTIONAL
                    yield self._cause(
                        kind, node.span, self._stretch_of(node, self._unwanted), node, count=turns
                    )

    def _branches(self) -> Iterator[DetailedCause]:
        index = self._index
        taken = dict.fromkeys(holder for node in self._read for holder in index.around(node))
        needed = {
            holder
            for node, read in list(self.needed.items())
            if read
            for holder in index.around(node)
        }
        for branch in taken:
            choice = index.parents.get(branch)
            if isinstance(choice, Choice) and choice.bars and branch not in needed:
                yield self._cause(
                    CauseKind.BRANCH,
                    index.extents[branch],
                    self._stretch_of(branch, self._unwanted),
                    branch,
                )


def _is_stray(item: str, written: str, char: str) -> bool:
    """Whether an item of a class takes a character that its author is unlikely to have meant."""
    if written.startswith("[^"):
        return False
    if len(item) == 1:
        return (
            item == char in "|,"
            and written.count(item) > (item == ",")
            and written[1] != item != written[-2]
        )
    if len(item) != 3 or item[1] != "-" or not item[0] < char < item[2] or item in (" -~", "!-~"):
        return False
    is_odd = item.isascii() and (sort_of(item[0]) != sort_of(item[2]))
    return is_odd and sort_of(char) not in (sort_of(item[0]), sort_of(item[2]), "-")


def loose_edges(index: TreeIndex, choice: Choice) -> tuple[str, str] | None:
    """What opens only the first branch and closes only the last: anchors, quotes or brackets."""

    def edge(branch: Node, side: int) -> str:
        items = branch.children if isinstance(branch, tree.Sequence) else ()
        return index.text(items[side]) if len(items) > 1 and items[side] in index.extents else ""

    first, last = ([edge(branch, side) for branch in choice.branches] for side in (0, -1))
    opener, closer = first[0] * (first.count(first[0]) == 1), last[-1] * (last.count(last[-1]) == 1)
    if opener == "^" or closer == "$":
        return opener * (opener == "^"), closer * (closer == "$")
    is_pair = _PARTNERS.get(opener.lstrip("\\")) == closer.lstrip("\\")
    return (opener, closer) if is_pair else None
