"""Repairs in words."""

from faxp.repair import PatternEdit, RepairKind
from faxp_ls.analysis.repairs import Repair
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, listed, shortened
from faxp_ls.render.report import Label, Report, Row

_FLAGS = {
    "i": "ignore case",
    "m": "let ^ and $ match at line ends",
    "s": "let . take a newline",
    "x": "ignore spaces and comments",
    "a": "keep \\w, \\d and \\s to ASCII",
    "u": "use Unicode rules",
}
_FROM_TO = {
    RepairKind.WIDEN: "Widen",
    RepairKind.NARROW: "Narrow",
    RepairKind.REPLACE: "Change",
    RepairKind.BOUND: "Change",
}


def with_repairs(report: Report, repairs: list[Repair]) -> Report:
    rows = [Row(Label.OR if at else Label.RULE, repair_title(r)) for at, r in enumerate(repairs)]
    return report._replace(rows=[*report.rows, *rows])


def repair_title(repair: Repair) -> Prose:
    verb = "accepts" if repair.loosens else "refuses"
    effect: Prose = [f" ({verb} no other new string)"] if repair.turns_no_other else []
    if repair.example is not None:
        effect = [f" (also {verb} ", *quoted(repair.example, 30), ")"]
    is_placed = repair.place is not None and repair.edit.kind is not RepairKind.ANCHOR
    place = f", at {(repair.place or 0) + 1}" if is_placed else ""
    return [*_what(repair.edit), place, *effect]


def _what(edit: PatternEdit) -> Prose:
    old, new = Code(shortened(edit.old, 30)), Code(shortened(edit.new, 30))
    match edit.kind:
        case RepairKind.ADD:
            return ["Add ", new]
        case RepairKind.ADD_FLAG:
            return ["Add the flag ", new, f" to {_FLAGS[edit.new]}"]
        case RepairKind.DROP_FLAG:
            return ["Drop the flag ", old]
        case RepairKind.OPTIONAL:
            return ["Make ", old, " optional"]
        case RepairKind.REQUIRED:
            return ["Make ", new, " required"]
        case RepairKind.REMOVE:
            return ["Remove ", old]
        case RepairKind.INSERT:
            return ["Insert ", new, f" at {edit.rewrites[0][0].start + 1}"]
        case RepairKind.ESCAPE:
            return ["Escape ", *listed([[Code(char)] for char in edit.old]), " in the pattern"]
        case RepairKind.ANCHOR:
            ends = ((edit.old, "start"), (edit.new, "end"))
            added: list[Prose] = [
                [Code(anchor), f" at the {end}"] for anchor, end in ends if anchor
            ]
            branch: Prose = [" of ", Code(shortened(edit.branch, 30))] if edit.branch else []
            return ["Add ", *listed(added), *branch]
        case RepairKind.GROUP_BRANCHES:
            return ["Anchor every branch, as ", new]
        case RepairKind.ALLOW_CR:
            return ["Allow ", Code("\\r"), " before the line end"]
        case RepairKind.RAW_STRING:
            return ["Make the string raw"]
        case RepairKind.DOUBLE_BACKSLASH:
            return ["Double the backslash of ", old]
        case _:
            return [f"{_FROM_TO[edit.kind]} ", old, " to ", new]
