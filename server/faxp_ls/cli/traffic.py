"""`faxp traffic`: the signatures that fire on a capture or a raw request."""

import argparse
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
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

_MOST_REASONS = 8


class _BadInput(Exception):
    pass


@contextmanager
def _blamed_on(name: str) -> Iterator[None]:
    try:
        yield
    except (Unreadable, InputError) as error:
        raise _BadInput(f"{name}: {error}") from None


def run(options: argparse.Namespace) -> int:
    try:
        _run(options)
    except _BadInput as error:
        return complain(str(error))
    return 0


def _run(options: argparse.Namespace) -> None:
    with _blamed_on(options.rules):
        lines = decoded(read_bytes(Path(options.rules)), None).lines
    with _blamed_on(options.capture):
        capture = read_bytes(Path(options.capture), limits.MAX_CAPTURE)
        traffic = TrafficFile(capture)
    if options.vars:
        with _blamed_on(options.vars):
            traffic.take_variables(Path(options.vars), _read_settings)
    if options.suricata and traffic.is_a_request:
        raise _BadInput("--suricata takes a capture, and this is a raw request")
    rules, report = read_rules(lines, options.dialect), None
    if options.sid is None:
        with closing(ProgressLine(len(rules), "rule")) as progress:
            alerts = traffic.alerts(rules, progress.show)
    elif explained := traffic.explain(rules, options.sid):
        alerts, report = [explained[0]], explained[1]
    else:
        raise _BadInput(f"{options.rules}: no rule has sid {options.sid}")
    if options.suricata:
        from faxp_ls.kinds.signature.installed import settled

        with _blamed_on("--suricata"):
            alerts = settled(alerts, rules, capture, traffic.variables)
    if options.json:
        print_json(_json(alerts, traffic.notes, report, with_suricata=options.suricata))
        return
    terminal = this_terminal()
    if report:
        print(*text_lines(report, terminal), sep="\n")
    told = _explained_lines(alerts[0]) if report else _lines(alerts, len(rules))
    for line in (*told, *traffic.notes):
        print(terminal.prose([line]))
    if traffic.is_a_request and not report:
        print("Not judged: addresses and ports.")


def _read_settings(path: Path) -> bytes:
    try:
        return read_bytes(path, limits.MAX_IMPORTED_FILE)
    except Unreadable as error:
        raise OSError(str(error)) from None


def _json(
    alerts: list[Alert], notes: list[str], report: Report | None, *, with_suricata: bool
) -> dict[str, object]:
    by_sid = sorted((each for each in alerts if each.sid is not None), key=lambda a: a.sid or 0)

    def sids(holds: Callable[[Alert], object]) -> list[int | None]:
        return list(dict.fromkeys(each.sid for each in by_sid if holds(each)))

    told: dict[str, object] = {
        "fired": sids(lambda each: each.fires),
        "undecided": sids(lambda each: each.fires is None),
        "reasons": {each.sid: each.doubt for each in by_sid if each.fires is None},
        "silent": sids(lambda each: each.silence),
        "invalid": sids(lambda each: each.refusal),
        "assumes": {each.sid: each.assumed for each in by_sid if each.fires and each.assumed},
        "notes": notes,
    }
    if with_suricata:
        told["suricata"] = sids(lambda each: each.is_suricatas)
    return told | ({"explanation": "\n".join(text_lines(report))} if report else {})


def _explained_lines(alert: Alert) -> Iterator[str]:
    if alert.is_suricatas:
        yield f"The installed Suricata says that it {'fires' if alert.fires else 'does not fire'}."


def _lines(alerts: list[Alert], rule_count: int) -> Iterator[str]:
    """Each rule that fires, the commonest reasons of the others, and the totals."""
    fired = [each for each in alerts if each.fires]
    for alert in fired:
        title = f"{alert.rule.name} {alert.message}".strip()
        yield f"✓ {title} · {'says Suricata' if alert.is_suricatas else alert.place}"
        if alert.assumed:
            yield f"    if {' and '.join(alert.assumed)}"
    undecided = [(each, each.doubt) for each in alerts if each.fires is None]
    silent = [(each, f"matches, but {each.silence}") for each in alerts if each.silence]
    invalid = [(each, f"does not load: {each.refusal}") for each in alerts if each.refusal]
    for mark, reasons in (("?", undecided), ("·", silent), ("!", invalid)):
        yield from (f"{mark} {line}" for line in _by_reason(reasons))
    totals = [f"{len(fired):,} fired", f"{len(undecided):,} undecided"]
    others = {
        "silent": len(silent),
        "not loaded": len(invalid),
        "decided by Suricata": sum(each.is_suricatas for each in alerts),
    }
    totals += (f"{count:,} {name}" for name, count in others.items() if count)
    yield f"{counted(rule_count, 'rule')}: {', '.join(totals)}"
    if any(each.assumed for each in fired):
        yield "To judge the variables, give your suricata.yaml with --vars."


def _by_reason(reasons: list[tuple[Alert, str]]) -> Iterator[str]:
    names = defaultdict(list)
    for alert, reason in reasons:
        names[reason].append(alert.rule.name)
    commonest = sorted(names.items(), key=lambda each: -len(each[1]))
    for reason, (first, *others) in commonest[:_MOST_REASONS]:
        yield f"{first} and {len(others):,} more: {reason}" if others else f"{first}: {reason}"
    if rest := sum(len(each) for _, each in commonest[_MOST_REASONS:]):
        yield f"{rest:,} more, for other reasons"
