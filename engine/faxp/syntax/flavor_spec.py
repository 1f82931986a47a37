"""The description of a regex flavor: all that code outside its folder may know of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from faxp.syntax.parser import Parser
from faxp.syntax.source import Units


class Spellings(NamedTuple):
    """How a flavor writes what an edit may add; `{}` is the body. One that it lacks is empty."""

    group: str = "(?:{})"
    lookahead: str = "(?={})"
    negative_lookahead: str = "(?!{})"
    lookbehind: str = "(?<={})"
    negative_lookbehind: str = "(?<!{})"
    word_boundary: str = r"\b"
    lazy: str = "?"
    possessive: str = "+"


@dataclass(frozen=True, eq=False)
class FlavorSpec:
    name: str
    title: str  # As in "In Python, `$` also matches…".
    engine: str  # What it models, for completion.
    parser: Callable[[], type[Parser]]  # A function, so that only a flavor in use is imported.
    # Spelling: a character above U+00FF, and what else needs a backslash under some flags.
    escape: Callable[[int, Units], str]
    special: Callable[[str], str] = lambda flags: " #" if "x" in flags else ""
    spellings: Spellings = field(default_factory=Spellings)
    # The flags that make it read code points and not UTF-16; the usual one first.
    code_point_flags: str = ""
    inline_flags: str = ""  # Those that a repair can turn on by `(?i)`.
    # Pitfalls: the anchor for the very end, where `$` also matches before a final newline; and
    # when `\w` knows only ASCII, if not always.
    strict_end: str = ""
    ascii_when: str = ""
    # A regex for syntax that a later version of the engine takes, and so is no sure error.
    newer_syntax: str = "(?!)"
    # Backtracking: about how many of our matcher's steps the engine takes in a second; when it
    # makes one class of a choice's branches; and whether it first looks for a required character.
    steps_per_second: int = 10**8
    merges_branches: Callable[[list[str]], bool] = lambda _: False
    seeks_required: bool = False
    anchors_dot_star: bool = False  # A search tries a leading `.*` only where a line starts.
