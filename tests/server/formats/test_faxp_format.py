"""Reading `.faxp` files, and writing edits back into their strings."""

import json
from random import Random

import pytest

import faxp
from faxp_ls.checking.review import review
from faxp_ls.document.lines import Lines
from faxp_ls.document.strings import TEST_STRINGS
from faxp_ls.formats.faxp.reader import read_faxp
from support import generate


def checked(text):
    return review(read_faxp(Lines(text)))


def verdicts(text):
    return [verdict.matches for verdict in checked(text).verdicts]


def literal(written):
    return TEST_STRINGS.read(written, 0, len(written))


def test_a_setting_holds_to_the_end_of_its_section():
    text = """
        mode: fullmatch
        top = /a/
          try: "ab"
        [one]
        before = /a/
          try: "ab"
        mode: search
        flags: i
        after = /a/
          try: "Ab"
        [two]
        again = /a/
          try: "ab"
          try: "A"
          try: "a"
    """
    assert verdicts(text) == [False, False, True, False, False, True]


@pytest.mark.parametrize(
    ("line", "pattern", "flags"),
    [
        ("r = /a/b/", "a/b", ""),
        (r"r=/a\/b/im", r"a\/b", "im"),
        ("r = /[/#] #/  ", "[/#] #", ""),
        ("r = /a/i  # why", "a", "i"),
        ("r = //", "", ""),
        ("mode = /x/", "x", ""),
    ],
)
def test_where_a_pattern_ends(line, pattern, flags):
    document = read_faxp(Lines(line))
    spec = document.sections[0].rules[0].spec
    assert (spec.pattern, spec.flags, document.diagnostics) == (pattern, flags, [])


@pytest.mark.parametrize(
    ("written", "as_text", "as_bytes"),
    [
        (r'"\\\"\n\r\t\0"', '\\"\n\r\t\0', b'\\"\n\r\t\0'),
        (r'"\xe9é\u00e9"', "ééé", b"\xe9\xc3\xa9\xc3\xa9"),
        (r'"\u{1F600}#"', "😀#", "😀#".encode()),
        (r"""'\d"\x41'""", r'\d"\x41', rb'\d"\x41'),
        ('""', "", b""),
    ],
)
def test_strings(written, as_text, as_bytes):
    string = literal(written)
    for value, is_bytes in ((as_text, False), (as_bytes, True)):
        assert string.value(is_bytes=is_bytes) == value
        assert len(string.spans(is_bytes=is_bytes)) == len(value)


@pytest.mark.parametrize(
    ("line", "culprit", "advice"),
    [
        (r'match: "a\d"', r"\d", "write \\\\ for a backslash"),
        (r'match: "\f"', r"\f", r"write \x0c"),
        (r'match: "\x4"', r"\x4", "two hex digits"),
        (r'match: "\u{110000}"', r"\u{110000}", "above U+10FFFF"),
        ('match: "a', '"a', "no closing"),
        ('match: "a"b"', 'b"', 'write \\"'),
        ("match: “a”", "“a”", "curly"),
        ("match: a", "a", "in quotes"),
        ('match "a"', 'match "a"', "colon is missing"),
        ('rejct: "a"', "rejct", "did you mean reject?"),
        ("mode: full", "full", "unknown mode"),
        ("mode = search", "mode", "takes a colon"),
        ("wildcard: 2..3", "2..3", "bad wildcard"),
        ("alphabet: [z-a]", "[z-a]", "bad alphabet"),
        ("s = abc", "abc", "between slashes"),
        ("s = /a/q", "q", "unknown flag"),
        ("s = /a/ # or /b/", "/", "could end at this slash"),
        ("[open", "[open", "name in brackets"),
    ],
)
def test_a_malformed_line_is_marked_and_the_rest_goes_on(line, culprit, advice):
    text = f'r = /a/\n try: "a"\n{line}\n[next]\nmode: search\nt = /b/\n try: "a"'
    found = checked(text)
    [diagnostic] = found.diagnostics
    assert text[slice(*diagnostic.span)] == culprit
    assert advice in diagnostic.message
    assert verdicts(text) == [True, False]


@pytest.mark.parametrize(
    "broken", ["mode: fulmatch\nr = /a/", "flgs: i\nr = /a/", "q = /a/\nr /b/", "q = /a/\nr: /b/"]
)
def test_no_verdict_rests_on_a_malformed_line(broken):
    assert verdicts(broken + '\n match: "ab"') == [None]


def test_a_section_asks_whether_any_rule_matches():
    text = '[s]\n try: "ab"\n try: "c"\n try: "é"\none = /a/\ntwo = /b/\nbyte = /\\xa9/b'
    found = checked(text).verdicts
    assert [verdict.matching for verdict in found] == [("one", "two"), (), ("byte",)]
    assert verdicts(text + "\nunknown = /(.+)\\1/") == [True, None, True]


def test_a_character_outside_the_alphabet_is_marked():
    text = 'alphabet: [ACGT]\nr = /A/\n match: "A\\x4eC"'
    [diagnostic] = checked(text).diagnostics
    assert (diagnostic.code, text[slice(*diagnostic.span)]) == ("alphabet", "\\x4e")


@pytest.mark.parametrize("is_bytes", [False, True])
def test_an_edited_literal_reads_back_as_the_fix(is_bytes, rounds):
    rng = Random(is_bytes)
    atoms = ["a", "'", '"', r"\\", r"\n", r"\xa9", r"\xc3", "é", r"\x00", "😀", "[^a]"]
    quoted = ["a", "'", r"\"", r"\\", r"\n", r"\xc3", "é", r"\u00e9", "😀", r"\0"]
    for _ in range(300 * rounds):
        written = rng.choice(
            [f'"{generate.text(rng, quoted, 4)}"', "'" + generate.text(rng, 'a"\\né', 4) + "'"]
        )
        pattern = generate.text(rng, atoms, 4)
        rule = faxp.compile(pattern, mode="fullmatch", flags="b" * is_bytes)
        string = literal(written)
        for fix in rule.explain(string.value(is_bytes=is_bytes)).fixes:
            edited = string.edited(fix.edits, is_bytes=is_bytes)
            assert edited.isprintable()
            assert literal(edited).span.end == len(edited)
            assert literal(edited).value(is_bytes=is_bytes) == fix.text, (written, edited)


def test_any_text_is_read_without_an_exception(rounds):
    rng = Random(0)
    pieces = [*"/\"'\\[]#=: \n\n\nab(\0\ud800", "match:", "r = /", "mode:", "flags: ", "alphabet: "]
    for _ in range(2000 * rounds):
        text = generate.text(rng, pieces, 14)
        for diagnostic in checked(text).diagnostics:
            assert 0 <= diagnostic.span.start <= diagnostic.span.end <= len(text), text


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_rule_over_several_lines(faxp, tmp_path, ending):
    lines = [
        'r = """',
        "  ^ \\d+  # the number",
        "[a-z]",
        "other = /x/?",
        "  $",
        '"""i  # a comment',
    ]
    text = ending.join(
        [*lines, 'match: "12Aother=/x"', 'match: "12Aother=/y"', "s = /b/", 'match: "b"']
    )
    (tmp_path / "a.faxp").write_bytes(text.encode())
    [rule, other] = json.loads(faxp("check", "--json", tmp_path)[1])["files"][0]["rules"]
    assert [test["ok"] for test in rule["tests"] + other["tests"]] == [True, False, True]
    assert "# the number\n" in rule["tests"][1]["repairs"][0]["pattern"]


def test_an_unclosed_rule_leaves_the_rest_working(faxp, tmp_path):
    (tmp_path / "a.faxp").write_text('r = """\ns = """\nb\n"""\nmatch: "b"')
    assert faxp("check", tmp_path)[1].endswith("1 file: 1 passed, 1 error\n")
