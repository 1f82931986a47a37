"""All that a feature gets to work with."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from lsprotocol import types

from faxp.budget import UNLIMITED, Budget
from faxp_ls.checking.explainer import Explainer
from faxp_ls.document.silencing import Silencing
from faxp_ls.lsp.chunk_cache import ChunkCache, ChunkResults
from faxp_ls.lsp.preferences import Preferences
from faxp_ls.lsp.snapshot import Snapshot

Item = TypeVar("Item")


@dataclass
class Job:
    """One request's view of the server: a snapshot, the settings, and the client's abilities."""

    uri: str
    snapshot: Snapshot
    snapshots: Mapping[str, Snapshot]  # Of every open file, this one first.
    client: types.ClientCapabilities
    preferences: Preferences
    chunk_results: dict[str, ChunkResults]
    make_way: Callable[["Job"], bool] = lambda _: False
    # The feature sets these as it goes.
    share_done: float | None = None
    so_far: Callable[[], object] | None = None  # Makes the answer, should time run out.

    def explainer(self, total: float = math.inf, *, building: float = math.inf) -> Explainer:
        """An explainer with the user's settings, and `total` seconds for all of its strings."""
        return Explainer(total, *self.preferences[:3], building=building)

    def silencing(self) -> Silencing:
        """Which warnings the settings, the project and the file's comments turn off."""
        file = self.snapshot
        return Silencing(file.lines, file.home, self.preferences.off, is_code=file.format.is_code)

    def in_spare_time(self) -> Budget:
        """A budget with no end, whose checks wait while the server has other work."""
        return Budget(None, lambda: self.make_way(self))

    def chunk_cache(self, feature: str) -> ChunkCache:
        """The answers that one feature has kept for this file's chunks."""
        return ChunkCache(self.chunk_results, feature, self.snapshot)

    def tracked(self, items: Sequence[Item]) -> Iterator[Item]:
        """Yields the items, noting the job's progress and stopping if it is abandoned."""
        for done, item in enumerate(items):
            UNLIMITED.check()
            self.share_done = done / len(items)
            yield item
