"""The table that says what a dialect of Perl's syntax has, and what each construct means."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from faxp.errors import PatternError, UnsupportedError
from faxp.memo import cached_property
from faxp.syntax.charset import CharSet
from faxp.syntax.scanner import Scanner
from faxp.syntax.tree import Node

Flags = frozenset[str]
Named = Callable[[str, Flags], CharSet | None]

HEX = "[0-9a-fA-F]"
hexadecimal, octal = partial(int, base=16), partial(int, base=8)


@dataclass(frozen=True, eq=False)
class ClassSyntax:
    """What a bracketed class may hold, besides characters, ranges and escapes."""

    posix: str = "(?!)"  # A regex for `[:name:]`, with groups for the `^` and the name.
    posix_set: Named = lambda _name, _flags: None
    nests: bool = False
    operators: tuple[str, ...] = ()  # Of `&&`, `--` and `~~`.
    subtracts: bool = False  # As in `[a-z-[aeiou]]`.
    quotes: bool = False  # `\Q…\E` works in it too.
    skips_spaces: bool = False  # Under the flag x.
    hyphen_after_type: bool = True  # `[\w-.]` has a hyphen, and is no error.
    has_backspace: bool = False  # `[\b]`.
    folds_whole: bool = False  # Case is folded once all items are joined, and not in each.
    odd: str = "(?!)"  # A regex for items that are refused, as the engine reads them oddly.


@dataclass(frozen=True, eq=False)
class SyntaxTable:
    """Each regex here is tried at the place that the parser has reached."""

    title: str
    # Characters and sets. After a backslash: the letters of control characters; each way to give
    # a character's number; what stands for itself; and the types, whose capitals are the rest.
    controls: str
    numbers: Mapping[str, Callable[[str], int]]
    literal: str
    types: Mapping[str, Callable[[Flags], CharSet]]
    property: str  # After `\p`. Its last group is the name; a group `not` negates it.
    property_set: Named
    dot: Callable[[Flags], CharSet]
    folded: Callable[[CharSet, Flags], CharSet]  # A character or a range, under the flag i.
    classes: ClassSyntax
    anchors: Mapping[str, Callable[[Flags], Node]]
    # Groups.
    named_group: str  # After the parenthesis. Its last group is the name.
    name: str
    options: str  # What may stand between `(?` and `)` or `:`.
    repeats_names: bool = False
    # Repeats. `counts` has groups for the minimum, the comma and the maximum.
    counts: str = r"\{([0-9]+)(?:(,)([0-9]*))?\}"
    largest_count: int = 2**31 - 1
    lazy_flag: str = ""  # It swaps lazy and greedy.
    has_possessive: bool = False
    nests_repeats: bool = False  # `a**` is `(?:a*)*`, and no error.
    brace_is_literal: bool = True  # Where it starts no repeat.
    # What is passed over.
    spaces: str = ""  # Under the flag x.
    comment_ends: str = "\n"
    has_comment_groups: bool = False
    has_quoting: bool = False  # `\Q…\E`.
    splits_tokens: bool = False  # Under the flag x, spaces may stand inside an escape or a repeat.
    # What others have and it does not, with the error; and what is not modelled, with its name.
    lacking: Mapping[str, str] = field(default_factory=dict)
    refused: Mapping[str, str] = field(default_factory=dict)

    def check_next(self, scanner: Scanner, start: int) -> None:
        """Raises the error for a construct at `start` that is lacking or refused."""
        if not self._barred.match(scanner.text, start):
            return
        for pattern, words in (*self.lacking.items(), *self.refused.items()):
            if found := re.compile(pattern).match(scanner.text, start):
                scanner.at = found.end()
                if pattern in self.lacking:
                    raise PatternError(f"{self.title} has no {words}", scanner.span(start))
                raise UnsupportedError(f"{words} is not supported", scanner.span(start))

    @cached_property
    def _barred(self) -> re.Pattern[str]:
        return re.compile("|".join([*self.lacking, *self.refused, "(?!)"]))
