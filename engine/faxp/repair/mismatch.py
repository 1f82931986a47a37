"""A subpattern with the substring that it has to match, for which edits are then proposed."""

import re
from dataclasses import dataclass
from itertools import islice

from faxp.automata.match.reach import Reach
from faxp.budget import UNLIMITED
from faxp.causes.parts import Part, Unit
from faxp.editing.edits import EditKind, PatternEdit, rewrite
from faxp.editing.number_ranges import numbers_matched
from faxp.errors import Span
from faxp.memo import cached_property
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.tree_index import TreeIndex

_MOST_COPIED = 12


@dataclass
class Mismatch:
    """`part` should match `text[start:end]`. A part with no units is a place between two."""

    index: TreeIndex
    text: str
    part: Part
    start: int
    end: int

    def __post_init__(self) -> None:
        span, units = self.part.span, self.part.units
        assert span is not None
        self.span: Span = span
        self.speller = self.index.speller
        self.written = self.index.pattern.source.excerpt(span)
        self.unit: Unit | None = units[0] if len(units) == 1 else None
        self.substring = self.text[self.start : self.end]
        self.before = self.text[max(self.start - 1, 0) : self.start]
        self.after = self.text[self.end : self.end + 1]

    def rewrite(self, kind: EditKind, new: str) -> PatternEdit:
        """The edit that replaces the subpattern."""
        return rewrite(self.index, kind, self.span, new)

    def matches(self, text: str, node: tree.Node | None = None) -> bool:
        """Whether the subpattern, or another node, matches all of a text."""
        return bool(Reach(text, UNLIMITED).after(node or self.part.node, 1) >> len(text))

    @cached_property
    def free_ends(self) -> int:
        """On how many sides of the subpattern nothing else has to match."""
        return sum(not self.is_bound(at_start=side) for side in (True, False))

    def is_bound(self, *, at_start: bool) -> bool:
        """Whether the mode or the pattern asks for something before the subpattern, or after it."""
        mode, (alternative, first, last) = self.index.pattern.mode, self.part
        if mode is Mode.FULLMATCH or (at_start and mode is Mode.MATCH):
            return True
        units = alternative.units[:first] if at_start else alternative.units[last:]
        beside = [unit.node for unit in units]
        node = alternative.holder
        while parent := self.index.parents.get(node):
            if isinstance(parent, tree.Sequence):
                at = parent.items.index(node)
                beside += parent.items[:at] if at_start else parent.items[at + 1 :]
            node = parent
        return not all(each.is_optional for each in beside)

    @cached_property
    def is_in_a_range(self) -> bool:
        """Whether the subpattern is within an alternation that spells out a range of numbers."""
        around = self.index.around(self.part.alternative.holder)
        choices = (node for node in around if isinstance(node, tree.Choice) and node.bars)
        return any(numbers_matched(choice) for choice in islice(choices, 1))

    @cached_property
    def features(self) -> list[str]:
        """What the ranking knows of this place, whatever the edit."""
        features = ["free end"] * self.free_ends
        for at in {self.start, self.end}:
            pair = self.text[max(at - 1, 0) : at + 1]
            if len(pair) == 2 and pair.isalpha() and not (pair[0].islower() and pair[1].isupper()):
                features.append("splits a word")
            elif len(pair) == 2 and pair.isdigit() and self.substring:
                features.append("splits a number")
        around = self.index.around(self.part.alternative.holder)[1:]
        if any(isinstance(node, tree.Choice) and node.bars for node in around):
            features.append("inside an alternative")
        return features


def copying(text: str) -> list[str]:
    """The features of an edit that writes some of the string into the pattern."""
    words = re.findall(r"[^\W\d_]+", text)
    features = ["copies a word"] * len(words) + ["copies a number"] * len(re.findall(r"\d+", text))
    features += ["copies punctuation"] * len(re.findall(r"[\W_]", text))
    values = ["copies a value"] * len(re.findall(r"\(\w+\)|\[\w+\]|\"\w+\"|'\w+'|=\w", text))
    return features[:_MOST_COPIED] + values + ["copies a name" for word in words if word.istitle()]
