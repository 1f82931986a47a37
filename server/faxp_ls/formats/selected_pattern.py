"""The pattern that a selection stands for, without its language's quoting."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from faxp.errors import Span
from faxp_ls.document import quoting
from faxp_ls.document.literals import Literal, Malformed, StringSyntax
from faxp_ls.document.quoting import HEX, QuotedStrings, Quoting
from faxp_ls.document.source_map import MappedText, as_written
from faxp_ls.formats.languages import HOSTS

_QUOTED = re.compile(r"""(?:[rRuU]#*|[@$]{1,2})?(?:"{3}|'{3}|["'`])""")
_OPENER = re.compile(rf"(?:{_QUOTED.pattern})\Z")
_SLASHED = re.compile(r"(?s)/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\\[])+/")
_PHP_DELIMITED = re.compile(r"(?s)([/#~%@!]).+\1([imsxuADU]*)")
_ESCAPES = {
    **quoting.controls("fnrt"),
    rf"\\u({HEX}{{4}})": quoting.character,
    r"""\\([\\"'$])""": quoting.itself,
}
_OWN_STRINGS = {
    "python": ("source.python.strings", "PYTHON_STRINGS"),
    **dict.fromkeys(
        ("javascript", "typescript", "tsx"), ("source.javascript.strings", "JAVASCRIPT_STRINGS")
    ),
    "yaml": ("config.yaml_strings", "IN_BLOCK"),
    "toml": ("config.toml", "TOML_STRINGS"),
}
# For a language whose own strings faxp does not know.
_USUAL_STRINGS = QuotedStrings(
    "The language",
    [
        Quoting('[rR]?"{3}', '"{3}(?!")'),
        Quoting("""[rR]#*["']|@"|`""", lambda opener: opener[-1] + "#" * opener.count("#")),
        Quoting('"', '"', _ESCAPES, spelling=quoting.BACKSLASHED),
        Quoting("'", "'", {r"\\([\\'])": quoting.itself}, spelling={"'": "\\'"}),
    ],
)


class Selected(NamedTuple):
    pattern: MappedText
    flags: str  # Those that its literal states.


def selected_pattern(text: str, span: Span, language: str) -> Selected:
    """The pattern that a selection stands for: a literal's value, if it is one or fills one."""
    written = text[span.start : span.end]
    start = span.start + len(written) - len(written.lstrip())
    end = max(start, span.start + len(written.rstrip()))
    if slashed := _SLASHED.match(text, start, end):
        letters = text[slashed.end() : end]
        if re.fullmatch("[dgimsuvxy]*", letters) and len(set(letters)) == len(letters):
            body = as_written(text, Span(start + 1, slashed.end() - 1))
            return Selected(
                replace(MappedText.of(body), delimiter="/"), re.sub("[dg]", "", letters)
            )
    literal = next(_literals(text, Span(start, end), span, language), None)
    pattern = MappedText.of(literal or as_written(text, span))
    if language == "php" and (inner := _PHP_DELIMITED.fullmatch(pattern.text)):
        return Selected(replace(pattern.cut(1, inner.start(2) - 1), delimiter=inner[1]), inner[2])
    return Selected(pattern, "")


def _literals(text: str, trimmed: Span, span: Span, language: str) -> Iterator[Literal]:
    """The literal that is selected with its quotes, or without them."""
    opener = _OPENER.search(text, max(span.start - 8, 0), span.start)
    strings = _strings_of(language)
    with suppress(Malformed):
        if (
            _QUOTED.match(text, *trimmed)
            and (literal := strings.read(text, *trimmed)).span == trimmed
        ):
            yield literal
    with suppress(Malformed):
        if opener:
            literal = strings.read(text, opener.start(), min(span.end + 8, len(text)))
            if literal.span.end - len(literal.closer) == span.end:
                yield literal


def _strings_of(language: str) -> StringSyntax:
    """A language's own literals, or else the usual ones."""
    with suppress(ModuleNotFoundError):
        if language in HOSTS:
            from faxp_ls.formats.source.hosts.reader import host_named

            return host_named(language).strings
        if language in _OWN_STRINGS:
            module, name = _OWN_STRINGS[language]
            strings: StringSyntax = getattr(import_module(f"faxp_ls.formats.{module}"), name)
            return strings
    return _USUAL_STRINGS
