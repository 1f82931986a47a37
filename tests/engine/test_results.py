"""Successive matches, splits and replacements, against the real engines."""

import json
import re
import shutil
import subprocess
from random import Random

import pcre2
import pytest

from faxp import Error
from faxp.budget import UNLIMITED
from faxp.results import Finder, groups_of, replaced, split
from faxp.settings import Mode
from faxp.syntax import flavor_named, parse
from support import generate

NODE = """
const rows = JSON.parse(require("fs").readFileSync(0, "utf8"));
console.log(JSON.stringify(rows.map(([pattern, text, template]) => {
  const regex = new RegExp(pattern, "g");
  const matches = [...text.matchAll(regex)].map(each => [...each]);
  const spans = [...text.matchAll(regex)].map(each => [each.index, each.index + each[0].length]);
  return [spans, matches, text.split(regex), text.replace(regex, template)];
})));
"""


def cases(flavor, rounds, alphabet="aab-"):
    rng = Random(0)
    repeats = [each for each in generate.REPEATS if each != "{,1}"]
    for _ in range(600 * rounds):
        pattern = generate.pattern(rng, ["a", "b", ".", "[ab]", "-"], repeats=repeats)
        try:
            parsed = parse(pattern, flavor_named(flavor), Mode.SEARCH)
        except Error:
            continue
        for _ in range(4 * (not parsed.uncertain)):
            yield pattern, Finder(parsed, generate.text(rng, alphabet, 7), UNLIMITED)


def matches(finder):
    return [[finder.group(each, 0), *groups_of(finder, each)] for each in finder.each()]


def spans(finder):
    return [each.groups[0] for each in finder.each()]


def test_python(rounds):
    for pattern, finder in cases("python", rounds):
        real, text = re.compile(pattern), finder.text
        if text or r"\B" not in pattern:  # Python 3.14 changed that.
            template = r"<\g<0>\n\-" + r"\1" * bool(real.groups)
            assert matches(finder) == [[m[0], *m.groups()] for m in real.finditer(text)], (
                pattern,
                text,
            )
            assert spans(finder) == [m.span() for m in real.finditer(text)], (pattern, text)
            assert split(finder) == real.split(text), (pattern, text)
            assert replaced(finder, template) == real.sub(template, text), (pattern, text)


def test_pcre(rounds):
    for pattern, finder in cases("pcre", rounds):
        real = list(pcre2.compile(pattern, pcre2.NOOPT, jit=False).finditer(finder.text))
        assert spans(finder) == [m.span() for m in real], (pattern, finder.text)
        assert matches(finder) == [[m[0], *m.groups()] for m in real], (pattern, finder.text)


@pytest.mark.skipif(not shutil.which("node"), reason="node is not installed")
def test_javascript(rounds):
    template, tried = "<$&$1$10$$$`$'$<a>$0", list(cases("javascript", rounds, "aab-😀"))
    rows = json.dumps([(pattern, finder.text, template) for pattern, finder in tried])
    done = subprocess.run(
        ["node", "-e", NODE], input=rows.encode(), capture_output=True, check=True
    )
    for (pattern, finder), real in zip(tried, json.loads(done.stdout), strict=True):
        assert [
            list(map(list, spans(finder))),
            matches(finder),
            split(finder),
            replaced(finder, template),
        ] == real, (
            pattern,
            finder.text,
        )
