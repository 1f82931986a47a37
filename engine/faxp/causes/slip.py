"""What a slip is. `slips.py` finds them."""

from typing import NamedTuple

from faxp.causes.cause import CauseKind
from faxp.editing.edits import PatternEdit
from faxp.errors import Span
from faxp.syntax import tree
from faxp.syntax.charset import CharSet


class Slip(NamedTuple):
    """A place where a pattern does not say what it seems to, with the edit that mends it."""

    kind: CauseKind
    span: Span
    edit: PatternEdit  # It gives the pattern that was meant.
    nodes: tuple[tree.Node, ...]
    is_sure: bool
    strays: CharSet | None = None  # What its nodes take, and were not meant to.
    edges: tuple[str, str] = ("", "")  # Of a choice: what only its outer branches have.
