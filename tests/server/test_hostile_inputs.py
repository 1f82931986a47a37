"""Under a cap of 1 GiB, each gets its verdict or a limit's name. `make bench` has the times."""

import json
import re
import subprocess
from contextlib import closing

import pytest

pytest.importorskip("resource", reason="the cap on memory needs a Unix")

from benchmarks.hostile import CAPPED, INPUTS
from benchmarks.wire import SCRIPTS, Connection

each_input = pytest.mark.parametrize("given", INPUTS, ids=lambda given: given.title)


def verdict_of(given):
    if given.limit:
        return None
    # These two take `re` for ever, and are the same as patterns that do not.
    pattern = {"(a+)+$": "a$"}.get(given.pattern, given.pattern).removeprefix("[ab]*")
    return re.search(pattern, given.text) is not None


@each_input
def test_explain(given):
    command, standard_input = given.explain_command("--json", "--timeout=0.3")
    done = subprocess.run(command, input=standard_input, capture_output=True)
    assert b"Traceback" not in done.stderr
    if given.limit:
        assert (done.returncode, given.limit in done.stderr.decode()) == (2, True)
    else:
        assert json.loads(done.stdout)["matches"] is verdict_of(given)


def test_check(tmp_path):
    for number, given in enumerate(INPUTS):
        (tmp_path / f"{number:02}.faxp").write_text(given.as_file("match"))
    for suffix in ("faxp", "py", "js", "rules", "l"):
        (tmp_path / f"empty.{suffix}").touch()
    command = [*CAPPED, SCRIPTS / "faxp", "check", tmp_path]
    as_json, as_text = (
        subprocess.run(c, capture_output=True) for c in ([*command, "--json"], command)
    )
    assert (as_json.stderr, as_text.stderr, as_text.returncode) == (b"", b"", 1)
    files = json.loads(as_json.stdout)["files"]
    found = [file["rules"][0]["tests"][0]["matches"] for file in files[: len(INPUTS)]]
    assert found == list(map(verdict_of, INPUTS))
    assert [file["diagnostics"] for file in files[len(INPUTS) :]] == [[]] * 5


def test_the_server(tmp_path):
    uri, log = "file:///hostile.faxp", tmp_path / "log"
    whole = {"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}}
    about = {"textDocument": {"uri": uri}, "range": whole, "context": {"diagnostics": []}}
    features = ["codeAction", "codeLens", "documentSymbol", "inlayHint", "semanticTokens/full"]
    with log.open("wb") as stderr, closing(Connection(CAPPED, stderr)) as server:
        for given in (*INPUTS, None):
            server.open(uri, given.as_file("match") if given else "")
            codes = [diagnostic["code"] for diagnostic in server.diagnostics()]
            for method in ("faxp/highlights", *(f"textDocument/{name}" for name in features)):
                assert server.ask(method, **about) is not None
            if given:
                verdict = verdict_of(given)
                assert codes == {True: [], False: ["test-failed"], None: ["limit"]}[verdict]
                said = {True: "✓ Matches", False: "✗ Does not match", None: given.limit}[verdict]
                assert said in server.hover(uri, 1, 7)
    assert log.read_text() == ""
