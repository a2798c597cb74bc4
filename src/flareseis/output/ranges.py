"""The ranges of a result's quantities, for an overview of many events."""

from math import nan
from statistics import median
from typing import Any

from flareseis.output.flat import Record
from flareseis.quantities import WRITTEN


def with_ranges(result: Record) -> dict[str, Any]:
    """For a result of `invert` or `infer`: its `ranges`, as [least, middle, greatest].

    The middle is NaN unless the loop is determined, and so is an open end.
    """
    ranges: dict[str, list[float]] = {}
    loops = result["curves"] if result["status"] == "curve" else result.get("solutions", [])
    for key in WRITTEN:
        if estimate := result.get("averaged", {}).get(key):
            ranges[key] = [estimate[level] for level in ("p16", "median", "p84")]
        elif values := [loop[key] for loop in loops if key in loop]:
            middle = median(values) if result["status"] == "solved" else nan
            ranges[key] = [min(values), middle, max(values)]
        elif ends := result.get("bounds", {}).get(key):
            ranges[key] = [ends[0] or nan, nan, ends[1] or nan]
    return {key: result[key] for key in ("name", "status", "warnings")} | {"ranges": ranges}
