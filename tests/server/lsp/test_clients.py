"""What a client with its own views asks for: settings, lists, details and shaded hovers."""

import html
import re
from random import Random

import pytest
from lsprotocol import types

import faxp
from faxp.budget import UNLIMITED
from faxp.explanation import dfa_of
from faxp_ls.lsp.preferences import Preferences, read_preferences
from faxp_ls.render.heat_map import Cell
from faxp_ls.render.markdown import markdown
from faxp_ls.render.report import Report
from support import generate
from support.editor import start

RULES = """mode: fullmatch
pair = /ab/
  match:  "ax"
  reject: "b"
  try:    "c"
[other]
wildcard: 1..inf
pair = /c/
  match: "c"
"""


async def ask(editor, method, **params):
    params["textDocument"] = {"uri": editor.document.uri}
    return await editor.client.protocol.send_request_async(method, params)


async def explain(editor, marked, **more):
    at = editor.find(marked)
    argument = {"uri": editor.document.uri, "range": editor.range(at, at), **more}
    params = types.ExecuteCommandParams("faxp.explain", [argument])
    return await editor.client.workspace_execute_command_async(params)


async def test_lists_details_and_settings():
    async with start() as editor:
        await editor.open(RULES)
        first, second = await ask(editor, "faxp/tests", run=True)
        assert [test["outcome"] for test in first["tests"]] == ["failed", "passed"]
        assert "the string has `ax`" in first["tests"][0]["message"]
        assert second["tests"][0]["name"] == 'match: "c"'
        rules = [(rule["name"], rule["line"]) for rule in await ask(editor, "faxp/rules")]
        assert rules == [("pair", 1), ("[other]", 5), ("pair", 7)]
        chosen = {"rule": "pair", "ruleUri": editor.document.uri}
        assert (await explain(editor, 'try:    "$0c', **chosen, ruleLine=7))["matches"] is True
        assert (await explain(editor, 'try:    "$0c', **chosen, ruleLine=1))["matches"] is False

        details = (await explain(editor, '"$0ax"', details=True))["details"]
        assert details["fixes"][0]["newText"] == '"ab"'
        assert [items["items"][0]["positions"] for items in details["lists"]] == [[1], [1]]
        assert details["automaton"]["path"][-1] == details["automaton"]["dead"]

        settings = types.DidChangeConfigurationParams({"faxp": {"wildcard": "0..inf"}})
        editor.client.workspace_did_change_configuration(settings)
        assert (await explain(editor, '"$0ax"'))["wildcard"] == "0..inf"
        assert (await explain(editor, '"$0b"'))["cxp_count"] == "1"
        assert (await explain(editor, 'match: "$0c'))["wildcard"] == "1..inf"


@pytest.mark.parametrize("given", [{"timeBudget": "1"}, {"timeBudget": 0}, {"wildcard": 3}])
def test_a_bad_setting_is_named_and_gives_way_to_the_default(given):
    read, [fault] = read_preferences(given)
    assert read == Preferences()
    assert next(iter(given)) in fault


def test_markup_in_a_shaded_string_stays_text():
    text = "<img src=x> `b` $(zap) [a](command:x)</pre>"
    heat = [[Cell(char, at // 9) for at, char in enumerate(text)]]
    inside = re.search("<pre>(.*)</pre>", markdown(Report(False, [], heat=heat), shaded=True))[1]
    bare = re.sub(r'<span style="background-color:#\w+;">|</span>', "", inside)
    assert re.fullmatch(r"(\w|&#\d+;)+", bare)
    assert html.unescape(bare) == text


@pytest.mark.parametrize("pattern", ["a*b", "(ab|c)+$", r"\bab?\b", "[^a]{2}|aa", "(?!)", ""])
@pytest.mark.parametrize("mode", ["search", "fullmatch"])
def test_a_drawing_has_the_language_of_its_rule(pattern, mode):
    rng, rule = Random(0), faxp.compile(pattern, mode=mode)
    for _ in range(10):
        text, other = (generate.text(rng, "abc ", 4) for _ in range(2))
        drawing = dfa_of(rule.explain(text), UNLIMITED)
        assert drawing.accepting[drawing.path[-1]] == rule.matches(text)
        states = [0]
        for char in other:
            states = [b for a, b, label in drawing.edges if a in states and re.match(label, char)]
        matches = getattr(re, mode)(pattern, other) is not None
        assert any(drawing.accepting[state] for state in states) == matches
