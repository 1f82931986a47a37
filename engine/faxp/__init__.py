"""Why a string does or does not match a rule. The names in `__all__` are the whole public API."""

from faxp.causes.cause import Cause
from faxp.errors import Error, InputError, LimitError, PatternError, UnsupportedError
from faxp.explanation import Explanation
from faxp.fixes.fix import Edit, Fix
from faxp.rule import Rule, compile, from_fsm, union

__all__ = [
    "Cause",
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
