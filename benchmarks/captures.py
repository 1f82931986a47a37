"""`faxp traffic` beside Suricata, with a whole set of rules on ordinary captures."""

import json
import os
import re
import shutil
import struct
import subprocess
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.harness import Options, duration, progress, table
from benchmarks.wire import SCRIPTS
from faxp_ls.kinds.signature.traffic.files import records_of

_SETTINGS = Path("/etc/suricata/suricata.yaml")
# In `testing/btest/Traces` of zeek/zeek.
_CAPTURES = """
    wikipedia.pcap workshop_2011_browse.pcap var-services-std-ports.pcap http/bro.org.pcap
    http/get-gzip.pcap http/100-continue.pcap http/basic-auth-with-colon.pcap http/testmyids.pcap
    http/http-filename.pcap http/pipelined-requests.pcap http/multipart.pcap
    http/connect-with-header.pcap tls/chrome-34-google.pcap tls/tls-1.2-handshake-failure.pcap
    tls/smtp-starttls.pcap tls/client-certificate.pcap smtp.pcap ftp/ipv4.pcap ssh/ssh.pcap
    dns-caa.pcap dns/long-connection.pcap irc-dcc-send.pcapng irc-basic.pcap
    bittorrent/tracker.pcap mysql/auth.pcap ntp/ntpmode67.pcap rpc-portmap-sadmind.pcap
    smb/smb2.pcap icmp/5-pings.pcap tunnels/gre-sample.pcap
""".split()  # noqa: SIM905
_SCALED = "http/bro.org.pcap"


class _Compared(NamedTuple):
    alerts: int
    decided: int
    differing: int
    undecided: int
    ours: float
    theirs: float


def captures(options: Options) -> str:
    if not (options.captures and options.rules and shutil.which("suricata")):
        return "Skipped: it needs --captures, --rules and Suricata."
    names = _CAPTURES[:: options.size(1, 10)]
    with TemporaryDirectory() as name:
        folder, rules = Path(name), Path(name) / "all.rules"
        files = sorted(options.rules.glob("emerging-*.rules"))
        rules.write_bytes(b"\n".join(each.read_bytes() for each in files))
        count = len(re.findall(rb"(?m)^alert ", rules.read_bytes()))
        runs = [_compare(folder, rules, options.captures / n) for n in progress(names, "Captures")]
        scaled = []
        for copies in (0, 5, 50):
            (folder / "long.pcap").write_bytes(_repeated(options.captures / _SCALED, copies))
            scaled.append(_faxp(rules, folder / "long.pcap")[1])
    ratios = [each.ours / each.theirs for each in runs]
    alerts, decided, differing = (sum(each[at] for each in runs) for at in range(3))
    times = (duration(median(each[at] for each in runs)) for at in (4, 5))
    return table(
        (f"{count:,} rules on {len(runs)} captures", "Result"),
        [
            ("Verdicts that differ from Suricata's", differing),
            (
                "Suricata's alerts, by rule and capture; those that faxp decides",
                f"{alerts}; {decided}",
            ),
            (
                "Undecided rules on a capture: median, most",
                f"{median(r.undecided for r in runs):.0f}, {max(r.undecided for r in runs):,}",
            ),
            ("Processor time at the median: faxp, Suricata", ", ".join(times)),
            ("Their ratio: median, highest", f"{median(ratios):.2f}, {max(ratios):.2f}"),
            (
                "faxp on no packets, on 2.5 MB and on 25 MB of HTTP",
                ", ".join(map(duration, scaled)),
            ),
        ],
    )


def _compare(folder: Path, rules: Path, capture: Path) -> _Compared:
    (folder / "fast.log").unlink(missing_ok=True)
    command = ["suricata", "-c", _SETTINGS, "-S", rules, "-r", capture, "-l", folder, "-k", "none"]
    _, theirs = _timed([*command, "--runmode", "single", "--set", "unix-command.enabled=no"])
    alerts = {int(n) for n in re.findall(rb"\[\d+:(\d+):\d+\]", (folder / "fast.log").read_bytes())}
    told, ours = _faxp(rules, capture)
    fired, undecided = set(told["fired"]), set(told["undecided"])
    differing = (fired ^ alerts) - undecided
    return _Compared(len(alerts), len(alerts & fired), len(differing), len(undecided), ours, theirs)


def _faxp(rules: Path, capture: Path) -> tuple[dict[str, list[int]], float]:
    output, seconds = _timed(
        [SCRIPTS / "faxp", "traffic", "--json", "--vars", _SETTINGS, rules, capture]
    )
    return json.loads(output), seconds


def _timed(command: list[object]) -> tuple[bytes, float]:
    """A command's output, and the processor time that it takes."""
    before = os.times()
    output = subprocess.run(list(map(str, command)), capture_output=True, check=True).stdout
    return output, sum(os.times()[2:4]) - sum(before[2:4])


def _repeated(capture: Path, copies: int) -> bytes:
    """Copies of a capture of Ethernet, each an hour after the last, so that its flows are new."""
    records = list(records_of(capture.read_bytes()))
    return struct.pack("<IHH4I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1) + b"".join(
        struct.pack("<4I", int(seconds) + 3600 * copy, 0, len(frame), len(frame)) + frame
        for copy in range(copies)
        for _, seconds, frame in records
    )
