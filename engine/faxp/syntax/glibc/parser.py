"""POSIX's extended and basic syntax, with GNU's additions."""

import re
from collections.abc import Callable

from faxp.errors import Span, UnsupportedError
from faxp.syntax import anchors, unicode
from faxp.syntax.charset import ALL_TEXT, NEWLINE, SURROGATES, CharSet
from faxp.syntax.glibc.classes import named_class, read_class, with_these_capitals, word_characters
from faxp.syntax.glibc.quirks import check_quirks
from faxp.syntax.parser import SHORT_REPEATS, Parser, written_counts
from faxp.syntax.semantics import EmptyTurn, NextMatch, Semantics
from faxp.syntax.tree import Assertion, Backreference, Chars, Node, Repeat

_LARGEST_COUNT = 32767
_ANCHORS: dict[str, Callable[[], Node]] = {
    "\\`": lambda: anchors.TEXT_START,
    "\\'": lambda: anchors.TEXT_END,
    r"\<": lambda: anchors.word_start(word_characters()),
    r"\>": lambda: anchors.word_end(word_characters()),
    r"\b": lambda: anchors.word_boundary(word_characters()),
    r"\B": lambda: anchors.no_word_boundary(word_characters(), in_empty_text=True),
}


class ExtendedParser(Parser):
    flag_letters = "iw"
    semantics = Semantics(EmptyTurn.ENDS_IF_OPTIONAL, NextMatch.KEEPS_APART, is_longest=True)
    line_breaks = NEWLINE
    text_characters = ALL_TEXT - SURROGATES - CharSet.of("\0")
    short_repeat = re.compile(r"([*+?])")
    braces = "{", "}"
    _opened = 0

    def parse(self) -> Node:
        tree = super().parse()
        return (
            anchors.as_a_word(tree, word_characters(), self.scanner.at)
            if "w" in self.flags
            else tree
        )

    def skip_ignored(self) -> None:
        """POSIX ignores nothing."""

    def read_group_start(self, start: int) -> None:
        self._opened += 1
        self.open_capture(start, self._opened)

    def close_group(self, start: int) -> None:
        if len(self.groups) == 1 and self.closer == ")":
            self.add(Chars(CharSet.of(")"), self.scanner.span(start)), start)
        else:
            super().close_group(start)

    def read_repeat(self) -> Node | None:
        scanner, group = self.scanner, self.groups[-1]
        start, short = scanner.at, scanner.match(self.short_repeat)
        if not (short or scanner.accept(self.braces[0])):
            return None
        if not self.takes_repeat(group.items[-1] if group.items else None, start):
            scanner.at = start
            return None
        bounds = SHORT_REPEATS[short[0][-1]] if short else self._read_counts(start)
        span = scanner.span(group.last_item_start)
        return Repeat(group.items[-1], *bounds, False, span, scanner.span(start))

    def takes_repeat(self, item: Node | None, start: int) -> bool:
        """Whether the sign just read repeats an item, and is no character."""
        if item is None or isinstance(item, Assertion):
            is_group = self.scanner.text[start - 1 : start + 1] == "(?"
            lacks = "POSIX has no groups that start (?, such as (?: or a lookaround"
            raise self.scanner.error(
                lacks if is_group else "there is nothing to repeat here", start
            )
        return True

    def is_anchor(self, sign: str) -> bool:
        """Whether the `^` or the `$` that was just read is an anchor."""
        return True

    def read_atom(self) -> Node:
        scanner = self.scanner
        start = scanner.at
        if anchor := next(filter(scanner.accept, _ANCHORS), ""):
            return Assertion(_ANCHORS[anchor](), scanner.span(start))
        if scanner.peek() == "[":
            return Chars(read_class(scanner, ignores_case="i" in self.flags), scanner.span(start))
        char = scanner.take()
        if char == "\0":
            self.refuse("a NUL character, which ends a C string,", scanner.span(start))
        if char in "^$" and self.is_anchor(char):
            meaning = anchors.TEXT_START if char == "^" else anchors.TEXT_END
            return Assertion(meaning, scanner.span(start))
        if char == "\\":
            return self._read_escape(start)
        return Chars(ALL_TEXT if char == "." else self._alike(ord(char)), scanner.span(start))

    def check(self, tree: Node) -> None:
        check_quirks(self, tree)

    def _read_escape(self, start: int) -> Node:
        char = self.scanner.take()
        span = self.scanner.span(start)
        if not char:
            raise self.scanner.error("the pattern ends in a lone backslash", start)
        if char in "123456789":
            return self._backreference(int(char), span)
        if char in "wWsS":
            chars = word_characters() if char in "wW" else named_class("space")
            return Chars(chars if char.islower() else ~chars, span)
        if "i" in self.flags and char.islower():
            self.refuse("a backslash before a small letter, when case is ignored,", span)
        return Chars(self._alike(ord(char)), span)

    def _alike(self, code: int) -> CharSet:
        if "i" not in self.flags:
            return CharSet.between(code, code)
        return with_these_capitals(CharSet.of(unicode.simple_upper(chr(code))))

    def _backreference(self, number: int, span: Span) -> Node:
        """A reference to a group that has ended, and is not in an earlier branch."""
        if not any(item.captures >> number & 1 for group in self.groups for item in group.items):
            raise self.scanner.error(
                f"no group {number} ends before this in its branch", span.start
            )
        return self.refer(Backreference((number,), span, self._alike))

    def _read_counts(self, start: int) -> tuple[int, int | None]:
        scanner = self.scanner
        counts = re.compile(rf"(?=[0-9,])([0-9]*)(?:(,)([0-9]*))?{re.escape(self.braces[1])}")
        if not (written := scanner.match(counts)):
            if re.compile(r"[0-9,]*\\[0,]").match(scanner.text, scanner.at):
                raise UnsupportedError(
                    "a backslash in a repeat is not supported", scanner.span(start)
                )
            example = "2,4".join(self.braces)
            raise scanner.error(f"this brace starts no repeat such as {example}", start)
        fewest, most = written_counts(*written.groups())
        if max(fewest, most or 0) > _LARGEST_COUNT:
            raise scanner.error("glibc repeats 32,767 times at most", start)
        if most is not None and most < fewest:
            raise scanner.error("this repeat's minimum is above its maximum", start)
        return fewest, most


class BasicParser(ExtendedParser):
    bar, opener, closer, repeat_starts = r"\|", r"\(", r"\)", "*\\"
    short_repeat = re.compile(r"\*|\\[+?]")
    braces = r"\{", r"\}"

    def takes_repeat(self, item: Node | None, start: int) -> bool:
        written = self.scanner.text[start : self.scanner.at]
        is_first = item is None or isinstance(item, Assertion)
        if (is_first and written == r"\{") or (
            isinstance(item, Repeat) and written in ("*", r"\{")
        ):
            raise self.scanner.error("there is nothing to repeat here", start)
        return not is_first

    def is_anchor(self, sign: str) -> bool:
        scanner = self.scanner
        if sign == "^":
            return not self.groups[-1].items
        return scanner.done or scanner.text.startswith((self.bar, self.closer), scanner.at)
