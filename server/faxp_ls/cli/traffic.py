"""`faxp traffic`: the signatures that fire on a capture or a raw request."""

import argparse
import codecs
from collections import Counter
from contextlib import closing
from pathlib import Path

from faxp import limits
from faxp.errors import Span
from faxp_ls.analysis.selection import trial_case
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.cli.console import ProgressLine, complain, print_json, this_terminal
from faxp_ls.cli.decoding import Unreadable, decoded, read_bytes
from faxp_ls.document.model import RuleDef
from faxp_ls.formats.chunks import Chunk
from faxp_ls.formats.signatures.dialects import dialect_of
from faxp_ls.formats.signatures.reader import read_signatures
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.kinds.signature.attempts import Attempt
from faxp_ls.kinds.signature.flows import run_on
from faxp_ls.kinds.signature.spec import SignatureRule, spec_of
from faxp_ls.kinds.signature.support import load_error
from faxp_ls.kinds.signature.traffic.model import BadTraffic, Traffic
from faxp_ls.kinds.signature.traffic.raw import is_a_request, read_request
from faxp_ls.kinds.signature.verdicts import run_all, verdict_of
from faxp_ls.kinds.signature.vocabulary import Dialect
from faxp_ls.render.prose import counted, shortened
from faxp_ls.render.terminal import text_lines

_MOST_DOUBTS = 8


def run(options: argparse.Namespace) -> int:
    try:
        lines = decoded(read_bytes(Path(options.rules)), None).lines
    except Unreadable as error:
        return complain(f"{options.rules}: {error}")
    try:
        traffic = _traffic(read_bytes(Path(options.capture), limits.MAX_CAPTURE))
    except (Unreadable, BadTraffic) as error:
        return complain(f"{options.capture}: {error}")
    dialect = Dialect(options.dialect) if options.dialect else dialect_of(lines)
    rules = read_signatures(lines, Chunk(Span(0, len(lines.text)), dialect)).rules
    if options.sid is not None:
        own = [
            each for each in rules if isinstance(each, SignatureRule) and each.sid == options.sid
        ]
        return (
            _explain(own[0], traffic, options.json)
            if own
            else complain(f"{options.rules}: no rule has sid {options.sid}")
        )
    with closing(ProgressLine(len(rules), "rule")) as progress:
        found = [
            each for each in run_all(rules, traffic, progress.show) if each[1].holds is not False
        ]
    _list(_alerting(found), len(rules), options.json)
    if not (options.json or any(flow.client for flow in traffic.flows)):
        print("Not judged: addresses and ports.")
    return 0


def _traffic(data: bytes) -> Traffic:
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = (
        (data.decode("utf-16", "replace").encode() if is_wide else data)
        .removeprefix(codecs.BOM_UTF8)
        .lstrip(b"\r\n")
    )
    if is_a_request(text):
        return read_request(text)
    from faxp_ls.kinds.signature.traffic.capture import read_capture

    return read_capture(data)


def _alerting(found: list[tuple[RuleDef, Attempt]]) -> list[tuple[RuleDef, Attempt]]:
    """Without the rules that match in silence. One that passes traffic may silence the others."""
    passing = [rule for rule, _ in found if spec_of(rule).header.action == "pass"]
    for _, attempt in found if passing else ():
        attempt.holds, attempt.doubt = None, f"the pass rule {passing[0].name} may come first"

    def is_silent(rule: RuleDef) -> bool:
        signature = spec_of(rule).signature
        return (
            rule in passing
            or bool(signature.values("noalert"))
            or "noalert" in signature.values("flowbits")
        )

    return [each for each in found if not is_silent(each[0])]


def _sids(found: list[tuple[RuleDef, Attempt]]) -> dict[str, object]:
    sids = [
        (rule.sid, attempt.holds)
        for rule, attempt in found
        if isinstance(rule, SignatureRule) and rule.sid is not None
    ]
    return {
        "fired": sorted({sid for sid, holds in sids if holds}),
        "undecided": sorted({sid for sid, holds in sids if holds is None}),
    }


def _list(found: list[tuple[RuleDef, Attempt]], count: int, as_json: bool) -> None:
    if as_json:
        return print_json(_sids(found))
    terminal, doubts = (
        this_terminal(),
        Counter(attempt.doubt for _, attempt in found if attempt.holds is None),
    )
    for rule, attempt in found:
        if attempt.holds:
            message = next((o for o in spec_of(rule).signature.options if o.name == "msg"), None)
            title = f" {spec_of(rule).signature.written(message.value_span)}" if message else ""
            where = shortened(attempt.message.title, 50) if attempt.message else attempt.place
            print(terminal.prose([f"✓ {rule.name}{title} · {where}"]))
    for doubt, times in doubts.most_common(_MOST_DOUBTS):
        first = next(rule.name for rule, attempt in found if attempt.doubt == doubt)
        print(terminal.prose([f"? {first}{f' and {times - 1:,} more' * (times > 1)}: {doubt}"]))
    fired = len(found) - doubts.total()
    return print(f"{counted(count, 'rule')}: {fired:,} fired, {doubts.total():,} undecided")


def _explain(rule: RuleDef, traffic: Traffic, as_json: bool) -> int:
    error, case = load_error(spec_of(rule)), trial_case(rule, "", None)
    attempt = (
        Attempt(None, doubt=f"the rule does not load: {error}")
        if error
        else run_on(spec_of(rule), traffic, is_strict=True)
    )
    verdict = (
        Verdict(case, None, why_undecided=attempt.doubt)
        if error
        else verdict_of(case, rule, attempt)
    )
    report = kind_of(rule).report(verdict, None)
    if as_json:
        print_json(_sids([(rule, attempt)]) | {"explanation": "\n".join(text_lines(report))})
    else:
        print(*text_lines(report, this_terminal()), sep="\n")
    return 0
