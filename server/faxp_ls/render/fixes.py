"""Fixes in words."""

from collections.abc import Iterator, Sequence

from faxp import Edit
from faxp.automata import Piece
from faxp.fixes import Swap, lookalikes, narrowed, piece_for, swapped
from faxp.text import Text, as_text
from faxp_ls.render.characters import before, name, place, quoted
from faxp_ls.render.heat_map import excerpt
from faxp_ls.render.prose import Code, Prose, counted, joined, plain, shortened
from faxp_ls.render.report import Label, Row

_MOST_PHRASES = 3
_COLUMNS = 40
_COUNTABLE = 16  # In a longer string nobody counts characters.
_FAR = 12  # With more characters changed than this, one fix is as arbitrary as another.


def fix_rows(text: Text, fixes: Sequence[list[Swap]]) -> Iterator[Row]:
    """A report's row for the best fix of a string, and one for each other that is small."""
    for index, swaps in enumerate(fixes):
        if not index or sum(max(len(new), end - start) for (start, end), new in swaps) <= _FAR:
            yield Row(Label.OR if index else Label.STRING, fix_prose(text, swaps))


def fix_prose(text: Text, swaps: list[Swap]) -> Prose:
    """A fix in words: the fixed string around its edits, and then what they are."""
    fixed, shift = swapped(text, swaps), 0
    focus: list[int] = []
    for (start, end), new in swaps:
        focus += range(start + shift, start + shift + min(max(len(new), 1), _COLUMNS))
        shift += len(new) - (end - start)
    shown: Prose = [Code("".join(cell.glyph for cell in excerpt(fixed, [], focus, _COLUMNS)))]
    return [*(shown if fixed else quoted(fixed)), " — ", *_swaps_in_words(text, swaps)]


def fix_title(text: Text, swaps: list[Swap], *, to_match: bool) -> str:
    """The title of the quick fix that edits a test's string."""
    goal = "Make it match" if to_match else "Make it stop matching"
    return plain([f"{goal}: ", *_swaps_in_words(text, swaps)])


def _swaps_in_words(text: Text, swaps: list[Swap]) -> Prose:
    phrases = [_swap_phrase(text, swap) for swap in swaps[:_MOST_PHRASES]]
    if rest := len(swaps) - len(phrases):
        phrases.append([f"and {counted(rest, 'more edit')}"])
    return joined(phrases, ", ")


def _swap_phrase(text: Text, swap: Swap) -> Prose:
    """One edit to a string, as "insert …", "replace … with …" or "delete …"."""
    (start, end), added = narrowed(text, swap, to_words=True)
    is_long, whole = len(text) > _COUNTABLE, as_text(text)
    if is_long and start < end and whole.count(whole[start:end]) > 1 and len(swap.new) <= 24:
        (start, end), added = swap  # The whole stretch tells the place better than a number does.
    gone = text[start:end]
    is_swap = len(gone) == 1 == len(added) and gone.isascii()
    confusable = is_swap and as_text(added) in lookalikes(as_text(gone))
    new = name(added, spelt_out=confusable, article="a") if len(added) == 1 else quoted(added, 24)
    if not gone:
        return ["insert ", *new, *_gap_in_words(text, start)]
    old = name(text, start) if len(gone) == 1 else quoted(gone, 24)
    # A place is named only where the text alone does not tell it.
    if whole.count(whole[start:end]) > 1:
        old += _gap_in_words(text, start) if is_long else [" " + place(range(start, end))]
    return ["replace ", *old, " with ", *new] if added else ["delete ", *old]


def _gap_in_words(text: Text, at: int) -> Prose:
    """Where the gap before a position is: at an end, after some text, or at a number."""
    if not text:
        return []
    if at in (0, len(text)):
        return [" at the end" if at else " at the start"]
    return [" after ", *before(text, at, 12)] if len(text) > _COUNTABLE else [f" at {at + 1}"]


def swaps_lookalikes(text: Text, edit: Edit) -> bool:
    """Whether an edit replaces a character with one that looks like it."""
    return edit.kind == "replace" and as_text(edit.new) in lookalikes(_old_character(text, edit))


def piece_that_wants(text: Text, edit: Edit) -> Piece | None:
    """The piece of the pattern that asks for an edit's new character.

    None if no piece does, or the old character would do for it too.
    """
    piece = piece_for(edit)
    if piece and edit.kind == "replace" and ord(_old_character(text, edit)) in piece.chars:
        return None
    return piece


def piece_name(piece: str) -> str | Code:
    """A piece of a pattern as a sentence shows it: as code, or as "a space"."""
    return "a space" if piece in (" ", "\\ ", "[ ]") else Code(shortened(piece))


def _old_character(text: Text, edit: Edit) -> str:
    """The character of the string at an edit's position."""
    return as_text(text[edit.position : edit.position + 1])
