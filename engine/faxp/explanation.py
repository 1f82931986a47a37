"""An explanation, and how a budget is spent on one: fixes, then all AXps and CXps, or some."""

import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from faxp.automata.minimize import MinimalDfa, minimal_dfa
from faxp.budget import UNLIMITED, Budget, now
from faxp.errors import InputError, LimitError, OutOfTime
from faxp.explain.collector import Collector
from faxp.explain.enumerate import Strategy
from faxp.explain.family import Family, digits, listed
from faxp.explain.ffa_estimate import estimate
from faxp.explain.inflated_axp import find_shape
from faxp.explain.oracle import Oracle
from faxp.explain.portfolio import find_all
from faxp.explain.question import Question
from faxp.fixes.fix import Fix, find_fixes
from faxp.fixes.witness import find_witness
from faxp.memo import cached_property
from faxp.settings import Method, Target
from faxp.syntax.spelling import Speller
from faxp.text import Text, as_text

_FIXES_SHARE = 0.5
# What is held back for an estimate: a share of the time up to a cap, and more where the fixes show
# that a pass over the string is slow.
_RESERVE_SHARE, _RESERVE_CAP, _RESERVE_PER_FIXES, _MOST_RESERVED = 0.25, 0.5, 1, 0.7
_RESERVED_TO_THE_END = 0.3  # Of that; the rest goes to a diagram that is nearly done.


class Origin(NamedTuple):
    """What an explanation was computed from."""

    question: Question | None  # None where there is no automaton.
    speller: Speller
    seconds: float = 0
    obstacle: str = ""  # The limit that no more time would lift.


@dataclass(frozen=True, eq=False)
class Explanation:
    """Why a string got its verdict.

    When `exact` is false a budget ran out. The verdict and every AXp, CXp and fix still hold, but
    there may be more of them, and `ffa` is an estimate.
    """

    matches: bool
    exact: bool
    axps: Family
    cxps: Family
    ffa: list[float]
    fixes: list[Fix]
    line_breaks_left_out: bool
    _origin: Origin = field(repr=False)

    @cached_property
    def shape(self) -> Text | None:
        """The smallest AXp, widened, as a pattern; None if it takes longer than the timeout."""
        question, speller, seconds, _ = self._origin
        with suppress(LimitError):
            if question and (axp := next(iter(self.axps), None)) is not None:
                pattern = find_shape(Oracle(question, Budget(seconds)), axp, speller).pattern
                return pattern.encode() if isinstance(question.text, bytes) else pattern
        return None

    def witness(self, cxp: Iterable[int]) -> Text:
        """A string with the other verdict, which differs from this one only at `cxp`."""
        found = find_witness(self._oracle, checked_positions(cxp, self._oracle.question))
        if found is None:
            raise InputError("no change at these positions flips the verdict")
        return found

    def to_dict(self, limit: int = 10, offset: int = 0) -> dict[str, Any]:
        """The JSON form, with `limit` AXps and CXps from `offset` on. A byte is U+00XX."""
        if min(limit, offset) < 0:
            raise InputError(f"a limit or an offset is 0 or more, not {min(limit, offset)}")
        page = (min(offset, sys.maxsize), min(offset + limit, sys.maxsize))
        return {
            "matches": self.matches,
            "exact": self.exact,
            "axp_count": digits(self.axps.count),
            "cxp_count": digits(self.cxps.count),
            "axps": [list(axp) for axp in islice(self.axps, *page)],
            "cxps": [
                {"positions": list(cxp), "witness": as_text(self.witness(cxp))}
                for cxp in islice(self.cxps, *page)
            ],
            "ffa": list(self.ffa),
            "fixes": [{"text": as_text(f.text), "distance": f.distance} for f in self.fixes],
            **({"line_breaks_left_out": True} if self.line_breaks_left_out else {}),
        }

    @cached_property
    def _oracle(self) -> Oracle:
        """An oracle for the explained string.

        Raises `LimitError` if its automaton was not built.
        """
        if self._origin.question is None:
            raise LimitError(self._origin.obstacle or "the time budget ran out")
        return Oracle(self._origin.question, UNLIMITED)


def checked_positions(positions: Iterable[int], question: Question) -> frozenset[int]:
    """Some positions as a set. Raises `InputError` for one that the string lacks."""
    chosen, valid = frozenset(positions), range(len(question.symbols))
    for position in chosen:
        if position not in valid:
            raise InputError(f"the string has no position {position!r}")
    return chosen


def answer(
    question: Question,
    method: Method,
    strategy: Strategy,
    budget: Budget,
    speller: Speller,
    *,
    with_fixes: bool = True,
) -> Explanation:
    """Explains a question: first its fixes, then its AXps and CXps, within one budget."""
    started, seconds = now(), budget.remaining
    fixes: list[Fix] = []
    all_fixes = False
    with suppress(LimitError):
        if with_fixes:
            for fix in find_fixes(question, budget.share(_FIXES_SHARE)):
                fixes.append(fix)  # One at a time, so that those found in time are kept.
        all_fixes = True

    left = budget.remaining
    reserve = min(left * _RESERVE_SHARE, _RESERVE_CAP)
    reserve = min(reserve + (now() - started) * _RESERVE_PER_FIXES, left * _MOST_RESERVED)
    collector = Collector(len(question.symbols))
    with suppress(LimitError):
        oracle = Oracle(question, budget.less(reserve))
        find_all(oracle, method, strategy, collector, budget.less(reserve * _RESERVED_TO_THE_END))
    if not collector.complete:
        with suppress(LimitError):
            estimate(Oracle(question, budget), collector)
    return Explanation(
        matches=question.matches,
        exact=all_fixes and collector.complete,
        axps=collector.family(Target.AXP),
        cxps=collector.family(Target.CXP),
        ffa=collector.ffa,
        fixes=fixes,
        line_breaks_left_out=question.alphabet != question.nfa.alphabet,
        _origin=Origin(question, speller, seconds),
    )


def verdict_alone(matches: bool, length: int, speller: Speller, error: LimitError) -> Explanation:
    """An explanation with only the verdict, for a rule whose automaton could not be built."""
    return Explanation(
        matches=matches,
        exact=False,
        axps=listed(()),
        cxps=listed(()),
        ffa=[0.0] * length,
        fixes=[],
        line_breaks_left_out=False,
        _origin=Origin(None, speller, obstacle="" if isinstance(error, OutOfTime) else str(error)),
    )


def origin_of(explanation: Explanation) -> Origin:
    """The origin of an explanation. A function, as its attributes are public API."""
    return explanation._origin


def explanation_bytes(found: Explanation) -> int:
    """Roughly the memory that an explanation holds besides its rule."""
    states = found._origin.question.nfa.size if found._origin.question else 0
    families = found.axps.bytes_held + found.cxps.bytes_held
    return 10_000 + len(found.ffa) * (400 + states // 4) + families


def dfa_of(explanation: Explanation, budget: Budget) -> MinimalDfa | None:
    """The rule's minimal DFA with the string's path; None if there is none small enough to draw."""
    question, speller, *_ = explanation._origin
    return minimal_dfa(question.nfa, question.symbols, speller, budget) if question else None
