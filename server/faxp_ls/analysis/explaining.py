"""Explaining a query's string, in the paper's terms."""

from typing import Any

from faxp.causes import Diagnosis
from faxp.toolkit import DetailedExplanation, explain_in_detail
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.verdict import Query

# What is told of a string: its causes if it has any, and else its explanation.
DiagnosisOrExplanation = Diagnosis | DetailedExplanation


def explain(query: Query, seconds: float, **options: Any) -> DetailedExplanation:
    """A query's explanation, as far as it is found in `seconds`.

    `options` are those of `explain_in_detail`.
    """
    detailed = explain_in_detail(
        compiled(query.specs), query.text, query.wildcard, seconds, **options
    )
    detailed.alphabet = query.specs[0].alphabet
    return detailed
