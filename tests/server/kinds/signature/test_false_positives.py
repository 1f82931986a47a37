"""A signature that fires on a `reject:` test: its path, and the repairs in the rule's own terms."""

import json
import re

import pytest

from faxp_ls.cli.main import main
from support import suricata
from support.editor import start

AGENT = 'http: "GET / HTTP/1.1\\r\\nUser-Agent: %s\\r\\n\\r\\n"'
CASES = [
    (
        'dns.query; content:"shop.example";',
        [': "www.shop.example"', ': "workshop.example"'],
        'dns.query; dotprefix; content:".shop.example"; endswith;',
    ),
    ('tls.sni; content:".a.com";', [': "b.a.com.au"'], 'tls.sni; content:".a.com"; endswith;'),
    (
        'http.uri; content:"/admin"; nocase;',
        [': "/admin/x"', ': "/docs/admin"'],
        'http.uri; content:"/admin"; nocase; startswith;',
    ),
    ('http.uri; content:".exe";', [': "/a.exe.html"'], 'http.uri; content:".exe"; endswith;'),
    ('http.uri; content:"/";', [': "/"', ': "/a/"'], 'http.uri; content:"/"; bsize:1;'),
    (
        'content:"id=";',
        [': "a id=1"', ': "abc id=22"', ': "some long text id=3"'],
        'content:"id="; depth:7;',
    ),
    (
        'content:"SITE"; content:"EXEC"; distance:1;',
        [': "SITE EXEC x"', ': "SITE HELP EXEC x"'],
        'content:"SITE"; content:"EXEC"; distance:1; within:4;',
    ),
    (
        'http.user_agent; content:"bot"; nocase;',
        [': "a Googlebot/2"', ': "a CUBOT P30"'],
        'http.user_agent; content:"bot"; nocase; content:!"CUBOT";',
    ),
    (
        'msg:"é"; content:"curl"; http_user_agent;',
        [" " + AGENT % "my curl/8", " " + AGENT % "my curlew/8"],
        'msg:"é"; content:"curl"; http_user_agent; pcre:"/curl\\b/V";',
    ),
    ('http.uri; pcre:"/bot|spy/i";', [': "/CUBOT"'], 'http.uri; pcre:"/\\bbot|spy/i";'),
]


def rules_file(options, tests):
    protocol = next(iter(re.findall(r"dns|tls|http", options)), "tcp")
    lines = [f"# match{each}" for each in tests[:-1]] + [f"# reject{tests[-1]}"]
    return "\n".join([f"alert {protocol} any any -> any any ({options} sid:1;)", *lines, ""])


def failure(tmp_path, capsys, options, tests):
    (tmp_path / "a.rules").write_text(rules_file(options, tests), "utf-8")
    main(["check", "--json", str(tmp_path / "a.rules")])
    [file] = json.loads(capsys.readouterr().out)["files"]
    [found] = (each for each in file["rules"][0]["tests"] if "repairs" in each)
    return found


@pytest.mark.parametrize(("options", "tests", "repaired"), CASES)
def test_the_first_repair(tmp_path, capsys, options, tests, repaired):
    assert (
        failure(tmp_path, capsys, options, tests)["repairs"][0]["pattern"] == f"{repaired} sid:1;"
    )


def test_no_number_is_fitted_to_the_payload(tmp_path, capsys):
    options = 'content:"a"; content:"b"; within:50;'
    found = failure(tmp_path, capsys, options, [': "..a.......b.."'])
    assert found["repairs"]
    assert all(set(re.findall(r"\d+", each["pattern"])) == {"50", "1"} for each in found["repairs"])
    assert all(each["title"].startswith("A guess") for each in found["repairs"])
    assert [each["text"] for each in found["path"]] == [[2, 3], [10, 11]]


@suricata.needed
def test_suricata_loads_the_repaired_rules(tmp_path):
    lines = [rules_file(repaired, tests).splitlines()[0] for _, tests, repaired in CASES]
    rules = [each.replace("sid:1", f"sid:{n}") for n, each in enumerate(lines, 1)]
    assert suricata.alerts(tmp_path, [], [b"a"]) == (set(), set())
    assert suricata.run(tmp_path, rules, (tmp_path / "t.pcap").read_bytes())[1] == set()


async def test_the_first_quick_fix_mends_the_rule():
    options, tests, repaired = CASES[0]
    async with start() as editor:
        [failed] = await editor.open(rules_file(options, tests), "file:///a.rules", "plaintext")
        editor.apply((await editor.actions(failed.range))[0])
        assert editor.text == rules_file(repaired, tests)
