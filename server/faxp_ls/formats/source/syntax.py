"""A syntax tree whose nodes are found by their text, and placed in code points."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice

from tree_sitter import Language, Node, Tree

from faxp import limits
from faxp.budget import UNLIMITED, watched
from faxp.errors import LimitError, Span
from faxp.memo import cached_property
from faxp_ls.document.lines import Lines
from faxp_ls.formats.source.parsing import tree_of

_UNPARSABLE = re.compile("[\ud800-\udfff\0]|\r(?!\n)")
_NOT_ASCII = re.compile("[^\0-\x7f]")
_MOST_LINES_DROPPED = 2
_LARGEST_MENDED = 300_000  # Each try parses the whole file again.
_BLANKS = bytes(byte if byte == 0x0A else 0x20 for byte in range(256))
_TOKEN = re.compile(r"(?m)^[ \t]*+(?:#(?![\w$])|// ).*|\w+|\S")
_WORD = re.compile(r"[\w$]+")
_NAMES_SEARCHED = 200  # An index of all names costs about as much as this many searches.

_LAYOUT = ("comment", "line_comment", "block_comment", "line_continuation")


class Syntax:
    """A parsed source file."""

    def __init__(
        self, lines: Lines, language: Language, idle: str = "", *, mends: bool = True
    ) -> None:
        """Parses a file, less what matches `idle`. Raises `LimitError` if it is too large.

        If it `mends`, a half-typed line is blanked out.
        """
        _check_size(lines.text)
        self.lines = lines
        self.text = lines.text
        stand_ins = {"\r": "\n", "\0": "\x01"}
        text = _UNPARSABLE.sub(lambda found: stand_ins.get(found[0], "\ufffd"), lines.text)
        found = watched(() if text.isascii() else _NOT_ASCII.finditer(text))
        wide = [(each.end(), len(each[0].encode()) - 1) for each in found]
        self._extra = [0, *accumulate(extra for _, extra in wide)]
        self._wide_ends = [end for end, _ in wide]
        self._wide_byte_ends = [
            end + n for end, n in zip(self._wide_ends, self._extra[1:], strict=True)
        ]
        self.blanked: list[int] = []  # Lines.
        data = bytearray(text.encode())
        if idle:
            for stretch in watched(re.finditer(idle.encode(), bytes(data))):
                data[slice(*stretch.span())] = stretch[0].translate(_BLANKS)
        self._tree = self._parse(language, data) if mends else tree_of(language, bytes(data))
        self._searches = 0
        self.root = self._tree.root_node

    def span(self, node: Node) -> Span:
        return Span(self._offset(node.start_byte), self._offset(node.end_byte))

    def written(self, node: Node) -> str:
        """A node's text."""
        return self.text[slice(*self.span(node))]

    def is_damaged(self, node: Node) -> bool:
        """Whether a node has a syntax error, or stands on a line that was blanked out."""
        if node.has_error or not self.blanked:
            return node.has_error
        start, end = self.span(node)
        return any(
            start < self.lines[line].end and self.lines[line].start < end for line in self.blanked
        )

    def nodes(self, pattern: str, *types: str) -> Iterator[Node]:
        """The nodes of these types in which a match of the pattern starts."""
        return self.starting(map(re.Match.start, re.finditer(pattern, self.text)), *types)

    def named(self, name: str, *types: str) -> Iterator[Node]:
        """The nodes of these types whose text is a name."""
        self._searches += 1
        if self._searches > _NAMES_SEARCHED and _WORD.fullmatch(name):
            found = self.starting(self._words.get(name, ()), *types)
        else:  # With the name first, the search skips ahead to it.
            escaped = re.escape(name)
            found = self.nodes(rf"{escaped}(?![\w$])(?<![\w$]{escaped})", *types)
        return (node for node in found if node.end_byte - node.start_byte == len(name.encode()))

    def within(self, holder: Node, name: str) -> Iterator[Node]:
        """The identifiers of this name inside a node."""
        word = re.compile(rf"(?<![\w$]){re.escape(name)}(?![\w$])")
        starts = map(re.Match.start, word.finditer(self.text, *self.span(holder)))
        return self.starting(starts, "identifier")

    def at(self, offset: int) -> Node | None:
        """The innermost node that has the character at an offset."""
        return self.root.named_descendant_for_byte_range(self._byte(offset), self._byte(offset + 1))

    @cached_property
    def _words(self) -> dict[str, list[int]]:
        """The offsets of each word in the file."""
        places = defaultdict(list)
        for found in watched(_WORD.finditer(self.text)):
            places[found[0]].append(found.start())
        return places

    def starting(self, offsets: Iterable[int], *types: str) -> Iterator[Node]:
        """The nodes of these types that start at these offsets."""
        for start in map(self._byte, offsets):
            UNLIMITED.check()
            node = self.root.named_descendant_for_byte_range(start, start + 1)
            if node and node.type in types and node.start_byte == start:
                yield node

    def _parse(self, language: Language, data: bytearray) -> Tree:
        """The file's tree. A half-typed line is blanked out if that mends those below it."""
        first = tree = tree_of(language, bytes(data))
        dropped: list[int] = []
        while tree.root_node.has_error:
            if len(dropped) == _MOST_LINES_DROPPED or len(data) > _LARGEST_MENDED:
                return first
            tries = []
            for line in {
                self.lines.locate(self._offset(at))[0] for at in _suspects(tree.root_node)
            }:
                start, end = map(self._byte, self.lines[line])
                blanked = data[:start] + b" " * (end - start) + data[end:]
                tries.append((tree_of(language, bytes(blanked)), blanked, line))
            tree, data, line = min(tries, key=lambda attempt: _damage(attempt[0].root_node))
            dropped.append(line)
        self.blanked = dropped
        return tree

    def _offset(self, byte: int) -> int:
        return byte - self._extra[bisect_right(self._wide_byte_ends, byte)]

    def _byte(self, offset: int) -> int:
        return offset + self._extra[bisect_right(self._wide_ends, offset)]


def _check_size(text: str) -> None:
    """Raises `LimitError` for a file with too many tokens to parse."""
    if len(text) > limits.MAX_SOURCE_TOKENS // 2:
        wide = 0 if text.isascii() else len(text) - len(text.encode("ascii", "ignore"))
        room = max(limits.MAX_SOURCE_TOKENS - wide // 2, 0)
        if next(islice(_TOKEN.finditer(text), room, None), None):
            most = f"{limits.MAX_SOURCE_TOKENS:,} words and signs"
            raise LimitError(f"the file has more than the limit of {most}, and is not read")


def field(node: Node | None, name: str) -> Node | None:
    """A node's child in a named field of the grammar."""
    return node.child_by_field_name(name) if node else None


def operands(node: Node | None) -> list[Node]:
    """A node's named children, without comments."""
    return [child for child in node.named_children if child.type not in _LAYOUT] if node else []


def ancestors(node: Node) -> Iterator[Node]:
    while parent := node.parent:
        yield (node := parent)


def _path_to_error(node: Node) -> list[Node]:
    path = [node]
    while child := next((c for c in path[-1].children if c.has_error), None):
        path.append(child)
    return path


def _suspects(root: Node) -> list[int]:
    """Where a half-typed line may be: the first error, and the starts of what it is in."""
    path = _path_to_error(root)
    around = [*(node for node in path if node.is_error), *path[:-3:-1]][:4]
    return [max(path[-1].end_byte - 1, 0), *(node.start_byte for node in around)]


def _damage(root: Node) -> tuple[bool, int]:
    """A key that sorts trees by how late their first error is, those with none first."""
    return root.has_error, -_path_to_error(root)[-1].start_byte
