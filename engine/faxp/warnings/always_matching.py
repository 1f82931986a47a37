"""A pattern that every string matches, which makes a test of it useless."""

from dataclasses import replace
from typing import NamedTuple

from faxp.budget import Budget
from faxp.editing.comparison import Comparison
from faxp.editing.edits import Rewrite, anchored
from faxp.editing.inclusion import includes
from faxp.editing.search import applied, unedited
from faxp.syntax.source import Units
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, like
from faxp.warnings.approximation import ANYTHING

_TRIED = ("abc", "123", "!", " ", "a b!")


class AlwaysMatching(NamedTuple):
    rewrites: tuple[Rewrite, ...]  # They anchor the pattern at both ends.
    lost: Text  # A string that then no longer matches.


def find_always_matching(index: TreeIndex, budget: Budget) -> AlwaysMatching | None:
    """Anchors for a pattern that is proved to match every string.

    None too for one that would take any line even then, such as `.*`: that is meant so.
    """
    pattern, old = index.pattern, unedited(index.pattern, budget)
    empty = b"" if pattern.source.units is Units.BYTES else ""
    if not (pattern.tree.width.most and old.matcher.matches(empty)):
        return None
    if not includes(replace(pattern, tree=ANYTHING, references=()), pattern, budget):
        return None
    for edit in anchored(index, "^", pattern.flavor.strict_end or "$"):
        if new := applied(old, [edit], budget):
            texts = [like(empty, each) for each in _TRIED]
            if lost := Comparison(old.matcher, new.matcher, budget).lost(texts):
                return AlwaysMatching(edit.rewrites, lost)
    return None
