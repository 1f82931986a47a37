"""The alerts that a set of signatures raises on a capture or a raw request."""

import codecs
from collections.abc import Callable
from typing import NamedTuple

from faxp.errors import InputError
from faxp_ls.analysis.selection import trial_case
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.kinds.signature.judging.attempts import Attempt
from faxp_ls.kinds.signature.judging.flows import run_on
from faxp_ls.kinds.signature.judging.support import load_error
from faxp_ls.kinds.signature.spec import SignatureRule, spec_of
from faxp_ls.kinds.signature.traffic.model import BadTraffic, Traffic
from faxp_ls.kinds.signature.traffic.raw import is_a_request, read_request
from faxp_ls.kinds.signature.verdicts import run_all, verdict_of
from faxp_ls.render.prose import shortened
from faxp_ls.render.report import Report


class Alert(NamedTuple):
    """A rule's outcome on some traffic. `fires` is None, with a `doubt`, if it is undecided."""

    name: str
    sid: int | None
    fires: bool | None
    doubt: str = ""
    message: str = ""  # The rule's `msg`.
    place: str = ""  # The message or the flow that it fires on.


class TrafficFile:
    """A saved capture or raw request. Raises `InputError` if the data is neither."""

    def __init__(self, data: bytes) -> None:
        try:
            self._traffic = _read(data)
        except BadTraffic as error:
            raise InputError(str(error)) from None

    @property
    def has_addresses(self) -> bool:
        return any(flow.client for flow in self._traffic.flows)

    def alerts(self, rules: list[RuleDef], on_progress: Callable[[int], object]) -> list[Alert]:
        """The rules that fire or may, without those that match in silence."""
        attempts = run_all(rules, self._traffic, on_progress)
        found = [(rule, attempt) for rule, attempt in attempts if attempt.holds is not False]
        alerts = [_alert(rule, attempt) for rule, attempt in found if not _is_silent(rule)]
        if passing := next((rule for rule, _ in found if _passes(rule)), None):
            doubt = f"the pass rule {passing.name} may come first"
            return [each._replace(fires=None, doubt=doubt) for each in alerts]
        return alerts

    def explain(self, rules: list[RuleDef], sid: int) -> tuple[Alert, Report] | None:
        """The outcome of the rule with this sid, and why; None if there is no such rule."""
        rule = next((each for each in rules if _sid(each) == sid), None)
        if rule is None:
            return None
        case = trial_case(rule, "", None)
        if error := load_error(spec_of(rule)):
            alert = Alert(rule.name, sid, None, f"the rule does not load: {error}")
            verdict = Verdict(case, None, why_undecided=alert.doubt)
        else:
            attempt = run_on(spec_of(rule), self._traffic, is_strict=True)
            alert, verdict = _alert(rule, attempt), verdict_of(case, rule, attempt)
        return alert, kind_of(rule).report(verdict, None)


def _read(data: bytes) -> Traffic:
    """Reads a request as an editor may have saved it, or else a capture."""
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16", "replace").encode() if is_wide else data
    text = text.removeprefix(codecs.BOM_UTF8).lstrip(b"\r\n")
    if is_a_request(text):
        return read_request(text)
    from faxp_ls.kinds.signature.traffic.capture import read_capture

    return read_capture(data)


def _alert(rule: RuleDef, attempt: Attempt) -> Alert:
    signature = spec_of(rule).signature
    option = next((each for each in signature.options if each.name == "msg"), None)
    message = signature.written(option.value_span) if option else ""
    place = shortened(attempt.message.title, 50) if attempt.message else attempt.place
    return Alert(rule.name, _sid(rule), attempt.holds, attempt.doubt, message, place)


def _sid(rule: RuleDef) -> int | None:
    return rule.sid if isinstance(rule, SignatureRule) else None


def _passes(rule: RuleDef) -> bool:
    """Whether a rule lets traffic through, which may silence the others."""
    return spec_of(rule).header.action == "pass"


def _is_silent(rule: RuleDef) -> bool:
    """Whether a rule raises no alert when it matches."""
    signature = spec_of(rule).signature
    has_noalert = bool(signature.values("noalert")) or "noalert" in signature.values("flowbits")
    return has_noalert or _passes(rule)
