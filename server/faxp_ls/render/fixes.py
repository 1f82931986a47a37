"""Fixes in words."""

from itertools import groupby, islice

from faxp import Edit, Fix
from faxp.text import Text, as_text
from faxp.toolkit import Piece, lookalikes, piece_for
from faxp_ls.render.characters import name, place, quoted
from faxp_ls.render.heat_map import excerpt
from faxp_ls.render.prose import Code, Prose, counted, joined, plain, shortened

_MOST_PHRASES = 3


def fixed_string(fix: Fix) -> Prose:
    if not fix.text:
        return quoted(fix.text)
    focus, shift = [], 0
    for edit in fix.edits:
        focus.append(edit.position + shift)
        shift += {"insert": 1, "delete": -1, "replace": 0}[edit.kind]
    return [Code("".join(cell.glyph for cell in excerpt(fix.text, [], focus)))]


def edits_in_words(text: Text, fix: Fix, said: Prose | None = None) -> Prose:
    """A fix's edits in words, naming the pieces of the pattern that `said` does not."""
    groups = _side_by_side(fix.edits)
    phrases = [_phrase(text, group, said) for group in groups[:_MOST_PHRASES]]
    if rest := sum(map(len, groups[_MOST_PHRASES:])):
        phrases.append([f"and {counted(rest, 'more edit')}"])
    return joined(phrases, ", ")


def fix_title(text: Text, fix: Fix, *, to_match: bool) -> str:
    goal = "Make it match" if to_match else "Make it stop matching"
    return plain([f"{goal}: ", *edits_in_words(text, fix)])


def swaps_lookalikes(text: Text, edit: Edit) -> bool:
    return edit.kind == "replace" and as_text(edit.new) in lookalikes(_old(text, edit))


def wanted(text: Text, edit: Edit) -> Piece | None:
    """The piece of the pattern that asks for the new character, if the old would not do for it."""
    piece = piece_for(edit)
    if piece and edit.kind == "replace" and ord(_old(text, edit)) in piece.chars:
        return None
    return piece


def piece_name(piece: str) -> str | Code:
    return "a space" if piece in (" ", "\\ ", "[ ]") else Code(shortened(piece))


def _old(text: Text, edit: Edit) -> str:
    return as_text(text[edit.position : edit.position + 1])


def _side_by_side(edits: tuple[Edit, ...]) -> list[list[Edit]]:
    def key(entry: tuple[int, Edit]) -> tuple[str, int]:
        index, edit = entry
        return edit.kind, edit.position - (0 if edit.kind == "insert" else index)

    return [[edit for _, edit in group] for _, group in groupby(enumerate(edits), key)]


def _phrase(text: Text, edits: list[Edit], said: Prose | None) -> Prose:
    first, single = edits[0], len(edits) == 1
    run = range(first.position, first.position + len(edits))
    confusable = single and swaps_lookalikes(text, first)
    added = _concatenated(edits)
    spelt_out = confusable and _old(text, first).isascii()
    new = name(added, spelt_out=spelt_out, article="a") if len(added) == 1 else quoted(added)
    is_slip = confusable or as_text(added) == as_text(text[run.start : run.stop]).swapcase()
    if said is not None and not is_slip:
        new += _asked_by(text, edits, said)
    if first.kind == "insert":
        where = " at the end" if first.position == len(text) else f" at {first.position + 1}"
        return ["insert ", *new, where if text else ""]
    old = name(text, first.position) if single else quoted(text[run.start : run.stop], 24)
    if first.kind == "delete":
        return ["delete ", *old, " " + place(run)]
    return ["replace ", *old, f" {place(run)} with ", *new]


def _asked_by(text: Text, edits: list[Edit], said: Prose) -> Prose:
    """Says that other characters would do too, where one class asks for all of these."""
    pieces = {wanted(text, edit) for edit in edits}
    piece = pieces.pop()
    # Two characters are most often one letter in both cases.
    if pieces or piece is None or len(list(islice(piece.chars, 3))) < 3:
        return []
    shown = piece_name(piece.text)
    return [] if piece.text == "." or shown in said else [" (for ", shown, ")"]


def _concatenated(edits: list[Edit]) -> Text:
    added = "".join(as_text(edit.new) for edit in edits)
    return added.encode("latin-1") if isinstance(edits[0].new, bytes) else added
