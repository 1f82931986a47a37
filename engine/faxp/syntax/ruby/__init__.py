"""The flavor of Ruby 3.1's Onigmo, on UTF-8."""

from faxp.syntax.flavor_spec import Backtracking, FlavorSpec, Spellings
from faxp.syntax.parser import Parser

_ANCHORS = {"^": r"\A", "$": r"\z"}  # Its own hold at each line.


def _parser() -> type[Parser]:
    from faxp.syntax.ruby.parser import RubyParser

    return RubyParser


RUBY = FlavorSpec(
    "ruby",
    "Ruby",
    "Ruby 3.1's Onigmo.",
    _parser,
    escape=lambda code, _: f"\\u{code:04x}" if code <= 0xFFFF else f"\\u{{{code:x}}}",
    inline_flags="imx",
    strict_end=r"\z",
    spellings=Spellings(
        class_operators=r"\[|&&", from_perl=lambda piece: _ANCHORS.get(piece, piece)
    ),
    dot_flag="m",
    line_flag="",
    flag_meanings={"m": ". takes line breaks too"},
    backtracking=Backtracking(
        5 * 10**7,
        seeks_required=True,
        anchors_dot_star=True,
        merges_repeats=True,
    ),
)
