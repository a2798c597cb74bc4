"""The plot that opens the report: how far each of our numbers is from the printed one."""

import math
from pathlib import Path
from typing import Any

from common.pages import render

_LEFT, _RIGHT, _ROW = 400, 880, 17  # pixels
_EVEN_WITHIN = 0.2  # per cent; beyond it the axis is logarithmic
_TICKS = (0.1, 0.3, 1, 3, 10)
_END = 12  # per cent; a gap beyond it is drawn there


def gap_plot(template: Path, numbers: list[dict[str, Any]]) -> str:
    """An SVG image of the audit's rows, with a bar for the values that round to the print."""
    rows = []
    for line, claim in enumerate(numbers, start=1):
        printed = claim["published"]
        half_digit = 50 * 10 ** -len(printed.partition(".")[2]) / abs(float(printed))
        difference = claim["difference_percent"]
        x = _x(float(difference)) if difference else None
        rows.append({**claim, "x": x, "y": line * _ROW, "bar": (_x(-half_digit), _x(half_digit))})
    ticks = {tick: _x(tick) for tick in sorted([0, *_TICKS, *(-tick for tick in _TICKS)])}
    return render(template, rows=rows, ticks=ticks, left=_LEFT, bottom=(len(rows) + 1) * _ROW)


def _x(percent: float) -> float:
    share = math.asinh(max(-_END, min(percent, _END)) / _EVEN_WITHIN) / math.asinh(
        _END / _EVEN_WITHIN
    )
    return round((_LEFT + _RIGHT + share * (_RIGHT - _LEFT)) / 2, 1)
