"""The rows that tell a string's causes: why, and how to mend the string."""

from collections.abc import Callable

from faxp.causes import DetailedCause, Diagnosis, MatchCause
from faxp.text import Text
from faxp_ls.render.characters import quoted
from faxp_ls.render.explanation_report import ESTIMATED
from faxp_ls.render.fixes import fix_rows
from faxp_ls.render.heat_map import Draw, excerpt
from faxp_ls.render.prose import Code, Prose, capitalised, counted, joined, plain, shortened
from faxp_ls.render.report import Label, Report, Row
from faxp_ls.render.unusual import unusual_row
from faxp_ls.render.why import NOTHING_MATCHES

_MOST_TOLD = 3
_MOST_GUARDS_TOLD = 12  # Each lookaround is a rule of its own, so these are counted apart.


def general_cause_sentence(text: Text, cause: DetailedCause) -> Prose:
    """A cause in a sentence that fits any kind of rule, since it names only part and stretch."""
    part, stretch = Code(shortened(cause.written)), text[slice(*cause.text_span)]
    if isinstance(cause, MatchCause):
        return ["The match goes through ", part, "."]
    if not stretch:
        return ["The string lacks ", part, "."]
    if not cause.written:
        return ["The rule has no place for ", *quoted(stretch), "."]
    return ["The rule wants ", part, " where the string has ", *quoted(stretch), "."]


def causes_in_words(diagnosis: Diagnosis, sentence: Callable[[DetailedCause], Prose]) -> Prose:
    """A sentence for each of a diagnosis's first few causes, with none said twice."""
    text, causes = diagnosis.text, diagnosis.causes
    if diagnosis.is_hopeless:
        return [NOTHING_MATCHES]
    if not causes:
        example = diagnosis.example
        such_as: Prose = [] if example is None else [" A match looks like ", *quoted(example), "."]
        return ["Nothing in it is near a match." if text else "It is empty.", *such_as]
    told = {tuple(sentence(cause)): cause for cause in causes}
    guards = [prose for prose, cause in told.items() if cause.guard][:_MOST_GUARDS_TOLD]
    others = [prose for prose, cause in told.items() if not cause.guard][:_MOST_TOLD]
    sentences = [capitalised(list(prose)) for prose in told if prose in guards + others]
    if rest := len(told) - len(sentences):
        sentences.append([f"And {counted(rest, 'more cause')}."])
    return joined(sentences, " ")


def cause_report(
    diagnosis: Diagnosis, matches: bool, why: Prose, draw: Draw | None = None
) -> Report:
    """The report on a diagnosed string: `why`, the best fix, and the heat map of its causes."""
    text = diagnosis.text
    weights, heaviest = [0.0] * len(text), max(diagnosis.weights.values(), default=1)
    for position, weight in diagnosis.weights.items():
        weights[position] = weight / heaviest
    # Where there is nothing of the pattern in a string, no place in it is special.
    causes = [each for each in diagnosis.causes if not (text and each.is_all_of(diagnosis.pattern))]
    rows = [Row(Label.WHY, why)]
    if causes:
        rows += fix_rows(text, diagnosis.fixes[:1])
    rows.append(unusual_row(text, weights, rows))
    stretches = [cause.marked for cause in causes if not cause.kind.is_of_pasting]
    focus = [at for start, end in stretches for at in (start, max(end - 1, start))]
    gaps = [start for start, end in stretches if start == end]
    heat = draw(text, weights, focus) if draw else [excerpt(text, weights, focus, gaps=gaps)]
    notes: list[Prose] = [[ESTIMATED]] if diagnosis.is_estimate else []
    return Report(matches, [], [row for row in rows if row.prose], heat, notes, has_more=True)


def causes_json(
    diagnosis: Diagnosis, sentence: Callable[[DetailedCause], Prose]
) -> list[dict[str, object]]:
    return [
        {
            "pattern": list(cause.pattern_span),
            "text": list(cause.text_span),
            "kind": cause.kind.value,
            "message": plain(capitalised(sentence(cause))),
        }
        for cause in diagnosis.causes
    ]
