"""What there is to say of a pattern with no string: its tree, and some strings that show it."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from faxp import limits
from faxp.budget import Budget
from faxp.errors import Error, UnsupportedError
from faxp.examples import illustrations
from faxp.results import Finder
from faxp.syntax import Pattern
from faxp.text import Text
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.compiling import compile_error, compiled
from faxp_ls.document.model import RuleSpec
from faxp_ls.kinds.regex.warning_search import NOT_YET, Growth, Undecided, growth_of


class Description(NamedTuple):
    pattern: Pattern | None  # None if it cannot be read, or is too long to describe.
    matching: list[Text]
    rejected: list[Text]
    flaw: str = ""  # Why it has no verdicts.
    growth: Growth | None = None
    captures: tuple[Text, dict[int, Text]] | None = None  # An example, and its groups' texts.
    is_cut: bool = False  # The time ran out in the search for examples.


class _Examples(NamedTuple):
    matching: list[Text]
    rejected: list[Text]
    cut_after: float = math.inf  # The seconds that the search had, if they were too few.


def description_of(
    spec: RuleSpec,
    budget: Budget,
    *,
    is_awaited: bool = False,
    keep: Callable[[Description], object] | None = None,
) -> Description:
    """A pattern's tree, some strings that it matches and rejects, and how its time grows.

    If it `is_awaited`, a growth that takes long is left for the next time that it is asked.
    Before each stage that may be slow, `keep` is given what is known by then.
    """
    if len(spec.pattern) > limits.MAX_REPAIRED_PATTERN:
        return Description(None, [], [], "it is too long to describe")
    if keep:
        with suppress(Error):
            if tree := spec.tree():  # Some kinds of rule have none until they are compiled.
                keep(Description(tree, [], []))
    error = compile_error(spec)
    try:
        pattern = spec.tree() if error else compiled((spec,)).pattern
    except Error:
        pattern = None
    if pattern is None:
        flaw = error.message if error else ""
        is_ours = isinstance(error, UnsupportedError)
        return Description(None, [], [], f"faxp cannot read it: {flaw}" if is_ours else flaw)

    seconds = budget.remaining

    def examples() -> _Examples:
        assert pattern is not None
        if error and spec.alphabet:
            return _Examples([], [])
        both = illustrations(pattern, None if error else compiled((spec,)), budget)
        matching, rejected = ([text for text in texts if not spec.doubt(text)] for texts in both)
        return _Examples(matching, rejected, math.inf if budget.remaining else seconds)

    def will_do(known: _Examples) -> bool:
        # A search that was cut short is worth repeating only with much more time.
        return bool(known.matching and known.rejected) and 2 * known.cut_after >= seconds

    flaw = f"tests of it are undecided, as {error.message}" if error else ""
    if keep:
        keep(Description(pattern, [], [], flaw))
    matching, rejected, cut_after = CACHES.answers.ensure(
        (description_of, spec), examples, lambda _: spec.bytes_held, will_do
    )
    if keep:
        keep(Description(pattern, matching, rejected, flaw))
    find = partial(_captures, pattern, matching, budget.share(0.2))
    captures = CACHES.answers.ensure(
        (_captures, spec, *matching), find, lambda _: spec.bytes_held, bool
    )
    share, asked = budget.share(0.5), (growth_of, spec, "asked")
    if is_awaited and not CACHES.answers.peek(asked):
        CACHES.answers.put(asked, True, spec.bytes_held)
        share = share.of_checks(limits.MAX_AWAITED_STEPS)
    growth = growth_of(spec, share)
    if is_awaited and not CACHES.answers.peek((growth_of, spec)) and share.remaining:
        growth = Undecided(NOT_YET)
    return Description(pattern, matching, rejected, flaw, growth, captures, cut_after < math.inf)


def _captures(
    pattern: Pattern, examples: list[Text], budget: Budget
) -> tuple[Text, dict[int, Text]] | None:
    """The longest example and what its groups capture, if that is found and is any text."""
    if examples and any(pattern.groups) and not pattern.uncertain:
        with suppress(Error):
            finder = Finder(pattern, text := max(examples, key=len), budget)
            if found := finder.first():
                texts = {n: finder.stretch(*span) for n, span in found.groups.items() if n > 0}
                return (text, texts) if any(texts.values()) else None
    return None
