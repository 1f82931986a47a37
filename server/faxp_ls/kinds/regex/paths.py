"""The path of a string's match."""

from contextlib import suppress

from faxp.budget import UNLIMITED, Budget
from faxp.errors import LimitError
from faxp.results import Path, Tracer
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.verdict import Query
from faxp_ls.document.model import RuleSpec

_LEAST_BYTES = 100_000  # A small one is quick to make again, so few are kept.


@CACHES.automata.memoize(lambda _, tracer: max(tracer.bytes_held, _LEAST_BYTES))
def tracer_of(spec: RuleSpec) -> Tracer:
    """The cached `Tracer` that finds the paths of a regex's matches."""
    return Tracer(compiled((spec,)).own_pattern(), UNLIMITED)


def path_of(query: Query, budget: Budget) -> Path | None:
    """The path of a query's match through its one regex.

    None if the string does not match, or a limit ends the search.
    """
    with suppress(LimitError):
        return tracer_of(query.specs[0]).path(query.text, budget)
    return None
