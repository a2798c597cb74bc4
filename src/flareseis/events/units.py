"""Conversion to canonical units. astropy reads the units; this module only tidies spellings."""

import math
import re
from functools import lru_cache
from typing import TYPE_CHECKING

from flareseis.errors import InputError
from flareseis.quantities import Observable
from flareseis.quiet import quietly
from flareseis.reader.typography import plain

if TYPE_CHECKING:
    from astropy.units import Quantity

_SPELLINGS = [
    (r"[{}$]", ""),
    (r"\barc[ -]?sec(ond)?s?\b\.?|(\"|\^?''|\u2032\u2032)$", "arcsec"),
    (r"\barc[ -]?min(ute)?s?\b\.?", "arcmin"),
    (r"\b(pixels?|px)\b", "pix"),
    (r"\bsec(ond)?s?\b\.?", "s"),
    (r"\bmin(ute)?s?\b\.?", "min"),
    (r"\b(hour|hr)s?\b", "h"),
    (r"\bkilomet(er|re)s?\b", "km"),
    (r"\bmegamet(er|re)s?\b", "Mm"),
    (r"\b(k|kelvins?)$", "K"),
    (r"\bmet(er|re)s?\b", "m"),
    (r"\b(k?g)_", r"\1 "),
    # Column names cannot always hold a minus sign, and no observable is a volume.
    (r"(?:1?/ ?|per[ _]|\b)(c?m)[ _]?(?:\^|\*\*)?-?3$", r" \1-3"),
]
# Degrees are left out: on the Sun they are usually heliographic, not an angle on the sky.
_IMAGE_UNITS = ("arcsec", "arcmin", "mas", "pix")


def to_canonical(number: float, unit: str, observable: Observable, scale: str | None) -> float:
    """Express `number` `unit` in the observable's canonical unit."""
    factor = unit_factor(unit, observable, scale)
    return number if factor == 1 else without_rounding_noise(number * factor)


def without_rounding_noise(number: float) -> float:
    """Round to 15 digits, so that 4.1 Mm and 4100 km are the same float."""
    return float(f"{number:.15g}")


@lru_cache(maxsize=256)
def unit_factor(unit: str, observable: Observable, scale: str | None = None) -> float:
    """How many canonical units make one `unit`. Sizes in an image need its `scale`."""
    spelling = _spelled(unit)
    if spelling.lower() == observable.unit.lower():  # spares the half second that astropy takes
        return 1.0
    if _is_image_unit(unit, observable):
        factor = _astropy_factor(f"{scale} {spelling.lower()}", "km") if scale else None
        if factor is None:
            per = "pix" if spelling.lower() == "pix" else "arcsec"
            other = "" if per == "pix" else ", or the observer's distance, as in --distance '1 AU'"
            raise InputError(
                f"to convert angles or pixels, give the scale, as in --scale '725 km/{per}'{other}"
            )
        return factor
    # Were millimetres meant by MM, the value would fall far outside the plausible range.
    for candidate in (spelling, "Mm" if spelling == "MM" else spelling.lower()):
        factor = _astropy_factor(candidate, observable.unit) if observable.unit else None
        if factor is not None:
            return factor
    advice = f"write it like {observable.example!r}"
    if spelling.lower() == "m" and observable.unit == "s":
        advice = "m means metres, write min for minutes"
    raise InputError(f"{unit!r} is not a unit of {observable.name.replace('_', ' ')}; {advice}")


def is_unit_of(unit: str, observable: Observable) -> bool:
    """Whether `unit` measures the observable, given a scale if need be."""
    try:
        unit_factor(unit, observable)
    except InputError:
        return _is_image_unit(unit, observable)
    return True


def is_same_unit(one: str, other: str) -> bool:
    one, other = _spelled(one), _spelled(other)
    return one == other or math.isclose(_astropy_factor(one, other) or 0, 1)


def angular_scale(scale: "str | Quantity | None", distance: "str | Quantity | None") -> str | None:
    """The length on the Sun of a unit in the image, from either that or the observer's distance."""
    if scale is not None and distance is not None:
        raise InputError("give either a scale or a distance, not both")
    if distance is not None:
        if km := _size(distance, "km"):
            return f"{km!r} km rad-1"
        raise InputError(f"the distance must be a length such as '1 AU', not {str(distance)!r}")
    if scale is None:
        return None
    for per in ("arcsec", "pix"):
        if km := _size(scale, f"km/{per}"):
            return f"{km!r} km {per}-1"
    raise InputError(
        f"the scale must be like '725 km/arcsec' or '435 km/pixel', not {str(scale)!r}"
    )


def _size(given: "str | Quantity", unit: str) -> float | None:
    text = _spelled(plain(str(given)).replace(" per ", "/"))
    size = _astropy_factor(text, unit) if re.match(r"\.?\d", text) else None
    return size if size and 0 < size < math.inf else None


def _is_image_unit(unit: str, observable: Observable) -> bool:
    return observable.unit == "km" and _spelled(unit).lower() in _IMAGE_UNITS


def _spelled(unit: str) -> str:
    spelling = unit.strip()
    for pattern, replacement in _SPELLINGS:
        spelling = re.sub(pattern, replacement, spelling, flags=re.IGNORECASE)
    return " ".join(spelling.split())


def _astropy_factor(unit: str, target: str) -> float | None:
    import astropy.units

    try:
        with quietly():
            parsed = astropy.units.Unit(unit)
            # A logarithmic unit converts too, but not by a factor.
            return float(parsed.to(target)) if isinstance(parsed, astropy.units.UnitBase) else None
    except (ValueError, TypeError, ArithmeticError):
        return None
