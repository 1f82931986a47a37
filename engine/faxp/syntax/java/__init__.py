"""The flavor of `java.util.regex`, as Java 17 has it."""

from faxp.syntax.flavor_spec import Backtracking, FlavorSpec, Spellings
from faxp.syntax.parser import Parser


def _parser() -> type[Parser]:
    from faxp.syntax.java.parser import JavaParser

    return JavaParser


JAVA = FlavorSpec(
    "java",
    "Java",
    "java.util.regex of Java 17.",
    _parser,
    escape=lambda code, _: f"\\u{code:04x}" if code <= 0xFFFF else f"\\x{{{code:x}}}",
    inline_flags="dimsuxU",
    unicode_flag="U",
    strict_end=r"\z",
    ascii_when=" without the flag U",
    spellings=Spellings(class_operators=r"\[|&&"),
    flag_meanings={
        "i": "case is ignored, in ASCII unless the flag u is on",
        "u": "case is ignored in all of Unicode, under the flag i",
        "U": r"\w, \d, \s and \p{Alpha} know all of Unicode",
        "d": "only LF ends a line",
    },
    functions={"fullmatch": "matches", "match": "lookingAt", "search": "find"},
    backtracking=Backtracking(5 * 10**7, remembers_failures=True),
)
