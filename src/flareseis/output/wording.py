"""Numbers, ranges and lists as they stand in sentences and tables."""

import math
from collections.abc import Iterable, Sequence


def number(value: float) -> str:
    """Three significant digits, and no exponent for everyday sizes."""
    return f"{value:.0f}" if 999.5 <= value < 1e6 else f"{value:.3g}"


def span(values: Sequence[float | None]) -> str:
    """The values' range. None or infinity at an end leaves that end open."""
    known = [value for value in values if value is not None and math.isfinite(value)]
    if not known:
        return "unbounded"
    least, most = number(min(known)), number(max(known))
    if len(known) < len(values):
        return f"at most {most}" if values[0] is None else f"at least {least}"
    return least if least == most else f"{least} to {most}"


def listed(items: Iterable[object], conjunction: str = "and") -> str:
    *others, last = [str(item) for item in items] or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last
