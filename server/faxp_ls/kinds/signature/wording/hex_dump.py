"""A binary payload as a hex dump, cut down to the rows that carry weight."""

from collections.abc import Sequence

from faxp.text import Text
from faxp_ls.analysis.highlight import step_of
from faxp_ls.render.heat_map import Cell, heat_row

_WIDTH = 16
_MOST_ROWS = 3


def draw_payload(payload: Text, weights: Sequence[float], focus: list[int]) -> list[list[Cell]]:
    """A payload's shaded rows: as text, or as a hex dump if much of it is binary."""
    assert isinstance(payload, bytes)
    odd = sum(not (0x20 <= byte < 0x7F or byte in b"\r\n\t") for byte in payload)
    if odd <= 2 or 8 * odd <= len(payload):
        return heat_row(payload, weights, focus)
    starts = range(0, len(payload), _WIDTH)
    heaviest = sorted(starts, key=lambda start: -sum(weights[start : start + _WIDTH]))
    wanted = dict.fromkeys(
        [*(min(at, len(payload) - 1) // _WIDTH * _WIDTH for at in focus), *heaviest]
    )
    rows = []
    for start in sorted(list(wanted)[:_MOST_ROWS]):
        row = payload[start : start + _WIDTH]
        cells = [Cell(f"{start + 1:>4}  ", 0)]
        for at, byte in enumerate(row, start):
            cells += (Cell(f"{byte:02x}", step_of(weights[at])), Cell(" ", 0))
        shown = "".join(chr(byte) if 0x20 <= byte < 0x7F else "." for byte in row)
        rows.append([*cells, Cell("   " * (_WIDTH - len(row)) + " " + shown, 0)])
    return rows
