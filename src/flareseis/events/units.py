"""Conversion to canonical units. astropy reads the units; this module only tidies spellings."""

import re
import warnings
from functools import lru_cache

from flareseis.errors import InputError
from flareseis.events.quantities import Observable

_SPELLINGS = [
    (r"[{}$]", ""),
    (r"\bsec(ond)?s?\b\.?", "s"),
    (r"\bmin(ute)?s?\b\.?", "min"),
    (r"\b(hour|hr)s?\b", "h"),
    (r"\bkilomet(er|re)s?\b", "km"),
    (r"\bmegamet(er|re)s?\b", "Mm"),
    (r"\bmet(er|re)s?\b", "m"),
    # Column names cannot always hold a minus sign, and no observable is a volume.
    (r"(?:1?/ ?|per[ _]|\b)(c?m)[ _]?(?:\^|\*\*)?-?3$", r"\1-3"),
]


def to_canonical(number: float, unit: str, observable: Observable) -> float:
    """Express `number` `unit` in the observable's canonical unit."""
    factor = unit_factor(unit, observable)
    return number if factor == 1 else without_rounding_noise(number * factor)


def without_rounding_noise(number: float) -> float:
    """Round to 15 digits, so that 4.1 Mm and 4100 km are the same float."""
    return float(f"{number:.15g}")


@lru_cache(maxsize=256)
def unit_factor(unit: str, observable: Observable) -> float:
    """How many canonical units make one `unit`."""
    spelling = unit.strip()
    for pattern, replacement in _SPELLINGS:
        spelling = re.sub(pattern, replacement, spelling, flags=re.IGNORECASE)
    if spelling.lower() == observable.unit:  # spares the half second that astropy takes to load
        return 1.0
    # Were millimetres meant by MM, the value would fall far outside the plausible range.
    for candidate in (spelling, "Mm" if spelling == "MM" else spelling.lower()):
        factor = _astropy_factor(candidate, observable.unit)
        if factor is not None:
            return factor
    raise InputError(
        f"{unit!r} is not a unit of {observable.name.replace('_', ' ')}; "
        f"{_advice(spelling.lower(), observable)}"
    )


def _astropy_factor(unit: str, target: str) -> float | None:
    import astropy.units

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return float(astropy.units.Unit(unit).to(target))
    except (ValueError, TypeError, ArithmeticError):
        return None


def _advice(unit: str, observable: Observable) -> str:
    if unit == "m" and observable.unit == "s":
        return "m means metres, write min for minutes"
    if unit.startswith(("arcsec", '"')) and observable.unit == "km":
        return "convert angles to km first, since the scale depends on the observer's distance"
    return f"write it like {observable.example!r}"
