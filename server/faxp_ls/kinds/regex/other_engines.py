"""Engines that read most patterns as `re` does: the `regex` module, and Rust's under pydantic.

What either may read otherwise is refused, in the pattern or in the string.
"""

import re
from dataclasses import dataclass

from faxp.errors import PatternError, Span, UnsupportedError
from faxp.syntax import Pattern
from faxp.text import Text, as_text
from faxp.toolkit import CompiledRule
from faxp_ls.document.source_map import MappedText
from faxp_ls.kinds.regex.spec import RegexSpec

REGEX_MODULE, RUST = "the regex module", "pydantic's engine"

_OWN_SYNTAX = {
    # POSIX classes, and fuzzy matching.
    REGEX_MODULE: r"\[:\^?\w+[:=]|\{[^{}]*(?<![a-zA-Z])[eids](?![a-zA-Z])[^{}]*\}",
    # Sets in sets, lookarounds, references, and the repeats and escapes that it reads otherwise.
    RUST: r"\[\^?(?:\\.|[^\]\\])*?(?:\[|&&|--|~~)|\(\?(?![:P]|[ims]+[:)])|\(\?P=|[*+?}]\+"
    r"|\{(?!\d+(?:,\d*)?\})|\\[0-9<>ZN]|\\b\{",
}
_ASKS_FOR_A_CLASS = re.compile(r"\\[wWsSdDbB]")
_TURKISH = "İı"


@dataclass(frozen=True)
class OtherEngineSpec(RegexSpec):
    engine: str = REGEX_MODULE

    def compile(self) -> CompiledRule:
        for token in re.finditer(rf"({_OWN_SYNTAX[self.engine]})|\\.", as_text(self.pattern)):
            if token[1]:
                raise UnsupportedError(self._refusal, Span(*token.span()))
        try:
            return super().compile()
        except PatternError as error:  # It may well be valid there.
            raise UnsupportedError(self._refusal, error.span) from None

    @property
    def backtracks(self) -> bool:
        return False  # The `regex` module does, but with guards that are not modelled.

    def tree(self) -> Pattern | None:
        return None

    @property
    def _refusal(self) -> str:
        """The message for syntax that this engine reads otherwise than `re`."""
        return f"{self.engine} does not read this as re does, and is not modelled there"

    def doubt(self, text: Text) -> str:
        """Why this engine's verdict on a text may not be that of `re`; empty if it is."""
        pattern, differs = as_text(self.pattern), f"{self.engine} differs from re on"
        if self.engine == RUST and "$" in pattern and as_text(text).endswith("\n"):
            return f"{differs} a final newline"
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
    """Whether `re` and Unicode, which both engines follow, differ on a character's class."""
    import regex

    return any(bool(re.match(c, char)) != bool(regex.match(c, char)) for c in (r"\w", r"\s", r"\d"))


def python_spec(
    pattern: MappedText, flags: str = "", mode: str = "search", engine: str = ""
) -> RegexSpec:
    """The spec of a pattern in Python code, for `re` or for the `engine` that is named."""
    text = pattern.text.encode("latin-1", "replace") if pattern.is_bytes else pattern.text
    if engine:
        return OtherEngineSpec(text, flags, mode=mode, engine=engine)
    return RegexSpec(text, flags, mode=mode)
