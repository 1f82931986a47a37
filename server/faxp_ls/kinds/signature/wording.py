"""A signature's keywords, each with how the payload fares on it."""

from collections.abc import Sequence
from enum import StrEnum

from faxp_ls.analysis.results import Query
from faxp_ls.kinds.signature.keyword_results import KeywordResult
from faxp_ls.kinds.signature.spec import SignatureSpec, specs_of
from faxp_ls.kinds.signature.vocabulary import PAYLOAD
from faxp_ls.render.prose import Code, Prose, counted, joined, shortened
from faxp_ls.render.report import Label, Row

_MOST_LISTED = 12


class SignatureLabel(StrEnum):
    HOLDS = "✓"
    FAILS = "✗"
    UNKNOWN = "–"
    SCOPE = "Scope"


_LABELS = {True: SignatureLabel.HOLDS, False: SignatureLabel.FAILS, None: SignatureLabel.UNKNOWN}


def fault(results: Sequence[KeywordResult]) -> Prose:
    failed = next((result for result in results if result.holds is False), None)
    return (
        ["It fails ", Code(shortened(failed.written, 60)), *_margin(failed), "."] if failed else []
    )


def keyword_rows(query: Query, results: Sequence[KeywordResult]) -> list[Row]:
    rows = []
    for result in results[:_MOST_LISTED]:
        note = result.obstacle or ("not reached" if result.holds is None else "")
        prose: Prose = [Code(shortened(result.written, 70)), *_margin(result)]
        rows.append(Row(_LABELS[result.holds], [*prose, f" ({note})" * bool(note)]))
    if rest := len(results[_MOST_LISTED:]):
        rows.append(Row(Label.MORE, [counted(rest, "more keyword")]))
    return [*rows, Row(SignatureLabel.SCOPE, _scope(specs_of(query)))]


def _scope(specs: Sequence[SignatureSpec]) -> Prose:
    buffer, found = specs[0].buffer, (spec.signature for spec in specs)
    others = (n for each in found for n in (*each.buffers, *each.of_the_traffic) if n != buffer)
    names: list[Prose] = [[name] for name in list(dict.fromkeys(others))[:_MOST_LISTED]]
    judged: Prose = ["the payload"] if buffer == PAYLOAD else ["the buffer ", Code(buffer)]
    left = joined([*names, ["addresses and ports"]], ", ")
    return ["Judged: ", *judged, ". Not judged: ", *left, "."]


def _margin(result: KeywordResult) -> Prose:
    if result.missing_bytes:
        way = "short" if result.missing_bytes > 0 else "too long"
        return [f": it is {counted(abs(result.missing_bytes), 'byte')} {way}"]
    if result.option_edit and result.off_by:
        return [
            f": it is off by {counted(result.off_by, 'byte')}, and would need ",
            Code(result.option_edit.new),
        ]
    return [": only the case differs"] if result.option_edit else []
