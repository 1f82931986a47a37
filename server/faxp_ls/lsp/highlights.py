"""`faxp/highlights`: the weight of each character, for a client that draws its own heat map."""

from typing import Any

from lsprotocol import types

from faxp_ls.analysis.cases import cases
from faxp_ls.analysis.insights import Investigator, weighted_spans
from faxp_ls.analysis.verdicts import judge
from faxp_ls.lsp.parameters import range_of, required
from faxp_ls.lsp.server import Job, Server

METHOD = "faxp/highlights"


async def highlights(ls: Server, params: Any) -> list[dict[str, object]]:
    uri, within = required(required(params, "textDocument", object), "uri", str), range_of(params)
    return await ls.work(uri, lambda job: _weigh(job, within)) or []


def _weigh(job: Job, within: types.Range | None) -> list[dict[str, object]]:
    positions, investigator = job.snapshot.positions, Investigator(job.cancelled)
    asked = positions.span(within) if within else None
    found: list[dict[str, object]] = []
    for case in cases(job.snapshot.document, asked):
        verdict = judge(case, job.cancelled)
        if insight := investigator.insight(verdict):
            marks = {} if insight.explanation.exact else {"exact": False}
            found += (
                {
                    "range": positions.range(span),
                    "weight": weight,
                    "matches": verdict.matches,
                    **marks,
                }
                for span, weight in weighted_spans(verdict, insight).items()
                if asked is None or (span.start < asked.end and asked.start < span.end)
            )
    return found
