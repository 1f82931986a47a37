"""Small files in every host, and what the real compiler or parser makes of each.

A file prints its pattern and then its other strings, with `SEPARATOR` between them. `UNIT` in it
stands for a name of its own, so that one run of a compiler can take many files.
"""

import json
import os
import subprocess
import sys
import tomllib
from html.parser import HTMLParser

import yaml

from support.drivers import tool

SEPARATOR = "\x1f"
_END = "\x1e"
_FAILED = "does not run"

_PYTHON = """
import sys
for path in sys.argv[1:]:
    try: exec(open(path).read(), {"show": lambda *all: print(*all, sep="\\x1f", end="")})
    except Exception: print("does not run", end="")
    print(end="\\x1e")
"""
_NODE = """
const show = (...all) => process.stdout.write(all.join("\\x1f"));
for (const path of process.argv.slice(1)) {
  try { new Function("show", require("fs").readFileSync(path, "utf8"))(show); }
  catch { show("does not run"); }
  show("\\x1e");
}
"""
_RUBY = """
def show(*all) = print(all.join("\\x1f"))
ARGV.each do |path|
  begin; load(path, true); rescue Exception; show("does not run"); end
  show("\\x1e")
end
"""
# In its own namespace, a call finds this function before PHP's.
_PHP = """
namespace Own;
function preg_match($pattern, $other) { echo substr($pattern, 1, -1), "\\x1f", $other; return 1; }
foreach (array_slice($argv, 1) as $path) {
  try { include $path; } catch (\\Throwable $e) { echo "does not run"; }
  echo "\\x1e";
}
"""
_BASH = r"""
grep() {
  while [[ $1 == -* ]]; do [[ $1 == -e ]] && { shift; break; }; shift; done
  printf '%s\x1f%s' "$1" "${*:2}"; cat
}
for path; do (source "$path" </dev/null) || printf 'does not run'; printf '\x1e'; done
"""
_RUST = """
#![allow(warnings)]
mod regex {
    pub struct Regex(pub String);
    impl Regex { pub fn new(text: &str) -> Option<Regex> { Some(Regex(text.into())) } }
}
"""


def outputs(suffix, texts, folder):
    """What each file prints, as a list. A compiler that refuses any of them raises an error."""
    if suffix in _PARSERS:
        return [_PARSERS[suffix](text) for text in texts]
    pages = [_Page(text) for text in texts] if suffix == "html" else []
    if pages:
        suffix, texts = "js", [page.as_a_script() for page in pages]
    names = [f"unit{number}" for number in range(len(texts))]
    paths = [folder / f"{name}.{suffix}" for name in names]
    for name, path, text in zip(names, paths, texts, strict=True):
        path.write_text(text.replace("UNIT", name), "utf-8", newline="")
    printed = _printed(suffix, names, paths, folder)
    return [each.split(SEPARATOR) for each in printed.split(_END)[:-1]]


def _printed(suffix, names, paths, folder):
    def run(*command):
        offline = os.environ | {"GOTOOLCHAIN": "local", "GOPROXY": "off"}
        done = subprocess.run(command, cwd=folder, env=offline, capture_output=True, timeout=600)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout.decode()

    def main(name, form, each):
        (folder / name).write_text(form % "".join(each % unit for unit in names))
        return name

    match suffix:
        case "py":
            return run(sys.executable, "-c", _PYTHON, *paths)
        case "js":
            return run(tool("node"), "-e", _NODE, *paths)
        case "rb":
            return run(tool("ruby"), "-W0", "-e", _RUBY, *paths)
        case "php":
            return run(tool("php"), "-r", _PHP, *paths)
        case "sh":
            return run(tool("bash"), "-c", _BASH, "bash", *paths)
        case "java":
            form = "class Main { public static void main(String[] all) { %s } }"
            entry = main("Main.java", form, "System.out.print(%s.shown() + (char) 30);")
            run(tool("javac"), "-encoding", "UTF-8", "-d", ".", entry, *paths)
            return run(tool("java"), "-cp", ".", "Main")
        case "cs":
            form = "class Entry { static void Main() { %s } }"
            entry = main("Entry.cs", form, "System.Console.Write(%s.Shown() + (char) 30);")
            run(tool("mcs"), "-out:main.exe", entry, *paths)
            return run(tool("mono"), "main.exe")
        case "go":
            form = 'package main\nimport "fmt"\nfunc main() { %s }'
            return run(
                tool("go"),
                "run",
                folder / main("main.go", form, 'fmt.Print(%s(), "\\x1e");'),
                *paths,
            )
        case "rs":
            modules = "".join(f"mod {name};" for name in names)
            form = _RUST + modules + "fn main() { %s }"
            entry = main("main.rs", form, 'print!("{}\\x1e", %s::shown());')
            run(tool("rustc"), "--edition=2021", entry)
            return run(folder / "main")
    raise AssertionError(suffix)


class _Page(HTMLParser):
    """A page's patterns, scripts and visible words."""

    def __init__(self, text):
        super().__init__()
        self._code, self._words, self._is_in_a_script = "", [], False
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self._is_in_a_script = tag == "script"
        if tag == "input":
            self._code += f"show({json.dumps(dict(attrs)['pattern'])});"

    def handle_endtag(self, tag):
        self._is_in_a_script = False

    def handle_data(self, data):
        if self._is_in_a_script:
            self._code += data
        else:
            self._words += data.split()

    def as_a_script(self):
        return f"{self._code}\n;show('', {json.dumps(' '.join(self._words))});"


_PARSERS = {
    "json": lambda text: [(found := json.loads(text)).pop("pattern"), repr(found)],
    "yml": lambda text: [
        (found := yaml.safe_load(text))["relabel_configs"][0].pop("regex"),
        repr(found),
    ],
    "toml": lambda text: [(found := tomllib.loads(text))["rules"][0].pop("regex"), repr(found)],
}
