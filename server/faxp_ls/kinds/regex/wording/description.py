"""The report on a pattern itself: what a piece means, strings that show it, and its groups."""

import re
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import islice

from faxp.settings import Mode
from faxp.syntax import Pattern, flags_of
from faxp.text import Text, as_text
from faxp.warnings import Polynomial
from faxp_ls.document.diagnostic import DiagnosticCode
from faxp_ls.kinds.regex.description import Description
from faxp_ls.kinds.regex.wording.meanings import Meaning, Meanings, flag_meanings
from faxp_ls.kinds.regex.wording.slowness import growth_sentence
from faxp_ls.kinds.regex.wording.worded_warning import WordedWarning
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, capitalised, counted, joined, plain, shortened
from faxp_ls.render.report import Label, Report, Row

_MOST_GROUPS, _MOST_PIECES = 4, 30
_WIDTH = 66  # Of a row of examples.
_MODES = {
    Mode.SEARCH: "found anywhere in a string",
    Mode.MATCH: "matched at a string's start",
    Mode.FULLMATCH: "matched against a whole string",
}


class PatternLabel(StrEnum):
    PIECE = "Here"
    NEW = "New"
    MATCHES = "Matches"
    REJECTS = "Rejects"
    GROUPS = "Groups"
    TIME = "Time"
    WARNING = "Warning"
    FIX = "Fix"


def description_report(
    description: Description,
    position: int | None = None,
    *,
    whole: bool = False,
    warnings: Sequence[WordedWarning] = (),
) -> Report:
    """The report on a pattern itself: examples, groups, time, warnings and what pieces mean.

    `position` is the cursor's, in the pattern. `whole` lists every piece.
    """
    pattern, rows = description.pattern, []
    meanings = Meanings(pattern) if pattern else None
    if pattern and meanings and position is not None:
        offset = pattern.source.scanned_offset(position)
        if meaning := meanings.at(offset):
            rows.append(Row(PatternLabel.PIECE, _piece_with_meaning(meaning)))
    rows.append(Row(PatternLabel.MATCHES, _examples_in_a_row(description.matching)))
    rows.append(Row(PatternLabel.REJECTS, _examples_in_a_row(description.rejected)))
    if pattern:
        rows.append(Row(PatternLabel.GROUPS, _groups_in_words(pattern)))
    of_time = (DiagnosticCode.BACKTRACKING, DiagnosticCode.POLYNOMIAL)
    if pattern and not any(each.code in of_time for each in warnings):
        rows.append(Row(PatternLabel.TIME, growth_sentence(pattern, description.growth)))
    for each in warnings:
        rows.append(Row(PatternLabel.WARNING, each.words))
        if each.changes:
            rows.append(Row(PatternLabel.FIX, [each.title]))
        if each.changes and pattern:
            rows.append(Row(PatternLabel.NEW, [Code(each.fixed(pattern.source.text))]))
    if description.flaw:
        rows.append(Row(Label.NOTE, capitalised([description.flaw + "."])))
    pieces: list[Prose] = []
    if meanings and whole:
        pieces = [
            _piece_with_meaning(each) for each in islice(meanings.in_turn(), _MOST_PIECES + 1)
        ]
    if len(pieces) > _MOST_PIECES:
        pieces[-1] = ["…"]
    return Report(
        None,
        [_mode_and_flags(pattern)] if pattern else [],
        [row for row in rows if row.prose],
        lists=[("In turn", pieces)] if pieces else [],
        title="Pattern",
        has_mark=False,
    )


def description_json(
    description: Description, warnings: Sequence[WordedWarning]
) -> dict[str, object]:
    pattern = description.pattern
    pieces = Meanings(pattern).in_turn() if pattern else ()
    groups = _capturing_groups(pattern) if pattern else ()
    return {
        "matching": list(map(as_text, description.matching)),
        "rejected": list(map(as_text, description.rejected)),
        "groups": [
            {"number": number, "name": title, "pattern": written}
            for number, title, written in groups
        ],
        "pieces": [{"pattern": each.written, "meaning": plain(each.words)} for each in pieces],
        "warnings": [each.json(pattern.source.text) for each in warnings if pattern],
        "degree": description.growth.degree if isinstance(description.growth, Polynomial) else None,
    }


def _mode_and_flags(pattern: Pattern) -> str:
    """Where in a string a pattern is matched, and what its flags i and y do, in words."""
    flags = (flag_meanings(pattern)[f] for f in dict.fromkeys(flags_of(pattern)) if f in "iyw")
    is_anchored = pattern.mode is Mode.SEARCH and pattern.source.scanned.startswith(("^", r"\A"))
    return "; ".join(flags if is_anchored else [_MODES[pattern.mode], *flags])


def _piece_with_meaning(meaning: Meaning) -> Prose:
    return [Code(shortened(meaning.written, 32)), ": ", *meaning.words]


def _examples_in_a_row(texts: list[Text]) -> Prose:
    """As many of the example strings as fit in a row, quoted."""
    while sum(map(len, texts)) > _WIDTH and len(texts) > 1:
        texts = texts[:-1]
    return joined((quoted(text, _WIDTH) for text in texts), ", ")


def _capturing_groups(pattern: Pattern) -> Iterator[tuple[int, str | None, str]]:
    """Each capturing group's number, its name, and the text within its brackets."""
    names = pattern.group_names
    for number, group in sorted(pattern.groups.items()):
        written = re.sub(r"\A\\?\((?:\?P?[<'][^>']*[>'])?", "", pattern.source.excerpt(group.span))
        if number > 0:
            closer = pattern.flavor.spellings.capture.split("{}")[1]
            yield number, names.get(number), written.removesuffix(closer)


def _groups_in_words(pattern: Pattern) -> Prose:
    groups = list(_capturing_groups(pattern))
    shown: list[Prose] = [
        [
            title or str(number),
            " ",
            Code(shortened(" ".join(written.split()) or written or "(?:)", 18)),
        ]
        for number, title, written in groups[:_MOST_GROUPS]
    ]
    if rest := len(groups) - len(shown):
        shown.append([counted(rest, "more", "more")])
    return joined(shown, ", ")
