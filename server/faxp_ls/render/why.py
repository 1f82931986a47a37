"""The reason for a verdict, in a sentence or two."""

from faxp import Edit
from faxp.explain.question import as_text
from faxp.settings import Wildcard
from faxp_ls.analysis.results import Blame, Insight
from faxp_ls.render.characters import name, place, quoted, runs, unit
from faxp_ls.render.fixes import piece_name, swaps_lookalikes, wanted
from faxp_ls.render.lengths import wrong_length
from faxp_ls.render.pitfalls import pitfall
from faxp_ls.render.prose import Code, Prose, capitalised, counted, joined, listed, shortened
from faxp_ls.render.reading import progress
from faxp_ls.render.shapes import shape_of_match

NO_REASON_IN_TIME = "The budget ran out before a reason was found."

_MOST_LISTED = 4
_PLAIN_ANCHORS = ("^", "$", r"\A", r"\Z", r"\z")


def why(insight: Insight) -> Prose:
    if insight.blame is None:
        return _without_a_reason(insight)
    tell = _why_matches if insight.explanation.matches else _why_not
    sentences = filter(
        None, [pitfall(insight)] if insight.pitfall else tell(insight, insight.blame)
    )
    return joined(map(capitalised, sentences), " ")


def _without_a_reason(insight: Insight) -> Prose:
    obstacle = insight.clues.obstacle
    cause = f"Its characters cannot be weighed: {obstacle}." if obstacle else NO_REASON_IN_TIME
    lead = [] if insight.explanation.matches else _failed_checks(insight)
    return joined([lead, [cause]], " ")


def _why_matches(insight: Insight, blame: Blame) -> list[Prose]:
    text, explanation = insight.query.text, insight.explanation
    if not blame.positions:
        string = "one-line string" if explanation.line_breaks_left_out else "string"
        if explanation.exact and not explanation.fixes and not insight.fixes_withheld:
            return [[f"Every {string} matches."]]
        if not text:
            return [["The pattern takes the empty string."]]
        return [[f"Every {string} of {counted(len(text), unit(text))} matches."]]
    if len(blame.positions) == len(text) and not blame.each and (shape := shape_of_match(insight)):
        return [["Its shape is ", shape, ": every string of that shape matches."]]
    if len(blame.positions) == len(text) > 1 and not blame.each:
        return [[f"Every {unit(text)} counts: a change to any one of them can make it fail."]]
    return [[*_subject_and_verb(insight, blame, "make"), " it match", _regardless(insight, blame)]]


def _why_not(insight: Insight, blame: Blame) -> list[Prose]:
    text, explanation, lengths = insight.query.text, insight.explanation, insight.clues.lengths
    if explanation.exact and not explanation.fixes and not insight.fixes_withheld:
        return [["No string at all matches this rule."]]
    if insight.clues.matches_later:
        return [["It holds a match, but not at its start, where ", Code("match"), " needs one."]]
    edited = {edit.position for edit in _best_edits(insight) if edit.kind != "insert"}
    # A fix that leaves a whole reason alone has shifted it, or changed the length.
    if blame.each:
        fix_agrees = edited.issuperset(blame.positions)
    else:
        fix_agrees = not edited.isdisjoint(blame.positions)
    is_sharp = fix_agrees and (blame.each or len(blame.positions) == 1)

    checks = _failed_checks(insight)
    length: Prose = [wrong_length(text, lengths)] if lengths else []
    if not blame.positions:
        return [length or [f"No string of {counted(len(text), unit(text))} matches."], checks]
    if length and not is_sharp:
        return [length, checks]

    reason: Prose
    if len(blame.positions) == len(text) > 1 and not blame.each:
        reason = [f"No one {unit(text)} is to blame: it takes all {len(text)} to rule it out."]
    else:
        proviso = "" if fix_agrees or insight.query.wildcard != "1..1" else " at this length"
        reason = _subject_and_verb(insight, blame, "rule")
        reason.append(f" it out{proviso}{_regardless(insight, blame)}")
    if is_sharp:
        return [reason, _wanted_there(insight, blame), length, checks]
    # The reason is true, but says less than what the string lacks or has too much of.
    lead = checks or _nearest_miss(insight)
    return [lead, [] if lead and len(runs(blame.positions)) > _MOST_LISTED else reason]


def _subject_and_verb(insight: Insight, blame: Blame, verb: str) -> Prose:
    text, positions = insight.query.text, blame.positions
    found = runs(positions)
    if len(positions) <= (3 if blame.each else 2):
        found = [range(position, position + 1) for position in positions]
    if len(found) > _MOST_LISTED and not blame.each:
        return [f"{len(positions)} scattered {unit(text)}s together {verb}"]

    confusable = {edit.position for edit in _best_edits(insight) if swaps_lookalikes(text, edit)}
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


def _regardless(insight: Insight, blame: Blame) -> str:
    text = insight.query.text
    if len(blame.positions) == len(text):
        return "."
    fewest, most = Wildcard.parse(insight.query.wildcard)
    if (fewest, most) == (1, 1):
        return f", whatever the other {unit(text)}s are."
    amount = f"{fewest} or more" if most is None else f"{fewest} to {most}"
    return f", whatever {amount} {unit(text)}s stand in for each of the others."


def _wanted_there(insight: Insight, blame: Blame) -> Prose:
    """What the pattern takes in place of the characters to blame, if a fix swaps just those."""
    pieces: dict[str, None] = {}
    for fix in insight.explanation.fixes:
        swapped = tuple(edit.position for edit in fix.edits if edit.kind == "replace")
        asking = {wanted(insight.query.text, edit) for edit in fix.edits}
        if swapped == blame.positions and len(asking) == 1 and (piece := asking.pop()):
            pieces[piece.text] = None
    shown: list[Prose] = [[piece_name(piece)] for piece in pieces]
    return ["The pattern wants ", *listed(shown, "or"), " there."] if shown else []


def _nearest_miss(insight: Insight) -> Prose:
    text, edits = insight.query.text, _best_edits(insight)
    is_far = len(edits) >= max(len(text), 2)
    return [] if is_far else progress(text, insight.clues)


def _failed_checks(insight: Insight) -> Prose:
    # That a part would match without `^` or `$` is news only in a string of several lines.
    several_lines = "\n" in as_text(insight.query.text).rstrip("\n")
    checks = [c for c in insight.clues.failed_checks if several_lines or c not in _PLAIN_ANCHORS]
    shown: list[Prose] = [[Code(shortened(check))] for check in dict.fromkeys(checks)]
    return ["It fails the pattern's ", *listed(shown[:_MOST_LISTED]), "."] if shown else []


def _best_edits(insight: Insight) -> tuple[Edit, ...]:
    fixes = insight.explanation.fixes
    return fixes[0].edits if fixes else ()
