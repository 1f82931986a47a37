"""Each flavor against its real engine: `re`, PCRE2 and node."""

import json
import re
from collections import Counter
from itertools import islice
from random import Random

import pytest

import faxp
from faxp import limits
from support import engines, flavored, generate, pcre2_tests
from support.fragments import FRAGMENTS

FLAVORS = ["python", "pcre", "javascript"]
FROM_ES2025 = r"\(\?[ims-]+:|(?s:\(\?<([\w$]+)>.*\|.*\(\?<\1>)"
LEFT_OUT = "backreference to a group with so many|recursion|backtracking verb"


def perhaps_as_bytes(rng, flavor, pattern, texts):
    if flavor == "javascript" or rng.random() < 0.6:
        return pattern, texts
    return pattern.encode(), [text.encode() for text in texts]


def compare(flavor, pattern, flags, mode, texts):
    """Returns the rule, or the kind of error that both agree on."""
    case = (pattern, flags, mode)
    try:
        rule = faxp.compile(pattern, flavor, mode, flags)
    except faxp.PatternError as error:
        assert engines.verdicts(flavor, *case, texts) is None, case
        assert 0 <= error.span.start < error.span.end <= len(pattern), case
        return "malformed"
    except faxp.UnsupportedError as error:
        assert pattern[slice(*error.span)], case
        return "refused"
    assert [rule.matches(text) for text in texts] == engines.verdicts(flavor, *case, texts), case
    return rule


@pytest.mark.parametrize("references", [False, True], ids=["plain", "references"])
@pytest.mark.parametrize("flavor", FLAVORS)
def test_random_rules_with_their_fixes_and_witnesses(flavor, references, rounds):
    rng, explained = Random(flavor), 0
    for _ in range((150 if references else 400) * rounds):
        pattern, flags, mode = flavored.rule(rng, flavor, references=references)
        texts = flavored.texts(rng, 25, references=references)
        pattern, texts = perhaps_as_bytes(rng, flavor, pattern, texts)
        if isinstance(rule := compare(flavor, pattern, flags, mode, texts), faxp.Rule):
            found = rule.explain(texts[0])
            flipped = [fix.text for fix in found.fixes]
            flipped += map(found.witness, islice(found.cxps, 3))
            real = engines.verdicts(flavor, pattern, flags, mode, flipped)
            assert real == [not found.matches] * len(flipped), (pattern, flags, mode, flipped)
            explained += 1
    assert explained > (30 if references else 300) * rounds


@pytest.mark.parametrize("steps", [limits.MAX_STEPS_PER_CHARACTER, 0], ids=["at once", "in turn"])
@pytest.mark.parametrize("flavor", FLAVORS)
def test_verdicts_without_an_automaton(flavor, steps, monkeypatch, rounds):
    monkeypatch.setattr(limits, "MAX_BUILD_STEPS", 0)
    monkeypatch.setattr(limits, "MAX_STEPS_PER_CHARACTER", steps)
    rng, compared = Random(flavor), 0
    for references in [False, False, True] * 100 * rounds:
        pattern, flags, mode = flavored.rule(rng, flavor, references=references)
        texts = flavored.texts(rng, 15, references=references)
        pattern, texts = perhaps_as_bytes(rng, flavor, pattern, texts)
        if isinstance(rule := compare(flavor, pattern, flags, mode, texts), faxp.Rule):
            compared += not rule.explain(texts[0]).exact
    assert compared > 150 * rounds


@pytest.mark.parametrize("flavor", FLAVORS)
def test_random_text_is_malformed_exactly_when_the_engine_says_so(flavor, rounds):
    rng, outcomes = Random(flavor), Counter()
    for _ in range(5000 * rounds):
        pattern = rng.choice(["%s", "%s", "[%s]", "%s)"]) % generate.text(rng, FRAGMENTS[flavor], 6)
        flags = rng.choice(["", "", "u", "v"]) if flavor == "javascript" else ""
        texts = [generate.text(rng, pattern + "aA1", 3) for _ in range(6)]
        pattern, texts = perhaps_as_bytes(rng, flavor, pattern, texts)
        if flavor == "javascript" and re.search(FROM_ES2025, pattern):
            continue  # Node 20 lacks it. `test_releases.py` has it.
        outcome = compare(flavor, pattern, flags, "search", texts)
        outcomes[outcome if isinstance(outcome, str) else "valid"] += 1
    assert outcomes["valid"] > 1000 * rounds > 20 * outcomes["refused"]


@pytest.mark.parametrize(
    ("flavor", "pattern", "flags"),
    [
        ("python", r"""(["']).*\1""", ""),
        ("python", r"(?!(a)b)[ab]\1", ""),
        ("python", r"(?=(a|ab))\1b", ""),
        ("python", r"(?<=(a|b))\1", "i"),
        ("python", r"(?:a|ab){2}+", ""),
        ("python", r"(?>(?:|a)*)b?", ""),
        ("python", r"(a?b?){9}'", ""),
        ("python", r"""(")?a(?(1)"|b)""", ""),
        ("pcre", r"(?:a|ab){2}+", ""),
        ("pcre", r"(?(DEFINE)(?<q>(a|b)\2))(?&q)(?&q)", ""),
        ("pcre", r"(a|b)(?1)\1", ""),
        ("pcre", r"(?|(a)|(b))\1", ""),
        ("pcre", r"(?<n>a)?(?<n>b)?\k<n>", "J"),
        ("pcre", r"(?:\2|(a)(b))+", ""),
        ("pcre", r".*(?<=a{1,2}|b)'", ""),
        ("pcre", r"(?[ [a-z] - [b] ])+", "i"),
        ("javascript", r"(?:(a)|b)+\1", ""),
        ("javascript", r"\1(a)\1", ""),
        ("javascript", r".*(?<=a+b)'", ""),
        ("javascript", r"[[a-z]--[b]]+", "v"),
        ("javascript", r"[\q{ab|}A]b?", "v"),
    ],
)
def test_constructs_that_are_modelled(flavor, pattern, flags):
    rng = Random(0)
    texts = [generate.text(rng, rng.choice(["ab", "aA", "ab'", 'ab"']), 4) for _ in range(600)]
    for mode in generate.MODES:
        assert isinstance(compare(flavor, pattern, flags, mode, texts), faxp.Rule)


@pytest.mark.parametrize(
    ("flavor", "pattern", "name", "culprit"),
    [
        ("python", r"(\w+) \1", "backreference", r"\1"),
        ("python", r"(.)\1", "backreference", r"\1"),
        ("python", r"(?:(a)|b)*+\1", "possessive repeat", r"\1"),
        ("python", r"(a(?(1)b))+", "has not ended", "(?(1)"),
        ("pcre", r"\((?:[^()]|(?R))*\)", "recursion", "(?R)"),
        ("pcre", r"(a(?2)?)(b(?1)?)", "recursion", "(?"),
        ("pcre", "a(*SKIP)b", "verb", "(*SKIP)"),
        ("pcre", "(*CRLF)a$", "CRLF", "(*CRLF)"),
        ("javascript", r"(?<=(a+))\1", "lookbehind", r"\1"),
    ],
)
def test_the_rest_is_refused_by_name(flavor, pattern, name, culprit):
    with pytest.raises(faxp.UnsupportedError, match=name) as caught:
        faxp.compile(pattern, flavor)
    assert pattern[slice(*caught.value.span)].startswith(culprit)


@pytest.mark.parametrize("piece", ["[[:<:]]", "[[:>:]]", "(?=a)", "(?<=a)", r"(?:\b)", "(?:(?!a))"])
@pytest.mark.parametrize("repeat", ["*", "+?", "*+", "{2}"])
def test_what_pcre_lets_a_lookbehind_repeat(piece, repeat):
    assert compare("pcre", f"(?<!{piece}{repeat}a)b", "", "search", ["ab", "b", "aab"]) != "refused"


def test_an_alphabet_makes_a_group_small_enough():
    rule = faxp.compile(r"(.)\1", alphabet="[ -~]")
    assert [rule.matches(text) for text in ("abba", "abab")] == [True, False]


@pytest.mark.parametrize(
    ("flavor", "flags"), [("pcre", "i"), ("javascript", "i"), ("javascript", "iu")]
)
def test_case_folding_of_every_cased_letter(flavor, flags):
    cased = [c for c in map(chr, range(0x1E950)) if c.lower() != c.upper() and c.isalpha()]
    rng = Random(0)
    for letters in [*"kßİıσǅµſΐᾈ", *("".join(rng.sample(cased, 60)) for _ in range(8))]:
        assert compare(flavor, f"[{letters}]", flags, "fullmatch", cased) != "refused"


def test_javascript_counts_code_units_and_reports_characters():
    rule = faxp.compile("^..$", "javascript")
    assert [rule.matches(text) for text in ("😀", "a😀", "ab")] == [True, False, True]
    assert len(rule.explain("a😀").ffa) == 2
    assert faxp.compile("^.{4}$", "javascript").explain("ab").fixes[0].text.isascii()
    assert faxp.compile("😀", "javascript").explain("").fixes[0].text == "😀"
    with pytest.raises(faxp.InputError, match="one character"):
        faxp.compile("^.$", "javascript", flags="u").matches("\ud83d\ude00")


def test_the_cases_of_cpython(data):
    outcomes = Counter()
    for case in json.loads((data / "patterns/cpython-re-tests.json").read_text()):
        try:
            verdict = faxp.compile(case["pattern"]).matches(case["string"])
        except faxp.UnsupportedError as error:
            assert re.search(LEFT_OUT, str(error))
            outcomes["refused"] += 1
            continue
        except faxp.PatternError:
            verdict = None
        assert verdict == {"SUCCEED": True, "FAIL": False, "SYNTAX_ERROR": None}[case["outcome"]]
        outcomes["agreed"] += 1
    print(outcomes)
    assert outcomes["agreed"] > 375


def test_the_cases_of_pcre2(data):
    outcomes = Counter()
    output = (data / "patterns/pcre2-testoutput1").read_bytes()
    for pattern, flags, subjects in pcre2_tests.cases(output):
        try:
            rule = faxp.compile(pattern, "pcre", flags=flags)
            verdicts = [(text, rule.matches(text)) for text, _ in subjects]
        except (faxp.UnsupportedError, faxp.LimitError) as error:
            outcomes[re.search(LEFT_OUT + "|states|steps", str(error))[0]] += 1
            continue
        assert verdicts == subjects, pattern
        outcomes.update(agreed=1, subjects=len(subjects))
    print(outcomes)
    assert outcomes["agreed"] > 1100
    assert outcomes["states"] + outcomes["steps"] == 0


def test_what_the_engines_treat_apart():
    for pattern in ("([^])??", "[^]*", "[[^]]{2}"):
        with pytest.raises(faxp.UnsupportedError, match="in a repeat"):
            faxp.compile(pattern, "javascript", flags="v")
    assert faxp.compile("^[^]$", "javascript", flags="v").matches("a")
    with pytest.raises(faxp.PatternError, match="lookbehind"):
        faxp.compile(rb"(?<=\X)", "pcre")
