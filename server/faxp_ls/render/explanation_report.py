"""The rows that tell a string's explanation, in the order that a person needs them."""

from itertools import compress, islice

from faxp_ls.analysis.pattern_spans import pieces_of
from faxp_ls.analysis.results import Analysis
from faxp_ls.render.characters import is_unusual, name
from faxp_ls.render.fixes import edits_in_words, fixed_string
from faxp_ls.render.heat_map import Draw, heat_row
from faxp_ls.render.matches import matched, progress, reading
from faxp_ls.render.prose import (
    CharName,
    Code,
    Prose,
    counted,
    listed,
    number,
    shortened,
)
from faxp_ls.render.report import Label, Report, Row
from faxp_ls.render.shapes import shape_sentence
from faxp_ls.render.why import Reason

_MOST_NAMES = 3
_FAR = 4  # With more edits than this, one fix is as arbitrary as another.


def explanation_report(
    analysis: Analysis,
    reason: Prose,
    more: list[Row],
    *,
    mend: bool,
    cursor: int | None,
    draw: Draw = heat_row,
) -> Report:
    """The reason, the fixes and `more`. `mend` says that a match is unwanted, and so has fixes."""
    text, explanation = analysis.query.text, analysis.explanation
    rows = [Row(Label.WHY, reason)]
    for index, fix in enumerate(explanation.fixes if mend or not explanation.matches else ()):
        if index and fix.distance > _FAR:
            break
        words = edits_in_words(text, fix, said=reason)
        rows.append(Row(Label.OR if index else Label.FIX, [*fixed_string(fix), " — ", *words]))
    rows += more
    named = [part for row in rows for part in row.prose if isinstance(part, CharName)]
    rows.append(Row(Label.NOTE, _unusual(analysis, named)))

    focus = [edit.position for fix in explanation.fixes[:1] for edit in fix.edits]
    if explanation.matches:
        focus = list(analysis.blame.positions if analysis.blame else ())
    footnotes = [_summary(analysis)]
    if cursor is not None and explanation.axps.count:
        focus.insert(0, cursor)
        footnotes.append(_weight(analysis, cursor))
    heat = draw(text, explanation.ffa, focus)
    return Report(explanation.matches, [], [row for row in rows if row.prose], heat, footnotes)


def detail_rows(analysis: Analysis, reason: Reason) -> list[Row]:
    """How the pattern reads the string, as far as the reason has not said so already."""
    text, details, shape = analysis.query.text, analysis.details, shape_sentence(analysis)
    if not analysis.explanation.matches:
        gaps = details.alignment.gaps if details.alignment else ()
        is_idle = not 0 < len(gaps) <= _FAR or (gaps[0].position == 0 and reason.names_wanted)
        return [
            Row(Label.STOP, [] if is_idle or reason.tells_stop else progress(text, details)),
            Row(Label.SHAPE, [] if reason.replaces_shape else shape),
        ]
    return [
        Row(Label.MATCH, matched(text, details)),
        Row(Label.SHAPE, [] if shape[:1] and shape[0] in reason.prose else shape),
        Row(Label.READ, reading(text, pieces_of(analysis))),
    ]


def _unusual(analysis: Analysis, named: list[CharName]) -> Prose:
    """The invisible and look-alike characters that have not been named yet, heaviest first."""
    text, weights = analysis.query.text, analysis.explanation.ffa

    if isinstance(text, bytes):
        return []
    odd = {char for char in set(text) if is_unusual(char, 0)}
    positions = compress(range(len(text)), map(odd.__contains__, text)) if odd else ()
    first: dict[str, int] = {}
    for position in sorted(positions, key=weights.__getitem__, reverse=True):
        first.setdefault(text[position], position)
    # Escapes such as \n speak for themselves, where they do not matter.
    unusual = (at for char, at in first.items() if char not in "\r\n\t" or weights[at] > 0)
    parts: list[Prose] = [
        [*name(text, position, article="a"), f" at {position + 1}"]
        for position in islice(unusual, _MOST_NAMES)
        if not any(_is_named(name(text, position)[-1], each) for each in named)
    ]
    return ["It holds ", *listed(parts), "."] if parts else []


def _summary(analysis: Analysis) -> Prose:
    explanation = analysis.explanation
    reasons = counted(explanation.axps.count, "reason")
    ways = counted(explanation.cxps.count, "way to change it", "ways to change it")
    if analysis.details.obstacle:
        notes = ["the verdict is certain", "its explanation is cut short by a limit"]
    elif not explanation.exact:
        found = [f"at least {reasons}", f"at least {ways}"]
        counts = (explanation.axps.count, explanation.cxps.count)
        notes = [words for words, count in zip(found, counts, strict=True) if count]
        notes.append("cut short by the budget, so weights are estimates")
    elif not explanation.fixes and not analysis.fixes_withheld:
        notes = ["exact"]
    elif not explanation.cxps.count:
        length = "at this length" if analysis.query.wildcard == "1..1" else "with this wildcard"
        notes = [f"no character can change it {length}", "exact"]
    else:
        notes = [reasons, ways, "exact"]
    if explanation.line_breaks_left_out:
        notes.append("assumes no line breaks")
    summary: Prose = [" · ".join(notes)]
    if alphabet := analysis.query.specs[0].alphabet:
        summary += [" · only ", Code(alphabet), " tried"]
    return summary


def _weight(analysis: Analysis, position: int) -> Prose:
    explanation = analysis.explanation
    weight, total = explanation.ffa[position], explanation.axps.count
    found = "" if explanation.exact else " found"
    if weight in (0, 1):
        words = f"{weight:.0%}, as it is in {'every' if weight else 'no'} reason{found}"
    else:
        extreme = "under 1%" if weight < 0.5 else "over 99%"
        share = f"{weight:.0%}" if 0.01 <= weight <= 0.99 else extreme
        words = f"{share}, its share of the {number(total)} reasons{found}"
    character = name(analysis.query.text, position)
    piece = pieces_of(analysis)[position] if explanation.matches else None
    reader: Prose = ["; read by ", Code(shortened(piece.repeated_text))] if piece else []
    return ["Weight of ", *character, f" at {position + 1}: {words}", *reader]


def _is_named(wanted: object, said: CharName) -> bool:
    is_same = isinstance(wanted, CharName) and wanted.char == said.char
    return is_same and said.is_trailing >= getattr(wanted, "is_trailing", False)
