"""Parsing code, starting from the tree of the text before an edit where there is one."""

from tree_sitter import Language, Parser, Tree

from faxp import limits
from faxp.budget import UNLIMITED, is_abandoned

_BYTES_AT_ONCE = 1 << 14
_SMALLEST_KEPT = 20_000  # A smaller file is parsed afresh in a millisecond or two.

# For each language, the last large text that had no error.
_last: dict[Language, tuple[bytes, Tree]] = {}


def tree_of(language: Language, data: bytes) -> Tree:
    """A file's syntax tree. It is parsed a piece at a time, so that the work can be stopped."""

    def piece(start: int, _: object) -> bytes:
        return b"" if is_abandoned.get()() else data[start : start + _BYTES_AT_ONCE]

    is_kept = _SMALLEST_KEPT < len(data) <= limits.MAX_IMPORTED_FILE
    earlier = _edited_tree(*last, data) if is_kept and (last := _last.get(language)) else None
    tree = Parser(language).parse(piece, earlier) if earlier else Parser(language).parse(piece)
    UNLIMITED.check()
    if is_kept and not tree.root_node.has_error:
        _last[language] = data, tree
    return tree


def _edited_tree(old: bytes, tree: Tree, new: bytes) -> Tree | None:
    """An earlier text's tree, marked with what has changed; None if most has."""
    start = _common_prefix(old, new)
    tail = _common_prefix(old[start:][::-1], new[start:][::-1])
    if start + tail < len(new) / 2:
        return None  # It is another file.
    ends = (old, start), (old, len(old) - tail), (new, len(new) - tail)
    points = [(data.count(b"\n", 0, at), at - data.rfind(b"\n", 0, at) - 1) for data, at in ends]
    (tree := tree.copy()).edit(start, len(old) - tail, len(new) - tail, *points)
    return tree


def _common_prefix(one: bytes, other: bytes) -> int:
    """How many bytes the two start with alike. Comparing halves is far quicker than each byte."""
    low, high = 0, min(len(one), len(other))
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if one[low:middle] == other[low:middle] else (low, middle - 1)
    return low
