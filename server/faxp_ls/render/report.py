"""All that is said about one string, in the order that a person needs it."""

from dataclasses import dataclass, field
from itertools import compress, islice

from faxp_ls.analysis.pointing import pieces_of
from faxp_ls.analysis.results import Insight
from faxp_ls.render.characters import is_unusual, name
from faxp_ls.render.dump import dump, is_binary
from faxp_ls.render.fixes import edits_in_words, fixed_string
from faxp_ls.render.heat import Cell, excerpt
from faxp_ls.render.prose import (
    Code,
    Prose,
    counted,
    joined,
    listed,
    number,
    plain,
    shortened,
)
from faxp_ls.render.reading import matched, progress, reading
from faxp_ls.render.shapes import shape_sentence
from faxp_ls.render.why import why

HEADLINES = {True: "✓ Matches", False: "✗ Does not match", None: "? Undecided"}
_MOST_NAMES = 3
_FAR = 4  # With more edits than this, one fix is as arbitrary as another.


@dataclass(frozen=True)
class Report:
    matches: bool | None
    subject: Prose = field(default_factory=list)  # Follows the headline.
    heat: list[list[Cell]] = field(default_factory=list)
    rows: list[tuple[str, Prose]] = field(default_factory=list)
    footnotes: list[Prose] = field(default_factory=list)
    lists: list[tuple[str, list[Prose]]] = field(default_factory=list)
    title: str = ""  # In place of the verdict's usual words.

    @property
    def headline(self) -> str:
        return self.title or HEADLINES[self.matches]


def report_insight(insight: Insight, *, mend: bool = False, cursor: int | None = None) -> Report:
    """`mend` says that a match is unwanted, so that what breaks it is a fix."""
    text, explanation = insight.query.text, insight.explanation
    reason = reason_for(insight)
    rows = [("Why", reason)]
    for index, fix in enumerate(explanation.fixes if mend or not explanation.matches else ()):
        if index and fix.distance > _FAR:
            break
        words = edits_in_words(text, fix, said=reason)
        rows.append(("Or" if index else "Fix", [*fixed_string(fix), " — ", *words]))
    if insight.query.specs[0].is_signature:
        from faxp_ls.render.signatures import keyword_rows  # Slow to import.

        rows += keyword_rows(insight.query, insight.keywords)
    else:
        rows += _details(insight, reason)
    as_dump = isinstance(text, bytes) and insight.query.specs[0].is_signature and is_binary(text)
    if not as_dump:
        rows.append(("Note", _unusual(insight, said=" ".join(plain(prose) for _, prose in rows))))

    focus = [edit.position for fix in explanation.fixes[:1] for edit in fix.edits]
    if explanation.matches:
        focus = list(insight.blame.positions if insight.blame else ())
    footnotes = [_summary(insight)]
    if cursor is not None and explanation.axps.count:
        focus.insert(0, cursor)
        footnotes.append(_weight(insight, cursor))
    return Report(
        explanation.matches,
        heat=dump(text, explanation.ffa, focus)
        if as_dump and isinstance(text, bytes)
        else [excerpt(text, explanation.ffa, focus)],
        rows=[(label, prose) for label, prose in rows if prose],
        footnotes=footnotes,
    )


def reason_for(insight: Insight) -> Prose:
    if not insight.keywords:
        return why(insight)
    from faxp_ls.render.signatures import fault

    failed = fault(insight.keywords)
    is_enough = any(each.rewording or each.missing_bytes for each in insight.keywords)
    return failed if is_enough else joined([failed, why(insight)], " ")


def _details(insight: Insight, reason: Prose) -> list[tuple[str, Prose]]:
    """What the reason has not said already."""
    text, clues, shape = insight.query.text, insight.clues, shape_sentence(insight)
    if not insight.explanation.matches:
        stop, gaps = progress(text, clues), clues.alignment.gaps if clues.alignment else ()
        is_idle = not 0 < len(gaps) <= _FAR or (gaps[0].position == 0 and "wants" in plain(reason))
        is_said = plain(stop) in plain(reason)
        return [
            ("Stop", [] if is_idle or is_said else stop),
            ("Shape", [] if insight.pitfall else shape),
        ]
    read = reading(text, pieces_of(insight))
    return [
        ("Match", matched(text, clues)),
        ("Shape", [] if shape[:1] and shape[0] in reason else shape),
        ("Read", read),
    ]


def _unusual(insight: Insight, said: str) -> Prose:
    """The invisible and look-alike characters that have not been named yet, heaviest first."""
    text, weights = insight.query.text, insight.explanation.ffa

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
        if plain(name(text, position, article="")).strip() not in said
    ]
    return ["It holds ", *listed(parts), "."] if parts else []


def _summary(insight: Insight) -> Prose:
    explanation = insight.explanation
    reasons = counted(explanation.axps.count, "reason")
    ways = counted(explanation.cxps.count, "way to change it", "ways to change it")
    if insight.clues.obstacle:
        notes = ["the verdict is certain", "its explanation is cut short by a limit"]
    elif not explanation.exact:
        found = [f"at least {reasons}", f"at least {ways}"]
        counts = (explanation.axps.count, explanation.cxps.count)
        notes = [words for words, count in zip(found, counts, strict=True) if count]
        notes.append("cut short by the budget, so weights are estimates")
    elif not explanation.fixes and not insight.fixes_withheld:
        notes = ["exact"]
    elif not explanation.cxps.count:
        length = "at this length" if insight.query.wildcard == "1..1" else "with this wildcard"
        notes = [f"no character can change it {length}", "exact"]
    else:
        notes = [reasons, ways, "exact"]
    if explanation.line_breaks_left_out:
        notes.append("assumes no line breaks")
    summary: Prose = [" · ".join(notes)]
    if alphabet := insight.query.specs[0].alphabet:
        summary += [" · only ", Code(alphabet), " tried"]
    return summary


def _weight(insight: Insight, position: int) -> Prose:
    explanation = insight.explanation
    weight, total = explanation.ffa[position], explanation.axps.count
    found = "" if explanation.exact else " found"
    if weight in (0, 1):
        words = f"{weight:.0%}, as it is in {'every' if weight else 'no'} reason{found}"
    else:
        extreme = "under 1%" if weight < 0.5 else "over 99%"
        share = f"{weight:.0%}" if 0.01 <= weight <= 0.99 else extreme
        words = f"{share}, its share of the {number(total)} reasons{found}"
    character = name(insight.query.text, position)
    piece = pieces_of(insight)[position] if explanation.matches else None
    reader: Prose = ["; read by ", Code(shortened(piece.repeated_text))] if piece else []
    return ["Weight of ", *character, f" at {position + 1}: {words}", *reader]
