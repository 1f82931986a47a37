"""Every string of a shape has the verdict, and no position of it can be wider."""

from itertools import product
from random import Random

import pytest

import faxp
from support import engines, flavored, generate, reference

ATOMS = ["a", "b", "a", "b", ".", "[ab]", "[^a]", r"\W"]


def test_against_brute_force(rounds):
    rng = Random(0)
    for _ in range(300 * rounds):
        pattern, mode = generate.pattern(rng, ATOMS), rng.choice(generate.MODES)
        matches, text = reference.re_matcher(pattern, mode), generate.text(rng, "abc ", 5)
        shape = faxp.compile(pattern, mode=mode, alphabet="[abc ]").explain(text).shape
        fits = reference.re_matcher(shape, "fullmatch")
        sets = [
            [c for c in "abc " if fits(text[:at] + c + text[at + 1 :])] for at in range(len(text))
        ]

        def keeps_verdict(sets, text=text, matches=matches):
            return {matches("".join(chars)) for chars in product(*sets)} == {matches(text)}

        assert fits(text)
        assert keeps_verdict(sets), (pattern, text, shape)
        for at, char in product(range(len(text)), "abc "):
            assert char in sets[at] or not keeps_verdict([*sets[:at], [char], *sets[at + 1 :]])


@pytest.mark.parametrize("wildcard", ["0..1", "1..2", "1..inf", "0..inf"])
def test_other_wildcards(wildcard, rounds):
    rng, strings = Random(wildcard), list(reference.strings("ab ", 0, 5))
    for _ in range(60 * rounds):
        pattern, mode = generate.pattern(rng, ATOMS), rng.choice(generate.MODES)
        matches, text = reference.re_matcher(pattern, mode), generate.text(rng, "ab ", 4)
        shape = faxp.compile(pattern, mode=mode, alphabet="[ab ]").explain(text, wildcard).shape
        fitting = list(filter(reference.re_matcher(shape, "fullmatch"), strings))
        assert text in fitting
        assert set(map(matches, fitting)) == {matches(text)}


@pytest.mark.parametrize("flavor", ["python", "pcre", "javascript"])
def test_the_real_engine_reads_a_shape(flavor, rounds):
    rng = Random(flavor)
    for _ in range(80 * rounds):
        pattern, flags, mode = flavored.rule(rng, flavor)
        [text] = flavored.texts(rng, 1)
        texts = [text] + [
            "".join(rng.choice([char, rng.choice(flavored.CHARACTERS)]) for char in text)
            for _ in range(40)
        ]
        if flavor != "javascript" and rng.random() < 0.3:
            pattern, texts = pattern.encode(), [text.encode() for text in texts]
        try:
            found = faxp.compile(pattern, flavor, mode, flags).explain(texts[0])
        except faxp.UnsupportedError:
            continue
        own = "u" if flavor == "javascript" and {"u", "v"} & set(flags) else ""
        fits = engines.verdicts(flavor, found.shape, own, "fullmatch", texts)
        real = engines.verdicts(flavor, pattern, flags, mode, texts)
        assert fits[0], (pattern, flags, text, found.shape)
        assert {v for v, fit in zip(real, fits, strict=True) if fit} == {found.matches}


@pytest.mark.parametrize(
    ("pattern", "text", "shape"),
    [
        (r"[\w.+-]+@[\w-]+\.[a-z]+", "bob@example.com", r"[\w.+-]{3}@[\w-]{7}\.[a-z]{3}"),
        (r"\d{4}-\d\d", "2024-O1", r"[\s\S]{5}\D[\s\S]"),
        (r".*cat.*", "a cat!", "..cat."),
        (r"(?i)ab[^\W_]", "abc", r"[Aa][Bb][^\W_]"),
        (rb"\xff[^a]", b"\xff\n", rb"\xff[^a]"),
    ],
)
def test_spelling(pattern, text, shape):
    assert faxp.compile(pattern, mode="fullmatch").explain(text).shape == shape
