"""What lets an unwanted match through, in a sentence."""

from faxp.text import Text
from faxp.toolkit import CauseKind, DetailedCause
from faxp_ls.render.characters import name, quoted
from faxp_ls.render.prose import Code, Prose, counted, listed, shortened


def match_sentence(text: Text, cause: DetailedCause) -> Prose:
    part, stretch = Code(shortened(cause.written, 44)), quoted(text[slice(*cause.text_span)])
    places = sorted({text[at]: at for at in reversed(cause.places)}.values())[:3]
    chars = listed([name(text, at, article="a") for at in places])
    matched = quoted(text[slice(*cause.extent)], 30)
    match cause.kind:
        case CauseKind.NO_ANCHOR:
            anchor, side = ("$", "after") if cause.count else ("^", "before")
            return [
                *matched,
                " inside it matches, and the pattern has no ",
                Code(anchor),
                f" to forbid text {side} that.",
            ]
        case CauseKind.LOOSE_BRANCH if cause.written == "|":
            return [
                part,
                " splits the whole pattern, so an anchor binds only its own branch, and ",
                *stretch,
                " matches.",
            ]
        case CauseKind.LOOSE_BRANCH:
            first, *_, last = (Code(shortened(each, 20)) for each in cause.written.split("|"))
            return [
                Code("|"),
                " splits the group into ",
                first,
                " and ",
                last,
                ", so ",
                *stretch,
                " matches.",
            ]
        case CauseKind.WIDE_RANGE:
            return [part, " is a range that also holds ", *chars, "."]
        case CauseKind.ANY_CHARACTER:
            return ["The ", part, " is not escaped, so it takes any character, here ", *chars, "."]
        case CauseKind.LOOSE_END:
            return [part, " also matches before ", *chars, "."]
        case CauseKind.FLAG if cause.written in ("^", "$"):
            return ["With the flag ", Code("m"), ", ", part, " also matches at ", *chars, "."]
        case CauseKind.FLAG:
            return ["With the flag ", Code("i"), ", ", part, " also takes ", *chars, "."]
        case CauseKind.OPTIONAL:
            return [part, " may be left out, and here it is."]
        case CauseKind.LOOSE_COUNT:
            return [part, " allows ", *stretch, f", which is {counted(cause.count, 'turn')} of it."]
        case CauseKind.BRANCH:
            return ["The branch ", part, " takes ", *stretch, "."]
    return [part, " also takes ", *chars, "."]
