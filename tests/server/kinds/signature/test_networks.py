"""`faxp traffic` on a network: its variables, its mixed traffic, and rules that work together."""

import gzip
import io
import json
import struct
from pathlib import Path

import dpkt
import pytest

from faxp_ls.cli.main import main
from support import captures, exchanges, suricata

CASES = Path(__file__).parents[3] / "cases/traffic"
VARIABLES = """%YAML 1.1
---
vars:
  address-groups:
    HOME_NET: "[192.168.0.0/16,10.0.0.0/8,172.16.0.0/12]"
    EXTERNAL_NET: "!$HOME_NET"
    CLIENTS: "[192.0.2.0/24,!192.0.2.2]"
  port-groups:
    HTTP_PORTS: "80"
"""
ANY = "any any -> any any"
GET = (b"GET /a HTTP/1.1\r\nHost: a\r\n\r\n", b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nMZ")
WEB = captures.pcap(captures.connection(GET))


@pytest.fixture
def traffic(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("vars.yaml").write_text(VARIABLES)

    def run(rules, capture=WEB, *options, as_json=True):
        lines = (r if "sid:" in r else f"{r[:-1]} sid:{n};)" for n, r in enumerate(rules, 1))
        Path("a.rules").write_text("\n".join(lines) + "\n")
        Path("a.pcap").write_bytes(capture)
        status = main(["traffic", *options, *(["--json"] if as_json else []), "a.rules", "a.pcap"])
        said = capsys.readouterr()
        return said.err if status else json.loads(said.out) if as_json else said.out

    return run


@pytest.mark.parametrize(
    "case", json.loads((CASES / "expected.json").read_text()), ids=lambda case: case["capture"]
)
def test_the_alerts_of_suricata(traffic, case):
    told = traffic(case["rules"], (CASES / case["capture"]).read_bytes(), "--vars", "vars.yaml")
    assert (told["fired"], told["undecided"]) == (case["fires"], [])


def test_variables_are_judged_or_assumed(traffic):
    heads = [
        "$CLIENTS any -> !$CLIENTS $HTTP_PORTS",
        "$HOME_NET any -> any any",
        "$X any -> any 80",
    ]
    rules = [f'alert http {each} (http.uri; content:"/a";)' for each in heads]
    told = traffic(rules, WEB, "--vars", "vars.yaml")
    assert (told["fired"], told["assumes"], told["invalid"]) == ([1], {}, [3])
    told = traffic(rules)
    assert (told["fired"], told["assumes"]["2"]) == ([1, 2, 3], ["192.0.2.1 is in $HOME_NET"])
    assert "if 192.0.2.1 is in $HOME_NET" in traffic(rules, as_json=False)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a: [", "no valid YAML"),
        ("a: 1", "no vars"),
        ("vars: {address-groups: {A: $B, B: $A}}", "defined by each other"),
        ("vars: {address-groups: {A: 10.0.0.300}}", "value of A"),
        ("[" * 5000, "no valid YAML"),
    ],
    ids=range(5),
)
def test_variables_that_cannot_be_read(traffic, text, words):
    Path("vars.yaml").write_text(text)
    assert words in traffic([], WEB, "--vars", "vars.yaml")


def test_the_setting_and_flowbits_in_a_test(traffic, capsys):
    Path("a.pcap").write_bytes(WEB)
    Path("faxp.toml").write_text('suricata-vars = "vars.yaml"')
    Path("b.rules").write_text(
        'alert http $HOME_NET any -> any any (http.uri; content:"/a"; sid:1;)\n'
        '# reject pcap: "a.pcap"\n'
        f'alert http {ANY} (http.uri; content:"/a"; flowbits:set,a; noalert; sid:2;)\n'
        f'alert http {ANY} (flowbits:isset,a; file.data; content:"MZ"; sid:3;)\n'
        '# match pcap: "a.pcap"\n'
        f'alert http {ANY} (flowbits:isset,elsewhere; file.data; content:"MZ"; sid:4;)\n'
        '# reject pcap: "a.pcap"\n'
    )
    main(["check", "b.rules"])
    said = capsys.readouterr().out
    assert "2 passed, 1 undecided" in said
    assert "no rule in this file sets elsewhere" in said


def test_what_matches_in_silence_and_what_does_not_load(traffic):
    uri = 'http.uri; content:"/a";'
    rules = [
        f"alert http {ANY} ({uri} noalert;)",
        f"alert http {ANY} ({uri} threshold:type both,track by_src,count 2,seconds 9;)",
        f'pass http {ANY} (http.stat_code; content:"200";)',
        f'alert http {ANY} (file.data; content:"MZ";)',
        f"alert http {ANY} ({uri})",
        f"alert tcp {ANY} (dsize:5; app-layer-event:http.missing_host_header;)",
        f'alert tcp {ANY} (content:"zz"; reference:example.com/a;)',
        f'alert tcp {ANY} (content:"zz"; pcre:"/(/";)',
    ]
    told = traffic(rules)
    assert (told["fired"], told["silent"], told["invalid"]) == ([5], [1, 2, 3, 4], [6, 7, 8])
    said = traffic(rules, as_json=False)
    assert "sid:4: matches, but the pass rule sid:3 comes first" in said
    assert "lacks url," in said
    assert said.endswith("1 fired, 0 undecided, 4 silent, 3 not loaded\n")


def test_a_doubt_stays_in_its_flow(traffic):
    odd = captures.connection(b"GET /odd HTTP/1.1\r\nno colon\r\n\r\nsecond", port=10_001)
    contents = (
        'http.uri; content:"/a";',
        'http.host; content:"colon";',
        'http.host; content:"zz";',
    )
    rules = [f"alert http {ANY} ({each})" for each in contents]
    told = traffic(rules, captures.pcap(captures.connection(GET), odd))
    assert (told["fired"], told["undecided"]) == ([1], [2])
    assert told["reasons"]["2"].startswith("packet 14: ")


def pcapng():
    file = io.BytesIO()
    writer = dpkt.pcapng.Writer(file, linktype=101)
    for packet in captures.connection(GET):
        writer.writepkt(packet, 1)
    return file.getvalue()


@pytest.mark.parametrize(
    "saved",
    [
        gzip.compress(WEB),
        gzip.compress(WEB)[:-12],
        WEB[:-5],
        pcapng(),
        pcapng()[:-5],
        b"GET /a HTTP/1.1  \r\nHost: a \r\n \r\n",
        b"GET /a HTTP/1.1\rHost: a\r\r",
    ],
    ids=range(7),
)
def test_files_as_they_are_saved(traffic, saved):
    rule = f'alert http {ANY} (http.uri; content:"/a"; http.host; content:"a"; bsize:1;)'
    assert traffic([rule], saved)["fired"] == [1]


def der(tag, *contents):
    body = b"".join(contents)
    return (
        bytes([tag, 0x82]) + exchanges.counted(body, 2)
        if body[127:]
        else bytes([tag, len(body)]) + body
    )


def certificates():
    def name(**parts):
        numbers = {"C": 6, "O": 10, "CN": 3}
        pairs = (der(6, bytes([0x55, 4, numbers[k]])) + der(12, v) for k, v in parts.items())
        return der(0x30, *(der(0x31, der(0x30, each)) for each in pairs))

    algorithm = der(0x30, der(6, bytes.fromhex("2a864886f70d01010b")), der(5))
    validity, bits = der(0x30, *[der(0x17, b"200101000000Z")] * 2), der(3, b"\0\1")
    names = name(O=b"Issuer"), validity, name(C=b"NL", CN=b"a.example")
    signed = der(0x30, der(2, b"\x0a\x0b"), algorithm, *names, der(0x30, algorithm, bits))
    chain = exchanges.counted(exchanges.counted(der(0x30, signed, algorithm, bits), 3), 3)
    hello = b"\2" + exchanges.counted(b"\3\3" + bytes(33) + b"\0\x2f\0", 3)
    return b"\x16\3\3" + exchanges.counted(hello + b"\x0b" + exchanges.counted(chain, 3), 2)


def in_fragments(packet):
    head, body = packet[:20], packet[20:]
    return [
        head[:2] + struct.pack(">3H", 20 + len(piece), 7, place) + head[8:] + piece
        for place, piece in ((2, body[16:]), (0x2000, body[:16]))
    ]


def mixed_capture():
    flows = [
        captures.connection(GET),
        captures.connection(GET, 10_001),
        captures.connection((exchanges.hello("a.example"), certificates()), 10_002, 443),
        captures.connection((b"USER a\r\n", b"331 ok\r\n"), 10_003, 21),
        captures.connection((b"EHLO a\r\n", b"250 ok\r\n"), 10_004, 25),
        captures.connection(b"no handshake", 10_005, 7)[3:],
        captures.connection(b"CONNECT b.example:443 HTTP/1.1\r\n\r\n", 10_006),
        in_fragments(captures.datagram(b"a payload in fragments", 10_007)[0]),
        [captures.ip(1, b"\x08\0\0\0\0\1\0\1ping")],
    ]
    return captures.pcap(*flows)


MIXED = {
    "tls": [
        'tls.cert_subject; content:"C=NL, CN=a.example"; bsize:18;',
        'tls.cert_issuer; content:"O=Issuer";',
        'tls.cert_issuer; content:"a.example";',
        'tls.cert_serial; content:"0a:0b";',
        'tls.sni; content:"a.example"; flowbits:set,tls;',
        'flowbits:isset,tls; tls.certs; content:"Issuer";',
        'ja3.string; content:"771,47,0,,";',
    ],
    "ftp": ['content:"USER "; depth:5;', 'content:"EHLO";'],
    "smtp": ['content:"EHLO";', 'flow:to_client; content:"331";'],
    "tcp": [
        'content:"no hand";',
        'flow:established; content:"no hand";',
        "flags:S; threshold:type threshold,track by_src,count 6,seconds 9;",
        "flags:S; threshold:type threshold,track by_src,count 7,seconds 9;",
        "flags:*RU;",
    ],
    "udp": ['content:"payload in frag"; dsize:22;', "flow:established;"],
    "icmp": ['itype:8; content:"ping"; depth:4;', "itype:0;"],
    "ip": ["ip_proto:1;", "ip_proto:>17;"],
    "http": [
        'http.method; content:"CONNECT"; http.host; content:"b.example"; bsize:9;',
        'http.method; content:"CONNECT"; http.uri; content:"b.example";',
        'http.method; content:"GET"; detection_filter:track by_dst,count 1,seconds 9;',
        'http.method; content:"GET"; detection_filter:track by_dst,count 2,seconds 9;',
        'http.method; content:"GET"; flowbits:set,get;',
        'flowbits:isset,get; http.uri; content:"/a";',
        'flowbits:isnotset,get; file.data; content:"MZ";',
        'flowbits:isset,tls; file.data; content:"MZ";',
    ],
}


@suricata.needed
def test_mixed_traffic_against_suricata(traffic, tmp_path):
    options = [(protocol, each) for protocol, some in MIXED.items() for each in some]
    rules = [f"alert {p} {ANY} ({each} sid:{n};)" for n, (p, each) in enumerate(options, 1)]
    events, refused = suricata.run(tmp_path, rules, mixed_capture())
    told = traffic(rules, mixed_capture())
    assert not refused
    assert (told["fired"], told["reasons"]) == (
        sorted({e["alert"]["signature_id"] for e in events}),
        {},
    )
    assert 12 < len(told["fired"]) < len(rules) - 8


@suricata.needed
def test_suricata_settles_the_undecided_and_runs_nothing_unsafe(traffic, tmp_path):
    rules = [
        f'alert http {ANY} (http.uri; content:"/a"; flowbits:set,a; noalert;)',
        "reject tcp $CLIENTS any -> any any (flowbits:isset,a; stream_size:client,>,5;)",
        f"alert tcp {ANY} (stream_size:client,>,500;)",
        f"alert http {ANY} (http.uri; DataSet:set,u,type string,state {tmp_path}/written;)",
        f'alert http {ANY} (http.uri; content:"/a";)',
    ]
    assert traffic(rules)["undecided"] == [2, 3, 4]
    told = traffic(rules, gzip.compress(WEB), "--suricata", "--vars", "vars.yaml")
    assert (told["fired"], told["suricata"], told["undecided"]) == ([2, 5], [2, 3], [4])
    assert "Suricata is not asked" in told["reasons"]["4"]
    assert not (tmp_path / "written").exists()
    assert "sid:2 · says Suricata\n    if $CLIENTS is any" in traffic(
        rules, WEB, "--suricata", as_json=False
    )


def test_without_suricata(traffic, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "not installed" in traffic([], WEB, "--suricata")


def test_a_drop_rule_ends_the_alerts_of_its_flow(traffic):
    uri = 'http.uri; content:"/a";'
    rules = [f"drop http {ANY} ({uri})", f"alert http {ANY} ({uri})"]
    told = traffic([*rules, f'alert http {ANY} (file.data; content:"MZ";)'])
    assert (told["fired"], told["silent"]) == ([1, 2], [3])


def test_an_included_file_overrides_a_variable(traffic):
    Path("vars.yaml").write_text(VARIABLES + "include: own.yaml\n")
    rules = ['alert http $HOME_NET any -> any $HTTP_PORTS (http.uri; content:"/a";)']
    assert "own.yaml, which it includes, cannot be read" in traffic(
        rules, WEB, "--vars", "vars.yaml"
    )
    Path("own.yaml").write_text("vars.address-groups.HOME_NET: 192.0.2.1")
    assert traffic(rules, WEB, "--vars", "vars.yaml")["fired"] == [1]


@pytest.mark.parametrize(
    ("packet", "at", "data"), [(3, 28, b"\x10\0\0\0"), (1, 34, b"\0\5")], ids=["ack", "window"]
)
def test_a_segment_that_suricata_refuses_is_no_tick(traffic, packet, at, data):
    packets = captures.connection(GET)
    packets[packet] = packets[packet][:at] + data + packets[packet][at + len(data) :]
    told = traffic([f'alert http {ANY} (http.uri; content:"/a";)'], captures.pcap(packets))
    assert (told["fired"], told["undecided"]) == ([], [1])
