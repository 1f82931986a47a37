"""What a string lights in its pattern's railroad diagram: its path, or where it fails."""

from collections.abc import Iterable

from faxp import limits
from faxp.budget import Budget
from faxp.causes import Diagnosis
from faxp.errors import Span
from faxp.results import Path
from faxp.syntax import Assertion, Backreference, Call, Chars, Look, Repeat
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.kinds.regex.paths import path_of


def route_json(verdict: Verdict, found: object, budget: Budget) -> dict[str, object] | None:
    """A match's `taken` and `looped` parts, or a rejection's `failed` ones, as spans of the
    pattern. None if they are not found in time."""
    query = verdict.query
    if query is None or len(query.specs[0].pattern) > limits.MAX_DRAWN_PATTERN:
        return None
    if verdict.has_path:
        path = path_of(query, budget)
        return _path_json(path) if path else None
    if verdict.matches is False and isinstance(found, Diagnosis):
        return {"failed": _listed(cause.pattern_span for cause in found.causes)}
    return None


def _path_json(path: Path) -> dict[str, object]:
    taken, looped = set(), set()
    for visit in path.visits:
        node, length = visit.node, visit.end - visit.start
        if not (extent := path.index.extents.get(node)):
            continue
        reads_nothing = isinstance(node, Assertion | Look | Backreference | Call)
        if not visit.children and (length or reads_nothing):
            taken.add(extent)
        if isinstance(node, Repeat):
            turns = length if isinstance(node.body, Chars) else len(visit.children)
            if turns > 1:
                looped.add(extent)
    locate = path.index.pattern.source.locate
    return {"taken": _listed(map(locate, taken)), "looped": _listed(map(locate, looped))}


def _listed(spans: Iterable[Span]) -> list[list[int]]:
    return [list(span) for span in sorted(set(spans))]
