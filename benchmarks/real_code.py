"""Real packages: how many of their patterns are recognised, and how soon the editor answers."""

import ast
import json
import re
import subprocess
import sysconfig
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from random import Random
from time import perf_counter

from benchmarks.harness import Options, duration, percentile, progress, table
from benchmarks.wire import SCRIPTS, Connection
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Document
from faxp_ls.document.workspace import Home, Workspace
from faxp_ls.formats.registry import PYTHON

_TAKES_A_PATTERN = re.compile(
    r"(?:re|regex)\.(?:compile|search|match|fullmatch|sub|subn|split|find\w+)"
)
_REGEX_SYNTAX = re.compile(r"\\[dswbDSW]|\(\?|\][*+?{]|\.[*+]|\A\^.+\$\Z")
_JOINS = (ast.BinOp, ast.JoinedStr, ast.FormattedValue)
_LONG_FILE = Path(sysconfig.get_path("stdlib"), "tkinter/__init__.py")
_LOG_PATTERN = r'^[\d.]+ (\w+) \[[^\]]+\] "(GET|POST) \S+ HTTP/1\.[01]" \d{3} \d+$'
_NEED = "Skipped: it needs --packages."


def recognition(options: Options) -> str:
    if not options.packages:
        return _NEED
    rows = []
    for package in progress(_packages(options.packages), "Packages"):
        places = [
            each
            for path in sorted(package.rglob("*.py"))
            for each in _places(path, options.packages)
        ]
        rows.append(
            (package.name, len(places), sum(c for c, _ in places), sum(c and k for c, k in places))
        )
    rows.append(("All", *(sum(row[at] for row in rows) for at in (1, 2, 3))))  # type: ignore[arg-type, misc]
    heading = ("Package", "Places", "Constant", "Recognised", "Share of the constant")
    return table(heading, ((*row, f"{row[3] / max(row[2], 1):.0%}") for row in rows))


def _packages(folder: Path) -> list[Path]:
    return sorted(each.parent for each in folder.glob("*/__init__.py"))


def _read(path: Path, root: Path) -> tuple[Lines, Document]:
    lines = Lines(path.read_text("utf-8"))
    return lines, PYTHON.read(lines, home=Home(path.resolve(), Workspace((root.resolve(),))))


def _places(path: Path, root: Path) -> Iterator[tuple[bool, bool]]:
    """For each pattern that Python's own parser finds: whether it is constant, and recognised."""
    if not re.search(r"""\b(?:re|regex)\.|[rR]["']""", path.read_text("utf-8")):
        return
    lines, document = _read(path, root)
    known = [s.span for rule in document.rules if rule.pattern for s in rule.pattern.segments]
    for node in _written_patterns(lines):
        start = _offset(lines, node.lineno, node.col_offset)
        end = _offset(lines, node.end_lineno or 0, node.end_col_offset or 0)
        is_known = any(start <= span.start < end for span in known)
        yield is_known or _is_constant(node), is_known


def _offset(lines: Lines, line: int, byte: int) -> int:
    start, end = lines[line - 1]
    return start + len(lines.text[start:end].encode()[:byte].decode())


def _written_patterns(lines: Lines) -> list[ast.expr]:
    """Each string that goes straight to `re`, or that is raw and has a regex's syntax."""
    tree, found = ast.parse(lines.text), dict[ast.expr, None]()
    parents = {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}
    for node in ast.walk(tree):
        if not (isinstance(node, ast.Constant) and isinstance(node.value, str | bytes)):
            continue
        whole: ast.expr = node
        while _builds_on(holder := parents[whole], whole) and isinstance(holder, ast.expr):
            whole = holder
        written = lines.text[_offset(lines, node.lineno, node.col_offset) :][:3].lower()
        is_raw = re.match(r"[bf]?r[bf]?['\"]", written) and not isinstance(holder, ast.Expr)
        is_passed = isinstance(holder, ast.Call) and holder.args[:1] == [whole]
        is_passed = (
            is_passed
            and isinstance(holder, ast.Call)
            and bool(_TAKES_A_PATTERN.fullmatch(ast.unparse(holder.func)))
        )
        # Django's date formats and Windows's paths hold such escapes too.
        is_other = isinstance(holder, ast.Assign) and re.search(
            r"FORMAT|KEY", ast.unparse(holder.targets[0])
        )
        if is_passed or (is_raw and not is_other and _REGEX_SYNTAX.search(str(node.value))):
            found[whole] = None
    return list(found)


def _builds_on(holder: ast.AST, node: ast.expr) -> bool:
    is_method = isinstance(holder, ast.Attribute) and holder.attr in ("format", "join")
    return (
        is_method
        or isinstance(holder, _JOINS)
        or (isinstance(holder, ast.Call) and holder.func is node)
    )


def _is_constant(node: ast.expr) -> bool:
    """Whether it names nothing but constants, which Python writes in capitals."""
    names = (each.id for each in ast.walk(node) if isinstance(each, ast.Name))
    return all(name.isupper() or name in ("re", "regex") for name in names)


def real_code(options: Options) -> str:
    if not options.packages:
        return _NEED
    paths = [path for each in _packages(options.packages) for path in sorted(each.rglob("*.py"))]
    with closing(Connection(rootUri=options.packages.resolve().as_uri())) as server:
        hovers = list(_pattern_hovers(server, paths[:: options.size(1, 10)], options.packages))
        keys = list(_keystrokes(server, _LONG_FILE))
    count = _LONG_FILE.read_text("utf-8").count("\n")
    rows = [
        (
            f"The first hover on each of {len(hovers)} patterns: median, 95th percentile",
            _spread(hovers, 0.95),
        ),
        (
            f"A keystroke in a file of {count:,} lines, and its hints: median, slowest",
            _spread(keys, 1),
        ),
        *_logs(Random(options.seed)),
    ]
    return table(("Case", "Result"), rows)


def _logs(rng: Random) -> Iterator[tuple[str, str]]:
    def word() -> str:
        return "".join(rng.choices("abcdefghijklmnop", k=rng.randint(4, 9)))

    def line() -> str:
        method, user = (
            rng.choice(["GET"] * 8 + ["PUT", "HEAD"]),
            rng.choice([word()] * 9 + [f"{word()}.{word()}"]),
        )
        size, tail = (
            rng.choice([str(rng.randrange(9999))] * 9 + ["-"]),
            rng.choice([""] * 19 + [f" {word()}"]),
        )
        head = f"10.0.{rng.randrange(255)}.7 {user} [10/Oct/2023:13:{rng.randrange(10, 60)}:36]"
        return f'{head} "{method} /{word()} HTTP/1.1" 200 {size}{tail}'

    command = [str(SCRIPTS / "faxp"), "explain", "--json", "--lines", "-", _LOG_PATTERN]
    log, started = "\n".join(line() for _ in range(10_000)).encode(), perf_counter()
    found = json.loads(subprocess.run(command, input=log, capture_output=True, check=True).stdout)
    failing, left = found["lines"] - found["matching"], len(found["unexplained"])
    yield (
        f"`--lines` on 10,000 log lines, of which {failing:,} fail: time, lines unexplained",
        f"{duration(perf_counter() - started)}, {left:,}",
    )


def _spread(seconds: list[float], share: float) -> str:
    return f"{duration(percentile(seconds, 0.5))}, {duration(percentile(seconds, share))}"


def _pattern_hovers(server: Connection, paths: list[Path], root: Path) -> Iterator[float]:
    for path in progress([path for path in paths if "re." in path.read_text("utf-8")], "Hovers"):
        lines, document = _read(path, root)
        literals = [s.literal for r in document.rules if r.pattern for s in r.pattern.segments[:1]]
        if any(literals):
            server.open(uri := path.resolve().as_uri(), lines.text)
            server.diagnostics()
            for literal in filter(None, literals):
                started = perf_counter()
                server.response(
                    server.start_hover(uri, *lines.locate(literal.span.start + len(literal.opener)))
                )
                yield perf_counter() - started
            server.notify("textDocument/didClose", textDocument={"uri": uri})


def _keystrokes(server: Connection, path: Path) -> Iterator[float]:
    """From an edit to the answer to the first request after it, which has to read the file."""
    text, uri, rng = path.read_text("utf-8"), path.resolve().as_uri(), Random(0)
    server.open(uri, text)
    server.diagnostics()
    rows = text.split("\n")
    ends = [at for at, row in enumerate(rows) if row.lstrip().startswith("return ")]
    for line in rng.sample(ends, min(len(ends), 30)):
        shown = {
            "start": {"line": line, "character": 0},
            "end": {"line": line + 40, "character": 0},
        }
        started = perf_counter()
        server.replace(uri, line, len(rows[line]), len(rows[line]), " ")
        server.response(
            server.request("textDocument/inlayHint", textDocument={"uri": uri}, range=shown)
        )
        yield perf_counter() - started
        server.diagnostics()
