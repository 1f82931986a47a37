"""A flavor's trap, or a slip in the host's string, in a sentence."""

from faxp_ls.analysis.results import Insight, Trap, Verdict
from faxp_ls.render.characters import name
from faxp_ls.render.prose import Code, Prose

_LANGUAGES = {"python": "Python", "pcre": "PCRE", "javascript": "JavaScript"}
_KINDS = {r"\s": "spaces", r"\d": "digits", r"\w": "letters"}


def pitfall(insight: Insight) -> Prose:
    if insight.pitfall is None:
        return []
    trap, position, piece = insight.pitfall
    flavor = insight.query.specs[0].flavor
    subject: Prose = [f"In {_LANGUAGES[flavor]}, ", Code(piece)]
    culprit = [*name(insight.query.text, position), f" at {position + 1}"]
    match trap:
        case Trap.FINAL_NEWLINE:
            strict = Code(r"\Z" if flavor == "python" else r"\z")
            return [*subject, " also matches before ", *culprit, "; ", strict, " would not."]
        case Trap.OTHER_LINE_END:
            return [*subject, " with the flag m also matches before ", *culprit, "."]
        case Trap.ONLY_THE_END:
            return [*subject, " matches only at the very end, not before ", *culprit, "."]
        case Trap.CARRIAGE_RETURN:
            return [*subject, " matches before a newline, but not before ", *culprit, "."]
        case Trap.DOT:
            return [*subject, " does not take ", *culprit, " without the flag s."]
        case Trap.UNICODE_CLASS:
            return [*subject, f" takes all Unicode {_KINDS[piece]}, and so ", *culprit, "."]
        case Trap.ASCII_CLASS:
            proviso = {"python": " with the flag a", "pcre": " without the flag u"}.get(flavor, "")
            return [*subject, f"{proviso} takes only ASCII {_KINDS[piece]}, not ", *culprit, "."]


def slip(verdict: Verdict) -> Prose:
    if verdict.slip is None or verdict.query is None:
        return []
    flavor = verdict.query.specs[0].flavor
    escape = verdict.slip.escapes[0]
    became = "a backspace" if escape.value == "\b" else None
    written, mended = Code(escape.written), Code("\\" + escape.written)
    remedy: Prose = ["As a raw string, ", Code('r"…"')] if flavor == "python" else ["With ", mended]
    return [
        f"{_LANGUAGES[flavor]} turns ",
        written,
        " in the pattern's string into ",
        *([became] if became else name(escape.value, article="a")),
        " before the regex sees it. ",
        *remedy,
        ", it would not match." if verdict.matches else ", it would match.",
    ]
