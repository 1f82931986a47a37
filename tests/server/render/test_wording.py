"""What hovers say, and that users' text stays text."""

from random import Random

import pytest
from markdown_it import MarkdownIt

from faxp_ls.render.markdown import markdown
from faxp_ls.render.prose import number
from support import generate
from support.hovers import hover, report


def test_the_order_of_a_hover():
    text = 'offer = /^shop/\\w+/item/\\d+$/\n match: "shop/tools/offer/12"'
    assert hover(text, repairs=1).splitlines() == [
        "✗ Does not match `offer`, but should",
        "       shop/tools/offer/12",
        "                  █████",
        "Why    The pattern wants `item` where the string has `offer`.",
        "Rule   Also accept it: `(?:item|offer)`",
        "String `shop/tools/item/12` — replace `offer` with `item`",
    ]


def test_a_rejection_that_is_expected_does_not_look_like_a_failure():
    said = hover('r = /^\\d+$/\n reject: "1x"')
    assert said.startswith("✓ Does not match `r`, as expected")
    assert "String" not in said


@pytest.mark.parametrize(
    ("pattern", "string", "words"),
    [
        (r"/^\d{4}-\d\d-\d\d$/", '"2024-1-05"', r"`\d\d` takes 2 digits, and `1` has 1"),
        (r"/^\d{4}-\d\d-\d\d$/", '"2024-1-05"', "`2024-01-05` — insert `0` at 6"),
        (r"/^\w{2,4}\Z/", '"abcdefg"', "takes at most 4 characters, and `abcdefg` has 7"),
        (r"/\d{3}/", '"1"', "takes 3 digits, and `1` has 1"),
        (r"/^(ab)*\Z/", '"aba"', "`ab` — delete `a` at 3"),
        (r"/a/", '""', "It is empty"),
        (r"/^a b$/", r'"a\u00a0b"', "has U+00A0 NO-BREAK SPACE"),
        (r"/^a b$/", r'"a\u00a0b"', "The pattern wants a space where"),
        (r"/^\w+\Z/", r'"ab\n"', "delete the trailing newline"),
        (r"/^\w+$/", r'"a\u200bb"', "U+200B ZERO WIDTH SPACE"),
        (r"/^pay$/", '"pаy"', "U+0430 CYRILLIC SMALL LETTER A"),
        (r"/^(?=.*\d).{4}$/", '"abcd"', r"It has no digit, which `(?=.*\d)` asks"),
        (r"/\bcat\b/", '"cats"', "`s` comes right after it, so there is no word boundary"),
        (r"/a^/", '"a"', "No string at all matches"),
        (r"/cat/", '"a cat!"', "`cat` at 3–5 makes it match"),
        (r"/^\xff$/b", '"a"', r"`\xff`"),
    ],
)
def test_the_cause_is_named(pattern, string, words):
    assert words in hover(f"r = {pattern}\n try: {string}")


def test_the_mode_is_named_when_it_is_the_cause():
    assert "`match` looks only at the start" in hover('mode: match\nr = /cat/\n try: "a cat"')


def test_a_long_string_is_cut_down_to_what_carries_weight():
    lines = hover(f'r = /needle/\n try: "{"x" * 500}needle{"y" * 500}"').splitlines()
    assert lines[1].strip().startswith("…x")
    assert lines[1].index("needle") == lines[2].index("██████")
    assert max(map(len, lines)) < 120


@pytest.mark.parametrize(
    ("count", "words"),
    [(1234, "1,234"), (25_202_703_326, "2.5 × 10^10"), (10**5000 - 1, "1.0 × 10^5000")],
    ids=["small", "large", "huge"],
)
def test_counts(count, words):
    assert number(count) == words


def test_users_text_stays_text(rounds):
    rng, parser = Random(0), MarkdownIt("commonmark").enable(["table", "strikethrough"])
    pieces = ["<img src=x>", "`", "```", "$(zap)", "[a](command:x)", "**", "~~", "&lt;", "\x1b[1m"]
    allowed = {"text", "code_inline", "strong_open", "strong_close", "hardbreak"}
    for _ in range(150 * rounds):
        string, other = (generate.text(rng, [*pieces, " ", "a"], 3) for _ in range(2))
        pattern = "".join(char if char.isalnum() else "\\" + char for char in other)
        keyword = rng.choice(["match", "reject"])
        text = f"[{other.replace(']', '')}x]\n{keyword}: '{string}'\nr = /^{pattern}/"
        assert "\x1b" not in hover(text)
        blocks = parser.parse(markdown(report(text, cursor=0 if string else None)))
        assert {b.type for b in blocks} <= {"paragraph_open", "inline", "paragraph_close", "fence"}
        inline = [token for block in blocks for token in block.children or ()]
        assert {token.type for token in inline} <= allowed
        assert not any(p in t.content for t in inline if t.type == "text" for p in pieces)
        if string and string.isprintable() and " " not in string:
            [fence] = [block for block in blocks if block.type == "fence"]
            assert fence.content.splitlines()[0].replace("‸", "") == string


@pytest.mark.parametrize(
    ("flavors", "pattern", "string", "matches", "words"),
    [
        ("python pcre", "/(?m)foo$/", r"foo\r\nbar", False, "not before the carriage return at 4"),
        ("javascript", "/foo$/m", r"foo\r\nbar", True, "also matches before the carriage return"),
        ("python pcre", "/^[a-z]+$/", r"abc\n", True, "also matches before the trailing newline"),
        ("javascript", "/^[a-z]+$/", r"abc\n", False, "only at the very end"),
        ("pcre", r"/a\sb/", r"a\u00a0b", False, "only ASCII spaces, not U+00A0 NO-BREAK SPACE"),
        ("python javascript", r"/a\sb/", r"a\u00a0b", True, "Unicode spaces, and so U+00A0"),
        ("javascript", r"/^\w+$/", "café", False, "only ASCII letters, not `é`"),
        ("python pcre javascript", "/a.b/", r"a\nb", False, "without the flag s"),
    ],
)
def test_the_flavor_is_named_when_it_is_the_cause(flavors, pattern, string, matches, words):
    for flavor in flavors.split():
        text = f'flavor: {flavor}\nr = {pattern}\n try: "{string}"'
        assert report(text).matches is matches
        assert words in hover(text)


def test_without_an_automaton_the_failing_lookahead_is_still_named():
    letters = "abcdefghijklmnopqrst"
    said = hover(f'r = /{"".join(f"(?=.*{each})" for each in letters)}/\nmatch: "{letters[:-1]}"')
    assert "It has no `t`, which `(?=.*t)` asks for." in said
