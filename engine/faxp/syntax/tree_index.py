"""Where the nodes of a pattern are written, and what lies around them."""

import re
from itertools import islice

from faxp.budget import UNLIMITED, Budget
from faxp.errors import Span
from faxp.memo import cached_property
from faxp.syntax.pattern import Pattern, flags_of
from faxp.syntax.spelling import Speller
from faxp.syntax.tree import Assertion, Backreference, Chars, Choice, Conditional, Node, walk


class TreeIndex:
    """Each node's parent and extent. Spans are in the scanned text."""

    def __init__(self, pattern: Pattern, budget: Budget = UNLIMITED) -> None:
        self.pattern = pattern
        self.speller = Speller(pattern.flavor, pattern.source.units, flags_of(pattern))
        self.nodes = list(budget.watching(walk(pattern.tree)))
        self.parents = {child: node for node in self.nodes for child in node.children}
        self.extents: dict[Node, Span] = {}
        extents = self.extents
        for node in budget.watching(reversed(self.nodes)):
            span = getattr(node, "span", None)
            if span and type(node) is not Conditional:  # That one's span is only its condition.
                extents[node] = span
                continue
            inner = [extents[child] for child in node.children if child in extents]
            if span:
                inner.append(span)
            if inner:
                extents[node] = Span(min(inner).start, max([each.end for each in inner]))

    @cached_property
    def assertions(self) -> list[Assertion]:
        return [node for node in self.nodes if isinstance(node, Assertion)]

    @cached_property
    def _by_span(self) -> dict[Span | None, Node]:
        return {n.span: n for n in reversed(self.nodes) if isinstance(n, Chars | Backreference)}

    def node_at(self, span: Span) -> Node:
        return self._by_span[span]

    def around(self, node: Node) -> list[Node]:
        """The node, and then each that holds it."""
        chain = [node]
        while chain[-1] in self.parents:
            chain.append(self.parents[chain[-1]])
        return chain

    def text(self, node: Node) -> str:
        return self.pattern.source.excerpt(self.extents[node])

    def literal(self, node: Node) -> str:
        """The character that a node stands for, in either case; empty if it is no literal."""
        if not (type(node) is Chars and node.span and node.chars):
            return ""
        written, bounds = self.pattern.source.scanned[slice(*node.span)], node.chars.bounds
        if len(written) <= 1:
            return written if written != "." or bounds == (46, 47) else ""
        some = "".join(map(chr, islice(node.chars, 3)))
        is_escape = len(some) == 1 and written[0] != "["
        return some[0] if is_escape or (len(some) == 2 and some[0].lower() == some[1]) else ""

    def spelled(self, piece: str) -> str:
        r"""A piece of Perl's syntax as this pattern would write it, as with `[0-9]` for `\d`."""
        scanned = self.pattern.source.scanned
        if "[0-9]" in scanned and r"\d" not in scanned:
            piece = re.sub(r"\[(?:\\.|[^\]])+\]|\\.", _with_digit_ranges, piece)
        return self.speller.template(piece)

    def branch_span(self, choice: Choice, at: int) -> Span:
        """Where a branch is written, even an empty one."""
        bars, own = choice.bars, self.extents.get(choice.branches[at])
        edge = bars[at] if at < len(bars) else bars[-1] + len(self.speller.bar)
        return own or Span(edge, edge)


def _with_digit_ranges(token: re.Match[str]) -> str:
    return "[0-9]" if token[0] == r"\d" else token[0].replace(r"\d", "0-9")
