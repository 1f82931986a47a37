"""An edit to a pattern, and the ways to make one out of a node."""

import re
import string
from collections.abc import Iterator
from enum import IntEnum, auto
from typing import NamedTuple

from faxp.errors import Span
from faxp.syntax.charset import CharSet
from faxp.syntax.spelling import counts
from faxp.syntax.tree import Atomic, Chars, Group, Node, Repeat
from faxp.syntax.tree_index import TreeIndex

Rewrite = tuple[Span, str]

_KINDS = {string.digits: "0-9", string.ascii_lowercase: "a-z", string.ascii_uppercase: "A-Z"}
_CLASS_ITEM = re.compile(
    r"\[:\^?\w+:\]|(?:\\(?:[pPxu]\{[^}]*\}|x\w\w|u\w{4}|.)|.)(?:-(?:\\(?:x\w\w|u\w{4}|.)|.))?", re.S
)


class RepairKind(IntEnum):
    ADD_FLAG = auto()
    DROP_FLAG = auto()
    WIDEN = auto()
    NARROW = auto()
    REPLACE = auto()
    BOUND = auto()
    OPTIONAL = auto()
    REQUIRED = auto()
    REMOVE = auto()
    INSERT = auto()
    ESCAPE = auto()
    ANCHOR = auto()
    GROUP_BRANCHES = auto()
    ALLOW_CR = auto()
    ADD = auto()
    RAW_STRING = auto()
    DOUBLE_BACKSLASH = auto()


class PatternEdit(NamedTuple):
    """A candidate repair. `size` is how much it alters the rule. The strings are for its title."""

    size: float
    kind: RepairKind
    old: str
    new: str
    rewrites: tuple[Rewrite, ...] = ()  # In the scanned text.
    branch: str = ""


def rewrite(index: TreeIndex, size: float, kind: RepairKind, node: Node, new: str) -> PatternEdit:
    return PatternEdit(size, kind, index.text(node), new, ((index.extents[node], new),))


def kind_of(code: int) -> str | None:
    return next((written for members, written in _KINDS.items() if chr(code) in members), None)


def class_items(written: str) -> tuple[bool, list[str]] | None:
    """Whether a bracketed class is negated, and its items as they are written."""
    if not (written.startswith("[") and written.endswith("]")):
        return None
    negated = written.startswith("[^")
    return negated, _CLASS_ITEM.findall(written[1 + negated : -1])


def with_items(written: str, items: str) -> str:
    """A class that lists these as well. A hyphen at its end stays there."""
    if not class_items(written):
        own = {"^": r"\^", "]": r"\]"}.get(written, written)
        written = "[" + re.sub(r"^\\(?=[.$*+?]$)", "", own) + "]"
    at = -2 if written.endswith("-]") and not written.endswith(("\\-]", "[-]", "[^-]")) else -1
    return written[:at] + items + written[at:]


def listing(index: TreeIndex, node: Chars, codes: list[int]) -> Iterator[tuple[float, str]]:
    """The class with these listed too: with all of their kind, and alone."""
    written = index.text(node)
    alone = {code: index.speller.character(code, in_class=True) for code in codes}
    kinds = dict.fromkeys(kind_of(code) or alone[code] for code in codes)
    is_large = bool(node.chars - CharSet.between(node.chars.bounds[0], node.chars.bounds[0] + 2))
    if list(kinds) != list(alone.values()):
        yield 1 if is_large else 3, with_items(written, "".join(kinds))
    is_plain = any(kind_of(code) for code in codes)
    yield 1.5 if is_plain else 0.5, with_items(written, "".join(alone.values()))


def unlisting(index: TreeIndex, node: Chars, codes: list[int]) -> Iterator[tuple[float, str]]:
    """The class with these no longer listed: with their items dropped, and their ranges cut."""
    negated, items = class_items(index.text(node)) or (False, [])
    speller, opener, unwanted = (
        index.speller,
        "[^" if negated else "[",
        CharSet.of(map(chr, codes)),
    )
    sets = [speller.read(r"\^" if item == "^" else f"[{item}]") or CharSet() for item in items]
    kept = [item for item, chars in zip(items, sets, strict=True) if not chars & unwanted]
    if kept and kept != items:
        yield 1, f"{opener}{''.join(kept)}]"
    for at, chars in enumerate(sets):
        if chars & unwanted and len(chars.bounds) == 2:
            (start, end), (first, *_, last) = chars.bounds, (chars & unwanted).bounds
            for rest in (CharSet([(start, first)]), CharSet([(last, end)]), chars - unwanted):
                if rest:
                    spelt = speller.spell(rest).removeprefix("[").removesuffix("]")
                    yield 1.4, f"{opener}{''.join([*items[:at], spelt, *items[at + 1 :]])}]"


def with_counts(
    index: TreeIndex, size: float, node: Node, fewest: int, most: int | None
) -> Iterator[PatternEdit]:
    """A repeat with other bounds; or for any other node, a new repeat."""
    if fewest < 0 or (most is not None and most < max(fewest, 1)):
        return
    written = counts(fewest, most)
    old = (node.fewest, node.most) if isinstance(node, Repeat) else (1, 1)
    extent = index.extents[node]
    place = Span(extent.end, extent.end)
    if isinstance(node, Repeat) and node.counts:
        place = node.counts if written else Span(node.counts.start, extent.end)
    elif not isinstance(node, Chars | Group) or isinstance(
        index.parents.get(node), Repeat | Atomic
    ):
        return
    if old != (fewest, most):
        kind = RepairKind.BOUND
        if old[1] == most == 1:
            kind = RepairKind.REQUIRED if fewest else RepairKind.OPTIONAL
        excerpt = index.pattern.source.excerpt
        new = (
            excerpt(Span(extent.start, place.start))
            + written
            + excerpt(Span(place.end, extent.end))
        )
        yield PatternEdit(size, kind, index.text(node), new, ((place, written),))


def whole(index: TreeIndex, node: Node) -> Node:
    """The node with any repeat on it."""
    for holder in index.around(node)[1:]:
        wraps = isinstance(holder, Group) and holder.span == index.extents[node]
        if not (wraps or isinstance(holder, Repeat | Atomic)):
            break
        node = holder
    return node


def removal(index: TreeIndex, size: float, node: Node) -> PatternEdit:
    return rewrite(index, size, RepairKind.REMOVE, whole(index, node), "")


def flag_changes(index: TreeIndex, to_add: str, to_drop: str) -> Iterator[PatternEdit]:
    pattern = index.pattern
    inline = re.match(r"\(\?([a-zA-Z]+)\)", pattern.source.scanned)
    for rank, letter in enumerate(to_add):
        if letter not in pattern.flags and not (inline and letter in inline[1]):
            yield PatternEdit(1.2 + rank / 10, RepairKind.ADD_FLAG, "", letter)
    for letter in to_drop:
        if letter in pattern.flags:
            yield PatternEdit(1.2, RepairKind.DROP_FLAG, letter, "")
        elif inline and letter in inline[1]:
            rest = inline[1].replace(letter, "")
            yield PatternEdit(
                1.2,
                RepairKind.DROP_FLAG,
                letter,
                "",
                ((Span(*inline.span()), rest and f"(?{rest})"),),
            )
