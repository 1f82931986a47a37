"""Joins a regex's own warnings with those on its host's syntax and its engine's release."""

from collections.abc import Iterable, Iterator

from faxp.budget import Budget
from faxp_ls.document.diagnostic import Diagnostic
from faxp_ls.document.model import Document, RuleDef
from faxp_ls.kinds.regex.refused import RefusedSpec, refusal_warnings
from faxp_ls.kinds.regex.release_notes import release_notes


def with_engine_warnings(
    own: Iterable[Diagnostic], rule: RuleDef, document: Document, budget: Budget | None
) -> Iterator[Diagnostic]:
    if isinstance(rule.spec, RefusedSpec):
        yield from refusal_warnings(rule, rule.spec)
    else:
        yield from release_notes(rule, document, budget)
        yield from own
