"""The engine's warnings, against the real engines and brute force."""

import json
import re
import signal
import subprocess
from contextlib import suppress
from itertools import product
from math import inf
from random import Random

import pcre2
import pytest

import faxp
from faxp.automata.match.backtrack import Backtracker
from faxp.automata.match.effort import StepCounter, effort_at
from faxp.budget import UNLIMITED, Budget
from faxp.errors import OutOfTime
from faxp.settings import Mode
from faxp.syntax import TreeIndex, flavor_named, parse
from faxp.warnings import (
    find_always_matching,
    find_conflict,
    find_dead_branches,
    find_exponential,
    find_pitfalls,
    find_polynomial,
    find_rewrite,
    seconds_on,
)
from faxp.warnings.approximation import as_run
from faxp.warnings.equivalence import find_difference
from support import engines, generate

FLAVORS = ["python", "pcre", "javascript"]
ATOMS = ["a", "b", "[ab]", ".", "-"]
REPEATS = ["*", "+", "?", "*?", "+?", "{2}", "{1,2}"]
TEXTS = ["".join(each) for length in range(5) for each in product("ab-\n", repeat=length)]

_NODE = """
const [pattern, text] = JSON.parse(process.argv[1]);
const given = {regex: RegExp(pattern), text};
try { require("vm").runInNewContext("regex.test(text)", given, {timeout: 150}); }
catch { console.log("busy"); }
"""


@pytest.fixture
def count(rounds):
    return 100 * rounds


def parsed(pattern, flavor="python", mode="search", flags=""):
    return parse(pattern, flavor_named(flavor), Mode(mode), flags)


def random_patterns(flavor, count, depth=3, modes=generate.MODES):
    rng = Random(flavor)
    groups = ("(", "(?:") if flavor == "javascript" else ("(", "(?:", "(?:", "(?>")
    for _ in range(count):
        written = generate.pattern(rng, ATOMS, depth, groups=groups, repeats=REPEATS)
        written = written.replace(r"\A", "^").replace(r"\Z", "$")
        with suppress(faxp.Error):
            yield parsed(written, flavor, rng.choice(modes))


def looping_patterns(flavor, count):
    rng = Random(1)
    for inner in random_patterns(flavor, count, depth=2):
        before, after = rng.choice(["", "^", "-"]), rng.choice(["", "$", "$", "-", r"\b", "(?=b)"])
        with suppress(faxp.Error):
            yield parsed(f"{before}(?:{inner.source.text}){rng.choice('*+')}{after}", flavor)


def is_busy(flavor, pattern, text):
    """Whether the real engine is still at it when stopped. A slow machine cannot fail this."""
    if flavor == "javascript":
        command = ["node", "-e", _NODE, json.dumps([pattern, text])]
        return subprocess.run(command, capture_output=True, text=True).stdout == "busy\n"
    if flavor == "pcre":
        try:
            pcre2.compile(pattern, jit=False).search(text)
        except pcre2.LibraryError as error:
            return "limit" in str(error)
        return False

    def stop(*_):
        raise TimeoutError

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
    try:
        re.search(pattern, text)
    except TimeoutError:
        return True
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    return False


@pytest.mark.parametrize(
    ("pattern", "flavor", "mode", "explodes"),
    [
        (r"^[01](-*[01]+)*$", "javascript", "search", True),
        (r"(a+)+", "python", "search", False),
        (r"(a+)+", "python", "match", False),
        (r"(a+)+", "python", "fullmatch", True),
        (r"(a++)+$", "python", "search", False),
        (r"(?>a+)+$", "pcre", "search", False),
        (r"(?>(a+)+b)", "pcre", "search", True),
        (r"(?=(a+)+b)", "python", "search", True),
        (r"^(\w+\b\s*)+$", "python", "search", False),
        (r"^(?:a+(?!a)-?)+$", "python", "search", False),
        (r"[\s\S]*|(a+)+$", "python", "search", False),
        (r"^(\w|\d)*$", "python", "search", False),
        (r"^(\w|\d)*$", "javascript", "search", True),
        (r"^(a|a)*$", "python", "search", True),
        (r"^(\w+\s?){1,50}$", "python", "search", True),
        (r"^(\w+\s?){1,3}$", "python", "search", False),
        (r"^(['\"])(?:\\.|[^\\])*?\1$", "python", "search", False),
        (r"^(\w+)=(?:a+)+\1!", "python", "search", True),
        (r"\{(?:(\"|')(?:(?!\1).)*\1|/\*[\s\S]*?\*/)*\}", "javascript", "search", True),
        (r"\{(?:(\"|')(?:(?!\1).)*\1|,)*\}", "javascript", "search", False),
        (r"^(?:<(\w+)>.*?</\1>|;(?:a|a)*)*$", "javascript", "search", True),
    ],
)
def test_priorities_anchors_atomic_groups_and_the_mode_decide(pattern, flavor, mode, explodes):
    found = find_exponential(parsed(pattern, flavor, mode), UNLIMITED)
    assert bool(found and found.attack.witness) == bool(found) == explodes


@pytest.mark.parametrize(
    ("pattern", "mode", "degree"),
    [
        (r"\d+", "search", 1),
        (r"\s+$", "search", 2),
        (r"\s+$", "match", 1),
        (r"^\d+\d+x", "search", 2),
        (r".*.*=", "search", 3),
        (r"^(.*,){4}x", "search", 4),
        (r"(?<!\s)\s+$", "search", 1),
    ],
)
def test_degrees(pattern, mode, degree):
    assert find_polynomial(parsed(pattern, mode=mode), UNLIMITED).degree == degree


def assert_the_claims_hold(flavor, written, new):
    both = written, new.text
    whole = [engines.verdicts(flavor, each, "", "fullmatch", TEXTS) for each in both]
    assert whole[0] == whole[1], both
    before, after = (engines.finds(flavor, each, "", "search", TEXTS) for each in both)
    claimed = None if new.keeps_groups else 1
    for text, old, now in zip(TEXTS, before, after, strict=True):
        assert (old and old[:claimed]) == (now and now[:claimed]), (*both, text)
    if new.change:
        text, group, *captured = new.change
        spans = (engines.finds(flavor, each, "", "search", [text])[0][group] for each in both)
        assert [span and text[slice(*span)] for span in spans] == captured, both


def runs_in_a_row(flavor, count):
    rng = Random(flavor)
    runs = ["a*", "a+", "[ab]*", "(a+)", "([ab]+?)", ".*", "(.*?)", "-?", "-*", "b", "(b|a+)"]
    for _ in range(count):
        inner = "".join(rng.choices(runs, k=rng.randint(2, 4)))
        yield parsed(rng.choice(["", "^"]) + inner + rng.choice(["$", "-", "b$"]), flavor)


@pytest.mark.parametrize("flavor", FLAVORS)
def test_polynomial_witnesses_keep_the_real_engine_busy_and_rewrites_hold(flavor, count):
    engines.finds(flavor, "a", "", "search", [])
    faults = rewrites = 0
    for pattern in runs_in_a_row(flavor, count // 2):
        found, written = find_polynomial(pattern, UNLIMITED, least=3), pattern.source.text
        if found.witness:
            faults += 1
            assert 2**2.5 < found.witness.ratio < 2 ** (found.degree + 0.5)
            if faults < count // 16 and flavor != "pcre":  # That counts its limit for each start.
                assert is_busy(flavor, written, found.witness.text), (written, found.witness)
            if new := find_rewrite(pattern, found, UNLIMITED):
                rewrites += 1
                assert_the_claims_hold(flavor, written, new)
                assert find_polynomial(parsed(new.text, flavor), UNLIMITED).degree < 3
    assert faults > 5
    assert rewrites > 2


@pytest.mark.parametrize("flavor", FLAVORS)
def test_patterns_that_are_proved_the_same_give_the_same_matches_and_groups(flavor, count):
    rng, proved, refuted = Random(0), 0, 0
    edits = [
        ("*", "*?"),
        ("+", ""),
        ("+", "+?"),
        ("*", "?"),
        ("[ab]", "a"),
        ("?)", ")"),
        ("a", "."),
    ]
    for pattern in random_patterns(flavor, 3 * count, modes=["search", "match", "fullmatch"]):
        written, mode = pattern.source.text, pattern.mode.value
        edited = written.replace(*rng.choice([e for e in edits if e[0] in written] or edits), 1)
        with suppress(faxp.Error):
            found = find_difference(pattern, parsed(edited, flavor, mode), UNLIMITED)
            if found and found.is_of_the_match:
                refuted += 1
            elif edited != written:
                proved += 1
                claimed = 1 if found else None
                real = (engines.finds(flavor, each, "", mode, TEXTS) for each in (written, edited))
                before, after = ([m and m[:claimed] for m in each or ()] for each in real)
                assert before == after, (written, edited, mode)
    assert min(proved, refuted) > 20


@pytest.mark.parametrize(
    ("pattern", "rewritten"),
    [
        (r"(?:[a-z-]+-)*url(?=\()", r"(?:[a-z-]+-)?url(?=\()"),
        (r"^_((?:__|[\s\S])+?)_\b", None),
        (r"\/(\\\/|.)*?\/[gim]*(?=\W)", None),
    ],
)
def test_no_rewrite_changes_the_matched_text(pattern, rewritten):
    read = parsed(pattern, "javascript")
    found = find_rewrite(read, find_exponential(read, UNLIMITED), UNLIMITED)
    assert (found and found.text) == rewritten


def test_a_second_run_is_tucked_behind_what_parts_the_two():
    read = parsed(r"^<\s*/?\s*(\w+)")
    found = find_rewrite(read, find_polynomial(read, UNLIMITED), UNLIMITED, least=2)
    assert (found.text, found.keeps_groups) == (r"^<\s*(?:/\s*)?(\w+)", True)


@pytest.mark.parametrize("flavor", FLAVORS)
def test_witnesses_hang_the_real_engine_and_rewrites_match_the_same(flavor, count):
    engines.finds(flavor, "a", "", "search", [])  # Skips the test if the engine is missing.
    faults = rewrites = 0
    for pattern in looping_patterns(flavor, count):
        found = None
        with suppress(faxp.UnsupportedError):
            found = find_exponential(pattern, UNLIMITED)
        if found and faults < count // 8:
            faults += 1
            written, witness = pattern.source.text, found.attack.witness
            assert len(witness) <= 300
            assert is_busy(flavor, written, witness), (written, witness)
            with suppress(OutOfTime):
                if new := find_rewrite(pattern, found, UNLIMITED.of_checks(10_000)):
                    rewrites += 1
                    assert_the_claims_hold(flavor, written, new)
                    assert engines.verdicts(flavor, new.text, "", "search", [witness]) is not None
    assert faults > 5
    assert rewrites > 2


@pytest.mark.parametrize("flavor", FLAVORS)
def test_no_pumped_string_grows_faster_than_the_degree(flavor, count):
    for pattern in looping_patterns(flavor, count // 5):
        with suppress(faxp.UnsupportedError):
            if not find_exponential(pattern, UNLIMITED):
                degree = find_polynomial(pattern, UNLIMITED).degree
                counter = StepCounter(as_run(pattern), UNLIMITED)
                for start, pump, end in product(["", "-"], ["a", "b", "ab", "-a"], ["\n\n", "-"]):
                    texts = ((start + pump * turns + end).encode() for turns in (12, 24))
                    few, many = map(counter.steps_on, texts)
                    assert many <= few * 2 ** (degree + 0.7), (pattern.source.text, pump)


@pytest.mark.parametrize("flavor", FLAVORS)
def test_the_tests_on_the_tree_clear_no_pattern_that_the_automata_fault(flavor, count, monkeypatch):
    patterns = [*looping_patterns(flavor, count), *runs_in_a_row(flavor, count)]
    patterns += random_patterns(flavor, count)

    def growth(pattern):
        with suppress(faxp.UnsupportedError):
            explodes = find_exponential(pattern, UNLIMITED, witness=False)
            return inf if explodes else find_polynomial(pattern, UNLIMITED, witness=False).degree
        return None

    quick = list(map(growth, patterns))
    monkeypatch.setattr("faxp.warnings.backtracking.is_deterministic", lambda _: False)
    monkeypatch.setattr("faxp.warnings.backtracking._may_be_pumped", lambda *_: True)
    monkeypatch.setattr("faxp.warnings.polynomial.degree_bound", lambda _: inf)
    monkeypatch.setattr("faxp.warnings.polynomial._may_reach", lambda *_: True)
    for pattern, own in zip(patterns, quick, strict=True):
        assert growth(pattern) in (own, None), pattern.source.text
    assert {1, 2, 3, inf} <= set(quick)


@pytest.mark.parametrize("flavor", FLAVORS)
def test_the_dead_words_of_a_long_list_are_those_that_the_real_engine_never_takes(flavor, count):
    rng, dead = Random(flavor), 0
    vocabulary = ["".join(each) for size in (1, 2, 3) for each in product("ab-", repeat=size)]
    for _ in range(count // 5):
        words, ending = rng.sample(vocabulary, 14), rng.choice(["", r"\b", "(?![ab])", "=", "$"])
        pattern = parsed(f"<<(?:{'|'.join(words)}){ending}", flavor, "match")
        texts = [f"<<{word}{rest}" for word in words for rest in ("", "=", "a", "b", "-")]
        marked = f"<<({'|'.join(words)}){ending}"
        found = zip(texts, engines.finds(flavor, marked, "", "match", texts), strict=True)
        taken = {text[slice(*groups[1])] for text, groups in found if groups}
        branches = find_dead_branches(TreeIndex(pattern), UNLIMITED)
        ours = {pattern.source.excerpt(each.span) for each in branches}
        assert ours == set(words) - taken, marked
        dead += len(ours)
    assert dead > 10


@pytest.mark.parametrize("flavor", FLAVORS)
def test_what_always_matches_does_so_in_the_real_engine(flavor, count):
    always = 0
    for pattern in random_patterns(flavor, count, modes=["search", "match"]):
        written, mode = pattern.source.text, pattern.mode.value
        if found := find_always_matching(TreeIndex(pattern), UNLIMITED):
            always += 1
            assert all(engines.verdicts(flavor, written, "", mode, TEXTS)), written
            anchored = pattern.source.rewritten(found.rewrites)
            assert engines.verdicts(flavor, anchored, "", mode, [found.lost]) == [False]
    assert always > 5


def test_counting_with_a_memo_grows_as_plain_backtracking_does():
    pattern = parsed(r"(a+|b)+$", mode="match")
    counter, plain = StepCounter(pattern, UNLIMITED), Backtracker(pattern, UNLIMITED, groups=False)
    for turns in (6, 9, 12):
        text = b"a" * turns + b"!"
        assert effort_at(plain, text, 0, 10**9, UNLIMITED).steps == counter.steps_on(text)
    assert seconds_on(pattern, "a" * 40 + "!", UNLIMITED) > 1000
    assert seconds_on(pattern, "a" * 40, UNLIMITED) < 0.001


@pytest.mark.parametrize("flavor", FLAVORS)
def test_what_never_matches_and_what_is_never_taken(flavor, count):
    conflicts = dead = 0
    for pattern in random_patterns(flavor, 3 * count):
        index, written, mode = TreeIndex(pattern), pattern.source.text, pattern.mode.value
        if find_conflict(index, UNLIMITED) is not None:
            conflicts += 1
            assert not any(engines.verdicts(flavor, written, "", mode, TEXTS) or ()), written
            continue
        for branch in find_dead_branches(index, UNLIMITED):
            dead += 1
            mark = "(?P<m>)" if flavor == "python" else "(?<m>)"
            marked = written[: branch.span.end] + mark + written[branch.span.end :]
            number = parsed(marked, flavor).names["m"][0]
            found = engines.finds(flavor, marked, "", mode, TEXTS) or ()
            assert not any(each and each[number] for each in found), (written, mode, branch)
    assert conflicts > 3
    assert dead > 3


@pytest.mark.parametrize(
    ("pattern", "parts"),
    [
        (r"\d+ apples$ and pears", ["$", " "]),
        (r"id-(?=\d)[a-z]+\.txt", [r"(?=\d)", "[a-z]+"]),
        (r"x\d++\d", [r"\d++", r"\d"]),
        (r"foo\bbar", ["o", r"\b", "b"]),
    ],
)
def test_a_conflict_names_the_fewest_parts(pattern, parts):
    found = find_conflict(TreeIndex(parsed(pattern)), UNLIMITED)
    assert [pattern[slice(*span)] for span in found] == parts


@pytest.mark.parametrize(
    ("pattern", "mode", "fixed"),
    [
        ("<|<=|>", "search", ["<=|<|>"]),
        ("<|<=|>", "fullmatch", []),
        (r"\b(?:in|int)\b", "search", []),
        (r"(?:\w+|\d+)-", "search", [r"(?:\w+)-"]),
        ("a|b|a", "fullmatch", ["a|b"]),
        (r"com(|\.cn)", "match", [r"com(\.cn|)"]),
        (r"\s+|(?<=\s)x", "search", []),
        ("x(?:^a|b)", "search", ["x(?:b)"]),
    ],
)
def test_dead_branches(pattern, mode, fixed):
    found = find_dead_branches(TreeIndex(read := parsed(pattern, mode=mode)), UNLIMITED)
    assert [read.source.rewritten(each.rewrites) for each in found] == fixed


@pytest.mark.parametrize("flavor", FLAVORS)
@pytest.mark.parametrize(
    ("pattern", "fixed"),
    [
        (r"^[A-z]+$", r"^[A-Za-z]+$"),
        (r"^[a-zA-z0-9]+$", r"^[a-zA-Z0-9]+$"),
        (r"^[\w,-_]+$", r"^[\w,\-_]+$"),
        (r"^[0-9+-/]$", r"^[0-9+\-/]$"),
        (r"^[a|b]$", r"^[ab]$"),
        (r"\.[jpg|png]$", r"\.(?:jpg|png)$"),
        (r"^[+|-]?\d$", r"^[+-]?\d$"),
        (r"^(:?ab|cd)$", r"^(?:ab|cd)$"),
        (r"^yes|no$", r"^(?:yes|no)$"),
        (r"^www.example.com$", r"^www\.example\.com$"),
        (r"^\w+.(jpg|png)$", r"^\w+\.(jpg|png)$"),
        (r"^\d+.\d+.\d+.\d+$", r"^\d+\.\d+\.\d+\.\d+$"),
        (r"^v([0-9]+).(\d{1,2})$", r"^v([0-9]+)\.(\d{1,2})$"),
        (r"^[A-Z][ -·]?\d$", r"^[A-Z][ \-·]?\d$"),
        (r"^[J,Z]\d$", r"^[JZ]\d$"),
        (r"^[a-z,A-Z]+$", r"^[a-zA-Z]+$"),
        (r"^[a|b][c|d]$", r"^[ab][cd]$"),
        (r"^5[1-5]|(22|27)\d{3}$", r"^(5[1-5]|22|27)\d{3}$"),
        (r"^\w+\.(?:png|gif)|jpg$", r"^\w+\.(?:png|gif|jpg)$"),
    ],
)
def test_a_pitfall_has_a_fix_and_a_string_that_tells_them_apart(flavor, pattern, fixed):
    [found] = find_pitfalls(TreeIndex(read := parsed(pattern, flavor)), UNLIMITED)
    assert read.source.rewritten(found.rewrites) == fixed
    old, new = (
        engines.verdicts(flavor, each, "", "search", [found.harm.text]) for each in (pattern, fixed)
    )
    assert old == [found.harm.before is not None] != new


@pytest.mark.parametrize(
    "pattern",
    [
        *(r"[ -~]", r"[!-/:-@\[-`{-~]", r"[!#-'*+/-9=?A-Z^-~]", r"[@-_]", r"[\x00-\x7f]", r"[0-?]"),
        *(r"[|&;]", r"[&|^]", r"[^\s|\]]", r"[.*+?^${}()|[\]\\]", r"\d\d(:?\d\d)?", r"(:?-+:?)"),
        *(r"^\s+|\s+$", r"^a$|^b$", r"^\.|/$", r"a.*com", r"a.c", r"example\.com", r".json"),
        *(r"[0-9,.]", r"[a-z,0-9]+", r"[ -ÿ]", r"\d.*\d", r"a(\s)+", r"^([a-z])+$", r"(\w)+\1"),
    ],
)
def test_what_is_written_on_purpose_is_no_pitfall(pattern):
    assert not list(find_pitfalls(TreeIndex(parsed(pattern)), UNLIMITED))


@pytest.mark.parametrize("flavor", FLAVORS)
def test_the_harm_of_a_pitfall_is_what_the_real_engine_finds(flavor, count):
    rng, seen = Random(flavor), 0
    atoms = ["[A-z]", "[0-9,-_]", "[a|b]", "[ab|cd]", "(:?x)", "ab.com", "a", "-"]
    for _ in range(count):
        inner = generate.pattern(rng, atoms, 2, assertions=False, repeats=REPEATS)
        pattern = parsed(rng.choice(["{}", "^{}$", "^{}|no$"]).format(inner), flavor)
        for found in find_pitfalls(TreeIndex(pattern), UNLIMITED):
            seen, (text, group, *claimed) = seen + 1, found.harm
            both = pattern.source.text, pattern.source.rewritten(found.rewrites)
            real = [engines.finds(flavor, each, "", "search", [text])[0] for each in both]
            assert [each and text[slice(*each[group])] for each in real] == claimed, both
            for shown, verdicts in ((found.lost, [True, False]), (found.gained, [False, True])):
                if shown is not None:
                    real = (engines.verdicts(flavor, each, "", "search", [shown]) for each in both)
                    assert [each[0] for each in real] == verdicts, both
            assert claimed[0] != claimed[1]
    assert seen > count // 2


def test_the_search_stops_with_its_budget():
    pattern = parsed(r"^(?:\w+\b\s*)+[ab]{40}a")
    for budget in (Budget(0), UNLIMITED.of_checks(50)):
        with pytest.raises(OutOfTime):
            find_exponential(pattern, budget)
