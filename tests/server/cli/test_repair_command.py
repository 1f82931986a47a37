"""`faxp repair`, and the repairs of `faxp explain --lines`."""

import io
import json
import re
from pathlib import Path
from random import Random

import pytest

from support import generate

TEXTBOOK = json.loads((Path(__file__).parents[2] / "cases/textbook.json").read_text("utf-8"))
PHONE = r"^\d{3}-\d{3}-\d{4}$"


def examples(match=(), reject=()):
    return [*(f"--match={each}" for each in match), *(f"--reject={each}" for each in reject)]


def repair(faxp, pattern, match=(), reject=(), options=()):
    status, printed, _ = faxp("repair", "--json", *options, *examples(match, reject), "--", pattern)
    return status, json.loads(printed)


def matcher(told):
    flags = f"(?{told['flags']})" if told["flags"] else ""
    return getattr(re.compile(flags + told["pattern"]), told["mode"])


def test_one_repair_for_all_the_examples(faxp):
    strings = ["555-010-1234", "555.010.1234", "5550101234"]
    status, printed, _ = faxp("repair", PHONE, *examples(strings))
    assert status == 0
    assert printed.splitlines()[:2] == [
        "Fixes both failing examples: change `-` to `[-.]?` in 2 places",
        r"  ^\d{3}[-.]?\d{3}[-.]?\d{4}$",
    ]
    assert printed.splitlines()[2].endswith("Loses nothing.")


def test_strings_that_should_match_and_strings_that_should_not(faxp):
    status, told = repair(faxp, r"^\d+.\d+$", ["1.5", "-1.5"], ["1x5"])
    assert (status, told["repairs"][0]["pattern"]) == (0, r"^-?\d+\.\d+$")
    assert told["failing"] == ["-1.5", "1x5"]


def test_most_textbook_bugs_get_the_repair_that_was_wanted(faxp):
    right = 0
    for case in TEXTBOOK:
        _, told = repair(faxp, case["pattern"], case["match"] + case["keeps"], case["reject"])
        matches = matcher(told["repairs"][0])
        assert all(map(matches, case["match"] + case["keeps"])), case
        assert not any(map(matches, case["reject"])), case
        right += all(map(matches, case["then_matches"])) and not any(
            map(matches, case["then_rejects"])
        )
    assert right >= 27


def test_a_repair_of_some_examples_says_so(faxp):
    strings = examples(["abc1", "abc-1", "abc_1", "abc"])
    status, printed, _ = faxp("repair", r"^(?=.*\d)[a-z\d]+$", *strings)
    assert status == 1
    assert printed.startswith("Fixes 2 of 3 failing examples: ")
    assert "This still fails:\n  `abc` should match. It has no digit" in printed


def test_no_repair_is_better_than_a_silly_one(faxp):
    status, printed, _ = faxp("repair", r"^\d{4}$", "--match", "2O24")
    assert status == 1
    assert printed.startswith("faxp found no repair that is likely to be right.\n")


def test_nothing_to_repair(faxp):
    assert repair(faxp, "a", ["a"], ["b"]) == (0, {"examples": 2, "failing": [], "repairs": []})


def test_an_example_may_start_with_a_hyphen(faxp):
    status, printed, _ = faxp("repair", "^-[a-z]$", "--match", "-v", "--match", "-V")
    assert (status, printed.splitlines()[1]) == (0, "  ^-[a-zA-Z]$")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_examples_from_files(faxp, tmp_path, monkeypatch, encoding, newline):
    (good := tmp_path / "good.txt").write_bytes(f"12{newline}-7{newline}".encode(encoding))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"1-2\n")))
    status, told = repair(faxp, r"^\d+$", options=["--match-lines", good, "--reject-lines", "-"])
    assert (status, told["examples"], told["repairs"][0]["pattern"]) == (0, 3, r"^-?\d+$")


def test_a_repair_is_held_to_the_lines_outside_its_sample(faxp, tmp_path):
    shapes = ["-" * a + "x" + "." * b for a in range(2, 12) for b in range(10)]
    (bad := tmp_path / "bad.txt").write_text("\n".join([*shapes, "aB"]))
    status, told = repair(faxp, "^[a-z]+$", ["Abc"], options=["--reject-lines", bad])
    assert not any(matcher(each)("aB") for each in told["repairs"])
    assert status == (0 if told["repairs"] else 1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["a"], "give an example"),
        (["(", "--match=a"], "never closed"),
        (["a", "--match=b", "--reject=b"], "both to match and to reject"),
        (["a", "--match-lines=missing.txt"], "missing.txt: "),
        (["a", "--match-lines=-", "--reject-lines=-"], "standard input"),
    ],
)
def test_bad_input(faxp, arguments, words):
    status, printed, complaints = faxp("repair", *arguments)
    assert (status, printed) == (2, "")
    assert words in complaints


def test_re_confirms_every_claim(faxp, rounds):
    rng, offered = Random(0), 0
    atoms = ["a", "b", "-", "[ab]", "[^a]", r"\d", "[a-c1]"]
    for _ in range(40 * rounds):
        pattern = f"^(?:{generate.pattern(rng, atoms, repeats=['*', '+', '?', '{2}'])})$"
        strings = list({"".join(rng.choices("ab-1.", k=rng.randint(1, 4))): 0 for _ in range(5)})
        match, reject = strings[:3], strings[3:]
        status, printed, _ = faxp("repair", "--json", *examples(match, reject), "--", pattern)
        if status == 2:
            continue
        told, before = json.loads(printed), re.compile(pattern).search
        for each in told["repairs"]:
            after, case = matcher(each), (pattern, match, reject, each)
            wrong = [text for text in strings if bool(after(text)) != (text in match)]
            assert wrong == each["unfixed"], case
            assert set(wrong) < set(told["failing"]), case
            assert all(after(text) and not before(text) for text in each["gains"]), case
            assert all(before(text) and not after(text) for text in each["loses"]), case
            assert not {*each["gains"], *each["loses"]} & {*strings}, case
            offered += 1
    assert offered > 10 * rounds


def test_each_group_of_lines_gets_a_repair(faxp, tmp_path):
    lines = [f"{level} {n}: ok" for n in range(60) for level in ("INFO", "WARN")]
    (log := tmp_path / "a.log").write_text("\n".join([*lines, "INFO -1: ok", "INFO -2: ok"]))
    arguments = "explain", "--lines", log, r"^(INFO|ERROR) (\d+): \w+$"
    groups = json.loads(faxp(*arguments, "--json")[1])["groups"]
    assert [(group["count"], group["repairs"][0]["pattern"]) for group in groups] == [
        (60, r"^(INFO|ERROR|WARN) (\d+): \w+$"),
        (2, r"^(INFO|ERROR) (-?\d+): \w+$"),
    ]
    assert "Rule   Add `WARN` to the choices (fixes all 60 failing lines" in faxp(*arguments)[1]


def test_a_pattern_of_several_lines_is_printed_as_it_is(faxp):
    printed = faxp("repair", "--flags=x", "^\\d+  # digits\n-\\d+$", "--match=1.2")[1]
    assert "\n^\\d+  # digits\n[-.]\\d+$\n" in printed


def test_the_same_edit_serves_for_two_tests(faxp):
    _, told = repair(faxp, r"^(\w+)@(\w+)$", ["a@b", "a.b@c", "a@b.c"])
    assert told["repairs"][0]["pattern"] == r"^([\w.]+)@([\w.]+)$"


def test_an_example_may_be_two_hyphens(faxp):
    assert faxp("repair", "^-+$", "--match", "--")[0] == 0
