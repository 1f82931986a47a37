r"""The release of Ruby from which a pattern takes linear time.

Ruby 3.2 remembers where a match has failed, so `(a+)+$` no longer hangs. It cannot do so for every
construct: lookarounds and atomic groups had to wait for 3.3, and backreferences are still slow.
This follows `Regexp.linear_time?`.
"""

import re

from faxp.syntax import tree
from faxp.syntax.pattern import Pattern

Version = tuple[int, ...]

# Ruby writes out a counted quantifier if its code is this small, and else keeps a counter.
_MOST_UNROLLED, _CLASS_SIZE, _FORK_SIZE, _LITERAL_SIZE = 50, 33, 5, 2


def linear_from(pattern: Pattern) -> Version | None:
    """The first release in which the pattern's time is linear; None if there is none."""
    version = (3, 2)
    # Each node, with the lookaround or atomic group around it, and whether a quantifier is.
    pending: list[tuple[tree.Node, tree.Node | None, bool]] = [(pattern.tree, None, False)]
    while pending:
        node, barrier, is_repeated = pending.pop()
        match node:
            case tree.Backreference() | tree.Call() | tree.Conditional():
                return None
            case tree.Assertion() if not _is_written_out(pattern, node):
                continue  # An anchor, though its tree is made of lookarounds.
            case tree.Group(number=int()) if barrier:
                return None
            case tree.Look(behind=True, negated=False):
                version = (3, 3)
            case tree.Look():
                if isinstance(barrier, tree.Atomic):
                    return None
                version, barrier = (3, 3), node
            case tree.Atomic(body):
                if barrier:
                    return None
                if not _is_a_plain_run(body):
                    version, barrier = (3, 3), node
            case tree.Repeat():
                if is_repeated and _needs_a_counter(pattern, node):
                    return None
                is_repeated = True
        pending += ((child, barrier, is_repeated) for child in node.children)
    return version


def _is_written_out(pattern: Pattern, assertion: tree.Assertion) -> bool:
    return pattern.source.scanned.startswith("(", assertion.span.start)


def _is_a_plain_run(node: tree.Node) -> bool:
    """Whether a node is like `a*` or `[ab]+`, which Ruby makes possessive with no atomic group."""
    while isinstance(node, tree.Group) and not node.number:
        node = node.body
    if not isinstance(node, tree.Repeat) or node.lazy:
        return False
    return node.most is None and node.fewest <= 1 and isinstance(node.body, tree.Chars)


def _needs_a_counter(pattern: Pattern, repeat: tree.Repeat) -> bool:
    if repeat.fewest <= 1 and repeat.most in (None, 0, 1):
        return False
    if repeat.fewest == repeat.most and _size_of(pattern, repeat.body) == _LITERAL_SIZE:
        return False  # Ruby reads `a{3}` as `aaa`.
    size = sum(_size_of(pattern, node) for node in tree.walk(repeat.body))
    if repeat.most is None:
        return size * repeat.fewest > _MOST_UNROLLED
    return repeat.lazy or (size + _FORK_SIZE) * repeat.most > _MOST_UNROLLED


def _size_of(pattern: Pattern, node: tree.Node) -> int:
    """Roughly the bytes of Ruby's code for a node, without those for its children."""
    match node:
        case tree.Chars(span=span):
            written = pattern.source.excerpt(span) if span else ""
            if written in (".", r"\w", r"\W"):
                return 1
            return _CLASS_SIZE if re.match(r"(?i)\[|\\[dshp]", written) else _LITERAL_SIZE
        case tree.Choice() | tree.Repeat() | tree.Group(number=int()):
            return _FORK_SIZE
    return 0
