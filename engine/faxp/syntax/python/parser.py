"""The groups, repeats and anchors of Python's `re`."""

import re
import sys
from functools import partial

from faxp.errors import InputError, PatternError, Span
from faxp.settings import Mode
from faxp.syntax import anchors
from faxp.syntax.charset import ALL_TEXT, NEWLINE
from faxp.syntax.parser import SHORT_REPEATS, Parser, lookaround, small_number, two_branches
from faxp.syntax.python import flags as flag_rules
from faxp.syntax.python.captures import Captures
from faxp.syntax.python.characters import read_character, read_class
from faxp.syntax.python.quirks import Quirks
from faxp.syntax.python.sets import ClassItem, alike, category, class_set
from faxp.syntax.semantics import EmptyTurn, Semantics
from faxp.syntax.tree import (
    Assertion,
    Atomic,
    Backreference,
    Chars,
    Conditional,
    Group,
    Node,
    Repeat,
)
from faxp.syntax.unicode import NO_FOLDING

_REPEAT = re.compile(r"[*+?]|\{(?=[0-9,])([0-9]*)(,?)([0-9]*)\}")
_ANCHORS = ("^", "$", r"\A", r"\Z", r"\z", r"\b", r"\B")
_LARGEST_COUNT = 2**32 - 2
# Three octal digits are a character; otherwise up to two digits name a group.
_BACKREFERENCE = re.compile(r"\\(?![0-7]{3})([1-9][0-9]?)")


class PythonParser(Parser):
    flag_letters = flag_rules.LETTERS + "b"
    semantics = Semantics(EmptyTurn.ENDS_IF_OPTIONAL)
    line_breaks = NEWLINE

    def __init__(self, pattern: str, flags: str, mode: Mode, *, is_bytes: bool) -> None:
        super().__init__(pattern, flags, mode, is_bytes=is_bytes)
        self._numbering = Captures(self.captures, self.names, is_bytes=is_bytes)
        self._quirks = Quirks()
        self._check_flags(self.flags, None)

    def skip_ignored(self) -> None:
        scanner = self.scanner
        verbose = "x" in self.groups[-1].flags
        while verbose or scanner.text.startswith("(?#", scanner.at):
            start = scanner.at
            if scanner.accept("(?#"):
                if scanner.take_until(")") is None:
                    raise scanner.error("this comment is never closed", start)
            elif verbose and scanner.accept("#"):
                scanner.take_until("\n")
            elif not (verbose and scanner.take_while(" \t\n\r\v\f")):
                return

    def read_group_start(self, start: int) -> None:
        scanner = self.scanner
        if not scanner.accept("?"):
            self._open_capture(start, None)
        elif scanner.accept("P<"):
            self._open_capture(start, self._read_name(">", start))
        elif scanner.accept("P="):
            number = self._numbering.number_of(self._read_name(")", start), scanner.span(start))
            self.add(self._backreference(number, start), start)
        elif any(map(scanner.accept, ("=", "!", "<=", "<!"))):
            opener = scanner.text[start : scanner.at]
            self._open_lookaround(start, behind="<" in opener, negated="!" in opener)
        elif scanner.accept("<"):
            raise scanner.error("Python spells a named group (?P<name>...)", start)
        elif scanner.accept(">"):
            self.open_group(start, lambda body, span: Group(self.atomic(body), span))
        elif scanner.accept("("):
            self._open_conditional(start)
        else:
            self._read_flags(start)

    def read_repeat(self) -> Node | None:
        scanner, group = self.scanner, self.groups[-1]
        start = scanner.at
        written = scanner.match(_REPEAT)
        if not written:
            return None
        fewest, most = SHORT_REPEATS.get(written[0]) or self._counts(written)
        body = group.items[-1] if group.items else None
        if body is None or isinstance(body, Assertion):
            raise scanner.error("there is nothing to repeat here", start)
        if isinstance(body, Repeat | Atomic):
            raise scanner.error("a repeat cannot follow another; put the first in a group", start)
        lazy = scanner.accept("?")
        possessive = not lazy and scanner.accept("+")
        if possessive and not isinstance(body, Chars):
            self._quirks.possessed |= body.captures
            body = self.atomic(body)  # `re` never goes back into an iteration of one.
        span, counts = scanner.span(group.last_item_start), Span(*written.span())
        repeat = Repeat(body, fewest, most, lazy, span, counts)
        return self.atomic(repeat) if possessive else repeat

    def read_atom(self) -> Node:
        scanner = self.scanner
        start = scanner.at
        if scanner.text[start] not in "^$\\.[":
            return self._class_node((ord(scanner.take()),), False, start)
        if scanner.text.startswith(_ANCHORS, start) and (meaning := self._read_anchor()):
            return Assertion(meaning, scanner.span(start))
        if reference := scanner.match(_BACKREFERENCE):
            return self._backreference(int(reference[1]), start)
        if scanner.accept("."):
            return Chars(ALL_TEXT if "s" in self.flags else ~NEWLINE, scanner.span(start))
        if scanner.accept("["):
            return self._class_node(*read_class(scanner, is_bytes=self.is_bytes), start)
        return self._class_node((read_character(scanner, is_bytes=self.is_bytes),), False, start)

    def check(self, tree: Node) -> None:
        self._numbering.check_conditions()
        self.uncertain |= self._quirks.possessed
        for construct, span in self._quirks.find(tree, self.mode, self.references):
            self.refuse(construct, span)

    @property
    def _ascii_only(self) -> bool:
        return self.is_bytes or "a" in self.flags

    def _class_node(self, items: tuple[ClassItem, ...], negated: bool, start: int) -> Chars:
        """The node of a class's items, under the flags in force."""
        flags = self.groups[-1].flags
        ascii_only, ignore_case = self.is_bytes or "a" in flags, "i" in flags
        span = self.scanner.span(start)
        chars = class_set(items, negated=negated, ascii_only=ascii_only, ignore_case=ignore_case)
        node = Chars(chars, span)
        if ignore_case:
            self._quirks.note_caseless(items, span)
        if ("a" in flags) != ("a" in self.groups[0].flags) and not self.is_bytes:
            has_category = any(isinstance(item, str) for item in items)
            unscoped = class_set(
                items, negated=negated, ascii_only=not ascii_only, ignore_case=False
            )
            if has_category and chars - unscoped:
                self._quirks.widened.add(node)
        return node

    def _read_anchor(self) -> Node | None:
        accept, multiline = self.scanner.accept, "m" in self.flags
        if accept("^"):
            return anchors.line_start(NEWLINE) if multiline else anchors.TEXT_START
        if accept("$"):
            return anchors.line_end(NEWLINE) if multiline else anchors.last_line_end(NEWLINE)
        if accept(r"\A"):
            return anchors.TEXT_START
        if accept(r"\Z") or (sys.version_info >= (3, 14) and accept(r"\z")):
            return anchors.TEXT_END
        if accept(r"\b"):
            return anchors.word_boundary(category("w", ascii_only=self._ascii_only))
        if accept(r"\B"):
            word = category("w", ascii_only=self._ascii_only)
            # Python versions disagree on the empty string.
            return anchors.no_word_boundary(word, in_empty_text=bool(re.match(r"\B", "")))
        return None

    def _counts(self, written: re.Match[str]) -> tuple[int, int | None]:
        """The bounds of a repeat in braces. Raises `PatternError` if they are reversed."""
        low, comma, high = written.groups()
        fewest = self._count(low, written.start())
        if comma and not high:
            return fewest, None
        most = self._count(high, written.start()) if comma else fewest
        if most < fewest:
            raise self.scanner.error("this repeat's minimum is above its maximum", written.start())
        return fewest, most

    def _count(self, digits: str, start: int) -> int:
        """One bound of a repeat. Raises `PatternError` if it is too large."""
        count = small_number(digits)
        if count > _LARGEST_COUNT:
            raise self.scanner.error("this repeat count is too large for Python", start)
        return count

    def _read_name(self, terminator: str, start: int) -> str:
        name = self.scanner.take_until(terminator)
        if name is None:
            raise self.scanner.error(f"this group's name has no closing {terminator}", start)
        return name

    def _backreference(self, number: int, start: int) -> Node:
        """The node for a reference to a group."""
        span = self.scanner.span(start)
        same = (
            partial(alike, ascii_only=self._ascii_only) if "i" in self.flags else NO_FOLDING.alike
        )
        return self.refer(
            Backreference((number,), span, same, self._numbering.refer_to(number, span))
        )

    def _open_capture(self, start: int, name: str | None) -> None:
        self.open_capture(start, self._numbering.open(name, self.scanner.span(start)))

    def _open_lookaround(self, start: int, *, behind: bool, negated: bool) -> None:
        def close(body: Node, span: Span) -> Node:
            if behind:
                self._numbering.leave_lookbehind()
                if body.width.fewest != body.width.most:
                    raise PatternError("Python needs a lookbehind of one fixed length", span)
            return lookaround(body, span, behind=behind, negated=negated)

        if behind:
            self._numbering.enter_lookbehind()
        self.open_group(start, close)

    def _open_conditional(self, start: int) -> None:
        name = self._read_name(")", start)
        condition = self.scanner.span(start)
        number = self._numbering.test(name, condition)
        if number not in self.captures:  # `re` then goes by marks that backtracking left behind.
            self.refuse("a condition on a group that has not ended", condition)

        def close(body: Node, span: Span) -> Node:
            return self.refer(Conditional((number,), condition, *two_branches(body, span)))

        self.open_group(start, close)

    def _read_flags(self, start: int) -> None:
        """Reads inline flags, which hold for a group or for the whole pattern."""
        on, off, scoped = flag_rules.read_inline_flags(self.scanner, start)
        span, top = self.scanner.span(start), self.groups[0]
        if scoped:
            self._check_flags(on, span)
            outer = self.flags - flag_rules.ENCODINGS if on & flag_rules.ENCODINGS else self.flags
            self.open_group(start, Group, (outer | on) - off)
        elif len(self.groups) > 1 or top.branches or top.items:
            raise PatternError("flags for the whole pattern must come at its start", span)
        else:
            top.flags |= on
            self._check_flags(top.flags, span)

    def _check_flags(self, flags: frozenset[str], span: Span | None) -> None:
        """Raises for flags that conflict, and refuses `L`."""
        if problem := flag_rules.conflict(flags, is_bytes=self.is_bytes):
            raise PatternError(problem, span) if span else InputError(problem)
        if "L" in flags:
            self.refuse("the flag L, which depends on the locale,", span)
