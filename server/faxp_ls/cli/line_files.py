"""Reading the files of lines that `--lines`, `--match-lines` and `--reject-lines` name."""

import codecs
import sys
from pathlib import Path

from faxp import limits
from faxp_ls.checking.line_groups import lines_of
from faxp_ls.cli.console import complain
from faxp_ls.cli.decoding import Unreadable, decoded, read_bytes

_FLAVORS_OF_GREP = ("ere", "bre")


def read_lines(name: str, flavor: str = "") -> list[str]:
    """A file's lines, or for `-` those of standard input. Raises `Unreadable` or `LimitError`.

    In a flavor of grep they keep what grep sees: carriage returns, and UTF-8's byte order mark.
    """
    if name == "-" and sys.stdin is None:
        raise Unreadable("standard input is closed")
    data = sys.stdin.buffer.read(limits.MAX_FILE + 1) if name == "-" else read_bytes(Path(name))
    saved = decoded(data, None)
    if saved.guessed:
        complain(f"{name}: bytes that are not UTF-8 were read as Windows-1252")
    text, as_grep = saved.lines.text, flavor in _FLAVORS_OF_GREP
    if as_grep and data.startswith(codecs.BOM_UTF8):
        text = "\ufeff" + text
    return lines_of(text, as_grep=as_grep) if text else []
