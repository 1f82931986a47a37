"""The characters that a node may start with, and whether one of them decides each of its choices.

These tests read only the tree, and so clear most patterns before any automaton is built. A set
is a mask, with a bit for each ASCII character and one for all the others.
"""

from functools import lru_cache

from faxp.syntax import tree
from faxp.syntax.charset import CharSet

_OTHERS = 1 << 128
ANY = 2 * _OTHERS - 1
# What these read is not in their own subtree, or depends on what was read before.
OPAQUE = (tree.Backreference, tree.Call, tree.Conditional, tree.Subject, tree.Refused)


@lru_cache(maxsize=4096)
def mask_of(chars: CharSet) -> int:
    mask = 0
    for start, end in chars.ranges():
        mask |= (1 << min(end, 129)) - (1 << min(start, 128))
        if end > 128:
            break
    return mask


def surely_outside(chars: CharSet) -> int:
    """A mask that has every character that a set lacks."""
    return ANY & ~mask_of(chars) | _OTHERS


def first_set(node: tree.Node, known: dict[tree.Node, int] | None = None) -> int:
    """The characters that a node may read first. Lookarounds are taken to hold."""
    if type(node) is tree.Chars:
        return mask_of(node.chars)
    if isinstance(node, OPAQUE):
        return ANY
    if not node.width.most:
        return 0
    if known is not None and node in known:
        return known[node]
    mask = 0
    for child in node.children:
        mask |= first_set(child, known)
        if type(node) is tree.Sequence and child.width.fewest:
            break
    if known is not None:
        known[node] = mask
    return mask


def is_deterministic(loop: tree.Repeat) -> bool:
    """Whether the next character decides each choice inside a loop, as in an LL(1) grammar."""
    known: dict[tree.Node, int] = {}  # Without it, nested loops take cubic time.
    return bool(loop.body.width.fewest) and _is_decided(
        loop.body, first_set(loop.body, known), known
    )


def _is_decided(node: tree.Node, following: int, known: dict[tree.Node, int]) -> bool:
    """Whether the next character decides each choice in a node that these may follow."""
    match node:
        case tree.Chars() | tree.Look() | tree.Assertion() | tree.MatchStart():
            return True
        case tree.Group(body) | tree.Atomic(body):
            return _is_decided(body, following, known)
        case tree.Sequence(items):
            for item in reversed(items):
                if not _is_decided(item, following, known):
                    return False
                following = first_set(item, known) | (0 if item.width.fewest else following)
            return True
        case tree.Choice(branches):
            seen = 0
            for branch in branches:
                own = first_set(branch, known) | (0 if branch.width.fewest else following)
                if own & seen or not _is_decided(branch, following, known):
                    return False
                seen |= own
            return True
        case tree.Repeat(body, fewest, most):
            own = first_set(body, known)
            if not body.width.fewest or (fewest != most and own & following):
                return False
            return _is_decided(body, following if most == 1 else following | own, known)
    return False
