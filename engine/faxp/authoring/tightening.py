"""Changes that may stop a string from matching, found along the way that it matches."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from faxp.authoring import changes
from faxp.authoring.changes import Change, Kind, rewrite, with_counts
from faxp.authoring.places import Places
from faxp.automata.backtracking import Match
from faxp.errors import Span
from faxp.settings import Flavor
from faxp.syntax.charset import CharSet
from faxp.syntax.tree import Assertion, Chars, Choice, Group, Node, Repeat
from faxp.syntax.tree import Sequence as Items

# A string, and how it matches.
Reading = tuple[str, Match]

_FLAGS = {Flavor.PYTHON: "a", Flavor.PCRE: "", Flavor.JAVASCRIPT: ""}
_STRICT_END = {Flavor.PYTHON: r"\Z", Flavor.PCRE: r"\z"}
_NARROWER = (r"\d", "[0-9]", "[a-z]", "[A-Z]", "[a-zA-Z]", "[a-zA-Z0-9]", r"\w", r"\s", r"\S")


def tightenings(places: Places, unwanted: Reading, wanted: Sequence[Reading]) -> Iterator[Change]:
    """`wanted` are the strings that have to go on matching."""
    yield from changes.flag_changes(places, _FLAGS[places.pattern.flavor], "ismu")
    yield from _anchors(places)
    read, needed = _read_by(places, [unwanted]), _read_by(places, wanted)
    for node, codes in read.items():
        if isinstance(node, Chars) and (
            spare := [c for c in dict.fromkeys(codes) if c not in needed[node]]
        ):
            yield from _narrowings(places, node, spare, needed[node])
    holders = dict.fromkeys(holder for node in read for holder in places.around(node))
    for node in places.nodes:
        if isinstance(node, Repeat) and node.counts:
            yield from _bounds(places, node, unwanted, wanted)
        elif isinstance(node, Choice) and node.bars:
            yield from _without_a_branch(places, node, holders)


def _read_by(places: Places, readings: Sequence[Reading]) -> defaultdict[Node, list[int]]:
    read: defaultdict[Node, list[int]] = defaultdict(list)
    for text, match in readings:
        for char, piece in zip(text, match.pieces, strict=True):
            if piece:
                read[places.node_of(piece)].append(ord(char))
    return read


def _narrowings(
    places: Places, node: Chars, spare: list[int], needed: list[int]
) -> Iterator[Change]:
    written, speller = places.text(node), places.speller
    negated, items = changes.class_items(written) or (False, [])
    if written == ".":
        is_alone = not isinstance(places.parents.get(node), Repeat)
        start = Span(*[places.extents[node].start] * 2)
        yield Change(0.8 if is_alone else 3, Kind.ESCAPE, ".", "", ((start, "\\"),))
    # Punctuation is the likelier intruder.
    for code in sorted(spare, key=lambda code: bool(changes.kind_of(code)))[:4]:
        extra = 0.6 if changes.kind_of(code) else 0
        if items:
            for size, new in (changes.listing if negated else changes.unlisting)(
                places, node, [code]
            ):
                yield rewrite(places, 0.8 + size + extra, Kind.NARROW, node, new)
        alone = CharSet.between(code, code)
        if not negated and (rest := (speller.read(written) or alone) - alone):
            yield rewrite(places, 2.8 + extra, Kind.NARROW, node, speller.spell(rest))
    only = [speller.character(needed[0])] if len(set(needed)) == 1 else []
    for rank, other in enumerate((*_NARROWER, *only)):
        chars = speller.read(other) or CharSet()
        fits = all(code in chars for code in needed) and not all(code in chars for code in spare)
        if fits and not chars - node.chars:
            yield rewrite(places, (2 if needed else 3.5) + rank / 20, Kind.NARROW, node, other)


def _bounds(
    places: Places, repeat: Repeat, unwanted: Reading, wanted: Sequence[Reading]
) -> Iterator[Change]:
    fewest, most = repeat.fewest, repeat.most
    yield from with_counts(places, 1.1, repeat, fewest + 1, most)
    if most is not None:
        yield from with_counts(places, 1.1, repeat, fewest, most - 1)
        if fewest == most:
            for moved in (fewest - 1, fewest + 1):
                yield from with_counts(places, 1.6, repeat, moved, moved)
    else:
        yield from with_counts(places, 1.9, repeat, fewest, max(fewest, 1))
    width = repeat.body.width
    if width.fewest == width.most > 0:
        inside = places.extents[repeat]

        def times(reading: Reading) -> int:
            read = Counter(
                p and inside.start <= p.span.start < inside.end for p in reading[1].pieces
            )
            return int(read[True] // width.most)

        used, needed = times(unwanted), [times(reading) for reading in wanted]
        yield from with_counts(places, 2.4, repeat, fewest, used - 1)
        yield from with_counts(places, 2.4, repeat, used + 1, most)
        if needed:
            yield from with_counts(places, 2.2, repeat, max(min(needed), fewest), max(needed))


def _without_a_branch(places: Places, choice: Choice, used: dict[Node, None]) -> Iterator[Change]:
    for index, branch in enumerate(choice.branches):
        if branch in used or branch not in places.extents:
            bar = choice.bars[max(index - 1, 0)]
            extent = places.extents.get(branch, Span(bar, bar + 1))
            span = Span(min(bar, extent.start), max(bar + 1, extent.end))
            yield Change(3.4, Kind.REMOVE, places.pattern.source.excerpt(span), "", ((span, ""),))


def _anchors(places: Places) -> Iterator[Change]:
    root = places.pattern.tree
    if root not in places.extents:
        return
    branches = root.branches if isinstance(root, Choice) and root.bars else (root,)
    if len(branches) > 1:
        yield from _grouped(places, branches)
    inner = root.body if isinstance(root, Group) else root
    for branch in {*branches, *(inner.branches if isinstance(inner, Choice) else ())} & set(
        places.extents
    ):
        start, end = (Span(offset, offset) for offset in places.extents[branch])
        name = "" if branch is root else places.text(branch)
        for size, first, last in ((1.3, "^", "$"), (2.5, r"\b", r"\b")):
            yield Change(size, Kind.ANCHOR, first, "", ((start, first),), name)
            yield Change(size, Kind.ANCHOR, "", last, ((end, last),), name)
            yield Change(size + 0.1, Kind.ANCHOR, first, last, ((start, first), (end, last)), name)
    if strict := _STRICT_END.get(places.pattern.flavor):
        for anchor in places.assertions:
            if places.text(anchor) == "$":
                yield rewrite(places, 0.9, Kind.REPLACE, anchor, strict)


def _grouped(places: Places, branches: tuple[Node, ...]) -> Iterator[Change]:
    """`^a|b$` is nearly always meant as `^(?:a|b)$`."""

    def anchor(branch: Node, side: int, written: str) -> Assertion | None:
        edge = branch.items[side] if isinstance(branch, Items) and branch.items else None
        return edge if isinstance(edge, Assertion) and places.text(edge) == written else None

    whole = places.extents[places.pattern.tree]
    first, last = anchor(branches[0], 0, "^"), anchor(branches[-1], -1, "$")
    start, end = first.span.end if first else whole.start, last.span.start if last else whole.end
    for size, before, after in ((1.5, "", ""), (1.6, "^" * (not first), "$" * (not last))):
        rewrites = ((Span(start, start), before + "(?:"), (Span(end, end), ")" + after))
        new = f"{'^' if first else before}(?:…){'$' if last else after}"
        yield Change(0.8 if first and last else size, Kind.GROUP_BRANCHES, "", new, rewrites)
