"""Which flags go together, and reading them inline."""

from typing import NamedTuple

from faxp.syntax.scanner import Scanner

LETTERS = "aiLmsux"
ENCODINGS = frozenset("aLu")


class InlineFlags(NamedTuple):
    on: frozenset[str]
    off: frozenset[str]
    scoped: bool


def conflict(flags: frozenset[str], *, is_bytes: bool) -> str | None:
    """Why `re` would not take these flags together, if it would not."""
    if "L" in flags and not is_bytes:
        return "the flag L is only for byte patterns"
    if "u" in flags and is_bytes:
        return "the flag u is not for byte patterns"
    if len(flags & ENCODINGS) > 1:
        return "only one of the flags a, u and L can be set"
    return None


def read_inline_flags(scanner: Scanner, start: int) -> InlineFlags:
    """The rest of `(?i)` or `(?i-s:`, after the question mark."""
    on = frozenset(scanner.take_while(LETTERS))
    if on and scanner.accept(")"):
        return InlineFlags(on, frozenset(), scoped=False)
    off: frozenset[str] = frozenset()
    if scanner.accept("-"):
        off = frozenset(scanner.take_while(LETTERS))
        if not off or off & ENCODINGS:
            raise scanner.error("only the flags i, m, s and x can be turned off", start)
        if on & off:
            raise scanner.error("a flag is turned both on and off", start)
    if scanner.take() != ":":
        opener = scanner.text[start : scanner.at]
        raise scanner.error(f"Python has no group that starts {opener}", start)
    return InlineFlags(on, off, scoped=True)
