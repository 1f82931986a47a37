"""Repairs to a rule, and new tests for it."""

import operator
import re
from itertools import product
from random import Random

import pytest

from faxp_ls.checking.repairs import repairs_for
from faxp_ls.checking.review import review
from faxp_ls.document.lines import Lines
from faxp_ls.document.rewriting import with_tests
from faxp_ls.formats.registry import format_of
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.new_tests import new_tests
from faxp_ls.render.prose import plain
from support import engines, generate
from support.hovers import one_test


def read(text, name="a.faxp"):
    return format_of(name).read(Lines(text))


def applied(text, edits):
    for (start, end), new in sorted(edits, reverse=True):
        text = text[:start] + new + text[end:]
    return text


def repaired(text, name="a.faxp"):
    """Each repair of the first failing test, with the file that it leads to."""
    failed = next(verdict for verdict in review(read(text, name)).verdicts if verdict.failed)
    return [(repair, applied(text, repair.replacements)) for repair in repairs_for(failed)]


@pytest.mark.parametrize(
    ("pattern", "test", "mended"),
    [
        (r"/^\d{3}-\d{4}$/", 'match: "555 0100"', r"/^\d{3}[- ]\d{4}$/"),
        ("/^[a-z]+$/", 'match: "Hello"', "/^[a-z]+$/i"),
        ("/^[a-z]+$/", 'match: "Hello"', "/^[a-zA-Z]+$/"),
        (r"/\x00\x1c.{0,200}c/b", r'match: "\x00\x1c\nc"', r"/\x00\x1c.{0,200}c/bs"),
        ("/(?m)foo$/", r'match: "foo\r\n"', r"/(?m)foo\r?$/"),
        ("/^example.com$/", 'reject: "examplexcom"', r"/^example\.com$/"),
        ("/^cat|dog$/", 'reject: "cats"', "/^(?:cat|dog)$/"),
        (r"/^\w{2,4}$/", 'match: "abcde"', r"/^\w{2,5}$/"),
        ("/^(1+1)=2$/", 'match: "(1+1)=2"', r"/^\(1\+1\)=2$/"),
        ("/^colour$/", 'match: "color"', "/^colou?r$/"),
        ("/^[a-z_]+$/", 'reject: "a_b"', "/^[a-z]+$/"),
        (r"/\d{3}/", 'reject: "1234x"', r"/^\d{3}$/"),
        (r"/^\d+$/", r'reject: "1\n"', r"/^\d+\Z/"),
        ("/^cat/", 'match: "a cat"', "/cat/"),
        ("/^cat$/im", 'reject: "CAT"', "/^cat$/m"),
        ("/(?i)^cat$/", 'reject: "CAT"', "/^cat$/"),
        (r"/^\d{2, 4}$/", 'match: "123"', r"/^\d{2,4}$/"),
        (r"/(?x) ^ \d + - x  # why/", 'match: "1 x"', r"/(?x) ^ \d + [-\ ] x  # why/"),
    ],
)
def test_the_repair_that_a_person_would_make_is_offered(pattern, test, mended):
    assert f"r = {mended}\n{test}" in [text for _, text in repaired(f"r = {pattern}\n{test}")]


@pytest.mark.parametrize(
    ("name", "code", "test", "mended"),
    [
        ("a.py", r'X = re.compile("\bcat\\s?\b")', "a cat", r'X = re.compile(r"\bcat\s?\b")'),
        ("a.py", 'X = re.compile("^a$")', "A", 'X = re.compile("^a$", re.IGNORECASE)'),
        ("a.py", 'X = re.compile("^a$", re.M)', "A", 'X = re.compile("^a$", re.M | re.IGNORECASE)'),
        ("a.py", 're.sub("^a$", "", s)', "A", 're.sub("^a$", "", s, flags=re.IGNORECASE)'),
        ("a.py", 're.compile("a b", re.I | re.X)', "a b", 're.compile("a b", re.I)'),
        ("a.py", 're.compile("a b", flags=re.X)', "a b", 're.compile("a b")'),
        (
            "a.py",
            "re.compile('^a'  # one\n 'b$')",
            r"ab\r\n",
            "re.compile('^a'  # one\n 'b\\\\r?$')",
        ),
        (
            "a.py",
            r'D = r"\d{2}"; re.compile(f"^{D}$")',
            "123",
            r'D = r"\d{2,3}"; re.compile(f"^{D}$")',
        ),
        ("a.js", "x = /^a-b$/g", "a/b", r"x = /^a[-\/]b$/g"),
        ("a.js", "x = /^a$/g", "A", "x = /^a$/gi"),
        ("a.js", "x = RegExp('^a$')", "A", "x = RegExp('^a$', \"i\")"),
        ("a.js", r"x = RegExp('^\d+$')", "12", r"x = RegExp('^\\d+$')"),
    ],
)
def test_edits_keep_the_way_that_the_host_writes(name, code, test, mended):
    around = f'import re\n%s\n# match: "{test}"' if name == "a.py" else f'%s\n// match: "{test}"'
    assert around % mended in [text for _, text in repaired(around % code, name)]


def test_a_repair_breaks_no_other_test():
    found = repaired('r = /^[a-z]+$/\nmatch: "Hello"\nreject: "HELLO"')
    assert found
    assert all(verdict.ok for _, text in found for verdict in review(read(text)).verdicts)


def test_a_title_names_one_more_string():
    [(repair, _), *_] = repaired('r = /^example.com$/\nreject: "examplexcom"')
    assert plain(REGEX.repair_title(repair, "")).startswith(
        "Escape it: `\\.` (also rejects `example"
    )


@pytest.mark.parametrize("flavor", ["python", "pcre", "javascript"])
def test_the_real_engine_confirms_every_repair(flavor, rounds):
    rng, offered = Random(flavor), 0
    atoms = ["a", "b", "-", ".", "[ab]", "[^a]", r"\d", "[a-c1]"]
    for _ in range(50 * rounds):
        repeats = ["*", "+", "?", "{2}", "{1,3}?"]
        pattern = (
            generate.pattern(rng, atoms, repeats=repeats).replace(r"\A", "^").replace(r"\Z", "$")
        )
        mode, texts = (
            rng.choice(generate.MODES),
            [generate.text(rng, "abA-1 ", 4) for _ in range(4)],
        )
        before = engines.verdicts(flavor, pattern, "", mode, texts)
        wanted = [not before[0], *before[1:]]
        tests = (f'{"match" if w else "reject"}: "{t}"' for t, w in zip(texts, wanted, strict=True))
        for _, text in repaired(
            "\n".join([f"flavor: {flavor}", f"mode: {mode}", f"r = /{pattern}/", *tests])
        ):
            spec = read(text).rules[0].spec
            assert engines.verdicts(flavor, spec.pattern, spec.flags, mode, texts) == wanted, text
            offered += 1
    assert offered > 15 * rounds


@pytest.mark.parametrize(
    ("name", "text", "wanted"),
    [
        ("a.faxp", r"r = /^(cat|dog|cow)-\d{2,4}$/", ["dog-123", "cow-123", "cat-12", "cat-1234"]),
        ("a.faxp", "r = /^(cat|dog|cow)-\\d{2,4}$/\r\n\ttry: 'x'\r\n", ["cat-1", "cat-12345"]),
        ("a.faxp", r"r = /^(?=.*\d)\xff\w{4}$/b", []),
        ("a.py", 'import re\nif x:\n    re.compile("^(a|b)\\\\1$")\npass', ["aa", "bb"]),
        ("a.js", "const r = /^x?y$/;", ["xy", "y", "xxy"]),
    ],
)
def test_new_tests_cover_the_branches_and_the_bounds(name, text, wanted):
    document = read(text, name)
    added = applied(
        text, [with_tests(document, Lines(text), document.rules[0], new_tests(document.rules[0]))]
    )
    checked = review(read(added, name))
    assert not checked.diagnostics
    assert {(verdict.ok, verdict.matches) for verdict in checked.verdicts} == {
        (True, True),
        (True, False),
    }
    assert set(wanted) <= {verdict.query.text for verdict in checked.verdicts}
    assert len(set(re.findall(r"\r?\n", added))) == 1


@pytest.mark.parametrize("flavor", ["python", "pcre", "javascript"])
def test_a_repair_that_lets_a_string_in_loses_none(flavor, rounds):
    rng, offered = Random(flavor), 0
    short = ["".join(each) for size in range(5) for each in product("ab-1", repeat=size)]
    for _ in range(80 * rounds):
        pattern = generate.pattern(rng, ["a", "ab", "-", "[ab]", r"\d"], repeats=["+", "?", "{2}"])
        pattern, mode = pattern.replace(r"\A", "^").replace(r"\Z", "$"), rng.choice(generate.MODES)
        before = engines.verdicts(flavor, pattern, "", mode, short)
        if not before or all(before):
            continue
        text = rng.choice([each for each, old in zip(short, before, strict=True) if not old])
        file = one_test(pattern, text, mode=mode, settings=f"flavor: {flavor}")
        for repair, _ in repaired(file):
            after = engines.verdicts(flavor, repair.pattern, repair.flags, mode, short)
            assert all(map(operator.le, before, after)), (file, repair.pattern)
            assert not all(
                engines.verdicts(flavor, repair.pattern, repair.flags, mode, ["", "?!", "Zq"])
            ), (file, repair.pattern)
            offered += 1
    assert offered > 20 * rounds


def test_a_busy_machine_finds_the_same_repairs(request):
    text = 'r = /^id-\\d{3}-[a-z]+$/\nmatch: "id-1234-%s"'
    calm = [repair.pattern for repair, _ in repaired(text % "ab")]
    request.getfixturevalue("busy_machine")
    assert [repair.pattern for repair, _ in repaired(text % "cd")] == calm != []


def test_a_repair_that_mends_more_tests_comes_first():
    [(repair, _), *_] = repaired('r = /^id-item$/\nmatch: "id-offer"\nmatch: "id-deal"')
    assert repair.pattern == "^id-(?:item|offer|deal)$"
