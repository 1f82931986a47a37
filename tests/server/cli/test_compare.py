"""`faxp compare`."""

import json


def test_the_status_tells_same_from_different(faxp):
    assert faxp("compare", "colou?r", "color|colour")[:2] == (0, "They match the same strings.\n")
    status, output, _ = faxp("compare", "--json", "^(cat|dog)$", "^(cat|dogs?)$")
    found = json.loads(output)
    assert (status, found["same"], found["only_first"]) == (1, False, [])
    assert "dogs" in found["only_second"]


def test_another_flavor(faxp):
    status, output, _ = faxp("compare", "--other-flavor", "ere", r"id=\d", r"id=\d")
    assert status == 1
    assert "`id=d`" in output


def test_past_its_budget_it_says_so(faxp):
    one, other = "(a|b)*a(a|b){22}", "(b|a)*a(b|a){22}"
    status, output, complaint = faxp(
        "compare", "--json", "--mode=fullmatch", "--timeout=0", one, other
    )
    assert (status, json.loads(output)["same"]) == (2, None)
    assert "not decided" in complaint


def test_a_bad_pattern_is_shown(faxp):
    status, _, complaint = faxp("compare", "--other-flavor", "go", "a(?=b)", "a(?=b)")
    assert (status, "lookahead" in complaint) == (2, True)
