"""The syntax of .NET's regexes."""

import re
from functools import cache

from faxp.errors import Span, UnsupportedError
from faxp.syntax import anchors, unicode
from faxp.syntax.charset import ALL_TEXT, BMP, NEWLINE, CharSet
from faxp.syntax.parser import small_number
from faxp.syntax.semantics import EmptyTurn, NextMatch, Semantics
from faxp.syntax.source import Units
from faxp.syntax.tabular.parser import TableParser
from faxp.syntax.tabular.table import HEX, ClassSyntax, Flags, SyntaxTable, hexadecimal, octal
from faxp.syntax.tree import (
    Atomic,
    Backreference,
    Chars,
    Conditional,
    Group,
    Node,
    Repeat,
    repeats_in,
    walk,
)
from faxp.syntax.unicode import categories

_NUMBERED = re.compile(r"\\([1-9][0-9]*)")
_NAMED = re.compile(r"\\k?(?:<(\w+)>|'(\w+)')")
_CONDITION = re.compile(r"\?\((\w+)\)")


@cache
def _word() -> CharSet:
    return categories("L", "Mn", "Nd", "Pc") & BMP


@cache
def _boundary_word() -> CharSet:
    return _word() | CharSet.of("\u200c\u200d")


def _folded(chars: CharSet, flags: Flags) -> CharSet:
    return unicode.lowercase_folding().closure(chars) if "i" in flags else chars


def _property(name: str, flags: Flags) -> CharSet | None:
    if name.startswith("Is"):
        if name in (
            "IsBasicLatin",
            "IsLatin-1Supplement",
            "IsLatinExtended-A",
            "IsLatinExtended-B",
        ) or (
            name[2:] in ("Greek", "Cyrillic", "Armenian", "Hebrew", "Arabic", "Thai", "Hiragana")
            or name[2:] in ("Katakana", "Devanagari", "HangulSyllables", "CJKUnifiedIdeographs")
        ):
            return _folded(unicode.lookup(f"blk={unicode.loose(name[2:])}") or CharSet(), flags)
        raise UnsupportedError(f"the block {name} is not supported")
    if name == "LC" or all(name != each[0] for each in unicode.GENERAL_CATEGORIES):
        return None
    return categories("LC" if "i" in flags and name in ("Lu", "Ll", "Lt") else name) & BMP


_TABLE = SyntaxTable(
    ".NET",
    controls="aefnrtv",
    numbers={
        rf"x({HEX}{{2}})|u({HEX}{{4}})": hexadecimal,
        r"([0-7]{1,3})": lambda digits: octal(digits) & 0xFF,
        r"c([@-_a-z])": lambda char: ord(char) & 0x1F,
    },
    literal=r"\W",
    types={
        "d": lambda _: categories("Nd") & BMP,
        "s": lambda _: unicode.compatibility_class("space"),
        "w": lambda _: _word(),
    },
    property=r"\{([^}]*)\}",
    property_set=_property,
    dot=lambda flags: ALL_TEXT if "s" in flags else ~NEWLINE,
    folded=_folded,
    classes=ClassSyntax(subtracts=True, has_backspace=True, odd=r"\\--[^\]]"),
    anchors={
        "^": lambda flags: anchors.line_start(NEWLINE) if "m" in flags else anchors.TEXT_START,
        "$": lambda flags: (anchors.line_end if "m" in flags else anchors.last_line_end)(NEWLINE),
        r"\A": lambda _: anchors.TEXT_START,
        r"\G": lambda _: anchors.TEXT_START,
        r"\Z": lambda _: anchors.last_line_end(NEWLINE),
        r"\z": lambda _: anchors.TEXT_END,
        r"\b": lambda _: anchors.word_boundary(_boundary_word()),
        r"\B": lambda _: anchors.no_word_boundary(_boundary_word(), in_empty_text=True),
    },
    named_group=r"\?(?:<([^>]*)>|'([^']*)')",
    name=r"(?![0-9])\w+",
    options=r"(?!\))[-+imnsxIMNSX]*[:)]",
    repeats_names=True,
    spaces=" \t\n\f\r",
    has_comment_groups=True,
    lacking={
        r"\(\?P[<=]": "(?P; write (?<name>…) and \\k<name>",
        r"(?:[*+?]|\{[0-9]+(?:,[0-9]*)?\})\+": "possessive repeats; write (?>…)",
        r"\\[QE]": r"\Q…\E",
        r"\\K": r"\K",
    },
    refused={
        r"\(\?[<']\w*-\w+[>']": "a balancing group",
        r"\(\?[<'][0-9]+[>']": "a group with a number for its name",
    },
)


class DotnetParser(TableParser):
    flag_letters = "imnsx"
    semantics = Semantics(EmptyTurn.ENDS_IF_ENOUGH, NextMatch.ADVANCES, looks_behind_backwards=True)
    text_characters = ALL_TEXT
    table = _TABLE
    reads_twice = True

    @staticmethod
    def text_units(flags: str) -> Units:
        return Units.UTF16

    def number_of(self, name: str | None) -> int:
        """Named groups come after all the others, and those of one name are one group."""
        if name is None:
            return self.opened.count(None)
        declared = self.declared or self.opened
        return declared.count(None) + [*dict.fromkeys(filter(None, declared))].index(name) + 1

    def with_options(self, written: str, span: Span) -> Flags:
        flags = self.flags
        for sign, letters in re.findall(r"([-+]?)(\w*)", written.lower()):
            flags = flags - set(letters) if sign == "-" else flags | set(letters)
        return flags

    def read_own_atom(self) -> Node | None:
        scanner = self.scanner
        start = scanner.at
        if not (written := scanner.match(_NUMBERED) or scanner.match(_NAMED)):
            return None
        name = written[written.lastindex or 0]
        if (number := self._group(name)) is not None:
            return self.backreference([number], start)
        if written.re is _NAMED or len(name) == 1:
            raise scanner.error(f"there is no group {name}", start)
        scanner.at = start  # It is octal.
        return None

    def open_own_group(self, start: int) -> bool:
        scanner = self.scanner
        if not scanner.text.startswith("?(", scanner.at):
            return False
        written = scanner.match(_CONDITION)
        if written and (number := self._group(written[1])) is not None:
            self.open_conditional([number], start)
            return True
        if written and written[1].isdecimal():
            raise scanner.error(f"there is no group {written[1]}", start)
        raise UnsupportedError("a condition on an expression is not supported", scanner.span(start))

    def check_lookbehind(self, body: Node, span: Span, *, negated: bool) -> None:
        if any(isinstance(node, Atomic | Backreference | Conditional) for node in walk(body)):
            self.refuse("an atomic group or a reference in a lookbehind", span)

    def check(self, tree: Node) -> None:
        for node in walk(tree):
            if isinstance(node, Group) and node.number and node.body.captures >> node.number & 1:
                self.refuse("a group inside another of the same name", node.span)
        for reference in self.references:
            if not reference.numbers[0]:
                self.refuse("a reference to the whole match", reference.span)
        for repeat, _ in repeats_in(tree):
            self._check_repeat(repeat)

    def _check_repeat(self, repeat: Repeat) -> None:
        """Refuses a repeat that .NET 8 runs, or simplifies, against its own documentation."""
        body = _unbracketed(repeat.body)
        if repeat.lazy and repeat.most is None and not body.width.fewest:
            self.refuse("a lazy loop that may read nothing", repeat.span)
        if isinstance(body, Atomic) and isinstance(_unbracketed(body.body), Repeat):
            self.refuse("a repeat of an atomic repeat", repeat.span)
        if isinstance(body, Chars) and 0 < repeat.fewest != repeat.most and repeat.span:
            is_sign = not body.chars & _word() or body.chars == ~categories("Nd") | ~BMP
            if is_sign and r"\B" in self.scanner.text:  # It never gives back before `\B`.
                self.refuse(r"a repeat of such signs, in a pattern with \B,", repeat.span)

    def _group(self, name: str) -> int | None:
        """The number of the group with this name or number; None if there is none."""
        if self.declared is None:
            return 1  # The second reading will tell.
        if not (name.isascii() and name.isdecimal()):
            return self.number_of(name) if name in self.declared else None
        count = self.declared.count(None) + len({*self.declared} - {None})
        return number if (number := small_number(name)) <= count else None


def _unbracketed(node: Node) -> Node:
    while isinstance(node, Group) and not node.number:
        node = node.body
    return node
