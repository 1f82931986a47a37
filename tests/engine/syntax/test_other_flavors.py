"""RE2, Go, Rust, Java, .NET, Ruby and glibc, each against the real engine."""

import re
from collections import Counter, defaultdict
from random import Random

import pytest

import faxp
from faxp.budget import UNLIMITED
from faxp.compiling import compile_pattern
from faxp.results import Finder
from faxp.syntax import flavor_named
from support import engines, flavored, generate, public_sets
from support.fragments import FRAGMENTS

FLAVORS = list(public_sets.SETS)
# The binding to Rust refuses these itself, or takes them, so as to be more like `re`.
OF_THE_RUST_BINDING = re.compile(
    r"(?s).\(\?[-a-zA-Z]*\)|[*+?}][*+?{]|\(\?(?:[a-zA-Z-]*[aL]|ii|-\w*\))"
)


def compare(flavor, pattern, flags, mode, texts):
    """Holds errors, verdicts, matches and groups to the engine. Returns what came of it."""
    case = (pattern, flags, mode)
    try:
        rule = compile_pattern(pattern, flavor, mode, flags, None)
    except faxp.PatternError as error:
        assert engines.finds(flavor, *case, texts) is None, case
        assert 0 <= error.span.start < error.span.end <= len(pattern), case
        return "malformed"
    except (faxp.UnsupportedError, faxp.LimitError):
        return "refused"
    texts = [text for text in texts if not rule.pattern.doubt(text)] or [""]
    found = engines.finds(flavor, *case, texts)
    assert found is not None, case
    for text, real in zip(texts, found, strict=True):
        match = rule.match(text, UNLIMITED)
        assert rule.matches(text) == (match is not None) == (real is not None), (*case, text)
        is_split = flavor == "dotnet" and "😀" in text  # Half of one has no place.
        for number, span in enumerate(() if is_split else real or ()):
            if not rule.pattern.uncertain >> number & 1:
                assert match.groups.get(number) == span, (*case, text, number)
    return "agreed"


@pytest.mark.parametrize("flavor", FLAVORS)
def test_random_rules(flavor, rounds):
    rng, outcomes = Random(flavor), Counter()
    for references in [False, False, False, flavor not in flavored.LINEAR] * 80 * rounds:
        rule = flavored.rule(rng, flavor, references=references)
        outcomes[compare(flavor, *rule, flavored.texts(rng, 15, references=references))] += 1
    assert outcomes["agreed"] > 180 * rounds


@pytest.mark.parametrize("flavor", FLAVORS)
def test_random_text_is_malformed_exactly_when_the_engine_says_so(flavor, rounds):
    rng, outcomes = Random(flavor), Counter()
    for _ in range(1500 * rounds):
        pattern = rng.choice(["%s", "%s", "[%s]", "(%s"]) % generate.text(rng, FRAGMENTS[flavor], 6)
        texts = [generate.text(rng, pattern + "aA1", 3) for _ in range(6)]
        if not (flavor == "rust" and OF_THE_RUST_BINDING.search(pattern)):
            outcomes[compare(flavor, pattern, "", "search", texts)] += 1
    assert min(outcomes["agreed"], outcomes["malformed"]) > 200 * rounds


@pytest.mark.parametrize("flavor", FLAVORS)
def test_any_text_is_a_rule_or_one_of_our_errors(flavor, rounds):
    rng, scraps = Random(0), [*FRAGMENTS[flavor], "\0", "\x85", "\ud800", "²", "٣", "9" * 30]
    compiled = 0
    for _ in range(1000 * rounds):
        pattern = generate.text(rng, scraps, 7)
        flags = "".join(rng.sample(flavor_named(flavor).parser().flag_letters, rng.randint(0, 1)))
        try:
            compiled += bool(faxp.compile(pattern, flavor, flags=flags))
        except faxp.Error as error:
            assert not error.span or 0 <= error.span.start < error.span.end <= len(pattern), pattern
    assert compiled > 100 * rounds


@pytest.mark.parametrize("flavor", ["go", "java", "dotnet", "ruby"])
def test_successive_matches(flavor, rounds):
    rng, compared = Random(flavor), 0
    for _ in range(150 * rounds):
        pattern = generate.pattern(
            rng, ["a", "b", "[ab]"], 2, assertions=False, repeats=["*", "?", "*?"]
        )
        texts = [generate.text(rng, "aab-", 5) for _ in range(4)]
        try:
            parsed = compile_pattern(pattern, flavor, "search", "", None).pattern
        except faxp.UnsupportedError:
            continue
        ours = [
            [each.groups[0] for each in Finder(parsed, t, UNLIMITED).each()] or None for t in texts
        ]
        assert ours == engines.finds(flavor, pattern, "", "all", texts), pattern
        compared += 1
    assert compared > 120 * rounds


@pytest.mark.parametrize(
    ("flavor", "pattern", "flags", "text", "groups"),
    [
        ("ere", "a|ab|abc", "", "xabcd", ["abc"]),
        ("ere", "(a|ab)(b*)", "", "abb", ["abb", "a", "bb"]),
        ("ere", r"id=\d+", "", "id=42", None),
        ("bre", r"\(a\)\1+", "", "aa+", ["aa+", "a"]),
        ("bre", "*a^$b", "", "*a^$b", ["*a^$b"]),
        ("dotnet", "(?<n>a)(b)(?<n>c)", "", "abc", ["abc", "b", "c"]),
        ("dotnet", "[a-z-[aeiou]]+", "", "abcd", ["bcd"]),
        ("ruby", "(a)(?<n>b)", "", "ab", ["ab", "b"]),
        ("ruby", "^b.$", "m", "a\nb\n", ["b\n"]),
        ("ruby", r"(?<n>a|b){0}\g<n>c", "", "bc", ["bc"]),
        ("java", r"\p{Alpha}+", "", "Zoë", ["Zo"]),
        ("java", r"\p{Alpha}+", "U", "Zoë", ["Zoë"]),
        ("java", "a$", "", "a\r\n", ["a"]),
        ("java", "[a b] # c", "x", " b", ["b"]),
        ("go", r"a$|\w", "", "éa\n", ["a"]),
        ("rust", r"\w[\w--\d]", "", "é1éa", ["1é"]),
        ("rust", "^a$", "mR", "b\r\na\r\n", ["a"]),
    ],
)
def test_what_sets_an_engine_apart(flavor, pattern, flags, text, groups):
    rule = compile_pattern(pattern, flavor, "search", flags, None)
    match = rule.match(text, UNLIMITED)
    assert (match and [text[slice(*match.groups[n])] for n in range(len(groups))]) == groups
    assert compare(flavor, pattern, flags, "search", [text]) == "agreed"


@pytest.mark.parametrize(
    ("flavor", "pattern", "words", "culprit"),
    [
        ("go", "a(?=b)", "RE2.* lookahead", "(?="),
        ("re2", r"(a)\1", "backreferences", r"\1"),
        ("go", "(a{100}){11}", "1,000 times", "(a{100}){11}"),
        ("rust", "(?<!a)b", "lookbehind", "(?<!"),
        ("rust", "a{b}", "brace", "{"),
        ("java", "(?P<n>a)", r"\(\?<name>", "(?P<"),
        ("dotnet", "a++", "possessive", "++"),
        ("ruby", "(?<=a+)b", "one length", "(?<=a+)"),
        ("ere", "(?:a)", r"\(\?:", "?"),
        ("bre", r"a\{1", "brace", r"\{"),
    ],
)
def test_errors_say_what_the_engine_lacks(flavor, pattern, words, culprit):
    with pytest.raises(faxp.PatternError, match=words) as caught:
        faxp.compile(pattern, flavor)
    assert pattern[slice(*caught.value.span)] == culprit


@pytest.mark.parametrize(
    ("flavor", "pattern", "name"),
    [
        ("re2", r"\C", r"\\C"),
        ("rust", r"\w{300}", "limit on size"),
        ("java", r"(?<=a+)b", "lookbehind"),
        ("dotnet", "(?<a>x)(?<-a>y)", "balancing"),
        ("dotnet", r"\W+\B", r"\\B"),
        ("ruby", "(?~a)", "absence"),
        ("ruby", "a(?i)b|c", "change of flags"),
        ("ere", "(^a){2}", "anchor"),
        ("ere", "[à-é]", "locale"),
    ],
)
def test_the_rest_is_refused_by_name(flavor, pattern, name):
    with pytest.raises(faxp.UnsupportedError, match=name) as caught:
        faxp.compile(pattern, flavor)
    assert pattern[slice(*caught.value.span)]


def test_a_character_that_is_not_modelled_gets_no_verdict():
    rule = faxp.compile("class", "ruby", flags="i")
    assert rule.matches("CLASS")
    with pytest.raises(faxp.UnsupportedError, match=r"U\+00DF at 4"):
        rule.matches("claß")


@pytest.mark.parametrize("flavor", FLAVORS)
def test_the_engines_own_cases(flavor, request):
    folder = request.config.getoption("--engine-cases") or pytest.skip(
        "the engines' own test files are not part of the project: pass --engine-cases=FOLDER"
    )
    by_rule = defaultdict(list)
    for pattern, flags, text in public_sets.SETS[flavor](folder):
        is_of_the_binding = flavor == "rust" and OF_THE_RUST_BINDING.search(pattern)
        if not (is_of_the_binding or re.search("[\ud800-\udfff]", pattern + text)):
            by_rule[pattern, flags].append(text)
    outcomes = Counter(compare(flavor, *rule, "search", texts) for rule, texts in by_rule.items())
    print(flavor, len(by_rule), outcomes)
    assert outcomes["refused"] < 0.25 * len(by_rule)
