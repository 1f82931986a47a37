"""Verdicts and syntax errors against `re`."""

import json
import re
from random import Random

import pytest

import faxp
from faxp.syntax.charset import CharSet
from faxp.syntax.python.sets import category, class_set
from support import generate, reference

EVERY_CHARACTER = "".join(map(chr, range(0x110000)))
ATOMS = [*"abAks_ 1.é", r"\n", r"\w", r"\W", r"\d", r"\s", r"\S", "[a-k]", r"[^\Wa]", r"[^\n]"]
GROUPS = ["(", "(?:", "(?:", "(?i:", "(?s:", "(?m:", "(?-i:", "(?a:", "(?-ms:"]
CHARACTERS = "aabbAB _1\n\néÉ\u212a\u017fks\u0663\u00a0\x1c"
WORDS = r"""
    (?: (?P<a> (?P<b> (?P=a) (?= (?! (?<= (?<! (?> (?# (?(1) (?(a) (? (?P
    (?i) (?x) (?a) (?u) (?x: (?-x: (?i-s: (?L) [^ {1} {1,2} {,2} {2,1} {,} a-z
    \1 \2 \0 \08 \101 \400 \8 \x4 \x41 \u0041 \U00000041 \N{DIGIT} \b \B \A \Z \z
    \d \W \q \- \] \) \N
"""
FRAGMENTS = [*"()()[][]{}|*+?^$.\\-,#:<>=!abx012 \né", *WORDS.split(), r"\N{DIGIT ONE}"]


def assert_same_verdicts(pattern, mode, flags, texts):
    rule = faxp.compile(pattern, mode=mode, flags=flags)
    matches = reference.re_matcher(pattern, mode, flags)
    for text in texts:
        assert rule.matches(text) == matches(text), (pattern, mode, flags, text)


@pytest.mark.parametrize("as_bytes", [False, True])
def test_random_patterns(as_bytes, rounds):
    rng = Random(as_bytes)
    refused = 0
    for _ in range(500 * rounds):
        pattern = generate.pattern(rng, ATOMS, groups=GROUPS)
        flags = "".join(flag for flag in "imsa" if rng.random() < 0.25)
        texts = [generate.text(rng, rng.sample(CHARACTERS, 4), 6) for _ in range(25)]
        if as_bytes:
            pattern, texts = pattern.replace("é", r"\xc3").encode(), [t.encode() for t in texts]
        try:
            assert_same_verdicts(pattern, rng.choice(generate.MODES), flags, texts)
        except faxp.UnsupportedError:
            refused += 1
    assert refused < 10 * rounds


@pytest.mark.parametrize("as_bytes", [False, True])
def test_random_text_is_malformed_exactly_when_re_says_so(as_bytes, rounds):
    rng = Random(as_bytes)
    for _ in range(6000 * rounds):
        pattern = generate.text(rng, FRAGMENTS, 6)
        texts = [generate.text(rng, pattern + "aA1", 3) for _ in range(6)]
        if as_bytes:
            pattern, texts = pattern.encode(), [text.encode() for text in texts]
        try:
            reference.re_compile(pattern)
        except (re.error, ValueError):
            with pytest.raises(faxp.PatternError) as caught:
                faxp.compile(pattern)
            assert 0 <= caught.value.span.start < caught.value.span.end <= len(pattern), pattern
            continue
        try:
            assert_same_verdicts(pattern, "search", "", texts)
        except faxp.UnsupportedError as error:
            refused = pattern[slice(*error.span)]
            assert re.search(r"\\[1-9]|\(\?[P(>L]|.\+", str(refused)), pattern


@pytest.mark.parametrize("ascii_only", [False, True])
@pytest.mark.parametrize("letter", "dDsSwW")
def test_categories_over_all_of_unicode(letter, ascii_only):
    runs = re.finditer(rf"\{letter}+", EVERY_CHARACTER, re.ASCII if ascii_only else 0)
    assert category(letter, ascii_only=ascii_only) == CharSet(run.span() for run in runs)


@pytest.mark.parametrize("ascii_only", [False, True])
@pytest.mark.parametrize("members", ["k", "ß", "İ", "ı", "σ", "ǅ", "\u0345", "\U00010400", "ſµ1"])
def test_case_folding_over_all_of_unicode(members, ascii_only):
    items = tuple(map(ord, members))
    folded = class_set(items, negated=False, ascii_only=ascii_only, ignore_case=True)
    flags = re.IGNORECASE | (re.ASCII if ascii_only else 0)
    assert folded == CharSet.of(re.findall(f"[{members}]", EVERY_CHARACTER, flags))


@pytest.mark.parametrize(
    ("pattern", "text"),
    [
        (r"(?a:\W)", "é"),
        (r"(?:)((?a:\W|-)x)", "éx"),
        (r"(?a)(?u:\w)", "é"),
        ("(?i)\U00010400|x", "\U00010400"),
        ("(?i)(?:a[\U00010400]|ax)+", "a\U00010428"),
    ],
)
def test_where_re_has_a_fault_we_agree_or_refuse(pattern, text):
    try:
        verdict = faxp.compile(pattern).matches(text)
    except faxp.UnsupportedError:
        assert not re.search(pattern, text), "refused, though this Python is right"
    else:
        assert verdict == bool(re.search(pattern, text))


def test_the_cases_of_cpython(data):
    checked = 0
    for case in json.loads((data / "patterns/cpython-re-tests.json").read_text()):
        try:
            verdict = faxp.compile(case["pattern"]).matches(case["string"])
        except faxp.UnsupportedError:
            continue
        except faxp.PatternError:
            verdict = None
        assert verdict == {"SUCCEED": True, "FAIL": False, "SYNTAX_ERROR": None}[case["outcome"]]
        checked += 1
    assert checked > 350
