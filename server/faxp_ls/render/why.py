"""The reason for a verdict, in a sentence or two."""

from typing import NamedTuple

from faxp import Edit
from faxp.settings import Wildcard
from faxp.text import as_text
from faxp_ls.analysis.results import Analysis, Blame
from faxp_ls.render.characters import name, place, quoted, runs, unit
from faxp_ls.render.fixes import piece_name, swaps_lookalikes, wanted
from faxp_ls.render.lengths import wrong_length
from faxp_ls.render.matches import progress
from faxp_ls.render.prose import Code, Prose, capitalised, counted, joined, listed, shortened
from faxp_ls.render.shapes import shape_of_match

NO_REASON_IN_TIME = "The budget ran out before a reason was found."

_MOST_LISTED = 4
_PLAIN_ANCHORS = ("^", "$", r"\A", r"\Z", r"\z")


class Reason(NamedTuple):
    """The words for a verdict's reason, and what they make needless in the other rows."""

    prose: Prose
    names_wanted: bool = False  # They say what the pattern wants.
    tells_stop: bool = False  # They say how far the nearest match gets.
    replaces_shape: bool = False


def why(analysis: Analysis) -> Reason:
    if analysis.blame is None:
        return Reason(_without_a_reason(analysis))
    if analysis.explanation.matches:
        return Reason(_sentences(*_why_matches(analysis, analysis.blame)))
    return _why_not(analysis, analysis.blame)


def _sentences(*sentences: Prose) -> Prose:
    return joined(map(capitalised, filter(None, sentences)), " ")


def _without_a_reason(analysis: Analysis) -> Prose:
    obstacle = analysis.details.obstacle
    cause = f"Its characters cannot be weighed: {obstacle}." if obstacle else NO_REASON_IN_TIME
    lead = [] if analysis.explanation.matches else _failed_checks(analysis)
    return joined([lead, [cause]], " ")


def _why_matches(analysis: Analysis, blame: Blame) -> list[Prose]:
    text, explanation = analysis.query.text, analysis.explanation
    if not blame.positions:
        string = "one-line string" if explanation.line_breaks_left_out else "string"
        if explanation.exact and not explanation.fixes and not analysis.fixes_withheld:
            return [[f"Every {string} matches."]]
        if not text:
            return [["The pattern takes the empty string."]]
        return [[f"Every {string} of {counted(len(text), unit(text))} matches."]]
    if len(blame.positions) == len(text) and not blame.each and (shape := shape_of_match(analysis)):
        return [["Its shape is ", shape, ": every string of that shape matches."]]
    if len(blame.positions) == len(text) > 1 and not blame.each:
        return [[f"Every {unit(text)} counts: a change to any one of them can make it fail."]]
    return [
        [*_subject_and_verb(analysis, blame, "make"), " it match", _regardless(analysis, blame)]
    ]


def _why_not(analysis: Analysis, blame: Blame) -> Reason:
    text, explanation, lengths = analysis.query.text, analysis.explanation, analysis.details.lengths
    if explanation.exact and not explanation.fixes and not analysis.fixes_withheld:
        return Reason(["No string at all matches this rule."])
    if analysis.details.matches_later:
        return Reason(
            ["It holds a match, but not at its start, where ", Code("match"), " needs one."]
        )
    edited = {edit.position for edit in _best_edits(analysis) if edit.kind != "insert"}
    # A fix that leaves a whole reason alone has shifted it, or changed the length.
    if blame.each:
        fix_agrees = edited.issuperset(blame.positions)
    else:
        fix_agrees = not edited.isdisjoint(blame.positions)
    is_sharp = fix_agrees and (blame.each or len(blame.positions) == 1)

    checks = _failed_checks(analysis)
    length: Prose = [wrong_length(text, lengths)] if lengths else []
    if not blame.positions:
        length = length or [f"No string of {counted(len(text), unit(text))} matches."]
    if not blame.positions or (length and not is_sharp):
        return Reason(_sentences(length, checks))

    reason: Prose
    if len(blame.positions) == len(text) > 1 and not blame.each:
        reason = [f"No one {unit(text)} is to blame: it takes all {len(text)} to rule it out."]
    else:
        proviso = "" if fix_agrees or analysis.query.wildcard != "1..1" else " at this length"
        reason = _subject_and_verb(analysis, blame, "rule")
        reason.append(f" it out{proviso}{_regardless(analysis, blame)}")
    if is_sharp:
        there = _wanted_there(analysis, blame)
        return Reason(_sentences(reason, there, length, checks), names_wanted=bool(there))
    # The reason is true, but says less than what the string lacks or has too much of.
    lead = checks or _nearest_miss(analysis)
    reason = [] if lead and len(runs(blame.positions)) > _MOST_LISTED else reason
    return Reason(_sentences(lead, reason), tells_stop=bool(lead) and not checks)


def _subject_and_verb(analysis: Analysis, blame: Blame, verb: str) -> Prose:
    text, positions = analysis.query.text, blame.positions
    found = runs(positions)
    if len(positions) <= (3 if blame.each else 2):
        found = [range(position, position + 1) for position in positions]
    if len(found) > _MOST_LISTED and not blame.each:
        return [f"{len(positions)} scattered {unit(text)}s together {verb}"]

    confusable = {edit.position for edit in _best_edits(analysis) if swaps_lookalikes(text, edit)}
    parts: list[Prose] = []
    for run in found[:_MOST_LISTED]:
        if len(run) == 1:
            parts.append([*name(text, run[0], spelt_out=run[0] in confusable), " " + place(run)])
        else:
            parts.append([*quoted(text[run.start : run.stop], 24), " " + place(run)])
    if rest := sum(map(len, found[_MOST_LISTED:])):
        parts.append([f"{rest} more"])

    if not blame.each:
        return [*listed(parts), f" {verb}s" if len(parts) == 1 else f" together {verb}"]
    if len(found) == len(positions):
        return [*listed(parts), f" each {verb}"]
    return [f"each {unit(text)} in ", *listed(parts), f" {verb}s"]


def _regardless(analysis: Analysis, blame: Blame) -> str:
    text = analysis.query.text
    if len(blame.positions) == len(text):
        return "."
    fewest, most = Wildcard.parse(analysis.query.wildcard)
    if (fewest, most) == (1, 1):
        return f", whatever the other {unit(text)}s are."
    amount = f"{fewest} or more" if most is None else f"{fewest} to {most}"
    return f", whatever {amount} {unit(text)}s stand in for each of the others."


def _wanted_there(analysis: Analysis, blame: Blame) -> Prose:
    """What the pattern takes in place of the characters to blame, if a fix swaps just those."""
    pieces: dict[str, None] = {}
    for fix in analysis.explanation.fixes:
        swapped = tuple(edit.position for edit in fix.edits if edit.kind == "replace")
        asking = {wanted(analysis.query.text, edit) for edit in fix.edits}
        if swapped == blame.positions and len(asking) == 1 and (piece := asking.pop()):
            pieces[piece.text] = None
    shown: list[Prose] = [[piece_name(piece)] for piece in pieces]
    return ["The pattern wants ", *listed(shown, "or"), " there."] if shown else []


def _nearest_miss(analysis: Analysis) -> Prose:
    text, edits = analysis.query.text, _best_edits(analysis)
    is_far = len(edits) >= max(len(text), 2)
    return [] if is_far else progress(text, analysis.details)


def _failed_checks(analysis: Analysis) -> Prose:
    # That a part would match without `^` or `$` is news only in a string of several lines.
    several_lines = "\n" in as_text(analysis.query.text).rstrip("\n")
    checks = [c for c in analysis.details.failed_checks if several_lines or c not in _PLAIN_ANCHORS]
    shown: list[Prose] = [[Code(shortened(check))] for check in dict.fromkeys(checks)]
    return ["It fails the pattern's ", *listed(shown[:_MOST_LISTED]), "."] if shown else []


def _best_edits(analysis: Analysis) -> tuple[Edit, ...]:
    fixes = analysis.explanation.fixes
    return fixes[0].edits if fixes else ()
