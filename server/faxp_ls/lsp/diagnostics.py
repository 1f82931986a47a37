"""Failed tests, bad patterns and malformed lines."""

from collections.abc import Callable
from time import monotonic
from typing import Any

from lsprotocol import types

from faxp import limits
from faxp.budget import UNLIMITED, Budget, watched
from faxp.errors import Span
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.insights import Investigator
from faxp_ls.analysis.review import Hurry, review
from faxp_ls.formats.chunks import Chunk
from faxp_ls.formats.model import Problem, Severity
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.protocol import as_json
from faxp_ls.lsp.recall import Found
from faxp_ls.render.findings import findings
from faxp_ls.render.prose import visible

# In the first pass. Failures that are not explained by then are marked on the whole string.
_SECONDS_FOR_EXPLAINING, _SECONDS_FOR_UNTESTED = 1.5, 2.0
_PATIENCES_UNPUBLISHED = 3

_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
}


class Checker:
    """A hurried pass over the chunks that are new, and a patient one over what that left undone."""

    def __init__(self, job: Job, patience: float, publish: Callable[[list[Any]], object]) -> None:
        self._job, self._patience, self._publish = job, patience, publish
        self._recall, self._chunks = job.recall("diagnostics"), job.snapshot.chunks
        self._found = [self._recall.get(chunk) for chunk in watched(self._chunks)]
        self._published: list[Any] | None = None

    def run(self) -> None:
        UNLIMITED.check()
        job = self._job
        new = [at for at, found in enumerate(self._found) if found is None]
        new.sort(key=lambda at: self._chunks[at].span.end < job.snapshot.edited_at)
        hurry = Hurry(Budget(_SECONDS_FOR_UNTESTED), self._patience)
        self._pass(new, job.investigator(_SECONDS_FOR_EXPLAINING), hurry)
        undone = [at for at, found in enumerate(self._found) if found and not found.is_final]
        if undone:
            self._pass(undone, job.investigator(), None)

    def _pass(self, indices: list[int], investigator: Investigator, hurry: Hurry | None) -> None:
        count, since = 0, monotonic()
        for at in self._job.tracked(indices):
            found = self._found[at] = self._checked(self._chunks[at], investigator, hurry)
            if (count := count + len(found.items)) > limits.MAX_DIAGNOSTICS:
                break
            if monotonic() - since > _PATIENCES_UNPUBLISHED * self._patience:
                self._send()
                since = monotonic()
        self._send()

    def _checked(self, chunk: Chunk, investigator: Investigator, hurry: Hurry | None) -> Found:
        before = investigator.hurried
        try:
            checked = review(self._job.snapshot.read(chunk), hurry=hurry)
            found = findings(checked, investigator)
            problems = sorted((each.problem for each in found), key=lambda problem: problem.span)
            is_final = not hurry or (checked.is_whole and investigator.hurried == before)
        except Exception as error:
            problems, is_final = [logged(error, Span(chunk.span.start, chunk.span.start))], True
        shown = watched(problems[: limits.MAX_DIAGNOSTICS + 1])
        result = Found([as_json(as_diagnostic(self._job, each)) for each in shown], is_final)
        # A bad flag in a setting far above would not move with the chunk.
        is_inside = not problems or problems[0].span.start >= chunk.span.start
        return self._recall.put(chunk, result) if is_inside else result

    def _send(self) -> None:
        listed = (item for found in self._found if found for item in found.items)
        distinct = {(_place(item), item["message"]): item for item in listed}
        items = sorted(distinct.values(), key=_place)
        if len(items) > limits.MAX_DIAGNOSTICS:
            message = f"no more than {limits.MAX_DIAGNOSTICS:,} problems are shown: run faxp check"
            excess = Problem(Span(0, 0), "limit", message, Severity.WARNING)
            items[limits.MAX_DIAGNOSTICS :] = [as_json(as_diagnostic(self._job, excess))]
        if items != self._published:
            self._publish(items)
            self._published = items


def _place(diagnostic: dict[str, Any]) -> tuple[int, ...]:
    start, end = diagnostic["range"]["start"], diagnostic["range"]["end"]
    return start["line"], start["character"], end["line"], end["character"]


def as_diagnostic(job: Job, problem: Problem) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(
            types.Location(job.uri, job.snapshot.positions.range(span)), visible(message)
        )
        for span, message in problem.related
    ]
    return types.Diagnostic(
        related_information=related or None,
        range=job.snapshot.positions.range(problem.span),
        message=visible(problem.message),
        severity=_SEVERITIES[problem.severity],
        code=problem.code,
        source="faxp",
    )
