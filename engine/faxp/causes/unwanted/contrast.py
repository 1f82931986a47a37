"""What the parts of a pattern read in the strings that should match."""

import re
from collections import defaultdict
from collections.abc import Sequence

from faxp.causes.unwanted.edges import Edge
from faxp.errors import Span
from faxp.memo import cached_property
from faxp.results.path import Path, Visit
from faxp.syntax.charset import CharSet
from faxp.syntax.tree import Chars, Node, Repeat

_PRINTABLE = CharSet.between(0x20, 0x7E)
_ALL_SORTS = CharSet.of("0aA-%=")


def takes_anything(atom: Chars) -> bool:
    return not _PRINTABLE - atom.chars


def is_wild(atom: Chars) -> bool:
    r"""Whether a class stands for any text up to some sign, as `.`, `\S` and `[^/]` do."""
    lacked = _ALL_SORTS - atom.chars
    return len(list(lacked)) <= 1 and not any(chr(code).isalnum() for code in lacked)


def turns_of(visit: Visit) -> int:
    """How often a repeat turns."""
    is_class = isinstance(visit.node, Repeat) and isinstance(visit.node.body, Chars)
    return visit.end - visit.start if is_class else len(visit.children)


class Contrast:
    """`paths` are those of all the passing tests that match."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = paths

    def visits(self, node: Node) -> list[tuple[Path, Visit]]:
        """Each pass of a test through a node, with that test's path."""
        return [(path, visit) for path in self.paths for visit in path.by_node.get(node, ())]

    def texts(self, node: Node) -> list[str]:
        """What a node reads, each time that a test passes through it."""
        return [path.read(visit.stretch) for path, visit in self.visits(node)]

    def turns(self, repeat: Node) -> list[int]:
        """How often a repeat turns, each time that a test passes through it."""
        return [turns_of(visit) for _, visit in self.visits(repeat)]

    def all_reach(self, *, start: bool) -> bool:
        """Whether there are tests, and each one's match starts its string, or else ends it."""
        gaps = [p.match.start if start else len(p.text) - p.match.end for p in self.paths]
        return bool(gaps) and not any(gaps)

    def pass_by(self, edge: Edge) -> bool:
        """Whether the path of some test has this edge."""
        return (edge.offset, edge.is_start) in self._places

    def have_beside(self, edge: Edge, neighbour: str) -> bool:
        """Whether a test has this text at the same edge of the same part, in any case."""
        size, sought = len(neighbour), neighbour.lower()
        for path, at in self._places.get((edge.offset, edge.is_start), ()):
            own = Span(max(at - size, 0), at) if edge.is_start else Span(at, at + size)
            if path.read(own).lower() == sought:
                return True
        return False

    def have_word(self, word: str) -> bool:
        """Whether some test has this whole word, in any case."""
        return word.lower() in self._words

    def have(self, text: str) -> bool:
        """Whether some test has this text anywhere, in any case."""
        return any(text.lower() in path.text.lower() for path in self.paths)

    @cached_property
    def _words(self) -> set[str]:
        return {word for path in self.paths for word in re.findall(r"[^\W_]+", path.text.lower())}

    @cached_property
    def _places(self) -> dict[tuple[int, bool], list[tuple[Path, int]]]:
        """For each edge of a part, where it lies in each test."""
        places = defaultdict(list)
        for path in self.paths:
            for step in path.steps:
                places[step.part.start, True].append((path, step.stretch.start))
                places[step.part.end, False].append((path, step.stretch.end))
        return dict(places)
