"""How the time of a check grows when its input is ten times as large. Linear growth gives 10."""

from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import NamedTuple

from benchmarks.harness import Options, duration, progress, table
from faxp_ls.analysis.caches import CACHES
from faxp_ls.cli.check_file import check_file
from faxp_ls.cli.console import this_terminal
from faxp_ls.document.workspace import Workspace

_RUNS = 3


class Template(NamedTuple):
    """A file in which one line is repeated, with its number in place of each `§`."""

    name: str
    head: str
    line: str
    tail: str = ""

    def text(self, size: int) -> str:
        lines = (self.line.replace("§", str(number)) for number in range(size))
        return "\n".join([self.head, *lines, self.tail])


SAME_LOCAL = {
    "Go": Template(
        "a.go",
        'package a\nimport "regexp"',
        "func f§(s string) bool { p := `a+`; re := regexp.MustCompile(p); "
        "return re.MatchString(s) }",
    ),
    "Java": Template(
        "A.java",
        "class A {",
        'boolean f§(String s) { String p = "a+"; Pattern re = Pattern.compile(p); '
        "return re.matcher(s).find(); }",
        "}",
    ),
    "Rust": Template(
        "a.rs",
        "use regex::Regex;",
        'fn f§(s: &str) -> bool { let p = "a+"; let re = Regex::new(p).unwrap(); re.is_match(s) }',
    ),
    "C#": Template(
        "A.cs",
        "class A {",
        'bool F§(string s) { var p = "a+"; var re = new Regex(p); return re.IsMatch(s); }',
        "}",
    ),
    "Ruby": Template("a.rb", "", "def f§(s)\n  re = /a+/\n  re.match?(s)\nend"),
    "PHP": Template(
        "a.php", "<?php", "function f§($s) { $p = '/a+/'; return preg_match($p, $s); }"
    ),
    "Python": Template(
        "a.py",
        "import re",
        'def f§(s):\n    p = "a+"\n    r = re.compile(p)\n    return r.split(s)',
    ),
    "JavaScript": Template(
        "a.js",
        "",
        'function f§(s) { const p = "a+"; const re = new RegExp(p); return re.test(s); }',
    ),
}
SAME_MEMBER = {
    "Python": Template(
        "a.py",
        "import re",
        'class A§:\n    def f(self, s):\n        self.r = re.compile("a+")\n'
        "        self.r.match(s)",
    ),
    "JavaScript": Template("a.js", "", "class A§ { r = /a+/; f(s) { return this.r.test(s); } }"),
}
ONE_PATTERN = {
    "Go": Template(
        "a.go",
        'package a\nimport "regexp"\nvar re = regexp.MustCompile(`a+`)\nfunc f() {',
        're.MatchString("a§")',
        "}",
    ),
    "Java": Template(
        "A.java",
        'class A { static final Pattern P = Pattern.compile("a+"); void f() {',
        'P.matcher("a§").find();',
        "} }",
    ),
    "Rust": Template(
        "a.rs", 'fn f() { let re = Regex::new("a+").unwrap();', 're.is_match("a§");', "}"
    ),
    "C#": Template(
        "A.cs", 'class A { static Regex R = new Regex("a+"); void F() {', 'R.IsMatch("a§");', "} }"
    ),
    "Ruby": Template("a.rb", "R = /a+/", 'R.match?("a§")'),
    "PHP": Template("a.php", "<?php $p = '/a+/';", "preg_match($p, 'a§');"),
    "Shell": Template("a.sh", "p='a+'", "[[ a§ =~ $p ]]"),
    "Python": Template("a.py", 'import re\nP = re.compile("a+")', 'P.search("a§")'),
    "JavaScript": Template("a.js", "const re = /a+/;", 're.test("a§");'),
}
ONE_VARIABLE = Template("a.sh", "", "p='a§'\ngrep -E \"$p\" f")


class Input(NamedTuple):
    title: str
    name: str
    text: Callable[[int], str]
    size: int


def growth(options: Options) -> str:
    rows = []
    for title, name, text, size in progress(list(_inputs(30 if options.quick else 300)), "Growth"):
        small, large = (_seconds(name, text(each)) for each in (size, 10 * size))
        times = f"{duration(small)} → {duration(large)}"
        rows.append((title, f"{size:,} → {10 * size:,}", times, f"{large / small:.1f}×"))
    return table(("Input", "Size", "Time", "Ratio"), rows)


def _inputs(size: int) -> Iterator[Input]:
    for language, each in SAME_LOCAL.items():
        yield Input(f"Functions with a local of one name: {language}", each.name, each.text, size)
    for language, each in SAME_MEMBER.items():
        yield Input(f"Classes with a member of one name: {language}", each.name, each.text, size)
    for language, each in ONE_PATTERN.items():
        yield Input(f"Calls on one pattern: {language}", each.name, each.text, size)
    yield Input("Assignments to one shell variable", ONE_VARIABLE.name, ONE_VARIABLE.text, size)
    yield Input("Nested `(?:…)*`", "a.py", _nested, 6)


def _nested(depth: int) -> str:
    return f'import re\nre.compile("{"(?:" * depth}a{")*" * depth}")\n# match: "aa"\n'


def _seconds(name: str, text: str) -> float:
    """The processor time of the best of a few checks, each with empty caches."""
    times = []
    with TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_text(text, "utf-8")
        workspace = Workspace((path.parent,))
        for _ in range(_RUNS):
            for cache in CACHES:
                cache.clear()
            started = process_time()
            outcome = check_file(path, workspace=workspace, as_json=False, terminal=this_terminal())
            times.append(process_time() - started)
            if outcome.complaint or outcome.passed_over:
                raise RuntimeError(
                    f"{name} is not checked: {outcome.complaint or outcome.passed_over}"
                )
    return min(times)
