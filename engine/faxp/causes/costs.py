"""What it costs to read a string in one way or another, in bits. The cheapest way is the cause.

A character that nothing explains costs 0, so reading one through a literal or a narrow class has a
negative cost. A *hole*, where a part reads a stretch that it does not match, has a positive one.
The figures were fitted to real bugs and their maintainers' fixes.
"""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate

from faxp.budget import watched
from faxp.causes.parts import Branches, Loop, Unit, leading_words
from faxp.memo import cached_property
from faxp.syntax.charset import DIGIT, CharSet
from faxp.syntax.tree import Assertion, Chars, Node, walk

# What a literal saves. A class saves a share of what it narrows down, and a long run of it less.
LETTER, SIGN, CLASS_SHARE, LONG_RUN_SHARE = 6.0, 5.0, 0.6, 0.5
WILD = 0.5  # For each doubling of what a class such as `.` reads: it can reach any place.

# A hole, and the part in it.
HOLE, INSIDE_A_BRANCH = 12.0, 2.0
EACH_UNIT, EACH_NEEDED, ANCHOR = 0.6, 0.24, 25.0
VAGUE, MOST_VAGUE = 0.1, 5.0  # For each character of a long part, which says little.
# The stretch in it, and an end of that which cuts a word or a number in two.
EACH_DOUBLING, EACH_LETTER, EACH_SIGN, EACH_SPACE = 0.42, 0.05, 1.0, 1.5
INSIDE_A_WORD, INSIDE_A_NUMBER, AT_A_HUMP = 7.5, 3.0, 2.0
UNBALANCED = 6.0  # It opens a bracket that it does not close, or the reverse.
LATER = 0.002  # Of two equal holes, the later leaves more of a match.

# Extra text: at the string's edge, and where it is part of a word.
AT_AN_EDGE, EXTRA_SPLIT, RAGGED = 0.5, 1.3, 2.5
ASIDE = 5.0  # What it saves by being a whole remark in brackets.
ASSERTION = 5.0  # What a hole saves if it is only a lookaround or a word boundary.
# A missing part: where it would join two words, and where it leaves the rest of one over.
MISSING, MISSING_SHARE, MISSING_END, FUSING, LEFT_OVER = 2.0, 0.7, 2.0, 4.0, 5.0
# What a stretch saves by being like its part.
WORD_FOR_WORD, SIGN_FOR_SIGN, SHARED_SHARE, SAME_SHAPE = 4.0, 8.0, 0.9, 2.0
NO_LETTER = 6.0  # What it costs for having none, where its part is a word.

# Common slips, in place of `HOLE`; and the same slip once more.
CASE, UNESCAPED, CARRIAGE_RETURN, AGAIN = 7.0, 10.0, 7.0, 2.0
COUNT, EACH_COUNTED, GROUP_COUNT = 10.0, 0.7, 3.0
LACKING, EACH_LACKING, ANOTHER_LACKING, LOOKALIKE = 10.0, 0.4, 7.0, 3.0
LACKING_SEPARATOR = 8.0  # The sign that also sets the run apart: more likely an extra item.
LACKING_SPACE, LACKING_GAP = 2.0, 6.0  # A space, and one that does not stand between words.

_PRINTABLE = CharSet.between(0x20, 0x7E)
_TOKEN = re.compile(r"\w+|.", re.S)
_SURROGATE_PAIR = re.compile("[\ud800-\udbff](?=[\udc00-\udfff])")


def literal_gain(text: str) -> float:
    letters = sum(map(str.isalnum, text))
    return LETTER * letters + SIGN * (len(text) - letters)


@lru_cache(maxsize=1024)
def class_gain(chars: CharSet) -> float:
    """How much less than any character it takes to say that one is of this class."""
    size = sum(end - start for start, end in ((chars & _PRINTABLE) or chars).ranges())
    return min(max(LETTER - math.log2(size or 1), 0.02) * CLASS_SHARE, SIGN)


class TextCosts:
    """The costs that depend on the string alone."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._sums = [
            0.0,
            *accumulate(
                EACH_LETTER if c.isalnum() else EACH_SPACE if c == " " else EACH_SIGN for c in text
            ),
        ]
        self._depths = [0, *accumulate((c in "([{") - (c in ")]}") for c in text)]
        # For each position: the cost of a hole that ends there, and where the token before starts.
        self.splitting, self.token_start = [0.0] * (len(text) + 1), [0] * (len(text) + 1)
        for token in watched(_TOKEN.finditer(text)):
            start, end = token.span()
            self.token_start[start + 1 : end + 1] = [start] * (end - start)
            self.splitting[start + 1 : end] = map(_splitting, token[0], token[0][1:])
        for pair in _SURROGATE_PAIR.finditer(text):
            self.splitting[pair.end()] = math.inf

    def lengths(self, *, is_wild: bool) -> Sequence[float]:
        """For each length, the cost of saying that a repeat reads so much. It counts only for a
        class that takes nearly anything, since that can reach a match wherever one is."""
        return self._lengths[is_wild]

    @cached_property
    def _lengths(self) -> tuple[list[float], list[float]]:
        sizes = range(1, len(self.text) + 2)
        return [0.0 for _ in sizes], [WILD * math.log2(size) for size in sizes]

    def word_end(self, start: int) -> int:
        space = self.text.find(" ", start, start + 100)
        return min(start + 100, len(self.text)) if space < 0 else space

    def stretch(self, start: int, end: int) -> float:
        cost = EACH_DOUBLING * math.log2(1 + end - start) + self._sums[end] - self._sums[start]
        return cost + UNBALANCED * (end - start > 2 and self._depths[start] != self._depths[end])

    def opening(self, start: int) -> float:
        """What a hole's start adds to its cost, wherever it ends."""
        return self.splitting[start] - self._sums[start] - 0.05 * start


def _splitting(before: str, after: str) -> float:
    if before.isdigit() and after.isdigit():
        return INSIDE_A_NUMBER
    is_hump = (
        "_" in (before, after)
        or before.isdigit()
        or after.isdigit()
        or (before.islower() and after.isupper())
    )
    return AT_A_HUMP if is_hump else INSIDE_A_WORD


class PartCosts:
    """What it costs for one part to read a stretch that it does not match."""

    def __init__(self, units: list[Unit], written: str, *, is_last: bool) -> None:
        self.written, self.is_empty = written, not units
        self.fewest = int(sum(unit.node.width.fewest for unit in units))
        self.most = sum(unit.node.width.most for unit in units)
        self.cost = HOLE + sum(map(_skipping, units))
        if not all(unit.is_plain for unit in units):
            self.cost += min(VAGUE * max(len(written) - 15, 0), MOST_VAGUE)
        self._units, self._is_last = units, is_last

    @cached_property
    def words(self) -> dict[str, str]:
        """The part's plain texts by their small letters. A long part has none."""
        words, is_plain = leading_words(self._units)
        is_told = len(self._units) == 1 or (is_plain and len(words) <= 4)
        return {word.lower(): word for word in words if word and is_told}

    @cached_property
    def _affixes(self) -> tuple[set[str], set[str]]:
        ends = [(word, at) for word in self.words for at in range(1, min(len(word), 30) + 1)]
        return {word[:at] for word, at in ends}, {word[-at:] for word, at in ends}

    @cached_property
    def _chars(self) -> CharSet:
        return CharSet.union(
            n.chars for u in self._units for n in walk(u.node) if isinstance(n, Chars) and n.span
        )

    @cached_property
    def is_number(self) -> bool:
        return (
            0x2F < self._chars.bounds[0] <= self._chars.bounds[-1] - 1 < 0x3A
            if self._chars
            else False
        )

    @cached_property
    def _edges(self) -> tuple[bool, bool]:
        """Whether it starts with a letter, and whether it ends with one."""
        first, last = self._units[0].words, self._units[-1].words
        return any(word[:1].isalpha() for word in first), any(word[-1:].isalpha() for word in last)

    def shared(self, stretch: str) -> float:
        """How many characters at its two ends a stretch shares with the part's words."""
        (prefixes, suffixes), lowered, head, tail = self._affixes, stretch.lower(), 0, 0
        while head < len(lowered) and lowered[: head + 1] in prefixes:
            head += 1
        while head + tail < len(lowered) and lowered[-tail - 1 :] in suffixes:
            tail += 1
        chance = 1 if len(self.words) < 8 else 2  # So many are shared with some word or other.
        shared = head * (head > chance) + tail * (tail > chance)
        is_same_case = shared and any(w[-tail:] == stretch[-tail:] for w in self.words.values())
        return min(shared, max(map(len, self.words))) + 0.1 * is_same_case

    def reading(self, costs: TextCosts, start: int, end: int) -> float:
        if self.is_empty:
            return self._extra(costs, start, end)
        if start == end:
            return self._missing(costs, start) if self.most else self.cost - ASSERTION
        splitting = costs.splitting[start] + costs.splitting[end]
        cost = self.cost + splitting + costs.stretch(start, end)
        if end - start > 40:
            return cost
        stretch = costs.text[start:end]
        if stretch == self.written:
            return UNESCAPED - literal_gain(stretch)
        if stretch.isdigit() and self.fewest <= end - start <= self.most and self.is_number:
            return self.cost - SAME_SHAPE - (end - start) * class_gain(DIGIT)
        if not self.words:
            return cost
        if stretch.lower() in self.words:
            return CASE + splitting / 2 - literal_gain(stretch)
        if len(self._units) > 1:
            return cost
        if self.most == 1 == end - start and not (stretch.isalnum() or self._edges[0]):
            is_bracket = any(char in "()[]{}<>" for char in (stretch, *self.words))
            return cost - SIGN_FOR_SIGN * (not is_bracket)
        if self._edges[0] and not any(map(str.isalpha, stretch)):
            cost += NO_LETTER
        is_word = self._edges[0] and not splitting and stretch.isalnum()
        return cost - WORD_FOR_WORD * is_word - SHARED_SHARE * LETTER * self.shared(stretch)

    def _extra(self, costs: TextCosts, start: int, end: int) -> float:
        text, splitting = costs.text, costs.splitting[start] + costs.splitting[end]
        if end == start + 1 and text.startswith("\r\n", start):
            return CARRIAGE_RETURN
        share = AT_AN_EDGE if start == 0 or end == len(text) else 1
        # Extra text is most often a whole item with its separator: `de/` in `a/de/b`.
        before, last, after = text[start - 1 : start], text[end - 1], text[end : end + 1]
        is_ragged = not last.isalnum() and text[start].isalnum() and before not in ("", last)
        is_slid = not (last.isalnum() or after.isalnum())
        cost = self.cost + EXTRA_SPLIT * splitting + RAGGED * is_ragged + is_slid / 2
        is_aside = last in ")]" and text[start : start + 2].lstrip().startswith(("(", "["))
        return cost + share * costs.stretch(start, end) - ASIDE * is_aside

    def _missing(self, costs: TextCosts, at: int) -> float:
        before, after = costs.text[at - 1 : at].isalnum(), costs.text[at : at + 1].isalnum()
        is_fused = (before and self._edges[0]) or (after and self._edges[1])
        cost = HOLE + MISSING_SHARE * (self.cost - HOLE) + MISSING + FUSING * is_fused
        if self._is_last:
            # A match that ends early leaves the rest of its word, or its URL, unexplained.
            cost += costs.stretch(at, costs.word_end(at)) + LEFT_OVER * after - MISSING_END
        return cost + costs.splitting[at]


def _skipping(unit: Unit) -> float:
    """What a unit adds to the cost of a hole that holds it."""
    if unit.skipping is None:
        unit.skipping = EACH_UNIT + EACH_NEEDED * unit.node.width.fewest
        if isinstance(unit, Branches):
            unit.skipping = min(
                sum(map(_skipping, alternative.units)) for alternative in unit.alternatives
            )
        elif isinstance(unit, Loop) and unit.fewest:
            unit.skipping = unit.fewest * _skipping(unit.body)
        elif is_edge_anchor(unit.node):
            unit.skipping = ANCHOR
    return unit.skipping


def is_edge_anchor(node: Node) -> bool:
    """Whether a node is `^`, `$` or the like: it is written in two characters, and is no `\\b`."""
    return (
        isinstance(node, Assertion)
        and node.span.end - node.span.start <= 2
        and not any(
            isinstance(inner, Chars) and 0x61 in inner.chars and 0x20 not in inner.chars
            for inner in walk(node)
        )
    )
