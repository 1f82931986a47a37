"""Why a string does or does not match a rule. The names in `__all__` are the whole public API."""

from faxp.causes.cause import Cause
from faxp.comparing import Comparison
from faxp.errors import Error, InputError, LimitError, PatternError, UnsupportedError
from faxp.explanation import Explanation
from faxp.fixes.fix import Edit, Fix
from faxp.rule import Rule, compare, compile, from_fsm, union

__all__ = [
    "Cause",
    "Comparison",
    "Edit",
    "Error",
    "Explanation",
    "Fix",
    "InputError",
    "LimitError",
    "PatternError",
    "Rule",
    "UnsupportedError",
    "compare",
    "compile",
    "from_fsm",
    "union",
]
