"""The flavors of RE2, and of Go's `regexp`, which has the same syntax."""

from dataclasses import replace

from faxp.syntax.flavor_spec import NO_LOOKAROUNDS, FlavorSpec
from faxp.syntax.parser import Parser


def _re2_parser() -> type[Parser]:
    from faxp.syntax.re2.parser import Re2Parser

    return Re2Parser


def _go_parser() -> type[Parser]:
    from faxp.syntax.re2.parser import GoParser

    return GoParser


RE2 = FlavorSpec(
    "re2",
    "RE2",
    "RE2, on UTF-8.",
    _re2_parser,
    escape=lambda code, _: f"\\x{{{code:x}}}",
    special=lambda _: "",
    spellings=NO_LOOKAROUNDS._replace(largest_count=1000),
    inline_flags="imsU",
    flag_meanings={"U": "repeats are lazy, and greedy with ?"},
)
GO = replace(RE2, name="go", title="Go", engine="Go's regexp.", parser=_go_parser)
