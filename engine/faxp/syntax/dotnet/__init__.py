"""The flavor of .NET 8's `System.Text.RegularExpressions`, in the invariant culture."""

from faxp.syntax.flavor_spec import Backtracking, FlavorSpec, Spellings
from faxp.syntax.parser import Parser
from faxp.syntax.source import utf16_units


def _parser() -> type[Parser]:
    from faxp.syntax.dotnet.parser import DotnetParser

    return DotnetParser


DOTNET = FlavorSpec(
    "dotnet",
    ".NET",
    "System.Text.RegularExpressions of .NET 8.",
    _parser,
    escape=lambda code, _: "".join(f"\\u{ord(unit):04x}" for unit in utf16_units(chr(code))),
    spellings=Spellings(possessive="", class_operators=r"-\["),
    inline_flags="imnsx",
    strict_end=r"\z",
    flag_meanings={"n": "only named groups capture"},
    backtracking=Backtracking(
        5 * 10**7,
        lambda _: True,
        anchors_dot_star=True,
        merges_repeats=True,
        joins_runs=True,
        skips_leading_run=True,
    ),
)
