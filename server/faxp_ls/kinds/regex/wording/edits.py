"""An edit to a pattern, in words."""

from faxp.editing import EditKind, PatternEdit
from faxp.text import common_start
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, listed, shortened

_FLAGS = {
    "i": "ignore case everywhere",
    "m": "let ^ and $ match at line ends",
    "s": "let . take a newline",
    **dict.fromkeys("uU", "read classes in all of Unicode"),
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
_CONTROLS = {"\t": "tab", "\n": "newline", "\r": "CR", "\f": "form feed", "\v": "vertical tab"}


def _code(written: str, other: str = "") -> Code:
    """Part of a pattern, cut so that where it differs from `other` is kept."""
    if len(written) <= _LONGEST:
        return Code(written)
    same = common_start(written, other)
    start = max(min(same - 10, len(written) - _LONGEST), 0)
    shown = shortened(written[start:], _LONGEST)
    return Code("…" + shown if start else shown)


def _around_its_guard(edit: PatternEdit) -> Code:
    """An edit's guarded part as code, cut so that the guard is kept."""
    guard = edit.rewrites[-1][1]
    room = max(_LONGEST, len(guard) + 10)
    if len(edit.new) <= room or len(edit.rewrites) > 1:
        return Code(shortened(edit.new, room))
    return Code("…" + edit.new[-room:] if edit.new.endswith(guard) else edit.new[:room] + "…")


def edit_phrase(edit: PatternEdit) -> Prose:
    """What one edit to a pattern does, as an imperative such as "Escape it: …"."""
    written = "".join(new for _, new in edit.rewrites)
    return [*_imperative(edit), *unescaped_note(edit.old, written)]


def unescaped_note(old: str, new: str) -> Prose:
    """Says that an escape is only how a character is shown, as in POSIX, which lacks escapes."""
    raw = [each for each in dict.fromkeys(new) if each in _CONTROLS and each not in old]
    notes: list[Prose] = [[f"a real {_CONTROLS[each]} for ", Code(each)] for each in raw]
    return [", with ", *listed(notes)] if raw else []


def _imperative(edit: PatternEdit) -> Prose:
    old, new = _code(edit.old, edit.new), _code(edit.new, edit.old)
    match edit.kind:
        case EditKind.ACCEPT_TOO:
            return [
                "Also accept it: ",
                new if len(edit.new) <= _LONGEST else Code("…" + edit.new[-_LONGEST:]),
            ]
        case EditKind.ADD_BRANCH:
            return ["Add ", new, " to the choices"]
        case EditKind.ALLOW if any(edit.beside):
            before, after = edit.beside
            side = " after " if before else " before "
            return ["Allow ", new, side, Code(shortened(before or after, 24))]
        case EditKind.ALLOW:
            return ["Allow ", new, " there"]
        case EditKind.ADD:
            return ["Add ", new]
        case EditKind.ADD_FLAG:
            return ["Add the flag ", new, f" to {_FLAGS[edit.old]}"]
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
        case EditKind.LIMIT if len(edit.new) > _LONGEST:
            return ["Allow only ", f"the numbers {edit.old}"]
        case EditKind.LIMIT:
            return ["Allow only ", f"{edit.old}: ", new]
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
            return ["Call ", new, ", which looks everywhere"]
        case EditKind.DROP_DELIMITERS:
            flags: Prose = [", and add the flags ", Code(edit.flags)] if edit.flags else []
            signs: list[Prose] = [[Code(each)] for each in edit.old.split("…") if each]
            place = " around the pattern" if len(signs) > 1 else " at its edge"
            return ["Remove the ", *listed(signs), place, *flags]
        case EditKind.HALVE_BACKSLASHES:
            return ["Write each backslash once, as in ", new]
        case EditKind.RESTORE_BACKSLASHES:
            return ["Put the backslashes back, as in ", new]
        case EditKind.REMOVE_QUOTES:
            return ["Remove the quotes"]
        case EditKind.RAW_STRING:
            return ["Make the string raw"]
        case EditKind.DOUBLE_BACKSLASH:
            return ["Double the backslash of ", old]
    return [f"{_FROM_TO.get(edit.kind, 'Change')} ", old, " to ", new]
