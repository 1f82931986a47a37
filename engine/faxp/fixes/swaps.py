"""A fix as swaps: whole stretches of a string, each with its new text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from faxp.errors import Span
from faxp.fixes.fix import Edit, Fix
from faxp.text import Text, as_text, common_end, common_start, like


class Swap(NamedTuple):
    """A stretch of a string, and what to put in its place."""

    span: Span
    new: Text


def swapped(text: Text, swaps: Sequence[Swap]) -> Text:
    """A text with each swap's stretch replaced."""
    for (start, end), new in reversed(swaps):
        text = like(text, as_text(text[:start]) + as_text(new) + as_text(text[end:]))
    return text


def swaps_of(text: Text, fix: Fix) -> list[Swap]:
    """A fix's edits, with those that are side by side made one."""
    swaps: list[Swap] = []
    for edit in fix.edits:
        start, new = edit.position, as_text(edit.new)
        if swaps and swaps[-1].span.end == start:
            (start, _), new = swaps[-1].span, as_text(swaps.pop().new) + new
        swaps.append(Swap(Span(start, edit.position + (edit.kind != "insert")), like(text, new)))
    return swaps


def narrowed(text: Text, swap: Swap, *, to_words: bool = False) -> Swap:
    """A swap without what it leaves as it is at its ends. `to_words` keeps a changed word whole."""
    (start, end), new = swap
    old, added = as_text(text[start:end]), as_text(new)
    head = common_start(old, added)
    tail = common_end(old[head:], added[head:])
    if (
        to_words
        and max(len(old), len(added)) - head - tail > 1
        and min(len(old), len(added)) > head + tail
    ):
        head -= len(re.findall(r"\w*", old[:head][::-1])[0])
        tail -= len(re.findall(r"\w*", old[len(old) - tail :])[0])
    return Swap(Span(start + head, end - tail), new[head : len(new) - tail])


def edits_of(text: Text, swaps: Iterable[Swap]) -> Iterator[Edit]:
    """Swaps as insertions and deletions, without what they leave the same."""
    for (start, end), new in (narrowed(text, swap) for swap in swaps):
        yield Edit("insert", start, new)
        yield from (Edit("delete", at, new[:0]) for at in range(start, end))
