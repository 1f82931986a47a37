"""The tree of a pattern, and the route of a string through it, as the panels get them."""

import pytest

from faxp import limits
from faxp.syntax import FLAVORS
from support.editor import start


@pytest.fixture(scope="module")
async def editor():
    async with start() as started:
        yield started


async def tried(editor, pattern, text="", flavor="python", flags=""):
    await editor.open(pattern, "file:///pattern.txt", "")
    place = {"textDocument": {"uri": editor.document.uri}, "range": editor.range(0, len(pattern))}
    return await editor.ask("faxp/try", **place, text=text, flavor=flavor, flags=flags)


def outline(part):
    if "items" in part:
        between = " | " if part["kind"] == "choice" else " "
        return f"({between.join(map(outline, part['items']))})"
    if part["kind"] == "repeat":
        return f"{outline(part['body'])}{{{part['fewest']},{part['most'] or ''}}}{part['label']}"
    return f"<{part['label']}: {outline(part['body'])}>" if "body" in part else part["label"]


def written(pattern, spans):
    return [pattern[start:end] for start, end in spans]


@pytest.mark.parametrize("flavor", FLAVORS)
async def test_each_flavor_gives_the_same_tree_and_route(editor, flavor):
    pattern = r"^\(ab\|cd\)[0-9]*" if flavor == "bre" else "^(ab|cd)[0-9]*"
    trial = await tried(editor, pattern, "cd12\nxd12", flavor)
    assert outline(trial["railroad"]["tree"]).endswith(" <group 1: (ab | cd)> [0-9]{0,})")
    match, rejection = (line["route"] for line in trial["lines"])
    assert written(pattern, match["taken"]) == ["^", "c", "d", "[0-9]*"]
    assert written(pattern, match["looped"]) == ["[0-9]*"]
    assert "cd" in written(pattern, rejection["failed"])[0]


@pytest.mark.parametrize(
    ("flavor", "flags", "pattern", "expected"),
    [
        ("python", "", r"x(?P<n>a|)\.$", "(x <group n: (a | ())> . end)"),
        ("python", "", "b{2,3}?", "b{2,3}2 to 3 times, lazy"),
        ("python", "", r"(?<!a)(.+)\1", "(<not preceded by: a> <group 1: "),
        ("python", "", "(a)?(?(1)b|c)", "(<if group 1 is set: b> | <otherwise: c>)"),
        ("python", "x", "a b  # c", "ab"),
        ("python", "", r"a \n<b>", r"a␣\n<b>"),
        ("pcre", "", r"a++\R\K", r"(<gives nothing back: a{1,}> \R the match starts here)"),
        ("pcre", "", "(a)(?1)", "pattern of group 1"),
        ("pcre", "b", "aéé+", r"(aé\xc3 \xa9{1,})"),
        ("javascript", "", "a😀b", "a😀b"),
    ],
)  # fmt: skip
async def test_what_is_drawn(editor, flavor, flags, pattern, expected):
    trial = await tried(editor, pattern, "", flavor, flags)
    assert expected in outline(trial["railroad"]["tree"])


async def test_spans_count_code_points(editor):
    trial = await tried(editor, "😀(?:x|y)", "😀y", "javascript")
    assert trial["lines"][0]["route"]["taken"] == [[0, 1], [6, 7]]
    assert trial["railroad"]["tree"]["items"][1]["items"][1]["span"] == [6, 7]


async def test_a_part_that_is_skipped_is_not_taken(editor):
    pattern = "a(?:bc)*d?e+"
    route = (await tried(editor, pattern, "ae"))["lines"][0]["route"]
    assert (written(pattern, route["taken"]), route["looped"]) == (["a", "e+"], [])


@pytest.mark.parametrize(
    ("pattern", "note"),
    [("ab", ""), ("(?i)ab", "Case is ignored."), ("a(?i:b)", "Case is ignored in some parts.")],
)
async def test_the_note_on_case(editor, pattern, note):
    assert (await tried(editor, pattern))["railroad"]["note"] == note


async def test_a_pattern_that_is_malformed_deep_or_too_long(editor):
    assert "railroad" not in await tried(editor, "a(")
    deep = await tried(editor, "(a|" * 250 + ")?" * 250)
    assert "…" in outline(deep["railroad"]["tree"])
    longest = "a" * limits.MAX_DRAWN_PATTERN
    assert (await tried(editor, longest))["railroad"]["tree"]
    trial = await tried(editor, longest + "a", "b")
    assert trial["railroad"]["tree"] is None
    assert "route" not in trial["lines"][0]
