"""The sentence, the marks, the fix and the repair tell of one cause."""

import json
import re

import pytest

from faxp_ls.formats.flex.reader import read_flex
from faxp_ls.formats.registry import format_of
from support import ROOT
from support.editor import start
from support.hovers import hover, one_test

CASES, MATCHES = (
    json.loads((ROOT / f"tests/cases/{name}.json").read_text("utf-8"))
    for name in ("causes", "matches")
)
OFFER = 'OFFER = /^shop/[^/]+/item/\\w+$/\n  match: "shop/garden-tools/offer/rake"\n'


def failed_test(faxp, path, text):
    path.write_text(text, "utf-8")
    [rule] = json.loads(faxp("check", "--json", path)[1])["files"][0]["rules"]
    return next(test for test in rule["tests"] if not test["ok"])


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["text"])
def test_the_first_repair_mends_the_case(faxp, tmp_path, case):
    file = one_test(case["pattern"], case["text"], case["expect"], case["mode"])
    test = failed_test(faxp, tmp_path / "a.faxp", file)
    assert bool(test["repairs"]) == bool(case["repair"])
    for repair in test["repairs"]:
        flags = f"(?{repair['flags']})" * bool(repair["flags"])
        find = getattr(re.compile(flags + repair["pattern"]), repair["mode"])
        assert bool(find(case["text"])) == (case["expect"] == "match")
        assert not (find("") and find("~ anything ~"))
    if case["expect"] == "reject":
        assert test["repairs"][0]["pattern"] == case["repair"]
        assert case["pattern"][slice(*test["causes"][0]["pattern"])] == (case["part"] or "")


def file_of(case):
    file = one_test(case["pattern"], case["text"], case["expect"], case["mode"]).rstrip()
    results = ", ".join(
        f"{key} = {json.dumps(text)}" for key, text in case.get("groups", {}).items()
    )
    keeps = (f"match: {json.dumps(text)}" for text in case.get("keeps", ()))
    return "\n".join([f"{file} -> {results}" if results else file, *keeps])


@pytest.mark.parametrize("case", CASES + MATCHES, ids=lambda case: case["text"])
def test_the_sentence(faxp, tmp_path, case):
    (tmp_path / "a.faxp").write_text(file_of(case), "utf-8")
    assert f"\n  Why    {case['says']}\n" in faxp("check", tmp_path)[1]


@pytest.mark.parametrize("case", MATCHES, ids=lambda case: case["text"])
def test_the_first_repair_is_the_one_that_was_meant(faxp, tmp_path, case):
    repairs = failed_test(faxp, tmp_path / "a.faxp", file_of(case))["repairs"]
    assert (repairs[0]["pattern"] if repairs else None) == case["repair"]


async def test_one_story_in_the_editor():
    async with start() as editor:
        [diagnostic] = await editor.open(OFFER)
        assert diagnostic.message == "OFFER fails at “offer”."
        assert editor.under(diagnostic.range) == "offer"
        assert editor.under(diagnostic.related_information[0].location.range) == "item"
        shaded = await editor.highlights(weights="cause")
        assert "".join(text for text, _, _ in shaded) == "offer"
        assert len(await editor.highlights()) > len(shaded)
        assert [action.title for action in await editor.actions(diagnostic.range)][:1] == [
            "Make it match: replace `offer` with `item`"
        ]
        said = (await editor.hover("sh$0op/g")).contents.value
        assert "wants `item` where the string has `offer`" in said
        assert "`(?:item|offer)`" in said
        assert "reasons" not in said


def test_explain_as_json_says_which_way_repairs_go(faxp):
    rejected = json.loads(faxp("explain", "--json", "^a/item$", "a/offer")[1])
    assert [(c["pattern"], c["text"]) for c in rejected["causes"]] == [([3, 7], [2, 7])]
    unwanted = json.loads(faxp("explain", "--json", "--expect=reject", "^a.b$", "axb")[1])
    assert unwanted["repairs"][0]["pattern"] == r"^a\.b$"
    assert not json.loads(faxp("explain", "--json", "--expect=reject", "^a$", "b")[1])["repairs"]


def test_search_is_called_in_place_of_match(faxp, tmp_path):
    code = 'import re\nre.match("beta", name)\n# match: "rel-beta"\n'
    [repair, *_] = failed_test(faxp, tmp_path / "a.py", code)["repairs"]
    assert (repair["pattern"], repair["mode"]) == ("beta", "search")


@pytest.mark.parametrize(
    ("pattern", "text", "words"),
    [
        ("/^a/g", "abc", "pasted with its slashes"),
        ("from %{IP} port", "from 192.0.2.1 port", "`%{IP}` looks like a placeholder"),
        ("from <HOST>$", "from 192.0.2.1", "`<HOST>` looks like a placeholder"),
        ("(?x)a b", "a b", "ignores the space"),
        ("cat|dog", "no such pet in this line", "nothing in the string is like that"),
    ],
)
def test_hints(pattern, text, words):
    assert words in hover(one_test(pattern, text))


def test_the_causes_of_a_pcre_and_of_a_lexer_rule():
    rule = 'alert tcp any any -> any any (content:"GET "; pcre:"/^\\/admin\\/\\d+/R"; sid:1;)\n'
    said = hover(rule + '# match: "GET /login/12"', format_of("a.rules").read, repairs=1)
    assert "wants `admin` where the string has `login`" in said
    assert "(?:admin|login)" in said
    said = hover('%%\n0x[0-9a-f]+ ;\n  /* match: "0x1G2" */\n', read_flex)
    assert "`[0-9a-f]` does not take `G`" in said
