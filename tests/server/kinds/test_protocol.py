"""A flavor and a kind of rule need no edit to general code."""

import sys

import pytest
from benchmarks.wire import Connection

from faxp.budget import UNLIMITED
from faxp.causes import diagnose_rejection
from faxp.editing import EditKind, PatternEdit
from faxp_ls.analysis.repairs import Repair
from faxp_ls.kinds.protocol import RuleKind
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.render.prose import plain
from support import ROOT


@pytest.fixture
def server(tmp_path):
    with (tmp_path / "log").open("wb") as log:
        # The launcher takes no notice of the real server's path, which follows it.
        started = Connection((sys.executable, "-P", str(ROOT / "tests/support/toys.py")), log)
        yield started
    started.close()
    assert (tmp_path / "log").read_text() == ""


def test_a_flavor_from_outside(server):
    server.open(
        "file:///a.faxp",
        'flavor: like\nmode: fullmatch\nr = /%[.]txt/\n  match: "a.tx"\n  match: "ü.txt"',
    )
    assert [each["range"]["start"]["line"] for each in server.diagnostics()] == [3]
    assert "`a.txt`" in server.hover("file:///a.faxp", 3, 11)
    assert server.hover("file:///a.faxp", 4, 11).startswith("✓ Matches `r`")


def test_a_kind_of_rule_from_outside(server):
    uri = "file:///a.words"
    server.open(uri, 'red green\n# match: "grean"\n# reject: "blue"')
    [failure] = server.diagnostics()
    assert (failure["code"], failure["range"]["start"]["line"]) == ("test-failed", 1)
    assert "`green`" in server.hover(uri, 1, 12)
    assert server.hover(uri, 0, 1) == "The list `words`\nNote   2 words"
    about = {
        "textDocument": {"uri": uri},
        "range": failure["range"],
        "context": {"diagnostics": []},
    }
    [edit] = server.ask("textDocument/codeAction", **about)[0]["edit"]["changes"][uri]
    assert edit["newText"] == '"green"'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("12:34", "The rule wants `-` where the string has `:`."),
        ("12-", "The string lacks `\\d+`."),
        ("12-34 !", "The rule has no place for `␣!`."),
    ],
)
def test_a_kind_need_not_word_its_causes(text, message):
    rule = RegexSpec(r"\d+-\d+", mode="fullmatch").compile()
    [cause] = RuleKind().causes_json(diagnose_rejection(rule, text, UNLIMITED))
    assert cause["message"] == message


def test_a_kind_need_not_word_its_edits():
    edits = [PatternEdit(EditKind.CHANGE, *texts) for texts in (("", "a"), ("b", ""), ("c", "d"))]
    title = RuleKind().repair_title(Repair(edits, "a d", "", "search", loosens=True), "a")
    assert plain(title) == "Add `a`. Remove `b`. Change `c` to `d`"
