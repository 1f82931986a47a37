"""Stopping, progress, faults and leaving. Nothing is timed: what is wrong here never ends."""

import subprocess
import sys
from contextlib import closing
from random import Random

import pytest
from lsprotocol import types

pytest.importorskip("resource", reason="the benchmarks' client needs a Unix")

from benchmarks.responsiveness import hopeless
from benchmarks.wire import CAPABILITIES, Connection

URI = "file:///rules.faxp"
EASY = 'easy = /^a$/\n  match: "b"\n'
HOPELESS = hopeless(Random(0)) + EASY
LONG_BUDGET = {"timeBudget": 60_000, "weights": "string"}
# Each character takes thousands of steps, and there are nine million.
NO_VERDICT = f'slow = /a.{{60000}}$/\n  match: "{"".join(Random(0).choices("ab", k=10**6)) * 9}"\n'
# Runs the server with a stage of the pattern's description that never ends.
STUCK_IN = """
from faxp.budget import UNLIMITED
from faxp_ls.cli.serve import main
from faxp_ls.kinds.regex import description

def endless(*_):
    while True:
        UNLIMITED.check()

description.{} = endless
main([])
"""


@pytest.fixture
def _long_steps(monkeypatch):
    """Makes a hover's time some 500 steps, so that endless work soon uses it up."""
    monkeypatch.setenv("FAXP_SECONDS_PER_STEP", "0.002")


@pytest.fixture
def connect(tmp_path):
    log, servers = tmp_path / "log", []

    def started(text, **more):
        servers.append(server := Connection(stderr=stderr, **more))
        server.open(URI, text)
        return server

    with log.open("wb") as stderr:
        yield started
    for server in servers:
        server.close()
    assert log.read_text() == ""


def test_others_are_answered_beside_hopeless_hovers_which_can_be_cancelled(connect):
    server = connect(HOPELESS, initializationOptions=LONG_BUDGET)
    hard = [server.start_hover(URI, 1, 12) for _ in range(12)]
    assert "the string has `b`" in server.hover(URI, 3, 10)
    for request in hard:
        server.notify("$/cancelRequest", id=request)
        assert server.response(request)["error"]["code"] == types.LSPErrorCodes.RequestCancelled


def test_an_edit_stops_the_work_on_its_file(connect):
    server = connect(HOPELESS, initializationOptions=LONG_BUDGET)
    hover = server.start_hover(URI, 1, 12)
    highlights = server.request("faxp/highlights", textDocument={"uri": URI})
    server.replace(URI, 3, 10, 11, "a")
    assert server.response(hover)["result"] is None
    assert server.response(highlights)["error"]["code"] == types.LSPErrorCodes.ContentModified
    assert server.diagnostics() == []


@pytest.mark.usefixtures("_long_steps")
def test_a_slow_verdict_holds_up_neither_its_hover_nor_the_other_rules(connect):
    server = connect(NO_VERDICT + EASY)
    server.replace(URI, 3, 10, 11, "c")
    assert [each["range"]["start"]["line"] for each in server.diagnostics()] == [3]
    for request in [server.start_hover(URI, 1, 12) for _ in range(40)]:
        server.response(request)
    assert "No verdict yet" in server.hover(URI, 1, 12)
    assert "the string has `c`" in server.hover(URI, 3, 10)


@pytest.mark.usefixtures("_long_steps")
@pytest.mark.parametrize(
    ("stage", "has_examples"),
    [("compile_error", False), ("illustrations", False), ("growth_of", True)],
)
@pytest.mark.parametrize(
    ("name", "text", "line", "column"),
    [
        ("a.faxp", "r = /[0-9]+/", 0, 5),
        ("a.l", "%%\n[0-9]+ ;\n", 1, 0),
        ("a.rules", 'alert tcp any any -> any any (pcre:"/[0-9]+/"; sid:1;)', 0, 37),
    ],
)
def test_a_pattern_hover_that_runs_out_of_time_shows_what_it_has(
    connect, stage, has_examples, name, text, line, column
):
    server = connect("", launcher=(sys.executable, "-c", STUCK_IN.format(stage)))
    server.open(f"file:///{name}", text)
    shown = server.hover(f"file:///{name}", line, column)
    has_no_tree = (name, stage) == ("a.l", "compile_error")
    assert ("No description yet" if has_no_tree else "one or more digits") in shown
    assert "cut short" in shown
    assert ("Matches" in shown) == has_examples


def test_in_real_time_too_a_hover_does_not_wait_for_endless_work(connect, monkeypatch):
    monkeypatch.delenv("FAXP_SECONDS_PER_STEP")
    server = connect("r = /[0-9]+/", launcher=(sys.executable, "-c", STUCK_IN.format("growth_of")))
    # On a slow machine, the first hovers may end before the file is read.
    while not (shown := server.response(server.start_hover(URI, 0, 5))["result"]):
        pass
    assert "cut short" in shown["contents"]["value"]


def test_an_edit_names_the_version_that_it_is_for(connect):
    versioned = {"workspace": {"workspaceEdit": {"documentChanges": True}}}
    server = connect(EASY, capabilities=CAPABILITIES | versioned)
    about = {"textDocument": {"uri": URI}, "range": server.diagnostics()[0]["range"]}
    edit = server.ask("textDocument/codeAction", **about, context={"diagnostics": []})[0]["edit"]
    [change] = edit["documentChanges"]
    assert change == {"textDocument": {"uri": URI, "version": 1}, "edits": edit["changes"][URI]}


def test_long_work_reports_progress(connect):
    server = connect(NO_VERDICT, capabilities={"window": {"workDoneProgress": True}})
    create = server.wait_for(lambda each: each.get("method") == "window/workDoneProgress/create")
    server.send(id=create["id"], result=None)

    def next_value():
        params = server.wait_for(lambda each: each.get("method") == "$/progress")["params"]
        assert params["token"] == create["params"]["token"]
        return params["value"]

    assert next_value() == {"kind": "begin", "title": "faxp: checking rules.faxp", "percentage": 0}
    server.notify("textDocument/didClose", textDocument={"uri": URI})
    assert next_value() == {"kind": "end"}


def test_a_bad_request_gets_an_error_and_spoils_nothing():
    with closing(Connection(stderr=subprocess.DEVNULL)) as server:
        server.open(URI, EASY)
        for method in ("textDocument/hover", "faxp/highlights", "faxp/tests"):
            error = server.response(server.request(method, textDocument=7))["error"]
            assert error["code"] == types.ErrorCodes.InvalidParams
        assert "Does not match" in server.hover(URI, 1, 10)


def test_it_leaves_when_its_input_ends(connect):
    server = connect(NO_VERDICT)
    server.start_hover(URI, 1, 12)
    server.process.stdin.close()
    assert server.process.wait(60) == 1


def test_it_leaves_when_its_client_dies(connect):
    client = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    server = connect(HOPELESS, processId=client.pid)
    server.diagnostics()
    client.communicate(b"\n")
    assert server.process.wait(60) == 1


@pytest.mark.usefixtures("_long_steps")
def test_a_client_that_it_cannot_see_is_not_taken_for_dead(connect):
    server = connect(NO_VERDICT, processId=2**31 - 1)
    assert "No verdict yet" in server.hover(URI, 1, 12)
    server.send(id="last", method="shutdown")
    assert server.response("last")["result"] is None
    server.send(method="exit")
    assert server.process.wait(60) == 0
