"""The rows that tell a string's explanation, in the order that a person needs them."""

from faxp.toolkit import DetailedExplanation
from faxp_ls.analysis.pattern_spans import pieces_of
from faxp_ls.render.characters import name
from faxp_ls.render.fixes import fix_rows
from faxp_ls.render.heat_map import Draw, heat_row
from faxp_ls.render.prose import Code, Prose, counted, shortened
from faxp_ls.render.report import Label, Report, Row
from faxp_ls.render.unusual import unusual_row

ESTIMATED = "cut short by the budget, so weights are estimates"


def explanation_report(
    detailed: DetailedExplanation,
    why: Prose,
    more: list[Row],
    *,
    mend: bool,
    cursor: int | None,
    draw: Draw = heat_row,
) -> Report:
    """The report on an explained string: `why`, the fixes, `more` rows, and the heat map.

    `mend` says that a match is unwanted, and so has fixes.
    """
    text, explanation = detailed.text, detailed.explanation
    rows = [Row(Label.WHY, why)]
    if mend or not explanation.matches:
        rows += fix_rows(text, detailed.fixes)
    rows += more
    rows.append(unusual_row(text, explanation.ffa, rows))

    focus = [edit.position for fix in explanation.fixes[:1] for edit in fix.edits]
    if explanation.matches:
        focus = list(detailed.reason.positions if detailed.reason else ())
    footnotes = [] if explanation.exact else [summary(detailed)]
    if cursor is not None and explanation.axps.count:
        focus.insert(0, cursor)
    if cursor is not None and explanation.ffa[cursor]:
        footnotes.append(_weight_footnote(detailed, cursor))
    heat = draw(text, explanation.ffa, focus)
    return Report(
        explanation.matches, [], [row for row in rows if row.prose], heat, footnotes, has_more=True
    )


def summary(detailed: DetailedExplanation) -> Prose:
    """An explanation's footnote: its counts of reasons and ways to change, and if it is exact."""
    explanation = detailed.explanation
    reasons = counted(explanation.axps.count, "reason")
    ways = counted(explanation.cxps.count, "way to change it", "ways to change it")
    if detailed.obstacle:
        notes = ["the verdict is certain", "its explanation is cut short by a limit"]
    elif not explanation.exact:
        notes = []
        if explanation.axps.count:
            notes.append(f"at least {reasons}")
        if explanation.cxps.count:
            notes.append(f"at least {ways}")
        notes.append(ESTIMATED)
    elif not explanation.fixes and not detailed.fixes_withheld:
        notes = ["exact"]
    elif not explanation.cxps.count:
        length = "at this length" if detailed.wildcard == "1..1" else "with this wildcard"
        notes = [f"no character can change it {length}", "exact"]
    else:
        notes = [reasons, ways, "exact"]
    if explanation.line_breaks_left_out:
        notes.append("assumes no line breaks")
    summary: Prose = [" · ".join(notes)]
    if alphabet := detailed.alphabet:
        summary += [" · only ", Code(alphabet), " tried"]
    return summary


def _weight_footnote(detailed: DetailedExplanation, position: int) -> Prose:
    """The weight of the character at a position, and the piece that reads it, in words."""
    weight, piece = detailed.explanation.ffa[position], pieces_of(detailed)[position]
    extreme = "under 1%" if weight < 0.5 else "over 99%"
    share = f"{weight:.0%}" if 0.01 <= weight <= 0.99 or weight == 1 else extreme
    reader: Prose = ["; read by ", Code(shortened(piece.repeated_text))] if piece else []
    return [
        "Weight of ",
        *name(detailed.text, position),
        f" at {position + 1}: {share}",
        *reader,
    ]
