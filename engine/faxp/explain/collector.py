"""What is known of a string's AXps and CXps so far."""

from collections import Counter
from collections.abc import Collection
from itertools import chain

from faxp import limits
from faxp.budget import watched
from faxp.errors import LimitError
from faxp.explain.family import Family, listed
from faxp.explain.question import Positions
from faxp.settings import Target


class Collector:
    def __init__(self, length: int) -> None:
        self.whole: dict[Target, Family] = {}
        self.some: dict[Target, set[Positions]] = {Target.AXP: set(), Target.CXP: set()}
        self.ffa = [0.0] * length
        self._listed = 0

    @property
    def complete(self) -> bool:
        return len(self.whole) == len(self.some)

    def family(self, kind: Target) -> Family:
        return self.whole.get(kind) or listed(self.some[kind])

    def add(self, kind: Target, positions: Positions | None) -> None:
        """Notes one explanation. Raises `LimitError` if too many are listed."""
        if positions is not None and positions not in self.some[kind]:
            self.some[kind].add(positions)
            self._listed += len(positions)
            if self._listed > limits.MAX_LISTED_POSITIONS:
                raise LimitError("there are too many explanations to list")

    def add_family(self, kind: Target, family: Family, shares: list[float]) -> None:
        """Notes all the explanations of one kind at once, with each position's share."""
        self.whole[kind] = family
        if kind is Target.AXP:
            self.ffa = shares

    def close(self) -> None:
        """Marks both families as complete: every AXp and CXp has been added."""
        self.whole = {kind: listed(sets) for kind, sets in self.some.items()}
        self.weigh(self.some[Target.AXP])

    def close_with(self, singletons: Positions) -> None:
        """Completes both families where the singleton CXps together are the only AXp."""
        cxps = Family(singletons.__len__, lambda: zip(singletons), 0)
        self.whole = {Target.AXP: listed([singletons]), Target.CXP: cxps}
        for position in watched(singletons):
            self.ffa[position] = 1.0

    def weigh(self, axps: Collection[Positions]) -> None:
        """Sets the FFA from a list of AXps."""
        self.ffa = [0.0] * len(self.ffa)
        for position, count in Counter(chain.from_iterable(axps)).items():
            self.ffa[position] = count / len(axps)
