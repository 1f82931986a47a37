"""Reading signature files, and what is said of a payload."""

import pytest

from faxp_ls.analysis.compiling import compiled
from faxp_ls.checking.repairs import repairs_for
from faxp_ls.checking.review import review
from faxp_ls.document.lines import Lines
from faxp_ls.formats.signatures.reader import read_signatures
from support.editor import start
from support.hovers import hover


def rule(options, *tests, sid=1):
    return "\n".join(
        [f"alert tcp any any -> any any ({options} sid:{sid};)", *("# " + t for t in tests), ""]
    )


def checked(text):
    return review(read_signatures(Lines(text)))


def verdicts(text):
    return [verdict.matches for verdict in checked(text).verdicts]


@pytest.mark.parametrize(
    "text",
    [
        rule('http.uri; content:"/a"; nocase; depth:2; content:"b"; distance:1;'),
        rule('content:"/a"; http_uri; nocase; depth:2; content:"b"; distance:1; http_uri;'),
        rule('uricontent:"/a"; nocase; depth:2; pcre:"/^.+b/RU";'),
        rule('http_uri; content:"/a",nocase,depth 2; content:"b",distance 1;'),
        rule('http.uri; content:"|2f|\\\r\na"; \\\n NOCASE; depth: 2; content:"b"; distance:1;'),
        'alert http\n(\n  http_uri;\n  content:"/a", nocase, depth 2;\n'
        '  content:"b", distance 1;\n)\n',
    ],
    ids=["sticky", "modifiers", "uricontent", "snort 3", "continued", "snort 3 in lines"],
)
def test_every_syntax_of_one_rule(text):
    tests = '# try: "/A-b"\n# try http.uri: "/ab"\n# try http_uri: "|2f 61 2d|b"\n# try: "x/a-b"'
    assert verdicts(text + tests) == [True, False, True, False]


def test_a_commented_out_rule_is_skipped_with_its_tests():
    found = checked(rule('content:"a";') + "#" + rule('content:"b";', 'match: "b"'))
    assert (len(found.subjects), found.verdicts, found.diagnostics) == (1, [], ())
    assert verdicts(rule('content:"a";', "block these at once", 'match: "a"')) == [True]


@pytest.mark.parametrize(
    "unmodelled",
    [
        'byte_math:bytes 1,offset 0,oper +,rvalue 1,result n; content:"z"; distance:n;',
        "lua:x.lua;",
    ],
)
def test_a_partial_rule_can_only_reject(unmodelled):
    found = checked(rule(f'content:"a"; {unmodelled}', 'try: "b"', 'try: "a"'))
    assert found.subjects[0].support.status == "partial"
    assert [verdict.matches for verdict in found.verdicts] == [False, None]


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (rule('content:"abc"; depth:2;'), "syntax", "less than the content's 3 bytes"),
        (rule('content:"z"; nocse;'), "syntax", "did you mean nocase?"),
        ('alert tcp any any -> any any (content:"a";)', "syntax", "until it has a sid"),
        (rule('content:"ab"; depth:2; content:"cd"; depth:3;'), "never-matches", "together"),
        (
            rule('content:"x"; content:"abcd"; dsize:<3;'),
            "never-matches",
            'match: content:"abcd" and dsize:<3',
        ),
        (rule('content:"a"; content:!"A"; nocase;'), "never-matches", "together"),
        (rule('content:"|0|";'), "syntax", "pairs of hex digits"),
        (rule("nocase;"), "syntax", "needs a content"),
        (rule('pcre:"/(/";'), "syntax", "never closed"),
        ('alert tcp any any -> any any (content:"a";', "syntax", "parentheses"),
        (rule('content:"a"; http.uri; content:"b";', 'match: "a"'), "syntax", "payload, http.uri"),
        (rule('content:"a";', 'match: "a|b"'), "syntax", "|7c|"),
    ],
)
def test_problems(text, code, words):
    [diagnostic] = checked(text).diagnostics
    assert diagnostic.code == code
    assert words in diagnostic.message


@pytest.mark.parametrize(
    ("options", "payload", "words"),
    [
        (
            'content:"a"; content:"b"; within:2;',
            "a----b",
            "off by 3 bytes, and would need `within:5`",
        ),
        ('content:"ab"; offset:4;', "-ab", "off by 3 bytes, and would need `offset:1`"),
        ('content:"ab";', "AB", "only the case differs"),
        ('content:"a"; isdataat:5,relative;', "a---", "2 bytes short"),
        ("dsize:<3;", "abcde", "3 bytes too long"),
        ('flow:to_server; content:"a";', "a", "Not judged: flow, addresses and ports"),
        ('content:"|00 01 02|";', "|00 01 ff 03|", "00 01 ff 03"),
    ],
)
def test_the_hover_says_by_how_much(options, payload, words):
    assert words in hover(rule(options, f'try: "{payload}"'), read_signatures)


def test_a_set_names_the_rules_that_fire_or_the_nearest():
    rules = (
        rule('content:"abcd";')
        + rule('content:"cde";', sid=2)
        + rule('http.uri; content:"a";', sid=3)
    )
    assert "by `sid:1` and `sid:2`" in hover('# try: "abcde"\n' + rules, read_signatures)
    assert "nearest rule is `sid:2`" in hover('# try: "-cd-"\n' + rules, read_signatures)
    assert "by `sid:3`" in hover('# try http.uri: "abcde"\n' + rules, read_signatures)


@pytest.mark.parametrize(
    ("options", "test", "mended"),
    [
        ('content:"ab";', 'match: "AB"', 'content:"ab"; nocase;'),
        ('content:"ab"; nocase;', 'reject: "AB"', 'content:"ab";'),
        ('pcre:"/ab/s";', 'match: "AB"', 'pcre:"/ab/si";'),
        ('content:"é"; depth:2;', 'match: "--é"', 'content:"é"; depth:4;'),
        (
            'content:"a"; content:"b"; within:9;',
            'reject: "a---b"\n# match: "ab"',
            'content:"a"; content:"b"; within:1;',
        ),
    ],
)
def test_repairs(options, test, mended):
    text = rule(options, test)
    edits = (repair.replacements for repair in repairs_for(checked(text).verdicts[0]))
    assert rule(mended, test) in [
        text[: at.start] + new + text[at.end :] for (at, new), *_ in edits
    ]


async def test_in_the_editor():
    async with start() as editor:
        text = rule('content:"a|00 01|"; dsize:<9;', 'match: "a|00 02|"')
        [failure] = await editor.open(text, "file:///a.rules", "plaintext")
        assert editor.under(failure.range) == "02"
        assert editor.under(failure.related_information[0].location.range) == 'content:"a|00 01|"'
        assert "(<file:///a.rules#L1," in (await editor.hover("0$02")).contents.value
        editor.apply((await editor.actions(failure.range))[0])
        assert await editor.diagnostics() == []


def test_a_set_is_not_explained_without_the_rule_that_fires(monkeypatch):
    monkeypatch.setattr("faxp_ls.analysis.judging.has_automaton", lambda s: "big" not in s.pattern)
    rules = [f'alert tcp any any -> any any (content:"{word}";)' for word in ("small", "big")]
    [verdict] = review(read_signatures(Lines("\n".join(['# try: "big"', *rules])))).verdicts
    assert verdict.matches
    assert compiled(verdict.query.specs).matches(b"big")


@pytest.mark.parametrize(("pcre", "text"), [("()*c", "c"), ("(a*)*c", "ac"), (r"(?:a|\b)*c", "c")])
def test_a_loop_that_reads_nothing_ends(pcre, text):
    assert verdicts(rule(f'pcre:"/{pcre}/";', f'match: "{text}"')) == [True]
