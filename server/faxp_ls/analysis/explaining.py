"""Explaining one string in a given time, and choosing the reason to show."""

from itertools import islice, takewhile

from faxp import Explanation
from faxp.budget import Budget
from faxp.settings import Method
from faxp.toolkit import details_for
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.results import Analysis, Blame, Query

_DETAILS_SHARE, _MOST_FOR_DETAILS = 0.12, 0.3
_POSITIONS_COMPARED = 10_000  # Listing one reason may take a step for each character.


def explain(
    query: Query, seconds: float, method: Method = Method.AUTO, *, details_only: bool = False
) -> Analysis:
    rule, budget = compiled(query.specs), Budget(seconds)
    share = 0 if details_only else max(seconds * (1 - _DETAILS_SHARE), seconds - _MOST_FOR_DETAILS)
    explanation = rule.explain(query.text, query.wildcard, method, share)
    blame = _blame(explanation)
    axp = blame.positions[: 1 if blame.each else None] if blame else None
    return Analysis(
        query, explanation, details_for(rule, query.text, explanation, axp, budget), blame
    )


def _blame(explanation: Explanation) -> Blame | None:
    first = next(iter(explanation.axps), None)
    if first is None:
        return None
    smallest = takewhile(lambda axp: len(axp) == len(first), explanation.axps)
    if len(first) == 1:
        positions = tuple(position for (position,) in smallest)
        return Blame(positions, each=len(positions) > 1)
    # The reason reads best beside the fix when they are about the same characters.
    edited = {edit.position for fix in explanation.fixes[:1] for edit in fix.edits}
    return Blame(
        max(
            islice(smallest, 1 + _POSITIONS_COMPARED // (len(explanation.ffa) + 20)),
            key=lambda axp: (len(edited.intersection(axp)), axp[0] - axp[-1] if axp else 0),
        )
    )
