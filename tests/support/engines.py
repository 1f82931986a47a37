"""The real engines, behind one call: what each finds in some strings, or None for a bad pattern.

A find is None, or the span of each group (None where it is unset), in code points or bytes.
"""

import atexit
import json
import re
import shutil
import subprocess
from functools import cache

import pcre2
import pytest

from support import drivers
from support.reference import re_compile

_PCRE_OPTIONS = {
    "i": 0x8,
    "D": 0x10,
    "s": 0x20,
    "J": 0x40,
    "x": 0x80,
    "m": 0x400,
    "n": 0x2000,
    "u": 0x20000,
    "U": 0x40000,
}
# The binding turns these on to be more like `re`: \uHHHH, and Unicode classes.
_BINDING_DEFAULTS = 0x2 | _PCRE_OPTIONS["u"]

_NODE_SCRIPT = r"""
require("readline").createInterface({input: process.stdin}).on("line", line => {
  const [pattern, flags, mode, texts] = JSON.parse(line);
  let regex;
  try {
    regex = new RegExp(pattern, flags + "d");
    if (mode !== "search") {
      regex = new RegExp(mode === "match" ? pattern : `(?:${pattern})(?![^])`, flags + "dy");
    }
  } catch { return console.log("null"); }
  console.log(JSON.stringify(texts.map(text => {
    regex.lastIndex = 0;
    const points = span => span && span.map(unit => [...text.slice(0, unit)].length);
    return regex.exec(text)?.indices.map(points) ?? null;
  })));
});
"""


def finds(flavor, pattern, flags, mode, texts):
    """With the mode `all`, a find is the span of each match in turn."""
    within = {"python": _python, "pcre": _pcre, "javascript": _node, "re2": _re2, "rust": _rust}
    if flavor in within:
        return within[flavor](pattern, flags, mode, texts)
    return _with_tuples(drivers.ask(flavor, pattern, flags, mode, texts))


def verdicts(*arguments):
    found = finds(*arguments)
    return found and [each is not None for each in found]


def _spans(found, groups):
    return found and [None if found.start(n) < 0 else found.span(n) for n in range(groups + 1)]


def _python(pattern, flags, mode, texts):
    try:
        compiled = re_compile(pattern, flags)
    except (re.error, ValueError, OverflowError):
        return None
    return [_spans(getattr(compiled, mode)(text), compiled.groups) for text in texts]


def _pcre(pattern, flags, mode, texts):
    options = sum(_PCRE_OPTIONS[letter] for letter in flags) | pcre2.NOOPT.value
    try:
        code = pcre2._cy.compile(pattern, options, _BINDING_DEFAULTS & ~options)
    except pcre2.LibraryError:
        return None
    compiled = pcre2.Pattern(code, pattern, pcre2.NOFLAG, False, None)
    return [_spans(getattr(compiled, mode)(text), compiled.groups) for text in texts]


@cache
def _node_process():
    if not shutil.which("node"):
        pytest.skip("node is not installed, so JavaScript has nothing to be compared with")
    process = subprocess.Popen(
        ["node", "-e", _NODE_SCRIPT], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    atexit.register(process.communicate)
    return process


def _node(pattern, flags, mode, texts):
    process = _node_process()
    print(json.dumps([pattern, flags, mode, texts]), file=process.stdin, flush=True)
    return _with_tuples(json.loads(process.stdout.readline()))


def _with_tuples(found):
    return found and [
        [span and tuple(span) for span in each] if isinstance(each, list) else each
        for each in found
    ]


def _re2(pattern, flags, mode, texts):
    re2 = pytest.importorskip("re2", reason="google-re2 is not installed")
    options = re2.Options()
    options.log_errors = False
    try:
        compiled = re2.compile(f"(?{flags}){pattern}" if flags else pattern, options)
    except re2.error:
        return None
    return [_spans(getattr(compiled, mode)(text), compiled.groups) for text in texts]


def _rust(pattern, flags, mode, texts):
    rurex = pytest.importorskip("rurex", reason="rurex is not installed")
    # The binding's own modes and flags imitate `re`, so both are written into the pattern.
    start, end = r"\A" * (mode != "search"), r"\z" * (mode == "fullmatch")
    try:
        is_plain = not (start or flags)
        compiled = rurex.compile(pattern if is_plain else f"{start}(?{flags}:{pattern}){end}")
    except rurex.error:
        return None
    return [_spans(compiled.search(text), compiled.groups) for text in texts]
