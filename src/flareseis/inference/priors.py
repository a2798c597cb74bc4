"""Priors: the defaults, and the checks on a user's own."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real as RealNumber
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.profiles import PROFILES, named_family

if TYPE_CHECKING:
    from astropy.units import Quantity

SHAPES = ("log-uniform", "uniform")


class Prior(NamedTuple):
    """A normalised density between two limits."""

    low: float
    high: float
    shape: str = "log-uniform"

    def quantile(self, fraction: Real) -> Real:
        if self.shape == "uniform":
            return self.low + (self.high - self.low) * fraction
        return self.low * (self.high / self.low) ** fraction

    def fraction_below(self, value: Real) -> Real:
        if self.shape == "uniform":
            return (value - self.low) / (self.high - self.low)
        return np.log(value / self.low) / math.log(self.high / self.low)

    def log_density_per_log(self, value: Real) -> Real:
        """ln of the probability per unit of ln(value), within the limits."""
        if self.shape == "uniform":
            return np.log(value / (self.high - self.low))
        return np.full_like(value, -math.log(math.log(self.high / self.low)))


#: As a user gives one: (low, high) or (low, high, shape).
GivenPrior: TypeAlias = "Sequence[float | str | Quantity]"

_STEEPNESS_PRIORS = filter(None, (named_family(name).steepness_prior for name in PROFILES))
DEFAULT_PRIORS = {
    **{name: Prior(low, high) for name, low, high in _STEEPNESS_PRIORS},
    "contrast": Prior(2.0, 500.0),
    "alfven_speed_km_s": Prior(100.0, 5000.0),
    # These serve only where the length or the radius was not measured.
    "transverse_alfven_time_s": Prior(1e-3, 1e3),  # R / v_Ai
    "longitudinal_alfven_time_s": Prior(0.1, 1e5),  # L / v_Ai
    "length_over_radius": Prior(3.0, 300.0),  # L / observed radius
    "temperature_MK": Prior(1.0, 30.0),  # only where it is fitted
}
#: How far the defaults can be widened, to see whether they are what rules the data out.
WIDEST = {
    "contrast": Prior(1.5, 1000.0),
    "alfven_speed_km_s": Prior(1.0, 3e5),
    "transverse_alfven_time_s": Prior(1e-6, 1e6),
    "longitudinal_alfven_time_s": Prior(1e-5, 1e7),
    "length_over_radius": Prior(2.0, 1e4),
    "temperature_MK": Prior(0.1, 100.0),
}
# Open intervals. The finite ends that physics does not set keep the arithmetic within range.
ALLOWED = {"width": (1e-9, 2.0), "contrast": (1 + 1e-9, 1e9), "length_over_radius": (1.0, 1e9)}
_OTHERWISE_ALLOWED = (1e-9, 1e9)
_NAMES = (*DEFAULT_PRIORS, "steepness")  # a formula's steepness has its range as the default
_UNITS = {"_km_s": "km/s", "_s": "s", "_MK": "MK"}


def checked_priors(given: Mapping[str, GivenPrior] | None) -> dict[str, Prior]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"priors must be a dict such as {{'contrast': (5, 100)}}, not {given!r}")
    return {name: _checked(name, prior) for name, prior in (given or {}).items()}


def _checked(name: str, given: Any) -> Prior:
    if name not in _NAMES:
        raise InputError(f"there is no prior {name!r}; choose from {', '.join(_NAMES)}")
    if not isinstance(given, tuple | list) or len(given) not in (2, 3):
        raise InputError(f"prior {name}: give (low, high) or (low, high, shape), not {given!r}")
    prior = Prior(_limit(name, given[0]), _limit(name, given[1]), *given[2:])
    if prior.shape not in SHAPES:
        raise InputError(f"prior {name}: the shape is {' or '.join(SHAPES)}, not {prior.shape!r}")
    lowest, highest = ALLOWED.get(name, _OTHERWISE_ALLOWED)
    if not lowest < prior.low < prior.high < highest:
        raise InputError(
            f"prior {name}: need {lowest:g} < low < high < {highest:g}, "
            f"got {prior.low:g} and {prior.high:g}"
        )
    return prior


def _limit(name: str, given: Any) -> float:
    if hasattr(given, "to_value"):  # an astropy quantity
        unit = next((unit for end, unit in _UNITS.items() if name.endswith(end)), "")
        try:
            given = given.to_value(unit)
        except (ValueError, TypeError):
            raise InputError(f"prior {name}: {given} has the wrong unit") from None
    if isinstance(given, bool) or not isinstance(given, RealNumber):
        raise InputError(f"prior {name}: {given!r} is not a number")
    return float(given)
