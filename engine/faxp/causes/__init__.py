"""Causes: what ties a rejection, an unwanted match or a wrong result to a part of the pattern."""

from faxp.causes.cause import CauseKind, DetailedCause
from faxp.causes.diagnosis import Diagnosis, diagnose_match, diagnose_rejection
from faxp.causes.habits import Habit, TokenKind, find_habit
from faxp.causes.lookarounds import Failure, GuardFailure, Wanted
from faxp.causes.parts import is_wide
from faxp.causes.suspects import Suspect
from faxp.causes.unwanted.match import MatchCause, Position
from faxp.causes.wrong_result import WrongResult, explain_results

__all__ = [
    "CauseKind",
    "DetailedCause",
    "Diagnosis",
    "Failure",
    "GuardFailure",
    "Habit",
    "MatchCause",
    "Position",
    "Suspect",
    "TokenKind",
    "Wanted",
    "WrongResult",
    "diagnose_match",
    "diagnose_rejection",
    "explain_results",
    "find_habit",
    "is_wide",
]
