"""The public API: errors, budgets, and the choice of fixes."""

import itertools
import re
from contextlib import suppress
from random import Random

import interegular
import pytest

import faxp
from faxp.compiling import compile_pattern
from support import engines, generate


@pytest.mark.parametrize(
    ("pattern", "error", "culprit"),
    [
        ("a(b", faxp.PatternError, "("),
        ("a[z-a]", faxp.PatternError, "z-a"),
        (r"a\qb", faxp.PatternError, r"\q"),
        ("a{3,2}", faxp.PatternError, "{3,2}"),
        (r"(a+)b\1", faxp.UnsupportedError, r"\1"),
        ("a{300000}", faxp.LimitError, "a{300000}"),
        ("(" * 5000 + ")" * 5000, faxp.LimitError, "("),
    ],
    ids=lambda value: str(value)[:12],
)
def test_errors_point_into_the_pattern(pattern, error, culprit):
    with pytest.raises(error) as caught:
        faxp.compile(pattern)
    assert isinstance(caught.value, faxp.Error)
    assert pattern[slice(*caught.value.span)] == culprit


def test_a_span_counts_characters_in_a_byte_rule_written_as_text():
    with pytest.raises(faxp.PatternError) as caught:
        faxp.compile("éé)", flags="b")
    assert caught.value.span == (2, 3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: faxp.compile("a", mode="find"), "unknown mode"),
        (lambda: faxp.compile("a", flavor="perl"), "unknown flavor"),
        (lambda: faxp.compile("a", flags="q"), "unknown flag"),
        (lambda: faxp.compile("a", flags=re.IGNORECASE), "flags are letters"),
        (lambda: faxp.compile("a", alphabet="ab"), "one character class"),
        (lambda: faxp.compile(None), "str or bytes"),
        (lambda: faxp.compile("a").matches(b"a"), "takes str"),
        (lambda: faxp.compile(b"a").explain("a"), "takes bytes"),
        (lambda: faxp.compile("a", alphabet="[ab]").matches("abc"), "'c' at 3"),
        (lambda: faxp.compile("a").explain("a", wildcard="2..3"), "bad wildcard"),
        (lambda: faxp.compile("a").explain("a", method="guess"), "unknown method"),
        (lambda: faxp.compile("a").explain("a", timeout=-1), "timeout"),
        (lambda: faxp.compile("a").explain("ab").witness([1]), "no change"),
        (lambda: faxp.compile("a").extract_axp("a", within=[1]), "no position"),
        (lambda: faxp.union([]), "one or more"),
        (lambda: faxp.union([faxp.compile("a"), faxp.compile(b"a")]), "one union"),
        (lambda: faxp.from_fsm("a"), "interegular.FSM"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(faxp.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("pattern", "text", "fixed"),
    [
        (r"\d{4}", "2O24", "2024"),
        (r"\d{4}", "20l4", "2014"),
        ("[a-z]+", "heLlo", "hello"),
        ("[a-z']+", "it’s", "it's"),
        (r'"\w+"', '“a"', '"a"'),
        (r"\d-\d", "1–2", "1-2"),
        ("[a-z]+", "café", "cafe"),
        (r"\d\d-\d\d", "1-05", "01-05"),
        (r"\w+", "word\n", "word"),
        (r"a[\x00-\x21]b", "ab", "a!b"),
        (r"2/2[0-8]?", "2/29", "2/28"),
        (rb"GET /", b"GET\xa0/", b"GET /"),
        (rb"\w+ [%!]\r?\n?", b"a \r\n", b"a !\r\n"),
    ],
)
def test_the_first_fix_is_the_one_a_person_would_make(pattern, text, fixed):
    assert faxp.compile(pattern, mode="fullmatch").explain(text).fixes[0].text == fixed


def test_fixes_differ_in_a_way_that_matters():
    def fixes(pattern, text):
        return {fix.text for fix in faxp.compile(pattern, mode="fullmatch").explain(text).fixes}

    assert len(fixes(r"\d{8}", "1234567")) == 1
    assert fixes("cat|cut|ct", "cot") == {"cat", "cut", "ct"}


def test_a_rule_that_never_or_always_matches_has_no_fix():
    for pattern in ("a^", "(?s).*"):
        found = faxp.compile(pattern).explain("ab")
        assert (found.exact, found.fixes, list(found.axps), found.cxps.count) == (True, [], [()], 0)


def test_with_no_time_at_all_there_is_still_the_verdict():
    for text in ("xab", "xba"):
        found = faxp.compile("ab").explain(text, timeout=0)
        assert (found.matches, found.exact, len(found.ffa)) == (text == "xab", False, 3)
        assert found.to_dict()["exact"] is False


@pytest.mark.parametrize("method", ["auto", "diagram", "enumerate"])
def test_wherever_the_budget_ends_what_is_found_is_true(method, ticking_clock):
    rule, text = faxp.compile("abab|bba", alphabet="[abc]"), "acabbcacbaac"
    whole = rule.explain(text)
    axps, cxps = set(whole.axps), set(whole.cxps)
    partial = 0
    for ticks in (1.2**power for power in itertools.count()):
        found = rule.explain(text, method=method, timeout=ticks * ticking_clock)
        assert set(found.axps) <= axps
        assert set(found.cxps) <= cxps
        assert all(rule.matches(fix.text) for fix in found.fixes)
        if found.exact:
            break
        partial += found.cxps.count > 0
    assert partial
    assert found.to_dict() == whole.to_dict()


def test_a_hopeless_string_is_cut_short():
    pattern, text = generate.hopeless()
    rule = faxp.compile(pattern)
    found = rule.explain(text, timeout=0.2)
    assert (found.matches, found.exact) == (False, False)
    with pytest.raises(faxp.LimitError, match="time budget"):
        list(rule.enumerate(text, timeout=0.05))


def test_an_fsm_keeps_its_open_alphabet():
    rule = faxp.from_fsm(interegular.parse_pattern("a[^b]").to_fsm())
    assert [rule.matches(text) for text in ("a😀", "ab", "aa")] == [True, False, True]


def test_bytes_in_json():
    found = faxp.compile(rb"^\xff$").explain(b"a").to_dict()
    assert found["fixes"] == [{"text": "\xff", "distance": 1}]


def test_an_edit_names_the_piece_that_wants_it():
    [edit] = faxp.compile(r"a\d", mode="fullmatch").explain("aO").fixes[0].edits
    assert edit.wanted == r"\d"


@pytest.mark.parametrize("flavor", ["python", "pcre", "javascript"])
def test_verdicts_from_the_tree_alone_are_the_real_engines(flavor, rounds):
    rng, atoms = Random(flavor), ["a", "b", ".", "[ab]", r"\w", r"\n", "😀"]
    repeats = [each for each in generate.REPEATS if each != "{,1}"] + ["{3}", "{5,6}"]
    for _ in range(400 * rounds):
        pattern, mode = generate.pattern(rng, atoms, repeats=repeats), rng.choice(generate.MODES)
        flags = rng.choice(["", "", "m", "is"])
        texts = [generate.text(rng, "aab\n 😀", most) for most in (3, 6, 9)]
        texts.append(
            rng.choice("ab ")
            * 60
            * ("*" not in pattern and "+" not in pattern and ",}" not in pattern)
            + texts[1]
        )
        with suppress(faxp.PatternError, faxp.UnsupportedError):
            rule = compile_pattern(pattern, flavor, mode, flags, None, lazily=True)
            if expected := engines.verdicts(flavor, pattern, flags, mode, texts):
                assert list(map(rule.matches, texts)) == expected, (pattern, mode, flags, texts)


def test_a_large_automaton_is_built_only_within_the_budget():
    rule = faxp.compile("^a{65535}$")
    assert [rule.matches("a" * count) for count in (65534, 65535, 65536)] == [False, True, False]
    found = rule.explain("a" * 65534, timeout=0)
    assert (found.matches, found.exact, rule._compiled._automaton) == (False, False, None)
