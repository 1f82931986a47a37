"""A flavor's pitfall, or an escape that the host's string ate, in a sentence."""

from faxp.editing import Change
from faxp.syntax import flavor_named
from faxp.text import Text
from faxp_ls.document.eaten_escapes import EatenEscapes
from faxp_ls.document.model import MisplacedFlags
from faxp_ls.kinds.regex.flavor_pitfalls import FlavorPitfall, FlavorPitfallKind
from faxp_ls.render.characters import name
from faxp_ls.render.prose import CharName, Code, Prose, shortened

_KINDS = {r"\s": "spaces", r"\d": "digits", r"\w": "letters"}


def pitfall_sentence(text: Text, pitfall: FlavorPitfall) -> Prose:
    (kind, position, piece, _), flavor = pitfall, flavor_named(pitfall.flavor)
    subject: Prose = [f"In {flavor.title}, ", Code(piece)]
    culprit = [*name(text, position), f" at {position + 1}"]
    match kind:
        case FlavorPitfallKind.FINAL_NEWLINE:
            strict = Code(flavor.strict_end)
            return [*subject, " also matches before ", *culprit, "; ", strict, " would not."]
        case FlavorPitfallKind.OTHER_LINE_END:
            return [*subject, " with the flag m also matches before ", *culprit, "."]
        case FlavorPitfallKind.ONLY_THE_END:
            return [*subject, " matches only at the very end, not before ", *culprit, "."]
        case FlavorPitfallKind.CARRIAGE_RETURN:
            return [
                *subject,
                CharName(" matches before a newline, but not before ").of("\n"),
                *culprit,
                ".",
            ]
        case FlavorPitfallKind.DOT:
            return [*subject, " does not take ", *culprit, f" without the flag {flavor.dot_flag}."]
        case FlavorPitfallKind.UNICODE_CLASS:
            return [*subject, f" takes all Unicode {_KINDS[piece]}, and so ", *culprit, "."]
        case FlavorPitfallKind.ASCII_CLASS:
            proviso = flavor.ascii_when
            return [*subject, f"{proviso} takes only ASCII {_KINDS[piece]}, not ", *culprit, "."]


def eaten_escape_sentence(eaten: EatenEscapes, matches: bool) -> Prose:
    """Says that the host's string ate an escape, and that the verdict would flip with it."""
    mended = Code(eaten.doubling[0].text + eaten.escapes[0].written)
    can_be_raw = eaten.syntax.has_raw_strings
    remedy: Prose = ["As a raw string, ", Code('r"…"')] if can_be_raw else ["With ", mended]
    return [
        *_what_the_host_ate(eaten),
        *remedy,
        ", it would not match." if matches else ", it would match.",
    ]


def eaten_escape_warning(eaten: EatenEscapes, harm: Change) -> Prose:
    """Says that the host's string ate an escape, and shows a string that this harms."""
    from faxp_ls.kinds.regex.wording.warnings import harm_sentence

    return [*_what_the_host_ate(eaten), *harm_sentence(harm)]


def misplaced_flags_warning(misplaced: MisplacedFlags, harm: Change | None) -> Prose:
    """Says that a call takes its flags for another argument, and any harm that this does."""
    from faxp_ls.kinds.regex.wording.warnings import harm_sentence

    taken = Code(f"{misplaced.parameter}={misplaced.value}")
    words: Prose = [
        Code(misplaced.function),
        " takes ",
        Code(shortened(misplaced.written)),
        " here for ",
        taken,
    ]
    words.append(", not for flags.")
    if harm:
        words += [" ", *harm_sentence(harm)]
    return words


def _what_the_host_ate(eaten: EatenEscapes) -> Prose:
    """The sentence on which character the host language turns an escape into."""
    escape = eaten.escapes[0]
    became: Prose = ["a backspace"] if escape.value == "\b" else name(escape.value, article="a")
    return [
        f"{eaten.syntax.language} turns ",
        Code(escape.written),
        " in the pattern's string into ",
        *became,
        " before the regex sees it. ",
    ]
