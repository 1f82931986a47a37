"""`faxp traffic`: the signatures that fire on a capture or a raw request."""

import argparse
from collections import Counter
from contextlib import closing
from pathlib import Path

from faxp import limits
from faxp.errors import InputError
from faxp_ls.cli.console import ProgressLine, complain, print_json, this_terminal
from faxp_ls.cli.decoding import Unreadable, decoded, read_bytes
from faxp_ls.formats.signatures.reader import read_rules
from faxp_ls.kinds.signature.alerts import Alert, TrafficFile
from faxp_ls.render.prose import counted
from faxp_ls.render.report import Report
from faxp_ls.render.terminal import text_lines

_MOST_DOUBTS = 8


def run(options: argparse.Namespace) -> int:
    try:
        lines = decoded(read_bytes(Path(options.rules)), None).lines
    except Unreadable as error:
        return complain(f"{options.rules}: {error}")
    try:
        traffic = TrafficFile(read_bytes(Path(options.capture), limits.MAX_CAPTURE))
    except (Unreadable, InputError) as error:
        return complain(f"{options.capture}: {error}")
    rules = read_rules(lines, options.dialect)
    if options.sid is not None:
        if not (explained := traffic.explain(rules, options.sid)):
            return complain(f"{options.rules}: no rule has sid {options.sid}")
        _print_explanation(*explained, as_json=options.json)
        return 0
    with closing(ProgressLine(len(rules), "rule")) as progress:
        alerts = traffic.alerts(rules, progress.show)
    if options.json:
        print_json(_alerts_json(alerts))
        return 0
    _print_alerts(alerts, len(rules))
    if not traffic.has_addresses:
        print("Not judged: addresses and ports.")
    return 0


def _alerts_json(alerts: list[Alert]) -> dict[str, object]:
    sids = [(each.sid, each.fires) for each in alerts if each.sid is not None]
    return {
        "fired": sorted({sid for sid, fires in sids if fires}),
        "undecided": sorted({sid for sid, fires in sids if fires is None}),
    }


def _print_alerts(alerts: list[Alert], rule_count: int) -> None:
    """Prints each rule that fires, the commonest doubts, and the totals."""
    terminal = this_terminal()
    for alert in alerts:
        if alert.fires:
            title = f"{alert.name} {alert.message}" if alert.message else alert.name
            print(terminal.prose([f"✓ {title} · {alert.place}"]))
    doubts = Counter(alert.doubt for alert in alerts if alert.fires is None)
    for doubt, times in doubts.most_common(_MOST_DOUBTS):
        first = next(alert.name for alert in alerts if alert.doubt == doubt)
        names = f"{first} and {times - 1:,} more" if times > 1 else first
        print(terminal.prose([f"? {names}: {doubt}"]))
    fired = len(alerts) - doubts.total()
    print(f"{counted(rule_count, 'rule')}: {fired:,} fired, {doubts.total():,} undecided")


def _print_explanation(alert: Alert, report: Report, *, as_json: bool) -> None:
    if as_json:
        print_json(_alerts_json([alert]) | {"explanation": "\n".join(text_lines(report))})
    else:
        print(*text_lines(report, this_terminal()), sep="\n")
