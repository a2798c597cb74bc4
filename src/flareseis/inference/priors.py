"""Priors: the defaults, and the checks on a user's own."""

import math
from collections.abc import Mapping
from numbers import Real as RealNumber
from typing import Any, NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError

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


DEFAULT_PRIORS = {
    "mu": Prior(1.0, 100.0),
    "width": Prior(0.02, 0.7),  # l/R
    "contrast": Prior(2.0, 500.0),
    "alfven_speed_km_s": Prior(100.0, 5000.0),
    # These serve only where the length or the radius was not measured.
    "transverse_alfven_time_s": Prior(1e-3, 1e3),  # R / v_Ai
    "longitudinal_alfven_time_s": Prior(0.1, 1e5),  # L / v_Ai
    "length_over_radius": Prior(3.0, 300.0),  # L / observed radius
}

# Open intervals. The finite ends that physics does not set keep the arithmetic within range.
_ALLOWED = {"width": (1e-9, 2.0), "contrast": (1.0, 1e9), "length_over_radius": (1.0, 1e9)}
_OTHERWISE_ALLOWED = (1e-9, 1e9)


def complete_priors(given: Mapping[str, Any] | None) -> dict[str, Prior]:
    """The defaults, with each (low, high) or (low, high, shape) of `given` in its place."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"priors must be a dict such as {{'contrast': (5, 100)}}, not {given!r}")
    return DEFAULT_PRIORS | {name: _checked(name, prior) for name, prior in (given or {}).items()}


def _checked(name: str, given: Any) -> Prior:
    if name not in DEFAULT_PRIORS:
        raise InputError(f"there is no prior {name!r}; choose from {', '.join(DEFAULT_PRIORS)}")
    if not isinstance(given, tuple | list) or len(given) not in (2, 3):
        raise InputError(f"prior {name}: give (low, high) or (low, high, shape), not {given!r}")
    prior = Prior(_limit(name, given[0]), _limit(name, given[1]), *given[2:])
    if prior.shape not in SHAPES:
        raise InputError(f"prior {name}: the shape is {' or '.join(SHAPES)}, not {prior.shape!r}")
    lowest, highest = _ALLOWED.get(name, _OTHERWISE_ALLOWED)
    if not lowest < prior.low < prior.high < highest:
        raise InputError(
            f"prior {name}: need {lowest:g} < low < high < {highest:g}, "
            f"got {prior.low:g} and {prior.high:g}"
        )
    return prior


def _limit(name: str, given: Any) -> float:
    if hasattr(given, "to_value"):  # an astropy quantity
        unit = "km/s" if name.endswith("_km_s") else "s" if name.endswith("_s") else ""
        try:
            given = given.to_value(unit)
        except (ValueError, TypeError):
            raise InputError(f"prior {name}: {given} has the wrong unit") from None
    if isinstance(given, bool) or not isinstance(given, RealNumber):
        raise InputError(f"prior {name}: {given!r} is not a number")
    return float(given)
