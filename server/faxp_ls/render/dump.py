"""A binary payload as a hex dump, cut down to the rows that carry weight."""

from collections.abc import Iterable, Sequence

from faxp_ls.render.heat import Cell, step_of

_WIDTH = 16
_MOST_ROWS = 3


def is_binary(payload: bytes) -> bool:
    odd = sum(not (0x20 <= byte < 0x7F or byte in b"\r\n\t") for byte in payload)
    return odd > 2 and 8 * odd > len(payload)


def dump(payload: bytes, weights: Sequence[float], focus: Iterable[int]) -> list[list[Cell]]:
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
