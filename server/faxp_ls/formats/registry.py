"""Which reader a file gets. Each is imported when it is first needed."""

from collections.abc import Callable
from importlib import import_module
from pathlib import PurePath
from typing import Any, NamedTuple

from faxp import limits
from faxp.errors import Span
from faxp_ls.formats.chunks import Chunk
from faxp_ls.formats.lines import Lines
from faxp_ls.formats.model import Document, Problem, Severity

Reader = Callable[[Lines], Document]

TOO_LARGE = f"the file is larger than the limit of {limits.MAX_FILE // 10**6} MB"


class Format(NamedTuple):
    suffixes: str
    language_ids: str
    reader: str
    splitter: str = ""  # Without one, a file is one chunk.

    def read(self, lines: Lines, chunk: Chunk | None = None) -> Document:
        """The chunk, or else the whole file."""
        if len(lines.text) > limits.MAX_FILE and self is not PLAIN:
            problem = Problem(Span(0, 0), "limit", TOO_LARGE, Severity.WARNING)
            return Document([], [problem], is_guest=True)
        read: Callable[..., Document] = _imported(self.reader)
        return read(lines, chunk) if self.splitter else read(lines)

    def split(self, lines: Lines) -> list[Chunk]:
        if not self.splitter or len(lines.text) > limits.MAX_FILE:
            return [Chunk(Span(0, len(lines.text)))]
        chunks: list[Chunk] = _imported(self.splitter)(lines)
        return chunks


def _imported(name: str) -> Any:
    module, _, function = name.rpartition(".")
    return getattr(import_module(f"faxp_ls.formats.{module}"), function)


FAXP = Format(".faxp", "faxp", "faxp_file.read_faxp", "faxp_chunks.split_faxp")
PYTHON = Format(".py .pyi .pyw", "python", "source.python.reader.read_python")
PLAIN = Format("", "", "plain.read_plain")
_SCRIPTS, _SIGNATURES = "source.javascript.reader", "signatures.reader"
_FORMATS = (
    FAXP,
    PYTHON,
    Format(".js .jsx .mjs .cjs", "javascript javascriptreact", f"{_SCRIPTS}.read_javascript"),
    Format(".ts .mts .cts", "typescript", f"{_SCRIPTS}.read_typescript"),
    Format(".tsx", "typescriptreact", f"{_SCRIPTS}.read_tsx"),
    Format(
        ".rules",
        "suricata snort hog",
        f"{_SIGNATURES}.read_signatures",
        f"{_SIGNATURES}.split_signatures",
    ),
    Format(".l .lex", "lex flex", "flex.reader.read_flex"),
)
_BY_SUFFIX = {suffix: each for each in _FORMATS for suffix in each.suffixes.split()}
_BY_LANGUAGE = {name: each for each in _FORMATS for name in each.language_ids.split()}

SUFFIXES = tuple(_BY_SUFFIX)


def format_of(path: str, language_id: str = "") -> Format | None:
    return _BY_SUFFIX.get(PurePath(path).suffix.lower()) or _BY_LANGUAGE.get(language_id)
