r"""Patterns for a substring, from its literal text to a single class: `-rc.1`, `-rc\.\d+`,
`-[a-z]+\.\d+`, `-[\w.]+`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from faxp.repair.mismatch import copying
from faxp.syntax.classes import with_items
from faxp.syntax.spelling import Speller
from faxp.syntax.tree_index import TreeIndex

_LONGEST_LITERAL = 45
_MOST_TOKENS = 7
_VALUE = re.compile(
    r"""(?P<quoted>"[^"]+")|(?P<address>[^\s"'()<>\[\],]*(?:://|@)[^\s"'()<>\[\],]*)"""
    r"|(?P<hash>\b(?=[a-f]*\d)(?=\d*[a-f])[\da-f]{6,}\b)|(?P<number>\d+)",
    re.IGNORECASE,
)
_ANY_VALUE: dict[str | None, str] = {
    "quoted": '"[^"]*"',
    "address": r"\S+",
    "hash": r"\w+",
    "number": r"\d+",
}
_TOKEN = re.compile(r"""\([^()]+\)|\[[^\[\]]+\]|"[^"]+"|'[^']+'|\s{2,}|[^\W_]+|.""", re.S)
_ENCLOSED = {"(": r"\([^)]*\)", "[": r"\[[^\]]*\]", '"': '"[^"]*"', "'": "'[^']*'"}
_WORD_CLASSES = (r"\d", "[a-z]", "[A-Z]", "[A-Za-z]", r"\w")


class Generalization(NamedTuple):
    """A pattern that matches a substring, and other text like it."""

    pattern: str
    features: list[str]
    is_repeated: bool = False  # The substring is several matches of `pattern` in a row.

    def optional(self, speller: Speller) -> str:
        """The pattern, made to match the empty string too."""
        if self.is_repeated:
            return speller.group(self.pattern) + speller.counts(0, None)
        plus = speller.counts(1, None)
        if self.pattern.endswith(plus) and speller.read(atom := self.pattern.removesuffix(plus)):
            return atom + speller.counts(0, None)
        return speller.optional(self.pattern, is_atom=bool(speller.read(self.pattern)))


def generalizations(index: TreeIndex, text: str) -> Iterator[Generalization]:
    """The patterns for a text, the most specific first. No two are the same."""
    seen = set()
    for each in _generalizations(index, text):
        if each.pattern not in seen and len(each.pattern) <= _LONGEST_LITERAL:
            seen.add(each.pattern)
            yield each


def _generalizations(index: TreeIndex, text: str) -> Iterator[Generalization]:
    yield Generalization(index.speller.literal(text), ["as literal text", *copying(text)])
    yield with_any_values(index, text)
    tokens = _TOKEN.findall(text)
    shapes = [_shape(index, token) for token in tokens]
    for period in range(2, len(shapes) // 2 + 1):
        if shapes == shapes[:period] * (len(shapes) // period):
            features = ["as a repeated shape", *["one more token"] * (period - 1)]
            yield Generalization("".join(shapes[:period]), features, is_repeated=True)
            break
    if len(tokens) <= _MOST_TOKENS:
        size = ["one more token"] * (len(tokens) - 1)
        has_words = "shape has a word" if any(map(str.isalpha, tokens)) else ""
        yield Generalization("".join(shapes), ["as its shape", has_words, *size])
        counted = "".join(_shape(index, token, keeps_counts=True) for token in tokens)
        yield Generalization(counted, ["as its shape with counts", has_words, *size])
    yield from _as_one_class(index, text)


def with_any_values(index: TreeIndex, text: str, *, keeps_counts: bool = False) -> Generalization:
    """The text with its numbers, quotations and addresses left open."""
    pattern, kept, done = "", "", 0
    for value in _VALUE.finditer(text):
        between, done = text[done : value.start()], value.end()
        pattern += index.speller.literal(between)
        if keeps_counts and value.lastgroup == "number":
            pattern += _shape(index, value[0], keeps_counts=True)
        else:
            pattern += index.spelled(_ANY_VALUE[value.lastgroup])
        kept += between
    features = ["as text with any values", *copying(kept + text[done:])]
    if keeps_counts:
        features.append("keeps its counts")
    return Generalization(pattern + index.speller.literal(text[done:]), features)


def _shape(index: TreeIndex, token: str, *, keeps_counts: bool = False) -> str:
    """The pattern for any word, number or quotation like a token."""
    if len(token) > 2 and token[0] in _ENCLOSED:
        return index.spelled(_ENCLOSED[token[0]])
    if token.isspace() and len(token) > 1:
        return index.spelled(r"\s+")
    if not token.isalnum():
        return index.speller.literal(token)
    word_class = next(each for each in _WORD_CLASSES if re.fullmatch(f"{each}+", token))
    has_count = (
        1 < len(token) <= 4
        if token.isdigit()
        else len(token) == 1 or (token.isupper() and len(token) <= 4)
    )
    fewest, most = (len(token), len(token)) if keeps_counts and has_count else (1, None)
    return index.spelled(word_class) + index.speller.counts(fewest, most)


def _as_one_class(index: TreeIndex, text: str) -> Iterator[Generalization]:
    """One repeated class for all of a text but the separators at its ends."""
    found = re.fullmatch(r"(\W{0,3})(\w(?:\S*\w)?)(\W{0,3})", text)
    if not found or found[2].isdigit():
        return
    speller, (before, body, after) = index.speller, found.groups()
    marks = list(dict.fromkeys(re.findall(r"\W", body)))
    base = speller.from_perl(r"\w" if any(map(str.isalpha, body)) or "_" in body else r"\d")
    if "/" in (before, after):
        atom, marks = speller.bracketed("[^", [speller.character(ord("/"), in_class=True)]), []
    elif len(marks) > 2:
        atom = speller.from_perl(r"\S")
    elif marks:
        atom = with_items(speller, base, (speller.character(ord(c), in_class=True) for c in marks))
    else:
        atom = base
    pattern = speller.literal(before) + atom + speller.counts(1, None) + speller.literal(after)
    yield Generalization(pattern, ["as one class", *copying(before + after + "".join(marks))])
