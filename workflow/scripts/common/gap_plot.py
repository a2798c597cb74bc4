"""The plot of how far each of our numbers is from the printed one."""

import math
from typing import Any

_EVEN_WITHIN = 0.2  # per cent; beyond it the axis is logarithmic
_TICKS = (-10, -1, 0, 1, 10)
_END = 20  # per cent; a gap beyond it is drawn there


def gap_plot(numbers: list[dict[str, Any]]) -> dict[str, Any]:
    """Where each tick and dot lies, and the bar of the values that round to the print."""
    rows = []
    for claim in numbers:
        printed, difference = claim["published"], claim["difference_percent"]
        half_digit = 50 * 10 ** -len(printed.partition(".")[2]) / abs(float(printed))
        x = _x(float(difference)) if difference else None
        rows.append({**claim, "x": x, "bar": (_x(-half_digit), _x(half_digit))})
    return {"rows": rows, "ticks": {tick: _x(tick) for tick in _TICKS}}


def _x(percent: float) -> float:
    """In per cent of the plot's width, so that it fits any screen."""
    reach = math.asinh(max(-_END, min(percent, _END)) / _EVEN_WITHIN)
    return round(50 + 50 * reach / math.asinh(_END / _EVEN_WITHIN), 2)
