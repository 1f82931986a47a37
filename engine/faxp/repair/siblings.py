r"""The same edit at every place where the pattern repeats a subpattern.

If `^\d+\.\d+$` should reject `01.5`, it should most likely reject `1.05` too.
"""

from collections.abc import Iterator

from faxp.editing.search import Proposal
from faxp.syntax.tree_index import TreeIndex

_MOST_PLACES = 6


def at_each_place(index: TreeIndex, proposal: Proposal) -> Iterator[Proposal]:
    """For one edit of a subpattern that is written several times: the edit of them all."""
    edit, excerpt = proposal[0], index.pattern.source.excerpt
    if len(proposal) > 1 or not edit.part or len(written := excerpt(edit.part)) < 2:
        return
    if any(start == end for (start, end), _ in edit.rewrites):
        return  # A guard or a boundary is about one place in the string.
    same = {span for span in index.extents.values() if excerpt(span) == written}
    if edit.part not in same or not 1 < len(same) <= _MOST_PLACES:
        return
    others = []
    for span in sorted(same - {edit.part}):
        offset = span.start - edit.part.start
        rewrites = tuple(
            (place._replace(start=place.start + offset, end=place.end + offset), new)
            for place, new in edit.rewrites
        )
        others.append(edit._replace(rewrites=rewrites, part=span, features=()))
    direction = f"at each place: {edit.features[0]}" if edit.features else ""
    yield [edit.having("at each place", direction), *others]
