"""The groups, repeats and anchors of JavaScript."""

import re

from faxp.errors import InputError, PatternError, Span
from faxp.settings import Mode
from faxp.syntax import anchors
from faxp.syntax.charset import ALL_TEXT, CharSet
from faxp.syntax.javascript.characters import CharacterReader, as_set
from faxp.syntax.javascript.set_notation import read_set
from faxp.syntax.javascript.sets import LINE_BREAKS, class_escape, folding
from faxp.syntax.parser import (
    SHORT_REPEATS,
    Parser,
    lookaround,
    small_number,
    written_counts,
)
from faxp.syntax.scanner import Scanner
from faxp.syntax.semantics import EmptyTurn, NextMatch, Semantics
from faxp.syntax.source import Units, joined_surrogates
from faxp.syntax.tree import Assertion, Backreference, Chars, Group, Look, Node, Repeat, walk

_REPEAT = re.compile(r"[*+?]|\{([0-9]+)(,([0-9]*))?\}")
_LOOK = re.compile(r"\?(<?)([=!])")
_MODIFIERS = re.compile(r"\?([ims]*)(?:-([ims]*))?:")
_FOLDED_TO_ASCII = CharSet.of("\u017f\u212a")
_NUMBERED = re.compile(r"\\([1-9][0-9]*)")
_NAMED = re.compile(r"\\k<([^>]*)>")
_NAME_ESCAPE = re.compile(r"\\u(?:([0-9a-fA-F]{4})|\{0*(10[0-9a-fA-F]{4}|[0-9a-fA-F]{1,5})\})")
# Whether `\2` and `\k` are references depends on groups that may come later.
_CAPTURES_AHEAD = re.compile(r"\\.|\[(?:\\.|[^\]\\])*+\]?|(\((?!\?))|(\(\?<(?![=!]))", re.DOTALL)


class JavaScriptParser(Parser):
    flag_letters = "dgimsuvy"
    semantics = Semantics(
        EmptyTurn.FAILS_IF_OPTIONAL,
        NextMatch.ADVANCES,
        clears_groups=True,
        unset_group_is_empty=True,
        looks_behind_backwards=True,
    )
    line_breaks = LINE_BREAKS

    def __init__(self, pattern: str, flags: str, mode: Mode, *, is_bytes: bool) -> None:
        sticky = "y" in flags and mode is Mode.SEARCH
        super().__init__(pattern, flags, Mode.MATCH if sticky else mode, is_bytes=is_bytes)
        if len(set(flags)) < len(flags) or {"u", "v"} <= set(flags):
            raise InputError("JavaScript takes each flag once, and only one of u and v")
        openers = [found for found in _CAPTURES_AHEAD.findall(pattern) if any(found)]
        self._all_captures, self._has_names = len(openers), any(named for _, named in openers)
        self._opened = 0
        self._negated_sets: set[int] = set()
        self._by_name: list[tuple[str, Backreference]] = []
        self._last_named: dict[str, int] = {}  # Where the last group of each name starts.
        self._flags_seen = {self.flags}
        self._readers: dict[frozenset[str], CharacterReader] = {}

    @property
    def _reader(self) -> CharacterReader:
        flags = self.flags
        if flags not in self._readers:
            self._readers[flags] = CharacterReader(
                self.scanner, flags, self.refuse, has_names=self._has_names
            )
        return self._readers[flags]

    @staticmethod
    def text_units(flags: str) -> Units:
        return Units.CODE_POINTS if "u" in flags or "v" in flags else Units.UTF16

    def skip_ignored(self) -> None:
        """JavaScript ignores nothing."""

    def read_group_start(self, start: int) -> None:
        scanner = self.scanner
        if look := scanner.match(_LOOK):
            behind, negated = bool(look[1]), look[2] == "!"
            self.open_group(
                start, lambda *group: lookaround(*group, behind=behind, negated=negated)
            )
        elif scanner.accept("?:"):
            self.open_group(start, Group)
        elif modifiers := scanner.match(_MODIFIERS):
            added, removed = modifiers[1], modifiers[2] or ""
            if not 0 < len(added + removed) == len({*added, *removed}):
                raise scanner.error("a modifier needs one of i, m and s, each at most once", start)
            if "i" in added + removed and self._reader.is_unicode:
                self.unmodelled[_FOLDED_TO_ASCII] = "V8 may fold it outside the group with i too"
            self.open_group(start, Group, (self.flags | set(added)) - set(removed))
            self._flags_seen.add(self.flags)
        elif scanner.accept("?<"):
            name = self._group_name(scanner.take_through(">"), start)
            if name in self.names and not self._is_in_another_branch(self._last_named[name]):
                raise scanner.error(f"two groups are named {name!r}", start)
            self.names.setdefault(name, []).append(self._opened + 1)
            self._last_named[name] = start
            self._open_capture(start)
        elif scanner.accept("?"):
            opener = "(?" + scanner.take()
            raise scanner.error(f"JavaScript has no group that starts {opener}", start)
        else:
            self._open_capture(start)

    def read_repeat(self) -> Node | None:
        scanner, group = self.scanner, self.groups[-1]
        written = scanner.match(_REPEAT)
        if not written:
            return None
        fewest, most = SHORT_REPEATS.get(written[0]) or self._counts(written)
        if not group.items or not self._can_repeat(group.items[-1]):
            raise scanner.error("there is nothing to repeat here", written.start())
        lazy = scanner.accept("?")
        span = scanner.span(group.last_item_start)
        return Repeat(group.items[-1], fewest, most, lazy, span, Span(*written.span()))

    def read_atom(self) -> Node:
        scanner, reader = self.scanner, self._reader
        start = scanner.at
        if meaning := self._read_anchor():
            return Assertion(meaning, scanner.span(start))
        if reference := self._read_backreference():
            return self.refer(reference)
        if scanner.accept("."):
            chars = ALL_TEXT if "s" in self.flags else ~LINE_BREAKS
        elif scanner.accept("["):
            if "v" in self.flags:
                if scanner.peek() == "^":
                    self._negated_sets.add(start)
                return read_set(reader)
            chars = reader.read_class()
            if self._may_lose_its_case_flag(start):
                self.refuse("with a modifier i, such a class after a |", scanner.span(start))
        elif reader.is_unicode and scanner.take_while("{}]", 1):
            raise scanner.error("with the flag u or v, this needs a backslash", start)
        else:
            chars = reader.folding.closure(as_set(reader.read_character(in_class=False)))
        return Chars(chars, scanner.span(start))

    def check(self, tree: Node) -> None:
        for name, reference in self._by_name:
            if name not in self.names:
                raise PatternError(f"no group is named {name!r}", reference.span)
            reference.numbers = tuple(self.names[name])
        if "v" in self.flags and ("[^]" in self.scanner.text or self._negated_sets):
            self._refuse_faults_of_node(tree)

    def _refuse_faults_of_node(self, tree: Node) -> None:
        """Refuses the repeated classes that Node 20 matches wrongly under the flag `v`."""
        repeated = [
            (repeat, node.span)
            for repeat in walk(tree)
            if isinstance(repeat, Repeat)
            for node in walk(repeat.body)
            if isinstance(node, Chars) and node.span
        ]
        for _, span in repeated:
            # It gives other verdicts than with the flag u.
            if "[^]" in self.scanner.text[slice(*span)]:
                self.refuse("with the flag v, [^] in a repeat", span)
        for repeat, span in repeated:
            # It negates the class again for each copy that it makes.
            if span.start in self._negated_sets and _is_unrolled(repeat):
                self.refuse("with the flag v, a negated class in such a repeat", span)

    def _may_lose_its_case_flag(self, start: int) -> bool:
        """Whether Node 24 may read the class that ends here under another group's flag `i`."""
        if self._reader.is_unicode or len({"i" in flags for flags in self._flags_seen}) == 1:
            return False
        if not any(group.bars for group in self.groups):
            return False
        scanner = Scanner(self.scanner.text[start + 1 : self.scanner.at])
        plain = CharacterReader(scanner, frozenset(), self.refuse, has_names=False).read_class()
        return folding(frozenset("i")).closure(plain) != plain

    def _is_in_another_branch(self, earlier: int) -> bool:
        """Whether an alternation keeps an earlier place and this one from both taking part."""
        return any(
            group.bars and group.opener.end <= earlier < group.bars[-1] for group in self.groups
        )

    def _open_capture(self, start: int) -> None:
        self._opened += 1
        self.open_capture(start, self._opened)

    def _can_repeat(self, item: Node) -> bool:
        """Whether JavaScript lets a quantifier follow an item."""
        if isinstance(item, Group) and isinstance(item.body, Assertion):
            look = item.body.body
            if isinstance(look, Look) and item.body.span == item.span:
                return not (look.behind or self._reader.is_unicode)
        return not isinstance(item, Assertion | Repeat)

    def _counts(self, written: re.Match[str]) -> tuple[int, int | None]:
        """The bounds of a repeat in braces. Raises `PatternError` if they are reversed."""
        fewest, most = written_counts(*written.groups())
        if most is not None and most < fewest:
            raise self.scanner.error("this repeat's minimum is above its maximum", written.start())
        return fewest, most

    def _read_anchor(self) -> Node | None:
        accept, multiline = self.scanner.accept, "m" in self.flags
        if accept("^"):
            return anchors.line_start(LINE_BREAKS) if multiline else anchors.TEXT_START
        if accept("$"):
            return anchors.line_end(LINE_BREAKS) if multiline else anchors.TEXT_END
        if accept(r"\b"):
            return anchors.word_boundary(class_escape("w", self.flags))
        if accept(r"\B"):
            return anchors.no_word_boundary(class_escape("w", self.flags), in_empty_text=True)
        return None

    def _read_backreference(self) -> Backreference | None:
        scanner, reader = self.scanner, self._reader
        start = scanner.at
        if numbered := scanner.match(_NUMBERED):
            if (number := small_number(numbered[1])) <= self._all_captures:
                return Backreference((number,), scanner.span(start), reader.folding.alike)
            if reader.is_unicode:
                raise scanner.error(f"there is no group {numbered[1]}", start)
            scanner.at = start  # It is an octal escape, or a digit.
        elif (self._has_names or reader.is_unicode) and (named := scanner.match(_NAMED)):
            reference = Backreference((), scanner.span(start), reader.folding.alike)
            self._by_name.append((self._group_name(named[1], start), reference))
            return reference
        return None

    def _group_name(self, written: str | None, start: int) -> str:
        """A group's name with its escapes undone. Raises `PatternError` if it is none."""
        spelt = _NAME_ESCAPE.sub(lambda code: chr(int(code[1] or code[2], 16)), written or "")
        name = joined_surrogates(spelt)
        if not re.sub("(?<=.)[\u200c\u200d]|[$]", "_", name).isidentifier():
            raise self.scanner.error(f"{name!r} cannot be a group's name", start)
        return name


def _is_unrolled(repeat: Repeat) -> bool:
    """Whether V8 may write a repeat out as copies of its body."""
    is_plain = (
        repeat.body.chars == ALL_TEXT if isinstance(repeat.body, Chars) else not repeat.captures
    )
    return is_plain and (repeat.fewest, repeat.most) not in ((0, None), (0, 1))
