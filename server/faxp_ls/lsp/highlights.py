"""`faxp/highlights`: the weight of each character, for a client that draws its own heat map."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from lsprotocol import types

from faxp import limits
from faxp.budget import watched
from faxp.errors import Span
from faxp_ls.analysis.insights import Investigator
from faxp_ls.analysis.placing import token_spans, weighted_spans
from faxp_ls.analysis.results import Verdict
from faxp_ls.analysis.verdicts import judge
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.parameters import document_uri, range_of
from faxp_ls.lsp.server import Server

METHOD = "faxp/highlights"


async def highlights(ls: Server, params: Any) -> object:
    uri, within = document_uri(params), range_of(params)
    return await ls.reply(uri, lambda job: [*islice(_weigh(job, within), limits.MAX_LISTED)], [])


def _weigh(job: Job, within: types.Range | None) -> Iterator[dict[str, object]]:
    positions, investigator = job.snapshot.positions, job.investigator()
    asked = positions.span(within) if within else job.snapshot.whole
    for case in job.snapshot.cases(asked):
        for span, marks in watched(_marked(judge(case), investigator)):
            if span.start < asked.end and asked.start < span.end:
                yield {"range": positions.plain_range(span), **marks}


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
