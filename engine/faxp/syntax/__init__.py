"""Pattern text to a tree with spans. The names here are those that the server may use."""

from faxp.syntax.anchors import TEXT_END
from faxp.syntax.charset import ALL_BYTES, NEWLINE, CharSet
from faxp.syntax.classes import class_items
from faxp.syntax.flavors import FLAVORS, flavor_named
from faxp.syntax.parser import SHORT_REPEATS, Parser, written_counts
from faxp.syntax.pattern import (
    BYTES_FLAG,
    Pattern,
    check_flags,
    flags_of,
    moves_its_start,
    parse,
    parse_alphabet,
    reworded,
)
from faxp.syntax.pcre import PCRE
from faxp.syntax.posix import POSIX_CLASSES
from faxp.syntax.semantics import EmptyTurn, Semantics
from faxp.syntax.source import Source, Units, joined_surrogates
from faxp.syntax.spelling import Speller
from faxp.syntax.tree import (
    EMPTY,
    FAIL,
    Assertion,
    Atomic,
    Backreference,
    Call,
    Chars,
    Choice,
    Conditional,
    Group,
    Look,
    MatchStart,
    Node,
    Repeat,
    Sequence,
    Subject,
    walk,
)
from faxp.syntax.tree_index import TreeIndex
from faxp.syntax.unicode import ASCII_FOLDING, NO_FOLDING

__all__ = [
    "ALL_BYTES",
    "ASCII_FOLDING",
    "BYTES_FLAG",
    "EMPTY",
    "FAIL",
    "FLAVORS",
    "NEWLINE",
    "NO_FOLDING",
    "PCRE",
    "POSIX_CLASSES",
    "SHORT_REPEATS",
    "TEXT_END",
    "Assertion",
    "Atomic",
    "Backreference",
    "Call",
    "CharSet",
    "Chars",
    "Choice",
    "Conditional",
    "EmptyTurn",
    "Group",
    "Look",
    "MatchStart",
    "Node",
    "Parser",
    "Pattern",
    "Repeat",
    "Semantics",
    "Sequence",
    "Source",
    "Speller",
    "Subject",
    "TreeIndex",
    "Units",
    "check_flags",
    "class_items",
    "flags_of",
    "flavor_named",
    "joined_surrogates",
    "moves_its_start",
    "parse",
    "parse_alphabet",
    "reworded",
    "walk",
    "written_counts",
]  # fmt: skip
