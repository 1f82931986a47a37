"""Writing a set of characters as a pattern. Each spelling is read back before it is used."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from faxp.errors import Error, UnsupportedError
from faxp.settings import Mode
from faxp.syntax.charset import ALL_BYTES, BMP, CharSet
from faxp.syntax.flavor_spec import FlavorSpec
from faxp.syntax.pattern import BYTES_FLAG, parse
from faxp.syntax.source import Units
from faxp.syntax.tree import Assertion, Chars, Group

_NAMED = {0x09: r"\t", 0x0A: r"\n", 0x0D: r"\r"}
_PROPERTY = re.compile(r"\\[pP](\{[^}]*\}|\w)")
_OWN_SPELLING_MAY_ADD = 6
_SHORT = 100
_POSIX_ITEMS = ("[:alnum:]", "[:alpha:]", "[:space:]", "[:punct:]", "[:upper:]", "[:lower:]")


class Speller(NamedTuple):
    """Writes characters and classes in a flavor. A spelling needs no flags but the flavor's for
    code points. Where it can, it means the same under `flags` too.
    """

    flavor: FlavorSpec
    units: Units
    flags: str = ""

    @property
    def universe(self) -> CharSet:
        """All the characters that the engine can read."""
        if self.units is Units.CODE_POINTS:
            return self.flavor.parser().text_characters
        return ALL_BYTES if self.units is Units.BYTES else BMP

    def character(self, code: int, *, in_class: bool = False) -> str:
        """One character as a pattern, escaped where it has to be."""
        char = chr(code)
        if own := self.flavor.spellings.character:
            return own(char, in_class)
        special = "\\]^-[" if in_class else "\\.^$*+?()[]{}|"
        special += self.flavor.special(self.flags)
        if char.isascii() and char.isprintable():
            return "\\" + char if char in special else char
        if code in _NAMED or (code > 0xA0 and char.isalnum() and self.units is not Units.BYTES):
            return _NAMED.get(code, char)
        is_byte = code <= (0xFF if self.read(r"\xff") else 0x7F)
        return f"\\x{code:02x}" if is_byte else self.flavor.escape(code, self.units)

    def ranges(self, chars: CharSet) -> str:
        """These characters as the items of a class."""

        def spelt(code: int) -> str:
            return self.character(code, in_class=True)

        return "".join(
            f"{spelt(start)}-{spelt(end - 1)}"
            if end - start > 3
            else "".join(map(spelt, range(start, end)))
            for start, end in chars.ranges()
        )

    def literal(self, text: str) -> str:
        return "".join(map(self.character, map(ord, text)))

    def group(self, body: str) -> str:
        return self.flavor.spellings.group.format(body)

    @property
    def bar(self) -> str:
        return self.flavor.spellings.bar

    def from_perl(self, piece: str) -> str:
        r"""A piece such as `\d+` in the flavor's own syntax."""
        return self.flavor.spellings.from_perl(piece)

    def template(self, piece: str) -> str:
        r"""A piece such as `(?: \d+)?`, with groups and spaces, in the flavor's own syntax."""
        if self.flavor.spellings.character:
            return self.from_perl(piece.replace("(?:", "("))
        special = self.flavor.special(self.flags)
        if " " in special:
            return re.sub(r"(?<!\\)[ #]", lambda char: "\\" + char[0], piece)
        return piece

    def counts(self, fewest: int, most: int | None) -> str:
        """A repeat, as short as it can be written."""
        short = {(0, None): "*", (1, None): "+", (0, 1): "?", (1, 1): ""}
        if (fewest, most) in short:
            return self.from_perl(short[fewest, most])
        bounds = str(fewest) if fewest == most else f"{fewest},{'' if most is None else most}"
        return self.from_perl(f"{{{bounds}}}")

    def bracketed(self, opener: str, items: Iterable[str]) -> str:
        """A class from its `[` or `[^` and its items, of which one may be several."""
        spellings = self.flavor.spellings
        if spellings.character:
            items = [one[0] for each in items for one in re.finditer(spellings.class_item, each)]
        return spellings.bracketed(opener, list(items))

    def as_item(self, piece: str) -> str:
        r"""A character, or an escape such as `\w`, as an item of a class."""
        if piece in ("^", "]") or re.fullmatch(r"\\[.$*+?]", piece):
            return self.character(ord(piece[-1]), in_class=True)
        if not self.flavor.spellings.character or piece[0] != "\\":
            return piece
        return self.from_perl(f"[{piece}]")[1:-1] if piece[1] in "ws" else piece[1]

    def optional(self, piece: str, *, is_atom: bool) -> str:
        return (piece if is_atom else self.group(piece)) + self.counts(0, 1)

    def optional_text(self, text: str) -> str:
        is_one_unit = len(text) == 1 and ord(text) in self.universe
        return self.optional(self.literal(text), is_atom=is_one_unit)

    def spell(self, chars: CharSet, own: Iterable[str] = ()) -> str:
        """One piece that takes exactly these; one of the pattern's `own` if that fits.

        Raises `UnsupportedError` if there is none, as where ranges have to keep to ASCII.
        """
        return _spell(self, chars, tuple(own))

    def anchor(self, piece: str) -> Assertion | None:
        """The anchor that a piece is under the flags; None if it is none."""
        with suppress(Error):
            node = parse(piece, self.flavor, Mode.FULLMATCH, self.flags).tree
            return node if isinstance(node, Assertion) else None
        return None

    def read(self, piece: str, flags: str = "") -> CharSet | None:
        return _read(self, piece, flags)


@lru_cache(maxsize=2048)
def _read(speller: Speller, piece: str, flags: str) -> CharSet | None:
    """The characters that one piece of a pattern takes; None if it is no such piece."""
    if speller.units is Units.BYTES:
        flags += BYTES_FLAG
    elif speller.units is Units.CODE_POINTS and not set(speller.flavor.code_point_flags) & {*flags}:
        flags += speller.flavor.code_point_flags[:1]
    with suppress(Error):
        node = parse(piece, speller.flavor, Mode.FULLMATCH, flags).tree
        node = node.body if isinstance(node, Group) else node
        if isinstance(node, Chars):
            return node.chars & speller.universe
    return None


@lru_cache(maxsize=1024)
def _spell(speller: Speller, chars: CharSet, own: tuple[str, ...]) -> str:
    """A short way to write a set of characters, which prefers the pattern's `own` pieces."""
    if speller.units is Units.UTF16 and chars - BMP:
        plain = [_spell(speller, chars & BMP, own)] if chars & BMP else []
        return f"(?:{'|'.join([*plain, *_surrogate_pairs(speller, chars - BMP)])})"
    for flags in (speller.flags, ""):
        # Writing out the hundreds of ranges of a Unicode class takes long, and is seldom needed.
        for longest in (_SHORT, math.inf):
            for piece in _candidates(speller, chars, own, longest):
                if speller.read(piece) == chars and speller.read(piece, flags) == chars:
                    return piece
    raise UnsupportedError(f"{speller.flavor.title} has no way to write this class")


def _candidates(speller: Speller, chars: CharSet, own: tuple[str, ...], most: float) -> list[str]:
    """Spellings to try, the best first: the pattern's own, and others up to `most` characters."""
    properties = tuple(name for piece in own for name in _PROPERTY.findall(piece))
    if not (composed := _short_enough(speller, chars, properties, most)):
        return []
    scoped = [f"(?{flag}:{piece})" for flag in "ia" if flag in speller.flags for piece in own]
    longest = min(map(len, composed)) + _OWN_SPELLING_MAY_ADD
    others = (piece for piece in sorted([*scoped, *composed], key=len) if len(piece) <= most)
    return [*(piece for piece in own if len(piece) <= longest), *others]


@lru_cache(maxsize=1024)
def _short_enough(
    speller: Speller, chars: CharSet, properties: tuple[str, ...], most: float
) -> list[str]:
    return [each for each in _composed(speller, chars, properties, most) if len(each) <= most]


def _composed(
    speller: Speller, chars: CharSet, properties: tuple[str, ...], most: float
) -> Iterator[str]:
    """Ways to write a set: as one character, or as a class of escapes and ranges."""
    if len(chars.bounds) == 2 and chars.bounds[1] - chars.bounds[0] == 1:
        yield speller.character(chars.bounds[0])
    names = [f"\\{letter}{name}" for name in properties for letter in "pP"]
    names += [
        f"\\{letter}" for letter in ("SWws" if speller.flavor.spellings.character else "DSWwsd")
    ]
    sets = {name: found for name in (".", *names) if (found := speller.read(name))}
    yield from (name for name, found in sets.items() if found == chars)
    del sets["."]
    if chars == speller.universe:
        yield r"[\s\S]"
    if speller.flavor.spellings.character:
        sets = {name: speller.read(f"[{name}]") or CharSet() for name in _POSIX_ITEMS}
    for opener, wanted in (("[", chars), ("[^", speller.universe - chars)):
        items, left = "", wanted
        for name, found in sets.items():
            if found.bounds[0] in wanted and not found - wanted and found & left:
                items, left = items + name, left - found
        if wanted and len(left.bounds) <= most:
            yield _listing(speller, opener, items + speller.ranges(left))
        if items and len(wanted.bounds) <= most:
            yield _listing(speller, opener, speller.ranges(wanted))


def _listing(speller: Speller, opener: str, items: str) -> str:
    has_escapes = not speller.flavor.spellings.character
    return f"{opener}{items}]" if has_escapes else speller.bracketed(opener, [items])


def _surrogate_pairs(speller: Speller, astral: CharSet) -> Iterator[str]:
    """Branches that read characters above U+FFFF as pairs of UTF-16 units."""
    by_lows: dict[CharSet, list[str]] = {}
    for high in range(0x400):
        first = 0x10000 + high * 0x400
        block = astral & CharSet.between(first, first + 0x3FF)
        if lows := CharSet((a - first + 0xDC00, b - first + 0xDC00) for a, b in block.ranges()):
            by_lows.setdefault(lows, []).append(chr(0xD800 + high))
    for lows, highs in by_lows.items():
        yield f"[{speller.ranges(CharSet.of(highs))}][{speller.ranges(lows)}]"
