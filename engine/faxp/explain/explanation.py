"""The result of explaining one string."""

import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from faxp.budget import UNLIMITED, Budget
from faxp.errors import InputError, LimitError
from faxp.explain.family import Family, digits
from faxp.explain.fixes import Fix
from faxp.explain.oracle import Oracle
from faxp.explain.question import Question, Text, as_text
from faxp.explain.shape import find_shape
from faxp.explain.witness import find_witness
from faxp.memo import cached_property
from faxp.syntax.spelling import Speller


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
    _question: Question | None = field(repr=False)  # None where there is no automaton.
    _speller: Speller = field(repr=False)
    _seconds: float = field(repr=False)
    _obstacle: str = field(default="", repr=False)  # The limit that no more time would lift.

    @cached_property
    def shape(self) -> Text | None:
        """The smallest AXp, widened, as a pattern; None if it takes longer than the timeout."""
        with suppress(LimitError):
            if self._question and (axp := next(iter(self.axps), None)) is not None:
                oracle = Oracle(self._question, Budget(self._seconds))
                pattern = find_shape(oracle, axp, self._speller).pattern
                return pattern.encode() if isinstance(self._question.text, bytes) else pattern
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
        if self._question is None:
            raise LimitError(self._obstacle or "the time budget ran out")
        return Oracle(self._question, UNLIMITED)


def checked_positions(positions: Iterable[int], question: Question) -> frozenset[int]:
    chosen, valid = frozenset(positions), range(len(question.symbols))
    for position in chosen:
        if position not in valid:
            raise InputError(f"the string has no position {position!r}")
    return chosen
