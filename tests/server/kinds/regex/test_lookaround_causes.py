"""Each failing lookaround is named, in words that are true, and its characters are shaded."""

import re
from random import Random

import pytest

from faxp.budget import UNLIMITED
from faxp.causes.lookarounds import Failure
from faxp.causes.rejection import find_causes
from faxp.settings import Mode
from faxp.syntax import parse
from faxp.syntax.flavors import flavor_named
from faxp_ls.kinds.regex.wording.causes import cause_sentence
from faxp_ls.render.prose import plain
from support.editor import start

BACKTRACKING = ["python", "javascript", "pcre", "java", "dotnet", "ruby"]


def causes_of(pattern, text, flavor="python", mode=Mode.SEARCH):
    parsed = parse(pattern, flavor_named(flavor), mode)
    causes = find_causes(parsed, text, UNLIMITED)
    said = [plain(cause_sentence(text, parsed, c, is_alone=len(causes) == 1)) for c in causes]
    return causes, " ".join(said)


def shading(text, causes):
    places = {at for cause in causes for at in cause.places}
    return "".join(char if at in places else "·" for at, char in enumerate(text))


@pytest.mark.parametrize("flavor", BACKTRACKING)
@pytest.mark.parametrize(
    ("pattern", "text", "words", "shaded"),
    [
        (r"^(?=.*[A-Z])(?=.*\d).+$", "abc1", "no uppercase letter, which `(?=.*[A-Z])`", "····"),
        (r"^(?=.*[A-Z]).+$", "Élan", "no match for `[A-Z]`", "····"),
        (r"^(?=.*?[#!@]).+$", "abc", "none of `#!@`", "···"),
        (r"^(?=\D*\d).+$", "abc", "It has no digit", "···"),
        (r"^(?=(?:.*\d){2}).+$", "a1b", "only 1 digit, but", "·1·"),
        (r"^(?=.*\d.*\d.*\d).+$", "1b2", "only 2 digits, but", "1·2"),
        (
            r"^(?=.{8,20}$)\w+$",
            "abc",
            "3 characters, but `(?=.{8,20}$)` asks for at least 8",
            "···",
        ),
        (r"^(?=.{1,2}$)\w+$", "abcd", "asks for at most 2", "··cd"),
        (r"^(?=\S+$).+$", "a b c", "does not allow the space at 2", "· · ·"),
        (r"^(?=\w*\d).+$", "a-1", "cannot look past `-` at 2", "·-·"),
        (
            r"^(?=[a-z])\w+$",
            "1ab",
            "a lowercase letter at the start, but the string has `1`",
            "1··",
        ),
        (r"^(?!.*\.\.)[a-z.]+$", "a..b", r"`..` at 2–3, which `(?!.*\.\.)` forbids", "·..·"),
        (r"^(?!admin|root)\w+$", "rooted", "`root` at 1–4", "root··"),
        (r"^(?:(?!ab).)*$", "xabyab", "`ab` at 2–3", "·ab·ab"),
        (r"^[a-z-]+(?<!-)$", "ab-", "`-` at 3, which `(?<!-)` forbids", "··-"),
        (r"\d+(?=px)", "12em", "`12` is there, but `(?=px)` rules it out", "··em"),
        (r"(?<=\$)\d+", "at 12", "it asks for `$` before it, and the string has a space", "·· ··"),
        (r"crawler|(?<!CU)BOT", "a CUBOT", "`BOT` is there, but `(?<!CU)` rules it", "··CU···"),
        (r"crawler|bot(?! x)", "bot x", "`bot` is there, but `(?! x)` rules it", "··· x"),
        (r"crawler|\bBOT", "a CUBOT", r"`BOT` is there, but `\b` rules it out", "···U···"),
        (r"^😀(?!.*--).+$", "😀😀--", "`--` at 3–4", "··--"),
    ],
)
def test_what_a_lookaround_lacks_or_forbids(flavor, pattern, text, words, shaded):
    [cause], said = causes_of(pattern, text, flavor)
    assert cause.kind == "assertion"
    assert words in said
    assert shading(text, [cause]) == shaded


@pytest.mark.parametrize(
    ("flavor", "said"),
    [
        ("python", r"It has `2` at 4, which `(?!.*\1)` forbids."),
        # JavaScript clears captures at each iteration, which hides the position.
        ("javascript", r"`(?!.*\1)` does not hold."),
    ],
)
def test_a_lookahead_that_refers_to_a_group_in_its_loop(flavor, said):
    assert causes_of(r"^(?:(\d)(?!.*\1))+$", "1232", flavor)[1] == said


@pytest.mark.parametrize("flavor", ["python", "javascript", "pcre"])
def test_a_lookahead_that_forbids_a_repeated_character(flavor):
    causes, said = causes_of(r"^(?!.*(\d)\1)\d+$", "1223", flavor)
    assert "`22` at 2–3" in said
    assert shading("1223", causes) == "·22·"


RULES = [
    *(r"(?=.*[A-Z])", r"(?=.*?[a-z])", r"(?=\D*\d)", r"(?=(?:.*\d){2})", r"(?=.*[!.])"),
    *(r"(?=.{4,6}$)", r"(?!.*\s)", r"(?!.*\.\.)", r"(?!a|1)", r"(?!.*([ab])\1)", r"(?=\S+$)"),
]


def test_just_the_lookaheads_that_fail_are_named(rounds):
    rng = Random(0)
    for _ in range(200 * rounds):
        rules = rng.sample(RULES, rng.randint(1, 8))
        text = "".join(rng.choices("aabB1!. ", k=rng.randint(1, 8)))
        pattern = f"^{''.join(rules)}.{{3,}}$"
        causes, _ = causes_of(pattern, text)
        failing = [rule for rule in rules if not re.match(rule, text)]
        assert [cause.written for cause in causes if cause.guard] == failing, (pattern, text)
        assert [c.written for c in causes if not c.guard] == [".{3,}"] * (len(text) < 3)


def test_what_is_said_of_a_lookaround_is_true(rounds):
    rng, seen = Random(1), set()
    pieces = ["a", "b", "ab", r"\d", "[ab]", ".*", ".*?", r"\D*", "a+", ".{2,3}", "$", "^", r"\b"]
    pieces += ["(?:a|1)", r"(?:.*\d){2}", "|", "a*"]
    for _ in range(1500 * rounds):
        body, sign = "".join(rng.choices(pieces, k=rng.randint(1, 3))), rng.choice("=!")
        pattern = f"{rng.choice(['^', '', 'a', '^.'])}(?{sign}{body}){rng.choice(['', 'b', '.*$'])}"
        text = "".join(rng.choices("aab1 \n", k=rng.randint(0, 6)))
        causes, said = causes_of(pattern, text)
        assert "None" not in said
        for cause in (each for each in causes if each.guard):
            at, failure, case = cause.text_span.start, cause.guard, (pattern, text)
            assert not re.compile(cause.written).match(text, at), case
            seen.add(failure.kind)
            wanted = [re.compile(each.written) for each in failure.wanted]
            if failure.kind is Failure.ABSENT:
                since = 0 if failure.is_nowhere else at
                assert not any(each.search(text, since) for each in wanted), case
            elif failure.kind is Failure.TOO_FEW:
                assert len(wanted[0].findall(text, at)) <= failure.count < failure.fewest, case
            elif failure.kind is Failure.LENGTH:
                assert failure.count == len(text) - at, case
                assert failure.count < failure.fewest or failure.count > failure.most, case
            elif failure.kind is Failure.OTHER_TEXT:
                assert not any(each.match(text, at) for each in wanted), case
    assert seen == set(Failure) - {Failure.BOUNDARY, Failure.UNPLACED}


def test_every_failing_lookahead_is_told(faxp):
    pattern = "^" + "".join(f"(?=.*{letter})" for letter in "abcdefx") + r"\w{8,}$"
    said = " ".join(faxp("explain", pattern, "xyz")[1].split())
    assert re.findall(r"It has no `(.)`", said) == list("abcdef")
    assert "at least 8 characters" in said


def test_the_word_boundary_of_grep_is_named(faxp):
    said = faxp("explain", "--flavor", "ere", "--flags", "w", "cat", "bobcat")[1]
    assert "`-w` takes only whole words, and the match starts inside one" in said


async def test_the_editor_points_at_the_forbidden_text():
    async with start() as editor:
        [diagnostic] = await editor.open('R = /^(?!.*\\.\\.)[a-z.]+$/\n  match: "ab..c"\n')
        assert diagnostic.message == "R fails at “..”."
        assert editor.under(diagnostic.range) == ".."
        assert "".join(text for text, _, _ in await editor.highlights(weights="cause")) == ".."


async def test_the_editor_underlines_a_string_that_lacks_something():
    async with start() as editor:
        [diagnostic] = await editor.open('R = /^(?=.*\\d).+$/\n  match: "abc"\n')
        assert editor.under(diagnostic.range) == '"abc"'


@pytest.mark.parametrize("flavor", ["python", "pcre", "java"])
@pytest.mark.parametrize(
    ("pattern", "text", "kind", "words"),
    [
        (r"""(["']).*?\1""", '"abc def', "missing", 'The closing `"` is missing after `"abc def`'),
        (r"^\d+([-/])\d+\1\d+$", "1-2/3", "other-text", "must repeat `-` after `1-2`"),
        ('".*?"', 'say "a b', "missing", 'The string ends where the pattern still wants `"`'),
        ("(?x)=+ D U E =+", "== D U E ==", "unescaped", "ignores the spaces in `=+ D U E =+`"),
        (r"(?x) ^ (in stock | gone) $", "in stock", "unescaped", "the space in `in stock`"),
        (r"^.{9}\[job", "08:15:30.250 [job", "count", "there are 13 before `[job`"),
        (r"^.{9}\[job", "08:15 [job", "count", "there are 6 before `[job`"),
        (r"^([^(]+)\((\d+)\)$", "f(a)(42)", "class-lacks", "`[^(]` does not take `(`"),
        ("^([01]?[1-9]|2[0-3])$", "10", "class-lacks", "`[1-9]` does not take `0`"),
        ("^(0[1-9]|2[0-9]|3[0-6])$", "14", "not-a-choice", "`14` is not one of"),
    ],
)
def test_other_causes_that_a_person_names(flavor, pattern, text, kind, words):
    [cause], said = causes_of(pattern, text, flavor)
    assert cause.kind == kind
    assert words in said


def test_fullmatch_is_blamed_for_text_after_an_optional_end():
    _, said = causes_of(r"v\d+\s*", "v4 built today", mode=Mode.FULLMATCH)
    assert "`fullmatch` needs the whole string" in said
