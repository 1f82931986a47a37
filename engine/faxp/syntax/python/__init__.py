"""The flavor of Python's `re`, as the interpreter that runs faxp has it."""

from faxp.syntax.flavor_spec import FlavorSpec
from faxp.syntax.parser import Parser


def _parser() -> type[Parser]:
    from faxp.syntax.python.parser import PythonParser

    return PythonParser


PYTHON = FlavorSpec(
    "python",
    "Python",
    "Python's re.",
    _parser,
    escape=lambda code, _: f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}",
    inline_flags="imsxa",
    strict_end=r"\Z",
    ascii_when=" with the flag a",
    newer_syntax=r"\\z",
    steps_per_second=6 * 10**7,
    merges_branches=lambda written: not any(each.startswith((".", "[^")) for each in written),
)
