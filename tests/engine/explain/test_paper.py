import json
from itertools import product

import pytest

import faxp
from support import ROOT

CASES = json.loads((ROOT / "tests/cases/paper.json").read_text())
STRATEGIES = [
    {"target": target, "warm_start": warm_start, "minimum": minimum}
    for target, warm_start, minimum in product(["axp", "cxp"], [False, True], [False, True])
]
SIGNATURES = faxp.compile("abcd+|ab[c-z]e+|bc+da|bc+", mode="fullmatch", alphabet="[a-z]")


@pytest.mark.parametrize("strategy", STRATEGIES, ids=lambda s: "-".join(map(str, s.values())))
@pytest.mark.parametrize("case", CASES, ids=lambda c: f"{c['name']}-{c['text']}-{c['wildcard']}")
def test_every_example_in_every_mode(case, strategy):
    rule = faxp.compile(case["pattern"], mode=case["mode"], alphabet=case["alphabet"])
    found = rule.explain(case["text"], case["wildcard"], "enumerate", **strategy)
    assert (found.matches, found.exact) == (case["matches"], True)
    assert [list(axp) for axp in found.axps] == case["axps"]
    assert [list(cxp) for cxp in found.cxps] == case["cxps"]
    assert found.ffa == case["ffa"]

    listed = list(rule.enumerate(case["text"], case["wildcard"], **strategy))
    expected = [(kind, tuple(xp)) for kind in ("axp", "cxp") for xp in case[kind + "s"]]
    assert sorted(listed) == sorted(expected)
    sizes = [len(positions) for kind, positions in listed if kind == strategy["target"]]
    assert sizes == sorted(sizes) or not strategy["minimum"]


@pytest.mark.parametrize("method", ["auto", "diagram"])
def test_every_example_by_diagram(method):
    for case in CASES:
        rule = faxp.compile(case["pattern"], mode=case["mode"], alphabet=case["alphabet"])
        found = rule.explain(case["text"], case["wildcard"], method)
        families = [list(map(list, family)) for family in (found.axps, found.cxps)]
        assert (*families, found.ffa) == (case["axps"], case["cxps"], case["ffa"])


def test_the_first_step_of_each_mode():
    def first(**strategy):
        return next(SIGNATURES.enumerate("accc", **strategy))

    assert first(target="cxp", warm_start=False) == ("axp", (0, 3))
    assert first(target="axp", warm_start=False) == ("cxp", (1, 3))
    assert first(target="axp", warm_start=True) == ("cxp", (0,))


def test_extraction_keeps_to_its_candidates():
    assert SIGNATURES.extract_axp("accc", within=[0, 1, 2]) == (0, 1)
    assert SIGNATURES.extract_axp("accc", within=[1, 2, 3]) is None
    assert SIGNATURES.extract_cxp("accc", within=[0, 1]) == (0,)
    assert SIGNATURES.extract_cxp("accc", within=[1, 2]) is None


def test_json_form():
    assert SIGNATURES.explain("accc").to_dict() == {
        "matches": False,
        "exact": True,
        "axp_count": "2",
        "cxp_count": "2",
        "axps": [[0, 1], [0, 3]],
        "cxps": [{"positions": [0], "witness": "bccc"}, {"positions": [1, 3], "witness": "abcd"}],
        "ffa": [1.0, 0.5, 0.0, 0.5],
        "fixes": [{"text": "bccc", "distance": 1}],
    }
