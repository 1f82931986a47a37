"""Slips: places where a pattern does not say what it seems to, such as `A-z` or a bare dot.

A sure one is a warning. Any one is the cause of an unwanted match whose path shows its harm.
"""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from faxp.causes.cause import CauseKind
from faxp.editing.edits import EditKind, PatternEdit, regrouped, rewrite
from faxp.errors import Span
from faxp.syntax import tree
from faxp.syntax.charset import ALL_TEXT, CharSet
from faxp.syntax.classes import class_items
from faxp.syntax.tree_index import TreeIndex
from faxp.text import sort_of

# What people list in a class, and so may put on both sides of a hyphen that they mean as such.
_LISTED = "+,._=/:;&*#$%@?!'()"
# Where the runs of punctuation start and end in ASCII. A range between two of these is meant.
_FIRSTS, _LASTS = " !#:[]^{@", "/@`~[?"
_BAR_BETWEEN = [{*"+-"}, {*"'\""}, {*"/\\"}, {*"rn"}, {*"-_"}, {*".,"}, {*"-/"}, {*" t"}]
_ENDINGS = (
    "com|org|net|edu|gov|io|info|biz|dev|co|uk|de|fr|ru|cn|jp|"
    "txt|log|csv|json|xml|html?|css|js|jsx|ts|tsx|py|pyc|php|aspx?|jsp|java|rb|sh|md|ya?ml|toml|"
    "ini|cfg|conf|exe|dll|zip|tar|gz|tgz|bz2|jar|pdf|docx?|xlsx?|png|jpe?g|gif|svg|mp[34]"
)
_ENDING = re.compile(
    rf"(?i)(?:(?:{_ENDINGS})(?![\w-])|\((?:\?:)?(?:{_ENDINGS})(?:\|[\w?]+)*\))(?![*+{{])"
)
_NAME_BEFORE = re.compile(r"(?:[\w-]|\\?\.(?![*+?{]))*\Z")
_OCTET = r"\(?(?:\\d|\[0-9\])(?:\+|\{1,3\})\)?"
_ADDRESS = re.compile(rf"{_OCTET}(?:\\?\.{_OCTET}){{3}}")
_LONGEST_NAME = 100
_PARTNERS = {'"': '"', "'": "'", "(": ")", "[": "]", "{": "}", "<": ">", "/": "/"}
_NOT_A_DOT = ALL_TEXT - CharSet.of(".")


class Slip(NamedTuple):
    """A place where a pattern does not say what it seems to, with the edit that mends it."""

    kind: CauseKind
    span: Span
    edit: PatternEdit  # It gives the pattern that was meant.
    nodes: tuple[tree.Node, ...]
    is_sure: bool
    strays: CharSet | None = None  # What its nodes take, and were not meant to.
    edges: tuple[str, str] = ("", "")  # Of a choice: what only its outer branches have.


def find_slips(index: TreeIndex) -> Iterator[Slip]:
    for node in index.nodes:
        if isinstance(node, tree.Chars):
            yield from _slips_in_class(index, node)
    yield from _group_typos(index)
    yield from _loose_branches(index)
    yield from _dots(index)
    yield from _loose_ends(index)


def _slips_in_class(index: TreeIndex, node: tree.Chars) -> Iterator[Slip]:
    if not node.span or index.pattern.source.scanned[node.span.start] != "[":
        return
    start, text = node.span.start, index.pattern.source.scanned[slice(*node.span)]
    if "v" in index.pattern.flags and "[" in text[1:]:
        return

    def slip(kind: CauseKind, span: Span, new: str, strays: CharSet, is_sure: object) -> Slip:
        edit = rewrite(index, EditKind.CHANGE, span, new)._replace(is_slip=True)
        return Slip(kind, span, edit, (node,), bool(is_sure), strays)

    items, is_negated = class_items(text), text.startswith("[^")
    listed = [item[0] for item in items]
    for item in (each for each in items if "-" in each[0][1:]):
        sure = _meant_by(item[0], listed)
        if new := sure or ("" if is_negated else _perhaps_meant_by(item[0])):
            span = Span(start + item.start(), start + item.end())
            covered = CharSet.between(ord(item[0][-3]), ord(item[0][-1]))
            strays = covered - (index.speller.read(f"[{new}]") or CharSet())
            yield slip(CauseKind.WIDE_RANGE, span, new, strays, sure)
    if new := _without_bars(index, node, listed):
        strays = CharSet.of("|") if new.startswith("[") else node.chars
        yield slip(CauseKind.LISTING_SIGN, node.span, new, strays, is_sure=True)
    elif not is_negated:
        # One bar between items, or two commas, may be meant to set them apart.
        for sign, fewest in (("|", 1), (",", 2)):
            if listed[1:-1].count(sign) == listed.count(sign) >= fewest:
                new = _without_item(listed, sign, is_negated=False)
                yield slip(CauseKind.LISTING_SIGN, node.span, new, CharSet.of(sign), is_sure=False)


def _perhaps_meant_by(item: str) -> str:
    """What a range between two sorts of character may be meant as: its ends and a hyphen."""
    is_odd = len(item) == 3 and item.isascii() and sort_of(item[0]) != sort_of(item[2])
    return rf"{item[0]}\-{item[2]}" if is_odd and item not in (" -~", "!-~") else ""


def _meant_by(item: str, items: list[str]) -> str:
    """What an odd range was meant to be; nothing if it is no such range, or looks deliberate."""
    if not (found := re.fullmatch(r"(\\\W|[ -~])-([ -~])", item)):
        return ""
    first, last = found[1][-1], found[2]
    if first.isalnum() and last.isalpha() and not (first.islower() and last.islower()):
        if first.isupper() and last.isupper():
            return ""
        letters = f"{first if first.isupper() else 'A'}-{last.upper()}"
        meant = ["0-9", letters] if first.isdigit() else [letters]
        if last.islower():
            meant.append(letters.lower())
        return "".join(each for each in meant if each not in items) or letters
    has_hyphen = "-" in items or r"\-" in items
    punctuation = [each for each in items if re.fullmatch(r"\\?\W-\\?[\W_]|\\[xu].+-.+", each)]
    is_whole_run = (first in _FIRSTS and last in _LASTS) or items == ["@-_"]  # As after ESC.
    is_slip = first in _LISTED + " 9" and last in _LISTED and ord(last) - ord(first) > 1
    if is_slip and not (has_hyphen or is_whole_run or punctuation[1:]):
        return rf"{found[1]}\-{last}"
    return ""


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
        return index.speller.group("|".join(words))
    is_wordy = all(re.fullmatch(r"(?:[^\W_](?:-[^\W_])?|\\[dwsrnt])+", word) for word in words)
    is_pair = all(len(side) == 1 for side in sides) and {w[-1] for w in words} in _BAR_BETWEEN
    if not (sides[2:] or is_pair or (is_wordy and not (is_negated and "\\" in "".join(words)))):
        return ""
    return _without_item(items, "|", is_negated=is_negated)


def _without_item(items: list[str], gone: str, *, is_negated: bool) -> str:
    kept = [item for item in items if item != gone]
    kept[1:-1] = [r"\-" if item == "-" else item for item in kept[1:-1]]
    return ("[^" if is_negated else "[") + "".join(kept) + "]"


def _group_typos(index: TreeIndex) -> Iterator[Slip]:
    """The groups that open with `(:?` where `(?:` was meant."""
    scanned = index.pattern.source.scanned
    if "(:?" not in scanned:
        return
    for node in index.nodes:
        if isinstance(node, tree.Group) and scanned.startswith("(:?", start := node.span.start):
            rest = scanned[start + 3 : node.span.end].replace("(:?", "").replace("(?:", "")
            # As in a time zone's `(:?\d\d)`, a table's `(:?-+:?)` or CSS's `(:?:)`.
            is_minutes = re.match(r"\(?(?:(?:\\d|\[0-9\])(?:\{2\}|\\d)|\[0-5\]|00)", rest)
            if not (is_minutes or ":?" in rest or rest.startswith((":", ")", "?", "+"))):
                span = Span(start, start + 3)
                edit = rewrite(index, EditKind.CHANGE, span, "(?:")._replace(is_slip=True)
                colon = index.node_at(Span(start + 1, start + 2))
                yield Slip(CauseKind.GROUP_TYPO, span, edit, (colon,), True, CharSet.of(":"))


def _loose_branches(index: TreeIndex) -> Iterator[Slip]:
    """Choices in which what was meant for all branches is in the outer ones alone."""
    top = index.pattern.tree
    while isinstance(top, tree.Group):
        top = top.body
    for choice in index.nodes:
        if isinstance(choice, tree.Choice) and choice.bars:
            edges = _loose_edges(index, choice)
            # Within a pattern, `(?:^a|b)` is a way to say "at the start, or after b".
            if all(edges) or (any(edges) and choice is top):
                edit = regrouped(index, choice, *edges)._replace(is_slip=True)
                is_sure = choice is top and _is_surely_loose(index, choice)
                span = index.extents[choice]
                yield Slip(CauseKind.LOOSE_BRANCH, span, edit, (choice,), is_sure, edges=edges)


def _loose_edges(index: TreeIndex, choice: tree.Choice) -> tuple[str, str]:
    """What opens only the first branch and closes only the last: anchors, quotes or brackets."""

    def edge(branch: tree.Node, side: int) -> str:
        items = branch.children if isinstance(branch, tree.Sequence) else ()
        is_single = len(items) > 1 and isinstance(items[side], tree.Chars | tree.Assertion)
        return index.text(items[side]) if is_single and items[side] in index.extents else ""

    first, last = ([edge(branch, side) for branch in choice.branches] for side in (0, -1))
    opener = first[0] if first.count(first[0]) == 1 else ""
    closer = last[-1] if last.count(last[-1]) == 1 else ""
    if opener == "^" or closer == "$":
        return "^" if opener == "^" else "", "$" if closer == "$" else ""
    is_pair = _PARTNERS.get(opener.lstrip("\\")) == closer.lstrip("\\")
    return (opener, closer) if is_pair else ("", "")


def _is_surely_loose(index: TreeIndex, choice: tree.Choice) -> bool:
    """Whether a choice such as `^a|b$` was surely meant to have its anchors on every branch."""
    if not all(branch in index.extents for branch in choice.branches):
        return False
    texts = [index.text(branch) for branch in choice.branches]
    starts, ends = texts[0].startswith("^"), bool(re.search(r"(?<!\\)\$\Z", texts[-1]))
    bare = [texts[0][starts:], *texts[1:-1], texts[-1][: len(texts[-1]) - ends]]
    anchors = sum(index.text(each) in ("^", "$") for each in index.assertions)
    is_list = all(re.fullmatch(r"[\w-]+", text) for text in bare)
    # `^\s+|\s+$` and its like trim both ends.
    trims = len(bare) == 2 and (
        bare[0].rstrip("+*") == bare[1].rstrip("+*")
        or not all(re.search(r"(?<!\\)\w|\\[dw]", text) for text in bare)
    )
    is_slip = (starts and ends and not trims) or (is_list and len(bare) > 2 and (starts or ends))
    return is_slip and anchors == starts + ends and all(bare)


def _dots(index: TreeIndex) -> Iterator[Slip]:
    """Dots with no repeat. Those in the name of a host or a file, or in an address, are sure."""
    scanned = index.pattern.source.scanned
    dots = {
        node.span.start: node
        for node in index.nodes
        if isinstance(node, tree.Chars) and node.span and scanned[slice(*node.span)] == "."
        if not isinstance(index.parents.get(node), tree.Repeat)
    }

    def slip(span: Span, inside: list[tree.Chars], *, is_sure: bool) -> Slip:
        rewrites = tuple((index.extents[node], r"\.") for node in inside)
        edit = PatternEdit(EditKind.ESCAPE, ".", r"\.", rewrites, is_slip=True)
        return Slip(CauseKind.ANY_CHARACTER, span, edit, tuple(inside), is_sure, _NOT_A_DOT)

    names = [Span(*found.span()) for found in _ADDRESS.finditer(scanned)] if dots else []
    for at in dots:
        name = _NAME_BEFORE.search(scanned, max(at - _LONGEST_NAME, 0), at)
        ending = _ENDING.match(scanned, at + 1)
        if name and ending and name[0][-1:] != ".":
            ends_the_name = scanned.startswith(("$", r"\Z", r"\z"), ending.end())
            if name[0] or (scanned[at - 1 : at] in "*+)]}" and ends_the_name):
                names.append(Span(name.start(), ending.end()))
    named: set[tree.Chars] = set()
    for name_span in map(Span._make, dict(sorted(names)).items()):  # The longest from each start.
        if inside := [node for at, node in dots.items() if at in range(*name_span)]:
            named.update(inside)
            yield slip(name_span, inside, is_sure=True)
    for node in dots.values():
        if node not in named:
            yield slip(index.extents[node], [node], is_sure=False)


def _loose_ends(index: TreeIndex) -> Iterator[Slip]:
    """Each `$`, where it also holds before a final newline."""
    if strict := index.pattern.flavor.strict_end:
        for anchor in index.assertions:
            if index.text(anchor) == "$":
                edit = rewrite(index, EditKind.CHANGE, anchor.span, strict)._replace(is_slip=True)
                yield Slip(CauseKind.LOOSE_END, anchor.span, edit, (anchor,), is_sure=False)
