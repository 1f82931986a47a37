"""The `regex` module, which reads most patterns as `re` does.

What it may read otherwise is refused, in the pattern or in the string.
"""

import re
from dataclasses import dataclass

from faxp.errors import PatternError, Span, UnsupportedError
from faxp.syntax import Pattern
from faxp.text import Text, as_text
from faxp.toolkit import CompiledRule
from faxp_ls.document.source_map import MappedText
from faxp_ls.kinds.regex.spec import RegexSpec

REGEX_MODULE = "the regex module"

# POSIX classes, and fuzzy matching.
_OWN_SYNTAX = r"\[:\^?\w+[:=]|\{[^{}]*(?<![a-zA-Z])[eids](?![a-zA-Z])[^{}]*\}"
_REFUSAL = f"{REGEX_MODULE} does not read this as re does, and is not modelled there"
_ASKS_FOR_A_CLASS = re.compile(r"\\[wWsSdDbB]")
_TURKISH = "İı"


@dataclass(frozen=True)
class RegexModuleSpec(RegexSpec):
    def compile(self) -> CompiledRule:
        for token in re.finditer(rf"({_OWN_SYNTAX})|\\.", as_text(self.pattern)):
            if token[1]:
                raise UnsupportedError(_REFUSAL, Span(*token.span()))
        try:
            return super().compile()
        except PatternError as error:  # It may well be valid there.
            raise UnsupportedError(_REFUSAL, error.span) from None

    @property
    def backtracks(self) -> bool:
        return False  # The `regex` module does, but with guards that are not modelled.

    def tree(self) -> Pattern | None:
        return None

    def doubt(self, text: Text) -> str:
        """Why this engine's verdict on a text may not be that of `re`; empty if it is."""
        pattern, differs = as_text(self.pattern), f"{REGEX_MODULE} differs from re on"
        if r"\B" in pattern and not text:
            return rf"{differs} \B in the empty string"
        chars = set(text) if isinstance(text, str) else set[str]()
        odd = {char for char in chars if not (char.isascii() and char.isprintable())}
        if _ASKS_FOR_A_CLASS.search(pattern) and (
            char := next(filter(_is_disputed, sorted(odd)), "")
        ):
            return f"{differs} the class of U+{ord(char):04X}"
        ignores_case = "i" in self.flags or re.search(r"\(\?[a-z]*i", pattern)
        if ignores_case and set(_TURKISH) & {*odd, *pattern}:
            return f"{differs} the case of İ and ı"
        return ""


def _is_disputed(char: str) -> bool:
    """Whether `re` and Unicode, which the module follows, differ on a character's class."""
    import regex

    return any(bool(re.match(c, char)) != bool(regex.match(c, char)) for c in (r"\w", r"\s", r"\d"))


def python_spec(
    pattern: MappedText, flags: str = "", mode: str = "search", engine: str = ""
) -> RegexSpec:
    """The spec of a pattern in Python code, for `re`, the `regex` module or another flavor."""
    text = pattern.text.encode("latin-1", "replace") if pattern.is_bytes else pattern.text
    if engine == REGEX_MODULE:
        return RegexModuleSpec(text, flags, mode=mode)
    return RegexSpec(text, flags, flavor=engine or "python", mode=mode)
