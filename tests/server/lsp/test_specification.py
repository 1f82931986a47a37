"""What the LSP specification asks of a server, whatever its client can do."""

from contextlib import closing

import pytest
from benchmarks.wire import Connection

URI = "file:///rules.faxp"
DOCUMENT = {"uri": URI}
PLACE = {"line": 1, "character": 10}
RANGE = {"start": PLACE, "end": PLACE}


@pytest.fixture
def connect(tmp_path):
    servers = []

    def started(capabilities=None, **more):
        servers.append(server := Connection(stderr=log, capabilities=capabilities or {}, **more))
        server.open(URI, 'r = /^ab$/\n  match: "ax"\n')
        return server

    with (tmp_path / "log").open("wb") as log:
        yield started
    for server in servers:
        server.close()
    assert (tmp_path / "log").read_text() == ""


def error_code(server, method, **params):
    return server.response(server.request(method, **params))["error"]["code"]


def explained(server, **more):
    argument = {"uri": URI, "range": RANGE, **more}
    return server.ask("workspace/executeCommand", command="faxp.explain", arguments=[argument])


def asked(server, method):
    return server.wait_for(lambda message: message.get("method") == method)


def test_the_life_cycle():
    hover = {"textDocument": DOCUMENT, "position": PLACE}
    with closing(Connection(initialize=False)) as server:
        server.open(URI, 'r = /a/\n  match: "b"')
        assert error_code(server, "textDocument/hover", **hover) == -32002
        assert error_code(server, "faxp/tests", textDocument=DOCUMENT) == -32002
        server.ask("initialize", processId=None, capabilities={})
        assert server.ask("textDocument/hover", **hover) is None  # The early file was dropped.
        assert error_code(server, "initialize", processId=None, capabilities={}) == -32600
        server.send(id="last", method="shutdown")
        assert server.response("last")["result"] is None
        assert error_code(server, "textDocument/hover", **hover) == -32600
        server.send(method="exit")
        assert server.process.wait() == 0


def test_exit_may_come_first():
    with closing(Connection(initialize=False)) as server:
        server.send(method="exit")
        assert server.process.wait() == 1


@pytest.mark.parametrize("formats", [["plaintext", "markdown"], ["markdown", "plaintext"]])
def test_a_hover_has_the_format_that_the_client_lists_first(connect, formats):
    server = connect({"textDocument": {"hover": {"contentFormat": formats}}})
    hover = server.ask("textDocument/hover", textDocument=DOCUMENT, position=PLACE)
    assert hover["contents"]["kind"] == formats[0]


def test_a_client_without_literals_gets_commands(connect):
    params = {"textDocument": DOCUMENT, "range": RANGE, "context": {"diagnostics": []}}
    assert connect().ask("textDocument/codeAction", **params) == []
    server = connect({"workspace": {"applyEdit": True}})
    commands = server.ask("textDocument/codeAction", **params)
    assert {frozenset(each) for each in commands} == {frozenset({"title", "command", "arguments"})}
    last = commands[-1]
    request = server.request(
        "workspace/executeCommand", command=last["command"], arguments=last["arguments"]
    )
    edit = asked(server, "workspace/applyEdit")
    assert [each["newText"] for each in edit["params"]["edit"]["changes"][URI]] == ["reject"]
    server.send(id=edit["id"], result={"applied": True})
    assert "error" not in server.response(request)


@pytest.mark.parametrize("name", ["ruleLine", "offset", "limit"])
@pytest.mark.parametrize("number", [2**31, 10**30])
def test_a_huge_number_is_past_the_end(connect, name, number):
    assert explained(connect(), rule="r", ruleUri=URI, **{name: number})["matches"] is False


@pytest.mark.parametrize("settings", [{"python": {"a": 1}}, {}, None, [], "faxp"])
def test_another_tool_s_settings_leave_ours_alone(connect, settings):
    server = connect(initializationOptions={"wildcard": "0..inf"})
    server.notify("workspace/didChangeConfiguration", settings=settings)
    assert explained(server)["wildcard"] == "0..inf"
    server.notify("workspace/didChangeConfiguration", settings={"faxp": {}})
    assert explained(server)["wildcard"] == "1..1"


def test_settings_that_are_not_sent_are_asked_for(connect):
    server = connect({"workspace": {"configuration": True}})
    for given in ({"wildcard": "1..inf"}, None):
        server.notify("workspace/didChangeConfiguration", settings=None)
        request = asked(server, "workspace/configuration")
        assert request["params"] == {"items": [{"section": "faxp"}]}
        server.send(id=request["id"], result=[given])
        explained(server)  # The answer is taken up on the loop's next turn.
        assert explained(server)["wildcard"] == "1..inf"
