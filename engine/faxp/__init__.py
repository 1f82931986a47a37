"""Why a string does or does not match a rule. The names in `__all__` are the whole public API."""

from faxp.compiling import compile, from_fsm, union
from faxp.errors import Error, InputError, LimitError, PatternError, UnsupportedError
from faxp.explain.explanation import Explanation
from faxp.explain.fixes import Edit, Fix
from faxp.rule import Rule

__all__ = [
    "Edit",
    "Error",
    "Explanation",
    "Fix",
    "InputError",
    "LimitError",
    "PatternError",
    "Rule",
    "UnsupportedError",
    "compile",
    "from_fsm",
    "union",
]
