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
from faxp_ls.kinds.regex.wording.meanings import FLAG_MEANINGS, Meaning, Meanings
from faxp_ls.kinds.regex.wording.warnings import Told, growth_sentence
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
    MATCHES = "Matches"
    REJECTS = "Rejects"
    GROUPS = "Groups"
    TIME = "Time"
    WARNING = "Warning"
    FIX = "Fix"


def description_report(
    found: Description,
    position: int | None = None,
    *,
    whole: bool = False,
    warnings: Sequence[Told] = (),
) -> Report:
    """`position` is the cursor's, in the pattern. `whole` lists every piece."""
    pattern, rows = found.pattern, []
    meanings = Meanings(pattern) if pattern else None
    if pattern and meanings and position is not None:
        offset = pattern.source.scanned_offset(position)
        rows += [Row(PatternLabel.PIECE, _told(m)) for m in [meanings.at(offset)] if m]
    rows.append(Row(PatternLabel.MATCHES, _examples(found.matching)))
    rows.append(Row(PatternLabel.REJECTS, _examples(found.rejected)))
    rows.append(Row(PatternLabel.GROUPS, _groups(pattern) if pattern else []))
    if pattern and not any(each.code is DiagnosticCode.BACKTRACKING for each in warnings):
        rows.append(Row(PatternLabel.TIME, growth_sentence(pattern, found.growth)))
    for each in warnings:
        rows.append(Row(PatternLabel.WARNING, each.words))
        rows.append(Row(PatternLabel.FIX, [each.title] if each.changes else []))
    rows.append(Row(Label.NOTE, capitalised([found.flaw + "."]) if found.flaw else []))
    pieces = (
        [_told(m) for m in islice(meanings.in_turn(), _MOST_PIECES + 1)]
        if meanings and whole
        else []
    )
    pieces[_MOST_PIECES:] = [["…"]] * len(pieces[_MOST_PIECES:])
    return Report(
        None,
        [_setting(pattern)] if pattern else [],
        [row for row in rows if row.prose],
        lists=[("In turn", pieces)] * bool(pieces),
        title="Pattern",
        has_mark=False,
    )


def description_json(found: Description, warnings: Sequence[Told]) -> dict[str, object]:
    pattern = found.pattern
    pieces = Meanings(pattern).in_turn() if pattern else ()
    return {
        "matching": list(map(as_text, found.matching)),
        "rejected": list(map(as_text, found.rejected)),
        "groups": [
            {"number": number, "name": title, "pattern": written}
            for number, title, written in (_listed(pattern) if pattern else ())
        ],
        "pieces": [{"pattern": each.written, "meaning": plain(each.words)} for each in pieces],
        "warnings": [each.json(pattern.source.text) for each in warnings if pattern],
        "degree": found.growth.degree if isinstance(found.growth, Polynomial) else None,
    }


def _setting(pattern: Pattern) -> str:
    flags = (FLAG_MEANINGS[f] for f in dict.fromkeys(flags_of(pattern)) if f in "iy")
    is_anchored = pattern.mode is Mode.SEARCH and pattern.source.scanned.startswith(("^", r"\A"))
    return "; ".join([*[_MODES[pattern.mode]] * (not is_anchored), *flags])


def _told(meaning: Meaning) -> Prose:
    return [Code(shortened(meaning.written, 32)), ": ", *meaning.words]


def _examples(texts: list[Text]) -> Prose:
    while sum(map(len, texts)) > _WIDTH and texts[1:]:
        texts = texts[:-1]
    return joined((quoted(text, _WIDTH) for text in texts), ", ")


def _listed(pattern: Pattern) -> Iterator[tuple[int, str | None, str]]:
    names = pattern.group_names
    for number, group in sorted(pattern.groups.items()):
        written = re.sub(
            r"\A\((?:\?P?[<'][^>']*[>'])?|\)\Z", "", pattern.source.excerpt(group.span)
        )
        yield from [(number, names.get(number), written)] * (number > 0)


def _groups(pattern: Pattern) -> Prose:
    groups = list(_listed(pattern))
    shown: list[Prose] = [
        [
            title or str(number),
            " ",
            Code(shortened(" ".join(written.split()) or written or "(?:)", 18)),
        ]
        for number, title, written in groups[:_MOST_GROUPS]
    ]
    rest = len(groups) - len(shown)
    return joined([*shown, [counted(rest, "more", "more")] * bool(rest)], ", ")
