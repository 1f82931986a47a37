"""A file that is half typed gets results or diagnostics, and never an exception."""

from random import Random

import pytest

from faxp_ls.checking.review import review
from faxp_ls.document.lines import Lines
from faxp_ls.formats.registry import format_of
from support import ROOT
from support.any_text import check_file
from support.fragments import FILE_SCRAPS

EXAMPLES = ROOT / "examples"


def damaged(rng, text):
    for _ in range(rng.randint(1, 6)):
        at, source = rng.randrange(len(text)), rng.randrange(len(text))
        new = rng.choice(
            ["", rng.choice(FILE_SCRAPS), rng.choice(FILE_SCRAPS), text[source : source + 9]]
        )
        text = text[:at] + new + text[at + rng.choice([0, 0, 1, 1, 5]) :]
    return text[: rng.randrange(len(text))] if rng.random() < 0.1 else text


@pytest.mark.parametrize("name", ["calculator.l", "signatures.rules", "everyday.faxp"])
def test_any_damage(name, rounds):
    rng, whole, decided = Random(0), (EXAMPLES / name).read_text("utf-8"), 0
    for _ in range(60 * rounds):
        decided += check_file(name, damaged(rng, whole))
    assert decided > 100


def test_a_lone_surrogate_in_a_signature():
    text = 'alert tcp any any -> any any (content:"\ud800"; sid:1;)'
    [diagnostic] = review(format_of("a.rules").read(Lines(text))).diagnostics
    assert "lone surrogate" in diagnostic.message


@pytest.mark.parametrize(
    ("name", "text", "run", "codes"),
    [
        ("a.py", 'import re\nre.compile("^a+$")\n# match: "§"', "a", []),
        ("a.js", 'new RegExp("§")\n// try: "a"', "[", ["syntax"]),
        ("a.faxp", "alphabet: §", "[", ["syntax"]),
        ("a.l", "%%\n§ ;", "[", ["syntax"]),
        ("a.l", "D §\n%%\na ;", " ", []),
        ("a.rules", 'alert tcp any any -> any any (msg:"§"; content:"a"; sid:1;)', " ", []),
    ],
)
def test_a_long_run_of_one_character(name, text, run, codes):
    """A reader whose search starts again at each of them takes hours, and cannot be stopped."""
    checked = review(format_of(name).read(Lines(text.replace("§", run * 300_000))))
    assert [diagnostic.code for diagnostic in checked.diagnostics] == codes
