"""A change to a rule, and the ways to make one out of a node."""

import re
import string
from collections.abc import Iterator
from enum import IntEnum, auto
from typing import NamedTuple

from faxp.authoring.places import Places
from faxp.errors import Span
from faxp.syntax.charset import CharSet
from faxp.syntax.spelling import counts
from faxp.syntax.tree import Atomic, Chars, Group, Node, Repeat

Rewrite = tuple[Span, str]

_KINDS = {string.digits: "0-9", string.ascii_lowercase: "a-z", string.ascii_uppercase: "A-Z"}
_CLASS_ITEM = re.compile(
    r"\[:\^?\w+:\]|(?:\\(?:[pPxu]\{[^}]*\}|x\w\w|u\w{4}|.)|.)(?:-(?:\\(?:x\w\w|u\w{4}|.)|.))?", re.S
)


class Kind(IntEnum):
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
    UNSLIP = auto()


class Change(NamedTuple):
    """`size` is how much it alters what the rule says. The strings are for its title."""

    size: float
    kind: Kind
    old: str
    new: str
    rewrites: tuple[Rewrite, ...] = ()  # In the scanned text.
    branch: str = ""


def rewrite(places: Places, size: float, kind: Kind, node: Node, new: str) -> Change:
    return Change(size, kind, places.text(node), new, ((places.extents[node], new),))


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


def listing(places: Places, node: Chars, codes: list[int]) -> Iterator[tuple[float, str]]:
    """The class with these listed too: with all of their kind, and alone."""
    written = places.text(node)
    alone = {code: places.speller.character(code, in_class=True) for code in codes}
    kinds = dict.fromkeys(kind_of(code) or alone[code] for code in codes)
    is_large = bool(node.chars - CharSet.between(node.chars.bounds[0], node.chars.bounds[0] + 2))
    if list(kinds) != list(alone.values()):
        yield 1 if is_large else 3, with_items(written, "".join(kinds))
    is_plain = any(kind_of(code) for code in codes)
    yield 1.5 if is_plain else 0.5, with_items(written, "".join(alone.values()))


def unlisting(places: Places, node: Chars, codes: list[int]) -> Iterator[tuple[float, str]]:
    """The class with these no longer listed: with their items dropped, and their ranges cut."""
    negated, items = class_items(places.text(node)) or (False, [])
    speller, opener, unwanted = (
        places.speller,
        "[^" if negated else "[",
        CharSet.of(map(chr, codes)),
    )
    sets = [speller.read(r"\^" if item == "^" else f"[{item}]") or CharSet() for item in items]
    kept = [item for item, chars in zip(items, sets, strict=True) if not chars & unwanted]
    if kept and kept != items:
        yield 1, f"{opener}{''.join(kept)}]"
    for index, chars in enumerate(sets):
        if chars & unwanted and len(chars.bounds) == 2:
            (start, end), (first, *_, last) = chars.bounds, (chars & unwanted).bounds
            for rest in (CharSet([(start, first)]), CharSet([(last, end)]), chars - unwanted):
                if rest:
                    spelt = speller.spell(rest).removeprefix("[").removesuffix("]")
                    yield 1.4, f"{opener}{''.join([*items[:index], spelt, *items[index + 1 :]])}]"


def with_counts(
    places: Places, size: float, node: Node, fewest: int, most: int | None
) -> Iterator[Change]:
    """A repeat with other bounds; or for any other node, a new repeat."""
    if fewest < 0 or (most is not None and most < max(fewest, 1)):
        return
    written = counts(fewest, most)
    old = (node.fewest, node.most) if isinstance(node, Repeat) else (1, 1)
    extent = places.extents[node]
    place = Span(extent.end, extent.end)
    if isinstance(node, Repeat) and node.counts:
        place = node.counts if written else Span(node.counts.start, extent.end)
    elif not isinstance(node, Chars | Group) or isinstance(
        places.parents.get(node), Repeat | Atomic
    ):
        return
    if old != (fewest, most):
        kind = Kind.BOUND
        if old[1] == most == 1:
            kind = Kind.REQUIRED if fewest else Kind.OPTIONAL
        excerpt = places.pattern.source.excerpt
        new = (
            excerpt(Span(extent.start, place.start))
            + written
            + excerpt(Span(place.end, extent.end))
        )
        yield Change(size, kind, places.text(node), new, ((place, written),))


def whole(places: Places, node: Node) -> Node:
    """The node with any repeat on it."""
    for holder in places.around(node)[1:]:
        wraps = isinstance(holder, Group) and holder.span == places.extents[node]
        if not (wraps or isinstance(holder, Repeat | Atomic)):
            break
        node = holder
    return node


def removal(places: Places, size: float, node: Node) -> Change:
    return rewrite(places, size, Kind.REMOVE, whole(places, node), "")


def flag_changes(places: Places, to_add: str, to_drop: str) -> Iterator[Change]:
    pattern = places.pattern
    inline = re.match(r"\(\?([a-zA-Z]+)\)", pattern.source.scanned)
    for rank, letter in enumerate(to_add):
        if letter not in pattern.flags and not (inline and letter in inline[1]):
            yield Change(1.2 + rank / 10, Kind.ADD_FLAG, "", letter)
    for letter in to_drop:
        if letter in pattern.flags:
            yield Change(1.2, Kind.DROP_FLAG, letter, "")
        elif inline and letter in inline[1]:
            rest = inline[1].replace(letter, "")
            yield Change(
                1.2, Kind.DROP_FLAG, letter, "", ((Span(*inline.span()), rest and f"(?{rest})"),)
            )
