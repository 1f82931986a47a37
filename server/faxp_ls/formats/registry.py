"""The registry of file formats. Each reader is imported when it is first needed."""

import re
from collections.abc import Callable
from functools import partial
from itertools import chain
from pathlib import PurePath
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

TOO_LARGE = f"the file is larger than the limit of {limits.MAX_FILE // 10**6} MB"
A_TEST_COMMENT = re.compile(rf"[#/][/*]?[ \t]*{A_TEST}")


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

    def read(self, lines: Lines, chunk: Chunk | None = None, home: Home | None = None) -> Document:
        """The rules and tests of the chunk, or else of the whole file."""
        if len(lines.text) > limits.MAX_FILE and self is not PLAIN:
            too_large = warning(Span(0, 0), DiagnosticCode.LIMIT, TOO_LARGE)
            return Document([], [too_large], is_guest=True)
        read, split, looks_around = self.reader()
        read = partial(read, home=home or Home()) if looks_around else read
        try:
            return read(lines, chunk) if split else read(lines)
        except LimitError as error:
            # Tests that are not run must not seem to pass.
            severity = Severity.ERROR if A_TEST_COMMENT.search(lines.text) else Severity.WARNING
            refusal = Diagnostic(Span(0, 0), DiagnosticCode.LIMIT, str(error), severity)
            return Document([], [refusal], is_guest=True)

    def split(self, lines: Lines) -> list[Chunk]:
        split = self.reader().split if len(lines.text) <= limits.MAX_FILE else None
        return split(lines) if split else [Chunk(Span(0, len(lines.text)))]


def _python_reader() -> Reader:
    try:
        from faxp_ls.formats.source.python.reader import read_python
    except ModuleNotFoundError as error:
        return _without_its_grammar(error)
    return Reader(read_python, looks_around=True)


def _javascript_reader(grammar: str) -> Reader:
    try:
        from faxp_ls.formats.source.javascript.reader import read_javascript
    except ModuleNotFoundError as error:
        return _without_its_grammar(error)
    return Reader(partial(read_javascript, grammar=grammar), looks_around=True)


def _without_its_grammar(error: ModuleNotFoundError) -> Reader:
    """A reader that refuses each file, where tree-sitter or a grammar is not installed."""
    package = (error.name or "").replace("_", "-")
    if not package.startswith("tree-sitter"):
        raise error

    def refuse(_: Lines) -> Document:
        raise LimitError(f"this file is not read: that needs {package}, which is not installed")

    return Reader(refuse)


def _signature_reader() -> Reader:
    from faxp_ls.formats.signatures.reader import read_signatures, split_signatures

    return Reader(read_signatures, split_signatures, looks_around=True)


FAXP = Format(".faxp", "faxp", lambda: Reader(read_faxp, split_faxp))
PYTHON = Format(".py .pyi .pyw", "python", _python_reader, is_code=True)
# Any other file has no rules, but text in it can be selected and explained.
PLAIN = Format("", "", lambda: Reader(lambda _: Document([], is_guest=True)))
FORMATS = [
    FAXP,
    PYTHON,
    Format(
        ".js .jsx .mjs .cjs",
        "javascript javascriptreact",
        partial(_javascript_reader, "javascript"),
        is_code=True,
    ),
    Format(".ts .mts .cts", "typescript", partial(_javascript_reader, "typescript"), is_code=True),
    Format(".tsx", "typescriptreact", partial(_javascript_reader, "tsx"), is_code=True),
    Format(".rules", "suricata snort hog", _signature_reader),
    Format(".l .lex", "lex flex", lambda: Reader(read_flex)),
]


def format_of(path: str, language_id: str = "") -> Format | None:
    """A file's format, by its suffix or else by the editor's language; None if unknown."""
    suffix = PurePath(path).suffix.lower()
    by_suffix = (each for each in FORMATS if suffix in each.suffixes.split())
    by_language = (each for each in FORMATS if language_id in each.language_ids.split())
    return next(chain(by_suffix, by_language), None)
