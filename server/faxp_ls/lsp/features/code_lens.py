"""Above each rule: how many of its tests pass, and a way to explain one."""

from collections.abc import Iterator

from lsprotocol import types

from faxp import limits
from faxp.budget import watched
from faxp.errors import Span
from faxp_ls.analysis.judging import judge
from faxp_ls.document.lookup import subjects
from faxp_ls.document.model import Case
from faxp_ls.formats.chunks import Chunk
from faxp_ls.lsp.chunk_cache import ChunkAnswer
from faxp_ls.lsp.features.explain import explain_command
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.protocol import as_json
from faxp_ls.render.hover_text import tally

OPTIONS = types.CodeLensOptions(resolve_provider=False)


def code_lenses(job: Job, _: types.CodeLensParams) -> list[object]:
    chunk_cache, lenses = job.chunk_cache("lenses"), []
    for chunk in job.tracked(job.snapshot.chunks):
        found = chunk_cache.get(chunk) or chunk_cache.put(
            chunk, ChunkAnswer([*_lenses_in(job, chunk)])
        )
        lenses += found.items
        if len(lenses) >= limits.MAX_LISTED:
            break
    return lenses[: limits.MAX_LISTED]


def _lenses_in(job: Job, chunk: Chunk) -> Iterator[object]:
    """The two lenses above each tested rule or section of a chunk: its tally, and Explain."""
    positions = job.snapshot.positions
    for subject in watched(subjects(job.snapshot.read(chunk))):
        tests = [test for test in subject.tests if not test.is_implicit]
        if verdicts := [judge(Case(test, subject)) for test in tests]:
            first = min(verdicts, key=lambda verdict: (verdict.ok, verdict.matches is None))
            string = positions.range(first.case.test.string.span)
            place = positions.range(Span(subject.span.start, subject.span.start))
            for title in (tally(verdicts), "Explain"):
                yield as_json(types.CodeLens(place, explain_command(title, job.uri, string)))
