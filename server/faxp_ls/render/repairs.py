"""Repairs in words."""

from dataclasses import replace

from faxp.authoring.changes import Change, Kind
from faxp_ls.analysis.results import Repair
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, listed, shortened
from faxp_ls.render.report import Report

_FLAGS = {
    "i": "ignore case",
    "m": "let ^ and $ match at line ends",
    "s": "let . take a newline",
    "x": "ignore spaces and comments",
    "a": "keep \\w, \\d and \\s to ASCII",
    "u": "use Unicode rules",
}
_FROM_TO = {
    Kind.WIDEN: "Widen",
    Kind.NARROW: "Narrow",
    Kind.REPLACE: "Change",
    Kind.BOUND: "Change",
}


def with_repairs(report: Report, repairs: list[Repair]) -> Report:
    rows = [("Or" if at else "Rule", repair_title(repair)) for at, repair in enumerate(repairs)]
    return replace(report, rows=[*report.rows, *rows])


def repair_title(repair: Repair) -> Prose:
    verb = "accepts" if repair.loosens else "refuses"
    effect: Prose = [f" ({verb} no other new string)"] if repair.turns_no_other else []
    if repair.example is not None:
        effect = [f" (also {verb} ", *quoted(repair.example, 30), ")"]
    is_placed = repair.place is not None and repair.change.kind is not Kind.ANCHOR
    place = f", at {(repair.place or 0) + 1}" if is_placed else ""
    return [*_what(repair.change, repair.spec.flavor), place, *effect]


def _what(change: Change, flavor: str) -> Prose:
    old, new = Code(shortened(change.old, 30)), Code(shortened(change.new, 30))
    match change.kind:
        case Kind.ADD_FLAG:
            if change.new == "nocase":
                return ["Add ", new]
            return ["Add the flag ", new, f" to {_FLAGS[change.new]}"]
        case Kind.DROP_FLAG:
            return ["Drop the flag ", old]
        case Kind.OPTIONAL:
            return ["Make ", old, " optional"]
        case Kind.REQUIRED:
            return ["Make ", new, " required"]
        case Kind.REMOVE:
            return ["Remove ", old]
        case Kind.INSERT:
            return ["Insert ", new, f" at {change.rewrites[0][0].start + 1}"]
        case Kind.ESCAPE:
            return ["Escape ", *listed([[Code(char)] for char in change.old]), " in the pattern"]
        case Kind.ANCHOR:
            ends = ((change.old, "start"), (change.new, "end"))
            added: list[Prose] = [
                [Code(anchor), f" at the {end}"] for anchor, end in ends if anchor
            ]
            branch: Prose = [" of ", Code(shortened(change.branch, 30))] if change.branch else []
            return ["Add ", *listed(added), *branch]
        case Kind.GROUP_BRANCHES:
            return ["Anchor every branch, as ", new]
        case Kind.ALLOW_CR:
            return ["Allow ", Code("\\r"), " before the line end"]
        case Kind.UNSLIP:
            return (
                ["Make the string raw"] if flavor == "python" else ["Double the backslash of ", old]
            )
        case _:
            return [f"{_FROM_TO[change.kind]} ", old, " to ", new]
