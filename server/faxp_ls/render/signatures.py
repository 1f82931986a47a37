"""A signature's keywords, each with how the payload fares on it."""

from faxp_ls.analysis.results import KeywordResult, Query
from faxp_ls.analysis.signatures import signature
from faxp_ls.formats.signatures.vocabulary import PAYLOAD
from faxp_ls.render.prose import Code, Prose, counted, joined, shortened

_MARKS = {True: "✓", False: "✗", None: "–"}
_MOST_LISTED = 12


def fault(results: tuple[KeywordResult, ...]) -> Prose:
    failed = next((result for result in results if result.holds is False), None)
    return (
        ["It fails ", Code(shortened(failed.written, 60)), *_margin(failed), "."] if failed else []
    )


def keyword_rows(query: Query, results: tuple[KeywordResult, ...]) -> list[tuple[str, Prose]]:
    rows: list[tuple[str, Prose]] = []
    for result in results[:_MOST_LISTED]:
        note = result.obstacle or ("not reached" if result.holds is None else "")
        rows.append(
            (
                _MARKS[result.holds],
                [Code(shortened(result.written, 70)), *_margin(result), f" ({note})" * bool(note)],
            )
        )
    if rest := len(results[_MOST_LISTED:]):
        rows.append(("…", [counted(rest, "more keyword")]))
    return rows + scope_rows(query)


def scope_rows(query: Query) -> list[tuple[str, Prose]]:
    buffer = query.specs[0].mode
    found = [signature(spec) for spec in query.specs]
    others = [
        name for each in found for name in (*each.buffers, *each.of_the_traffic) if name != buffer
    ]
    names: list[Prose] = [[name] for name in list(dict.fromkeys(others))[:_MOST_LISTED]]
    judged: Prose = ["the payload"] if buffer == PAYLOAD else ["the buffer ", Code(buffer)]
    return [
        (
            "Scope",
            [
                "Judged: ",
                *judged,
                ". Not judged: ",
                *joined([*names, ["addresses and ports"]], ", "),
                ".",
            ],
        )
    ]


def _margin(result: KeywordResult) -> Prose:
    if result.missing_bytes:
        way = "short" if result.missing_bytes > 0 else "too long"
        return [f": it is {counted(abs(result.missing_bytes), 'byte')} {way}"]
    if result.rewording and result.off_by:
        return [
            f": it is off by {counted(result.off_by, 'byte')}, and would need ",
            Code(result.rewording.new),
        ]
    return [": only the case differs"] if result.rewording else []
