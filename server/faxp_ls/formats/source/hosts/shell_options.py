"""The command lines of GNU grep and sed: which words are options, and which hold a pattern."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

_TOOL = re.compile(r"(?:.*/)?(?:g?sed|[zg]?e?grep)")
_PREFIXES = ("sudo", "xargs", "command", "env", "exec", "time", "timeout", "nice", "busybox")
_OF_A_PREFIX = re.compile(r"-.*|\w+=.*|[\d.]+[smh]?|\{\}")
_LONG = {"extended-regexp": "E", "regexp-extended": "E", "perl-regexp": "P", "fixed-strings": "F"}
_LONG |= {"basic-regexp": "G", "ignore-case": "i", "word-regexp": "w", "line-regexp": "x"}
_LONG |= {"regexp": "e", "expression": "e", "file": "f", "posix": "?"}
_LONG_WITH_VALUES = (
    *("regexp", "expression", "file", "include", "exclude", "exclude-dir", "exclude-from"),
    *("max-count", "context", "after-context", "before-context", "label", "line-length"),
    *("binary-files", "devices", "directories", "group-separator"),
)
# The last group is an option with a value. That of sed's `-i` is never a word of its own.
_SHORT = {
    "grep": re.compile(r"-[^efmABCdD]*([efmABCdD]?)"),
    "sed": re.compile(r"(?s)-[^efli]*(?=i)()|-[^efl]*([efl]?)"),
}
_MORE_WORDS = re.compile(r'"?\$(?:[@*]|\{\w+\[@)')


class CommandLine(NamedTuple):
    tool: str  # `grep` or `sed`.
    letters: str  # Its options. `?` is one that is not known.
    given: list[tuple[int, int]]  # Each word with a pattern or a script, and where that starts.


def command_line(words: Sequence[str]) -> CommandLine | None:
    """The grep or sed that a command runs, perhaps through `sudo`, `xargs` or `find`."""
    start, end = _extent(words)
    if start >= len(words) or not _TOOL.fullmatch(words[start]):
        return None
    tool = "sed" if words[start].endswith("sed") else "grep"
    letters, given, operands = "E" if words[start].endswith("egrep") else "", [], list[int]()
    rest = iter(range(start + 1, end))
    for at in rest:
        if words[at] == "--":
            operands += rest
        elif re.match("-.", words[at]):
            own, value_start = _option(words[at], tool)
            letters += own
            if value_start is not None:
                value = (at, value_start) if value_start < len(words[at]) else (next(rest, at), 0)
                given += [value] if own.endswith("e") and value != (at, 0) else []
        elif words[at] or tool == "grep":  # BSD's `sed -i ''` has an empty word.
            operands.append(at)
    if operands and _MORE_WORDS.match(words[operands[0]]):
        letters += "?"
    if "e" not in letters and "f" not in letters:
        given = [(at, 0) for at in operands[:1]]
    return CommandLine(tool, letters, given)


def _extent(words: Sequence[str]) -> tuple[int, int]:
    """Which words are the command that is run in the end."""
    if words[0] == "find":
        start = next(
            (at + 1 for at, w in enumerate(words) if w in ("-exec", "-execdir")), len(words)
        )
        return start, start + len(list(takewhile(lambda w: w not in (";", "+"), words[start:])))
    if words[0] not in _PREFIXES:
        return 0, len(words)
    before = takewhile(lambda word: word in _PREFIXES or _OF_A_PREFIX.fullmatch(word), words)
    return len(list(before)), len(words)


def _option(word: str, tool: str) -> tuple[str, int | None]:
    """A word's options as letters, and where the last one's value starts if it takes one."""
    if long := re.match(r"--([\w-]*)=?", word):
        return _LONG.get(long[1], ""), long.end() if long[1] in _LONG_WITH_VALUES else None
    short = _SHORT[tool].match(word)
    assert short is not None
    return short[0][1:], short.end() if short[short.lastindex or 0] else None
