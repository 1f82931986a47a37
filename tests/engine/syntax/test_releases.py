"""Where the releases of an engine differ, and syntax that only a current release has.

The values are those of Java 17 and 25, Node 24, Ruby 3.1 and 4.0, and PCRE2 10.37 to 10.47.
"""

import pytest

import faxp
from support import engines

POSSESSIVE = [
    (r"^(?:\d+,?){2,}+$", "12", False),
    (r"^(?:\d+,?){2,}+$", "1,2", True),
    (r"^(?:\d+,?){2,}$", "12", True),
    (r"^(?>(?:\d+,?){2,})$", "12", True),
    (r"^(a|ab){2}+$", "aba", False),
    (r"^(a|ab){2}+$", "aa", True),
    (r"^(?:a+?b?){2,3}+$", "aab", True),
]


@pytest.mark.parametrize(("pattern", "text", "matches"), POSSESSIVE)
def test_each_iteration_of_a_possessive_repeat_is_atomic_in_java(pattern, text, matches):
    assert faxp.compile(pattern, "java", "search").explain(text).matches is matches


@pytest.mark.parametrize(("pattern", "text", "matches"), POSSESSIVE)
def test_the_installed_java_agrees(pattern, text, matches):
    assert engines.verdicts("java", pattern, "", "search", [text]) == [matches]


@pytest.mark.parametrize(
    ("pattern", "flags", "text", "first"),
    [
        (r"\p{Han}", "u", "。", "10.42"),
        (r"^\w+$", "u", "cafe\u0301", "10.44"),
        (r"^[[:word:]]$", "u", "\u203f", "10.44"),
        (r"a\B", "u", "a\u0301", "10.44"),
        (r"[[:xdigit:]]", "u", "\uff21", "10.44"),
        (r"a{,2}b", "", "b", "10.44"),
        (r"a{1, 2}b", "", "ab", "10.44"),
        (r"^[\p{Lu}\d]+$", "iu", "abc", "10.47"),
        (r"\p{Latin}", "u", "·", "10.47"),
        (r"\p{Mong}", "u", "。", "10.47"),
    ],
)
def test_the_first_release_of_pcre2_that_matches(pattern, flags, text, first):
    flavors = {each: f"pcre {each}" for each in ("10.39", "10.42", "10.44")} | {"10.47": "pcre"}
    for release, flavor in flavors.items():
        assert faxp.compile(pattern, flavor, "search", flags).matches(text) is (release >= first)


@pytest.mark.parametrize(
    "pattern", [r"(?<=b{1,3})c", r"(?aD)\d", r"\x{ 41 }", r"(a)\g{ 1 }", r"(?[[a]])", r"[\k]"]
)
def test_syntax_that_an_older_pcre2_lacks(pattern):
    faxp.compile(pattern, "pcre")
    with pytest.raises(faxp.PatternError):
        faxp.compile(pattern, "pcre 10.42")


@pytest.mark.parametrize(
    ("flavor", "pattern", "flags", "text", "matches"),
    [
        ("java", r"\bcafé\b", "", "un café noir", True),
        ("java 19", r"\bcafé\b", "", "un café noir", False),
        ("java 21", r"\bcafé\b", "U", "un café noir", True),
        ("java", r"\p{IsEmoji}", "", "©", True),
        ("java", r"\p{IsEXTENDED_pictographic}", "", "1", False),
        ("ruby", "[[:print:]]", "", "\x85\u2028\u2029", False),
        ("ruby", r"\p{Print}", "", "\u2028", False),
        ("ruby", r"\p{Word}", "", "\u200d", False),
        ("ruby 4.0", r"\p{Word}", "", "\u200d", True),
        ("javascript", "^(?i:abc)d$", "", "ABCd", True),
        ("javascript", "^(?i:abc)d$", "", "ABCD", False),
        ("javascript", "^(?-i:a)[b]$", "i", "aB", True),
        ("javascript", "(?s-m:^.)", "m", "\n", True),
        ("javascript", "(?m:^b).", "", "a\nb\n", False),
        ("javascript", r"^(?:(?<x>a)|(?<x>b))\k<x>$", "", "bb", True),
        ("javascript", r"^(?:(?<x>a)|(?<x>b))\k<x>$", "", "b", False),
    ],
)
def test_verdicts(flavor, pattern, flags, text, matches):
    assert faxp.compile(pattern, flavor, "search", flags).matches(text) is matches


@pytest.mark.parametrize(
    "pattern",
    ["(?ii:a)", "(?i-i:a)", "(?-:a)", "(?i)a", "(?x:a)", "(?<x>a)(?<x>b)", "(?:(?<x>a)|b)(?<x>c)"],
)
def test_what_ecmascript_2025_still_forbids(pattern):
    with pytest.raises(faxp.PatternError):
        faxp.compile(pattern, "javascript")


def test_a_class_on_which_node_goes_against_the_standard_is_refused():
    with pytest.raises(faxp.UnsupportedError):
        faxp.compile("(?i:xy|[a])", "javascript")
    assert faxp.compile("(?i:xy|[a])", "javascript", "search", "u").matches("A")
