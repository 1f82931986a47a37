"""Well-known traps of the flavors. Each is named only where it is what decides the verdict."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from faxp import Explanation, InputError, Rule
from faxp.explain.clues import Clues
from faxp.explain.fixes import piece_for
from faxp.explain.question import as_text
from faxp.syntax.tree import Assertion, walk
from faxp_ls.analysis.results import Pitfall, Query, Trap

_IN_UNICODE: dict[str, Callable[[str], bool]] = {
    r"\s": str.isspace,
    r"\d": str.isdecimal,
    r"\w": str.isalnum,
}


def find_pitfall(
    query: Query, rule: Rule, explanation: Explanation, clues: Clues
) -> Pitfall | None:
    def matches(variant: str) -> bool:
        return rule.matches(variant.encode("latin-1") if rule.is_bytes else variant)

    text, is_javascript = as_text(query.text), query.specs[0].flavor == "javascript"
    with suppress(InputError):  # A variant may leave the alphabet.
        if explanation.matches:
            return next(_behind_a_match(text, is_javascript, explanation, clues, matches), None)
        return next(_behind_a_rejection(text, is_javascript, explanation, clues, matches), None)
    return None


def _behind_a_match(
    text: str, is_javascript: bool, found: Explanation, clues: Clues, matches: Callable[[str], bool]
) -> Iterator[Pitfall]:
    if not (clues.match and clues.pattern):
        return
    end, excerpt = clues.match.groups[0].end, clues.pattern.source.excerpt
    assertions = (excerpt(n.span) for n in walk(clues.pattern.tree) if isinstance(n, Assertion))
    next_char = text[end : end + 1]
    if next_char and "$" in assertions and not matches(f"{text[:end]}\t{text[end + 1 :]}"):
        if is_javascript and next_char != "\n":
            yield Pitfall(Trap.OTHER_LINE_END, end, "$")
        elif not is_javascript and text[end:] == "\n" and not matches(text + "\t\t"):
            yield Pitfall(Trap.FINAL_NEWLINE, end, "$")
    for position, piece in enumerate(() if text.isascii() else clues.match.pieces):
        if piece and piece.text in (r"\s", r"\d") and not text[position].isascii():
            yield from [Pitfall(Trap.UNICODE_CLASS, position, piece.text)] * (
                found.ffa[position] > 0
            )


def _behind_a_rejection(
    text: str, is_javascript: bool, found: Explanation, clues: Clues, matches: Callable[[str], bool]
) -> Iterator[Pitfall]:
    if "$" in clues.failed_checks:
        if not is_javascript and "\r\n" in text and matches(text.replace("\r\n", "\n")):
            line_ends = [end.start() for end in re.finditer("\r\n", text)]
            yield Pitfall(Trap.CARRIAGE_RETURN, max(line_ends, key=found.ffa.__getitem__), "$")
        if is_javascript and text.endswith("\n") and matches(text[:-1]):
            yield Pitfall(Trap.ONLY_THE_END, len(text) - 1, "$")
    for fix in found.fixes:
        traps = []
        for edit in fix.edits:
            piece, old = piece_for(edit), text[edit.position : edit.position + 1]
            if piece and edit.kind == "replace" and ord(old) not in piece.chars:
                if piece.text == ".":
                    traps.append(Pitfall(Trap.DOT, edit.position, "."))
                elif isinstance(fix.text, str) and _IN_UNICODE.get(piece.text, str.isascii)(old):
                    traps += [Pitfall(Trap.ASCII_CLASS, edit.position, piece.text)] * (
                        not old.isascii()
                    )
        if len(traps) == len(fix.edits):
            yield traps[0]
