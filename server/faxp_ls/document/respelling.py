"""Other ways to write an edit, for when the plain one is not read back as it was meant."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from faxp.errors import Span
from faxp.text import common_start
from faxp_ls.document.model import RuleDef
from faxp_ls.document.source_map import Replacement

# What `str.format`, `%`, and nginx or backticks take for one character when it is written twice.
_DOUBLED = ("{}", "%", "\\", "{}%")
_LONGEST_COMPARED = 2_000  # The comparison is quadratic, so a longer stretch is replaced whole.
_TEST_STRING = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'""")
_RISKY = re.compile(r"\\u\{(?P<code>\w+)\}|\\.|(?P<char>[<>`{]|(?<=\*)/|/(?=\*))")


def pattern_spellings(
    rule: RuleDef, edits: Sequence[Replacement], intended: str, language: str
) -> Iterator[list[Replacement]]:
    """Other edits that may give a rule the intended pattern. Only a re-read tells which does."""
    assert rule.pattern is not None
    literals = {each.literal.span for each in rule.pattern.segments if each.literal}
    of_flags = [edit for edit in edits if edit.span not in literals]
    changes = _changes(rule.pattern.text, intended)
    spellings = [list(edits)]
    ways = [rule.pattern.rewritten(changes, doubled) for doubled in _DOUBLED]
    if rule.pattern.delimiter:  # Within brackets, sed takes its delimiter with no backslash.
        ways.append(replace(rule.pattern, delimiter="").rewritten(changes))
    for written in ways:
        if written and written + of_flags not in spellings:
            spellings.append(written + of_flags)
    yield from spellings[1:]
    if language == "shell" and intended.startswith("-"):
        option = Replacement(Span(rule.span.start, rule.span.start), "-e ")
        yield from ([option, *each] for each in spellings)


def with_careful_strings(text: str) -> str:
    r"""Tests whose strings have an escape for each character that might end a comment.

    `"a-->"` becomes `"a--\x3e"`, and `"\u{e0020}"`, which Java refuses, `"\x{e0020}"`.
    """

    def escaped(found: re.Match[str]) -> str:
        if found["code"]:
            return f"\\x{{{found['code']}}}"
        return f"\\x{ord(found['char']):02x}" if found["char"] else found[0]

    def careful(string: re.Match[str]) -> str:
        body = string[0][1:-1]
        if string[0].startswith("'"):
            body = body.replace("\\", "\\\\").replace('"', '\\"')
        return f'"{_RISKY.sub(escaped, body)}"'

    return _TEST_STRING.sub(careful, text)


def _changes(old: str, new: str) -> list[Replacement]:
    """Small changes that turn one text into another."""
    start = common_start(old, new)
    tail = common_start(old[start:][::-1], new[start:][::-1])
    old, new = old[start : len(old) - tail], new[start : len(new) - tail]
    if len(old) + len(new) > _LONGEST_COMPARED:
        return [Replacement(Span(start, start + len(old)), new)]
    steps = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    return [
        Replacement(Span(start + first, start + last), new[new_first:new_last])
        for step, first, last, new_first, new_last in steps
        if step != "equal"
    ]
