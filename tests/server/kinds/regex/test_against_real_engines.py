"""Seeded paths, causes and repairs, held to the real engines."""

import json
import re
from random import Random

import pytest

from faxp import Error
from faxp.budget import UNLIMITED
from faxp.causes.slips import find_slips
from faxp.editing import EditKind
from faxp.errors import Span
from faxp.results import Expectation
from faxp_ls.analysis.repairs import within_limits
from faxp_ls.analysis.verdict import Query
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.paths import tracer_of
from faxp_ls.kinds.regex.repairs import FailingTest, causes_of_a_match, find_repairs
from faxp_ls.kinds.regex.results import DifferingResults
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.warning_search import warnings_of
from faxp_ls.kinds.regex.wording.warnings import in_words
from faxp_ls.render.prose import plain
from support import engines, flavored, generate

FLAVORS = ["python", "pcre", "javascript"]
ALL_FLAVORS = [*FLAVORS, "go", "rust", "java", "dotnet", "ruby", "ere", "bre"]
ATOMS = ["a", "ab", "b", " ", "-", ".", "[ab]", "[^a]", r"\d", r"\w", r"\s", "[a-b1]", "é"]
REPEATS = ["*", "+", "?", "{2}", "{1,3}", "*?", "+?"]
WORDS = ["a", "ab", "b", "ba", "A", "1", "12", " ", " ", "-", ".", "é"]


def matching_cases(flavor, count):
    """Each a rule, and strings that it matches."""
    rng = Random(flavor)
    is_posix, is_plain = flavor in flavored.POSIX, flavor in flavored.ANCHORS
    groups = ["(", "(", "(?:"] if flavor == "javascript" or is_plain else ["(", "(", "(?:", "(?>"]
    groups, repeats = (["("], REPEATS[:5]) if is_posix else (groups, REPEATS)
    while count:
        pattern = generate.pattern(
            rng, ATOMS, groups=groups, repeats=repeats, lookarounds=not is_plain
        )
        pattern = pattern.replace(r"\A", "^").replace(r"\Z", "$")
        pattern += rng.choice(["", "", f"|{rng.choice(ATOMS)}b"])
        if flavor == "bre":
            pattern = re.sub(r"[(){}|+?]", r"\\\g<0>", pattern)
        mode = rng.choice(["search", "search", *generate.MODES])
        spec = RegexSpec(pattern, rng.choice(["", "", "i"]), flavor=flavor, mode=mode)
        texts = list(
            dict.fromkeys("".join(rng.choices(WORDS, k=rng.randint(1, 5))) for _ in range(12))
        )
        try:
            is_modelled = not tracer_of(spec).index.pattern.uncertain
        except Error:
            continue
        matching = [text for text in texts if is_modelled and real(spec, text)]
        if matching:
            count -= 1
            yield rng, spec, matching


def real(spec, text, pattern=None, flags=None):
    """The spans of the real engine's groups, or None."""
    found = engines.finds(
        spec.flavor,
        pattern or spec.pattern,
        spec.flags if flags is None else flags,
        spec.mode,
        [text],
    )
    assert found is not None, f"{pattern} does not compile"
    return found[0]


def texts_of(spans, text):
    return spans and [span and text[slice(*span)] for span in spans]


def warning_codes(spec):
    found = warnings_of(spec, UNLIMITED)
    return {each.code for each in in_words(found)} if found else set()


def checked_repairs(spec, target, keeps, selected=None):
    """The repairs, once all that holds of any repair is asserted."""
    tests = tuple(Expectation(text, target.mode, True, True) for text in keeps)
    found = find_repairs(FailingTest(spec, target, tests, selected))
    repairs = within_limits(each for each, _ in found)
    for repair in repairs:
        case = spec, target.text, repair.pattern

        def after(text, repair=repair):
            return real(spec, text, repair.pattern, repair.flags)

        assert bool(after(target.text)) == target.matches, case
        assert all(map(after, keeps)), case
        for gained in repair.gains:
            assert (bool(real(spec, gained)), bool(after(gained))) == (False, True), case
        for lost in repair.loses:
            assert (bool(real(spec, lost)), bool(after(lost))) == (True, False), case
        if repair.change:
            text, group, *claimed = repair.change
            found = [texts_of(each, text)[group] for each in (real(spec, text), after(text))]
            assert found == claimed, case
        new = RegexSpec(repair.pattern, repair.flags, flavor=spec.flavor, mode=spec.mode)
        # A slip that was there may only now get a string that shows it.
        has_a_slip = any(slip.is_sure for slip in find_slips(tracer_of(spec).index))
        assert warning_codes(new) - ({"pitfall"} if has_a_slip else set()) <= warning_codes(spec), (
            case
        )
    assert len({(each.pattern, each.flags) for each in repairs}) == len(repairs)
    assert len({plain(REGEX.repair_title(each, target.text)) for each in repairs}) == len(repairs)
    return repairs


@pytest.mark.parametrize("flavor", FLAVORS)
def test_each_part_of_a_path_reads_its_stretch(flavor, rounds):
    """A group around the part captures what it reads the last time."""
    checked = 0
    for _, spec, texts in matching_cases(flavor, 150 * rounds):
        text, pattern = texts[0], spec.pattern
        path = tracer_of(spec).path(text, UNLIMITED)
        steps = path.located()
        start, end = real(spec, text)[0]
        assert [start, *(s.end for _, s in steps)] == [*(s.start for _, s in steps), end]
        for (first, last), stretch in dict(steps).items():
            marked = f"{pattern[:first]}({pattern[first:last]}){pattern[last:]}"
            number = len(re.findall(r"\((?!\?)", pattern[:first])) + 1
            found = real(spec, text, marked)[number]
            # A later turn of a loop may pass the part and read nothing, or forget it.
            is_hidden = found is None or found[0] == found[1]
            if not (is_hidden and re.search(r"\)[*+{]", pattern[last:])):
                assert found == stretch, (spec, text, marked)
                checked += 1
    assert checked > 80 * rounds


@pytest.mark.parametrize("flavor", ALL_FLAVORS)
def test_the_repairs_of_an_unwanted_match(flavor, rounds):
    kinds = set()
    for rng, spec, (text, *others) in matching_cases(flavor, 120 * rounds):
        target = Expectation(text, tracer_of(spec).index.pattern.mode, False, False)
        keeps, start = others[: rng.randint(0, 3)], rng.randrange(len(text))
        selected = Span(start, rng.randint(start + 1, len(text))) if rng.random() < 0.3 else None
        tests = [Expectation(each, target.mode, True, True) for each in keeps]
        found = causes_of_a_match(FailingTest(spec, target, tuple(tests), selected), UNLIMITED)
        assert plain(REGEX.cause_sentence(found, found.causes[0])).endswith(".")
        for repair in checked_repairs(spec, target, keeps, selected):
            kinds.update(edit.kind for edit in repair.edits)
    assert {EditKind.WORD_BOUNDARY, EditKind.NARROW, EditKind.ANCHOR} <= kinds
    assert (EditKind.NOT_BEFORE in kinds) == (flavor not in flavored.ANCHORS)


@pytest.mark.parametrize("flavor", ALL_FLAVORS)
def test_the_repairs_of_a_wrong_group(flavor, rounds):
    offered = 0
    for rng, spec, (text, *others) in matching_cases(flavor, 80 * rounds):
        groups, start = texts_of(real(spec, text), text), rng.randrange(len(text))
        number, wanted = rng.randrange(len(groups)), text[start : rng.randint(start + 1, len(text))]
        if groups[number] == wanted:
            continue
        [cause] = DifferingResults(Query((spec,), text, ""), {number: wanted}).causes_json()
        assert json.dumps(cause["message"]).endswith('."')
        mode = tracer_of(spec).index.pattern.mode
        target = Expectation(text, mode, True, False, ((number, wanted),))
        for repair in checked_repairs(spec, target, others[:1]):
            after = real(spec, text, repair.pattern, repair.flags)
            assert texts_of(after, text)[number] == wanted, (spec, text, repair.pattern)
            offered += 1
    assert offered > 20 * rounds


@pytest.mark.parametrize("flavor", ALL_FLAVORS)
def test_the_repairs_of_a_rejection(flavor, rounds):
    offered = 0
    for rng, spec, texts in matching_cases(flavor, 150 * rounds):
        at = rng.randrange(len(texts[0]))
        text = texts[0][:at] + rng.choice(WORDS) + texts[0][at + 1 :]
        if not real(spec, text) and spec.mode == "search":  # Else a repair may change the mode.
            target = Expectation(text, tracer_of(spec).index.pattern.mode, True, False)
            offered += len(checked_repairs(spec, target, texts[:2]))
    assert offered > 5 * rounds
