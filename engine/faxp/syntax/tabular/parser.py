"""Reading groups, repeats and anchors by a dialect's table."""

import re
from functools import partial
from typing import ClassVar

from faxp.errors import PatternError, Span, UnsupportedError
from faxp.settings import Mode
from faxp.syntax.charset import ALL_TEXT, NEWLINE, SURROGATES, CharSet
from faxp.syntax.parser import SHORT_REPEATS, Parser, lookaround, two_branches, written_counts
from faxp.syntax.tabular.characters import CharacterReader, skip_spaces
from faxp.syntax.tabular.table import Flags, SyntaxTable
from faxp.syntax.tree import (
    EMPTY,
    Assertion,
    Backreference,
    Chars,
    Conditional,
    Group,
    Node,
    Repeat,
)

_LOOK = re.compile(r"\?(<?)([=!])")
_OPTIONS = re.compile(r"\?([-+a-zA-Z]*)([:)])")
_SPLIT_TOKEN = re.compile(r"(?:\\[xuUpPk0cN][\w{<]*|\{[\w,-]*|\(\?[\w<-]*)[\s#]|\\[pP]\{[^}]*[\s#]")


class TableParser(Parser):
    """A flavor gives its `table`, and overrides what a table cannot say."""

    table: ClassVar[SyntaxTable]
    line_breaks = NEWLINE
    text_characters = ALL_TEXT - SURROGATES
    # Whether a group's number, or what `\12` is, depends on the groups that come later.
    reads_twice = False

    def __init__(self, pattern: str, flags: str, mode: Mode, *, is_bytes: bool) -> None:
        super().__init__(pattern, flags, mode, is_bytes=is_bytes)
        self.opened: list[str | None] = []  # The name of each capturing group so far.
        self.declared: list[str | None] | None = None  # Those of all, in a second reading.
        self._given_flags = flags

    def read_tree(self) -> Node:
        try:
            tree = super().read_tree()
            if not (self.reads_twice and re.search(r"\\[1-9k<']|\(\?[<'(]", self.scanner.text)):
                return tree
            declared = self.opened
            TableParser.__init__(
                self, self.scanner.text, self._given_flags, self.mode, is_bytes=False
            )
            self.declared = declared
            return super().read_tree()
        except PatternError as error:
            if self._may_be_a_split_token(error):
                raise UnsupportedError(
                    "a space inside an escape or a repeat is not supported", error.span
                ) from None
            raise

    # What a flavor may add.

    def read_own_atom(self) -> Node | None:
        """Reads a backreference, or another item that no table describes; None if none is next."""
        return None

    def open_own_group(self, start: int) -> bool:
        """Starts a group that no table describes, and says whether one was there."""
        return False

    def number_of(self, name: str | None) -> int | None:
        """The number of the group that was just opened; None if it does not capture."""
        return len(self.opened)

    def with_options(self, written: str, span: Span) -> Flags:
        """The flags after an inline change such as `i-s`."""
        added, _, removed = written.partition("-")
        return (self.flags | set(added)) - set(removed)

    def check_lookbehind(self, body: Node, span: Span, *, negated: bool) -> None:
        """Raises `PatternError` for a lookbehind that the engine does not take."""

    def check(self, tree: Node) -> None:
        pass

    # The tokens.

    @property
    def reader(self) -> CharacterReader:
        return CharacterReader(self.scanner, self.table, self.flags)

    def skip_ignored(self) -> None:
        while self._skip_comments() or self._read_quoted():
            pass

    def read_group_start(self, start: int) -> None:
        scanner, table = self.scanner, self.table
        table.check_next(scanner, start)
        while table.splits_tokens and self._skip_comments():
            pass
        if self.open_own_group(start):
            return
        if look := scanner.match(_LOOK):
            self.open_group(start, partial(self._close_lookaround, bool(look[1]), look[2] == "!"))
        elif named := scanner.match(re.compile(table.named_group)):
            self._open_capture(start, named[named.lastindex or 0])
        elif scanner.accept("?>"):
            self.open_group(start, lambda body, span: Group(self.atomic(body), span))
        elif (options := scanner.match(_OPTIONS)) and re.fullmatch(table.options, options[0][1:]):
            flags = self.with_options(options[1], scanner.span(start))
            if options[2] == ":":
                self.open_group(start, Group, flags)
            else:
                self.groups[-1].flags = flags
                self.add(EMPTY, start)
        elif options or scanner.accept("?"):
            scanner.at += not options and not scanner.done
            opener = scanner.text[start : scanner.at]
            raise scanner.error(f"{table.title} has no group that starts {opener}", start)
        else:
            self._open_capture(start, None)

    def read_repeat(self) -> Node | None:
        scanner, table, group = self.scanner, self.table, self.groups[-1]
        start = scanner.at
        if (bounds := self._read_bounds()) is None:
            return None
        counts, body = scanner.span(start), group.items[-1] if group.items else EMPTY
        is_stacked = not isinstance(body, Chars | Group | Assertion) and bool(body.children)
        if body is EMPTY or (is_stacked and not table.nests_repeats):
            raise self.nothing_to_repeat(start)
        suffix = self.read_suffix(scanner.text[start : scanner.at])
        lazy = suffix != "+" and (suffix == "?") != (table.lazy_flag in self.flags)
        span = Span(group.last_item_start, scanner.at if suffix else counts.end)
        repeat = Repeat(body, *bounds, lazy, span, counts)
        return self.possessive(repeat) if suffix == "+" else repeat

    def possessive(self, repeat: Repeat) -> Node:
        """The node of a repeat with a `+` after it."""
        return self.atomic(repeat)

    def nothing_to_repeat(self, start: int) -> PatternError | UnsupportedError:
        return self.scanner.error("there is nothing to repeat here", start)

    def read_suffix(self, counts: str) -> str:
        """Reads the `?` or the `+` after a repeat, if there is one."""
        while self._skip_comments():
            pass
        return self.scanner.take_while("?+" if self.table.has_possessive else "?", 1)

    def read_atom(self) -> Node:
        scanner, table = self.scanner, self.table
        start, char = scanner.at, scanner.peek()
        if char in "\\^$":
            table.check_next(scanner, start)
            if own := self.read_own_atom():
                return own
            if anchor := next(filter(scanner.accept, table.anchors), ""):
                return Assertion(table.anchors[anchor](self.flags), scanner.span(start))
        if scanner.accept("."):
            chars = table.dot(self.flags)
        else:
            chars = self.reader.read_class() if char == "[" else self.reader.read()
        return Chars(chars, scanner.span(start))

    # For the flavors' own items.

    def backreference(self, numbers: list[int], start: int) -> Node:
        reader = self.reader

        def alike(code: int) -> CharSet:
            return reader.folded(CharSet.between(code, code))

        return self.refer(Backreference(tuple(numbers), self.scanner.span(start), alike))

    def open_conditional(self, numbers: list[int], start: int) -> None:
        test = self.scanner.span(start)

        def close(body: Node, span: Span) -> Node:
            return Group(
                self.refer(Conditional(tuple(numbers), test, *two_branches(body, span))), span
            )

        self.open_group(start, close)

    def refuse_uncertain_references(self) -> None:
        for reference in self.references:
            if any(self.uncertain >> number & 1 for number in reference.numbers):
                self.refuse("a reference to a group whose capture is not modelled", reference.span)

    def _open_capture(self, start: int, name: str | None) -> None:
        scanner, table = self.scanner, self.table
        if name is not None and not re.fullmatch(table.name, name):
            raise scanner.error(f"{table.title} does not take this name for a group", start)
        if name in self.names and not table.repeats_names:
            raise scanner.error(f"two groups are named {name!r}", start)
        if name is None and "n" in self.flags:
            return self.open_group(start, Group)
        self.opened.append(name)
        if (number := self.number_of(name)) is None:
            return self.open_group(start, Group)
        if name is not None and number not in self.names.setdefault(name, []):
            self.names[name].append(number)
        return self.open_capture(start, number)

    def _close_lookaround(self, behind: bool, negated: bool, body: Node, span: Span) -> Node:
        if behind:
            self.check_lookbehind(body, span, negated=negated)
        return lookaround(body, span, behind=behind, negated=negated)

    def _read_bounds(self) -> tuple[int, int | None] | None:
        scanner, table = self.scanner, self.table
        start = scanner.at
        table.check_next(scanner, start)
        if short := scanner.take_while("*+?", 1):
            return SHORT_REPEATS[short]
        if not (written := scanner.match(re.compile(table.counts))):
            if table.brace_is_literal:
                return None
            scanner.take()
            raise scanner.error(r"this brace starts no repeat such as {2,4}; \{ is a brace", start)
        fewest, most = written_counts(*written.groups())
        if max(fewest, most or 0) > table.largest_count:
            limit = f"{table.largest_count:,}"
            raise scanner.error(f"{table.title} repeats {limit} times at most", start)
        if most is not None and most < fewest:
            raise self.backwards_counts(start)
        return fewest, most

    def backwards_counts(self, start: int) -> PatternError | UnsupportedError:
        return self.scanner.error("this repeat's minimum is above its maximum", start)

    def _skip_comments(self) -> bool:
        scanner = self.scanner
        start = scanner.at
        if self.table.has_comment_groups and scanner.accept("(?#"):
            if self.take_comment() is None:
                raise scanner.error("this comment is never closed", start)
            return True
        return "x" in self.flags and skip_spaces(scanner, self.table)

    def take_comment(self) -> str | None:
        return self.scanner.take_through(")")

    def _read_quoted(self) -> bool:
        r"""Reads `\Q…\E` as literal characters, and says whether it was there."""
        scanner = self.scanner
        if not (self.table.has_quoting and scanner.text.startswith("\\Q", scanner.at)):
            return False
        self.table.check_next(scanner, scanner.at)
        scanner.at += 2
        while not (scanner.done or scanner.accept("\\E")):
            start = scanner.at
            self.add(
                Chars(self.reader.folded(CharSet.of(scanner.take())), scanner.span(start)), start
            )
        return True

    def _may_be_a_split_token(self, error: PatternError) -> bool:
        if not (self.table.splits_tokens and "x" in self.flags and error.span):
            return False
        return bool(_SPLIT_TOKEN.match(self.scanner.text, error.span.start))
