"""A verdict's smallest reason in a sentence or two: for a match, and where there is no cause."""

from faxp import Edit
from faxp.settings import Wildcard
from faxp.toolkit import DetailedExplanation, Reason
from faxp_ls.render.characters import name, place, quoted, runs, unit
from faxp_ls.render.fixes import piece_name, piece_that_wants, swaps_lookalikes
from faxp_ls.render.lengths import wrong_length
from faxp_ls.render.prose import Prose, capitalised, counted, joined, listed
from faxp_ls.render.shapes import shape_of_match

NOTHING_MATCHES = "No string at all matches this rule."
NO_REASON_IN_TIME = "The budget ran out before a reason was found."

_MOST_LISTED = 4


def reason_sentence(detailed: DetailedExplanation) -> Prose:
    """Why a string got its verdict, from its smallest reason; or why none was found."""
    if detailed.reason is None:
        obstacle = detailed.obstacle
        return [f"Its characters cannot be weighed: {obstacle}." if obstacle else NO_REASON_IN_TIME]
    tell = _why_matches if detailed.explanation.matches else _why_not
    return joined(map(capitalised, filter(None, tell(detailed, detailed.reason))), " ")


def _why_matches(detailed: DetailedExplanation, reason: Reason) -> list[Prose]:
    """The sentences that say which characters make a string match."""
    text, explanation = detailed.text, detailed.explanation
    if not reason.positions:
        string = "one-line string" if explanation.line_breaks_left_out else "string"
        if explanation.exact and not explanation.fixes and not detailed.fixes_withheld:
            return [[f"Every {string} matches."]]
        if not text:
            return [["The pattern takes the empty string."]]
        return [[f"Every {string} of {counted(len(text), unit(text))} matches."]]
    if (
        len(reason.positions) == len(text)
        and not reason.each
        and (shape := shape_of_match(detailed))
    ):
        return [["Its shape is ", shape, ": every string of that shape matches."]]
    if len(reason.positions) == len(text) > 1 and not reason.each:
        return [[f"Every {unit(text)} counts: a change to any one of them can make it fail."]]
    return [
        [*_subject_and_verb(detailed, reason, "make"), " it match", _regardless(detailed, reason)]
    ]


def _why_not(detailed: DetailedExplanation, reason: Reason) -> list[Prose]:
    """The sentences that say which characters, or what length, rule a string out."""
    text, explanation, lengths = detailed.text, detailed.explanation, detailed.lengths
    if explanation.exact and not explanation.fixes and not detailed.fixes_withheld:
        return [[NOTHING_MATCHES]]
    edited = {edit.position for edit in _best_edits(detailed) if edit.kind != "insert"}
    # A fix that leaves a whole reason alone has shifted it, or changed the length.
    fix_agrees = (
        edited.issuperset(reason.positions)
        if reason.each
        else not edited.isdisjoint(reason.positions)
    )
    is_sharp = fix_agrees and (reason.each or len(reason.positions) == 1)
    length: Prose = [wrong_length(detailed)] if lengths else []
    if not reason.positions or (length and not is_sharp):
        return [length or [f"No string of {counted(len(text), unit(text))} matches."]]
    if not reason.each and (
        len(reason.positions) == len(text) > 1 or len(runs(reason.positions)) > 2
    ):
        return [
            [f"No one {unit(text)} is to blame: it takes {len(reason.positions)} to rule it out."]
        ]
    proviso = "" if fix_agrees or detailed.wildcard != "1..1" else " at this length"
    sentence = [
        *_subject_and_verb(detailed, reason, "rule"),
        f" it out{proviso}{_regardless(detailed, reason)}",
    ]
    return [sentence, _wanted_there(detailed, reason), length] if is_sharp else [sentence]


def _subject_and_verb(detailed: DetailedExplanation, reason: Reason, verb: str) -> Prose:
    """A reason's characters as the subject of a sentence, with `verb` made to agree."""
    text, positions = detailed.text, reason.positions
    stretches = runs(positions)
    if len(positions) <= (3 if reason.each else 2):
        stretches = [range(position, position + 1) for position in positions]
    if len(stretches) > _MOST_LISTED and not reason.each:
        return [f"{len(positions)} scattered {unit(text)}s together {verb}"]

    confusable = {edit.position for edit in _best_edits(detailed) if swaps_lookalikes(text, edit)}
    parts: list[Prose] = []
    for run in stretches[:_MOST_LISTED]:
        if len(run) == 1:
            parts.append([*name(text, run[0], spelt_out=run[0] in confusable), " " + place(run)])
        else:
            parts.append([*quoted(text[run.start : run.stop], 24), " " + place(run)])
    if rest := sum(map(len, stretches[_MOST_LISTED:])):
        parts.append([f"{rest} more"])

    if not reason.each:
        return [*listed(parts), f" {verb}s" if len(parts) == 1 else f" together {verb}"]
    if len(stretches) == len(positions):
        return [*listed(parts), f" each {verb}"]
    return [f"each {unit(text)} in ", *listed(parts), f" {verb}s"]


def _regardless(detailed: DetailedExplanation, reason: Reason) -> str:
    """The end of a reason's sentence: ", whatever the other characters are." or the like."""
    text = detailed.text
    if len(reason.positions) == len(text):
        return "."
    fewest, most = Wildcard.parse(detailed.wildcard)
    if (fewest, most) == (1, 1):
        return f", whatever the other {unit(text)}s are."
    amount = f"{fewest} or more" if most is None else f"{fewest} to {most}"
    return f", whatever {amount} {unit(text)}s stand in for each of the others."


def _wanted_there(detailed: DetailedExplanation, reason: Reason) -> Prose:
    """What the pattern takes in place of the characters to blame, if a fix swaps just those."""
    pieces: dict[str, None] = {}
    for fix in detailed.explanation.fixes:
        swapped = tuple(edit.position for edit in fix.edits if edit.kind == "replace")
        asking = {piece_that_wants(detailed.text, edit) for edit in fix.edits}
        if swapped == reason.positions and len(asking) == 1 and (piece := asking.pop()):
            pieces[piece.text] = None
    shown: list[Prose] = [[piece_name(piece)] for piece in pieces]
    return ["The pattern wants ", *listed(shown, "or"), " there."] if shown else []


def _best_edits(detailed: DetailedExplanation) -> tuple[Edit, ...]:
    """The edits of an explanation's best fix; none if it has no fix."""
    fixes = detailed.explanation.fixes
    return fixes[0].edits if fixes else ()
