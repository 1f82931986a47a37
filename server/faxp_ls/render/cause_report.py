"""The rows that tell a string's causes: why, and how to mend the string."""

from collections.abc import Callable
from itertools import islice

from faxp.causes import DetailedCause, Diagnosis
from faxp_ls.render.characters import quoted
from faxp_ls.render.explanation_report import ESTIMATED
from faxp_ls.render.fixes import fix_rows
from faxp_ls.render.heat_map import Draw, excerpt
from faxp_ls.render.prose import Prose, capitalised, counted, joined, plain
from faxp_ls.render.report import Label, Report, Row
from faxp_ls.render.unusual import unusual_row
from faxp_ls.render.why import NOTHING_MATCHES

_MOST_TOLD = 3


def causes_in_words(found: Diagnosis, sentence: Callable[[DetailedCause], Prose]) -> Prose:
    """A sentence for each cause, and one for several that say the same."""
    text, causes = found.text, found.causes
    if found.is_hopeless:
        return [NOTHING_MATCHES]
    if not causes:
        example = found.example
        such_as: Prose = [] if example is None else [" A match looks like ", *quoted(example), "."]
        return ["Nothing in it is near a match." if text else "It is empty.", *such_as]
    told = {tuple(prose): prose for prose in map(sentence, causes)}
    rest = len(told) - _MOST_TOLD
    return joined(
        [
            *map(capitalised, islice(told.values(), _MOST_TOLD)),
            [f"And {counted(rest, 'more cause')}."] * (rest > 0),
        ],
        " ",
    )


def cause_report(
    diagnosis: Diagnosis, matches: bool, reason: Prose, draw: Draw | None = None
) -> Report:
    text = diagnosis.text
    weights, heaviest = [0.0] * len(text), max(diagnosis.weights.values(), default=1)
    for position, weight in diagnosis.weights.items():
        weights[position] = weight / heaviest
    # Where there is nothing of the pattern in a string, no place in it is special.
    causes = [each for each in diagnosis.causes if not (text and each.is_all_of(diagnosis.pattern))]
    rows = [Row(Label.WHY, reason), *fix_rows(text, diagnosis.fixes[: bool(causes)])]
    rows.append(unusual_row(text, weights, rows))
    stretches = [cause.text_span for cause in causes if not cause.kind.is_of_pasting]
    focus = [at for start, end in stretches for at in (start, max(end - 1, start))]
    gaps = [start for start, end in stretches if start == end]
    heat = draw(text, weights, focus) if draw else [excerpt(text, weights, focus, gaps=gaps)]
    notes: list[Prose] = [[ESTIMATED]] * diagnosis.is_estimate
    return Report(matches, [], [row for row in rows if row.prose], heat, notes, has_more=True)


def causes_json(
    found: Diagnosis, sentence: Callable[[DetailedCause], Prose]
) -> list[dict[str, object]]:
    return [
        {
            "pattern": list(cause.pattern_span),
            "text": list(cause.text_span),
            "kind": cause.kind.value,
            "message": plain(capitalised(sentence(cause))),
        }
        for cause in found.causes
    ]
