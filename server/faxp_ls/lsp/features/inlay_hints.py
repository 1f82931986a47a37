"""The verdict after each test."""

from itertools import islice

from lsprotocol import types

from faxp import limits
from faxp_ls.analysis.judging import judge
from faxp_ls.lsp.job import Job
from faxp_ls.render.hover_text import verdict_label
from faxp_ls.render.prose import visible


def inlay_hints(job: Job, params: types.InlayHintParams) -> list[types.InlayHint]:
    positions = job.snapshot.positions
    within = positions.span(params.range)
    hints = []
    for case in islice(job.snapshot.cases(within), limits.MAX_LISTED):
        # A constant that is passed in several places has a verdict in each.
        end = (case.test.passed or case.test.strings[-1].span).end
        if within.start <= end <= within.end:
            verdict = judge(case)
            hints.append(
                types.InlayHint(
                    position=positions.position(end),
                    label=verdict_label(verdict),
                    tooltip=visible(verdict.why_undecided) or None,
                    padding_left=True,
                )
            )
    return hints
