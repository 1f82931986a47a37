"""The diagram method against enumeration, and what is left when neither finishes."""

import json
from decimal import Decimal
from itertools import islice
from random import Random

import pytest

import faxp
from faxp.automata.bitsets import bitset
from faxp.automata.relation import relation_of
from support import ROOT, generate

LARGE = json.loads((ROOT / "tests/cases/large-counts.json").read_text())
ARRAYS = {"method._WORTH_ARRAYS": 0, "method._WORTH_AN_IMPORT": 0, "method._LEAST_WIDTH": 0}
WILDCARDS = ["1..1", "1..1", "1..1", "0..1", "1..2", "1..inf", "0..inf"]


def random_cases(seed, count):
    """Too long for brute force. Half are words to search for, as in the paper's corpus."""
    rng = Random(seed)
    for _ in range(count):
        if rng.random() < 0.5:
            parts = [generate.pattern(rng, ["a", "b", "c", ".", "[ab]"]) for _ in range(2)]
        else:
            parts = ["".join(rng.choices("abc", k=rng.randint(2, 6))) for _ in range(3)]
        mode = rng.choice(["search", "search", "fullmatch"])
        rule = faxp.union(faxp.compile(part, mode=mode, alphabet="[abc]") for part in parts)
        yield rule, generate.text(rng, "abc", 16), rng.choice(WILDCARDS)


def everything(found):
    assert found.exact
    return list(found.axps), list(found.cxps), found.axps.count, found.cxps.count, found.ffa


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"deep_recursion._ROOM": 1},
        {"path_counting._LARGEST_FLOAT": 0, "path_counting._NODES_AT_ONCE": 2},
        ARRAYS,
        ARRAYS | {"subsets._FEW": 0, "zdd_wide._LEVELS_UNCARRIED": 1, "zdd_wide._DIGIT_BITS": 2},
        ARRAYS | {"subsets._MOST_SUBSETS": 2},
    ],
    ids=["plain", "deep", "huge", "wide", "very wide", "unsuited"],
)
def test_the_methods_agree(settings, monkeypatch, rounds):
    for name, value in settings.items():
        monkeypatch.setattr(f"faxp.explain.diagrams.{name}", value)
    for rule, text, wildcard in random_cases(str(settings), 120 * rounds):
        listed = everything(rule.explain(text, wildcard, "enumerate", minimum=False))
        assert everything(rule.explain(text, wildcard, "diagram")) == listed, (text, wildcard)


@pytest.mark.parametrize("case", LARGE, ids=lambda case: case["pattern"][:12])
def test_large_counts(case):
    rule = faxp.compile(case["pattern"], mode=case["mode"], alphabet=case["alphabet"])
    found = rule.explain(case["text"], method="diagram")
    as_json = found.to_dict(limit=3)
    assert (as_json["axp_count"], as_json["cxp_count"]) == (case["axp_count"], case["cxp_count"])
    assert [round(weight, 9) for weight in found.ffa[:20]] == case["ffa_first_20"]
    assert all(rule.matches(cxp["witness"]) for cxp in as_json["cxps"])

    first = list(islice(found.axps, 30))
    assert first == sorted(set(first), key=lambda axp: (len(axp), axp))
    assert rule.extract_axp(case["text"], within=first[-1]) == first[-1]


def test_a_count_of_over_4300_digits():
    found = faxp.compile("abc", alphabet="[abc]").explain("abc" * 9100)
    assert found.to_dict(limit=0)["cxp_count"] == str(Decimal(3**9100))
    assert len(repr(found.cxps)) > 4300
    assert found.ffa == [1 / 9100] * 27300
    assert next(iter(found.cxps)) == tuple(range(0, 27300, 3))


def test_a_union_with_no_dfa_that_fits_in_memory():
    rule = faxp.union(faxp.compile(rf"{word}\s[^\n]{{100}}".encode()) for word in ("USER", "CWD"))
    found = rule.explain(b"USER " + b"A" * 60 + b"\nCWD " + b"B" * 99, method="diagram")
    assert found.exact
    assert next(iter(found.cxps)) == (65,)
    assert found.ffa[65] == 1


def test_enumeration_takes_over_from_a_diagram_that_is_too_large(monkeypatch):
    rule, text = faxp.compile("abab|bba", alphabet="[abc]"), "acabbcacbaac"
    expected = everything(rule.explain(text))
    monkeypatch.setattr("faxp.limits.MAX_DIAGRAM_ENTRIES", 10)
    assert not rule.explain(text, method="diagram").exact
    assert everything(rule.explain(text)) == expected


def test_enumeration_overtakes_a_diagram_that_is_slow(monkeypatch, ticking_clock):
    def endless(oracle, building, reading):
        while True:
            building.check()

    rule, text = faxp.compile("abab|bba", alphabet="[abc]"), "acabbc"
    expected = everything(rule.explain(text))
    monkeypatch.setattr("faxp.explain.portfolio.find_families", endless)
    assert everything(rule.explain(text, timeout=10**6 * ticking_clock)) == expected


def test_when_nothing_finishes_there_is_an_axp_a_smallest_cxp_and_an_estimate(monkeypatch, rounds):
    cases = [(case, case[0].explain(*case[1:])) for case in random_cases(0, 60 * rounds)]
    monkeypatch.setattr("faxp.limits.MAX_DIAGRAM_ENTRIES", 0)
    monkeypatch.setattr("faxp.explain.ffa_estimate._MOST_STEPS", 40)
    errors = []
    for (rule, text, wildcard), whole in cases:
        found = rule.explain(text, wildcard, "diagram")
        assert found.fixes == whole.fixes
        assert set() < set(found.axps) <= set(whole.axps)
        assert set(found.cxps) <= set(whole.cxps)
        assert [len(cxp) for cxp in islice(found.cxps, 1)] == list(map(len, islice(whole.cxps, 1)))
        assert found.exact == (whole.axps.count == 1)
        if not found.exact:
            errors += (abs(a - b) for a, b in zip(found.ffa, whole.ffa, strict=True))
    assert sum(errors) / len(errors) < 0.06


@pytest.mark.parametrize("size", [5, 60, 900])
@pytest.mark.parametrize("irregular", [0.02, 0.9])
def test_a_relation_is_the_union_of_its_rows(size, irregular, monkeypatch):
    monkeypatch.setattr("faxp.automata.relation._WORTH_AN_IMPORT", 0)
    rng = Random(size)

    def target(state):
        if rng.random() < irregular:
            return rng.randrange(size)
        return rng.choice([0, (state + 1) % size, max(state - 3, 0)])

    rows = [[target(state) for _ in range(rng.randrange(4))] for state in range(size)]
    forwards = relation_of(rows)
    backwards, states = forwards.reversed(), set()
    for _ in range(60):
        states = states if rng.random() < 0.7 else set()
        states |= set(rng.choices(range(size), k=rng.choice([1, size // 4])))
        assert forwards.image(bitset(states)) == bitset({to for s in states for to in rows[s]})
        sources = {state for state, row in enumerate(rows) if states.intersection(row)}
        assert backwards.image(bitset(states)) == bitset(sources)


def long_cases(count):
    rng = Random(count)
    for _ in range(count):
        words = ["".join(rng.choices("abcd", k=rng.randint(3, 7))) for _ in range(2)]
        joint = rng.choice(["|", ".*", "[^d]{0,3}", "(?:ab|c)*", "a+"])
        pattern = rng.choice(["", "", "^"]) + joint.join(words) + rng.choice(["", "", "$"])
        yield faxp.compile(pattern), "".join(rng.choices("abcdxyz", k=rng.randint(120, 260)))


def test_long_strings_in_arrays_as_node_by_node(monkeypatch, rounds):
    def results(rule, text):
        found = rule.explain(text, method="diagram")
        firsts = [list(islice(family, 3)) for family in (found.axps, found.cxps)]
        return (found.axps.count, found.cxps.count, firsts, found.fixes), found.ffa

    for case in long_cases(25 * rounds):
        with monkeypatch.context() as patched:
            patched.setattr("faxp.explain.diagrams.method._LEAST_WIDTH", 10**9)
            patched.setattr("faxp.fixes.edit_rows._SHORTEST", 10**9)
            expected, weights = results(*case)
        assert results(*case) == (expected, pytest.approx(weights, rel=1e-11)), case


def test_explaining_without_fixes():
    found = faxp.compile("abc").explain("abd", fixes=False)
    assert (found.exact, found.fixes, found.ffa) == (True, [], [0, 0, 1])


def test_too_large_a_diagram_leaves_an_estimate(monkeypatch):
    monkeypatch.setattr("faxp.limits.MAX_DIAGRAM_ENTRIES", 80)
    monkeypatch.setattr("faxp.explain.ffa_estimate._MOST_STEPS", 40)
    found = faxp.compile("abcab|bca.*cc").explain("xy" * 30, method="diagram")
    assert (found.matches, found.exact) == (False, False)
    assert found.axps.count


def test_a_string_past_the_table_limit_gets_no_fixes(monkeypatch):
    monkeypatch.setattr("faxp.limits.MAX_TABLE_BITS", 512 * 10)
    found = faxp.compile("abc").explain("x" * 11)
    assert (found.matches, found.exact, found.fixes) == (False, False, [])
