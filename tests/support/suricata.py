"""Runs the real Suricata, offline, on a capture that is written here."""

import json
import re
import shutil
import struct
import subprocess

import pytest

needed = pytest.mark.skipif(not shutil.which("suricata"), reason="Suricata is not installed")

_CLIENT, _SERVER = bytes([192, 0, 2, 1]), bytes([192, 0, 2, 2])
_FIRST_PORT = 1024
_CONFIG = """%YAML 1.1
---
outputs:
  - eve-log: {enabled: yes, filetype: regular, filename: eve.json, types: [{alert: {metadata: no}}]}
packet-alert-max: 255
stream: {checksum-validation: no, memcap: 512mb}
flow: {memcap: 512mb}
app-layer: {protocols: {http: {enabled: yes}}}
"""


def alerts(folder, rules, payloads, protocol="udp"):
    """The pairs of a rule's and a payload's index that fire, and the rules that Suricata refuses.

    Each payload is a flow of its own: one datagram, or a TCP connection to port 80.
    """
    lines = (
        f"alert {protocol} any any -> any any ({o} sid:{n};)\n" for n, o in enumerate(rules, 1)
    )
    (folder / "t.rules").write_text("".join(lines), "utf-8")
    (folder / "t.yaml").write_text(_CONFIG)
    (folder / "eve.json").unlink(missing_ok=True)
    flow = _datagram if protocol == "udp" else _connection
    packets = [p for port, payload in enumerate(payloads, _FIRST_PORT) for p in flow(port, payload)]
    records = (struct.pack("<4I", 1, at, len(p), len(p)) + p for at, p in enumerate(packets))
    header = struct.pack("<IHH4I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101)
    (folder / "t.pcap").write_bytes(header + b"".join(records))
    command = "suricata -c t.yaml -r t.pcap -S t.rules -l . -k none --runmode single"
    done = subprocess.run(
        [*command.split(), "--set", "unix-command.enabled=no"],
        cwd=folder,
        capture_output=True,
        check=True,
    )
    refused = re.findall(rb"t\.rules at line (\d+)", done.stdout + done.stderr)
    events = map(json.loads, (folder / "eve.json").read_text().splitlines())
    fired = {
        (e["alert"]["signature_id"] - 1, max(e["src_port"], e["dest_port"]) - _FIRST_PORT)
        for e in events
    }
    return fired, {int(line) - 1 for line in refused}


def _ip(source, target, protocol, body):
    return (
        struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(body), 0, 0, 64, protocol, 0)
        + source
        + target
        + body
    )


def _datagram(port, payload):
    return [_ip(_CLIENT, _SERVER, 17, struct.pack(">4H", port, 9, 8 + len(payload), 0) + payload)]


def _connection(port, request):
    def segment(to_server, seq, ack, flags, data=b""):
        ends, ports = (_CLIENT, _SERVER), (port, 80)
        order = 1 if to_server else -1
        head = struct.pack(">HHIIBBHHH", *ports[::order], seq, ack, 0x50, flags, 65535, 0, 0)
        return _ip(*ends[::order], 6, head + data)

    end = 1 + len(request)
    return [
        segment(True, 0, 0, 0x02),
        segment(False, 0, 1, 0x12),
        segment(True, 1, 1, 0x10),
        segment(True, 1, 1, 0x18, request),
        segment(False, 1, end, 0x10),
        segment(True, end, 1, 0x14),
    ]
