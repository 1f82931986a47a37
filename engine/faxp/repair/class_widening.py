"""Edits that add characters to a character class, or put a wider one in its place."""

import re
from collections.abc import Iterator

from faxp.causes.parts import Run, Word
from faxp.editing.class_edits import ranges_for, with_all_letters
from faxp.editing.edits import EditKind, PatternEdit, added_flag
from faxp.errors import Span
from faxp.repair.mismatch import Mismatch
from faxp.syntax.charset import DIGIT, CharSet
from faxp.syntax.classes import class_items, class_without, with_items
from faxp.syntax.tree import Chars, Repeat
from faxp.text import sort_of

_MOST_ADDED = 4  # Ranges or punctuation marks. More than these call for a wider class.
_LETTERS = CharSet([(0x41, 0x5B), (0x61, 0x7B)])
_NOT_HEXADECIMAL = _LETTERS - CharSet.of("abcdefABCDEF")
_PUNCTUATION = CharSet.between(0x21, 0x7E) - _LETTERS - DIGIT - CharSet.of("_")
_WHITESPACE = CharSet.of(char for char in map(chr, range(0x3001)) if char.isspace()) | CharSet.of(
    "\ufeff\u180e"
)
_SIMILAR = ("-_", "-./ :", ".,", "'\"", "/\\", "+-", ",;", ":=", " \t", "T ")


def as_run(unit: object) -> Run | None:
    """A unit as a character class with its count, if it is one or is a single character."""
    if isinstance(unit, Word) and len(unit.items) == 1 and isinstance(unit.node, Chars):
        return Run(unit.items, unit.span, unit.node, 1, 1, words=unit.words)
    return unit if isinstance(unit, Run) and unit.atom.span else None


class ClassWidener:
    """The edits that let a character class match the characters in `lacked` too."""

    def __init__(self, mismatch: Mismatch, run: Run, lacked: str) -> None:
        self._mismatch, self._run, self._lacked = mismatch, run, lacked
        self._index, self._speller = mismatch.index, mismatch.speller
        self._chars, self._written = run.atom.chars, mismatch.index.text(run.atom)

    def edits(self) -> Iterator[PatternEdit]:
        context = self._context()
        return (edit.having(*context) for edit in self._edits())

    def _edits(self) -> Iterator[PatternEdit]:
        if self._written == ".":
            for edit in added_flag(self._index, self._index.pattern.flavor.dot_flag):
                yield edit.having("flag: dot matches newline")
            yield self._widened(self._speller.from_perl(r"[\s\S]"), "class: any with newline")
            return
        is_alphanumeric = any(map(str.isalnum, self._lacked))
        if is_alphanumeric and not (self._run.words or self._chars - _WHITESPACE):
            return  # A separator is not meant to match words.
        if self._run.words == ("@",):
            return  # Nothing stands in for the `@` of an address.
        if self._written.startswith("[^") and (quotes := set(self._lacked) & {*"'\""}):
            yield from self._with_escapes(quotes.pop())
            return
        is_inside_a_token = {"splits a word", "splits a number"} & {*self._mismatch.features}
        if is_alphanumeric and is_inside_a_token and not self._chars & (_LETTERS | DIGIT):
            return  # Nor is punctuation meant to match a piece of one.
        # `\D` exists to exclude digits, so `[\D1]` is no repair.
        is_a_negation = self._written in (r"\D", r"\S") or (
            self._written == r"\W" and is_alphanumeric
        )
        if self._written.startswith("[^"):
            for new in class_without(self._speller, self._written, CharSet.of(self._lacked)):
                yield self._widened(new, "class: exclude less")
        elif not is_a_negation and len(set(map(sort_of, self._lacked))) <= _MOST_ADDED:
            yield from self._additions()
        if self._run.most is None:
            is_needless = len(self._lacked) == 1 and not self._written.startswith(("[^", r"\S"))
            feature = "class: one more character would do" if is_needless else ""
            yield from (edit.having(feature) for edit in self._wider_classes())

    def _with_escapes(self, quote: str) -> Iterator[PatternEdit]:
        """For the text between two quotes: the edit that lets a backslash escape a quote."""
        if (
            re.fullmatch(rf"(?:[^{quote}\\]|\\.)*", self._mismatch.substring)
            and self._run.most != 1
        ):
            backslash = self._speller.character(ord("\\"), in_class=True)
            either = self._with([backslash]) + self._speller.bar + self._speller.literal("\\") + "."
            edit = self._widened(self._speller.group(either), "known piece", "escaped quotes")
            yield edit._replace(is_slip=True)

    def _widened(self, new: str, *features: str) -> PatternEdit:
        run, extents = self._run, self._index.extents
        atoms = run.items if len(run.items) > 1 else (run.atom,)
        rewrites = tuple((extents[atom], new) for atom in atoms)
        part = Span(rewrites[0][0].start, rewrites[-1][0].end)
        edit = PatternEdit(EditKind.WIDEN, self._written, new, rewrites, part=part)
        return edit.having(*features)

    def _with(self, items: list[str]) -> str:
        return with_items(self._speller, self._written, items)

    def _additions(self) -> Iterator[PatternEdit]:
        speller, lacked = self._speller, self._lacked
        exact = [speller.character(ord(char), in_class=True) for char in lacked]
        alphanumeric = [char for char in lacked if char.isalnum()]
        marks = [each for char in lacked for each in self._punctuation_features(char)]
        if not alphanumeric:
            yield self._widened(self._with(exact), "class: add punctuation", *marks)
            if lacked.isspace() and not self._chars - CharSet.of(" \t"):
                yield self._widened(speller.from_perl(r"\s"), "class: any whitespace")
            return
        if all(char.isalpha() and not char.isascii() for char in alphanumeric):
            others = [item for item, char in zip(exact, lacked, strict=True) if not char.isalnum()]
            written = self._with(others) if others else self._written
            for new in with_all_letters(speller, written, CharSet.of(alphanumeric)):
                yield self._widened(new, "class: letters of any script", *marks)
        elif all(ord(char.swapcase()[0]) in self._chars for char in alphanumeric):
            yield self._widened(self._with(self._other_case(exact)), "class: other case", *marks)
        elif not self._run.words:
            ranges = [self._range_feature(sort) for sort in set(map(sort_of, alphanumeric))]
            new = self._with(self._ranges())
            yield self._widened(new, "class: add range", *ranges, *marks)
        is_list = self._is_a_list_of_letters()
        has_an_alphabet = any(not CharSet.between(ord(a), ord(a) + 25) - self._chars for a in "aA")
        if is_list or (len(alphanumeric) == 1 and not has_an_alphabet):
            kind = "digit" if alphanumeric[0].isdigit() else "letter"
            features = [f"class: add one {kind}", "class: lists letters" if is_list else "", *marks]
            if any(ord(alphanumeric[0]) + step in self._chars for step in (-1, 1)):
                features.append("class: extends a range")
            features += ["copies a word"] * (len(alphanumeric) - 1)
            yield self._widened(self._with(exact), *features)
            yield from self._at_one_end(exact, features)
            yield from self._longer_range(alphanumeric[0], exact)
        word = speller.from_perl(r"\w")
        if not self._run.words and self._covers(word):
            yield self._widened(word, "class: any word character")

    def _longer_range(self, char: str, exact: list[str]) -> Iterator[PatternEdit]:
        """`[1-4]` as `[1-6]` for a 6."""
        items = [item[0] for item in class_items(self._speller, self._written)]
        if len(exact) == len(items) == 1 and len(items[0]) == 3:
            last = items[0][-1]
            if sort_of(last) == sort_of(char) and 1 < ord(char) - ord(last) <= 3:
                yield self._widened(self._with([f"{last}-{char}"]), "class: a longer range")

    def _ranges(self) -> list[str]:
        ranges = ranges_for(self._speller, self._lacked)
        if self._chars & _LETTERS or not re.fullmatch("[0-9a-fA-F:]{4,}", self._mismatch.substring):
            return ranges
        return [{"a-z": "a-f", "A-Z": "A-F"}.get(each, each) for each in ranges]

    def _range_feature(self, sort: str) -> str:
        if sort == "0":
            return "class: completes a range" if self._chars & DIGIT else "class: digits to letters"
        if sort in "aA" and any(ord(char) in self._chars for char in (sort, chr(ord(sort) + 1))):
            return "class: completes a range"
        return "class: letters to digits" if not self._chars & _LETTERS else ""

    def _other_case(self, exact: list[str]) -> list[str]:
        """The class's letters and their ranges in the other case, and the punctuation to add."""
        items = [item[0] for item in class_items(self._speller, self._written)] or [self._written]
        letters = [item.swapcase() for item in items if re.fullmatch(r"[^\W\d_](-[^\W\d_])?", item)]
        needed = [item for item in letters if ord(item[0]) not in self._chars]
        return [*needed, *(item for item in exact if not item.isalnum())] if needed else exact

    def _is_a_list_of_letters(self) -> bool:
        items = [item[0] for item in class_items(self._speller, self._written)]
        return len(items) > 1 and all(len(item) == 1 and item.isalpha() for item in items)

    def _at_one_end(self, exact: list[str], features: list[str]) -> Iterator[PatternEdit]:
        r"""For a fixed count, a wider class at just the last position, as in `\d{9}[\dX]`."""
        run, substring = self._run, self._mismatch.substring
        is_last = len(self._lacked) == 1 and substring.find(self._lacked) == len(substring) - 1
        if is_last and run.fewest == run.most == len(substring) > 1:
            new = self._written + self._speller.counts(run.fewest - 1, run.fewest - 1)
            edit = self._mismatch.rewrite(EditKind.WIDEN, new + self._with(exact))
            yield edit.having(*features, "class: last position only")

    def _wider_classes(self) -> Iterator[PatternEdit]:
        speller, after = self._speller, self._mismatch.after
        if self._covers(non_space := speller.from_perl(r"\S")):
            yield self._widened(non_space, "class: any but whitespace")
        if after and not after.isalnum() and not after.isspace() and after.isascii():
            new = speller.bracketed("[^", [speller.character(ord(after), in_class=True)])
            if after not in self._mismatch.substring and self._covers(new):
                yield self._widened(new, "class: any but the delimiter")
        if self._written.startswith("[^") or ord("\n") not in self._chars:
            edit, repeat = self._widened(".", "class: any character"), self._run.node
            lazy = self._index.pattern.flavor.spellings.lazy
            if after and lazy and isinstance(repeat, Repeat) and repeat.counts and not repeat.lazy:
                new = "." + self._index.pattern.source.excerpt(repeat.counts) + lazy
                edit = self._mismatch.rewrite(EditKind.WIDEN, new)
                is_delimiter = after in self._lacked and self._written.startswith("[^")
                feature = "class: any character, up to its delimiter" if is_delimiter else ""
                edit = edit.having("class: any character", feature)
            # Unlike a negated class, a dot does not match a newline.
            yield edit._replace(is_slip=ord("\n") in self._chars)

    def _covers(self, piece: str) -> bool:
        wider = self._speller.read(piece, self._speller.flags) or CharSet()
        return not (self._chars | CharSet.of(self._lacked)) - wider

    def _punctuation_features(self, char: str) -> list[str]:
        """What the ranking knows of adding one character, if it is no letter or digit."""
        if char.isalnum():
            return []
        mismatch, features = self._mismatch, ["class: one more mark"]
        if char.isspace():
            features.append("class: adds whitespace")
        if char in "()[]{}<>":
            features.append("class: adds a bracket")
        if char in (mismatch.before, mismatch.after):
            features.append("class: adds its own delimiter")
        if char == mismatch.before:
            features.append("class: adds the delimiter before it")
        if self._run.most != 1 and char not in mismatch.substring[1:-1]:
            features.append("class: mark only at an end")
        similar = (other for group in _SIMILAR if char in group for other in group)
        if any(ord(other) in self._chars for other in similar):
            features.append("class: has a similar mark")
        return features

    def _context(self) -> list[str]:
        """What the ranking knows of the class itself."""
        chars, run = self._chars, self._run
        has_letters, has_digits = bool(chars & _LETTERS), bool(chars & DIGIT)
        if run.words:
            own = "a literal"
        elif has_letters:
            own = "letters and marks" if chars & _PUNCTUATION else "letters"
        elif has_digits:
            own = "digits"
        else:
            own = "marks" if chars & _PUNCTUATION else "whitespace"
        added = "letters or digits" if any(map(str.isalnum, self._lacked)) else "marks"
        features = [f"class of {own} gains {added}"]
        if added != "marks" and any(map(str.isspace, self._lacked)) and self._index.pattern.groups:
            features.append("class: gains words and spaces")
        is_hexadecimal = has_digits and chars & _LETTERS and not chars & _NOT_HEXADECIMAL
        if is_hexadecimal and CharSet.of(self._lacked) & _NOT_HEXADECIMAL:
            features.append("class: no longer hexadecimal")
        if run.fewest == run.most != 1:
            features.append("class: fixed count")
        if run.most != 1 and not CharSet.of(self._mismatch.substring) & chars:
            features.append("class: matches none of it")
        if self._mismatch.free_ends == 2 and added != "marks":
            features.append("class: any letter would do")
        return features
