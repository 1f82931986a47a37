"""Patterns in configuration files, and the setting `[[patterns]]`."""

import json
import tomllib
from itertools import combinations_with_replacement
from random import Random

import pytest
import yaml

from faxp.errors import Span
from faxp_ls.document.source_map import Replacement
from support.hosts import found, read, rewritten

RELABEL = "scrape_configs:\n- relabel_configs:\n  - regex: {}\n    action: keep\n"
SCHEMA = '{{"$schema": "https://json-schema.org/draft/2020-12/schema", {}}}'


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("p.yml", RELABEL.format("a.*"), "go fullmatch /a.*/s"),
        ("p.yml", RELABEL.format("'a''\\d' # b"), r"go fullmatch /a'\d/s"),
        ("p.yml", RELABEL.format('"a\\\\d\n      b"'), r"go fullmatch /a\d b/s"),
        ("p.yml", RELABEL.format("|\n      a\n       b\n"), "go fullmatch /a\n b\n/s"),
        ("p.yml", RELABEL.format(">-\n      a\n      b\n\n      c"), "go fullmatch /a b\nc/s"),
        ("p.yml", "x: &p a+\n" + RELABEL.format("*p"), "go fullmatch /a+/s"),
        ("p.yml", "x: &p {regex: a+}\nrelabel_configs: [{<<: *p}, {<<: [*p]}]", "go fullmatch /a+/s"),
        ("p.yml", "é: 😀\n---\n" + RELABEL.format("!!str &a b"), "go fullmatch /b/s"),
        ("p.yml", RELABEL.format("!env A"), "skipped"),
        ("p.yml", "regex: a\npattern: b", ""),
        ("api.yaml", "openapi: 3.1.0\na: {pattern: '^\\p{L}$', example: {pattern: x}}", r"javascript search /^\p{L}$/u"),
        ("s.json", SCHEMA.format('/* a */ "pattern": "\\\\-", // b\n'), r"javascript search /\-/"),
        ("s.json", SCHEMA.format('"patternProperties": {"^x-": {}}'), "javascript search /^x-/u"),
        ("s.json", SCHEMA.format('"properties": {"pattern": {"type": "string"}}'), ""),
        ("a.json", '{"type": "object", "properties": {"a": {"pattern": "b"}}}', "javascript search /b/u"),
        ("a.yml", "a: {properties: {b: {type: string}}}\nlogging: {pattern: '*'}", ""),
        ("api.yml", "openapi: 3.1.0\nx-a: {pattern: '*'}\nb: {properties: {default: {pattern: c}}}", "javascript search /c/u"),
        ("p.yml", "{{- if .a }}\n" + RELABEL.format("${RE}"), "skipped"),
        ("nginx.conf", "location ~ ^/${A}/x {\nreturn 200; # old; rewrite (a b;", "skipped"),
        ("crs.conf", 'SecRule ARGS "a+" "id:1"\nSecRule ARGS "@pm b"', "pcre search /a+/sDb"),
        ("tasks.json", '{"pattern": "**/*.c"}', ""),
        (".pre-commit-config.yaml", "exclude: ^a/\nrepos: [{hooks: [{files: b$}]}]", "python search /^a//; python search /b$/"),
        (".gitleaks.toml", "[[rules]]\nregex = '''a\\d'''\n[rules.allowlist]\npaths = [\"b\\\\.c\"]", r"go search /a\d/; go search /b\.c/"),
        ("renovate.json5", "{customManagers: [{matchStrings: ['a\\\\d',],},]}", r"re2 search /a\d/"),
        ("renovate.json", '{"packageRules": [{"matchPackageNames": ["a*", "!/^b/i"]}]}', "re2 search /^b/i"),
        ("crs.conf", '# SecRule A "@rx b"\nSecRule ARGS "@rx a\\"" \\\n  "id:1"', r'pcre search /a\"/sDb'),
        ("nginx.conf", 'location ~* \\.a$ {\n rewrite "^/b{2}" /c;\n}\nlocation /d {}', r"pcre search /\.a$/bi; pcre search /^/b{2}/b"),
        (".htaccess", "RewriteRule ^a$ b [L,NC]\nRewriteRule !^c - [F]", "pcre search /^a$/sDbi; pcre search /^c/sDb"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_pattern_is_judged_as_its_tool_does(name, text, expected, ending):
    assert found(read(name, text.replace("\n", ending))) == expected


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.yml", RELABEL.format("a\n    # §")),
        ("p.yml", RELABEL.format("|-\n      a\n    # §")),
        ("s.json", SCHEMA.format('\n"pattern": "^a$",\n// §\n"type": "string"')),
        ("gitleaks.toml", "[[rules]]\nregex = '^a$' # §"),
        ("crs.conf", 'SecRule ARGS "@rx ^a$" \\\n  "id:1"\n# §'),
    ],
)
def test_a_comment_below_is_a_test(faxp, tmp_path, name, text):
    for test, summary in (('match: "a"', "1 passed"), ('match: "ab"', "0 passed, 1 failed")):
        (tmp_path / name).write_text(text.replace("§", test), "utf-8-sig")
        assert f"1 file: {summary}" in faxp("check", tmp_path)[1]


def test_a_project_names_its_own_places(faxp, tmp_path):
    (tmp_path / "faxp.toml").write_text(
        '[[patterns]]\nfiles = ["rules/*.yml"]\nkeys = ["parsers.*.regex"]\nflavor = "pcre"\n'
        "[[patterns]]\nfiles = ['*.filter']\nfind = '^match = (?P<pattern>.*)$'\ncomment = ';'"
    )
    (tmp_path / "rules").mkdir()
    for name in ("rules/a.yml", "b.yml"):
        (tmp_path / name).write_text('parsers:\n  - regex: a++\n    # match: "a"')
    (tmp_path / "a.filter").write_text('match = b+\n; reject: "a"')
    status, printed, _ = faxp("check", tmp_path)
    assert status == 1
    assert "b.yml:3:14: warning: this test is not run" in printed
    assert printed.endswith("2 patterns checked\n3 files: 2 passed, 1 undecided\n")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("files = ['a']", "keys or find"),
        ("files = ['a']\nfind = '('", "no regex"),
        ("files = ['a']\nfind = 'a'", "needs a group"),
        ("files = ['a']\nkeys = ['a']\nflavor = 'perl'", "the flavor is one of"),
        ("files = ['a']\nkey = ['a']", "key is none of"),
    ],
)
def test_a_malformed_table_is_named(faxp, tmp_path, table, words):
    (tmp_path / "faxp.toml").write_text(f"[[patterns]]\n{table}")
    assert words in faxp("check", tmp_path)[2]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.yml", "relabel_configs: # regex\n" + "- " * 5000 + "a"),
        ("s.json", SCHEMA.format('"pattern":' + "[" * 5000 + "]" * 5000)),
        ("gitleaks.toml", "rules.regex = " + "[" * 5000 + "]" * 5000),
        ("p.yml", RELABEL.format("a") + "#" * 6_000_000),
    ],
    ids=["yaml", "json", "toml", "large"],
)
def test_a_file_too_deep_or_too_large_is_refused(name, text):
    [refusal] = read(name, text).diagnostics
    assert "than the limit" in refusal.message


def test_aliases_are_not_expanded():
    levels = [f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]" for n in range(60)]
    text = "\n".join(["openapi: 3.0.0", "a0: &a0 {pattern: b}", *levels, "c: &c [*c]"])
    assert "/b/" in found(read("api.yaml", text)) or read("api.yaml", text).diagnostics


@pytest.mark.parametrize(
    ("name", "text", "value_of"),
    [
        *(
            ("p.yml", f"relabel_configs:{form}", lambda t: yaml.safe_load(t)["relabel_configs"][0]["regex"])
            for form in ("\n- regex: x", "\n- regex: 'x'", '\n- regex: "x"', " [{regex: x}]", "\n- regex: >-\n    x\n")
        ),
        ("s.json", SCHEMA.format('"pattern": "x"'), lambda text: json.loads(text)["pattern"]),
        *(
            ("gitleaks.toml", f"[[rules]]\nregex = {q}x{q}", lambda t: tomllib.loads(t)["rules"][0]["regex"])
            for q in ("'", '"', "'''", '"""')
        ),
    ],
)  # fmt: skip
def test_a_real_parser_reads_a_repair_as_it_is_meant(name, text, value_of):
    rng, [rule], written = Random(0), read(name, text).rules, 0
    for _ in range(300):
        new = "".join(rng.choices("a1\\'\"#: -[]{},*&|?é\t\n", k=rng.randint(1, 4)))
        if edits := rule.pattern.rewritten([Replacement(Span(0, 1), new)]):
            written += 1
            assert value_of(rewritten(text, edits)) == new
    assert written > 150


def test_a_repair_does_not_end_the_pattern_in_its_line():
    [rule] = read("nginx.conf", "location ~ a {").rules
    assert rule.pattern.rewritten([Replacement(Span(1, 1), "+")])
    assert rule.pattern.rewritten([Replacement(Span(1, 1), "{2}")]) is None


@pytest.mark.parametrize("header", ["|", "|-", ">", ">-"])
def test_a_repair_keeps_a_block_whole(header):
    text = RELABEL.format(f"{header}\n      ab\n      c")
    [rule] = read("p.yml", text).rules
    old, written = rule.spec.pattern, 0
    for start, end in combinations_with_replacement(range(len(old) + 1), 2):
        if edits := rule.pattern.rewritten([Replacement(Span(start, end), "?")]):
            [entry] = yaml.safe_load(rewritten(text, edits))["scrape_configs"][0]["relabel_configs"]
            assert entry == {"regex": f"{old[:start]}?{old[end:]}", "action": "keep"}
            written += 1
    assert written > 5


def test_tests_after_an_error_are_said_not_to_run():
    [said] = read("p.yml", RELABEL.format('"a\\d"\n    # match: "b"')).diagnostics
    assert "the tests below are not run, as this is not YAML" in said.message
