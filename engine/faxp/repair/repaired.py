"""A repaired pattern, and the strings that show what the repair changes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from faxp.editing.comparison import Change, Comparison
from faxp.editing.edits import EditKind, PatternEdit, Rewrite
from faxp.editing.search import Candidate
from faxp.examples.generate import covering_strings
from faxp.results.expected import Expectation
from faxp.syntax.pattern import Pattern
from faxp.text import Text, as_text, like

LONGEST_EXAMPLE = 30  # A longer string that is made from the pattern reads as noise.
_UNQUOTINGS = (EditKind.DROP_DELIMITERS, EditKind.HALVE_BACKSLASHES, EditKind.RESTORE_BACKSLASHES)


class Repaired(NamedTuple):
    """An edited pattern, with strings besides the test's that show how far the edits reach."""

    edits: list[PatternEdit]
    pattern: Pattern
    rewrites: list[Rewrite]  # In the pattern as it was given.
    gained: Text | None
    lost: Text | None
    change: Change | None  # Of a group, in a passing test that does not state it.

    @property
    def is_of_quoting(self) -> bool:
        """Whether the repair only undoes quoting that was pasted with the pattern."""
        return self.edits[0].kind in _UNQUOTINGS


def with_examples(
    candidate: Candidate,
    first: Pattern,
    target: Expectation,
    comparison: Comparison,
    change: Change | None,
) -> Repaired:
    """A candidate as a repair of the pattern `first`, with a string that it gains or loses."""
    edits, text = candidate.edits, target.text
    own = [like(text, s) for edit in edits for s in edit.samples if s != as_text(text)]
    # Any other edit is proved to lose nothing, or only narrows.
    is_open = target.results or any(edit.is_slip for edit in edits)
    usual = sorted(_readable(covering_strings(first), text), key=_is_long) if is_open else []
    if target.matches:
        is_pasted = edits[0].kind in _UNQUOTINGS  # What matched with the quoting is no loss.
        gained, lost = comparison.gained(own), None if is_pasted else comparison.lost(usual)
    else:
        new = _readable(covering_strings(candidate.pattern), text) if is_open else []
        gained, lost = comparison.gained(new), comparison.lost(_readable(own, text))
    return Repaired(edits, candidate.pattern, candidate.rewrites, gained, lost, change)


def _readable(samples: Iterable[Text], avoided: Text) -> Iterator[Text]:
    """The samples that are printable and not blank, less one."""
    return (s for s in samples if s != avoided and as_text(s).strip() and as_text(s).isprintable())


def _is_long(text: Text) -> bool:
    return len(text) > LONGEST_EXAMPLE
