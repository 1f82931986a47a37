"""The flavor of PCRE2 10.47, with LF as its newline. A text rule is in UTF mode."""

from faxp.syntax.flavor_spec import Backtracking, FlavorSpec
from faxp.syntax.parser import Parser


def _parser() -> type[Parser]:
    from faxp.syntax.pcre.parser import PcreParser

    return PcreParser


PCRE = FlavorSpec(
    "pcre",
    "PCRE",
    "PCRE2.",
    _parser,
    escape=lambda code, _: f"\\x{{{code:x}}}",
    inline_flags="imsxa",
    unicode_flag="u",
    strict_end=r"\z",
    ascii_when=" without the flag u",
    backtracking=Backtracking(seeks_required=True, anchors_dot_star=True),
    flag_meanings={"U": "repeats are lazy, and greedy with ?"},
)
