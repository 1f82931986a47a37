"""The alerts that a set of signatures raises on a capture or a raw request."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from faxp.errors import Error, InputError
from faxp_ls.analysis.selection import trial_case
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.kinds.signature.judging.dependencies import Dependencies
from faxp_ls.kinds.signature.judging.rule_sets import Outcome
from faxp_ls.kinds.signature.judging.runs import run_all, run_one
from faxp_ls.kinds.signature.judging.support import load_error
from faxp_ls.kinds.signature.reading.variables import NO_VARIABLES, read_variables
from faxp_ls.kinds.signature.spec import SignatureRule, spec_of
from faxp_ls.kinds.signature.traffic.model import BadTraffic, Traffic
from faxp_ls.kinds.signature.traffic.raw import read_request, saved_request
from faxp_ls.kinds.signature.verdicts import verdict_of
from faxp_ls.render.prose import shortened
from faxp_ls.render.report import Report


class Alert(NamedTuple):
    """A rule's outcome on some traffic. `fires` is None, with a `doubt`, if it is undecided."""

    rule: RuleDef
    fires: bool | None
    doubt: str = ""
    message: str = ""  # The rule's `msg`.
    place: str = ""  # The message or the flow that it fires on.
    assumed: tuple[str, ...] = ()  # Of the variables in its header.
    silence: str = ""  # Why it matches and raises no alert.
    refusal: str = ""  # Why it does not load.
    is_suricatas: bool = False  # The installed engine decided it.

    @property
    def sid(self) -> int | None:
        return _sid(self.rule)


class TrafficFile:
    """A saved capture or raw request. Raises `InputError` if the data is neither."""

    def __init__(self, data: bytes) -> None:
        try:
            self._traffic = _read(data)
        except BadTraffic as error:
            raise InputError(str(error)) from None
        self.variables, self.notes = NO_VARIABLES, [*self._traffic.notes]

    def take_variables(self, path: Path, read: Callable[[Path], bytes]) -> None:
        """Reads the variables of a `suricata.yaml`. Raises `InputError`."""
        self.variables = read_variables(path, read)

    @property
    def is_a_request(self) -> bool:
        return any(not flow.packets for flow in self._traffic.flows)

    def alerts(self, rules: list[RuleDef], on_progress: Callable[[int], object]) -> list[Alert]:
        """The rules that fire or may, that match in silence, or that do not load."""
        refused, done = list[Alert](), iter(range(len(rules)))

        def on_each(rule: RuleDef, refusal: str) -> None:
            on_progress(next(done))
            if refusal:
                refused.append(Alert(rule, False, refusal=refusal))

        outcomes = run_all(rules, self._traffic, self.variables, on_each)
        found, dependencies = [_alert(*each) for each in outcomes], Dependencies(rules)
        held_back = (rule for rule, outcome in outcomes if outcome.attempt.holds is False)
        lacking = [(r, bit) for r in held_back if (bit := dependencies.unwritten_bit(spec_of(r)))]
        if lacking:
            (rule, bit), more = lacking[0], len(lacking) - 1
            others = f" So it is with {more:,} more." if more else ""
            self.notes.append(
                f"{rule.name} waits for the bit {bit}, which no rule here sets.{others}"
            )
        return [*(each for each in found if each.fires is not False or each.silence), *refused]

    def explain(self, rules: list[RuleDef], sid: int) -> tuple[Alert, Report] | None:
        """The outcome of the rule with this sid, and why; None if there is no such rule."""
        rule = next((each for each in rules if _sid(each) == sid), None)
        if rule is None:
            return None
        case = trial_case(rule, "", None)
        try:
            if error := load_error(spec_of(rule)):
                raise InputError(error)
            outcome = run_one(spec_of(rule), self._traffic, self.variables, rules)
            alert, verdict = _alert(rule, outcome), verdict_of(case, rule, outcome.attempt)
            return alert, kind_of(rule).report(verdict, None)
        except Error as refusal:
            alert = Alert(rule, None, f"the rule does not load: {refusal}", refusal=str(refusal))
            return alert, kind_of(rule).report(Verdict(case, None, why_undecided=alert.doubt), None)


def _read(data: bytes) -> Traffic:
    if request := saved_request(data):
        return read_request(request)
    from faxp_ls.kinds.signature.traffic.capture import read_capture

    return read_capture(data)


def _alert(rule: RuleDef, outcome: Outcome) -> Alert:
    signature, attempt = spec_of(rule).signature, outcome.attempt
    option = next((each for each in signature.options if each.name == "msg"), None)
    message = signature.written(option.value_span) if option else ""
    place = shortened(attempt.message.title, 50) if attempt.message else attempt.place
    silence = attempt.silence if attempt.holds is not None else ""
    assumed = tuple(attempt.assumed)
    return Alert(
        rule, outcome.fires, outcome.doubt, message, place or "the request", assumed, silence
    )


def _sid(rule: RuleDef) -> int | None:
    return rule.sid if isinstance(rule, SignatureRule) else None
