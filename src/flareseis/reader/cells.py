"""A cell, which is text or a number, and how Python's values become one."""

import math
import sys
from numbers import Integral, Real
from typing import Any

Cell = str | float  # numbers that come as numbers stay so, and need no decimal mark


class LabelledNumber(float):
    """A worksheet's number that is shown with text after it, which may be its unit."""

    label: str = ""


def as_cell(given: Any) -> Cell:
    """A value from Python or from a typed table, as a cell: text, a number, or empty."""
    if type(given) is float:
        return "" if math.isnan(given) else given
    if is_blank(given):
        return ""
    if isinstance(given, bytes):
        return given.decode("utf-8", "replace").strip()
    if isinstance(given, bool) or not isinstance(given, Real):
        return str(given).strip().removesuffix(" 00:00:00")
    # By way of text, so that a 32-bit 6.1 is 6.1 and not 6.099999904632568.
    if isinstance(given, Integral):
        return int(given)
    return float(str(given)) if hasattr(given, "dtype") else float(given)


def is_blank(given: object) -> bool:
    """Whether a value is None, NaN, masked, or one of pandas' missing values."""
    if isinstance(given, str):
        return False
    pandas = sys.modules.get("pandas")
    if given is None or (pandas and (given is pandas.NA or given is pandas.NaT)):
        return True
    if getattr(given, "shape", None) == () and getattr(given, "mask", False):
        return True
    number = number_in(given)
    return number is not None and math.isnan(number)


def number_in(given: Any) -> float | None:
    """The number itself, or that of a quantity."""
    number = given.value if hasattr(given, "to_value") else given
    return float(number) if isinstance(number, Real) else None
