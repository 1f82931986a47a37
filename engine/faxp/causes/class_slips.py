"""The slips inside a class: ranges by accident, and signs that were meant to set items apart."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import groupby

from faxp.causes.cause import CauseKind
from faxp.causes.slip import Slip
from faxp.editing.edits import EditKind, rewrite
from faxp.errors import Span
from faxp.syntax import tree
from faxp.syntax.charset import CharSet
from faxp.syntax.classes import class_items
from faxp.syntax.tree_index import TreeIndex
from faxp.text import sort_of

# What people list in a class, and so may put on both sides of a hyphen that they mean as such.
_LISTED = "+,._=/:;&*#$%@?!'()"
# Where the runs of punctuation start and end in ASCII. A range between two of these is meant.
_FIRSTS, _LASTS = " !#:[]^{@", "/@`~[?"
_HYPHEN = r"\-"
_BAR_BETWEEN = [{*"+-"}, {*"'\""}, {*"/\\"}, {*"rn"}, {*"-_"}, {*".,"}, {*"-/"}, {*" t"}]


def slips_in_class(index: TreeIndex, node: tree.Chars) -> Iterator[Slip]:
    if not node.span or index.pattern.source.scanned[node.span.start] != "[":
        return
    start, text = node.span.start, index.pattern.source.scanned[slice(*node.span)]
    if "v" in index.pattern.flags and "[" in text[1:]:
        return

    def slip(kind: CauseKind, span: Span, new: str, strays: CharSet, is_sure: object) -> Slip:
        place = span
        if _HYPHEN in new and index.pattern.flavor.spellings.character:  # A hyphen has to move.
            place, whole = (
                index.extents[node],
                text[: span.start - start] + new + text[span.end - start :],
            )
            opener = "[^" if whole.startswith("[^") else "["
            new = index.speller.bracketed(
                opener, [whole[len(opener) : -1].replace(_HYPHEN, hyphen)]
            )
        edit = rewrite(index, EditKind.CHANGE, place, new)._replace(is_slip=True)
        return Slip(kind, span, edit, (node,), bool(is_sure), strays)

    items, is_negated = class_items(index.speller, text), text.startswith("[^")
    hyphen = index.speller.character(ord("-"), in_class=True)
    listed = [item[0] for item in items]
    for item in (each for each in items if "-" in each[0][1:]):
        sure = _meant_by(item[0], listed)
        if new := sure or ("" if is_negated else _perhaps_meant_by(item[0])):
            span = Span(start + item.start(), start + item.end())
            covered = CharSet.between(ord(item[0][-3]), ord(item[0][-1]))
            strays = covered - (
                index.speller.read(f"[{new.replace(_HYPHEN, hyphen)}]") or CharSet()
            )
            yield slip(CauseKind.WIDE_RANGE, span, new, strays, sure)
    if new := _without_bars(index, node, listed):
        strays = CharSet.of("|") if new.startswith("[") else node.chars
        yield slip(CauseKind.LISTING_SIGN, node.span, new, strays, is_sure=True)
    elif not is_negated and _has_listing_commas(index, node, listed):
        new = _without_item(listed, ",", is_negated=False)
        yield slip(CauseKind.LISTING_SIGN, node.span, new, CharSet.of(","), is_sure=True)
    elif not is_negated:
        # One bar between items, or two commas, may be meant to set them apart.
        for sign, fewest in (("|", 1), (",", 2)):
            if listed[1:-1].count(sign) == listed.count(sign) >= fewest:
                new = _without_item(listed, sign, is_negated=False)
                yield slip(CauseKind.LISTING_SIGN, node.span, new, CharSet.of(sign), is_sure=False)


def _has_listing_commas(index: TreeIndex, node: tree.Chars, items: list[str]) -> bool:
    """Whether commas stand between all the letters, digits and ranges of a class, as in `[J,Z]`."""
    sides, commas = items[::2], items[1::2]
    if len(sides) == len(commas) or set(commas) != {","}:
        return False
    if not all(re.fullmatch(r"[^\W_](?:-[^\W_])?|\\[dw]|_", side) for side in sides):
        return False
    # A run of `[a-z,0-9]` may well be a list with commas.
    holder = index.parents.get(node)
    is_run = isinstance(holder, tree.Repeat) and holder.most not in (1, holder.fewest)
    return len(commas) > 1 or not is_run or sides[0].swapcase() == sides[1]


def _perhaps_meant_by(item: str) -> str:
    """What a range between two sorts of character may be meant as: its ends and a hyphen."""
    is_odd = len(item) == 3 and item.isascii() and sort_of(item[0]) != sort_of(item[2])
    return rf"{item[0]}\-{item[2]}" if is_odd and item not in (" -~", "!-~") else ""


def _meant_by(item: str, items: list[str]) -> str:
    """What an odd range was meant to be; nothing if it is no such range, or looks deliberate."""
    if not (found := re.fullmatch(r"(\\\W|[ -~])-([^\0-\x1f\x7f])", item)):
        return ""
    first, last = found[1][-1], found[2]
    has_hyphen = "-" in items or r"\-" in items
    if not last.isascii():  # The range takes all letters and digits, between two signs.
        is_a_sign = unicodedata.category(last)[0] == "P" or unicodedata.category(last) == "Sc"
        is_slip = is_a_sign and first in _LISTED + " " and first < "A" and not has_hyphen
        return rf"{found[1]}\-{last}" if is_slip else ""
    if first.isalnum() and last.isalpha() and not (first.islower() and last.islower()):
        if first.isupper() and last.isupper():
            return ""
        letters = f"{first if first.isupper() else 'A'}-{last.upper()}"
        meant = ["0-9", letters] if first.isdigit() else [letters]
        if last.islower():
            meant.append(letters.lower())
        return "".join(each for each in meant if each not in items) or letters
    punctuation = [each for each in items if re.fullmatch(r"\\?\W-\\?[\W_]|\\[xu].+-.+", each)]
    is_whole_run = (first in _FIRSTS and last in _LASTS) or items == ["@-_"]  # As after ESC.
    is_slip = first in _LISTED + " 9" and last in _LISTED and ord(last) - ord(first) > 1
    if is_slip and not (has_hyphen or is_whole_run or punctuation[1:] or _is_packed(items)):
        return rf"{found[1]}\-{last}"
    return ""


def _is_packed(items: list[str]) -> bool:
    """Whether a class follows the ASCII table with a range for each run, as `[!$&-.0-9=A-Z]`."""
    items = [re.sub(r"\\(\W)", r"\1", each) for each in items]
    in_order = items[:1]
    for item in items[1:]:
        if len(item) not in (1, 3) or item[0] <= in_order[-1][-1]:
            break
        in_order.append(item)
    singles = {ord(each) for each in in_order if len(each) == 1}
    lists_a_run = any({code + 1, code + 2} <= singles for code in singles)
    return len(singles) > 2 and len(in_order) - len(singles) > 2 and not lists_a_run


def _without_bars(index: TreeIndex, node: tree.Chars, items: list[str]) -> str:
    """A class in which `|` stands between alternatives, as it was meant; else nothing."""
    if "|" not in items[1:-1] or "|" in (items[0], items[-1]):
        return ""
    sides = [list(some) for is_bar, some in groupby(items, "|".__eq__) if not is_bar]
    is_negated = index.text(node).startswith("[^")
    if len(sides) != items.count("|") + 1:
        return ""
    words = ["".join(side) for side in sides]
    is_worded = all(re.fullmatch(r"[\w ]+", word) for word in words) and max(map(len, words)) > 1
    if is_worded and not is_negated and any(re.search("[a-zA-Z]{2}|\\d{2}", w) for w in words):
        return index.speller.group(index.speller.bar.join(words))
    is_wordy = all(re.fullmatch(r"(?:[^\W_](?:-[^\W_])?|\\[dwsrnt])+", word) for word in words)
    is_pair = all(len(side) == 1 for side in sides) and {w[-1] for w in words} in _BAR_BETWEEN
    if not (sides[2:] or is_pair or (is_wordy and not (is_negated and "\\" in "".join(words)))):
        return ""
    return _without_item(items, "|", is_negated=is_negated)


def _without_item(items: list[str], gone: str, *, is_negated: bool) -> str:
    kept = [item for item in items if item != gone]
    kept[1:-1] = [r"\-" if item == "-" else item for item in kept[1:-1]]
    return ("[^" if is_negated else "[") + "".join(kept) + "]"
