"""From a pattern and its settings, as the user gave them, to a tree."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from faxp.errors import Error, InputError
from faxp.settings import Mode
from faxp.syntax.charset import ALL_BYTES, ALL_TEXT, BMP, CharSet
from faxp.syntax.flavor_spec import Backtracking, FlavorSpec
from faxp.syntax.semantics import Semantics
from faxp.syntax.source import Source, Units
from faxp.syntax.tree import Backreference, Chars, Conditional, Group, Node

BYTES_FLAG = "b"


@dataclass(frozen=True)
class Pattern:
    """A parsed pattern. Spans, in the tree and in errors, are in the scanned text."""

    source: Source
    tree: Node
    flavor: FlavorSpec
    flags: str
    mode: Mode
    semantics: Semantics
    groups: Mapping[int, Group]
    names: Mapping[str, list[int]]
    references: tuple[Backreference | Conditional, ...]
    has_atomic: bool
    uncertain: int  # A bit for each group whose capture is not modelled.
    universe: CharSet  # The units that a string can hold.
    unmodelled: Mapping[CharSet, str]  # Characters that it has no verdict on, with the reasons.

    def doubt(self, text: str | bytes) -> str:
        """Why the pattern has no verdict on a string; empty if it has one."""
        if isinstance(text, str):
            for chars, reason in self.unmodelled.items():
                if char := next((each for each in dict.fromkeys(text) if ord(each) in chars), ""):
                    return f"U+{ord(char):04X} at {text.index(char) + 1} is not modelled: {reason}"
        return ""

    @property
    def group_names(self) -> dict[int, str]:
        return {number: name for name, numbers in self.names.items() for number in numbers}

    @property
    def backtracking(self) -> Backtracking:
        """How its engine backtracks. Only one that does is asked."""
        return self.flavor.backtracking or Backtracking()

    @property
    def referenced(self) -> int:
        """A bit for each group that a backreference or a condition refers to."""
        return sum({1 << number for each in self.references for number in each.numbers})

    @property
    def leading_flags(self) -> str:
        """The `(?i)` and its like that its text starts with."""
        found = re.match(r"(?:\(\?[a-zA-Z]+\))*", self.source.scanned)
        return found[0] if found else ""


def check_flags(flavor: FlavorSpec, flags: str) -> None:
    """Raises `InputError` for a letter that is no flag of the flavor."""
    known = flavor.parser().flag_letters
    if not isinstance(flags, str):
        raise InputError(f"flags are letters, such as 'im', not {flags!r}")
    for letter in flags:
        if letter not in known:
            raise InputError(
                f"unknown flag {letter!r}: the {flavor.name} flavor has {' '.join(known)}"
            )


def source_of(pattern: str | bytes, flavor: FlavorSpec, flags: str) -> Source:
    """A pattern's text in the units that its engine reads under these flags."""
    if isinstance(pattern, bytes) or BYTES_FLAG in flags:
        if BYTES_FLAG not in flavor.parser().flag_letters:
            raise InputError(f"the {flavor.name} flavor has no byte patterns")
        return Source(pattern, Units.BYTES)
    return Source(pattern, flavor.parser().text_units(flags))


def parse_pattern(
    source: Source, flavor: FlavorSpec, mode: Mode, flags: str, alphabet: CharSet | None = None
) -> Pattern:
    is_bytes = source.units is Units.BYTES
    parser = flavor.parser()(source.scanned, flags, mode, is_bytes=is_bytes)
    tree = parser.parse()
    universe = ALL_BYTES if is_bytes else ALL_TEXT if alphabet is None else alphabet
    if source.units is Units.UTF16 and universe - BMP:
        universe = BMP
    if alphabet is None and not is_bytes and parser.unmodelled:
        universe -= CharSet.union(parser.unmodelled)
    return Pattern(
        source,
        tree,
        flavor,
        flags,
        parser.mode,
        parser.semantics,
        parser.captures,
        parser.names,
        tuple(parser.references),
        parser.has_atomic,
        parser.uncertain,
        universe if alphabet is None or not is_bytes else alphabet,
        parser.unmodelled,
    )


def parse_alphabet(alphabet: str | bytes, flavor: FlavorSpec, *, is_bytes: bool) -> CharSet:
    """The characters of an alphabet that is written as one class."""
    # An alphabet is a set of characters, even for a pattern that reads code units.
    flags = BYTES_FLAG if is_bytes else flavor.code_point_flags[:1]
    try:
        tree = parse(alphabet, flavor, Mode.FULLMATCH, flags).tree
    except Error as error:
        raise InputError(f"bad alphabet: {error}") from None
    if not isinstance(tree, Chars):
        raise InputError("bad alphabet: write one character class, such as [ACGT]")
    chars = tree.chars & (ALL_BYTES if is_bytes else ALL_TEXT)
    if not chars:
        raise InputError("bad alphabet: it has no characters")
    return chars


def parse(pattern: str | bytes, flavor: FlavorSpec, mode: Mode, flags: str = "") -> Pattern:
    return parse_pattern(source_of(pattern, flavor, flags), flavor, mode, flags)


def flags_of(pattern: Pattern) -> str:
    """The pattern's flags, with those that its text starts with, as in `(?i)`."""
    return pattern.flags + "".join(filter(str.isalpha, pattern.leading_flags))


def reworded(pattern: Pattern, text: str, flags: str | None = None) -> Pattern:
    """Another pattern under the same settings. Raises `Error` if it cannot be read."""
    source = pattern.source
    given = text.encode("latin-1") if source.is_given_in_bytes else text
    flags = pattern.flags if flags is None else flags
    parsed = parse_pattern(Source(given, source.units), pattern.flavor, pattern.mode, flags)
    return replace(parsed, universe=pattern.universe)


def moves_its_start(written: str) -> bool:
    r"""Whether a pattern's text has `\G` or `\K`."""
    return bool(re.search(r"\\[GK]", written.replace("\\\\", "")))
