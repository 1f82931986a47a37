"""What anchors mean, said in lookarounds. A flavor picks from these with its own character sets.

Each meaning is built once: the automaton then tracks one lookbehind for all the `\\b`s of a rule.
"""

from functools import cache

from faxp.errors import Span
from faxp.syntax.charset import ALL_TEXT, NEWLINE, CharSet
from faxp.syntax.tree import Assertion, Chars, Choice, Group, Look, Node, Repeat, Sequence

TEXT_START = Look(Chars(ALL_TEXT), behind=True, negated=True)
TEXT_END = Look(Chars(ALL_TEXT), negated=True)


@cache
def line_start(line_breaks: CharSet) -> Node:
    return Look(Chars(~line_breaks), behind=True, negated=True)


@cache
def inner_line_start(line_breaks: CharSet) -> Node:
    """The start of a line, where a line break that ends the text starts none."""
    after_break = Sequence((Look(Chars(line_breaks), behind=True), Look(Chars(ALL_TEXT))))
    return Choice((TEXT_START, after_break))


@cache
def line_end(line_breaks: CharSet) -> Node:
    return Look(Chars(~line_breaks), negated=True)


@cache
def last_line_end(line_breaks: CharSet) -> Node:
    """The end of the text, or just before a line break that ends it."""
    return Look(Sequence((Repeat(Chars(line_breaks), 0, 1), TEXT_END)))


@cache
def word_boundary(word: CharSet) -> Node:
    r"""`\b` as lookarounds, for a flavor's word characters."""
    return Choice((word_end(word), word_start(word)))


@cache
def word_start(word: CharSet) -> Node:
    return Sequence((Look(Chars(word), behind=True, negated=True), Look(Chars(word))))


@cache
def word_end(word: CharSet) -> Node:
    return Sequence((Look(Chars(word), behind=True), Look(Chars(word), negated=True)))


@cache
def no_word_boundary(word: CharSet, *, in_empty_text: bool) -> Node:
    inside = Look(word_boundary(word), negated=True)
    if in_empty_text:
        return inside
    return Sequence((inside, Look(Sequence((TEXT_START, TEXT_END)), negated=True)))


@cache
def outside_crlf(edge: Node) -> Node:
    """The edge of a line, unless that is between a CR and its LF."""
    between = Sequence((Look(Chars(CharSet.of("\r")), behind=True), Chars(NEWLINE)))
    return Sequence((edge, Look(between, negated=True)))


def crlf_or(chars: CharSet, span: Span) -> Node:
    """A node for CR LF taken together, or else one of these characters."""
    cr, lf = Chars(CharSet.of("\r"), span), Chars(NEWLINE, span)
    lone_cr = Sequence((cr, Look(Chars(NEWLINE), negated=True)))
    return Group(Choice((Sequence((cr, lf)), lone_cr, Chars(chars - cr.chars, span))), span)


def as_a_word(tree: Node, word: CharSet, length: int) -> Node:
    """A pattern of this length with no word character beside its match, as under `grep -w`."""
    before = Assertion(Look(Chars(word), behind=True, negated=True), Span(0, 0))
    after = Assertion(Look(Chars(word), negated=True), Span(length, length))
    inside = tree.items if isinstance(tree, Sequence) else (tree,)
    return Sequence((before, *inside, after))
