"""Candidate repairs that keep a string out: for each sort of cause, the edits that people make."""

from collections.abc import Iterator

from faxp.causes.acceptance import Suspects, loose_edges
from faxp.causes.cause import CauseKind, DetailedCause
from faxp.causes.costs import sort_of
from faxp.errors import Span
from faxp.repair.pattern_edits import (
    PatternEdit,
    RepairKind,
    added_flag,
    dropped_flag,
    recounted,
    rewrite,
    without_branch,
)
from faxp.syntax.charset import CharSet
from faxp.syntax.classes import class_items, class_without, with_items
from faxp.syntax.tree import Chars, Choice, Repeat
from faxp.syntax.tree_index import TreeIndex

_NARROWER = (r"\d", "[0-9]", "[a-z]", "[A-Z]", "[a-zA-Z]", "[a-zA-Z0-9]", r"\w", r"\s", r"\S")


def tightenings(
    index: TreeIndex, text: str, cause: DetailedCause, suspects: Suspects
) -> Iterator[PatternEdit]:
    node, span = cause.node, cause.span
    match cause.kind, node:
        case CauseKind.WIDE_RANGE, _:
            first, last = cause.written[0], cause.written[-1]
            letters = "A-Za-z" if first.isalpha() and last.isalpha() else ""
            yield rewrite(index, RepairKind.CHANGE, span, letters or rf"{first}\-{last}")
        case CauseKind.ANY_CHARACTER, _:
            yield rewrite(index, RepairKind.ESCAPE, span, r"\.", "-", "1")
        case CauseKind.LOOSE_END, _ if strict := index.pattern.flavor.strict_end:
            yield rewrite(index, RepairKind.CHANGE, span, strict)
        case CauseKind.LOOSE_BRANCH, Choice():
            yield from regrouped(index, node)
        case CauseKind.NO_ANCHOR, _:
            yield from _anchors(index, at_end=bool(cause.count))
        case CauseKind.FLAG, _:
            yield from dropped_flag(index, "i" if isinstance(node, Chars) else "m")
        case CauseKind.WIDE_CLASS, Chars():
            yield from _narrowings(
                index, node, "".join(text[at] for at in cause.places), suspects.needed[node]
            )
        case CauseKind.OPTIONAL | CauseKind.LOOSE_COUNT, Repeat():
            yield from _bounds(index, node, *suspects.turns(node))
        case CauseKind.BRANCH, _ if node and isinstance(choice := index.parents[node], Choice):
            gone = without_branch(index, choice, choice.branches.index(node))
            yield PatternEdit(RepairKind.REMOVE, cause.written, "", (gone,))


def regrouped(index: TreeIndex, choice: Choice) -> Iterator[PatternEdit]:
    """`^a|b$` is nearly always meant as `^(?:a|b)$`."""
    (opener, closer), whole = loose_edges(index, choice) or ("", ""), index.extents[choice]
    start, end = whole.start + len(opener), whole.end - len(closer)
    more = [("", "")] if opener and closer else [("", ""), ("^" * (not opener), "$" * (not closer))]
    for before, after in more:
        rewrites = ((Span(start, start), before + "(?:"), (Span(end, end), ")" + after))
        yield PatternEdit(RepairKind.REGROUP, "", f"{before}{opener}(?:…){closer}{after}", rewrites)


def _anchors(index: TreeIndex, *, at_end: bool) -> Iterator[PatternEdit]:
    root = index.pattern.tree
    start, end = (Span(offset, offset) for offset in index.extents[root])
    opener, closer = ("(?:", ")") if isinstance(root, Choice) and root.bars else ("", "")
    one = [("", "$"), ("", r"\b")] if at_end else [("^", ""), (r"\b", "")]
    for first, last in (one[0], ("^", "$"), one[1], (r"\b", r"\b")):
        rewrites = ((start, first + opener), (end, closer + last))
        yield PatternEdit(RepairKind.ANCHOR, first, last, rewrites, ("see ", " too", "x"))


def _narrowings(index: TreeIndex, node: Chars, strays: str, needed: str) -> Iterator[PatternEdit]:
    written, speller, span = index.text(node), index.speller, index.extents[node]
    unwanted, options = CharSet.of(strays), list[str]()
    if not strays.isascii() and written in (r"\d", r"\w", r"\s"):
        yield from added_flag(index, "a")
    if written.startswith("[^"):
        options.append(
            with_items(written, (speller.character(code, in_class=True) for code in unwanted))
        )
    elif class_items(written):
        is_whole_sort = sort_of(strays[0]) not in map(sort_of, needed) and strays[0].isalnum()
        options += list(class_without(speller, written, unwanted))[:: -1 if is_whole_sort else 1]
    for other in _NARROWER if needed or not strays.isascii() else ():
        chars = speller.read(other) or CharSet()
        if not (CharSet.of(needed) - chars or chars & unwanted or chars - node.chars):
            options.append(other)
            break
    if not class_items(written) and (rest := (speller.read(written) or unwanted) - unwanted):
        options.append(speller.spell(rest))
    yield from (rewrite(index, RepairKind.NARROW, span, new, *"_.-!7qQ") for new in options)


def _bounds(index: TreeIndex, repeat: Repeat, turns: int, *wanted: int) -> Iterator[PatternEdit]:
    fewest, most = repeat.fewest, repeat.most
    is_counted = repeat.body.width.fewest == repeat.body.width.most
    options = [(turns + 1, most)] if turns < min(wanted, default=turns + 1) else []
    if is_counted and turns > max(wanted, default=0):
        options.insert(0 if turns == most else len(options), (fewest, turns - 1))
    if is_counted and wanted:
        options.insert(
            0 if len(set(wanted)) == 1 < len(wanted) else len(options),
            (max(min(wanted), fewest), max(wanted)),
        )
    for low, high in options:
        if high is None or high >= max(low, 1):
            kind = RepairKind.REQUIRED if (fewest, most, low) == (0, 1, 1) else RepairKind.NARROW
            yield recounted(index, kind, repeat, low, high)
