"""How many patterns of real repositories are found.

Pygments' lexers and a list of calls count them.
"""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from pygments.lexers import get_lexer_for_filename

from benchmarks.harness import Options, progress, table
from faxp.errors import Span
from faxp_ls.analysis.compiling import support_of
from faxp_ls.analysis.verdict import Status
from faxp_ls.document.lines import Lines
from faxp_ls.document.workspace import Home
from faxp_ls.formats.registry import format_of

# Each ends where the pattern's argument starts. Strings are masked as `§`, Ruby's regexes as `¤`.
_CALLS = {
    ".go": r"regexp\.(?:(?:Must)?Compile|Match\w*)\(",
    ".java": r"(?:Pattern\.(?:compile|matches)|\.(?:matches|split|replaceAll|replaceFirst))\("
    r"|regexp *=",
    ".rb": r"Regexp\.(?:new|compile)\(|(?<![¤\w}])(?=¤)",
    ".php": r"(?:preg_(?!quote|last)\w+|Preg::\w+)\(",
    ".rs": r"Regex(?:Builder)?::new\(",
    ".cs": r"(?:new Regex|Regex \w+ = new ?|\[GeneratedRegex|\[RegularExpression)\("
    r"|(?<![\w.])Regex\.(?:IsMatch|Match|Matches|Replace|Split)\((?:[^,()]|\([^()]*\))*,",
}
_STRING, _REGEX, _FIELD = "§", "¤", "¶"


def hosts(options: Options) -> str:
    if not options.repositories:
        return "Skipped: it needs --repositories."
    rows, total = [], Counter[str]()
    for folder in progress(sorted(options.repositories.iterdir()), "Repositories"):
        paths = (p for p in folder.rglob("*") if p.suffix in _CALLS and "vendor" not in p.parts)
        counts = Counter(word for path in paths if path.is_file() for word in _counted(path))
        total += counts
        rows += [_row(folder.name, counts)] if counts else []
    heading = ("Repository", "Literal", "Found", "Modelled", "All constant", "Found")
    return table(heading, [*rows, _row("All", total)])


def _row(name: str, counts: Counter[str]) -> tuple[object, ...]:
    def share(part: str, whole: str) -> str:
        return f"{counts[part] / max(counts[whole], 1):.1%}"

    literal = (
        counts["literal"],
        share("literal found", "literal"),
        share("modelled", "literal found"),
    )
    return name, *literal, counts["constant"], share("constant found", "constant")


def _counted(path: Path) -> Iterator[str]:
    """What each constant pattern of a file counts as."""
    text = path.read_text("utf-8-sig", "replace")
    if path.suffix != ".rb" and not re.search("(?i)reg|pattern|matches|split|replace", text):
        return
    known = format_of(path.name)
    assert known is not None
    masked, rules = _masked(path, text), known.read(Lines(text), home=Home(path)).rules
    for span in _arguments(masked, _CALLS[path.suffix]):
        argument = masked[slice(*span)].strip()
        is_literal = bool(re.fullmatch(f"[{_STRING}{_REGEX}]+", argument))
        if not (is_literal or _is_constant(argument, text[slice(*span)], masked)):
            continue
        around = [r for r in rules if r.span.start < span.end and span.start < r.span.end]
        for kind in ("literal", "constant") if is_literal else ("constant",):
            yield from (kind, f"{kind} found") if around else (kind,)
        if is_literal and around and support_of(around[-1]).status is not Status.UNSUPPORTED:
            yield "modelled"


def _masked(path: Path, text: str) -> str:
    """The text with no comments, and one sign for each character of a string."""
    pieces = []
    for _, token, value in get_lexer_for_filename(path.name).get_tokens_unprocessed(text):
        kind = str(token)
        is_interpolated = (
            path.suffix == ".cs" and value.lstrip("@").startswith("$") and "{" in value
        )
        if "String.Interpol" in kind or ("String" in kind and is_interpolated):
            value = _FIELD * len(value)
        elif "String" in kind:
            value = (_REGEX if "String.Regex" in kind else _STRING) * len(value)
        pieces.append(" " * len(value) if "Comment" in kind else value)
    return "".join(pieces)


def _arguments(masked: str, calls: str) -> Iterator[Span]:
    done = 0
    for call in re.finditer(calls, masked):
        if masked.startswith(_REGEX, call.end()):
            regex = re.compile(f"(?:{_REGEX}|{_FIELD}+[^{_FIELD}]*{_FIELD}+)+").match(
                masked, call.end()
            )
            if regex and regex.start() >= done:
                done = regex.end()
                yield Span(*regex.span())
            continue
        depth = 0
        for sign in re.compile(r"[][(),]").finditer(masked, call.end()):
            depth += (sign[0] in "([") - (sign[0] in ")]")
            if depth < 0 or (not depth and sign[0] == ","):
                yield Span(call.end(), sign.start())
                break


def _is_constant(argument: str, written: str, masked: str) -> bool:
    """Whether each name in it is in capitals, or is set once in the file, and to a string."""
    fields = " ".join(re.findall(r"\{(\w+)", written)) if _FIELD in argument else ""
    names = re.findall(r"\$?[^\W\d]\w*", f"{argument} {fields}")
    if re.search(rf"\w\(|{_STRING}\$|^[^{_STRING}\w]*$", argument) or not names:
        return not names and _STRING in argument and _FIELD not in argument

    def is_set_once(name: str) -> bool:
        values = re.findall(rf"(?<![\w$]){re.escape(name)}\s*(?:[:.+]?=)(?!=)\s*([^;\n]*)", masked)
        return len(values) == 1 and bool(re.fullmatch(rf"[{_STRING}\s+.]+", values[0]))

    qualifiers = re.findall(r"(\w+)(?:::|\.(?=[A-Z_]+\b))", argument)
    return all(name in qualifiers or name.isupper() or is_set_once(name) for name in names)
