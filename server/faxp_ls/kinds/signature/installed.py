"""Having the installed Suricata settle undecided rules, offline and in a temporary folder."""

import json
import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from faxp import limits
from faxp.errors import InputError
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.signature.alerts import Alert
from faxp_ls.kinds.signature.judging.dependencies import Dependencies
from faxp_ls.kinds.signature.reading.variables import Variables
from faxp_ls.kinds.signature.reading.vocabulary import Dialect
from faxp_ls.kinds.signature.spec import SignatureRule, spec_of
from faxp_ls.kinds.signature.traffic.files import unzipped

# They run a script, or read or write a file of their choice.
_UNSAFE = frozenset(
    """lua luajit luaxform filestore dataset datarep tls.store tls_store filemd5 filesha1
    filesha256 iprep config tag""".split()  # noqa: SIM905
)
_UNSAFE_TEXT = re.compile(rf"(?i)(?:^|;)\s*({'|'.join(map(re.escape, sorted(_UNSAFE)))})\s*[:;]")
_NAME = re.compile(r"\$([\w-]+)")
# What differs between the settings that Suricata ships with and its built-in ones. No file of the
# user's is given to it, as that could name outputs, plug-ins or scripts.
_SETTINGS = """%YAML 1.1
---
vars: {vars}
outputs:
  - eve-log: {{enabled: yes, filetype: regular, filename: eve.json, types: [{{alert: {{}}}}]}}
logging: {{outputs: [{{console: {{enabled: yes}}}}]}}
unix-command: {{enabled: no}}
stats: {{enabled: no}}
classification-file: empty
reference-config-file: empty
threshold-file: empty
packet-alert-max: 255
mpm-algo: ac
spm-algo: bm
pcre: {{match-limit: 3500, match-limit-recursion: 1500}}
detect: {{inspection-recursion-limit: 3000}}
stream:
  memcap: 512mb
  reassembly: {{memcap: 512mb, depth: 1mb, toserver-chunk-size: 2560, toclient-chunk-size: 2560}}
flow-timeouts:
  default: {{new: 30, established: 300, closed: 0}}
  tcp: {{new: 60, established: 600, closed: 60}}
  udp: {{new: 30, established: 300}}
  icmp: {{new: 30, established: 300}}
decoder:
  teredo: {{enabled: true, ports: "3544"}}
  vxlan: {{enabled: true, ports: "4789"}}
  geneve: {{enabled: true, ports: "6081"}}
app-layer:
  protocols:
    http2: {{enabled: yes}}
    smb: {{enabled: yes, detection-ports: {{dp: "139, 445"}}}}
    tls: {{enabled: yes, detection-ports: {{dp: "443"}}}}
    dns:
      tcp: {{enabled: yes, detection-ports: {{dp: "53"}}}}
      udp: {{enabled: yes, detection-ports: {{dp: "53"}}}}
    smtp:
      enabled: yes
      mime: {{decode-mime: yes, decode-base64: yes, decode-quoted-printable: yes}}
      inspected-tracker:
        {{content-limit: 100000, content-inspect-min-size: 32768, content-inspect-window: 4096}}
    http:
      enabled: yes
      libhtp:
        default-config:
          personality: IDS
          request-body-limit: 100kb
          response-body-limit: 100kb
          request-body-minimal-inspect-size: 32kb
          request-body-inspect-window: 4kb
          response-body-minimal-inspect-size: 40kb
          response-body-inspect-window: 16kb
          response-body-decompress-layer-limit: 2
          http-body-inline: auto
          double-decode-path: no
          double-decode-query: no
"""


def settled(
    alerts: list[Alert], rules: Sequence[RuleDef], capture: bytes, variables: Variables
) -> list[Alert]:
    """The alerts, with Suricata's verdict for each undecided one that it may be asked about.

    Raises `InputError` if it is not installed, or fails.
    """
    if not (program := shutil.which("suricata")):
        raise InputError("Suricata is not installed, or not on PATH")
    asked: dict[RuleDef, list[SignatureRule]] = {}
    kept_back: dict[RuleDef, str] = {}
    dependencies = Dependencies(rules)
    for rule in (each.rule for each in alerts if each.fires is None and not each.refusal):
        if isinstance(rule, SignatureRule) and rule.sid is not None:
            needed = [rule, *dependencies.of(spec_of(rule))]
            if why := next(filter(None, map(_why_not_asked, needed)), ""):
                kept_back[rule] = why
            else:
                asked[rule] = needed
    given = list(dict.fromkeys(each for needed in asked.values() for each in needed))
    fired, refused = _run(program, given, capture, variables) if given else (set(), set())

    def settle(alert: Alert) -> Alert:
        if alert.rule in kept_back:
            return alert._replace(doubt=f"{alert.doubt}; {kept_back[alert.rule]}")
        if alert.rule not in asked:
            return alert
        own = alert._replace(fires=alert.sid in fired, doubt="", place="", is_suricatas=True)
        if alert.rule in refused:
            return own._replace(refusal="the installed Suricata does not load it")
        headers = (" ".join(spec_of(each).header) for each in asked[alert.rule])
        names = dict.fromkeys(name for each in headers for name in _NAME.findall(each))
        unset = [f"${each}" for each in names if each not in variables.addresses | variables.ports]
        return own._replace(assumed=tuple(f"{each} is any" for each in unset))

    return [settle(each) for each in alerts]


def _why_not_asked(rule: SignatureRule) -> str:
    """Why Suricata is not given a rule; empty if it is.

    The text decides, whatever is made of it.
    """
    if unsafe := _UNSAFE_TEXT.search(_line(rule).partition("(")[2]):
        return f"Suricata is not asked, as {rule.name} has {unsafe[1]}"
    return "" if rule.dialect is Dialect.SURICATA else "Suricata is not asked about Snort's rules"


def _line(rule: SignatureRule) -> str:
    """A rule on one line. `reject` becomes `drop`, so that nothing is sent."""
    header = spec_of(rule).header
    action = {"pass": "pass", "drop": "drop", "reje": "drop"}.get(header.action[:4], "alert")
    return re.sub(r"[\r\n\0]", " ", f"{action} {' '.join(header[1:])} ({spec_of(rule).pattern!s})")


def _run(
    program: str, rules: list[SignatureRule], capture: bytes, variables: Variables
) -> tuple[set[int], set[RuleDef]]:
    """The sids that alert, and the rules that do not load. An unknown variable is `any`."""
    groups = {"address-groups": dict(variables.addresses), "port-groups": dict(variables.ports)}
    lines = []
    for rule in rules:
        head, _, options = _line(rule).partition("(")
        unknown = set(_NAME.findall(head)) - variables.addresses.keys() - variables.ports.keys()
        fields = spec_of(rule).header[1:]
        known = ("any" if unknown.intersection(_NAME.findall(each)) else each for each in fields)
        lines.append(f"{head.split()[0]} {' '.join(known)} ({options}")
    with TemporaryDirectory(prefix="faxp-") as name:
        folder = Path(name)
        (folder / "empty").touch()
        (folder / "own.yaml").write_text(_SETTINGS.format(vars=json.dumps(groups)), "utf-8")
        (folder / "own.rules").write_text("\n".join([*lines, ""]), "utf-8", "replace")
        (folder / "own.pcap").write_bytes(unzipped(capture))
        command = [program, "-c", "own.yaml", "-S", "own.rules", "-r", "own.pcap", "-l", "."]
        try:
            done = subprocess.run(
                [*command, "-k", "none", "--runmode", "single"],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=limits.MAX_SURICATA_SECONDS,
            )
        except (OSError, subprocess.TimeoutExpired):
            most = limits.MAX_SURICATA_SECONDS
            raise InputError(f"Suricata does not start, or does not end in {most} s") from None
        said = (done.stdout + done.stderr).decode(errors="replace")
        if not re.search(r"[Rr]ead 1 files?, [1-9]", said):
            reason = next(
                iter(re.findall(r"(?m)^(?:E|Error): (.*)", said)[::-1]), "it does not say"
            )
            raise InputError(f"Suricata reads no packet of the capture: {reason}")
        events = (folder / "eve.json").read_bytes()
    fired = {int(each) for each in re.findall(rb'"signature_id":(\d+)', events)}
    return fired, {rules[int(n) - 1] for n in re.findall(r"(?m)own\.rules at line (\d+)\W*$", said)}
