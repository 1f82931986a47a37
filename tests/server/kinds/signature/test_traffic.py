"""Whole rules on raw requests and captures, in comments and through `faxp traffic`."""

import json
from pathlib import Path
from random import Random

import pytest

from faxp_ls.checking.review import review
from faxp_ls.cli.main import main
from faxp_ls.document.lines import Lines
from faxp_ls.formats.signatures.reader import read_signatures
from faxp_ls.kinds.signature.traffic.capture import read_capture
from faxp_ls.kinds.signature.traffic.model import BadTraffic
from support import captures, exchanges
from support.editor import start
from support.hovers import hover

CASES = json.loads((Path(__file__).parents[3] / "cases/signatures.json").read_text())
REQUEST = b"GET /?q=a%20b HTTP/1.1\r\nHost: example.com\r\nCookie: id=1\r\n\r\n"
PAGE = b"x" * 20_000 + b"<title>" + b"y" * 23 + b"Login"
RESPONSE = b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n%s" % (len(PAGE), PAGE)
RULES = """\
alert http any any -> any 80 (http.method; content:"GET"; http.uri; content:"a b"; sid:1;)
alert http any any -> any 81 (http.uri; content:"a b"; sid:2;)
alert dns any any -> any any (dns.query; dotprefix; content:".example.com"; endswith; sid:3;)
alert tls any any -> any any (tls.sni; content:"tls.example"; sid:4;)
alert http any any -> any any (file.data; content:"<title>"; content:"Login"; within:20; sid:5;)
alert http any any -> any any (flowbits:isset,a; http.uri; content:"q="; sid:6;)
alert tcp any any -> any any (flow:to_client; content:"Cookie"; sid:7;)
"""


def rule(options, test):
    return f"alert http any any -> any any ({options} sid:1;)\n# {test}\n"


def checked(text):
    return review(read_signatures(Lines(text)))


def capture():
    web = captures.connection((REQUEST, RESPONSE), size=1400)
    web[6], web[7] = web[7], web[6]  # Out of order.
    query = captures.datagram(exchanges.query("www.example.com"), to=53)
    return captures.pcap(web, query, captures.connection(exchanges.hello("tls.example"), 9999, 443))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "in").mkdir()
    monkeypatch.chdir(tmp_path / "in")
    Path("a.rules").write_text(RULES)
    Path("a.pcap").write_bytes(capture())
    return tmp_path / "in"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["rule"][-60:])
def test_what_the_engines_do(case):
    found = checked(f"{case['rule']}\n{case['test']}\n")
    is_invalid = found.subjects[0].support.status == "invalid"
    assert ("invalid" if is_invalid else found.verdicts[0].matches) == case["verdict"]
    assert "never-matches" not in [each.code for each in found.diagnostics]


@pytest.mark.parametrize(
    ("options", "few", "many", "limit"),
    [
        ('content:"a"; content:"x"; within:1;', 1400, 4000, "inspection-recursion-limit"),
        ('pcre:"/^(?:[^x]|yy)*x/";', 300, 1400, "pcre limit"),
    ],
)
def test_past_the_engines_limits_is_undecided(options, few, many, limit):
    tests = f'try: "{"a" * few}x"\n# try: "{"a" * many}x"'
    short, long = checked(rule(options, tests)).verdicts
    assert (short.matches, long.matches) == (True, None)
    assert limit in long.why_undecided


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ('http.uri; content:"a%20b";', "Suricata decodes and normalises it"),
        ('http.header; content:"id=1";', "That text is in `http.cookie`"),
        ('http.user_agent; content:!"a";', "not even a negated one"),
        ('http.method; content:"GET"; http.host; content:"x.com";', "`http.host` = `example.com`"),
        ('http.stat_code; content:"200";', "looks at a response"),
    ],
)
def test_why_a_request_does_not_fire(options, words):
    first, rest = json.dumps(REQUEST[:20].decode()), json.dumps(REQUEST[20:].decode())
    assert words in hover(rule(options, f"try http: {first}\n#    {rest}"), read_signatures)


def test_several_named_buffers_get_one_verdict():
    tests = (f'try http.method: "{each}" http.uri: "/a"' for each in ("GET", "PUT"))
    found = checked(rule('http.method; content:"GET"; http.uri; content:"a";', "\n# ".join(tests)))
    assert [each.matches for each in found.verdicts] == [True, False]


def test_the_command_on_a_capture(folder, capsys):
    assert main(["traffic", "--json", "a.rules", "a.pcap"]) == 0
    told = json.loads(capsys.readouterr().out)
    assert (told["fired"], told["undecided"]) == ([1, 3, 4], [])
    main(["traffic", "--sid", "5", "a.rules", "a.pcap"])
    assert "off by 8 bytes" in capsys.readouterr().out


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_command_on_a_saved_request(folder, capsys, encoding):
    Path("r.txt").write_bytes(REQUEST.decode().replace("\r", "").strip().encode(encoding))
    main(["traffic", "a.rules", "r.txt"])
    said = capsys.readouterr().out
    assert "✓ sid:1" in said
    assert "addresses and ports" in said


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("a.pcap", "1 passed"),
        ("cut.pcap", "cut short before its first packet"),
        ("a.rules", "no pcap"),
        ("../out.pcap", "outside the workspace"),
        ("link.pcap", "outside the workspace"),
        (".", "cannot be read"),
    ],
)
def test_a_path_in_a_comment(folder, capsys, name, words):
    Path("cut.pcap").write_bytes(capture()[:50])
    Path("../out.pcap").write_bytes(capture())
    Path("link.pcap").symlink_to("../out.pcap")
    Path("b.rules").write_text(rule('http.uri; content:"a b";', f'match pcap: "{name}"'))
    main(["check", "b.rules"])
    assert words in capsys.readouterr().out


def test_damage_is_an_error_or_is_read():
    rng, refused = Random(0), 0
    whole = captures.pcap(captures.connection(exchanges.exchange(rng)))
    for _ in range(500):
        data = bytearray(whole)
        for _ in range(3):
            data[rng.randrange(len(data))] = rng.randrange(256)
        try:
            read_capture(bytes(data))
        except BadTraffic:
            refused += 1
    assert 0 < refused < 400


async def test_the_mark_is_on_the_raw_request_and_the_fix_works():
    async with start() as editor:
        text = rule('http.uri; content:"a%20b";', f"match http: {json.dumps(REQUEST.decode())}")
        [failure] = await editor.open(text, "file:///a.rules", "plaintext")
        assert editor.under(failure.range) == "a%20b"
        editor.apply((await editor.actions(failure.range))[0])
        assert await editor.diagnostics() == []


async def test_a_rule_that_does_not_load_has_a_quick_fix():
    async with start() as editor:
        text = rule('content:"/a"; http.uri;', 'match: "/a"')
        [error] = await editor.open(text, "file:///a.rules", "plaintext")
        editor.apply((await editor.actions(error.range))[0])
        assert '(http.uri; content:"/a"; sid:1;)' in editor.text
