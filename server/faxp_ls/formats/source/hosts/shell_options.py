"""The command lines of GNU grep and sed: which words are options, and which hold a pattern."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

RUN_TIME = "\ue001"  # It stands for an expansion whose value is not known. It is for private use.

_TOOL = re.compile(r"(?:.*/)?(?:g?sed|[zg]?[ef]?grep)")
_PREFIXES = ("sudo", "xargs", "command", "env", "exec", "time", "timeout", "nice", "busybox")
_OF_A_PREFIX = re.compile(r"-.*|\w+=.*|[\d.]+[smh]?|\{\}")
_CASE_SENSITIVE, _POSIX = "=", "?"  # Letters for long options that have no short form.


class _Options(NamedTuple):
    plain: str  # Short options with no value.
    with_values: str
    long: dict[str, str]  # The letter of each long option that matters to a match.
    other_long: str
    long_with_values: str


_OPTIONS = {
    "grep": _Options(
        "EFGPHILRTUVZabchilnoqrsuvwxyz0123456789",
        "efmABCdD",
        {
            "extended-regexp": "E",
            "fixed-strings": "F",
            "fixed-regexp": "F",
            "basic-regexp": "G",
            "perl-regexp": "P",
            "ignore-case": "i",
            "no-ignore-case": _CASE_SENSITIVE,
            "word-regexp": "w",
            "line-regexp": "x",
            "regexp": "e",
            "file": "f",
        },
        "binary byte-offset color colour count dereference-recursive files-with-matches"
        " files-without-match help initial-tab invert-match line-buffered line-number no-filename"
        " no-group-separator no-messages null null-data only-matching quiet recursive silent text"
        " unix-byte-offsets version with-filename",
        "regexp file include exclude exclude-dir exclude-from max-count context after-context"
        " before-context label binary-files devices directories group-separator",
    ),
    "sed": _Options(
        "Ebnrsuz",
        "efl",
        {"regexp-extended": "E", "expression": "e", "file": "f", "posix": _POSIX},
        "binary debug follow-symlinks help in-place null-data quiet sandbox separate silent"
        " unbuffered version zero-terminated",
        "expression file line-length",
    ),
}


class Argument(NamedTuple):
    """A word of a command, after expansion."""

    text: str  # With `RUN_TIME` for each part that is not known.
    written: str
    suggests_options: bool = False  # Its value is not known, but the script hints at options.
    may_be_split: bool = False  # It has an expansion that is not known and not quoted.


class CommandLine(NamedTuple):
    tool: str  # `grep` or `sed`.
    letters: str  # Its options.
    given: list[tuple[int, int]]  # Each word with a pattern or a script, and where that starts.
    environment: dict[str, str]  # What `env` or `sudo` sets for it.
    why_undecided: str  # Empty if all its options are understood.

    @property
    def ignores_case(self) -> bool:
        return bool(re.search(f"[iy][^{_CASE_SENSITIVE}]*$", self.letters))


def may_run_a_tool(name: str) -> bool:
    """Whether a command of this name is grep or sed, or may run one."""
    return name == "find" or name in _PREFIXES or bool(_TOOL.fullmatch(name))


def command_line(arguments: Sequence[Argument]) -> CommandLine | None:
    """The grep or sed that a command runs, perhaps through `sudo`, `xargs` or `find`."""
    words = [each.text for each in arguments]
    start, end = _extent(words) if words else (0, 0)
    if start >= len(words) or not _TOOL.fullmatch(words[start]):
        return None
    tool = "sed" if words[start].endswith("sed") else "grep"
    letters = {"egrep": "E", "fgrep": "F"}.get(words[start][-5:], "")
    given: list[tuple[int, int]] = []
    operands: list[int] = []
    reasons: list[str] = []
    rest = iter(range(start + 1, end))
    for at in rest:
        if words[at] == "--":
            break
        if not re.match("(?s)-.", words[at]):
            if words[at] or tool == "grep":  # BSD's `sed -i ''` has an empty word.
                operands.append(at)
        elif option := _option(words[at], tool):
            own, value_start = option
            letters += own
            if value_start is not None:
                is_attached = value_start < len(words[at]) or words[at].endswith("=")
                value = (at, value_start) if is_attached else (next(rest, at), 0)
                if own.endswith("e") and value != (at, 0):
                    given.append(value)
        else:
            reasons.append(f"faxp does not know the option {arguments[at].written} of GNU {tool}")
    if "e" not in letters and "f" not in letters:
        given = [(at, 0) for at in [*operands, *rest][:1]]
    if given and (hidden := _hiding_options(arguments, operands, given[0][0])):
        reasons.append(f"{hidden.written} may hold options, and is only known at run time")
    if _POSIX in letters:
        reasons.append("sed's option --posix is not modelled")
    if len({*letters} & {*"EFGP"}) > 1:
        reasons.append("grep takes only one of the options -E, -F, -G and -P")
    return CommandLine(tool, letters, given, _environment(words[:start]), next(iter(reasons), ""))


def _hiding_options(
    arguments: Sequence[Argument], operands: list[int], pattern: int
) -> Argument | None:
    """An operand that may turn out to be options.

    After the pattern a variable nearly always names a file, so there it takes some evidence.
    """
    last_known = max((at for at in operands if RUN_TIME not in arguments[at].text), default=0)
    for at in operands:
        word = arguments[at]
        if at == pattern or not word.text.startswith(RUN_TIME):
            continue
        is_among_files = "/" in word.text or re.search("(?i)file|dir|path|log", word.written)
        is_before_files = word.may_be_split and at < last_known and not is_among_files
        if at < pattern or word.suggests_options or is_before_files:
            return word
    return None


def _environment(before: Sequence[str]) -> dict[str, str]:
    is_emptied = "env" in before and {"-", "-i", "--ignore-environment"} & {*before}
    settings = (word.partition("=") for word in before if re.match(r"\w+=", word))
    return ({"LANG": "C"} if is_emptied else {}) | {name: value for name, _, value in settings}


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


def _option(word: str, tool: str) -> tuple[str, int | None] | None:
    """A word's options as letters, and where the last one's value starts if it takes one.

    None if one of them is not known.
    """
    known = _OPTIONS[tool]
    if long := re.match(r"--([^=]*)=?", word):
        with_values = known.long_with_values.split()
        names = [*known.long, *known.other_long.split(), *with_values]
        # A long option may be cut short, as long as that leaves one meaning.
        meant = [long[1]] if long[1] in names else [n for n in names if n.startswith(long[1])]
        meanings = {
            (known.long.get(n, ""), long.end() if n in with_values else None) for n in meant
        }
        return meanings.pop() if len(meanings) == 1 else None
    for at, letter in enumerate(word[1:], 1):
        if letter in known.with_values:
            return word[1 : at + 1], at + 1
        if tool == "sed" and letter == "i":  # The rest is a suffix, never a word of its own.
            return word[1:at], None
        if letter not in known.plain:
            return None
    return word[1:], None
