"""What `faxp describe` and the hover on a pattern say: its heading, examples and pieces."""

import json
import re

import pytest

from faxp_ls.cli.main import main
from faxp_ls.kinds.regex.railroad import railroad_json
from faxp_ls.kinds.regex.spec import RegexSpec

ISO_DATE = (
    r"^\s*(?:[+-]\d{6}|\d{4})-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?$"
)


@pytest.fixture
def describe(capsys):
    def run(pattern, *options):
        main(["describe", *options, "--", pattern])
        printed = capsys.readouterr().out
        return json.loads(printed) if "--json" in options else printed

    return run


def test_a_group_is_opened_down_to_its_last_piece(describe):
    lines = describe(r"(:(\S*?)(?:-(emoji|text))?:)").split("\n\n")[1].splitlines()
    depths = {line.strip(): len(line) - len(line.lstrip()) for line in lines}
    outer = next(depth for line, depth in depths.items() if "group 1" in line)
    assert all(depth > outer for line, depth in depths.items() if "group 1" not in line)
    assert any("`emoji`" in line and "`text`" in line for line in depths)


def test_json_has_the_pieces_inside_a_piece(describe):
    [group] = describe(r"(:(\S*?)(?:-(emoji|text))?:)", "--json")["pieces"]
    assert [each["pattern"] for each in group["pieces"]] == [
        ":",
        r"(\S*?)",
        "(?:-(emoji|text))?",
        ":",
    ]


@pytest.mark.parametrize(
    ("pattern", "first"),
    [
        (r"<(\w+)>.*?</\1>", "<foo>text</foo>"),
        (r"^ {0,3}(#{1,6})(?=\s|$)(.*)", "## text"),
        (ISO_DATE, "2024-10-12"),
        (r"<script.*?</script>", "<script text</script>"),
    ],
)
def test_the_ordinary_form_comes_first(describe, pattern, first):
    assert describe(pattern, "--json")["matching"][0] == first


@pytest.mark.parametrize(
    ("pattern", "misses"),
    [
        (r"(?<!:):(?!:)", {"::"}),
        (r"^\d{4}$", {"123", "12345"}),
        (r"[^a-z0-9.]", {"x"}),
    ],
)
def test_each_assertion_and_bound_has_a_near_miss(describe, pattern, misses):
    assert misses <= set(describe(pattern, "--json")["rejected"])


@pytest.mark.parametrize(
    ("pattern", "options", "said", "unsaid"),
    [
        (r"[\p{P}\p{S}]", ["--flavor", "pcre"], "punctuation", None),
        ("[0-9A-F]{8}", [], "hex digits", "`A` to `F`"),
        ("(ab){1}", [], "`ab`", "1 times"),
        ("[a-z]+", ["--flags", "i"], "letters", "small"),
        ("[A-HJ-NP-Za-km-z1-9]", [], "`A` to `H`", "either case"),
    ],
)
def test_a_piece_in_plain_words(describe, pattern, options, said, unsaid):
    printed = describe(pattern, *options)
    assert said in printed
    assert not unsaid or unsaid not in printed


@pytest.mark.parametrize(
    ("options", "heading"),
    [
        (["--mode", "fullmatch"], "Python regex matched against a whole string"),
        (
            ["--flavor", "go", "--flags", "i"],
            "Go regex found anywhere in a string; case is ignored",
        ),
    ],
)
def test_the_heading_gives_the_engine_and_the_mode(describe, options, heading):
    assert describe("ab+", *options).splitlines()[0] == heading


@pytest.mark.parametrize(
    "pattern",
    [r"<(\w+)>.*?</\1>", r"(['\"])[a-z]*\1", r"\b(\w+) \1\b", r"^(<)?\w+(?(1)>)$", r"(?i)(a+)-\1$"],
)
def test_examples_of_a_pattern_with_no_automaton_agree_with_re(describe, pattern):
    told = describe(pattern, "--json")
    assert told["matching"]
    assert told["rejected"]
    assert all(re.search(pattern, text) for text in told["matching"])
    assert not any(re.search(pattern, text) for text in told["rejected"])


@pytest.mark.parametrize(
    ("flavor", "pattern", "said"),
    [
        ("python", r"[^\t]+", "characters other than a tab"),
        ("python", "[^€]", "any character but `€`"),
        ("python", "[^a-zA-Z]", "any character but a letter (ASCII)"),
        ("python", "(ab)??", "optionally `ab`, only if it is needed; kept as group 1"),
        ("python", r"(\w+)@(?P<host>\w+)", "1 = `foo`, host = `bar`, for `foo@bar`"),
        ("python", "(?i)content-type", "`content-type`, `CONTENT-TYPE`"),
        ("python", r"[\u0600-\u06ff]", "(mostly Arabic)"),
        ("python", "[:-@a]", "any of `: ; < = > ? @ a`"),
        ("python", r"\\n", r"Matches `\n` (with a real backslash)"),
        ("python", "[a-z]*", "so it is found in every string"),
        ("javascript", r"[\w-.]", "a word character, `-` or `.`"),
        ("javascript", r"[\p{L}]", "any of `p { L }`"),
        ("java", r"[\ud83c\udffc-\ud83c\udfff]", "`U+1F3FC` to `U+1F3FF`"),
        ("java", "[[:alpha:]]", "any of `: a l p h`"),
        ("rust", r"[\w--\d]", r"a character of `[\w--\d]`"),
        ("rust", "(?x)\n ^ a $", "anchored at both ends"),
        ("pcre", "(a)?(?(1)b|c)", "if group 1 took part:"),
        ("pcre", "(?(?=a)ab|c)", "its first branch if the test at its start holds"),
        ("pcre", "(?:ab)++", "one or more times: `ab`; it gives nothing back\n"),
        ("pcre", r"a\Kb", r"`\K`: the match is reported as starting here"),
        ("ruby", r"a|b\Kc", "the match is reported as starting here"),
        ("ruby", r"\Ga", "where the last match ended"),
    ],
)
def test_a_piece_is_told_as_its_engine_reads_it(describe, flavor, pattern, said):
    assert said in describe(pattern, "--flavor", flavor)


def test_a_meaning_in_json_stands_without_its_pieces(describe):
    pattern = r"(?:a(b)c)(x|y\d)+"
    pieces = describe(pattern, "--json")["pieces"]
    assert "".join(each["pattern"] for each in pieces) == pattern
    assert all(word in pieces[1]["meaning"] for word in ("group 2", "`x`", "`y`", "a digit"))


def test_the_diagram_tells_the_end_of_the_last_match_from_the_start():
    drawn = json.dumps(railroad_json(RegexSpec(r"\Ga", flavor="ruby")))
    assert "where the last match ended" in drawn
