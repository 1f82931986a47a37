"""What an anchor means. That is told by where it holds, as flavors spell it in many ways."""

from faxp.results import where_it_holds
from faxp.syntax import Node

_PROBE = "  a\nbc d\n"
_MEANINGS = {
    (0,): "the start of the string",
    (9,): "the very end of the string",
    (8, 9): "the end of the string, or just before a final newline",
    (0, 4): "the start of a line",
    (0, 4, 9): "the start of a line",
    (3, 8, 9): "the end of a line",
    (2, 3, 4, 6, 7, 8): "the edge of a word",
    (0, 1, 5, 9): "a place that is not the edge of a word",
    (2, 4, 7): "the start of a word",
    (3, 6, 8): "the end of a word",
}


def anchor_in_words(anchor: Node, written: str) -> str:
    """An anchor's meaning; empty if it is none of the usual ones."""
    if written == r"\G":  # In one search it holds just where `\A` does.
        return "where the last match ended, or at first the start of the string"
    meaning = _MEANINGS.get(where_it_holds(anchor, _PROBE), "")
    if "final" in meaning and 1 in where_it_holds(anchor, "a\r"):
        return meaning.replace("newline", "newline, CR or CRLF")
    return meaning
