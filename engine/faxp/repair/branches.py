"""Adding a branch to a choice, where its maintainer would put it."""

from collections.abc import Iterator
from itertools import pairwise

from faxp.causes.parts import Branches, first_prefix, leading_words
from faxp.editing.edits import EditKind, PatternEdit, insertion
from faxp.syntax.tree_index import TreeIndex
from faxp.text import common_end, common_start


def added_branch(
    index: TreeIndex, choice: Branches, stretch: str, new: str, *samples: str
) -> Iterator[PatternEdit]:
    """The edit that adds `new`, which reads `stretch`."""
    scanned = index.pattern.source.scanned
    alternatives = {
        span: alternative for alternative in choice.alternatives if (span := alternative.span)
    }
    spans, written = list(alternatives), [scanned[slice(*span)] for span in alternatives]
    names = [
        leading_words(alternative.units)[0][0] or each.lstrip("[(?:")
        for alternative, each in zip(alternatives.values(), written, strict=True)
    ]
    if spans:
        after = _place([name.lower() for name in names], written, stretch.lower())
        # After a branch that reads a start of it, a search would never come to it.
        prefix = first_prefix(
            [alternative.holder for alternative in alternatives.values()], stretch
        )
        after = after if prefix is None else min(after, prefix)
        bar = index.speller.bar
        at, text = (spans[after - 1].end, bar + new) if after else (spans[0].start, new + bar)
        yield insertion(EditKind.ADD_BRANCH, at, text, new, samples)


def _place(names: list[str], written: list[str], new: str) -> int:
    """After how many branches a new one goes: in order if they are, else last or by its like."""
    count = len(names)

    def out_of_order(at: int) -> int:
        return sum(name > new for name in names[:at]) + sum(name < new for name in names[at:])

    in_order = sum(one <= other for one, other in pairwise(names))
    if count > 2 and in_order >= 0.85 * (count - 1) and all(names):
        return min(range(count, -1, -1), key=out_of_order)
    heads = [common_start(name, new) for name in names]
    tails = [common_end(each.lower(), new) for each in written]
    head, tail = max(heads), max(tails)
    stands_out = max(head, tail) >= 2 and heads.count(head) + tails.count(tail) < 2 * count
    if stands_out and any(name and name in new for name in names):
        return heads.index(head) if head >= tail else tails.index(tail) + 1
    return count
