"""Compiled rules, for the server. This is not public API.

`compile_pattern` makes a `CompiledRule`, and `union_of`, `intersection`, `difference` and
`regex_set` combine them. `explain_in_detail` explains a string under one; `dfa_of` and
`explanation_bytes` say more of that explanation, and `import_libraries` makes the first quicker.
"""

from faxp.compiled_rule import QUICK_STATES, CompiledRule
from faxp.compiling import compile_pattern, difference, intersection, regex_set, union_of
from faxp.detailed_explanation import DetailedExplanation, Reason, explain_in_detail
from faxp.explain.diagrams.method import import_libraries
from faxp.explanation import dfa_of, explanation_bytes

__all__ = [
    "QUICK_STATES",
    "CompiledRule",
    "DetailedExplanation",
    "Reason",
    "compile_pattern",
    "dfa_of",
    "difference",
    "explain_in_detail",
    "explanation_bytes",
    "import_libraries",
    "intersection",
    "regex_set",
    "union_of",
]
