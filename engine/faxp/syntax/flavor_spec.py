"""The description of a regex flavor: all that code outside its folder may know of it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from faxp.syntax.parser import Parser
from faxp.syntax.source import Units

_CLASS_ITEM = (
    r"(?s)\[:\^?\w+:\]|(?:\\(?:[pPxu]\{[^}]*\}|x\w\w|u\w{4}|.)|.)"
    r"(?:-(?:\\(?:x\w\w|u\w{4}|.)|.))?"
)


def _bracketed(opener: str, items: list[str]) -> str:
    return opener + re.sub(r"(?<!\\)\\-$", "-", "".join(items)) + "]"


class Spellings(NamedTuple):
    """How a flavor writes what an edit may add; `{}` is the body. One that it lacks is empty."""

    group: str = "(?:{})"
    capture: str = "({})"
    bar: str = "|"
    lookahead: str = "(?={})"
    negative_lookahead: str = "(?!{})"
    lookbehind: str = "(?<={})"
    negative_lookbehind: str = "(?<!{})"
    word_boundary: str = r"\b"
    lazy: str = "?"
    possessive: str = "+"
    largest_count: int = 65535
    # Regexes for one item of a class, and for the signs that make a class more than a list.
    class_item: str = _CLASS_ITEM
    class_operators: str = "(?!)"
    # For a syntax that is not Perl's: a character, in a class or not; a class from its opener and
    # its items; and a piece that is given in Perl's.
    character: Callable[[str, bool], str] | None = None
    bracketed: Callable[[str, list[str]], str] = _bracketed
    from_perl: Callable[[str], str] = str


NO_LOOKAROUNDS = Spellings(
    lookahead="", negative_lookahead="", lookbehind="", negative_lookbehind="", possessive=""
)


class Replaced(NamedTuple):
    """A match, as a replacement's template sees it."""

    group: Callable[[int | str], str | None]  # Empty if it is unset, and None if there is none.
    before: Callable[[], str]
    after: Callable[[], str]
    has_names: bool


class Calls(NamedTuple):
    """How the functions of a flavor's own library split and replace."""

    filled: Callable[[str, Replaced], str]
    unset: str  # What its language calls the text of an unset group.
    global_flag: str = ""  # Without this, if there is one, only the first match is replaced.
    splits_at_empty_ends: bool = True


class Backtracking(NamedTuple):
    """What decides the time of an engine that tries a pattern's options one after the other."""

    steps_per_second: int = 10**8  # About how many of our matcher's steps it takes.
    merges_branches: Callable[[list[str]], bool] = lambda _: False  # Into one class.
    seeks_required: bool = False  # It first looks for a character that each match needs.
    anchors_dot_star: bool = False  # A search tries a leading `.*` only where a line starts.
    merges_repeats: bool = False  # It reads `(?:a+)+` as `a+`.
    joins_runs: bool = False  # It reads `a+a+` as `a{2,}`.
    # It tries an outermost greedy loop once at each position, unless there is a backreference.
    remembers_failures: bool = False
    skips_leading_run: bool = False  # A search that fails starts anew after a leading `\w+`.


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
    # The flags that let `.` take a line break, and `^` and `$` hold at each line; and the meaning
    # of each letter that is its own.
    dot_flag: str = "s"
    line_flag: str = "m"
    unicode_flag: str = ""  # With it, classes and properties know all of Unicode.
    flag_meanings: Mapping[str, str] = field(default_factory=dict)
    functions: Mapping[str, str] = field(
        default_factory=dict
    )  # Its name for a mode, if it has one.
    sibling: str = ""  # The flavor that it is most often taken for.
    # Pitfalls: the anchor for the very end, where `$` also matches before a final newline; and
    # when `\w` knows only ASCII, if not always.
    strict_end: str = ""
    ascii_when: str = ""
    # A regex for syntax that a later version of the engine takes, and so is no sure error.
    newer_syntax: str = "(?!)"
    backtracking: Backtracking | None = None  # None if it runs an automaton.
    calls: Calls | None = None  # Where they are modelled.
