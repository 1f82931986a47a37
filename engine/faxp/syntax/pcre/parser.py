"""The repeats, anchors and escapes of PCRE."""

import math
import re

from faxp.errors import Span
from faxp.settings import Mode
from faxp.syntax import anchors
from faxp.syntax.charset import ALL_TEXT, NEWLINE, SURROGATES, CharSet
from faxp.syntax.parser import SHORT_REPEATS, small_number, written_counts
from faxp.syntax.pcre import options
from faxp.syntax.pcre.characters import read_character
from faxp.syntax.pcre.classes import POSIX_ITEM, ClassReader
from faxp.syntax.pcre.groups import GroupParser
from faxp.syntax.pcre.references import NUMBER
from faxp.syntax.pcre.sets import character_type, folding
from faxp.syntax.release_marks import Mark
from faxp.syntax.semantics import EmptyTurn, Semantics
from faxp.syntax.tree import (
    EMPTY,
    FAIL,
    Assertion,
    Atomic,
    Backreference,
    Call,
    Chars,
    Group,
    Look,
    MatchStart,
    Node,
    Refused,
    Repeat,
    walk,
)
from faxp.syntax.unicode import VERTICAL_SPACES

_REPEAT = re.compile(
    r"[*+?]|\{[ \t]*+(?=,?[ \t]*[0-9])([0-9]*+)[ \t]*+(?:(,)[ \t]*+([0-9]*)[ \t]*+)?\}"
)
_REPEAT_BEFORE_10_43 = re.compile(r"[*+?]|\{([0-9]++)(?:(,)([0-9]*))?\}")
_LARGEST_COUNT = 65535
_NUMBERED = re.compile(r"\\([1-9][0-9]*)")
_REFERENCE = re.compile(
    rf"\\(?:g(?P<bare>{NUMBER})|(?P<letter>[gk])(?:\{{[ \t]*+(?P<braced>[^}} \t]*)[ \t]*\}}"
    r"|<(?P<angled>[^>]*)>|'(?P<quoted>[^']*)'))"
)
# A generated pattern repeats a few classes and escapes hundreds of times. These mean the same each
# time, whatever follows them.
_PLAIN_ATOM = re.compile(r"\[(?:\\[^QE]|[^\\\[\]])+\]|\\x[0-9a-fA-F]{2}|\\[!-/:-@\[-`{-~]")
_MOST_READINGS = 6


class PcreParser(GroupParser):
    flag_letters = options.LETTERS + "wb"
    semantics = Semantics(EmptyTurn.ENDS_IF_UNBOUNDED)
    line_breaks = NEWLINE
    text_characters = ALL_TEXT - SURROGATES

    def __init__(self, pattern: str, flags: str, mode: Mode, *, is_bytes: bool) -> None:
        anchored = "A" in flags and mode is Mode.SEARCH
        super().__init__(pattern, flags, Mode.MATCH if anchored else mode, is_bytes=is_bytes)
        self._given_flags = flags
        self._known: dict[object, CharSet] = {}
        self._repeat = _REPEAT_BEFORE_10_43 if Mark.PCRE_BEFORE_10_43 in self.marks else _REPEAT
        if flags.count("x") > 1:
            self.groups[0].flags |= {"xx"}

    def parse(self) -> Node:
        tree = super().parse()
        if "w" not in self._given_flags:
            return tree
        return anchors.as_a_word(
            tree, character_type("w", frozenset(self._given_flags) | self.marks), self.scanner.at
        )

    def read_tree(self) -> Node:
        """Reads the pattern, and again until its widths settle: a reference may lead forwards."""
        for readings_left in reversed(range(_MOST_READINGS)):
            self._read_start_settings()
            tree, numbering = super().read_tree(), self.numbering
            settled = numbering.earlier and numbering.earlier.widths() == numbering.widths()
            if settled or not numbering.was_asked or not readings_left:
                break
            PcreParser.__init__(
                self, self.scanner.text, self._given_flags, self.mode, is_bytes=self.is_bytes
            )
            self.numbering.earlier = numbering
        return tree

    def check(self, tree: Node) -> None:
        if self.lookbehind_error:
            raise self.lookbehind_error
        if self.numbering.was_asked and (call := self.numbering.a_recursive_call()):
            self.refuse("recursion", call.span)
        if not self.one_armed:
            return
        # PCRE measures such a conditional as if its one branch were always taken.
        for body, span in self.lookbehinds:
            holds_one = any(span.start < other.start < span.end for other in self.one_armed)
            may_refer = any(isinstance(node, Call | Backreference) for node in walk(body))
            if (holds_one or may_refer) and body.width.fewest != body.width.most:
                self.refuse("a conditional with one branch in a lookbehind", span)

    def skip_ignored(self) -> None:
        while self._skip_comments() or self._read_quoted():
            pass

    def read_repeat(self) -> Node | None:
        scanner, group = self.scanner, self.groups[-1]
        written = scanner.match(self._repeat)
        if not written:
            return None
        fewest, most = SHORT_REPEATS.get(written[0]) or self._counts(written)
        body = group.items[-1] if group.items else EMPTY
        if body in (EMPTY, FAIL) or isinstance(body, Assertion | MatchStart | Repeat | Atomic):
            raise scanner.error("there is nothing to repeat here", written.start())
        end = scanner.at
        while self._skip_comments():
            pass
        suffix = scanner.take_while("?+", 1)
        span = Span(group.last_item_start, scanner.at if suffix else end)
        lazy = suffix != "+" and (suffix == "?") != ("U" in self.flags)
        repeat = Repeat(body, fewest, most, lazy, span, Span(*written.span()))
        if most is None and not _is_lookahead(body):
            repeat.width = repeat.width._replace(most=math.inf)  # So a lookbehind sees it.
        return self.atomic(repeat) if suffix == "+" else repeat

    def read_atom(self) -> Node:
        scanner = self.scanner
        start = scanner.at
        written = _PLAIN_ATOM.match(scanner.text, start)
        key = (written[0], self.flags) if written else None
        if written and key in self._known:
            scanner.at = written.end()
            return Chars(self._known[key], scanner.span(start))
        if meaning := self._read_anchor():
            return Assertion(meaning, scanner.span(start))
        if special := self._read_reference() or self._read_special():
            return special
        if scanner.accept("."):
            chars = ALL_TEXT if "s" in self.flags else ~NEWLINE
        elif scanner.match(POSIX_ITEM):
            raise scanner.error("a POSIX class goes inside brackets, as in [[:alpha:]]", start)
        elif scanner.accept("["):
            chars = ClassReader(scanner, self.flags, is_bytes=self.is_bytes).read_class()
        else:
            found = read_character(scanner, self.flags, is_bytes=self.is_bytes)
            chars = self._literal(found) if isinstance(found, int) else found
        if written and scanner.at == written.end():
            self._known[key] = chars
        return Chars(chars, scanner.span(start))

    def _literal(self, code: int) -> CharSet:
        return folding(self.flags, is_bytes=self.is_bytes).alike(code)

    def _read_start_settings(self) -> None:
        top, scanner = self.groups[0], self.scanner
        while True:
            start = scanner.at
            setting = options.read_start_setting(scanner, top.flags, is_bytes=self.is_bytes)
            if setting is None:
                return
            if isinstance(setting, str):
                self.refuse(setting, scanner.span(start))
            else:
                top.flags = setting

    def _skip_comments(self) -> bool:
        """Skips a comment, or space under the flag `x`, and says whether there was any."""
        scanner = self.scanner
        start = scanner.at
        spaces = " \t\n\v\f\r\x85" + ("" if self.is_bytes else "\u200e\u200f\u2028\u2029")
        if scanner.accept("(?#"):
            if scanner.take_through(")") is None:
                raise scanner.error("this comment is never closed", start)
        elif "x" in self.flags and scanner.accept("#"):
            scanner.take_through("\n")
        elif not (scanner.accept("\\E") or scanner.accept("\\Q\\E")) and "x" in self.flags:
            scanner.take_while(spaces)
        return scanner.at > start

    def _read_quoted(self) -> bool:
        r"""Reads `\Q…\E` as literal characters, and says whether it was there."""
        scanner = self.scanner
        if not scanner.accept("\\Q"):
            return False
        while not (scanner.done or scanner.accept("\\E")):
            start = scanner.at
            self.add(Chars(self._literal(ord(scanner.take())), scanner.span(start)), start)
        return True

    def _counts(self, written: re.Match[str]) -> tuple[int, int | None]:
        """The bounds of a repeat in braces. Raises `PatternError` for those that PCRE refuses."""
        fewest, most = written_counts(*written.groups())
        if max(fewest, most or 0) > _LARGEST_COUNT:
            raise self.scanner.error("PCRE repeats 65,535 times at most", written.start())
        if most is not None and most < fewest:
            raise self.scanner.error("this repeat's minimum is above its maximum", written.start())
        return fewest, most

    def _read_anchor(self) -> Node | None:
        accept, flags = self.scanner.accept, self.flags
        if accept("^"):
            return anchors.inner_line_start(NEWLINE) if "m" in flags else anchors.TEXT_START
        if accept("$"):
            if "m" in flags:
                return anchors.line_end(NEWLINE)
            return anchors.TEXT_END if "D" in flags else anchors.last_line_end(NEWLINE)
        if accept(r"\A") or accept(r"\G"):
            return anchors.TEXT_START
        if accept(r"\Z"):
            return anchors.last_line_end(NEWLINE)
        if accept(r"\z"):
            return anchors.TEXT_END
        if accept(r"\b"):
            return anchors.word_boundary(character_type("w", flags))
        if accept(r"\B"):
            return anchors.no_word_boundary(character_type("w", flags), in_empty_text=True)
        return None

    def _read_reference(self) -> Node | None:
        scanner = self.scanner
        start = scanner.at
        if numbered := scanner.match(_NUMBERED):
            digits = numbered[1]
            if digits[0] in "89" or small_number(digits) <= max(self.numbering.count, 9):
                return self.backreference(digits, start)
            scanner.at = start  # It is octal.
        elif written := scanner.match(_REFERENCE):
            if Mark.PCRE_BEFORE_10_43 in self.marks and re.search(r"[ \t]", written[0]):
                raise scanner.error("a space in a reference needs PCRE2 10.43", start)
            name = written["bare"] or written["braced"] or written["angled"] or written["quoted"]
            if written["letter"] == "k" or not re.fullmatch(NUMBER, name or ""):
                name = self.name(name or "", start)
            is_call = written["letter"] == "g" and written["braced"] is None
            return self.call(name, start) if is_call else self.backreference(name, start)
        return None

    def _read_special(self) -> Node | None:
        """Reads an item that is no single character, such as `[[:<:]]`; None if none is next."""
        scanner = self.scanner
        start = scanner.at
        if scanner.accept("[[:<:]]") or scanner.accept("[[:>:]]"):
            word, span = character_type("w", self.flags), scanner.span(start)
            self.add(Assertion(anchors.word_boundary(word), span), start)
            return Group(Look(Chars(word), behind=scanner.text[start + 3] == ">"), span)
        if scanner.accept(r"\K"):
            if self.open_looks and self.marks:  # PHP before 8.5 allows it.
                self.refuse(r"\K in a lookaround", scanner.span(start))
            elif self.open_looks:
                raise scanner.error(r"\K cannot stand in a lookaround", start)
            return MatchStart(scanner.span(start))
        if scanner.accept(r"\R"):
            breaks = CharSet.of("\r\n") if "crlf" in self.flags else VERTICAL_SPACES
            return anchors.crlf_or(breaks, scanner.span(start))
        if scanner.accept(r"\X") or scanner.accept(r"\C"):
            span = scanner.span(start)
            if not self.is_bytes:
                self.refuse(f"{scanner.text[start : scanner.at]} in a text rule", span)
                return Refused()
            if scanner.text[start + 1] == "C":
                return Chars(ALL_TEXT, span)
            cluster = anchors.crlf_or(ALL_TEXT, span)
            cluster.width = cluster.width._replace(most=math.inf)  # No lookbehind may hold one.
            return cluster
        if scanner.accept(r"\N"):
            if scanner.peek() != "{" or self._repeat.match(scanner.text, scanner.at):
                return Chars(~NEWLINE, scanner.span(start))
            scanner.at = start
        return None


def _is_lookahead(node: Node) -> bool:
    """Whether the node is a lookahead, as written or as the end of `[[:<:]]`."""
    if not isinstance(node, Group):
        return False
    inside = node.body
    look = inside.body if isinstance(inside, Assertion) and inside.span == node.span else inside
    return isinstance(look, Look) and not look.behind
