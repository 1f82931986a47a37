"""Failed tests, bad patterns and malformed lines; and after those, the patterns' warnings."""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import Any

from lsprotocol import types

from faxp import limits
from faxp.budget import UNLIMITED, Budget, now, watched
from faxp.errors import Span
from faxp.text import as_text
from faxp.toolkit import import_libraries
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.judging import judge
from faxp_ls.checking.explainer import Explainer
from faxp_ls.checking.review import TimeLimits, find_warnings, review
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity, warning
from faxp_ls.document.model import Document
from faxp_ls.formats.chunks import Chunk
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.lsp.chunk_cache import ChunkAnswer
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.protocol import as_json
from faxp_ls.render.prose import visible

# In the first pass. Failures that are not explained by then are marked on the whole string.
_SECONDS_FOR_EXPLAINING, _SECONDS_FOR_UNTESTED = 1.5, 2.0
_PATIENCES_UNPUBLISHED = 3
_LONG_STRING = 100
_CHUNKS_PREPARED = 16  # In a longer file, few of the patterns will ever be hovered over.
_TESTS_PREPARED, _SHORT_STRING, _SECONDS_PREPARING = 30, 120, 0.15

_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.NOTE: types.DiagnosticSeverity.Information,
}


class Checker:
    """Publishes diagnostics: a quick pass over new chunks, a full one, and one for warnings."""

    def __init__(self, job: Job, patience: float, publish: Callable[[list[Any]], object]) -> None:
        self._job, self._patience, self._publish = job, patience, publish
        self._chunk_cache, self._chunks = job.chunk_cache("diagnostics"), job.snapshot.chunks
        self._found = [self._chunk_cache.get(chunk) for chunk in watched(self._chunks)]
        self._warning_cache, self._silencing = job.chunk_cache("warnings"), job.silencing()
        self._warnings = [self._warning_cache.get(chunk) for chunk in watched(self._chunks)]
        self._published: list[Any] | None = None

    def run(self) -> None:
        """Checks the chunks that have no final answer, and publishes after each pass."""
        UNLIMITED.check()
        job = self._job
        new = [at for at, found in enumerate(self._found) if found is None]
        new.sort(key=lambda at: self._chunks[at].span.end < job.snapshot.edited_at)
        time_limits = TimeLimits(Budget(_SECONDS_FOR_UNTESTED), self._patience)
        self._check_chunks(
            new,
            job.explainer(_SECONDS_FOR_EXPLAINING, building=job.preferences.seconds),
            time_limits,
        )
        undone = [at for at, found in enumerate(self._found) if found and not found.is_final]
        if undone:
            self._check_chunks(undone, job.explainer(), None)
        self._seek_warnings()

    def _seek_warnings(self) -> None:
        """Finds and publishes the patterns' warnings in spare time, then prepares their hovers."""
        job, since = self._job, now()
        budget = job.in_spare_time()
        left = [at for at, found in enumerate(self._warnings) if not (found and found.is_final)]
        for at in job.tracked(left):
            budget.check()
            chunk = self._chunks[at]
            with suppress(Exception):  # The passes before have reported it.
                self._warnings[at] = self._warning_cache.put(
                    chunk, self._warnings_in(chunk, budget)
                )
            if now() - since > _PATIENCES_UNPUBLISHED * self._patience:
                self._publish_if_changed()
                since = now()
        if left:
            self._publish_if_changed()
        if len(left) <= _CHUNKS_PREPARED:
            for at in left:
                with suppress(Exception):
                    self._prepare_hovers(job.snapshot.read(self._chunks[at]), budget)

    def _prepare_hovers(self, document: Document, budget: Budget) -> None:
        """Does ahead of time the slow work that a first hover in this document would need."""
        if any(len(range(*case.test.string.span)) > _LONG_STRING for case in document.tests):
            budget.check()
            import_libraries()
        if self._job.preferences.describes:
            for rule in document.rules:
                kind_of(rule).prepare_hover(rule, budget)
        short = (c for c in document.tests if len(range(*c.test.string.span)) <= _SHORT_STRING)
        for case in islice(short, _TESTS_PREPARED):
            budget.check()  # An explanation does not make way meanwhile, so it gets little time.
            explainer = self._job.explainer(_SECONDS_PREPARING, building=_SECONDS_PREPARING)
            explainer.find(judge(case))
            if explainer.hurried:
                break

    def _warnings_in(self, chunk: Chunk, budget: Budget | None) -> ChunkAnswer:
        """The warnings of a chunk's patterns. With no budget, only those already known."""
        found = find_warnings(self._job.snapshot.read(chunk), self._silencing, budget)
        items = [as_json(lsp_diagnostic(self._job, each)) for each in found]
        return ChunkAnswer(items, is_final=budget is not None)

    def _check_chunks(
        self, indices: list[int], explainer: Explainer, time_limits: TimeLimits | None
    ) -> None:
        """Checks the chunks at these indices, publishing now and then, and at the end."""
        count, since = 0, now()
        for at in self._job.tracked(indices):
            found = self._found[at] = self._check_chunk(self._chunks[at], explainer, time_limits)
            if self._warnings[at] is None and self._job.snapshot.edited_at:
                # Those that are known stay in view while the user types.
                with suppress(Exception):
                    self._warnings[at] = self._warnings_in(self._chunks[at], None)
            if (count := count + len(found.items)) > limits.MAX_DIAGNOSTICS:
                break
            if now() - since > _PATIENCES_UNPUBLISHED * self._patience:
                self._publish_if_changed()
                since = now()
        self._publish_if_changed()

    def _check_chunk(
        self, chunk: Chunk, explainer: Explainer, time_limits: TimeLimits | None
    ) -> ChunkAnswer:
        """Runs a chunk's tests, and caches and returns its diagnostics other than warnings."""
        before = explainer.hurried
        try:
            checked = review(self._job.snapshot.read(chunk), time_limits=time_limits)
            failures = (diagnostic for diagnostic, _, _ in checked.failures(explainer))
            kept = self._silencing.kept(checked.diagnostics)
            diagnostics = sorted((*kept, *failures), key=lambda each: each.span)
            is_final = not time_limits or (checked.is_whole and explainer.hurried == before)
        except Exception as error:
            diagnostics, is_final = [logged(error, Span(chunk.span.start, chunk.span.start))], True
        shown = watched(diagnostics[: limits.MAX_DIAGNOSTICS + 1])
        result = ChunkAnswer([as_json(lsp_diagnostic(self._job, each)) for each in shown], is_final)
        # A bad flag in a setting far above would not move with the chunk.
        is_inside = not diagnostics or diagnostics[0].span.start >= chunk.span.start
        return self._chunk_cache.put(chunk, result) if is_inside else result

    def _publish_if_changed(self) -> None:
        """Publishes all the diagnostics found so far, unless the client has just these."""
        listed = (
            item for found in (*self._found, *self._warnings) if found for item in found.items
        )
        distinct = {(_sort_key(item), item["message"]): item for item in listed}
        items = sorted(distinct.values(), key=_sort_key)
        if len(items) > limits.MAX_DIAGNOSTICS:
            message = f"no more than {limits.MAX_DIAGNOSTICS:,} problems are shown: run faxp check"
            excess = warning(Span(0, 0), DiagnosticCode.LIMIT, message)
            items[limits.MAX_DIAGNOSTICS :] = [as_json(lsp_diagnostic(self._job, excess))]
        if items != self._published:
            self._publish(items)
            self._published = items


def _sort_key(diagnostic: dict[str, Any]) -> tuple[int, ...]:
    """A diagnostic's range as four numbers, which sort in the order of the file."""
    start, end = diagnostic["range"]["start"], diagnostic["range"]["end"]
    return start["line"], start["character"], end["line"], end["character"]


def lsp_diagnostic(job: Job, diagnostic: Diagnostic) -> types.Diagnostic:
    """One of faxp's diagnostics in the protocol's form."""
    related = [
        types.DiagnosticRelatedInformation(
            types.Location(job.uri, job.snapshot.positions.range(span)), visible(message)
        )
        for span, message in diagnostic.related
    ]
    return types.Diagnostic(
        related_information=related or None,
        range=job.snapshot.positions.range(diagnostic.span),
        message=visible(diagnostic.message),
        severity=_SEVERITIES[diagnostic.severity],
        code=diagnostic.code.value,
        source="faxp",
        data=None if diagnostic.witness is None else {"witness": as_text(diagnostic.witness)},
    )
