"""Faults in `re` that change its verdict. Where one may apply, the pattern is refused.

Those that one small case shows are probed for, so a Python that has mended them loses nothing.
"""

import re
from collections.abc import Iterator

from faxp.errors import Span
from faxp.settings import Mode
from faxp.syntax.python.sets import ClassItem
from faxp.syntax.tree import Backreference, Chars, Choice, Conditional, Group, Node, Sequence, walk


class Quirks:
    def __init__(self) -> None:
        # Classes that a scoped `(?a:...)` or `(?u:...)` gives more characters.
        self.widened: set[Node] = set()
        self.possessed = 0  # A bit for each group in a possessive repeat.
        self._astral_capital: Span | None = None

    def note_caseless(self, items: tuple[ClassItem, ...], span: Span) -> None:
        """Notes a class of one capital above U+FFFF, under the flag `i`."""
        code = items[0] if len(items) == 1 else None
        if isinstance(code, int) and code > 0xFFFF and chr(code).lower() != chr(code):
            self._astral_capital = span

    def find(
        self, tree: Node, mode: Mode, references: list[Backreference | Conditional]
    ) -> Iterator[tuple[str, Span | None]]:
        """The constructs on which `re` may go against its own documentation."""
        # A failed iteration of a possessive repeat leaves half of its captures behind.
        for reference in references:
            if self.possessed >> reference.numbers[0] & 1:
                yield "a reference to a group in a possessive repeat", reference.span
        # Branches of one character become a class, which fails to fold these letters.
        if (
            self._astral_capital
            and any(isinstance(node, Choice) for node in walk(tree))
            and not re.match("(?i)\U00010400|x", "\U00010400")
        ):
            yield (
                "ignoring case on a capital above U+FFFF beside an alternation",
                self._astral_capital,
            )
        # A search skips ahead by the first class, which it reads with the global flags.
        if self.widened and mode is Mode.SEARCH and not re.search(r"(?a:\W)", "é"):
            for chars in _leading_classes(tree):
                if chars in self.widened:
                    yield "a search that starts with a class under a scoped a or u flag", chars.span


def _leading_classes(tree: Node) -> Iterator[Chars]:
    """The classes that a match may start with, as `re` finds them to skip ahead."""
    pending = [tree]
    while pending:
        match node := pending.pop():
            case Chars():
                yield node
            case Group():
                pending.append(node.body)
            case Choice():
                pending += node.branches
            case Sequence():
                for item in node.items:
                    pending.append(item)
                    if not isinstance(item, Group) or item.width.most:
                        break
