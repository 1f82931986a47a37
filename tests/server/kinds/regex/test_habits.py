"""Causes, repairs, descriptions and warnings in each flavor's own terms."""

import json

import pytest

from faxp.budget import UNLIMITED
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.warning_search import warnings_of
from support import drivers, engines


@pytest.fixture
def explained(faxp):
    def run(flavor, pattern, text, *options):
        given = ("explain", "--flavor", flavor, *options, "--", pattern, text)
        return faxp(*given)[1], json.loads(faxp("explain", "--json", *given[1:])[1])

    return run


@pytest.mark.parametrize(
    ("flavor", "pattern", "text", "expect", "words", "repaired"),
    [
        ("ere", r"id=\d+", "id=42", "match", "`\\d` is the letter `d`", "id=[0-9]+"),
        ("ere", r"^[\w.-]+$", "a.b", "match", "lists a backslash", "^[.0-9A-Z_a-z-]+$"),
        ("ere", r"a\|b", "a", "match", "in grep it sets branches apart", "a|b"),
        ("bre", "^(a|b)+$", "ab", "match", "In grep, `|`", r"^\(a\|b\)\+$"),
        ("bre", "x{2}", "xx", "match", "it is a repeat", r"x\{2\}"),
        ("ruby", r"^\d+$", "1\nx", "reject", "the end of a line", r"\A\d+\z"),
        ("java", r"^\p{Alpha}+$", "Zoë", "match", "takes only ASCII", r"^\p{L}+$"),
        ("python", "^[[:digit:]]$", "1", "match", "POSIX class", "^[0-9]$"),
        ("javascript", r"\Aa", "a", "match", "is the letter `A`", "^a"),
        ("ere", r"^[^\s]+$", "test", "match", "lists a backslash", "^[^[:space:]]+$"),
        ("ere", r"a\tb", "a\tb", "match", "with a real tab for", "a\tb"),
        ("ruby", "^a{2}?b", "b", "reject", "a repeat of a repeat", "^a{2}b"),
        ("java", "^[[:digit:]]+$", "12", "match", "POSIX class", r"^\d+$"),
        ("java", "^abc$", "abc\r", "reject", "CR or CRLF", r"^abc\z"),
        ("go", "^a{,2}$", "aa", "match", "is plain text", "^a{0,2}$"),
    ],
)
def test_a_habit_is_the_cause_and_its_repair_is_first(
    explained, flavor, pattern, text, expect, words, repaired
):
    output, found = explained(flavor, pattern, text, "--expect", expect)
    assert words in output
    assert [found["causes"][0]["kind"], found["repairs"][0]["pattern"]] == ["habit", repaired]
    assert engines.verdicts(flavor, repaired, "", "search", [text]) == [expect == "match"]


@pytest.mark.parametrize(
    ("flavor", "pattern", "text"),
    [("python", "a+b", "a+b"), ("python", "^b$", "a\nb"), ("ere", r"id=\d+", "id=x")],
)
def test_what_few_engines_would_change_is_no_habit(explained, flavor, pattern, text):
    assert all(each["kind"] != "habit" for each in explained(flavor, pattern, text)[1]["causes"])


def test_a_mode_has_the_name_of_its_function(explained):
    output, _ = explained("java", "[0-9]+", "12 apples", "--mode", "fullmatch")
    assert "Java's `matches` needs the whole string" in output


@pytest.mark.parametrize(
    ("flavor", "pattern", "text", "repaired"),
    [
        ("ere", "^[a-z]+$", "a-b", "^[a-z-]+$"),
        ("ere", "^[a-z-]+$", "a]b", "^[]a-z-]+$"),
        ("ere", "^(cat|dog)$", "cow", "^(cat|dog|cow)$"),
        ("bre", r"^\(cat\|dog\)$", "cow", r"^\(cat\|dog\|cow\)$"),
        ("bre", r"^[0-9]\{4\}$", "123", r"^[0-9]\{3,4\}$"),
        ("bre", "^colour$", "color", r"^colou\?r$"),
        ("ere", "^a:b$", "a:12-b", "^a:([0-9]{2}-)?b$"),
    ],
)
def test_repairs_are_in_the_flavors_syntax(explained, flavor, pattern, text, repaired):
    assert explained(flavor, pattern, text)[1]["repairs"][0]["pattern"] == repaired


@pytest.mark.parametrize(
    ("flavor", "pattern", "meanings"),
    [
        ("ruby", r"^\h\Z", ["the start of a line", "a hex digit", "before a final newline"]),
        ("bre", r"\<\d[\w]", ["the start of a word", "`d`", "`\\` or `w`"]),
        ("go", "^a$", ["the start of the string", "`a`", "the very end"]),
    ],
)
def test_descriptions_are_true_of_the_flavor(faxp, flavor, pattern, meanings):
    pieces = json.loads(faxp("describe", "--json", "--flavor", flavor, pattern)[1])["pieces"]
    assert all(words in each["meaning"] for words, each in zip(meanings, pieces, strict=True))


@pytest.mark.parametrize(
    ("pattern", "slow_in"),
    [
        ("^(a+)+$", ["dotnet", "ruby"]),
        ("^(?:a+)+$", []),
        ("^((a+)+)+$", ["java", "dotnet", "ruby"]),
    ],
)
@pytest.mark.parametrize("flavor", ["go", "rust", "re2", "java", "dotnet", "ruby"])
def test_only_an_engine_that_hangs_is_said_to(flavor, pattern, slow_in):
    found = warnings_of(RegexSpec(pattern, flavor=flavor), UNLIMITED)
    assert bool(found and found.exponential) == (flavor in slow_in)
    if flavor in slow_in:
        with pytest.raises(drivers.Hung):
            drivers.ask(flavor, pattern, "", "search", [found.exponential.attack.witness], 0.5)
    else:
        assert engines.verdicts(flavor, pattern, "", "search", ["a" * 60 + "!"]) == [False]


@pytest.mark.parametrize(("flavor", "is_dead"), [("go", True), ("java", True), ("ere", False)])
def test_a_longer_branch_is_not_dead_where_the_longest_wins(flavor, is_dead):
    found = warnings_of(RegexSpec("in|int", flavor=flavor), UNLIMITED)
    assert bool(found and found.dead_branches) == is_dead


@pytest.mark.parametrize(
    ("flavor", "pattern", "text", "options", "words"),
    [
        ("java", "[0-9]+", "order 12 shipped", ["--mode", "fullmatch"], "Call `find`"),
        ("java", "é", "É", ["--flags", "i"], "does not take `É`"),
        ("java", "^[a&&b]$", "b", [], "takes no character"),
        ("bre", r"a\{2\}", "a{2}", [], "is part of a repeat"),
        ("ere", "^[a-z]*?$", "1", [], "Does not match"),
        ("rust", "^a+*$", "x", [], "Does not match"),
        ("ere", "a|ab", "ab", ["--want", "0=a"], "the longest match wins"),
        ("dotnet", "(?<n>a)(b)", "ab", ["--want", "1=a"], "after the others"),
        ("ruby", "(?<x>a)(?<x>b)", "ab", ["--want", "x=a"], "Got `b`"),
        ("ruby", r"\bm\b", "m²", [], "Does not match"),
        ("ere", r"^\d+$", "٣", [], "Does not match"),
    ],
)
def test_sentences_are_true_of_the_engine(explained, flavor, pattern, text, options, words):
    output = " ".join(explained(flavor, pattern, text, *options)[0].split())
    assert words in output
    assert "takes only ASCII digits" not in output
