"""The regexes in a script of GNU sed: its addresses, and those of `s`."""

import re
from collections.abc import Iterator

from faxp.errors import Span
from faxp_ls.formats.source.hosts.shell_options import RUN_TIME

_GAP = re.compile(r"(?:[\s;{}!,]|#.*|[0-9$+~]+)*")
BRACKETS = r"\[\^?\]?(?:\[([:.=]).*?\1\]|[^\]\n])*\]"
_TO_THE_LINE_END = re.compile(r"[aic](?:\\\n|\\.|.)*|[rRwWe].*|[:btT][^;\n]*|[^\s;]")


def regexes_in(script: str) -> Iterator[tuple[Span, str, str]]:
    """Each regex's span, its delimiter, and its modifiers. A malformed script ends them."""
    at = 0
    while (gap := _GAP.match(script, at)) and (at := gap.end()) < len(script):
        command = script[at]
        if command not in "/\\sy":
            rest = _TO_THE_LINE_END.match(script, at)
            at = rest.end() if rest else len(script)
            continue
        start = at + 1 + (command != "/")
        delimiter = re.escape(script[start - 1 : start])
        text = rf"(?:(?!{delimiter})(?:\\.|[^\\\n]))*"
        regex = text if command == "y" else rf"(?:(?!{delimiter})(?:\\.|{BRACKETS}|[^\\\n]))*+"
        if command in "sy":
            ending = rf"{text}{delimiter}(?P<flags>[gpiImMe0-9 \t{RUN_TIME}]*)"
        else:
            ending = rf"(?P<flags>[IM \t]*{RUN_TIME}?)"
        found = re.compile(rf"(?s){regex}(?P<end>{delimiter}){ending}").match(script, start)
        if not (found and delimiter):
            return
        if command != "y" and found.start("end") > start:  # An empty one repeats the last.
            yield Span(start, found.start("end")), script[start - 1], found["flags"]
        at = found.end()
