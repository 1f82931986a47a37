"""A file that is half typed gets results or diagnostics, and never an exception."""

from pathlib import Path
from random import Random

import pytest

from faxp_ls.analysis.insights import Investigator, string_spans, token_spans
from faxp_ls.analysis.review import review
from faxp_ls.formats.lines import Lines
from faxp_ls.formats.registry import format_of
from faxp_ls.render.findings import findings
from faxp_ls.render.markdown import markdown
from faxp_ls.render.tests import report_test

EXAMPLES = Path(__file__).parents[2] / "examples"
SCRAPS = [
    *"\\\"'/|{}[]()<>^$*+?-!:;,#% \t\n\r\0é😀\ud800²0",
    *("%%\n", "{-}", "(?x:", "<*>", "\\\n", "/*", "*/", "99999999999", "-3", "mode: lexer\n"),
    *(
        "; distance:",
        "; within:",
        "; offset:",
        "; dsize:",
        "; isdataat:",
        ",relative",
        "flags: b\n",
    ),
]


def damaged(rng, text):
    for _ in range(rng.randint(1, 6)):
        at, source = rng.randrange(len(text)), rng.randrange(len(text))
        new = rng.choice(["", rng.choice(SCRAPS), rng.choice(SCRAPS), text[source : source + 9]])
        text = text[:at] + new + text[at + rng.choice([0, 0, 1, 1, 5]) :]
    return text[: rng.randrange(len(text))] if rng.random() < 0.1 else text


@pytest.mark.parametrize("name", ["calculator.l", "signatures.rules", "everyday.faxp"])
def test_any_damage(name, rounds):
    rng, whole, decided = Random(0), (EXAMPLES / name).read_text("utf-8"), 0
    for _ in range(60 * rounds):
        text = damaged(rng, whole)
        checked = review(format_of(name).read(Lines(text)))
        for problem, _, _ in findings(checked, Investigator(each=0.02)):
            assert 0 <= problem.span.start <= problem.span.end <= len(text), text
        for verdict in checked.verdicts:
            assert markdown(report_test(verdict, Investigator(each=0.02).insight(verdict)))
            assert verdict.matches is not None or verdict.cause, text
            if verdict.is_stream:
                assert token_spans(verdict)[0][0].start == string_spans(verdict)[0].start
            decided += verdict.matches is not None
    assert decided > 100


def test_a_lone_surrogate_in_a_signature():
    text = 'alert tcp any any -> any any (content:"\ud800"; sid:1;)'
    [problem] = review(format_of("a.rules").read(Lines(text))).problems
    assert "lone surrogate" in problem.message
