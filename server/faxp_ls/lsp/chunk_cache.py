"""What was found in each chunk of an open file, kept for as long as the chunk is unchanged."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from faxp.budget import watched
from faxp_ls.formats.chunks import Chunk
from faxp_ls.lsp.snapshot import Snapshot

_LONGEST_COMMENT = 500


class ChunkAnswer(NamedTuple):
    """What one feature found in one chunk."""

    items: list[Any]  # JSON, or tuples that start with a line.
    is_final: bool = True  # More time would not make it better.


# By a chunk's context and text: its first line then, and what was found.
ChunkResults = dict[Hashable, tuple[int, ChunkAnswer]]


class ChunkCache:
    """One feature's results by chunk. Making it drops those of chunks that left the file."""

    def __init__(
        self, chunk_results: dict[str, ChunkResults], feature: str, snapshot: Snapshot
    ) -> None:
        self._lines, before = snapshot.lines, chunk_results.get(feature, {})
        keys = map(self._key, watched(snapshot.chunks))
        self._results = chunk_results[feature] = {key: before[key] for key in keys if key in before}

    def get(self, chunk: Chunk) -> ChunkAnswer | None:
        """The kept answer for a chunk, moved to its present line; None if there is none."""
        if (entry := self._results.get(self._key(chunk))) is None:
            return None
        line, found = entry
        down = self._lines.locate(chunk.span.start)[0] - line
        if down and found.items:
            return self.put(chunk, found._replace(items=_moved_down(found.items, down)))
        return found

    def put(self, chunk: Chunk, found: ChunkAnswer) -> ChunkAnswer:
        """Keeps an answer for a chunk, and returns it."""
        self._results[self._key(chunk)] = self._lines.locate(chunk.span.start)[0], found
        return found

    def _key(self, chunk: Chunk) -> Hashable:
        """All that a chunk's answer depends on: its context, a comment above it, and its text."""
        # A comment on the line above may silence a warning.
        text, (start, end) = self._lines.text, chunk.span
        above = text[max(start - _LONGEST_COMMENT, 0) : start].rstrip("\r\n").rpartition("\n")[2]
        return chunk.context, above if "faxp" in above else "", text[start:end]


def _moved_down(value: Any, down: int) -> Any:
    """A copy of an answer's items with `down` added to every line number."""
    if isinstance(value, dict):
        if "line" in value:
            return value | {"line": value["line"] + down}
        return {name: _moved_down(member, down) for name, member in value.items()}
    if isinstance(value, list):
        return [_moved_down(item, down) for item in watched(value)]
    return (value[0] + down, *value[1:]) if isinstance(value, tuple) else value
