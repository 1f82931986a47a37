"""The registry of file formats. Each reader is imported when it is first needed."""

import re
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import NamedTuple

from faxp import limits
from faxp.errors import LimitError, Span
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity, warning
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Document
from faxp_ls.document.workspace import Home
from faxp_ls.formats.chunks import Chunk
from faxp_ls.formats.comments import A_TEST
from faxp_ls.formats.faxp.chunking import split_faxp
from faxp_ls.formats.faxp.reader import read_faxp
from faxp_ls.formats.flex.reader import read_flex
from faxp_ls.formats.languages import HOSTS, LANGUAGES, language_of, suffix_of
from faxp_ls.formats.refusals import TOO_LARGE
from faxp_ls.formats.unrun_tests import note_unrun_tests

_MAY_BE_A_LEXER = re.compile(r"pygments|Lark\(|t_error|\bply\b|lex\.lex\(")
A_TEST_COMMENT = re.compile(rf"(?:[#/][/*]?|<!--)[ \t]*{A_TEST}")


class Reader(NamedTuple):
    """Reads a format. With `split`, `read` also takes a chunk; without, a file is one chunk."""

    read: Callable[..., Document]
    split: Callable[[Lines], list[Chunk]] | None = None
    looks_around: bool = False  # `read` also takes the file's `home`.


class Format(NamedTuple):
    suffixes: str
    language_ids: str
    reader: Callable[[], Reader]
    is_code: bool = False  # A program may have written it.
    is_incidental: bool = False  # Most of its files have no pattern, and must not fail a check.

    def read(self, lines: Lines, chunk: Chunk | None = None, home: Home | None = None) -> Document:
        """The rules and tests of the chunk, or else of the whole file."""
        document = self._read(lines, chunk, home)
        if self is not FAXP:  # Its tests are no comments.
            within = chunk.span if chunk else Span(0, len(lines.text))
            language = language_of(next(iter(self.suffixes.split()), ""))
            note_unrun_tests(document, lines, within, language)
        return document

    def _read(self, lines: Lines, chunk: Chunk | None, home: Home | None) -> Document:
        if len(lines.text) > limits.MAX_FILE and not (self is PLAIN or self.is_incidental):
            too_large = warning(Span(0, 0), DiagnosticCode.LIMIT, TOO_LARGE)
            return Document([], [too_large], unread_from=0, is_guest=True)
        read, split, looks_around = self.reader()
        read = partial(read, home=home or Home()) if looks_around else read
        try:
            return read(lines, chunk) if split else read(lines)
        except ModuleNotFoundError as error:
            return _refusal(lines, _missing_package(error))
        except LimitError as error:
            return _refusal(lines, str(error))

    def split(self, lines: Lines) -> list[Chunk]:
        split = self.reader().split if len(lines.text) <= limits.MAX_FILE else None
        return split(lines) if split else [Chunk(Span(0, len(lines.text)))]


def _refusal(lines: Lines, message: str) -> Document:
    # Tests that are not run must not seem to pass.
    severity = Severity.ERROR if A_TEST_COMMENT.search(lines.text) else Severity.WARNING
    refusal = Diagnostic(Span(0, 0), DiagnosticCode.LIMIT, message, severity)
    return Document([], [refusal], unread_from=0, is_guest=True)


def _missing_package(error: ModuleNotFoundError) -> str:
    """Why a file is not read, where tree-sitter, a grammar or PyYAML is not installed."""
    package = (error.name or "").replace("_", "-")
    if package == "yaml":
        package = "PyYAML"
    elif not package.startswith("tree-sitter"):
        raise error
    return f"this file is not read: that needs {package}, which is not installed"


def _read_python(lines: Lines, home: Home) -> Document:
    from faxp_ls.formats.source.python.reader import read_python

    if not _MAY_BE_A_LEXER.search(lines.text):
        return read_python(lines, home)
    from faxp_ls.formats.lexers.python import read_lexers

    return read_python(lines, home, read_lexers)


def _lark_reader() -> Reader:
    from faxp_ls.formats.lexers.lark import read_lark

    return Reader(read_lark)


def _read_javascript(grammar: str, lines: Lines, home: Home) -> Document:
    from faxp_ls.formats.source.javascript.reader import read_javascript

    return read_javascript(lines, home, grammar)


def _read_host(language: str, lines: Lines, home: Home) -> Document:
    from faxp_ls.formats.source.hosts.reader import host_named, read_host

    return read_host(host_named(language), lines, home)


def _read_markup(language: str, lines: Lines, home: Home) -> Document:
    from faxp_ls.formats.source.markup import read_markup

    return read_markup(lines, home, is_svelte=language == "svelte")


def _read_config(language: str, lines: Lines, home: Home) -> Document:
    from faxp_ls.formats.config.reader import read_config
    from faxp_ls.formats.workflows import is_a_workflow, read_workflow

    if language == "yaml" and is_a_workflow(home.path):
        return read_workflow(lines, home)
    return read_config(lines, home, language)


def _signature_reader() -> Reader:
    from faxp_ls.formats.signatures.reader import read_signatures, split_signatures

    return Reader(read_signatures, split_signatures, looks_around=True)


def _format(language: str, reader: Callable[[], Reader], **traits: bool) -> Format:
    suffixes, *ids = LANGUAGES[language]
    return Format(suffixes, " ".join(ids), reader, **traits)


def _formats(read: Callable[..., Document], languages: str, **traits: bool) -> list[Format]:
    """The formats of languages that one function reads, which takes the language first."""
    return [
        _format(each, partial(Reader, partial(read, each), looks_around=True), **traits)
        for each in languages.split()
    ]


FAXP = _format("faxp", lambda: Reader(read_faxp, split_faxp))
PYTHON = _format("python", lambda: Reader(_read_python, looks_around=True), is_code=True)
# Any other file has the rules that `[[patterns]]` names, and text in it can be selected.
PLAIN = Format("", "", partial(Reader, partial(_read_config, ""), looks_around=True))
_CONFIGS = _formats(_read_config, "yaml json toml conf", is_code=True, is_incidental=True)
FORMATS = [
    FAXP,
    PYTHON,
    *_formats(_read_javascript, "javascript typescript tsx", is_code=True),
    _format("signatures", _signature_reader),
    _format("flex", lambda: Reader(read_flex)),
    _format("lark", _lark_reader, is_incidental=True),
    *_formats(_read_host, " ".join(HOSTS), is_code=True, is_incidental=True),
    *_formats(_read_markup, "html svelte", is_code=True, is_incidental=True),
    *_CONFIGS,
]


def format_of(path: str, language_id: str = "", *, has_places: bool = False) -> Format | None:
    """A file's format, by its suffix or else by the editor's language; None if unknown.

    If `[[patterns]]` names the file, so that it `has_places`, that setting reads it.
    """
    suffix = suffix_of(path)
    by_suffix = (each for each in FORMATS if suffix in each.suffixes.split())
    by_language = (each for each in FORMATS if language_id in each.language_ids.split())
    known = next(chain(by_suffix, by_language), None)
    return PLAIN if has_places and known not in (FAXP, *_CONFIGS) else known
