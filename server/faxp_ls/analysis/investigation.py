"""All that can be found out about one string in a given time."""

from contextlib import suppress
from itertools import islice, takewhile

from faxp import Explanation, LimitError
from faxp.budget import Budget
from faxp.inspection import clues_for
from faxp.settings import Flavor
from faxp_ls.analysis.pitfalls import find_pitfall
from faxp_ls.analysis.results import Blame, Insight, Query
from faxp_ls.analysis.rules import compiled

_CLUES_SHARE, _MOST_FOR_CLUES = 0.2, 0.3
_POSITIONS_COMPARED = 10_000  # Listing one reason may take a step for each character.


def investigate(
    query: Query, seconds: float, method: str = "auto", *, clues_only: bool = False
) -> Insight:
    rule, spec = compiled(query.specs), query.specs[0]
    budget, keywords = Budget(seconds), []
    if len(query.specs) == 1 and spec.is_signature and isinstance(query.text, bytes):
        from faxp_ls.analysis.keywords import keyword_results

        with suppress(LimitError):
            keywords = keyword_results(spec, query.text, budget.share(0.4))
        seconds = budget.remaining
    share = 0 if clues_only else max(seconds * (1 - _CLUES_SHARE), seconds - _MOST_FOR_CLUES)
    explanation = rule.explain(query.text, query.wildcard, method, share)
    blame = _blame(explanation)
    axp = blame.positions[: 1 if blame.each else None] if blame else None
    clues = clues_for(rule, query.text, explanation, axp, budget)
    has_pitfalls = explanation.exact and spec.flavor in set(Flavor)
    pitfall = find_pitfall(query, rule, explanation, clues) if has_pitfalls else None
    return Insight(query, explanation, clues, blame, pitfall, tuple(keywords))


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
