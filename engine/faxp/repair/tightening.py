"""Candidate repairs that may stop a string from matching, found along its match."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from faxp.automata.match.backtrack import Match
from faxp.errors import Span
from faxp.repair import pattern_edits
from faxp.repair.pattern_edits import PatternEdit, RepairKind, rewrite, with_counts
from faxp.syntax.charset import CharSet
from faxp.syntax.tree import Assertion, Chars, Choice, Group, Node, Repeat
from faxp.syntax.tree import Sequence as Items
from faxp.syntax.tree_index import TreeIndex

# A string, and how it matches.
Reading = tuple[str, Match]

_NARROWER = (r"\d", "[0-9]", "[a-z]", "[A-Z]", "[a-zA-Z]", "[a-zA-Z0-9]", r"\w", r"\s", r"\S")


def tightenings(
    index: TreeIndex, unwanted: Reading, wanted: Sequence[Reading]
) -> Iterator[PatternEdit]:
    """Edits that may reject `unwanted`. `wanted` are the strings that have to go on matching."""
    yield from pattern_edits.flag_changes(index, index.pattern.flavor.tightening_flags, "ismu")
    yield from _anchors(index)
    read, needed = _read_by(index, [unwanted]), _read_by(index, wanted)
    for node, codes in read.items():
        if isinstance(node, Chars) and (
            spare := [c for c in dict.fromkeys(codes) if c not in needed[node]]
        ):
            yield from _narrowings(index, node, spare, needed[node])
    holders = dict.fromkeys(holder for node in read for holder in index.around(node))
    for node in index.nodes:
        if isinstance(node, Repeat) and node.counts:
            yield from _bounds(index, node, unwanted, wanted)
        elif isinstance(node, Choice) and node.bars:
            yield from _without_a_branch(index, node, holders)


def _read_by(index: TreeIndex, readings: Sequence[Reading]) -> defaultdict[Node, list[int]]:
    read: defaultdict[Node, list[int]] = defaultdict(list)
    for text, match in readings:
        for char, piece in zip(text, match.pieces, strict=True):
            if piece:
                read[index.node_at(piece.span)].append(ord(char))
    return read


def _narrowings(
    index: TreeIndex, node: Chars, spare: list[int], needed: list[int]
) -> Iterator[PatternEdit]:
    written, speller = index.text(node), index.speller
    negated, items = pattern_edits.class_items(written) or (False, [])
    if written == ".":
        is_alone = not isinstance(index.parents.get(node), Repeat)
        start = Span(*[index.extents[node].start] * 2)
        yield PatternEdit(0.8 if is_alone else 3, RepairKind.ESCAPE, ".", "", ((start, "\\"),))
    # Punctuation is the likelier intruder.
    for code in sorted(spare, key=lambda code: bool(pattern_edits.kind_of(code)))[:4]:
        extra = 0.6 if pattern_edits.kind_of(code) else 0
        if items:
            for size, new in (pattern_edits.listing if negated else pattern_edits.unlisting)(
                index, node, [code]
            ):
                yield rewrite(index, 0.8 + size + extra, RepairKind.NARROW, node, new)
        alone = CharSet.between(code, code)
        if not negated and (rest := (speller.read(written) or alone) - alone):
            yield rewrite(index, 2.8 + extra, RepairKind.NARROW, node, speller.spell(rest))
    only = [speller.character(needed[0])] if len(set(needed)) == 1 else []
    for rank, other in enumerate((*_NARROWER, *only)):
        chars = speller.read(other) or CharSet()
        fits = all(code in chars for code in needed) and not all(code in chars for code in spare)
        if fits and not chars - node.chars:
            yield rewrite(index, (2 if needed else 3.5) + rank / 20, RepairKind.NARROW, node, other)


def _bounds(
    index: TreeIndex, repeat: Repeat, unwanted: Reading, wanted: Sequence[Reading]
) -> Iterator[PatternEdit]:
    fewest, most = repeat.fewest, repeat.most
    yield from with_counts(index, 1.1, repeat, fewest + 1, most)
    if most is not None:
        yield from with_counts(index, 1.1, repeat, fewest, most - 1)
        if fewest == most:
            for moved in (fewest - 1, fewest + 1):
                yield from with_counts(index, 1.6, repeat, moved, moved)
    else:
        yield from with_counts(index, 1.9, repeat, fewest, max(fewest, 1))
    width = repeat.body.width
    if width.fewest == width.most > 0:
        inside = index.extents[repeat]

        def times(reading: Reading) -> int:
            read = Counter(
                p and inside.start <= p.span.start < inside.end for p in reading[1].pieces
            )
            return int(read[True] // width.most)

        used, needed = times(unwanted), [times(reading) for reading in wanted]
        yield from with_counts(index, 2.4, repeat, fewest, used - 1)
        yield from with_counts(index, 2.4, repeat, used + 1, most)
        if needed:
            yield from with_counts(index, 2.2, repeat, max(min(needed), fewest), max(needed))


def _without_a_branch(
    index: TreeIndex, choice: Choice, used: dict[Node, None]
) -> Iterator[PatternEdit]:
    for at, branch in enumerate(choice.branches):
        if branch in used or branch not in index.extents:
            bar = choice.bars[max(at - 1, 0)]
            extent = index.extents.get(branch, Span(bar, bar + 1))
            span = Span(min(bar, extent.start), max(bar + 1, extent.end))
            yield PatternEdit(
                3.4, RepairKind.REMOVE, index.pattern.source.excerpt(span), "", ((span, ""),)
            )


def _anchors(index: TreeIndex) -> Iterator[PatternEdit]:
    root = index.pattern.tree
    if root not in index.extents:
        return
    branches = root.branches if isinstance(root, Choice) and root.bars else (root,)
    if len(branches) > 1:
        yield from _grouped(index, branches)
    inner = root.body if isinstance(root, Group) else root
    for branch in {*branches, *(inner.branches if isinstance(inner, Choice) else ())} & set(
        index.extents
    ):
        start, end = (Span(offset, offset) for offset in index.extents[branch])
        name = "" if branch is root else index.text(branch)
        for size, first, last in ((1.3, "^", "$"), (2.5, r"\b", r"\b")):
            yield PatternEdit(size, RepairKind.ANCHOR, first, "", ((start, first),), name)
            yield PatternEdit(size, RepairKind.ANCHOR, "", last, ((end, last),), name)
            yield PatternEdit(
                size + 0.1, RepairKind.ANCHOR, first, last, ((start, first), (end, last)), name
            )
    if strict := index.pattern.flavor.strict_end:
        for anchor in index.assertions:
            if index.text(anchor) == "$":
                yield rewrite(index, 0.9, RepairKind.REPLACE, anchor, strict)


def _grouped(index: TreeIndex, branches: tuple[Node, ...]) -> Iterator[PatternEdit]:
    """Edits that group the branches: `^a|b$` is nearly always meant as `^(?:a|b)$`."""

    def anchor(branch: Node, side: int, written: str) -> Assertion | None:
        edge = branch.items[side] if isinstance(branch, Items) and branch.items else None
        return edge if isinstance(edge, Assertion) and index.text(edge) == written else None

    whole = index.extents[index.pattern.tree]
    first, last = anchor(branches[0], 0, "^"), anchor(branches[-1], -1, "$")
    start, end = first.span.end if first else whole.start, last.span.start if last else whole.end
    for size, before, after in ((1.5, "", ""), (1.6, "^" * (not first), "$" * (not last))):
        rewrites = ((Span(start, start), before + "(?:"), (Span(end, end), ")" + after))
        new = f"{'^' if first else before}(?:…){'$' if last else after}"
        yield PatternEdit(
            0.8 if first and last else size, RepairKind.GROUP_BRANCHES, "", new, rewrites
        )
