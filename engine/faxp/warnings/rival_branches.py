"""Which earlier branches of a choice may be taken where a later one was meant.

Most branches of a long list start with characters that no earlier one does, or have a word
boundary after them that an earlier, shorter word fails. Those need no further test.
"""

from collections.abc import Iterator

from faxp.syntax import tree
from faxp.syntax.charset import ASCII_WORD
from faxp.syntax.tree_index import TreeIndex
from faxp.warnings.first_sets import ANY, first_set, mask_of, surely_outside

_WORD = mask_of(ASCII_WORD)
_Lead = tuple[int, ...]


def rivals_in(index: TreeIndex, choice: tree.Choice) -> Iterator[tuple[int, list[int]]]:
    """Each branch that has rivals, with those: earlier ones that may read the start of its text."""
    words: dict[_Lead, list[int]] = {}  # Branches that are no more than their lead.
    others: dict[_Lead, list[int]] = {}
    with_classes: list[tuple[int, _Lead]] = []
    after_a_word = None
    for at, branch in enumerate(choice.branches):
        lead, is_whole = _lead_of(branch)
        rivals = [other for other, its in with_classes if all(map(int.__and__, its, lead))]
        is_literal = all(mask.bit_count() <= 2 for mask in lead)
        if not is_literal:
            listed = (each for known in (words, others) for each in known.items())
            rivals += (n for its, some in listed if all(map(int.__and__, its, lead)) for n in some)
            with_classes.append((at, lead))
        else:
            for size in range(len(lead) + 1):
                rivals += others.get(lead[:size], ())
                if shorter := words.get(lead[:size]):
                    if after_a_word is None:
                        after_a_word = _following_a_word(index, choice)
                    ends_a_word = 0 < size < len(lead) and not lead[size - 1] & ~_WORD
                    if not ends_a_word or lead[size] & after_a_word:
                        rivals += shorter
            if not is_whole:  # What follows its lead may be what a longer one goes on with.
                longer = (each for known in (words, others) for each in known.items())
                size, onward = len(lead), _after_lead(branch, len(lead))
                rivals += (
                    other
                    for its, some in longer
                    if its[:size] == lead and len(its) > size and its[size] & onward
                    for other in some
                )
            (words if is_whole else others).setdefault(lead, []).append(at)
        if rivals:
            yield at, sorted(rivals)


def _items_of(branch: tree.Node) -> tuple[tree.Node, ...]:
    return branch.items if isinstance(branch, tree.Sequence) else (branch,)


def _lead_of(branch: tree.Node) -> tuple[_Lead, bool]:
    """The masks of the single characters that a branch starts with, and whether that is all."""
    lead: list[int] = []
    for item in _items_of(branch):
        if type(item) is not tree.Chars:
            if not lead and branch.width.fewest:
                lead.append(first_set(branch))
            return tuple(lead), False
        lead.append(mask_of(item.chars))
    return tuple(lead), True


def _after_lead(branch: tree.Node, size: int) -> int:
    """The characters that a branch may read after its lead."""
    items = _items_of(branch)
    return first_set(tree.Sequence(items[size:])) if type(items[0]) is tree.Chars else ANY


def _following_a_word(index: TreeIndex, node: tree.Node) -> int:
    """The characters that may come next in a match where a node has ended in a word character."""
    mask = 0
    while holder := index.parents.get(node):
        if isinstance(holder, tree.Repeat) and holder.most != 1:
            mask |= first_set(holder)
        elif isinstance(holder, tree.Atomic | tree.Look):
            return ANY
        elif isinstance(holder, tree.Sequence):
            for item in holder.items[holder.items.index(node) + 1 :]:
                if isinstance(item, tree.Assertion) and (allowed := _allowed(index, item)) != ANY:
                    return mask | allowed
                mask |= first_set(item)
                if item.width.fewest:
                    return mask
        node = holder
    return ANY


def _allowed(index: TreeIndex, assertion: tree.Assertion) -> int:
    """The characters that an assertion lets come after a word character."""
    if index.text(assertion) in (r"\b", "$"):
        return ANY & ~_WORD
    match assertion.body:
        case tree.Look(tree.Chars(chars), behind=False, negated=True):
            return surely_outside(chars)
        case tree.Look(body, behind=False, negated=False) if body.width.fewest:
            return first_set(body)
    return ANY
