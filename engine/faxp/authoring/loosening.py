"""Changes that may let a string match, found where its nearest match had to edit it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from faxp.authoring import changes
from faxp.authoring.changes import Change, Kind, rewrite, with_counts
from faxp.authoring.places import Places
from faxp.errors import Span
from faxp.explain.alignment import Alignment, Gap
from faxp.settings import Flavor
from faxp.syntax.tree import Assertion, Chars, Group, Look, Node, Repeat

_FLAGS = {Flavor.PYTHON: "ismx", Flavor.PCRE: "ismxu", Flavor.JAVASCRIPT: "ismu"}
_SLIPPED_COUNTS = re.compile(
    r"\{ *[0-9]+(?: *[-,.;] *[0-9]+)? *\}?(?!,)|(?<![{,0-9])[0-9]+(?:,[0-9]+)?\}"
)
_METACHARACTER = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?|([*+?$^|{])", re.S)


def loosenings(places: Places, text: str, alignments: Iterable[Alignment]) -> Iterator[Change]:
    yield from changes.flag_changes(places, _FLAGS[places.pattern.flavor], "axAD")
    yield from _escapes(places, text)
    yield from _unclosed_counts(places)
    yield from _of_assertions(places, text)
    for rank, alignment in enumerate(alignments):
        for change in _along(places, text, alignment):
            yield change._replace(size=change.size + rank / 10)


def _along(places: Places, text: str, alignment: Alignment) -> Iterator[Change]:
    gaps, unmet = alignment.gaps, defaultdict(list)
    for gap in gaps:
        if gap.kind == "replace" and gap.piece:
            unmet[places.node_of(gap.piece)].append(ord(text[gap.position]))
    options = [sorted(_widenings(places, node, codes)) for node, codes in unmet.items()]
    if 1 < len(options) <= 3:
        for together in product(*(some[:2] for some in options)):
            yield _combined(together)
    yield from (change for some in options for change in some)

    missing = [places.node_of(gap.piece) for gap in gaps if gap.kind != "delete" and gap.piece]
    for node in dict.fromkeys(missing):
        yield changes.removal(places, 3.2, node)
        yield from _bounds(places, node, len(gaps), lower=True)
    if len(set(missing)) > 1:
        extents = [places.extents[changes.whole(places, node)] for node in missing]
        span = Span(min(extents).start, max(extents).end)
        old = places.pattern.source.excerpt(span)
        yield Change(2.6, Kind.OPTIONAL, old, f"(?:{old})?", ((span, f"(?:{old})?"),))

    extra = [gap for gap in gaps if gap.kind != "insert"]
    codes = list(dict.fromkeys(ord(text[gap.position]) for gap in extra))
    beside = [piece for gap in gaps for piece in (gap.before, gap.piece, gap.after) if piece]
    for node in dict.fromkeys(map(places.node_of, beside)):
        yield from _bounds(places, node, len(gaps), lower=False)
        yield from (
            c._replace(size=c.size + 0.6) for c in _bounds(places, node, len(gaps), lower=True)
        )
        yield from (c._replace(size=c.size + 0.2) for c in _widenings(places, node, codes))
    if extra:
        yield from _insertions(places, text, extra)


def _combined(parts: Sequence[Change]) -> Change:
    old, new = (
        "…".join(dict.fromkeys(texts)) for texts in zip(*(p[2:4] for p in parts), strict=True)
    )
    rewrites = tuple(sorted(each for part in parts for each in part.rewrites))
    return Change(sum(part.size for part in parts), Kind.WIDEN, old, new, rewrites)


def _widenings(places: Places, node: Node, codes: list[int]) -> Iterator[Change]:
    codes = [c for c in dict.fromkeys(codes) if isinstance(node, Chars) and c not in node.chars]
    if not (isinstance(node, Chars) and codes and node.chars):
        return
    written, speller = places.text(node), places.speller
    negated, items = changes.class_items(written) or (False, [])
    if written == ".":
        yield rewrite(places, 2, Kind.WIDEN, node, r"[\s\S]")
        return
    for size, new in (changes.unlisting if negated else changes.listing)(places, node, codes):
        yield rewrite(places, 1 + size, Kind.WIDEN, node, new)
    for index, item in enumerate(() if negated else items):
        if len(item) == 3 and (kind := changes.kind_of(ord(item[0]))):
            ends = [ord(item[0]), ord(item[2]), *(c for c in codes if changes.kind_of(c) == kind)]
            for size, wider in ((1.6, f"{chr(min(ends))}-{chr(max(ends))}"), (1.7, kind)):
                new = f"[{''.join([*items[:index], wider, *items[index + 1 :]])}]"
                yield rewrite(places, size, Kind.WIDEN, node, new)
    for size, other in ((2.2, r"\d"), (2.3, r"\s"), (2.4, r"\w"), (4, ".")):
        if all(code in (speller.read(other) or ()) for code in codes):
            yield rewrite(places, size, Kind.REPLACE, node, other)
    if len(codes) == 1:
        yield rewrite(places, 2.1, Kind.REPLACE, node, speller.character(codes[0]))


def _bounds(places: Places, node: Node, edits: int, *, lower: bool) -> Iterator[Change]:
    holders = [each for each in places.around(node) if isinstance(each, Chars | Group | Repeat)]
    for depth, holder in enumerate(holders[:6]):
        is_repeat = isinstance(holder, Repeat)
        fewest, most = (holder.fewest, holder.most) if isinstance(holder, Repeat) else (1, 1)
        size = (1 if is_repeat else 1.8) + depth / 10
        for steps in sorted({1, 2, edits}):
            if lower:
                yield from with_counts(places, size + steps / 50, holder, fewest - steps, most)
            elif most is not None:
                yield from with_counts(places, size + steps / 50, holder, fewest, most + steps)
            if fewest == most and is_repeat:
                moved = fewest - steps if lower else fewest + steps
                yield from with_counts(places, size + 0.2 + steps / 50, holder, moved, moved)
        bounds = (0, most) if lower else (fewest, None)
        yield from with_counts(places, size + (0.8 if is_repeat else 0.1), holder, *bounds)


def _insertions(places: Places, text: str, extra: list[Gap]) -> Iterator[Change]:
    """An optional piece for characters that the pattern has no place for."""
    first, codes = extra[0], [ord(text[gap.position]) for gap in extra]
    spelt = "".join(map(places.speller.character, codes))
    pieces = {spelt + "?" if len(codes) == 1 else f"(?:{spelt})?": 2.7, spelt: 3}
    if kind := changes.kind_of(codes[0]):
        pieces[f"[{kind}]" + ("?" if len(codes) == 1 else "*")] = 2.8
    offsets = [
        places.extents[holder][side]
        for piece, side in ((first.before, 1), (first.piece or first.after, 0))
        if piece
        for holder in places.around(changes.whole(places, places.node_of(piece)))[:4]
        if isinstance(holder, Chars | Group | Repeat)
    ]
    for offset, (new, size) in product(dict.fromkeys(offsets), pieces.items()):
        yield Change(size, Kind.INSERT, "", new, ((Span(offset, offset), new),))


def _of_assertions(places: Places, text: str) -> Iterator[Change]:
    for assertion in places.assertions:
        is_lookaround = places.text(assertion).startswith("(")
        yield changes.removal(places, 3.6 if is_lookaround else 3, assertion)
    # A lookaround's own pieces read nothing in any match, so each is tried.
    inside = [n for n in places.nodes if n in places.extents and _is_in_lookaround(places, n)]
    for node in inside[:40]:
        if isinstance(node, Repeat):
            yield from _bounds(places, node, 3, lower=True)
            yield from _bounds(places, node, 3, lower=False)
    if "\r" in text:
        ends = [
            places.extents[changes.whole(places, node)]
            for node in places.nodes
            if isinstance(node, Assertion | Chars)
            and node.span
            and places.text(node) in ("$", r"\Z", r"\n")
        ]
        for some in (*([end] for end in ends), ends):
            rewrites = tuple((Span(end.start, end.start), r"\r?") for end in some)
            yield Change(0.8 + len(some) / 10, Kind.ALLOW_CR, "", r"\r?", rewrites)


def _is_in_lookaround(places: Places, node: Node) -> bool:
    return any(isinstance(holder, Look) for holder in places.around(node))


def _escapes(places: Places, text: str) -> Iterator[Change]:
    """For a metacharacter that the string holds as it is."""
    scanned = places.pattern.source.scanned
    found = [[at.start()] for at in _METACHARACTER.finditer(scanned) if at[1] and at[1] in text]
    for node in places.nodes:
        if isinstance(node, Group | Chars) and node.span and scanned[node.span.start] in "([":
            found += [[node.span.start, node.span.end - 1]] * (scanned[node.span.start] in text)
    for offsets in (*found, sorted({offset for some in found for offset in some})):
        old = "".join(dict.fromkeys(scanned[offset] for offset in offsets))
        rewrites = tuple((Span(offset, offset), "\\") for offset in offsets)
        yield Change(0.9 + len(offsets) / 20, Kind.ESCAPE, old, "", rewrites)


def _unclosed_counts(places: Places) -> Iterator[Change]:
    """A repeat with a slip in it is no error: it is taken as text."""
    scanned = places.pattern.source.scanned
    for written in _SLIPPED_COUNTS.finditer(scanned):
        numbers = re.findall("[0-9]+", written[0])
        if (new := "{" + ",".join(numbers) + "}") != written[0]:
            yield Change(0.7, Kind.REPLACE, written[0], new, ((Span(*written.span()), new),))
