"""`faxp/highlights`: the weight of each character, for a client that draws its own heat map."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from faxp import limits
from faxp.budget import watched
from faxp_ls.analysis.judging import judge
from faxp_ls.checking.explainer import Weights
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.parameters import document_uri, member, range_of
from faxp_ls.lsp.server import Server

METHOD = "faxp/highlights"


async def highlights(ls: Server, params: Any) -> object:
    """Answers `faxp/highlights` with the weights of the test strings in a range."""
    uri, within, weights = document_uri(params), range_of(params), member(params, "weights", str)
    if weights not in (None, *Weights):
        raise JsonRpcInvalidParams("weights is cause or string")
    task = partial(_weighted_ranges, within=within, of_causes=weights == Weights.CAUSE)
    return await ls.reply(uri, lambda job: [*islice(task(job), limits.MAX_LISTED)], [])


def _weighted_ranges(
    job: Job, within: types.Range | None, of_causes: bool
) -> Iterator[dict[str, object]]:
    """The JSON entry of each shaded character or gap of the test strings in a range."""
    job.preferences = job.preferences._replace(weights=Weights.CAUSE)
    positions, explainer = job.snapshot.positions, job.explainer()
    asked = positions.span(within) if within else job.snapshot.whole
    for verdict in map(judge, job.snapshot.cases(asked)):
        shaded = kind_of(verdict).highlights(
            verdict, explainer.find if of_causes else explainer.explain
        )
        for span, weight, matches, is_exact, token, step in watched(shaded):
            is_gap = span.start == span.end and asked.start <= span.start <= asked.end
            if is_gap or (span.start < asked.end and asked.start < span.end):
                entry = {"range": positions.plain_range(span), "weight": weight, "matches": matches}
                passed = True if of_causes and verdict.outcome == "passed" else None
                more = {
                    "exact": None if is_exact else False,
                    "token": token,
                    "step": step,
                    "passed": passed,
                }
                yield entry | {name: value for name, value in more.items() if value is not None}
