"""`faxp/highlights`: the weight of each character, for a client that draws its own heat map."""

from collections.abc import Iterator
from typing import Any

from lsprotocol import types

from faxp.errors import Span
from faxp_ls.analysis.cases import cases
from faxp_ls.analysis.insights import Investigator, token_spans, weighted_spans
from faxp_ls.analysis.results import Verdict
from faxp_ls.analysis.verdicts import judge
from faxp_ls.lsp.parameters import document_uri, range_of
from faxp_ls.lsp.server import Job, Server

METHOD = "faxp/highlights"


async def highlights(ls: Server, params: Any) -> list[dict[str, object]]:
    uri, within = document_uri(params), range_of(params)
    return await ls.work(uri, lambda job: _weigh(job, within)) or []


def _weigh(job: Job, within: types.Range | None) -> list[dict[str, object]]:
    positions, investigator = job.snapshot.positions, job.investigator()
    asked = positions.span(within) if within else None
    return [
        {"range": positions.range(span), **marks}
        for case in cases(job.snapshot.document, asked)
        for span, marks in _marked(judge(case, job.cancelled), investigator)
        if asked is None or (span.start < asked.end and asked.start < span.end)
    ]


def _marked(
    verdict: Verdict, investigator: Investigator
) -> Iterator[tuple[Span, dict[str, object]]]:
    if verdict.is_stream:
        for index, (span, token) in enumerate(token_spans(verdict)):
            yield span, {"weight": 1.0, "matches": bool(token.rules), "token": index}
    elif insight := investigator.insight(verdict):
        marks = {} if insight.explanation.exact else {"exact": False}
        for span, weight in weighted_spans(verdict, insight).items():
            yield span, {"weight": weight, "matches": verdict.matches, **marks}
