"""Which reader a file gets. Each is imported when it is first needed."""

from collections.abc import Callable
from importlib import import_module
from pathlib import PurePath
from typing import NamedTuple

from faxp_ls.formats.lines import Lines
from faxp_ls.formats.model import Document

Reader = Callable[[Lines], Document]


class Format(NamedTuple):
    suffixes: str
    language_ids: str
    module: str
    function: str

    def read(self, lines: Lines) -> Document:
        reader: Reader = getattr(import_module(f"faxp_ls.formats.{self.module}"), self.function)
        return reader(lines)


FAXP = Format(".faxp", "faxp", "faxp_file", "read_faxp")
PYTHON = Format(".py .pyi .pyw", "python", "source.python.reader", "read_python")
PLAIN = Format("", "", "plain", "read_plain")
_SCRIPTS = "source.javascript.reader"
_FORMATS = (
    FAXP,
    PYTHON,
    Format(".js .jsx .mjs .cjs", "javascript javascriptreact", _SCRIPTS, "read_javascript"),
    Format(".ts .mts .cts", "typescript", _SCRIPTS, "read_typescript"),
    Format(".tsx", "typescriptreact", _SCRIPTS, "read_tsx"),
    Format(".rules", "suricata snort hog", "signatures.reader", "read_signatures"),
    Format(".l .lex", "lex flex", "flex.reader", "read_flex"),
)
_BY_SUFFIX = {suffix: each for each in _FORMATS for suffix in each.suffixes.split()}
_BY_LANGUAGE = {name: each for each in _FORMATS for name in each.language_ids.split()}

SUFFIXES = tuple(_BY_SUFFIX)


def format_of(path: str, language_id: str = "") -> Format | None:
    return _BY_SUFFIX.get(PurePath(path).suffix.lower()) or _BY_LANGUAGE.get(language_id)
