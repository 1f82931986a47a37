"""Comparing two rules, against brute force."""

from itertools import product
from random import Random

import pytest

import faxp
from support import engines, generate

STRINGS = ["".join(each) for length in range(7) for each in product("ab", repeat=length)]


def test_random_pairs(rounds):
    rng, same = Random(0), 0
    for _ in range(300 * rounds):
        patterns = [generate.pattern(rng, ["a", "b", "[ab]"], rng.randint(1, 2)) for _ in "12"]
        mode = rng.choice(generate.MODES)
        rules = [faxp.compile(each, mode=mode, alphabet="[ab]") for each in patterns]
        found = faxp.compare(*rules)
        texts = [*STRINGS, *found.only_first, *found.only_second]
        first, second = (engines.verdicts("python", each, "", mode, texts) for each in patterns)
        for shown, own, other in (
            (found.only_first, first, second),
            (found.only_second, second, first),
        ):
            real = {text for text, a, b in zip(texts, own, other, strict=True) if a and not b}
            assert real.issuperset(shown), (patterns, mode)
            assert min(map(len, shown), default=None) == min(map(len, real), default=None)
        assert found.same == (first == second)
        same += found.same
    assert same > 20 * rounds


def test_one_pattern_in_two_flavors():
    found = faxp.compare(*(faxp.compile(r"^\w+$", flavor) for flavor in ("python", "go")))
    assert (found.same, found.only_second) == (False, [])
    assert engines.verdicts("python", r"^\w+$", "", "search", found.only_first) == [True]
    assert faxp.compare(faxp.compile(r"a\+", "bre"), faxp.compile("a", "dotnet")).same


def test_what_is_not_modelled_is_said_and_what_differs_in_kind_is_an_error():
    rule = faxp.compile("a", "ruby", flags="i")
    with pytest.raises(faxp.UnsupportedError, match="U\\+00DF"):
        faxp.compare(rule, faxp.compile("[aA]"))
    assert faxp.compare(rule, faxp.compile("b")).unmodelled
    in_ascii = faxp.compile("a", "ruby", flags="i", alphabet="[ -~]")
    assert faxp.compare(in_ascii, faxp.compile("[aA]")).same
    with pytest.raises(faxp.InputError, match="in common"):
        faxp.compare(*(faxp.compile("a", each, alphabet=r"[\d]") for each in ("ere", "pcre")))
    with pytest.raises(faxp.InputError):
        faxp.compare(rule, faxp.compile(b"a"))
