"""`faxp/highlights`: the weight of each character, for a client that draws its own heat map."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from lsprotocol import types

from faxp import limits
from faxp.budget import watched
from faxp_ls.analysis.verdicts import judge
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.parameters import document_uri, range_of
from faxp_ls.lsp.server import Server

METHOD = "faxp/highlights"


async def highlights(ls: Server, params: Any) -> object:
    uri, within = document_uri(params), range_of(params)
    return await ls.reply(uri, lambda job: [*islice(_weigh(job, within), limits.MAX_LISTED)], [])


def _weigh(job: Job, within: types.Range | None) -> Iterator[dict[str, object]]:
    positions, analyzer = job.snapshot.positions, job.analyzer()
    asked = positions.span(within) if within else job.snapshot.whole
    for case in job.snapshot.cases(asked):
        shaded = case.subject.kind.highlights(judge(case), analyzer)
        for span, weight, matches, is_exact, token in watched(shaded):
            if span.start < asked.end and asked.start < span.end:
                entry = {"range": positions.plain_range(span), "weight": weight, "matches": matches}
                entry |= {} if is_exact else {"exact": False}
                yield entry if token is None else entry | {"token": token}
