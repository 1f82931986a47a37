"""Repairs in words."""

from faxp.errors import Span
from faxp.repair import PatternEdit, RepairKind
from faxp.text import Text, as_text, common_start
from faxp_ls.analysis.repairs import Repair
from faxp_ls.render.characters import around, quoted
from faxp_ls.render.prose import Code, Prose, joined, listed, plain, shortened
from faxp_ls.render.report import Label, Report, Row

_FLAGS = {
    "i": "ignore case everywhere",
    "m": "let ^ and $ match at line ends",
    "s": "let . take a newline",
    "a": "keep \\w, \\d and \\s to ASCII",
}
_FROM_TO = {RepairKind.WIDEN: "Widen", RepairKind.NARROW: "Narrow"}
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
    if repair.example is not None:
        effects.append(
            [f"also {'accepts' if repair.loosens else 'refuses'} ", *_unlike(repair.example, text)]
        )
    if repair.lost is not None:
        effects.append(["no longer accepts ", *quoted(repair.lost, 30)])
    told: dict[str | Code, list[Prose]] = {}
    for prose in map(_what, repair.edits):  # "Also accept it: " is said once for all its edits.
        told.setdefault(prose[0], []).append(prose[1:])
    title = joined(([verb, *listed(rests)] for verb, rests in told.items()), ". ")
    return [*title, " (", *joined(effects, "; "), ")"] if effects else title


def repair_json(repair: Repair, text: Text) -> dict[str, str]:
    title, pattern = plain(repair_title(repair, text)), as_text(repair.pattern)
    return {"title": title, "pattern": pattern, "flags": repair.flags, "mode": repair.mode}


def _unlike(example: Text, text: Text) -> Prose:
    """An example, cut down to where it differs from the test's string."""
    same = common_start(as_text(example), as_text(text))
    return around(example, Span(0, len(example)), same + 6) if example else quoted(example)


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


def _what(edit: PatternEdit) -> Prose:
    old, new = _code(edit.old, edit.new), _code(edit.new, edit.old)
    match edit.kind:
        case RepairKind.ACCEPT_TOO:
            return [
                "Also accept it: ",
                new if len(edit.new) <= _LONGEST else Code("…" + edit.new[-_LONGEST:]),
            ]
        case RepairKind.ADD_BRANCH:
            return ["Add ", new, " to the choices"]
        case RepairKind.ALLOW:
            return ["Allow ", new, " there"]
        case RepairKind.ADD:
            return ["Add ", new]
        case RepairKind.ADD_FLAG:
            return ["Add the flag ", new, f" to {_FLAGS[edit.new]}"]
        case RepairKind.DROP_FLAG:
            return ["Drop the flag ", old]
        case RepairKind.OPTIONAL:
            return ["Make it optional: ", new]
        case RepairKind.REQUIRED:
            return ["Make ", new, " required"]
        case RepairKind.REMOVE:
            return ["Remove ", old]
        case RepairKind.ESCAPE:
            return ["Escape it: ", new]
        case RepairKind.ANCHOR:
            ends = ((edit.old, "start"), (edit.new, "end"))
            return [
                "Add ",
                *listed([[Code(anchor), f" at the {end}"] for anchor, end in ends if anchor]),
            ]
        case RepairKind.REGROUP:
            return ["Group the branches: ", new]
        case RepairKind.REORDER:
            return ["Reorder the branches: ", new]
        case RepairKind.SEARCH:
            return ["Call ", Code("search"), ", which looks everywhere"]
        case RepairKind.DROP_SLASHES:
            return ["Remove the slashes around the pattern"]
        case RepairKind.RAW_STRING:
            return ["Make the string raw"]
        case RepairKind.DOUBLE_BACKSLASH:
            return ["Double the backslash of ", old]
    return [f"{_FROM_TO.get(edit.kind, 'Change')} ", old, " to ", new]
