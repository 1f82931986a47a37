"""flex's patterns, once their definitions are written out."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from faxp.errors import PatternError, Span
from faxp.settings import Mode
from faxp.syntax import (
    ALL_BYTES,
    ASCII_FOLDING,
    EMPTY,
    NEWLINE,
    PCRE,
    POSIX_CLASSES,
    SHORT_REPEATS,
    Chars,
    CharSet,
    Choice,
    EmptyTurn,
    Group,
    Node,
    Parser,
    Pattern,
    Repeat,
    Semantics,
    Sequence,
    Source,
    Units,
    parse,
    walk,
    written_counts,
)

# One that is never closed takes the rest of its line, or each `[` in that would be tried again.
CLASS = r"\[\^?\]?(?:\[:\^?[a-zA-Z]+:\]|\\.|[^\]\\\n])*+\]?"
QUOTED = r'"(?:\\.|[^"\\\n])*+"'

_CONTROLS = dict(zip("abfnrtv", b"\a\b\f\n\r\t\v", strict=True))
_ESCAPE = re.compile(r"\\(?:([0-7]{1,3})|x([0-9a-fA-F]{1,2})|(.))")
_REPEAT = re.compile(r"[*+?]|\{([0-9]+)(,([0-9]*))?\}")
_OPTIONS = re.compile(r"\?([isx]*)(?:-([isx]*))?:")
_POSIX = re.compile(r"\[:(\^?)([a-zA-Z]+):\]")
_OPERATOR = re.compile(r"\{([-+])\}(?=\[)")
_COMMENT = re.compile(r"\(\?#[^)]*\)")
_SPACE = re.compile(r"\s+|/\*.*?\*/", re.DOTALL)


class FlexPattern(NamedTuple):
    whole: Pattern  # With its trailing context.
    head: Pattern | None  # Without it, if it has one.
    trail: Pattern | None
    at_line_start: bool
    # Neither part has one length, by flex's way of telling.
    has_variable_trail: bool


@lru_cache(maxsize=4096)
def parse_flex(text: str, *, ignore_case: bool) -> FlexPattern:
    """Parses one pattern of flex, with its `^` and its trailing context."""
    source = Source(text, Units.BYTES)
    parser = _FlexParser(source.scanned, "i" if ignore_case else "", Mode.FULLMATCH, is_bytes=True)
    at_line_start = parser.scanner.accept("^")
    try:
        last = parser.parse()
    except PatternError as error:
        source.relocate(error)
        raise
    empty = parse(b"", PCRE, Mode.FULLMATCH)

    def pattern(tree: Node) -> Pattern:
        return replace(empty, source=source, tree=tree)

    if parser.head is None:
        return FlexPattern(pattern(last), None, None, at_line_start, False)
    parts = (parser.head, last)
    varies = all(any(isinstance(node, Repeat | Choice) for node in walk(part)) for part in parts)
    return FlexPattern(
        pattern(Sequence(parts)), pattern(parser.head), pattern(last), at_line_start, varies
    )


class _FlexParser(Parser):
    flag_letters = "i"
    semantics = Semantics(EmptyTurn.ENDS_IF_UNBOUNDED)
    line_breaks = NEWLINE
    head: Node | None = None

    def skip_ignored(self) -> None:
        scanner = self.scanner
        while scanner.match(_COMMENT) or ("x" in self.flags and scanner.match(_SPACE)):
            pass

    def read_group_start(self, start: int) -> None:
        options = self.scanner.match(_OPTIONS)
        flags = (self.flags | set(options[1])) - set(options[2] or "") if options else None
        self.open_group(start, Group, flags)

    def read_repeat(self) -> Node | None:
        scanner, group = self.scanner, self.groups[-1]
        written = scanner.match(_REPEAT)
        if not written:
            return None
        if not group.items:
            raise scanner.error("there is nothing to repeat here", written.start())
        fewest, most = SHORT_REPEATS.get(written[0]) or written_counts(*written.groups())
        if written[1] and (most or fewest) < max(fewest, 1):
            raise scanner.error("flex takes no such bounds", written.start())
        return Repeat(group.items[-1], fewest, most, span=scanner.span(group.last_item_start))

    def read_atom(self) -> Node:
        scanner = self.scanner
        start = scanner.at
        if scanner.accept("/") or (scanner.at == len(scanner.text) - 1 and scanner.accept("$")):
            return self._begin_trail(start)
        if scanner.accept('"'):
            items = []
            while not scanner.accept('"'):
                at = scanner.at
                items.append(Chars(self._folded(self._read_character(start)), scanner.span(at)))
            return Group(Sequence(tuple(items)), scanner.span(start))
        if scanner.accept("."):
            return Chars(
                ALL_BYTES if "s" in self.flags else ALL_BYTES - NEWLINE, scanner.span(start)
            )
        if scanner.take_while("{}", 1):
            raise scanner.error("a brace starts a repeat or a definition's name", start)
        if not scanner.accept("["):
            return Chars(self._folded(self._read_character(start)), scanner.span(start))
        chars = self._read_class(start)
        while operator := scanner.match(_OPERATOR):
            scanner.take()
            chars = (
                chars - self._read_class(start)
                if operator[1] == "-"
                else chars | self._read_class(start)
            )
        return Chars(chars, scanner.span(start))

    def check(self, tree: Node) -> None:
        for node in walk(tree):
            if isinstance(node, Choice) and any(
                branch.children == () and isinstance(branch, Sequence) for branch in node.branches
            ):
                raise PatternError(
                    "flex takes no empty branch", Span(node.bars[0], node.bars[-1] + 1)
                )

    def _begin_trail(self, start: int) -> Node:
        """Ends a pattern's head at `/` or `$`."""
        top = self.groups[0]
        if self.head or len(self.groups) > 1 or not top.items:
            raise self.scanner.error(
                "trailing context follows the whole pattern, and only once", start
            )
        self.head = top.body()
        top.branches, top.bars = [], []
        return (
            Chars(NEWLINE, self.scanner.span(start)) if self.scanner.text[start] == "$" else EMPTY
        )

    def _read_character(self, opener: int) -> CharSet:
        scanner = self.scanner
        if scanner.done:
            raise PatternError("this is never closed", Span(opener, opener + 1))
        escape = scanner.match(_ESCAPE)
        if not escape:
            return CharSet.of(scanner.take())
        if escape[3]:
            return CharSet.of(chr(_CONTROLS.get(escape[3], ord(escape[3]))))
        return CharSet.of(chr(int(escape[1] or escape[2], 8 if escape[1] else 16) & 0xFF))

    def _folded(self, chars: CharSet) -> CharSet:
        return ASCII_FOLDING.closure(chars) if "i" in self.flags else chars

    def _read_class(self, opener: int) -> CharSet:
        scanner = self.scanner
        parts: list[CharSet] = []
        negated = scanner.accept("^")
        while not (parts and scanner.accept("]")):
            start = scanner.at
            if posix := scanner.match(_POSIX):
                is_folded = "i" in self.flags and posix[2].lower() in ("upper", "lower")
                chars = POSIX_CLASSES.get("alpha" if is_folded else posix[2].lower())
                if chars is None or posix[2] in ("word", "ascii"):
                    raise scanner.error("flex has no such POSIX class", start)
                is_void = posix[1] and "i" in self.flags and posix[2] in ("upper", "lower")
                parts.append(CharSet() if is_void else ~chars if posix[1] else chars)
                continue
            first = last = self._read_character(opener).bounds[0]
            if scanner.peek() == "-" and not scanner.text.startswith("-]", scanner.at):
                scanner.take()
                last = self._read_character(opener).bounds[0]
            if last < first:
                raise scanner.error("this range runs backwards", start)
            # Case is ignored in a range only if both its ends are letters of one case.
            ends, chars = bytes([first, last]), CharSet.between(first, last)
            parts.append(
                self._folded(chars)
                if ends.isalpha() and (ends.islower() or ends.isupper())
                else chars
            )
        chars = CharSet.union(parts)
        return ALL_BYTES - chars if negated else chars & ALL_BYTES
