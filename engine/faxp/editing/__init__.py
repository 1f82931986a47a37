"""The one way to change a pattern: a library of edits, a search among them, and a comparison."""

from faxp.editing.comparison import Change
from faxp.editing.edits import EditKind, PatternEdit

__all__ = ["Change", "EditKind", "PatternEdit"]
