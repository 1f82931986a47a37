"""A string that matches and should not, and a group that is wrong: what is said, and offered."""

import json
import logging
from dataclasses import replace

import pytest

from faxp.budget import UNLIMITED
from faxp.repair import RepairSearch
from faxp.results import Expectation, Tracer
from faxp.settings import Mode
from faxp.syntax import flavor_named, parse
from faxp.syntax.flavor_spec import Spellings
from support.editor import start
from support.hovers import hover

CUBOT = "Mozilla/5.0 (Linux; Android 9; CUBOT P30)"


def explained(faxp, *arguments):
    status, printed, complaints = faxp("explain", "--json", *arguments)
    assert status == 0, complaints
    return json.loads(printed)


def first_repair(faxp, *arguments):
    return explained(faxp, *arguments)["repairs"][0]["pattern"]


@pytest.mark.parametrize(
    ("options", "pattern", "text", "steps"),
    [
        ([], "(?i)crawler|spider|bot|curl", CUBOT, [("bot", "BOT")]),
        ([], r"(?:GET|PUT) /\w+", "PUT /a1", [("PUT", "PUT"), (" /", " /"), (r"\w+", "a1")]),
        ([], "(?:a{1,2})+", "aaa", [("a{1,2}", "aa"), ("a{1,2}", "a")]),
        ([], r"(a|b)x*\1", "bb", [("b", "b"), (r"\1", "b")]),
        ([], "x*", "ab", []),
        (["--flavor=pcre"], r"a\Kb\R", "ab\r\n", [("b", "b"), (r"\R", "\r\n")]),
        (["--flavor=javascript"], "😀.+é", "x😀😀é", [("😀", "😀"), (".+", "😀"), ("é", "é")]),
    ],
)
def test_the_path(faxp, options, pattern, text, steps):
    path = explained(faxp, *options, pattern, text)["path"]
    assert [(pattern[slice(*s["pattern"])], text[slice(*s["text"])]) for s in path] == steps


def test_only_a_match_has_a_path(faxp, tmp_path):
    assert "path" not in explained(faxp, "a", "b")
    (tmp_path / "a.faxp").write_text(
        'r = /x|(a+)/\nreject: "ba"\nmatch: "aa" -> 1 = "a"\nmatch: "b"'
    )
    tests = json.loads(faxp("check", "--json", tmp_path)[1])["files"][0]["rules"][0]["tests"]
    assert [test.get("path") for test in tests] == [
        [{"pattern": [3, 5], "text": [1, 2]}],
        [{"pattern": [3, 5], "text": [0, 2]}],
        None,
    ]


@pytest.mark.parametrize(
    ("pattern", "text", "selected", "repaired"),
    [
        ("(?i)bot", CUBOT, "CU", "(?i)(?<!CU)bot"),
        ("(?i)bot", CUBOT, "CUBOT", "(?i)(?<!CU)bot"),
        ("(?i)bot", CUBOT, "P30", "(?i)bot(?! P30)"),
        ("Linux|Unix", CUBOT, "CUBOT", "(?!.*CUBOT)Linux|Unix"),
        ("P30", CUBOT, "Linux", "^(?!.*Linux).*?P30"),
        ("(?:cat|links|wget) ", "see links here", "links", "(?:cat|wget) "),
        (r"^(?:\+1|0)7\d{9}$", "07012345678", "70", r"^(?:\+1|0)(?!70)7\d{9}$"),
        (r"^7\d{9}$", "7012345678", "0", r"^7[1-9]\d{8}$"),
        (r"^\w+$", "user_name", "_", r"^[^\W_]+$"),
        (r"^/\w+/(\w+)$", "/anna/likes", "likes", r"^/\w+/((?!likes)\w+)$"),
        (r"^\d+(?:-beta)?$", "12-beta", "-beta", r"^\d+$"),
    ],
)
def test_a_selection(faxp, pattern, text, selected, repaired):
    at = text.index(selected)
    told = explained(faxp, f"--at={at}:{at + len(selected)}", pattern, text)
    assert told["repairs"][0]["pattern"] == repaired
    assert told["causes"][0]["text"] == [at, at + len(selected)]


@pytest.mark.parametrize(
    ("pattern", "text", "keeps", "repaired"),
    [
        ("(?i)bot", CUBOT, [], r"(?i)\bbot"),
        ("(?i)bot", CUBOT, ["Googlebot"], "(?i)(?<!CU)bot"),
        ("bot|spider", "a robot and a spiderman", [], r"\bbot|spider\b"),
        ("Tornado(?:3G)?", "TornadoX", [], r"Tornado(?:3G)?\b"),
        ("cat|dog|bird", "the cat sat", ["cat", "dog"], "^(?:cat|dog|bird)"),
        (r"^\d*$", "", [], r"^\d+$"),
        (r"^\d*\.?\d*$", ".", ["1.5", "12", ".5"], r"^(?=.*\d)\d*\.?\d*$"),
        (r"(?:;|\|)\s*(?:cat|time)\b", "wait; time is up", ["; cat a"], r"(?:;|\|)\s*(?:cat)\b"),
        (r"(?m)^[a-z]+$", "abc\n<b>", ["abc"], "^[a-z]+$"),
        ("(?i)^[a-z]+$", "ABC", [], "^[a-z]+$"),
        ("^[^@]+@.+$", "a@b@c", [], r"^[^@]+@[^\n@]+$"),
        (r"\.(jpg|png)", "a.jpg.php", ["a.jpg", "b.png"], r"\.(jpg|png)$"),
        ("^#[0-9a-f]{3,6}$", "#abcd", ["#abc", "#aabbcc"], "^#(?:[0-9a-f]{3}|[0-9a-f]{6})$"),
        (r"^9\d{8,10}$", "912345678", ["9123456789", "9876543210"], r"^9\d{9}$"),
        (r"^(?:\+380|0)?\d{9}$", "123456789", ["0982345679"], r"^(?:\+380|0)\d{9}$"),
        (r"^0[6|7]\d$", "0|1", ["061"], r"^0[67]\d$"),
        (
            r"^x\.example/(\w+)",
            "x.example/all",
            ["x.example/1", "x.example/23"],
            r"^x\.example/(\d+)",
        ),
        (r"^/v/\d+", "/v/12/edit", ["/v/3", "/v/4?t=1"], r"^/v/\d+(?!\d*/)"),
        (r";l(?:s|ast(?:log)?) ", "a ;last name", [";ls -l"], r";l(?:s|ast(?:log)) "),
    ],
)
def test_the_least_loss_comes_first(faxp, pattern, text, keeps, repaired):
    keeping = [f"--keep={each}" for each in keeps]
    assert first_repair(faxp, "--expect=reject", *keeping, "--", pattern, text) == repaired


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            ["--keep=GET /admin", "(?:GET|PUT) /(?:admin|login)", "GET /login"],
            "through the branches `GET` and `login`. No passing test takes the branch `login`.",
        ),
        (["--at=3:6", "foo(?=bar)", "foobar"], "It matches `foo`, and `bar` stands after that."),
        (["--keep=<a onclick=", r"on\w+=", "condition=1"], "inside the word `condition`."),
        (["--keep=a b", "--keep=c d", r"^\w( \w)*$", "a b c"], r"Narrow `( \w)*` to `( \w)`"),
        (["--flags=b", "--", "-*", "--"], "The whole string matches."),
    ],
)
def test_what_is_said_is_true(faxp, arguments, words):
    assert words in faxp("explain", "--expect=reject", *arguments)[1]


def test_no_anchor_is_added_twice(faxp):
    told = explained(faxp, "--expect=reject", r"^v\d+", "v2-old")
    assert [each["pattern"] for each in told["repairs"]] == [r"^v\d+$"]


def test_a_guess_is_worded_as_one(faxp):
    told = explained(faxp, "--expect=reject", "^[a-z_]+$", "a_b")
    assert told["causes"][0]["kind"] == "path"
    assert told["repairs"][0]["title"].startswith("A guess: narrow `[a-z_]` to `[a-z]`")


def test_a_long_pattern_names_its_branch_and_place(faxp):
    pattern = "(?:^|;) ?(?:" + "|".join(f"cmd{n}" for n in range(300)) + "|wa(?:ll|tch)) "
    printed = faxp("explain", "--expect=reject", pattern, "ok; watch it")[1]
    assert "through the branches `;` and `tch` of `watch`." in printed
    assert f"at {pattern.index('tch') + 1:,} of the pattern" in printed
    assert "\nPath " in faxp("explain", pattern, "ok; watch it")[1]


@pytest.mark.parametrize(
    ("options", "pattern", "text", "repaired"),
    [
        (["--want=0=#4500"], r"#\d{1,3}", "#4500", r"#\d{1,4}"),
        (["--want=id=a-b"], r"/(?P<id>\w+)", "/a-b", r"/(?P<id>[\w-]+)"),
        (["--want=1=12"], r"(\d*)", "abc 12", r"(\d+)"),
        (["--flavor=javascript", "--want=0=#a😀"], "#a", "#a😀", r"#a(?:\ud83d\ude00)?"),
        (["--want=1=a=b"], "^(.*?);", "a=b;", None),
        (
            ["--want=1=6.5"],
            r"Guzzle(?:/([\d.]+))?",
            "GuzzleHttp/6.5",
            r"Guzzle(?:Http)?(?:/([\d.]+))?",
        ),
        (
            ["--flavor=pcre", "--want=1=hi! yo"],
            '<[^>]+="(.*?)["!]',
            '<a b="hi! yo">',
            '<[^>]+="(.*?)"',
        ),
        (["--want=1=A B", "--keep=(C) Build"], r"\((\w+)", "(A B)", r"\(([\w ]+)"),
        (["--want=1=A B", "--keep=(C Kit)"], r"\((\w+)", "(A B)", r"\((\w+(?: B)?)"),
    ],
)
def test_a_wanted_group(faxp, options, pattern, text, repaired):
    told = explained(faxp, *options, pattern, text)
    assert [each["pattern"] for each in told["repairs"][:1]] == ([repaired] if repaired else [])
    assert bool(told["causes"]) == bool(repaired)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--at=2:1"], "START below END"),
        (["--at=0:9"], "past the string's end"),
        (["--at=0:1", "--expect=match"], "should not match"),
        (["--want=1"], "NAME=TEXT"),
        (["--want=x=a"], "which the pattern lacks"),
        (["--want=1=a", "--want=1=b"], "twice"),
        (["--want=1=a", "--expect=reject"], "should match"),
        (["--keep=x"], "“x” does not"),
    ],
)
def test_bad_options(faxp, options, words):
    status, printed, complaints = faxp("explain", *options, "(a)b", "ab")
    assert (status, printed) == (2, "")
    assert words in complaints


@pytest.mark.parametrize(
    ("options", "pattern", "text", "repaired"),
    [
        ([], r'"^\\d+$"', "12", r"^\d+$"),
        ([], r"r'\d+ kg'", "12 kg", r"\d+ kg"),
        ([], r"#^a\d#i", "A1", r"^a\d"),
        ([], r"\d+ kg/g", "12 kg", r"\d+ kg"),
        ([], r"\\(\\w+\\)", "(a)", r"\(\w+\)"),
        ([], "^w+s+d+$", "a 1", r"^\w+\s+\d+$"),
        ([], r"#\d+#", "12", r"\d+"),
        ([], "^[0-9]+(s|m|d|w)$", "3000", "^[0-9]+(s|m|d|w)?$"),
        ([], "^(N|S|E|W)$", "X", "^(N|S|E|W|X)$"),
        ([], "<TITLE>a</TITLE>", "<TITLE>b</TITLE>", "<TITLE>[ab]</TITLE>"),
        ([], r"/api/\d+", "api/12", r"/?api/\d+"),
        ([], "^[A-Za-z '-]+$", "José", r"^(?:[^\W\d_]|[ '-])+$"),
        (["--flavor=pcre"], "^[a-zA-Z0-9]+$", "Åsa1", r"^[0-9\p{L}]+$"),
        (["--flavor=javascript", "--flags=u"], "^[A-Za-z]+$", "Zoë", r"^\p{L}+$"),
        (["--flavor=javascript"], "^[A-Za-z]+$", "Zoë", r"^[A-Za-zÀ-ÖØ-öø-ɏ]+$"),
        ([], r"^[a-z]+-\w+(\d{2})$", "id-abc", r"^[a-z]+-\w+(\d{2})?$"),
    ],
)
def test_a_rejection_is_mended_for_its_whole_kind(faxp, options, pattern, text, repaired):
    assert first_repair(faxp, *options, pattern, text) == repaired


def test_a_flavor_is_offered_nothing_that_it_lacks():
    bare = Spellings(negative_lookahead="", negative_lookbehind="", word_boundary="")
    pattern = parse("cat|dog", replace(flavor_named("python"), spellings=bare), Mode.SEARCH)
    tests = [Expectation("a dog", Mode.SEARCH, True, True)]
    target = Expectation("bobcat Pro", Mode.SEARCH, False, False)
    search = RepairSearch(Tracer(pattern, UNLIMITED), target, tests, UNLIMITED)
    assert [each.pattern.source.text for each in search.repairs()] == ["dog"]


@pytest.mark.parametrize(
    "broken",
    [
        "faxp.repair.ranking.RepairSearch._candidates",
        "faxp_ls.kinds.regex.results.explain_results",
        "faxp_ls.kinds.regex.results.wrong_result_sentence",
    ],
)
def test_a_fault_in_one_analysis_costs_nothing_else(faxp, tmp_path, monkeypatch, broken):
    monkeypatch.setattr(logging.getLogger("faxp_ls"), "handlers", [logging.NullHandler()])
    monkeypatch.setattr(broken, lambda *_: 1 / 0)
    (tmp_path / "a.faxp").write_text(
        'a = /(a+)/\nmatch: "aa" -> 1 = "a"\nb = /b/\nmatch: "b"\nmatch: "c"'
    )
    status, printed, _ = faxp("check", "--json", tmp_path)
    first, second = json.loads(printed)["files"][0]["rules"]
    assert (status, [test["ok"] for test in first["tests"] + second["tests"]]) == (
        1,
        [False, True, False],
    )
    assert second["tests"][1]["causes"]


def test_the_hover_shades_the_word():
    said = hover(f'r = /(?i)crawler|bot/\nreject: "{CUBOT}"', repairs=1)
    assert said.splitlines()[2].count("█") == len("BOT")
    assert "flag" not in said


@pytest.mark.parametrize("keyword", ["reject", "try"])
async def test_this_should_not_match(keyword):
    async with start() as editor:
        await editor.open(f'r = /(?i)bot/\n  {keyword}: "\\t😀 CUBOT P30"\n')
        at = editor.text.index("P30")
        first, *_ = await editor.actions(editor.range(at, at + 3))
        assert first.title == "This should not match: not before `␣P30`: `bot(?! P30)`"
        editor.apply(first)
        assert editor.text.startswith('r = /(?i)bot(?! P30)/\n  reject: "')


async def test_a_selection_in_the_try_panel():
    async def tried(**more):
        params = {"textDocument": {"uri": editor.document.uri}, "range": editor.range(6, 6)}
        answer = await editor.ask("faxp/try", **params, text="x\nAcme A1 Pro", line=1, **more)
        return answer["lines"][1]

    def words(prose):
        return "".join(each.get("text") or each["code"] for each in prose)

    async with start() as editor:
        await editor.open("r = /Acme (?P<model>A1|A2)/\n")
        unwanted = await tried(selected={"start": 8, "end": 11})
        assert [group["name"] for group in unwanted["groups"]] == ["the match", "model"]
        assert "A1(?! Pro)" in words(unwanted["repairs"][0]["prose"])
        wanted = await tried(selected={"start": 5, "end": 11}, group=1)
        assert words(wanted["selection"]).startswith("A1 Pro is not one of A1, A2")
        assert wanted["repairs"][0]["edits"][0]["newText"] == "Acme (?P<model>A1 Pro|A1|A2)"
        assert wanted["keep"]["match"][0]["newText"].endswith('"Acme A1 Pro" -> 1 = "A1 Pro"')
        assert "selection" not in await tried(selected={"start": 5, "end": 7}, group=1)
