"""What nginx, Apache, browsers and other tools do around their patterns."""

# One case is one line.
# ruff: noqa: E501

import json
from random import Random

import pytest

from faxp.errors import Span
from faxp_ls.document.source_map import Replacement
from support.hosts import found, read, rewritten


@pytest.fixture
def check(faxp, tmp_path):
    def run(name, text):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
        return faxp("check", "--strict", tmp_path)[:2]

    return run


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        (".htaccess", 'RewriteRule ^old2$ /new [R]\n# match: "/old2"\n# match: "old2?a=1"', 2),
        (".htaccess", 'RewriteBase /blog\nRewriteRule ^a$ b\n# match: "/blog/a"', 1),
        (".htaccess", 'RewriteRule ^/?$ b\n# match: "/"', 1),
        ("a.conf", '<VirtualHost *>\nRewriteRule "^/a b$" c\n# match: "/a%20b"\n</VirtualHost>', 1),
        ("a.conf", '<Directory /w>\n</Directory>\nRewriteRule ^/a$ c\n# match: "/a"', 1),
        ("a.conf", 'location ~ ^/é/b$ {\n# match: "/%C3%A9//x/.././b?c#d"\n}', 1),
        ("a.conf", 'merge_slashes off;\nlocation ~ ^/a/b$ {\n# reject: "/a//b"\n}', 1),
        ("a.conf", 'rewrite ^/a$\n  /b last;\n# match: "/a"', 1),
        ("a.html", '<input type="email" multiple pattern="[a-z]+@x\\.org">\n<!-- match: "a@x.org, b@x.org" -->\n<!-- reject: "a@x.org,b@y.org" -->', 2),
        ("a.jsx", 'let a = <input type="url" pattern="a:b" />\n// match: " a:\\nb "', 1),
    ],
)  # fmt: skip
def test_a_string_is_prepared_as_the_tool_does(check, name, text, count):
    assert check(name, text) == (0, f"1 pattern checked\n1 file: {count} passed\n")


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        (".htaccess", 'RewriteRule ^/old$ /new\n# match: "/old"', "Apache drops the leading slash"),
        (".htaccess", "RewriteRule ^/old$ /new", "matches no request's path"),
        ("a.conf", "<Directory /w>\nRewriteRule ^(/a|/b) c\n</Directory>", "matches no request's path"),
        ("a.conf", "<VirtualHost *>\nRewriteRule ^a c\n</VirtualHost>", "Add the slash"),
        ("a.conf", '<Location /a>\nRewriteRule a c\n# match: "/a"\n</Location>', "path on disk"),
        ("a.conf", 'RewriteRule a c\n# match: "/a%2Fb"', "AllowEncodedSlashes"),
        ("a.conf", 'rewrite ^/page\\.php\\?id=(\\d+)$ /p/$1;\n# match: "/page.php?id=3"', "nginx takes off the query"),
        ("a.conf", "rewrite ^/page\\.php\\?id=(\\d+)$ /p/$1;", "only a URL with %3F"),
        ("a.conf", 'location ~ ^/my%20file$ {\n# match: "/my%20file"\n}', "nginx decodes the path"),
        ("a.conf", "location ~ ^/my%20file$ {\n}", "encoded twice"),
        ("a.conf", 'location ~ a {\n# match: "/../a"\n}', "above the root"),
        ("a.conf", 'rewrite ^/aisle([0-9]{2})$ /a?n=$1;\n# match: "/aisle12"', "error: nginx ends a word at {"),
        ("a.conf", "server { location ~* ^/\\p{L}$ {\n} }", "warning: nginx ends a word at {"),
        ("a.schema.json", '{"properties": {"a": {"pattern": "^\\d{2}$"}}}', "JSON has no escape \\d: write \\\\d"),
        ("a.schema.json", '{"pattern": "a\\.b"}', "JSON has no escape \\."),
        ("renovate.json5", "{matchStrings: ['\\d']}", "JSON5 reads \\d as d"),
        ("p.yml", 'relabel_configs:\n- regex: "\\d"', "double the backslash"),
        ("tag.schema.json", '{"properties": {"a": {\n"pattern": "^[a-z]+$"\n// match: "A1"\n}}}', "1 failed"),
        ("tag.yml", 'properties:\n  a:\n    pattern: ^a$\n    # match: "b"', "1 failed"),
        ("a.html", '<input type="number" pattern="[0-9]*">\n<!-- reject: "1.5" -->', "of the type number"),
        (".github/renovate.json", '{"customManagers": [{"matchStrings": ["(a"]}]}', "[syntax]"),
        ("v.phtml", '<?php if (preg_match("/[A-z]/", $x)) { ?>ok<?php } ?>', "`A-z` is a range"),
    ],
)  # fmt: skip
def test_a_mistake_is_named(check, name, text, words):
    status, printed = check(name, text)
    assert status == 1
    assert words in printed


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (".htaccess", "RewriteRule ^/?a$ b\nRewriteRule ^/a|^b c\nRewriteRule ^a[^?]*\\??$ b"),
        ("a.conf", "RewriteRule ^a$ b\nlocation ~ a{}\n# rewrite ^/a{2} b;"),
        ("a.conf", 'SecRule ARGS:f "! @rx ^foo$" "id:9"\nSecRule ARGS:a "! @streq foo(" "id:3"\nSecRule ARGS:b "! ^foo$" "id:5"'),
        ("renovate.json", json.dumps({"matchStrings": [r"(?<depName>\p{Letter}+)", r"\p{Script=Latin}"]})),
        ("crd.yaml", "openAPIV3Schema:\n  properties:\n    logs:\n      default:\n      - pattern: '*.log'"),
        ("p.yml", "scrape_configs:\n  - relabel_configs:\n      - regex: a)|(b\n"),
    ],
)  # fmt: skip
def test_what_the_tool_takes_has_no_warning(check, name, text):
    assert check(name, text)[0] == 0


def test_modsecurity_3_is_named_where_it_differs(check):
    tests = '# reject: "x\\nadmin"\n# reject: "admin\\n"\n# match: "admin"'
    status, printed = check("a.conf", f'SecRule ARGS "@rx ^admin$" "id:7"\n{tests}')
    assert (status, printed.count("note: In ModSecurity 3")) == (0, 2)


def test_nginx_makes_a_tab_before_the_regex_sees_it(check):
    assert "1 passed" in check("a.conf", 'location ~ "(?x)a\\tb" {\n# match: "ab"\n}')[1]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.conf", r"location ~ a\\\\\.\;\" {", r'pcre search /a\\\.\;"/b'),
        ("a.conf", "location ~*a$\n{", "pcre search /a$/bi"),
        ("a.conf", "\ufeffrewrite\n 'a\\'' b;", "pcre search /a'/b"),
        (".htaccess", "\ufeffRewriteRule a b", "pcre search /a/sDb"),
        (".pre-commit-config.yaml", "\ufeffrepos: []\nexclude: a\n", "python search /a/"),
        ("c.yaml", "openAPIV3Schema: {properties: {default: {items: {pattern: a}}}}", "go search /a/"),
    ],
)  # fmt: skip
def test_a_pattern_is_read_as_it_is_written(name, text, expected):
    assert found(read(name, text)) == expected


@pytest.mark.parametrize("quote", ["", '"', "'"])
def test_an_edited_nginx_word_is_read_back(quote):
    text = f"location ~ {quote}x{quote} {{"
    rng, [rule], written = Random(0), read("a.conf", text).rules, 0
    for _ in range(300):
        new = "".join(rng.choices("adtn\\\\\"'; {}#\t", k=rng.randint(1, 4)))
        if "{{" not in new and (edits := rule.pattern.rewritten([Replacement(Span(0, 1), new)])):
            written += 1
            [again] = read("a.conf", rewritten(text, edits)).rules
            assert again.spec.pattern == new
    assert written > 100


def test_the_fix_of_a_json_escape_gives_json():
    text = r'{"pattern": "\b\d\.\\w\n"}'
    [fault] = read("a.schema.json", text).diagnostics
    assert json.loads(rewritten(text, fault.fix.edits)) == {"pattern": "\\b\\d\\.\\w\n"}
