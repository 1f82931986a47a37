"""The flavor of Rust's `regex` crate, on strings."""

from faxp.syntax.flavor_spec import NO_LOOKAROUNDS, FlavorSpec
from faxp.syntax.parser import Parser


def _parser() -> type[Parser]:
    from faxp.syntax.rust.parser import RustParser

    return RustParser


RUST = FlavorSpec(
    "rust",
    "Rust",
    "Rust's regex crate.",
    _parser,
    escape=lambda code, _: f"\\x{{{code:x}}}",
    special=lambda flags: "&~ #" if "x" in flags else "&~",
    spellings=NO_LOOKAROUNDS._replace(class_operators=r"\[|&&|--|~~"),
    inline_flags="imsxUR",
    flag_meanings={"U": "repeats are lazy, and greedy with ?", "R": "a line may end in CR LF"},
)
