"""The flavor of Python's `re`, as the interpreter that runs faxp has it."""

from faxp.syntax.flavor_spec import Backtracking, Calls, FlavorSpec
from faxp.syntax.parser import Parser
from faxp.syntax.python.templates import filled


def _parser() -> type[Parser]:
    from faxp.syntax.python.parser import PythonParser

    return PythonParser


def _merges(written: list[str]) -> bool:
    if len(set(written)) == 1 and written[0] != "[]":
        return False  # `re` takes that too for a common prefix, and keeps the empty branches.
    return not any(each.startswith((".", "[^")) for each in written)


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
    backtracking=Backtracking(6 * 10**7, _merges),
    calls=Calls(filled, "None"),
)
