"""Causes are proved and none is spare, by the real engines; and they are those a person names."""

import json
from collections import defaultdict
from random import Random

import pytest

import faxp
from support import ROOT, engines, generate

CASES = json.loads((ROOT / "tests/cases/causes.json").read_text("utf-8"))


def matches_with(flavor, pattern, mode, text, causes):
    """The real engine's verdict once each part may also read its stretch."""
    stretches = defaultdict(list)
    for cause in causes:
        stretch = text[slice(*cause.text_span)]
        stretches[cause.pattern_span].append("".join(f"\\x{ord(char):02x}" for char in stretch))
    for (start, end), texts in sorted(stretches.items(), reverse=True):
        pattern = f"{pattern[:start]}(?:{'|'.join([pattern[start:end], *texts])}){pattern[end:]}"
    return engines.verdicts(flavor, pattern, "", mode, [text])[0]


@pytest.mark.parametrize("flavor", ["python", "pcre", "javascript"])
def test_every_cause_is_proved_and_none_is_spare(flavor, rounds):
    rng, found = Random(flavor), 0
    atoms = ["a", "b", "ab", "ba-", "-", " ", ".", "[ab]", "[^a]", r"\d", r"\w"]
    for _ in range(300 * rounds):
        pattern = generate.pattern(rng, atoms, repeats=["*", "+", "?", "{2}", "{1,3}?"])
        pattern = pattern.replace(r"\A", "^").replace(r"\Z", "$")
        mode, text = rng.choice(generate.MODES), generate.text(rng, "aabbA-1 ", 7)
        try:
            rule = faxp.compile(pattern, flavor, mode)
        except (faxp.PatternError, faxp.UnsupportedError):
            continue
        causes, case = rule.causes(text), (flavor, pattern, mode, text)
        assert not (causes and rule.matches(text)), case
        assert [c.text_span for c in causes] == sorted(c.text_span for c in causes), case
        if causes:
            found += 1
            assert matches_with(*case, causes), case
            for spared in causes:
                assert not matches_with(*case, [c for c in causes if c is not spared]), case
    assert found > 80 * rounds


@pytest.mark.parametrize(
    "case", [c for c in CASES if c["expect"] == "match"], ids=lambda c: c["text"]
)
def test_the_cause_that_a_person_names(case):
    pattern, text = case["pattern"], case["text"]
    causes = faxp.compile(pattern, mode=case["mode"]).causes(text)
    named = [(pattern[slice(*c.pattern_span)], text[slice(*c.text_span)]) for c in causes[:1]]
    as_good = {"unknown user ": (r"\S", " ")}
    wanted = as_good.get(case["stretch"], (case["part"], case["stretch"]))
    assert named == ([] if case["part"] is None else [wanted])


@pytest.mark.parametrize(
    ("flavor", "pattern", "text", "part", "stretch"),
    [
        ("javascript", "^😀 (?:cat|dog) 😀$", "😀 cow 😀", "(?:cat|dog)", "cow"),
        ("python", rb"^\xff GET /", b"\xff PUT /", b"GET", b"PUT"),
        ("python", "(?x) ^ id: \\d+  # a number\n /edit $", "id:7/view", "edit", "view"),
        ("pcre", r"^(?>\d+) (?i)apples$", "12 PEARS", "apples", "PEARS"),
        ("python", r"^(?!admin)\w+$", "administer", "(?!admin)", ""),
        ("python", "^[a-z-]+$", "hello World", "[a-z-]", " W"),
        ("python", "(?m)^on$", "on\r\nand on", "", "\r"),
    ],
)
def test_spans_count_the_users_characters(flavor, pattern, text, part, stretch):
    [cause] = faxp.compile(pattern, flavor).causes(text)
    assert (pattern[slice(*cause.pattern_span)], text[slice(*cause.text_span)]) == (part, stretch)


def test_the_search_has_a_budget_and_a_limit():
    rule = faxp.compile(r"^(\w+ ){3}end$")
    with pytest.raises(faxp.LimitError):
        rule.causes("some words " * 500, timeout=0)
    with pytest.raises(faxp.LimitError, match="100,000"):
        rule.causes("a" * 100_001)
    with pytest.raises(faxp.InputError):
        rule.causes(b"bytes")
