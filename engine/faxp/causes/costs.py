"""What it costs to read a string in one way or another, in bits. The cheapest way is the cause.

A character that nothing explains costs 0, so reading one through a literal or a narrow class has a
negative cost. A *hole*, where a part reads a stretch that it does not match, has a positive one.
The figures were fitted to real bugs and their maintainers' fixes. A weight stays only while some
cause gets worse without it: of those bugs, of the labelled cases, or of RegexEval's validators.
"""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate

from faxp.budget import watched
from faxp.causes.parts import Branches, Loop, Unit, is_edge_anchor, leading_words
from faxp.memo import cached_property
from faxp.syntax.charset import DIGIT, CharSet
from faxp.syntax.tree import Chars, walk

# What reading a character saves.
LETTER = 6.0  # A literal letter or digit: one of about 64.
SIGN = 5.0  # A literal sign or space, which is likelier to be there by chance.
CLASS_SHARE = 0.6  # Of what a class narrows down: it is weaker evidence than a literal.
LONG_RUN_SHARE = 0.5  # Of that, under an open repeat, which would else swallow its neighbours.
WILD = 0.5  # A cost, for each doubling of what a class such as `.` reads: it can reach any place.

# A hole, and the part in it.
HOLE = 12.0  # Two letters, so that one that matches by chance is not worth a second hole.
INSIDE_A_BRANCH = 2.0  # People add a branch more often than they change one.
EACH_UNIT = 0.6  # Of two parts, the one with fewer units says more.
EACH_NEEDED = 0.24  # And so does the one that needs fewer characters.
ANCHOR = 25.0  # A hole that holds `^` or `$` would let the rest match anywhere.
VAGUE = 0.1  # For each character of a long part that is no plain text, which says little.
MOST_VAGUE = 5.0  # Without a limit, a long list of names could never be blamed.
ASSERTION = 5.0  # Saved by a hole that only holds anchors: no text is amiss.

# A lookaround or a word boundary that fails, in place of `HOLE`. The same one once more is free.
GUARD = 7.6
ANOTHER_LOOKAROUND = 1.0  # A string that breaks one rule of a list often breaks several.

# The stretch in a hole.
EACH_DOUBLING = 0.42  # Of its length: the shorter of two stretches says more.
EACH_LETTER = 0.05  # A long word is still one word.
EACH_SIGN = 1.0  # A sign often parts two fields, and a hole is seldom about both.
EACH_SPACE = 1.5  # A space does so more often.
UNBALANCED = 6.0  # It opens a bracket that it does not close, or the reverse.
LATER = 0.002  # Of two equal holes, the later leaves more of a match.

# An end of the stretch that cuts a token in two. People think in whole words and numbers.
INSIDE_A_WORD = 7.5
INSIDE_A_NUMBER = 3.0  # Patterns often read a number in pieces.
AT_A_HUMP = 2.0  # As in `fooBar`, `foo_bar` or `foo2`, which is nearly two words.

# Extra text.
AT_AN_EDGE = 0.5  # Of the stretch's cost: a string often has a whole prefix or suffix more.
EXTRA_SPLIT = 1.3  # Times the cost of cutting a token: extra text is seldom half a word.
RAGGED = 2.5  # It takes the separator of the item beside it, and not its own.
ASIDE = 5.0  # Saved by being a whole remark in brackets.

# A missing part.
MISSING = 2.0  # No text bears it out, so a part that differs is preferred.
MISSING_SHARE = 0.7  # Of the part's own cost: what is left out is often a long clause.
MISSING_END = 2.0  # Saved at the pattern's end, since strings are often cut short.
LEFT_OVER = 5.0  # The match would end inside a word, which more likely differs from the part.
FUSING = 4.0  # Put back, it would join two words.

# What a stretch saves by being like its part.
WORD_FOR_WORD = 4.0  # One whole word for another is the commonest change.
SIGN_FOR_SIGN = 8.0  # One separator for another.
SHARED_SHARE = 0.9  # Of what the letters that the two share would save if they matched.
SAME_SHAPE = 2.0  # A number of the right length is out of range, and not miscounted.
UNLIKE_ITS_GROUP = 6.0  # A cost: the part is a backreference to a group that cannot read it.
NO_LETTER = 6.0  # A cost: the part is a word, and the stretch has no letter.

# Mistakes that people often make, in place of `HOLE`. The same one once more is free.
COMMON = 10.0  # A wrong count, a class that lacks a character, or a sign that is not escaped.
INVISIBLE = 7.0  # Another case, or a carriage return: easier still to overlook.

# A wrong count.
EACH_COUNTED = 0.7  # For each turn that it is off: a count that is far off is likely not the cause.
GROUP_COUNT = 3.0  # People miscount a class more often than the group around it.

# A class that lacks characters.
EACH_LACKING = 0.4  # A class that lacks many characters is likely not the cause.
ANOTHER_LACKING = 7.0  # For a second sort of character, which makes it less likely still.
LOOKALIKE = 3.0  # Saved by a character that looks like one of the class.
LACKING_SEPARATOR = 8.0  # The sign that also sets the run apart: more likely an extra item.
LACKING_OPENER = 2.0  # Saved in place of that by a negated class that leaves out a bracket.
LACKING_SPACE = 2.0  # A space more often ends a field than belongs to it.
LACKING_GAP = 6.0  # All the more one that does not stand between two words.

_PRINTABLE = CharSet.between(0x20, 0x7E)
_QUOTES = set("\"'`‘’“”")
_TOKEN = re.compile(r"\w+|.", re.S)
_SURROGATE_PAIR = re.compile("[\ud800-\udbff](?=[\udc00-\udfff])")


def literal_gain(text: str) -> float:
    """The bits that are saved by reading a text through literals."""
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
            self.splitting[start + 1 : end] = map(_splitting_cost, token[0], token[0][1:])
        for pair in _SURROGATE_PAIR.finditer(text):
            self.splitting[pair.end()] = math.inf

    def lengths(self, *, is_wild: bool) -> Sequence[float]:
        """For each length, the cost of saying that a repeat reads so much. It counts only for a
        class that takes nearly anything, since that can reach a match wherever one is."""
        tame, wild = self._lengths
        return wild if is_wild else tame

    @cached_property
    def _lengths(self) -> tuple[list[float], list[float]]:
        sizes = range(1, len(self.text) + 2)
        return [0.0 for _ in sizes], [WILD * math.log2(size) for size in sizes]

    def word_end(self, start: int) -> int:
        """Where the word, or the URL, that starts here ends."""
        space = self.text.find(" ", start, start + 100)
        return min(start + 100, len(self.text)) if space < 0 else space

    def stretch(self, start: int, end: int) -> float:
        """What a stretch in a hole costs, for its length and its signs."""
        cost = EACH_DOUBLING * math.log2(1 + end - start) + self._sums[end] - self._sums[start]
        if end - start > 2 and self._depths[start] != self._depths[end]:
            cost += UNBALANCED
        return cost

    def opening(self, start: int) -> float:
        """What a hole's start adds to its cost, wherever it ends."""
        return self.splitting[start] - self._sums[start] - 0.05 * start


def _splitting_cost(before: str, after: str) -> float:
    """The cost of a hole that ends between these two characters of one token."""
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
        """Whether the part reads only digits."""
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
        shared = sum(length for length in (head, tail) if length > chance)
        is_same_case = shared and any(w[-tail:] == stretch[-tail:] for w in self.words.values())
        return min(shared, max(map(len, self.words), default=0)) + (0.1 if is_same_case else 0)

    def reading(self, costs: TextCosts, start: int, end: int) -> float:
        """The cost of a hole in which this part reads a stretch."""
        if self.is_empty:
            return self._extra_text_cost(costs, start, end)
        if start == end:
            return self._missing_part_cost(costs, start) if self.most else self.cost - ASSERTION
        splitting = costs.splitting[start] + costs.splitting[end]
        cost = self.cost + splitting + costs.stretch(start, end)
        if end - start > 40:
            return cost
        stretch = costs.text[start:end]
        if stretch == self.written:
            return COMMON - literal_gain(stretch)
        if stretch.isdigit() and self.fewest <= end - start <= self.most and self.is_number:
            return self.cost - SAME_SHAPE - (end - start) * class_gain(DIGIT)
        if not self.words:
            return cost
        if stretch.lower() in self.words:
            return INVISIBLE + splitting / 2 - literal_gain(stretch)
        if len(self._units) > 1:
            return cost
        if self.most == 1 == end - start and not (stretch.isalnum() or self._edges[0]):
            is_bracket = any(char in "()[]{}<>" for char in (stretch, *self.words))
            is_one_a_quote = (stretch in _QUOTES) != any(word in _QUOTES for word in self.words)
            return cost if is_bracket or is_one_a_quote else cost - SIGN_FOR_SIGN
        if self._edges[0] and not any(map(str.isalpha, stretch)):
            cost += NO_LETTER
        if self._edges[0] and not splitting and stretch.isalnum():
            cost -= WORD_FOR_WORD
        return cost - SHARED_SHARE * LETTER * self.shared(stretch)

    def _extra_text_cost(self, costs: TextCosts, start: int, end: int) -> float:
        text, splitting = costs.text, costs.splitting[start] + costs.splitting[end]
        if end == start + 1 and text.startswith("\r\n", start):
            return INVISIBLE
        share = AT_AN_EDGE if start == 0 or end == len(text) else 1
        # Extra text is most often a whole item with its separator: `de/` in `a/de/b`.
        before, last, after = text[start - 1 : start], text[end - 1], text[end : end + 1]
        cost = self.cost + EXTRA_SPLIT * splitting
        if not last.isalnum() and text[start].isalnum() and before not in ("", last):
            cost += RAGGED
        if not (last.isalnum() or after.isalnum()):
            cost += 0.5  # Of equal stretches, not the one that ends between two signs.
        cost += share * costs.stretch(start, end)
        if last in ")]" and text[start : start + 2].lstrip().startswith(("(", "[")):
            cost -= ASIDE
        return cost

    def _missing_part_cost(self, costs: TextCosts, at: int) -> float:
        before, after = costs.text[at - 1 : at].isalnum(), costs.text[at : at + 1].isalnum()
        cost = HOLE + MISSING_SHARE * (self.cost - HOLE) + MISSING
        if (before and self._edges[0]) or (after and self._edges[1]):
            cost += FUSING
        if self._is_last:
            # A match that ends early leaves the rest of its word, or its URL, unexplained.
            cost += costs.stretch(at, costs.word_end(at)) - MISSING_END
            if after:
                cost += LEFT_OVER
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
