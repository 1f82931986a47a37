r"""Edits that insert an optional piece where the string has extra text.

For `:8080` the pieces are the well-known `(?::\d+)?`, and then ever looser ones from the literal
text to `(?::.*)?`.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from faxp.causes.parts import Branches, Loop, Run, Unit
from faxp.editing.edits import EditKind, PatternEdit, insertion
from faxp.repair.generalising import generalizations
from faxp.repair.mismatch import Mismatch
from faxp.syntax.charset import DIGIT
from faxp.syntax.tree import Group, Repeat


class _Piece(NamedTuple):
    """A well-known optional piece, with regexes for the text before it and after it."""

    name: str
    pattern: str
    before: str = ""
    after: str = ""
    is_of_a_number: bool = False  # It belongs inside the group that captures the number.


_PIECES = (
    _Piece("sign", "-?", r"(?<!\w)", r"[\d.]", is_of_a_number=True),
    _Piece("either sign", "[-+]?", r"(?<!\w)", r"[\d.]", is_of_a_number=True),
    _Piece("fraction", r"(?:\.\d+)?", r"(?<=\d)", r"(?!\d)", is_of_a_number=True),
    _Piece("exponent", r"(?:[eE][-+]?\d+)?", r"(?<=\d)", r"(?!\w)", is_of_a_number=True),
    _Piece("thousands", r"(?:,\d{3})*", r"(?<=\d)", r"(?!\d)", is_of_a_number=True),
    _Piece("exponent's sign", "[-+]?", r"(?<=\d[eE])", r"\d", is_of_a_number=True),
    _Piece("components", r"(?:\.\d+)*", r"(?<=\d)(?=\.\d+\.)", r"(?!\d)", is_of_a_number=True),
    _Piece("digit groups", r"(?:_\d+)*", r"(?<=\d)", r"(?!\w)", is_of_a_number=True),
    _Piece("seconds", r"(?::[0-5]\d)?", r"(?<=\d:\d\d)", r"(?![\d:])"),
    _Piece("www", r"(?:www\.)?", r"(?<![\w.])", r"\w"),
    _Piece("closing tag", "/?", "(?<=<)", "[A-Za-z]"),
    _Piece("trailing slash", "/?", r"(?<=\w)", "$"),
    _Piece("hex prefix", "(?:0[xX])?", r"(?<!\w)", "[0-9a-fA-F]"),
    _Piece("port", r"(?::\d+)?", r"(?:(?<=[a-z])|(?<=\.\d)|(?<=\.\d\d)|(?<=\.\d{3}))", r"/|$"),
    _Piece("host labels", r"(?:[\w-]+\.)*", r"(?:^|(?<=[@/]))", r"[\w-]+\.[a-z]"),
    _Piece("version suffix", r"(?:-[\w.]+)?", r"(?:(?<=\.\d)|(?<=\.\d\d))", r"(?![\w.])"),
    _Piece("version suffix", r"(?:\+[\w.]+)?", r"(?<=\w)", r"$"),
    _Piece("scheme", "(?:https?://)?", "^"),
    _Piece("country code", r"(?:\+\d{1,3}[- ])?", "^", r"[\d(]"),
    _Piece("time zone", r"(?:Z|[-+]\d{2}:?\d{2})?", r"(?:(?<=:\d\d)|(?<=\.\d{3}))", r"(?!\w)"),
    _Piece("am or pm", "(?: ?[AaPp][Mm])?", r"(?<=\d)", r"(?!\w)"),
    _Piece("carriage return", r"\r?", "", r"\n|$"),
    _Piece("whitespace", r"\s*", ""),
    _Piece("query", r"(?:\?.*)?", r"(?<=[\w/])", "$"),
    _Piece("comment", r"(?:\s*#.*)?", r"(?<=\S)", "$"),
    _Piece("attributes", r"(?:\s[^>]*)?", r"(?<=[\w\"])", "/?>"),
)


def insertions(mismatch: Mismatch) -> Iterator[PatternEdit]:
    """The edits that allow the substring at a place between two units."""
    alternative, at, _ = mismatch.part
    before = [unit for unit in alternative.units[:at] if unit.node.width.most][-1:]
    after = [unit for unit in alternative.units[at:] if unit.node.width.most][:1]
    excerpt = mismatch.index.pattern.source.excerpt
    beside = next((excerpt(unit.span) for unit in before + after if unit.span), "")
    for edit in _insertions(mismatch):
        yield edit._replace(beside=(beside, "") if before else ("", beside))


def _insertions(mismatch: Mismatch) -> Iterator[PatternEdit]:
    at, substring, speller = mismatch.span.start, mismatch.substring, mismatch.speller
    is_edge = _is_at_the_edge_of_a_group(mismatch)
    for piece in _PIECES:
        if _fits(piece, mismatch) and _is_its_place(piece, mismatch, is_edge=is_edge):
            new = mismatch.index.spelled(piece.pattern)
            edit = insertion(EditKind.ALLOW, at, new)
            yield edit.having("known piece", f"piece: {piece.name}", _place_feature(mismatch))
    if is_edge and not _captures(mismatch):
        return
    pairs = (mismatch.before + substring[0], substring[-1] + mismatch.after)
    if substring.strip() and "  " in substring + mismatch.after:
        return  # That is the padding of a column, and no part of the text.
    if substring.isdigit() and any(len(pair) == 2 and pair.isdigit() for pair in pairs):
        return  # A longer number needs a quantifier or a wider range.
    if " " in substring and "splits a word" in mismatch.features:
        return  # Several words, of which one is cut in two, are no field.
    is_in_a_class = _continues_a_class(mismatch)
    context = ["insert: inside a group" if is_edge else "", _separation(mismatch)]
    context.append(_place_feature(mismatch))
    if len(substring) == 1 and not is_in_a_class:
        kind = "letter" if substring.isalpha() else "digit" if substring.isdigit() else "mark"
        edit = insertion(EditKind.ALLOW, at, speller.optional_text(substring))
        yield edit.having(
            "insert", f"insert: one {'space' if substring == ' ' else kind}", *context
        )
    for general in generalizations(mismatch.index, substring):
        is_literal = general.pattern == speller.literal(substring)
        if not (is_literal and (len(substring) == 1 or is_in_a_class)):
            new = general.optional(speller)
            yield insertion(EditKind.ALLOW, at, new).having("insert", *general.features, *context)
    if not is_edge:
        yield _any_text(mismatch)


def _fits(piece: _Piece, mismatch: Mismatch) -> bool:
    text = mismatch.text
    return bool(
        re.fullmatch(piece.pattern, mismatch.substring)
        and re.compile(piece.before).match(text, mismatch.start)
        and re.compile(piece.after).match(text, mismatch.end)
    )


def _is_its_place(piece: _Piece, mismatch: Mismatch, *, is_edge: bool) -> bool:
    """Whether a piece goes here: in the group that captures its number, and else outside groups."""
    if not piece.is_of_a_number:
        return not is_edge
    alternative, at, _ = mismatch.part
    is_sign = piece.name.endswith("sign")
    beside = alternative.units[at : at + 1] if is_sign else alternative.units[max(at - 1, 0) : at]
    if is_edge:
        return _captures(mismatch) and bool(beside) and (is_sign or _is_a_number(beside[0]))
    for unit in beside:
        if isinstance(unit, Branches) and len(unit.alternatives) == 1 and unit.node.captures:
            inner = unit.alternatives[0].units
            return not (inner and (is_sign or _is_a_number(inner[-1])))
    return True


def _is_a_number(unit: Unit) -> bool:
    return isinstance(unit, Run) and unit.most is None and bool(unit.atom.chars & DIGIT)


def _is_at_the_edge_of_a_group(mismatch: Mismatch) -> bool:
    """Whether only a parenthesis stands between this place and another with the same effect."""
    alternative, at, _ = mismatch.part
    group = mismatch.index.parents.get(alternative.holder)
    return (
        isinstance(group, Group)
        and at in (0, len(alternative.units))
        and not isinstance(mismatch.index.parents.get(group), Repeat)
    )


def _captures(mismatch: Mismatch) -> bool:
    group = mismatch.index.parents.get(mismatch.part.alternative.holder)
    return isinstance(group, Group) and bool(group.number)


def _continues_a_class(mismatch: Mismatch) -> bool:
    """Whether the extra text is letters in a word whose other letters a class matches."""
    alternative, at, _ = mismatch.part
    sides = [(alternative.units[max(at - 1, 0) : at], mismatch.before)]
    sides.append((alternative.units[at : at + 1], mismatch.after))
    return mismatch.substring.isalpha() and any(
        char.isalpha() and isinstance(unit, Run) and not unit.words
        for units, char in sides
        for unit in units
    )


def _place_feature(mismatch: Mismatch) -> str:
    """Whether the text follows an optional group, and so may belong inside it."""
    alternative, at, _ = mismatch.part
    before = alternative.units[at - 1] if at else None
    is_optional = isinstance(before, Loop) and not before.fewest
    return "insert: after an optional group" if is_optional else ""


def _separation(mismatch: Mismatch) -> str:
    """Whether the extra text is a whole field, with the one separator that sets it apart."""
    first, last = mismatch.substring[0].isalnum(), mismatch.substring[-1].isalnum()
    before, after = mismatch.before.isalnum(), mismatch.after.isalnum()
    if (before and first) or (after and last):
        return "insert: joined to a word"
    if (before and not first and last) or (after and not last and first):
        return "insert: with its separator"
    return ""


def _any_text(mismatch: Mismatch) -> PatternEdit:
    """The edit that allows any text, up to the separator that the substring has at its edge."""
    speller, first, last = mismatch.speller, mismatch.substring[0], mismatch.substring[-1]
    is_prose = len(mismatch.substring.split()) > 2
    if mismatch.before and not first.isalnum() and not (is_prose and not mismatch.after):
        piece = speller.optional(speller.literal(first) + ".*", is_atom=False)
    elif mismatch.after and not last.isalnum():
        piece = speller.optional(".*" + speller.literal(last), is_atom=False)
    else:
        piece = ".*"
    edit = insertion(EditKind.ALLOW, mismatch.span.start, piece)
    return edit.having(
        "any text",
        "any text: no separator" if piece == ".*" else "",
        "any text: for several words" if is_prose else "",
        "any text: at an end" if not (mismatch.before and mismatch.after) else "any text: inside",
    )
