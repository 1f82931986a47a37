"""The flavor of ECMAScript 2025, with its Annex B."""

from faxp.syntax.flavor_spec import Backtracking, Calls, FlavorSpec, Spellings
from faxp.syntax.javascript.templates import filled
from faxp.syntax.parser import Parser
from faxp.syntax.source import Units, utf16_units


def _parser() -> type[Parser]:
    from faxp.syntax.javascript.parser import JavaScriptParser

    return JavaScriptParser


def _escape(code: int, units: Units) -> str:
    """A character above U+00FF as JavaScript escapes it."""
    if units is Units.UTF16:
        return "".join(f"\\u{ord(unit):04x}" for unit in utf16_units(chr(code)))
    return f"\\u{{{code:x}}}"


def _is_literal(piece: str) -> bool:
    return piece != "." and (len(piece) == 1 or (piece[0] == "\\" and piece[1] not in "dDsSwWpP"))


JAVASCRIPT = FlavorSpec(
    "javascript",
    "JavaScript",
    "ECMAScript 2025.",
    _parser,
    escape=_escape,
    special=lambda flags: "/(){}|" if "v" in flags else "/",
    spellings=Spellings(possessive=""),
    unicode_flag="u",
    code_point_flags="uv",
    backtracking=Backtracking(
        5 * 10**8, lambda written: len(written) > 2 and all(map(_is_literal, written))
    ),
    calls=Calls(filled, "undefined", global_flag="g", splits_at_empty_ends=False),
)
