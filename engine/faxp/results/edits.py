"""Edits to a pattern that change one of its decisions, the likeliest first."""

import re
import string
from collections.abc import Iterator
from enum import StrEnum
from itertools import chain, pairwise
from typing import NamedTuple

from faxp.errors import Span
from faxp.repair.pattern_edits import (
    PatternEdit,
    RepairKind,
    added_flag,
    dropped_flag,
    recounted,
    rewrite,
)
from faxp.results.expected import Difference
from faxp.results.finder import Finder
from faxp.syntax.charset import CharSet
from faxp.syntax.tree import Chars, Choice, Group, Node, Repeat, Sequence
from faxp.syntax.tree_index import TreeIndex
from faxp.text import as_text

_OPENER = re.compile(r"\((?:\?(?:P?<\w+>|'\w+'|[a-zA-Z-]*:|>))?")
_FARTHEST = 8  # Pieces that a bracket is moved over.


class DecisionKind(StrEnum):
    GREEDY = "greedy"
    LAZY = "lazy"
    BRANCH_ORDER = "branch-order"
    LAST_TURN = "last-turn"
    CARRIAGE_RETURN = "carriage-return"
    NUMBERING = "numbering"
    CLASS_LACKS = "class-lacks"
    WIDE_CLASS = "wide-class"
    COUNT = "count"
    ANCHOR = "anchor"
    EARLIER_MATCH = "earlier-match"
    NO_ANCHOR = "no-anchor"
    BRACKET = "bracket"
    FLAG = "flag"


class Decision(NamedTuple):
    """A part of the pattern, and the edit that makes it decide otherwise."""

    kind: DecisionKind
    span: Span
    edit: PatternEdit
    other: str = ""  # Such as the branch that lost, or the characters that a class lacks.


class Decisions:
    """All that might be to blame for one difference."""

    def __init__(self, finder: Finder, difference: Difference) -> None:
        self._index = index = TreeIndex(finder.pattern)
        self._written, self._difference, self._units = (
            index.pattern.source.scanned,
            difference,
            finder.units,
        )
        self._wanted, self._got = as_text(difference.wanted or ""), as_text(difference.got or "")
        self._group = index.pattern.groups.get(difference.number or 0)
        own = self._group.span if self._group else Span(0, len(self._written))
        whole = difference.found.groups[0] if difference.found else None
        self._is_later = whole and self._units.find(self._wanted) >= whole.end
        self._whole = Span(len(index.pattern.leading_flags), len(self._written))

        def distance(node: Node) -> int:
            start, end = index.extents[node]
            return max(own.start - end + 1, start - own.end + 1, 0)

        nodes = sorted(filter(index.extents.__contains__, index.nodes), key=distance)
        self._groups = [each for each in nodes if isinstance(each, Group)]
        # Each candidate is parsed and run, so those in and beside the group come first.
        self._rounds = [each for each in nodes if distance(each) <= 1], nodes

    def __iter__(self) -> Iterator[Decision]:
        for nodes in self._rounds:
            self._nodes = nodes
            self._repeats = [n for n in nodes if isinstance(n, Repeat) and n.counts]
            self._classes = [n for n in nodes if isinstance(n, Chars) and n.span]
            yield from self._round()

    def _round(self) -> Iterator[Decision]:
        yield from self._priorities()
        yield from self._branches()
        yield from self._last_turn()
        yield from self._line_ends()
        yield from self._numbering()
        yield from self._flags("i")
        yield from self._widening()
        yield from self._narrowing()
        later = (self._anchors(), self._counts())
        yield from chain(*later[:: 1 if self._is_later else -1])
        yield from self._flags("sm")
        yield from self._brackets()
        yield from self._all_lazy()

    def _text(self, start: int, end: int) -> str:
        return self._index.pattern.source.excerpt(Span(start, end))

    def _changed(self, kind: DecisionKind, span: Span, new: str, other: str = "") -> Decision:
        title = {
            DecisionKind.CLASS_LACKS: RepairKind.WIDEN,
            DecisionKind.WIDE_CLASS: RepairKind.NARROW,
        }
        return Decision(
            kind, span, rewrite(self._index, title.get(kind, RepairKind.CHANGE), span, new), other
        )

    def _inside(self, group: Group) -> Span:
        opener = _OPENER.match(self._written, group.span.start)
        return Span(opener.end() if opener else group.span.start, group.span.end - 1)

    def _priorities(self) -> Iterator[Decision]:
        for each in self._repeats:
            if each.span and each.counts and each.fewest != each.most:
                is_marked = self._written[each.counts.end : each.span.end].strip() == "?"
                new = self._text(each.span.start, each.counts.end) + "?" * (not is_marked)
                yield self._changed(
                    DecisionKind.LAZY if each.lazy else DecisionKind.GREEDY, each.span, new
                )

    def _all_lazy(self) -> Iterator[Decision]:
        """Where the results have several groups, one lazy repeat may not be enough."""
        greedy = (each for each in self._repeats if each.most is None and not each.lazy)
        nearest = [each.span for each in greedy if each.span and isinstance(each.body, Chars)]
        spans = sorted(nearest)
        if spans[1:]:
            cuts = pairwise([spans[0].start, *(each.end for each in spans)])
            new = "".join(self._text(*each) + "?" for each in cuts)
            changed = self._changed(DecisionKind.GREEDY, Span(spans[0].start, spans[-1].end), new)
            yield changed._replace(span=nearest[0])

    def _branches(self) -> Iterator[Decision]:
        readers = set(self._difference.found.readers.values()) if self._difference.found else set()
        for choice in (n for n in self._nodes if isinstance(n, Choice) and n.bars):
            holder = self._index.parents.get(choice)
            whole = self._inside(holder) if isinstance(holder, Group) else self._whole
            spans = [
                Span(a + 1, b) for a, b in pairwise((whole.start - 1, *choice.bars, whole.end))
            ]
            texts = [self._text(*each) for each in spans]
            read = (at for at, span in enumerate(spans) if any(r in range(*span) for r in readers))
            empty = (at for at, each in enumerate(choice.branches) if each.is_optional)
            won = next(read, next(empty, 0))
            for lost in range(won + 1, len(spans)):
                order = [*texts[:won], texts[lost], *texts[won:lost], *texts[lost + 1 :]]
                edit = rewrite(self._index, RepairKind.REORDER, whole, "|".join(order))
                yield Decision(DecisionKind.BRANCH_ORDER, spans[won], edit, texts[lost])

    def _last_turn(self) -> Iterator[Decision]:
        if not (group := self._group):
            return
        start, end = self._inside(group)
        opener = self._text(group.span.start, start)
        for loop in self._index.around(group):
            if isinstance(loop, Repeat) and loop.span and loop.most != 1:
                body = self._text(start, end)
                body = body if isinstance(group.body, Chars) else f"(?:{body})"
                around = (
                    self._text(loop.span.start, group.span.start),
                    self._text(end + 1, loop.span.end),
                )
                yield self._changed(
                    DecisionKind.LAST_TURN, loop.span, f"{opener}{body.join(around)})"
                )

    def _line_ends(self) -> Iterator[Decision]:
        for anchor in self._index.assertions if "\r" in self._units else ():
            if self._text(*anchor.span) == "$":
                yield self._changed(DecisionKind.CARRIAGE_RETURN, anchor.span, r"(?=\r?$)")

    def _numbering(self) -> Iterator[Decision]:
        key = self._difference.key
        for group in self._groups if isinstance(key, int) and key else ():
            start, end = self._inside(group)
            opener = self._text(group.span.start, start)
            if opener in ("(", "(?:"):
                new = ("(?:" if opener == "(" else "(") + self._text(start, end + 1)
                yield self._changed(DecisionKind.NUMBERING, group.span, new, opener)

    def _flags(self, letters: str) -> Iterator[Decision]:
        for letter in letters:
            for edit in (*added_flag(self._index, letter), *dropped_flag(self._index, letter)):
                yield Decision(DecisionKind.FLAG, self._whole, edit, letter)

    def _spelt(self, node: Chars, added: str = "", removed: str = "") -> str:
        """A class with some characters more or fewer, as near to how it is written as can be."""
        speller, written = self._index.speller, self._index.text(node)
        changed = CharSet.of(added or removed)
        items = speller.ranges(changed)
        chars = node.chars | changed if added else node.chars - changed
        if written == "." and removed:
            return f"[^{items}]"
        inner = written[1:-1] if written.startswith("[") else written
        options = (
            f"[{inner}{items}]",
            f"[{inner[:-1]}{items}-]",
            f"[^{written.swapcase()}{items}]",
        )
        fitting = (each for each in options if speller.read(each) == chars)
        return next(fitting, None) or speller.spell(chars)

    def _widening(self) -> Iterator[Decision]:
        lost = self._wanted.replace(self._got, "", 1)
        for node in self._classes:
            is_class = (
                len(self._index.text(node).lstrip("\\")) > 1 or self._index.text(node)[1:].isalpha()
            )
            is_class |= isinstance(self._index.parents.get(node), Repeat)
            lacking = "".join(dict.fromkeys(c for c in lost if ord(c) not in node.chars))
            for added in (
                dict.fromkeys((lacking[:1], lacking[-1:], lacking)) if is_class and lacking else ()
            ):
                kinds = (string.digits, string.ascii_lowercase, string.ascii_uppercase)
                kin = "".join(
                    next((each for each in kinds if char in each), char) for char in added
                )
                for each in dict.fromkeys((kin, added)):
                    yield self._changed(
                        DecisionKind.CLASS_LACKS,
                        self._index.extents[node],
                        self._spelt(node, each),
                        added,
                    )

    def _narrowing(self) -> Iterator[Decision]:
        at = self._units.find(self._wanted) if self._wanted else -1
        end = at + len(self._wanted)
        beside = (
            self._units[end : end + 1] + self._units[max(at - 1, 0) : at]
            if at >= 0
            else self._got[:1]
        )
        for node in self._classes:
            for char in dict.fromkeys(beside):
                if ord(char) in node.chars and node.chars - CharSet.of(char) and not char.isalnum():
                    new = self._spelt(node, removed=char)
                    yield self._changed(
                        DecisionKind.WIDE_CLASS, self._index.extents[node], new, char
                    )
            # A class that takes anything is often meant for one sort of character.
            for new in (
                (r"\d", "[a-z]", "[A-Za-z]", r"\w", r"\S")
                if len(self._wanted) != len(self._got)
                else ()
            ):
                chars = self._index.speller.read(new)
                if (
                    chars
                    and not chars - node.chars
                    and (extra := [c for c in beside if ord(c) in node.chars - chars])
                ):
                    yield self._changed(
                        DecisionKind.WIDE_CLASS, self._index.extents[node], new, extra[0]
                    )

    def _counts(self) -> Iterator[Decision]:
        gap = len(self._wanted) - len(self._got)
        for each in self._repeats:
            fewest, most, size = each.fewest, each.most, len(self._wanted)
            bounds = [(fewest, None), (min(fewest, 1) ^ 1, most), (1, 1), (0, 1), (1, None)]
            for step in (gap, 1, -1) if most is not None else (1,):
                bounds += [(fewest, most and most + step), (fewest + step, most)]
                bounds += [(fewest + step, most + step)] if most == fewest else []
            for low, high in dict.fromkeys([*bounds, (size, size)]):
                if (
                    each.span
                    and (low, high) != (fewest, most)
                    and low >= 0
                    and (high is None or high >= max(low, 1))
                ):
                    edit = recounted(self._index, RepairKind.CHANGE, each, low, high)
                    yield Decision(DecisionKind.COUNT, each.span, edit)
        for node in (*self._classes, *(each for each in self._nodes if isinstance(each, Group))):
            if not isinstance(self._index.parents.get(node), Repeat):
                for sign in "+?":
                    yield self._changed(
                        DecisionKind.COUNT, self._index.extents[node], self._index.text(node) + sign
                    )

    def _anchors(self) -> Iterator[Decision]:
        for anchor in self._index.assertions:
            yield Decision(
                DecisionKind.ANCHOR,
                anchor.span,
                rewrite(self._index, RepairKind.REMOVE, anchor.span, ""),
            )
        start, end = self._whole
        kind = DecisionKind.EARLIER_MATCH if self._is_later else DecisionKind.NO_ANCHOR
        for before, after in (
            ("", r"\b"),
            (r"\b", ""),
            (r"\b", r"\b"),
            ("", "$"),
            ("^", ""),
            ("^", "$"),
        ):
            rewrites = ((Span(start, start), before), (Span(end, end), after))
            edit = PatternEdit(
                RepairKind.ANCHOR, before, after, tuple(each for each in rewrites if each[1])
            )
            yield Decision(kind, self._whole, edit)

    def _brackets(self) -> Iterator[Decision]:
        if not (group := self._group):
            return
        (first, last), (start, end), extents = group.span, self._inside(group), self._index.extents
        opener, body = self._text(first, start), self._text(start, end)

        def moved(span: Span, new: str) -> Decision:
            outside = self._text(span.start, first) or self._text(last, span.end)
            return self._changed(DecisionKind.BRACKET, span, new, outside)._replace(span=group.span)

        def items(node: Node | None) -> list[Span]:
            return (
                [extents[n] for n in node.items if n in extents]
                if isinstance(node, Sequence)
                else []
            )

        inner, outer = items(group.body), items(self._index.parents.get(group))
        for cut in (each.start for each in inner[1:]):
            head, tail = self._text(start, cut), self._text(cut, end)
            yield moved(group.span, f"{opener}{head}){tail}")
            yield moved(group.span, f"{head}{opener}{tail})")
        if inner[2:]:
            head, rest = (
                self._text(start, inner[1].start),
                self._text(inner[1].start, inner[-1].start),
            )
            yield moved(group.span, f"{head}{opener}{rest}){self._text(inner[-1].start, end)}")
        body = f"(?:{body})" if isinstance(group.body, Choice) else body
        lefts = [first, *[each.start for each in outer if each.end <= first][::-1][:_FARTHEST]]
        rights = [last, *[each.end for each in outer if each.start >= last][:_FARTHEST]]
        for left, right in sorted(
            ((a, b) for a in lefts for b in rights), key=lambda ends: ends[1] - ends[0]
        )[1:]:
            yield moved(
                Span(left, right),
                f"{opener}{self._text(left, first)}{body}{self._text(last, right)})",
            )
        loop = group.body
        if isinstance(loop, Repeat) and loop.counts:
            yield moved(
                group.span,
                opener
                + ")".join(
                    (self._text(start, loop.counts.start), self._text(loop.counts.start, end))
                ),
            )
