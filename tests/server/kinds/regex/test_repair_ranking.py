"""Which repair comes first, what its title says, and when there is none."""

import json
import re

import pytest

from faxp.repair.candidates import CandidateSearch


def explained(faxp, *arguments):
    return json.loads(faxp("explain", "--json", *arguments)[1])


def checked(faxp, path, text):
    path.write_text(text, "utf-8")
    [file] = json.loads(faxp("check", "--json", path)[1])["files"]
    return [test for rule in file["rules"] for test in rule["tests"] if not test["ok"]]


@pytest.mark.parametrize(
    ("options", "pattern", "text", "repaired"),
    [
        ([], r"^\d{4}-\d{2}-\d{2}$", "2024/01/05", r"^\d{4}[-/]\d{2}[-/]\d{2}$"),
        ([], r"^\d+$", "-3.5", r"^-?\d+(?:\.\d+)?$"),
        ([], r"^\w+@\w+\.\w+$", "a.b@c.co.uk", r"^[\w.]+@[\w.]+\.\w+$"),
        ([], "^/posts/[a-z-]+$", "/posts/top-10", "^/posts/[a-z0-9-]+$"),
        ([], "[%():./?]", "has spaces", "[%():./? ]"),
        ([], "^[a-z-]+$", "hello World", "^[a-zA-Z -]+$"),
        ([], "^(0[1-9]|2[0-9]|3[0-6])$", "14", "^(0[1-9]|1[0-9]|2[0-9]|3[0-6])$"),
        ([], "^([01]?[1-9]|2[0-3])$", "10", "^([01]?[0-9]|2[0-3])$"),
        ([], "^[1-12]$", "11", "^(?:1[0-2]|[1-9])$"),
        ([], r"^\d{12}$", "1234 5678 9012", r"^\d{4}(?: ?\d{4}){2}$"),
        ([], r"u=.*\.(.*) s=(.*)", "t=7 u=Boiler s=Warm", r"u=(?:.*\.)?(.*) s=(.*)"),
        ([], r"^([^\[]+)\[(\d+)\]$", "pump[east][42]", r"^(.+?)\[(\d+)\]$"),
        (["--flavor=java"], r"^(\w+)='([^']*)'$", 'a="b"', r"""^(\w+)=['"]([^']*)['"]$"""),
        (["--flags=x"], "=+ D U E =+", "== D U E ==", r"=+\ D\ U\ E\ =+"),
        (["--flavor=ere"], r"^note[^\n]*:", "note on tins: none", "^note.*:"),
        (["--want=2=red"], r'a=("?)([^" >]*)\1>', "a='red'>", r"""a=(["']?)([^" >']*)\1>"""),
        (["--expect=reject"], "[a-z0-9]*", "%%!!", "^[a-z0-9]*$"),
        (["--expect=reject", "--keep=wss://a", "--keep=ws://a"], "wss*://", "wssss://a", "wss?://"),
        (["--expect=reject", "--keep=wss://a/"], "wss?://", "a.example/ws://", "^wss?://"),
        (["--expect=reject", "--keep=a=1"], r"\ba\b.*?=", "see a lot of it, id=7", r"\ba\b\s*="),
        (["--expect=reject", "--keep=(1) 2"], r"^\(?\d\)? \d$", "(1 2", r"^(?:\(\d\)|\d) \d$"),
    ],
)
def test_the_first_repair(faxp, options, pattern, text, repaired):
    assert explained(faxp, *options, "--", pattern, text)["repairs"][0]["pattern"] == repaired


def test_a_number_is_held_to_its_range(faxp):
    told = explained(faxp, "--expect=reject", r"^(\d{1,3}\.){3}\d{1,3}$", "999.1.1.1")
    assert "an IPv4 octet, which is from 0 to 255" in told["causes"][0]["message"]
    repaired = re.compile(told["repairs"][0]["pattern"])
    for address in ("{}.1.1.1", "1.1.1.{}"):
        assert [n for n in range(1000) if repaired.search(address.format(n))] == list(range(256))


@pytest.mark.parametrize(
    ("pattern", "text"),
    [
        (r"^(?=.*[A-Z])(?=.*\d)(?=.*[!@#]).{8,}$", "password1"),
        (r"^(?!.*\.\.)[a-z.]+$", "a..b"),
        ("(?i)crawler|(?<!CU)bot", "Android 9; CUBOT P30"),
        (r"""(["']).*?\1""", '"abc'),
        (r"^\d{4}-\d{2}-\d{2}$", "2024-O1-05"),
        ("^SELECT ", "SELCET a"),
        ("cat|dog", "no such pet in this line"),
    ],
)
def test_there_is_no_repair_of_the_rule(faxp, pattern, text):
    assert explained(faxp, pattern, text)["repairs"] == []


@pytest.mark.parametrize(
    ("options", "pattern", "text", "why"),
    [
        ([], r"^\w+@\w+\.\w+$", "a.b@c.co.uk", r"`\w` does not take `.`"),
        ([], "[%():./?]", "has spaces", "does not take a space"),
        (["--want=2=b c"], r"^(\S+) (\w+):", "a b c:", r"`\w` does not take a space"),
        ([], "^(0[1-9]|2[0-9])$", "14", "The numbers 10 to 19 are missing"),
        (["--expect=reject", "--keep=a=1"], r"a.*?=", "a lot of it, id=7", "`.*?` matches 14 "),
        (["--expect=reject", "--keep=10.0"], r"^\d+\.\d+$", "01.2", "`01`, which starts with `0`"),
    ],
)
def test_the_cause_is_the_one_that_the_repair_is_for(faxp, options, pattern, text, why):
    assert why in explained(faxp, *options, pattern, text)["causes"][0]["message"]


def test_a_title_shows_the_worst_gain(faxp):
    [first, *_] = explained(faxp, r"^\w+@[a-z]+\.com$", "ann@mail.shop.com")["repairs"]
    assert first["pattern"] == r"^\w+@[a-z.]+\.com$"
    assert re.search(r"\W\W", first["gains"][0])
    assert f"also accepts `{first['gains'][0]}`" in first["title"]


def test_a_title_shows_the_worst_loss(faxp):
    keeps = "--keep=1.2.3", "--keep=10.0.1"
    repairs = explained(faxp, "--at=0:1", *keeps, r"^\d+\.\d+\.\d+$", "01.2.3")["repairs"]
    [losing] = [each for each in repairs if each["pattern"].startswith(r"^[1-9]\d*")]
    assert "also rejects `0.2.3`" in losing["title"]


def test_a_title_says_that_a_group_takes_in_its_separator(faxp):
    pattern = r"^(?P<host>\S+) (?P<proc>[\w.]+)\[(?P<pid>\d+)\]: "
    repairs = explained(faxp, pattern, "box-1 Paint Shop[94]: started")["repairs"]
    assert any("group host captures `box-1 Paint`" in each["title"] for each in repairs)
    assert any(r"[\w. ]+" in each["pattern"] for each in repairs)


def test_every_failing_test_gets_the_repair_of_them_all(faxp, tmp_path):
    tests = 'match: "ann@mail.corp.uk"\nmatch: "bob@my-corp.info"\nmatch: "cy@corp.com"'
    failed = checked(faxp, tmp_path / "a.faxp", f"r = /^\\w+@[a-z]+\\.[a-z]{{2,3}}$/\n{tests}")
    [first, second] = (test["repairs"][0] for test in failed)
    assert first["pattern"] == second["pattern"] == r"^\w+@[a-z.-]+\.[a-z]{2,}$"
    assert "(fixes both failing tests; " in first["title"]


def test_a_repair_of_some_tests_counts_them(faxp, tmp_path):
    tests = "".join(f'match: "{text}"\n' for text in ("-1", "-2", "1O1", "2O2"))
    failed = checked(faxp, tmp_path / "a.faxp", f"r = /^\\d+$/\n{tests}")
    assert "(fixes 2 of 4 failing tests" in failed[0]["repairs"][0]["title"]
    assert [bool(test["repairs"]) for test in failed] == [True, True, False, False]


def test_the_tests_of_a_rule_share_one_search(faxp, tmp_path, monkeypatch):
    searches, scored = [], CandidateSearch.scored
    monkeypatch.setattr(CandidateSearch, "scored", lambda own: searches.append(1) or scored(own))
    tests = "".join(f'match: "{year}/01"\n' for year in range(1900, 2000))
    failed = checked(faxp, tmp_path / "a.faxp", f"r = /^\\d{{4}}-\\d\\d$/\n{tests}")
    assert {test["repairs"][0]["pattern"] for test in failed} == {r"^\d{4}[-/]\d\d$"}
    assert len(searches) <= 3


def test_a_call_is_changed_through_the_name_of_its_pattern(faxp, tmp_path):
    code = 'import re\nword = r"ripe"\n# match: "two ripe pears"\nre.match(word, line)\n'
    [failed] = checked(faxp, tmp_path / "a.py", code)
    assert (failed["repairs"][0]["pattern"], failed["repairs"][0]["mode"]) == ("ripe", "search")


def test_a_file_that_cannot_change_its_mode_gets_another_repair(faxp, tmp_path):
    text = 'mode: fullmatch\nr = /error/\nmatch: "error 5 is here"\nmatch: "we saw an error"'
    for test in checked(faxp, tmp_path / "a.faxp", text):
        assert test["repairs"][0]["pattern"] == ".*error.*"


def test_a_moved_capture_is_seen_among_many_tests(faxp):
    keeps = [*(f"--keep=a{number}" for number in range(10, 90)), "--keep=ab-c1"]
    for each in explained(faxp, *keeps, "--", r"^([a-z]+)(.*\d)$", "-a1")["repairs"]:
        is_moved = re.search(each["pattern"], "ab-c1")[1] != "ab"
        assert is_moved == ("group 1 goes from `ab`" in each["title"])


@pytest.mark.parametrize("keep", ["1.2.3.4", "10.0.0.1"])
def test_a_range_beats_the_lengths_that_one_test_happens_to_have(faxp, keep):
    pattern = r"^(\d{1,3}\.){3}\d{1,3}$"
    told = explained(faxp, "--expect=reject", f"--keep={keep}", pattern, "999.1.1.1")
    assert "0 to 255" in told["repairs"][0]["title"]
