"""The ways in which engines differ when they run the same tree."""

from enum import Enum, auto
from typing import NamedTuple


class EmptyTurn(Enum):
    """What a repeat does after an iteration that reads nothing.

    It shows only in the match, the captures and atomic groups.
    """

    ENDS = auto()
    ENDS_IF_ENOUGH = auto()  # If the minimum is reached with it.
    ENDS_IF_OPTIONAL = auto()
    ENDS_IF_UNBOUNDED = auto()
    FAILS_IF_OPTIONAL = auto()
    GOES_ON = auto()  # As in an automaton, which visits a state once at each position.


class NextMatch(Enum):
    """Where the search for a further match goes on."""

    RETRIES = auto()  # After an empty match, it first tries for a longer one at the same place.
    ADVANCES = auto()  # After an empty match, it starts one character on.
    KEEPS_APART = auto()  # As ADVANCES, and an empty match may not touch the one before.


class Semantics(NamedTuple):
    empty_turn: EmptyTurn
    next_match: NextMatch = NextMatch.RETRIES
    is_longest: bool = False  # Of the matches that start first, the longest wins.
    clears_groups: bool = False  # Each iteration of a repeat unsets the groups in it.
    unset_group_is_empty: bool = False  # A backreference to it matches, and does not fail.
    looks_behind_backwards: bool = False
    last_name_wins: bool = False  # Of several groups with one name, the last that is set counts.
