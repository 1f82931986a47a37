"""Repairs in words."""

from faxp.editing import Change, EditKind, PatternEdit
from faxp.errors import Span
from faxp.repair import LONGEST_EXAMPLE
from faxp.text import Text, as_text, common_end, common_start
from faxp_ls.analysis.repairs import Repair
from faxp_ls.render.characters import around, quoted
from faxp_ls.render.prose import Code, Prose, joined, listed, plain, shortened, uncapitalised
from faxp_ls.render.report import Label, Report, Row

_FLAGS = {
    "i": "ignore case everywhere",
    "m": "let ^ and $ match at line ends",
    "s": "let . take a newline",
    "a": "keep \\w, \\d and \\s to ASCII",
}
_FROM_TO = {EditKind.WIDEN: "Widen", EditKind.NARROW: "Narrow"}
_BOUNDARIES = {
    "both": "Only as a whole word: ",
    "start": "Only where a word starts: ",
    "end": "Only where a word ends: ",
}
_GUARDS = {
    EditKind.NOT_AFTER: "Not after ",
    EditKind.NOT_BEFORE: "Not before ",
    EditKind.NOT_READING: "Not with ",
    EditKind.NOT_ENDING: "Not ending in ",
    EditKind.NOT_FOLLOWED: "Not where the line goes on to ",
    EditKind.NOT_PRECEDED: "Not where the line has had ",
    EditKind.ONLY_WITH: "Only with some ",
    EditKind.NOT_HOLDING: "Not in a line with ",
    EditKind.ONLY_AFTER: "Only after ",
}
_LONGEST = 44


def with_repairs(report: Report, repairs: list[Repair], text: Text) -> Report:
    """The report with its rule's repairs, which come before the fixes to the string."""
    rows = [
        Row(Label.OR if at else Label.RULE, repair_title(r, text)) for at, r in enumerate(repairs)
    ]
    at = next(
        (at for at, row in enumerate(report.rows) if row.label is Label.STRING), len(report.rows)
    )
    return report._replace(rows=[*report.rows[:at], *rows, *report.rows[at:]])


def repair_title(repair: Repair, text: Text) -> Prose:
    """What a repair does, and how far it reaches beyond the test's `text`."""
    effects: list[Prose] = []
    if repair.gained is not None:
        verb = "also accepts " if repair.loosens else "now accepts "
        effects.append([verb, *_unlike(repair.gained, text)])
    if repair.lost is not None and _is_noise(repair.lost, text):
        effects.append(["other strings no longer match"])
    elif repair.lost is not None:
        verb = "no longer accepts " if repair.loosens else "also refuses "
        effects.append([verb, *_unlike(repair.lost, text)])
    if repair.change:
        effects.append(_change(repair.change))
    told: dict[str | Code, list[Prose]] = {}
    for prose in map(_what, repair.edits):  # "Also accept it: " is said once for all its edits.
        told.setdefault(prose[0], []).append(prose[1:])
    title = joined(([verb, *listed(rests)] for verb, rests in told.items()), ". ")
    if any(edit.is_guess for edit in repair.edits):
        title = ["A guess: ", *uncapitalised(title)]
    return [*title, " (", *joined(effects, "; "), ")"] if effects else title


def repair_json(repair: Repair, text: Text) -> dict[str, str]:
    title, pattern = plain(repair_title(repair, text)), as_text(repair.pattern)
    return {"title": title, "pattern": pattern, "flags": repair.flags, "mode": repair.mode}


def _is_noise(example: Text, text: Text) -> bool:
    """Whether an example is long, and is not the test's string with a small change."""
    one, other = as_text(example), as_text(text)
    shared = common_start(one, other) + common_end(one, other)
    return len(one) - shared > LONGEST_EXAMPLE


def _unlike(example: Text, text: Text) -> Prose:
    """An example, cut down to where it differs from the test's string."""
    same = common_start(as_text(example), as_text(text))
    return around(example, Span(0, len(example)), same + 6) if example else quoted(example)


def _change(change: Change) -> Prose:
    result = f"group {change.group}" if change.group else "the match"
    if change.after is None:
        return [f"{result} takes no part in the test ", *quoted(change.text, 24)]
    before = ["nothing"] if change.before is None else quoted(change.before, 20)
    return [f"in another test, {result} goes from ", *before, " to ", *quoted(change.after, 20)]


def _code(written: str, other: str = "") -> Code:
    """Part of a pattern, cut so that where it differs from `other` is kept."""
    if len(written) <= _LONGEST:
        return Code(written)
    same = common_start(written, other)
    start = max(min(same - 10, len(written) - _LONGEST), 0)
    return (
        Code("…" + shortened(written[start:], _LONGEST))
        if start
        else Code(shortened(written, _LONGEST))
    )


def _around_its_guard(edit: PatternEdit) -> Code:
    """A guarded part, cut so that the guard is kept."""
    guard = edit.rewrites[-1][1]
    room = max(_LONGEST, len(guard) + 10)
    if len(edit.new) <= room or edit.rewrites[1:]:
        return Code(shortened(edit.new, room))
    return Code("…" + edit.new[-room:] if edit.new.endswith(guard) else edit.new[:room] + "…")


def _what(edit: PatternEdit) -> Prose:
    old, new = _code(edit.old, edit.new), _code(edit.new, edit.old)
    match edit.kind:
        case EditKind.ACCEPT_TOO:
            return [
                "Also accept it: ",
                new if len(edit.new) <= _LONGEST else Code("…" + edit.new[-_LONGEST:]),
            ]
        case EditKind.ADD_BRANCH:
            return ["Add ", new, " to the choices"]
        case EditKind.ALLOW:
            return ["Allow ", new, " there"]
        case EditKind.ADD:
            return ["Add ", new]
        case EditKind.ADD_FLAG:
            return ["Add the flag ", new, f" to {_FLAGS[edit.new]}"]
        case EditKind.DROP_FLAG:
            return ["Drop the flag ", old]
        case EditKind.OPTIONAL:
            return ["Make it optional: ", new]
        case EditKind.REQUIRED:
            return ["Make ", old, " required: ", new]
        case EditKind.REMOVE:
            return ["Remove ", old]
        case EditKind.ESCAPE:
            return ["Escape it: ", new]
        case EditKind.ANCHOR:
            ends = ((edit.old, "start"), (edit.new, "end"))
            return [
                "Add ",
                *listed([[Code(anchor), f" at the {end}"] for anchor, end in ends if anchor]),
            ]
        case EditKind.REGROUP:
            return ["Group the branches: ", new]
        case EditKind.REMOVE_BRANCH if edit.new:
            return ["Remove the branch ", old, " of ", *quoted(edit.new)]
        case EditKind.REMOVE_BRANCH:
            return ["Remove the branch ", old] if edit.old else ["Remove the empty branch"]
        case EditKind.MOVE_BRANCH:
            moved, other = ([each] if each.text else ["the empty branch"] for each in (old, new))
            return ["Move ", *moved, " before ", *other]
        case EditKind.WORD_BOUNDARY:
            return [_BOUNDARIES[edit.old], _around_its_guard(edit)]
        case kind if kind in _GUARDS:
            return [_GUARDS[kind], *quoted(edit.old, 30), ": ", _around_its_guard(edit)]
        case EditKind.SEARCH:
            return ["Call ", Code("search"), ", which looks everywhere"]
        case EditKind.DROP_DELIMITERS:
            flags: Prose = [", and add the flags ", Code(edit.flags)] if edit.flags else []
            signs: list[Prose] = [[Code(each)] for each in edit.old.split("…") if each]
            place = " around the pattern" if signs[1:] else " at its edge"
            return ["Remove the ", *listed(signs), place, *flags]
        case EditKind.HALVE_BACKSLASHES:
            return ["Write each backslash once, as in ", new]
        case EditKind.RESTORE_BACKSLASHES:
            return ["Put the backslashes back, as in ", new]
        case EditKind.RAW_STRING:
            return ["Make the string raw"]
        case EditKind.DOUBLE_BACKSLASH:
            return ["Double the backslash of ", old]
    return [f"{_FROM_TO.get(edit.kind, 'Change')} ", old, " to ", new]
