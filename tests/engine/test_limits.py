"""Below a limit there is a verdict, and past it an error that names it."""

import re
from random import Random

import pytest

import faxp
from faxp import limits
from faxp.automata.compile.eliminate_captures import CaptureElimination
from support import ROOT
from support.any_text import check_pattern
from support.fragments import FRAGMENTS

LETTERS = "abcdefghijklmnopqrst"
LOOKAHEADS = "".join(f"(?=.*{letter})" for letter in LETTERS)
OPENERS = {
    "python": ["(", "(?:", "(?=", "(?!(?!", "(?>", "(x|"],
    "pcre": ["(", "(?=", "(?>", "(?|"],
    "javascript": ["(", "(?=", "(?<="],
}


@pytest.mark.parametrize(
    ("flavor", "opener"), [(flavor, each) for flavor in OPENERS for each in OPENERS[flavor]]
)
def test_nesting(flavor, opener):
    def nested(depth):
        return opener * (depth // opener.count("(")) + "a" + ")" * depth

    rule = faxp.compile(nested(limits.MAX_NESTING), flavor)
    assert (rule.matches("a"), rule.explain("b").fixes[0].distance) == (True, 1)
    with pytest.raises(faxp.LimitError, match=f"{limits.MAX_NESTING} deep"):
        faxp.compile(nested(limits.MAX_NESTING + 2), flavor)


def test_nested_classes():
    assert faxp.compile("[" * 250 + "a" + "]" * 250, "javascript", flags="v").matches("a")
    with pytest.raises(faxp.LimitError, match="deep"):
        faxp.compile("[" * 5000 + "a" + "]" * 5000, "javascript", flags="v")


def test_long_patterns_repeats_and_strings():
    word = "".join(Random(0).choices("ab", k=100_000))
    rule = faxp.compile(word, mode="match")
    assert (rule.matches(word), rule.matches(word[:-1])) == (True, False)
    rule = faxp.compile("a{65535}", "pcre", "fullmatch")
    assert (rule.matches("a" * 65535), rule.matches("a" * 65534)) == (True, False)
    assert faxp.compile("^a+$").explain("a" * 10**6 + "b", timeout=0).matches is False
    with pytest.raises(faxp.LimitError, match=f"{limits.MAX_PATTERN:,} characters"):
        faxp.compile("a" * (limits.MAX_PATTERN + 1))
    with pytest.raises(faxp.LimitError, match=f"{limits.MAX_STRING:,} characters"):
        rule.matches("a" * (limits.MAX_STRING + 1))


def test_a_rule_with_no_automaton_has_verdicts():
    rule = faxp.compile(LOOKAHEADS)
    assert (rule.matches(LETTERS), rule.matches(LETTERS[1:])) == (True, False)
    found = rule.explain(LETTERS[1:])
    assert (found.matches, found.exact, found.to_dict()["axps"]) == (False, False, [])
    with pytest.raises(faxp.LimitError, match="steps to build"):
        rule.extract_axp(LETTERS)


@pytest.mark.parametrize("flavor", ["python", "pcre", "javascript"])
def test_any_text_is_a_rule_or_one_of_our_errors(flavor, rounds):
    rng, scraps = Random(0), [*FRAGMENTS[flavor], "\0", "\x85", "\u2028", "²", "٣", "9" * 30]
    pieces = ("".join(rng.choices(scraps, k=rng.randrange(7))) for _ in range(500 * rounds))
    assert sum(check_pattern(flavor, pattern, "") for pattern in pieces) > 50


def test_the_page_on_limits_has_every_one():
    page = (ROOT / "docs/limits.md").read_text("utf-8")
    stated = dict(re.findall(r"`([A-Z_]+)` \| ([\d,]+(?: Mi| Gi)?)", page))
    scales = {"": 1, "Mi": 1 << 20, "Gi": 1 << 30}
    assert {
        name: int(value.partition(" ")[0].replace(",", "")) * scales[value.partition(" ")[2]]
        for name, value in stated.items()
    } == {name: value for name, value in vars(limits).items() if name.isupper()}


@pytest.mark.parametrize(
    "pattern", [r"(a+)b\1", r"(\w+)\s\1", r"<([a-z]+)>.*</\1>", r"([a-z]{4})\1", r"(a|b)(c+)\2\1"]
)
def test_a_group_with_too_many_values_is_refused_before_they_are_written_out(pattern, monkeypatch):
    real, written = CaptureElimination._append, []
    monkeypatch.setattr(
        CaptureElimination, "_append", lambda self, op: written.append(op) or real(self, op)
    )
    with pytest.raises(faxp.UnsupportedError, match="so many possible values"):
        faxp.compile(pattern, "pcre")
    assert len(written) < limits.MAX_COPIES / 10
