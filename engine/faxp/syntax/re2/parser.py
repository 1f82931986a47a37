"""The syntax of RE2 and of Go."""

import re
from dataclasses import replace
from functools import cache
from math import prod

from faxp.errors import PatternError
from faxp.syntax import anchors, unicode
from faxp.syntax.charset import ALL_TEXT, ASCII_WORD, DIGIT, NEWLINE, CharSet
from faxp.syntax.posix import POSIX_CLASSES
from faxp.syntax.semantics import EmptyTurn, NextMatch, Semantics
from faxp.syntax.tabular.linear import LACKING, program_size
from faxp.syntax.tabular.parser import TableParser
from faxp.syntax.tabular.table import HEX, ClassSyntax, Flags, SyntaxTable, hexadecimal, octal
from faxp.syntax.tree import Assertion, Node, Repeat, repeats_in, walk

_LARGEST_COUNT = 1000
_LARGEST_SIZE = 200_000
_COUNT = "(0|[1-9][0-9]{0,8})"


def _folded(chars: CharSet | None, flags: Flags) -> CharSet:
    return unicode.simple_folding().closure(chars) if chars and "i" in flags else chars or CharSet()


def _posix_set(name: str, flags: Flags) -> CharSet | None:
    return _folded(POSIX_CLASSES[name], flags) if name in POSIX_CLASSES else None


def _re2_property(name: str, flags: Flags) -> CharSet | None:
    chars = None
    if name == "Any":
        chars = ALL_TEXT
    elif name == "C":
        chars = unicode.categories("Cc", "Cf", "Co", "Cs")
    elif name not in ("LC", "Cn") and any(name == each[0] for each in unicode.GENERAL_CATEGORIES):
        chars = unicode.categories(name)
    elif re.fullmatch("(?:[A-Z][a-z]+_?)+", name) and unicode.is_script_name(name):
        chars = unicode.lookup(f"sc={name}")
    return chars and _folded(chars, flags)


@cache
def _go_names() -> dict[str, str]:
    names = {name: f"gc={each[0]}" for each in unicode.GENERAL_CATEGORIES for name in each}
    names |= {name: name for name in ("Any", "Assigned", "ASCII")}
    return {unicode.loose(name): found for name, found in names.items()}


def _go_property(name: str, flags: Flags) -> CharSet | None:
    found = _go_names().get(unicode.loose(name))
    if not found and unicode.is_script_name(name):
        found = f"sc={unicode.loose(name)}"
    return _folded(unicode.lookup(found), flags) if found else None


_RE2 = SyntaxTable(
    "RE2",
    controls="afnrtv",
    numbers={
        rf"x({HEX}{{2}})|x\{{({HEX}+)\}}": hexadecimal,
        r"(0[0-7]{0,2}|[1-7][0-7]{1,2})": octal,
    },
    literal=r"[\0-/:-@\[-`{-\x7f]",
    types={
        "d": lambda _: DIGIT,
        "s": lambda _: CharSet.of("\t\n\f\r "),
        "w": lambda flags: _folded(ASCII_WORD, flags),
    },
    property=r"\{(?P<not>\^)?([^}]*)\}|([^{])",
    property_set=_re2_property,
    dot=lambda flags: ALL_TEXT if "s" in flags else ~NEWLINE,
    folded=_folded,
    classes=ClassSyntax(r"(?s)\[:(\^?)(.*?):\]", _posix_set),
    anchors={
        "^": lambda flags: anchors.line_start(NEWLINE) if "m" in flags else anchors.TEXT_START,
        "$": lambda flags: anchors.line_end(NEWLINE) if "m" in flags else anchors.TEXT_END,
        r"\A": lambda _: anchors.TEXT_START,
        r"\z": lambda _: anchors.TEXT_END,
        r"\b": lambda _: anchors.word_boundary(ASCII_WORD),
        r"\B": lambda _: anchors.no_word_boundary(ASCII_WORD, in_empty_text=True),
    },
    named_group=r"\?P?<([^>]*)>",
    name=r"\w+",
    options=r"[imsU]*(?:-[imsU]+)?[:)]",
    repeats_names=True,
    counts=rf"\{{{_COUNT}(?:(,){_COUNT}?)?\}}",
    largest_count=_LARGEST_COUNT,
    lazy_flag="U",
    has_quoting=True,
    lacking={
        **LACKING,
        r"\\(?:[89]|[1-7](?![0-7]))": "backreferences",
        r"(?:[*+?]|\{[1-9][0-9]*(?:,(?:[1-9][0-9]*)?)?\})\+": "possessive repeats",
        r"\\[uU]": r"\u; write \x{e9}",
    },
    refused={
        r"(?:\(\?[imsU-]*\)|\\Q\\E)[*+?{]": "a repeat after flags or an empty quotation",
        r"\\C": r"\C",
    },
)


class Re2Parser(TableParser):
    flag_letters = "imsU"
    semantics = Semantics(EmptyTurn.GOES_ON, NextMatch.KEEPS_APART)
    table = _RE2

    def check(self, tree: Node) -> None:
        for repeat, around in repeats_in(tree):
            if prod(map(_count, _counted((*around, repeat)))) > _LARGEST_COUNT:
                message = f"{self.table.title} repeats 1,000 times at most, in nested repeats too"
                raise PatternError(message, around[-1].span)
        self.check_quirks(tree)

    def check_quirks(self, tree: Node) -> None:
        if program_size(tree) > _LARGEST_SIZE:
            self.refuse("a pattern that may pass RE2's limit on memory", self.scanner.span(0))
        for repeat, around in repeats_in(tree):
            # RE2 merges the empty steps of its program, which changes their order here.
            if any(not each.body.width.fewest and each.most is None for each in around) and (
                repeat.lazy and repeat.most is None and not repeat.body.width.fewest
            ):
                self.refuse("a lazy loop that may read nothing, inside another", repeat.span)
        written = (self.scanner.text[slice(*n.span)] for n in walk(tree) if type(n) is Assertion)
        if not tree.width.fewest and r"\B" in written:
            self.unmodelled[~POSIX_CLASSES["ascii"]] = r"RE2's \B also holds between its bytes"


class GoParser(Re2Parser):
    table = replace(
        _RE2,
        title="Go's regexp, like RE2,",
        property_set=_go_property,
        name="[A-Za-z0-9_]+",
        counts=_RE2.counts.replace("{0,8}", "*"),
        refused=dict(list(_RE2.refused.items())[:1]),
    )

    def check_quirks(self, tree: Node) -> None:
        """Go has none of RE2's."""


def _count(repeat: Repeat) -> int:
    return max(repeat.fewest if repeat.most is None else repeat.most, 1)


def _counted(nested: tuple[Repeat, ...]) -> tuple[Repeat, ...]:
    """The innermost of some nested repeats, up to one that is never taken."""
    return nested[max((at + 1 for at, each in enumerate(nested) if each.most == 0), default=0) :]
