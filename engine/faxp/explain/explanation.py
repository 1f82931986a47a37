"""The result of explaining one string."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

from faxp.budget import UNLIMITED
from faxp.errors import InputError
from faxp.explain.family import Family, digits
from faxp.explain.fixes import Fix
from faxp.explain.oracle import Oracle
from faxp.explain.question import Question, Text, as_text
from faxp.explain.witness import find_witness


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
    _question: Question = field(repr=False)

    def witness(self, cxp: Iterable[int]) -> Text:
        """A string with the other verdict, which differs from this one only at `cxp`."""
        found = find_witness(self._oracle, checked_positions(cxp, self._question))
        if found is None:
            raise InputError("no change at these positions flips the verdict")
        return found

    def to_dict(self, limit: int = 10) -> dict[str, Any]:
        """The JSON form, with the `limit` smallest AXps and CXps. A byte is given as U+00XX."""
        if limit < 0:
            raise InputError(f"a limit is 0 or more, not {limit}")
        return {
            "matches": self.matches,
            "exact": self.exact,
            "axp_count": digits(self.axps.count),
            "cxp_count": digits(self.cxps.count),
            "axps": [list(axp) for axp in islice(self.axps, min(limit, self.axps.count))],
            "cxps": [
                {"positions": list(cxp), "witness": as_text(self.witness(cxp))}
                for cxp in islice(self.cxps, min(limit, self.cxps.count))
            ],
            "ffa": list(self.ffa),
            "fixes": [{"text": as_text(f.text), "distance": f.distance} for f in self.fixes],
            **({"line_breaks_left_out": True} if self.line_breaks_left_out else {}),
        }

    @cached_property
    def _oracle(self) -> Oracle:
        return Oracle(self._question, UNLIMITED)


def checked_positions(positions: Iterable[int], question: Question) -> frozenset[int]:
    chosen, valid = frozenset(positions), range(len(question.symbols))
    for position in chosen:
        if position not in valid:
            raise InputError(f"the string has no position {position!r}")
    return chosen
