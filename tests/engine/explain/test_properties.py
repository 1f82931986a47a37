"""Explanations against brute force, on seeded random rules."""

import re
from itertools import permutations
from random import Random

import interegular
import pytest

import faxp
from faxp.settings import Wildcard
from support import generate, reference

WILDCARDS = ["1..1", "0..1", "1..2", "0..2", "1..3", "1..inf", "0..inf"]
ATOMS = ["a", "b", "a", "b", ".", "[ab]", "[^a]", r"\W"]


def random_strategy(rng):
    return {
        "method": rng.choice(["diagram", "enumerate"]),
        "target": rng.choice(["axp", "cxp"]),
        "warm_start": rng.random() < 0.5,
        "minimum": rng.random() < 0.5,
    }


def random_rule(rng, alphabet):
    pattern, mode = generate.pattern(rng, ATOMS), rng.choice(generate.MODES)
    rule = faxp.compile(pattern, mode=mode, alphabet=f"[{alphabet}]")
    return rule, reference.re_matcher(pattern, mode)


def assert_families(found, expected):
    assert found.exact
    assert (list(found.axps), list(found.cxps), found.ffa) == expected
    assert (found.axps.count, found.cxps.count) == (len(expected[0]), len(expected[1]))


def assert_witnesses(found, matches, text, wildcard, alphabet):
    fewest, most = Wildcard.parse(wildcard)
    filling = f"[{alphabet}]{{{fewest},{most or ''}}}"
    for cxp in found.cxps:
        witness = found.witness(cxp)
        language = "".join(filling if i in cxp else re.escape(c) for i, c in enumerate(text))
        assert re.fullmatch(language, witness)
        assert matches(witness) != matches(text)


@pytest.mark.parametrize(
    ("wildcard", "longest"), [("1..1", 6), ("0..1", 5), ("1..2", 3), ("0..2", 3)]
)
def test_bounded_wildcards_equal_trying_every_string(wildcard, longest, rounds):
    rng = Random(wildcard)
    for _ in range(200 * rounds):
        alphabet = rng.choice(["ab", "ab ", "ab\n"])
        rule, matches = random_rule(rng, alphabet)
        text = generate.text(rng, alphabet, longest)
        fillings = list(reference.strings(alphabet, *Wildcard.parse(wildcard)))
        expected = reference.families(
            len(text), reference.flips_by_listing(matches, text, fillings)
        )

        found = rule.explain(text, wildcard, **random_strategy(rng))
        assert found.matches == matches(text), (rule, text)
        assert_families(found, expected)
        assert_witnesses(found, matches, text, wildcard, alphabet)
        assert rule.extract_axp(text, wildcard) in expected[0]
        assert rule.extract_cxp(text, wildcard) in (expected[1] or [None])


@pytest.mark.parametrize("wildcard", WILDCARDS)
def test_every_wildcard_equals_a_walk_of_an_independent_dfa(wildcard, rounds):
    rng = Random(wildcard)
    for _ in range(60 * rounds):
        atoms, repeats = ["a", "b", "c", "[ab]", "[^a]"], ["*", "+", "?", "{2}", "{1,2}"]
        pattern = generate.pattern(rng, atoms, assertions=False, repeats=repeats)
        if rng.random() < 0.4:
            pattern = f"[abc]*{pattern}[abc]*"
        fsm = interegular.parse_pattern(pattern).to_fsm()
        rule = faxp.compile(pattern, mode="fullmatch", alphabet="[abc]")
        for text in (generate.text(rng, "abc", 6) for _ in range(3)):
            flips = reference.flips_in_dfa(fsm, "abc", text, *Wildcard.parse(wildcard))
            found = rule.explain(text, wildcard, **random_strategy(rng))
            assert_families(found, reference.families(len(text), flips))
            assert_witnesses(found, fsm.accepts, text, wildcard, "abc")


@pytest.mark.parametrize("wildcard", WILDCARDS)
def test_rules_from_random_dfas(wildcard, rounds):
    rng = Random(wildcard)
    for _ in range(60 * rounds):
        states = range(rng.randint(1, 7))
        fsm = interegular.FSM(
            alphabet=interegular.fsm.Alphabet({"a": 0, "b": 1, "c": 1}),
            states=set(states),
            initial=0,
            finals={state for state in states if rng.random() < 0.5},
            map={s: {k: rng.choice(states) for k in (0, 1) if rng.random() < 0.9} for s in states},
        )
        text = generate.text(rng, "abc", 7)
        flips = reference.flips_in_dfa(fsm, "abc", text, *Wildcard.parse(wildcard))
        found = faxp.from_fsm(fsm).explain(text, wildcard, **random_strategy(rng))
        assert found.matches == fsm.accepts(text)
        assert_families(found, reference.families(len(text), flips))


def test_unions_equal_trying_every_string(rounds):
    rng = Random(1)
    for _ in range(100 * rounds):
        rules, matchers = zip(*(random_rule(rng, "ab ") for _ in range(3)), strict=True)
        text = generate.text(rng, "ab ", 5)
        flips = reference.flips_by_listing(
            lambda string, matchers=matchers: any(m(string) for m in matchers), text, "ab "
        )
        assert_families(faxp.union(rules).explain(text), reference.families(len(text), flips))


def test_the_default_alphabet_leaves_out_newline_for_a_one_line_match(rounds):
    rng = Random(2)
    for _ in range(200 * rounds):
        pattern, mode = generate.pattern(rng, ATOMS), rng.choice(generate.MODES)
        matches, text = reference.re_matcher(pattern, mode), generate.text(rng, "aabb\n", 4)
        left_out = matches(text) and "\n" not in text
        # One character of each kind that these patterns can tell apart.
        flips = reference.flips_by_listing(matches, text, "abc " if left_out else "abc \n")
        found = faxp.compile(pattern, mode=mode).explain(text)
        assert found.line_breaks_left_out == left_out
        assert_families(found, reference.families(len(text), flips))


def test_duality_and_the_propositions_on_wildcards(rounds):
    rng = Random(3)
    for _ in range(80 * rounds):
        rule, matches = random_rule(rng, "ab ")
        text = generate.text(rng, "ab ", 8)
        found = {wildcard: rule.explain(text, wildcard) for wildcard in WILDCARDS}
        for wildcard, x in found.items():
            assert list(x.axps) == reference.minimal_hitting_sets(len(text), list(x.cxps))
            assert list(x.cxps) == reference.minimal_hitting_sets(len(text), list(x.axps))
            assert_witnesses(x, matches, text, wildcard, "ab ")
        for narrow, wide in permutations(WILDCARDS, 2):
            (low, high), (wide_low, wide_high) = Wildcard.parse(narrow), Wildcard.parse(wide)
            if wide_low <= low and (wide_high or 99) >= (high or 99):
                for axp in found[wide].axps:
                    assert any(set(other) <= set(axp) for other in found[narrow].axps)
                for cxp in found[narrow].cxps:
                    assert any(set(other) <= set(cxp) for other in found[wide].cxps)


@pytest.mark.parametrize("wildcard", WILDCARDS)
def test_fixes_are_nearest(wildcard, rounds):
    rng = Random(wildcard)
    for _ in range(80 * rounds):
        alphabet = rng.choice(["ab", "a ", "ab\n"])
        rule, matches = random_rule(rng, alphabet)
        text = generate.text(rng, alphabet, 5)
        farthest = 5 if len(alphabet) == 2 else 3
        nearest = reference.distance_to_flip(matches, text, alphabet, farthest)
        fixes = rule.explain(text, wildcard).fixes
        if nearest is None:
            assert all(fix.distance > farthest for fix in fixes)
        else:
            assert {fix.distance for fix in fixes} == {nearest}, (rule, text)
        assert len({fix.text for fix in fixes}) == len(fixes) <= 3
        for fix in fixes:
            assert matches(fix.text) != matches(text)
            assert set(fix.text) <= set(alphabet)
            assert reference.edit_distance(text, fix.text) == fix.distance == len(fix.edits)
            edited = text
            for edit in reversed(fix.edits):
                end = edit.position + (edit.kind != "insert")
                edited = edited[: edit.position] + edit.new + edited[end:]
            assert edited == fix.text
