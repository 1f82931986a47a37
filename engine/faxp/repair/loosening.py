"""Candidate repairs that may let a string match, found where its nearest match edits it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from faxp.causes.alignment import Alignment, Gap
from faxp.errors import Span
from faxp.repair import pattern_edits
from faxp.repair.pattern_edits import PatternEdit, RepairKind, rewrite, with_counts
from faxp.syntax.tree import Assertion, Chars, Group, Look, Node, Repeat
from faxp.syntax.tree_index import TreeIndex

_SLIPPED_COUNTS = re.compile(
    r"\{ *[0-9]+(?: *[-,.;] *[0-9]+)? *\}?(?!,)|(?<![{,0-9])[0-9]+(?:,[0-9]+)?\}"
)
_METACHARACTER = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?|([*+?$^|{])", re.S)


def loosenings(
    index: TreeIndex, text: str, alignments: Iterable[Alignment]
) -> Iterator[PatternEdit]:
    yield from pattern_edits.flag_changes(index, index.pattern.flavor.loosening_flags, "axAD")
    yield from _escapes(index, text)
    yield from _unclosed_counts(index)
    yield from _of_assertions(index, text)
    for rank, alignment in enumerate(alignments):
        for change in _along(index, text, alignment):
            yield change._replace(size=change.size + rank / 10)


def _along(index: TreeIndex, text: str, alignment: Alignment) -> Iterator[PatternEdit]:
    gaps, unmet = alignment.gaps, defaultdict(list)
    for gap in gaps:
        if gap.kind == "replace" and gap.piece:
            unmet[index.node_at(gap.piece.span)].append(ord(text[gap.position]))
    options = [sorted(_widenings(index, node, codes)) for node, codes in unmet.items()]
    if 1 < len(options) <= 3:
        for together in product(*(some[:2] for some in options)):
            yield _combined(together)
    yield from (change for some in options for change in some)

    missing = [index.node_at(gap.piece.span) for gap in gaps if gap.kind != "delete" and gap.piece]
    for node in dict.fromkeys(missing):
        yield pattern_edits.removal(index, 3.2, node)
        yield from _bounds(index, node, len(gaps), lower=True)
    if len(set(missing)) > 1:
        extents = [index.extents[pattern_edits.whole(index, node)] for node in missing]
        span = Span(min(extents).start, max(extents).end)
        old = index.pattern.source.excerpt(span)
        yield PatternEdit(2.6, RepairKind.OPTIONAL, old, f"(?:{old})?", ((span, f"(?:{old})?"),))

    extra = [gap for gap in gaps if gap.kind != "insert"]
    codes = list(dict.fromkeys(ord(text[gap.position]) for gap in extra))
    beside = [piece for gap in gaps for piece in (gap.before, gap.piece, gap.after) if piece]
    for node in dict.fromkeys(index.node_at(piece.span) for piece in beside):
        yield from _bounds(index, node, len(gaps), lower=False)
        yield from (
            c._replace(size=c.size + 0.6) for c in _bounds(index, node, len(gaps), lower=True)
        )
        yield from (c._replace(size=c.size + 0.2) for c in _widenings(index, node, codes))
    if extra:
        yield from _insertions(index, text, extra)


def _combined(parts: Sequence[PatternEdit]) -> PatternEdit:
    old, new = (
        "…".join(dict.fromkeys(texts)) for texts in zip(*(p[2:4] for p in parts), strict=True)
    )
    rewrites = tuple(sorted(each for part in parts for each in part.rewrites))
    return PatternEdit(sum(part.size for part in parts), RepairKind.WIDEN, old, new, rewrites)


def _widenings(index: TreeIndex, node: Node, codes: list[int]) -> Iterator[PatternEdit]:
    codes = [c for c in dict.fromkeys(codes) if isinstance(node, Chars) and c not in node.chars]
    if not (isinstance(node, Chars) and codes and node.chars):
        return
    written, speller = index.text(node), index.speller
    negated, items = pattern_edits.class_items(written) or (False, [])
    if written == ".":
        yield rewrite(index, 2, RepairKind.WIDEN, node, r"[\s\S]")
        return
    for size, new in (pattern_edits.unlisting if negated else pattern_edits.listing)(
        index, node, codes
    ):
        yield rewrite(index, 1 + size, RepairKind.WIDEN, node, new)
    for at, item in enumerate(() if negated else items):
        if len(item) == 3 and (kind := pattern_edits.kind_of(ord(item[0]))):
            ends = [
                ord(item[0]),
                ord(item[2]),
                *(c for c in codes if pattern_edits.kind_of(c) == kind),
            ]
            for size, wider in ((1.6, f"{chr(min(ends))}-{chr(max(ends))}"), (1.7, kind)):
                new = f"[{''.join([*items[:at], wider, *items[at + 1 :]])}]"
                yield rewrite(index, size, RepairKind.WIDEN, node, new)
    for size, other in ((2.2, r"\d"), (2.3, r"\s"), (2.4, r"\w"), (4, ".")):
        if all(code in (speller.read(other) or ()) for code in codes):
            yield rewrite(index, size, RepairKind.REPLACE, node, other)
    if len(codes) == 1:
        yield rewrite(index, 2.1, RepairKind.REPLACE, node, speller.character(codes[0]))


def _bounds(index: TreeIndex, node: Node, edits: int, *, lower: bool) -> Iterator[PatternEdit]:
    holders = [each for each in index.around(node) if isinstance(each, Chars | Group | Repeat)]
    for depth, holder in enumerate(holders[:6]):
        is_repeat = isinstance(holder, Repeat)
        fewest, most = (holder.fewest, holder.most) if isinstance(holder, Repeat) else (1, 1)
        size = (1 if is_repeat else 1.8) + depth / 10
        for steps in sorted({1, 2, edits}):
            if lower:
                yield from with_counts(index, size + steps / 50, holder, fewest - steps, most)
            elif most is not None:
                yield from with_counts(index, size + steps / 50, holder, fewest, most + steps)
            if fewest == most and is_repeat:
                moved = fewest - steps if lower else fewest + steps
                yield from with_counts(index, size + 0.2 + steps / 50, holder, moved, moved)
        bounds = (0, most) if lower else (fewest, None)
        yield from with_counts(index, size + (0.8 if is_repeat else 0.1), holder, *bounds)


def _insertions(index: TreeIndex, text: str, extra: list[Gap]) -> Iterator[PatternEdit]:
    """An optional piece for characters that the pattern has no place for."""
    first, codes = extra[0], [ord(text[gap.position]) for gap in extra]
    spelt = "".join(map(index.speller.character, codes))
    pieces = {spelt + "?" if len(codes) == 1 else f"(?:{spelt})?": 2.7, spelt: 3}
    if kind := pattern_edits.kind_of(codes[0]):
        pieces[f"[{kind}]" + ("?" if len(codes) == 1 else "*")] = 2.8
    offsets = [
        index.extents[holder][side]
        for piece, side in ((first.before, 1), (first.piece or first.after, 0))
        if piece
        for holder in index.around(pattern_edits.whole(index, index.node_at(piece.span)))[:4]
        if isinstance(holder, Chars | Group | Repeat)
    ]
    for offset, (new, size) in product(dict.fromkeys(offsets), pieces.items()):
        yield PatternEdit(size, RepairKind.INSERT, "", new, ((Span(offset, offset), new),))


def _of_assertions(index: TreeIndex, text: str) -> Iterator[PatternEdit]:
    for assertion in index.assertions:
        is_lookaround = index.text(assertion).startswith("(")
        yield pattern_edits.removal(index, 3.6 if is_lookaround else 3, assertion)
    # A lookaround's own pieces read nothing in any match, so each is tried.
    inside = [n for n in index.nodes if n in index.extents and _is_in_lookaround(index, n)]
    for node in inside[:40]:
        if isinstance(node, Repeat):
            yield from _bounds(index, node, 3, lower=True)
            yield from _bounds(index, node, 3, lower=False)
    if "\r" in text:
        ends = [
            index.extents[pattern_edits.whole(index, node)]
            for node in index.nodes
            if isinstance(node, Assertion | Chars)
            and node.span
            and index.text(node) in ("$", r"\Z", r"\n")
        ]
        for some in (*([end] for end in ends), ends):
            rewrites = tuple((Span(end.start, end.start), r"\r?") for end in some)
            yield PatternEdit(0.8 + len(some) / 10, RepairKind.ALLOW_CR, "", r"\r?", rewrites)


def _is_in_lookaround(index: TreeIndex, node: Node) -> bool:
    return any(isinstance(holder, Look) for holder in index.around(node))


def _escapes(index: TreeIndex, text: str) -> Iterator[PatternEdit]:
    """Edits that escape a metacharacter which the string holds as it is."""
    scanned = index.pattern.source.scanned
    found = [[at.start()] for at in _METACHARACTER.finditer(scanned) if at[1] and at[1] in text]
    for node in index.nodes:
        if isinstance(node, Group | Chars) and node.span and scanned[node.span.start] in "([":
            found += [[node.span.start, node.span.end - 1]] * (scanned[node.span.start] in text)
    for offsets in (*found, sorted({offset for some in found for offset in some})):
        old = "".join(dict.fromkeys(scanned[offset] for offset in offsets))
        rewrites = tuple((Span(offset, offset), "\\") for offset in offsets)
        yield PatternEdit(0.9 + len(offsets) / 20, RepairKind.ESCAPE, old, "", rewrites)


def _unclosed_counts(index: TreeIndex) -> Iterator[PatternEdit]:
    """Edits that mend a mistyped repeat such as `{2-4}`, which engines take as text."""
    scanned = index.pattern.source.scanned
    for written in _SLIPPED_COUNTS.finditer(scanned):
        numbers = re.findall("[0-9]+", written[0])
        if (new := "{" + ",".join(numbers) + "}") != written[0]:
            yield PatternEdit(
                0.7, RepairKind.REPLACE, written[0], new, ((Span(*written.span()), new),)
            )
