"""Runs the real Suricata, offline, with the settings that it ships with."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from support import captures

_CONFIG = Path("/etc/suricata/suricata.yaml")
needed = pytest.mark.skipif(
    not (shutil.which("suricata") and _CONFIG.exists()), reason="Suricata is not installed"
)

# Only the output, the memory and the search for literals differ: Hyperscan stops on odd rules.
_OWN = """
outputs:
  - eve-log: {enabled: yes, filetype: regular, filename: eve.json, types: [{alert: {metadata: no}}]}
logging: {outputs: [{console: {enabled: yes}}]}
unix-command: {enabled: no}
packet-alert-max: 255
"""


def run(folder, rules, capture):
    """The alerts on a capture's bytes, and the index of each rule that Suricata refuses."""
    shipped = re.sub(r"(?ms)^(?:outputs|logging|unix-command):.*?(?=^\w)", "", _CONFIG.read_text())
    (folder / "t.yaml").write_text(shipped + _OWN)
    (folder / "t.rules").write_text("\n".join(rules) + "\n", "utf-8")
    (folder / "t.pcap").write_bytes(capture)
    (folder / "eve.json").unlink(missing_ok=True)
    command = "suricata -c t.yaml -r t.pcap -S t.rules -l . -k none --runmode single"
    done = subprocess.run(
        [*command.split(), "--set", "stream.memcap=512mb", "--set", "mpm-algo=ac"],
        cwd=folder,
        capture_output=True,
        check=True,
    )
    refused = re.findall(rb"t\.rules at line (\d+)", done.stdout + done.stderr)
    events = (folder / "eve.json").read_text(errors="replace").split("\n")[:-1]
    return list(map(json.loads, events)), {int(line) - 1 for line in refused}


def alerts(folder, rules, payloads, protocol="udp"):
    """The pairs of a rule's and a payload's index that fire, and the rules that Suricata refuses.

    Each payload is a flow of its own: a datagram, or a request with perhaps its response.
    """
    lines = [f"alert {protocol} any any -> any any ({o} sid:{n};)" for n, o in enumerate(rules, 1)]
    flow = captures.datagram if protocol == "udp" else captures.connection
    flows = (flow(each, port) for port, each in enumerate(payloads, captures.FIRST_PORT))
    events, refused = run(folder, lines, captures.pcap(*flows))
    ports = ((e["alert"]["signature_id"], max(e["src_port"], e["dest_port"])) for e in events)
    return {(sid - 1, port - captures.FIRST_PORT) for sid, port in ports}, refused
