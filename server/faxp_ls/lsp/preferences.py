"""What the user has set in the editor."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from faxp import InputError
from faxp.settings import Wildcard
from faxp_ls.checking.explainer import DEFAULT_WILDCARD, SECONDS_EACH, Weights
from faxp_ls.document.project_settings import Codes, read_switches
from faxp_ls.document.workspace import PatternFunction, read_functions

_NAMES = (
    "faxp",
    "timeBudget",
    "wildcard",
    "weights",
    "patternHover",
    "patternFunctions",
    "warnings",
)
_MILLISECONDS = (10, 60_000)


class Preferences(NamedTuple):
    seconds: float = SECONDS_EACH
    wildcard: str = DEFAULT_WILDCARD  # For the tests whose file states none.
    weights: Weights = Weights.CAUSE
    describes: bool = True  # Whether a pattern has a hover.
    functions: Mapping[str, PatternFunction] = {}
    off: Codes = frozenset()  # The warnings that are not wanted.


def has_preferences(given: Any) -> bool:
    """Whether these settings say anything of faxp's. They may all be another tool's."""
    return isinstance(given, dict) and not given.keys().isdisjoint(_NAMES)


def read_preferences(given: Any) -> tuple[Preferences, list[str]]:
    """The settings, and what is wrong with them. A bad value gives way to the default."""
    given = given.get("faxp", given) if isinstance(given, dict) else None
    given = given if isinstance(given, dict) else {}
    read, faults = Preferences(), []
    budget, wildcard = given.get("timeBudget"), given.get("wildcard")
    if isinstance(budget, int | float) and _MILLISECONDS[0] <= budget <= _MILLISECONDS[1]:
        read = read._replace(seconds=budget / 1000)
    elif budget is not None:
        faults.append("faxp.timeBudget is a number of milliseconds, from 10 to 60000")
    if (weights := given.get("weights")) in list(Weights):
        read = read._replace(weights=Weights(weights))
    elif weights is not None:
        faults.append("faxp.weights is cause or string")
    read = read._replace(describes=given.get("patternHover") is not False)
    try:
        read = read._replace(functions=read_functions(given.get("patternFunctions") or {}))
    except ValueError as error:
        faults.append(f"faxp.patternFunctions is not used: {error}")
    try:
        switches = given.get("warnings")
        read = read._replace(off=read_switches(True if switches is None else switches))
    except ValueError as error:
        faults.append(f"faxp.warnings is not used: {error}")
    if wildcard is not None:
        with suppress(InputError):
            return read._replace(wildcard=str(Wildcard.parse(str(wildcard)))), faults
        faults.append("faxp.wildcard is a range such as 1..1, 1..inf or 0..inf")
    return read, faults
