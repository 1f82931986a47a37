"""A report: what a hover, the terminal and the panel show, as typed rows."""

from collections.abc import Callable, Sequence
from enum import StrEnum
from typing import NamedTuple

from faxp.errors import Span
from faxp_ls.render.heat_map import Cell
from faxp_ls.render.prose import Prose

MARKS = {True: "✓", False: "✗", None: "?"}
TITLES = {True: "Matches", False: "Does not match", None: "Undecided"}


class Label(StrEnum):
    """What a row is about. A kind of rule may have an enum of its own beside this."""

    WHY = "Why"
    NEAR = "Near"
    STRING = "String"
    OR = "Or"
    REASON = "Reason"
    MATCH = "Match"
    ALL = "All"
    GOT = "Got"
    RETURNS = "Gives"
    SHAPE = "Shape"
    READ = "Read"
    PATH = "Path"
    NOTE = "Note"
    RULE = "Rule"
    MORE = "…"


class Row(NamedTuple):
    label: StrEnum
    prose: Prose


class Report(NamedTuple):
    matches: bool | None
    subject: Prose  # Follows the headline.
    rows: Sequence[Row] = ()
    heat: Sequence[list[Cell]] = ()
    footnotes: Sequence[Prose] = ()
    lists: Sequence[tuple[str, list[Prose]]] = ()
    outline: Sequence[tuple[int, Prose]] = ()  # A nested list: each line with its depth.
    title: str = ""  # In place of the verdict's usual words.
    has_mark: bool = True
    passes: bool | None = None  # For a test that expects a verdict: whether it has it.
    has_more: bool = False  # The panel has the reasons and weights that this leaves out.
    # The pattern and the string, with a step for each group's colour.
    groups: Sequence[list[Cell]] = ()
    link: Span | None = None  # What in the file decides the verdict.

    @property
    def headline(self) -> str:
        """The report's first words with their mark, such as "✓ Matches"."""
        title = self.title or TITLES[self.matches]
        if not self.has_mark:
            return title
        mark = MARKS[self.matches if self.passes is None else self.passes]
        return f"{mark} {title}"

    def row(self, label: StrEnum) -> Prose:
        """The prose of the first row with this label; empty if there is none."""
        return next((row.prose for row in self.rows if row.label is label), [])


# Takes a function that makes the report on what is known so far, should time run out.
KeepReport = Callable[[Callable[[], Report]], object]
