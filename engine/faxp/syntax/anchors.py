"""What anchors mean, said in lookarounds. A flavor picks from these with its own character sets.

Each meaning is built once: the automaton then tracks one lookbehind for all the `\\b`s of a rule.
"""

from functools import cache

from faxp.syntax.charset import ALL_TEXT, CharSet
from faxp.syntax.tree import Chars, Choice, Look, Node, Repeat, Sequence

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
    chars = Chars(word)
    word_ends = Sequence((Look(chars, behind=True), Look(chars, negated=True)))
    word_starts = Sequence((Look(chars, behind=True, negated=True), Look(chars)))
    return Choice((word_ends, word_starts))


@cache
def no_word_boundary(word: CharSet, *, in_empty_text: bool) -> Node:
    inside = Look(word_boundary(word), negated=True)
    if in_empty_text:
        return inside
    return Sequence((inside, Look(Sequence((TEXT_START, TEXT_END)), negated=True)))
