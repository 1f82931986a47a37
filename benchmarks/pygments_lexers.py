"""The installed Pygments: how many of its rules are read, and whether a dead one ever wins."""

import subprocess
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from importlib import import_module
from itertools import islice, product
from pathlib import Path
from time import perf_counter
from typing import Any

import pygments.lexers

from benchmarks.harness import Options, duration, percentile, progress, table
from benchmarks.wire import SCRIPTS, Connection
from faxp.errors import Span
from faxp.examples import covering_strings
from faxp.text import as_text
from faxp_ls.document.lines import Lines
from faxp_ls.document.workspace import Home, Workspace
from faxp_ls.formats.registry import PYTHON
from faxp_ls.kinds.lexer.ordered.rules import OrderedRule, OrderedSection
from faxp_ls.kinds.lexer.ordered.shadowing import hidden_rules

_FOLDER = Path(pygments.lexers.__file__).resolve().parent
_AROUND = ("", " ", "a", "\n", "(")
_MOST_STRINGS = 40


def pygments_lexers(options: Options) -> str:
    counts, largest = Counter[str](), (0, Path(), "")
    for path in progress(sorted(_FOLDER.glob("[a-z]*.py")), "Modules"):
        module = import_module(f"pygments.lexers.{path.stem}")
        sections = {each.name: each for each in _sections(path)}
        for name, real in _real_lexers(module):
            section = sections.get(name)
            written = _written_rules(real)
            counts["rules"] += written
            counts["read"] += (
                min(written, sum(bool(r.spec) for r in section.rules)) if section else 0
            )
            if section:
                largest = max(largest, (len(section.rules), path, name))
                counts += _confirmed(section, real, options)
    started = perf_counter()
    subprocess.run([SCRIPTS / "faxp", "check", "."], cwd=_FOLDER, capture_output=True)
    seconds = perf_counter() - started
    hovers = list(_hovers(*largest[1:]))
    rows = [
        ("Rules, as the real classes count them", f"{counts['rules']:,}"),
        ("Read", f"{counts['read'] / counts['rules']:.1%}"),
        ("Called dead", counts["dead"]),
        (f"Of those, winning on one of {counts['strings']:,} generated texts", counts["won"]),
        (
            f"Winning in one of their lexers' {counts['files']} example files",
            counts["won in a file"],
        ),
        (
            f"The first hover on each rule of the largest, {largest[2]}: median",
            duration(percentile(hovers, 0.5)),
        ),
        ("`faxp check` on all", duration(seconds)),
    ]
    return table((f"Pygments {pygments.__version__}", "Result"), rows)


def _sections(path: Path) -> list[OrderedSection]:
    document = PYTHON.read(Lines(path.read_text("utf-8")), home=Home(path, Workspace((_FOLDER,))))
    return [each for each in document.sections if isinstance(each, OrderedSection)]


def _real_lexers(module: Any) -> Iterator[tuple[str, Any]]:
    for name, each in vars(module).items():
        if (
            isinstance(each, type)
            and (each.__module__, each.__name__) == (module.__name__, name)
            and vars(each).get("tokens")
        ):
            yield name, each


def _written_rules(real: Any) -> int:
    """The tuples and `default`s of a class's own table, before it takes in those of its bases."""
    inherited = {id(item) for base in real.__mro__[1:] for item in _items(base)}
    return len({id(item) for item in _items(real)} - inherited)


def _items(real: Any) -> Iterator[object]:
    """Of a lexer with variants of one table, only the first counts."""
    table = vars(real).get("tokens", {})
    table = next(iter(table.values()), {}) if vars(real).get("token_variants") else table
    kinds = ("tuple", "default")
    return (item for items in table.values() for item in items if type(item).__name__ in kinds)


def _confirmed(section: OrderedSection, real: Any, options: Options) -> Counter[str]:
    """Runs the real lexer's own table on texts that each dead rule matches, and on its examples."""
    dead = [rule for rule in hidden_rules(section) if isinstance(rule, OrderedRule)]
    counts = Counter(dead=len(dead))
    if not dead:
        return counts
    lexer = real()
    states, won, in_a_file = lexer._tokens, set(), set()
    for rule in dead:
        assert rule.alternative is not None
        strings = list(
            map(as_text, islice(covering_strings(rule.alternative.pattern), _MOST_STRINGS))
        )
        for state in (each for each in rule.conditions if each in states):
            at = _index(section.states[state], states[state], rule)
            for before, text, after in product(_AROUND, strings, _AROUND):
                counts["strings"] += 1
                tried = (match(before + text + after, len(before)) for match, *_ in states[state])
                if next((n for n, found in enumerate(tried) if found), None) == at:
                    won.add(rule)
            match, *rest = states[state][at]
            states[state][at] = (_noting(match, lambda rule=rule: in_a_file.add(rule)), *rest)  # type: ignore[misc]
    examples = (options.repositories or Path()) / "pygments/tests/examplefiles"
    for path in (path for alias in real.aliases for path in (examples / alias).glob("*")):
        if path.suffix != ".output" and path.is_file():
            counts["files"] += 1
            list(lexer.get_tokens(path.read_text("utf-8", "replace")))
    return counts + Counter({"won": len(won), "won in a file": len(in_a_file)})


def _index(own: list[OrderedRule], real: list[Any], rule: OrderedRule) -> int:
    """Where a rule stands in the real state, which may have rules that are made at run time."""
    at = own.index(rule)
    if all(each.spec for each in own[:at]):
        return at
    return len(real) - (len(own) - at)


def _noting(match: Callable[..., Any], note: Callable[[], None]) -> Callable[..., Any]:
    def noting(*arguments: object) -> Any:
        if found := match(*arguments):
            note()
        return found

    return noting


def _hovers(path: Path, name: str) -> Iterator[float]:
    lines = Lines(path.read_text("utf-8"))
    [section] = (each for each in _sections(path) if each.name == name)
    with closing(Connection(rootUri=_FOLDER.as_uri())) as server:
        server.open(path.as_uri(), lines.text)
        server.diagnostics()
        for pattern in filter(None, (rule.pattern for rule in section.rules)):
            places = pattern.places(Span(0, 1)) or [pattern.segments[0].span]
            line, column = lines.locate(places[0].start)
            started = perf_counter()
            server.response(server.start_hover(path.as_uri(), line, column))
            yield perf_counter() - started
