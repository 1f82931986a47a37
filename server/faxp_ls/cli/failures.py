"""What `faxp check` says of a failed test."""

from typing import NamedTuple

from faxp_ls.analysis.explaining import DiagnosisOrExplanation
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.checking.repairs import repairs_for
from faxp_ls.document.edit_check import EditChecker
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.render.prose import plain
from faxp_ls.render.report import Label, Row
from faxp_ls.render.terminal import Terminal, text_lines

_ANNOTATED = (Label.WHY, Label.RULE, Label.NOTE)


class Failure(NamedTuple):
    text: str  # For a terminal.
    json: dict[str, object]
    details: tuple[str, ...] = ()  # Its main rows, for an annotation.


def failure_of(
    verdict: Verdict,
    found: DiagnosisOrExplanation | None,
    terminal: Terminal,
    *,
    is_cut: bool,
    checker: EditChecker | None = None,
) -> Failure:
    """A failed test with its causes and repairs.

    `is_cut` says that a limit kept its causes back. `checker` confirms each repair.
    """
    kind, text = kind_of(verdict), verdict.query.text if verdict.query else ""
    limited: list[bool] = []
    repairs = repairs_for(verdict, on_limit=lambda: limited.append(True), checker=checker)
    cut = ["causes"] if is_cut else []
    if limited and not repairs:
        cut.append("repairs")
    report = kind.with_repairs(kind.report(verdict, found), repairs, text)
    told = kind.failure_json(verdict, found)
    told["repairs"] = [kind.repair_json(repair, text) for repair in repairs]
    if cut:
        note = Row(Label.NOTE, [f"A limit cut short the search for {' and for '.join(cut)}."])
        report, told["cut"] = report._replace(rows=[*report.rows, note]), cut
    rows = (f"{label}: {plain(words)}" for label, words in report.rows if label in _ANNOTATED)
    return Failure("\n  ".join(text_lines(report, terminal)), told, tuple(rows))
