"""Priors: the defaults, and the checks on a user's own."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real as RealNumber
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.profiles import PROFILES, Profile, named_family
from flareseis.quantities import ALL, CONTRAST, LENGTH_OVER_RADIUS, PUSH, STEEPNESS, Range, unit_of

if TYPE_CHECKING:
    from astropy.units import Quantity

    from flareseis.seismology.problem import Problem

SHAPES = ("log-uniform", "uniform")


class Prior(NamedTuple):
    """A normalised density between two limits."""

    low: float
    high: float
    shape: str = "log-uniform"

    def to_dict(self) -> dict[str, Any]:
        return self._asdict()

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
    **{key: Prior(*each.prior) for key, each in ALL.items() if each.prior},
}
EVERY_PUSH = Prior(0.0, 1.0, "uniform")
# Open intervals. The finite ends that physics does not set keep the arithmetic within range.
_ALLOWED = {"width": (1e-9, 2.0), CONTRAST: (1 + 1e-9, 1e9), LENGTH_OVER_RADIUS: (1.0, 1e9)}
_OTHERWISE_ALLOWED = (1e-9, 1e9)
_NAMES = (*DEFAULT_PRIORS, STEEPNESS)  # a formula's steepness has its range as the default


def prior_of(key: str, problem: "Problem", own: Mapping[str, Prior]) -> tuple[str, Prior]:
    """A parameter's prior, and the name under which users set it."""
    if key != STEEPNESS:
        return key, EVERY_PUSH if key == PUSH else own.get(key, DEFAULT_PRIORS[key])
    name, default = steepness_prior(problem.family, is_signal=bool(problem.model.signal))
    return name, own.get(name, default)


def steepness_prior(family: Profile, *, is_signal: bool) -> tuple[str, Prior]:
    """The default, with its name. The kink's signal holds for any edge, however thick."""
    assert family.steepness_prior
    name, low, high = family.steepness_prior
    if is_signal and family.thickens_with_steepness:
        high = family.steepness_range(kink=False)[1]
    return name, Prior(low, high)


def allowed_range(key: str, problem: "Problem") -> Range:
    """Where the tails of a measurement are cut off."""
    if key == STEEPNESS:
        return problem.family.steepness_range(kink=False)
    return _ALLOWED.get(key, (0.0, math.inf))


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
    lowest, highest = _ALLOWED.get(name, _OTHERWISE_ALLOWED)
    if not lowest < prior.low < prior.high < highest:
        raise InputError(
            f"prior {name}: need {lowest:g} < low < high < {highest:g}, "
            f"got {prior.low:g} and {prior.high:g}"
        )
    return prior


def _limit(name: str, given: Any) -> float:
    if hasattr(given, "to_value"):  # an astropy quantity
        unit = unit_of(name)
        try:
            given = given.to_value(unit)
        except (ValueError, TypeError):
            raise InputError(f"prior {name}: {given} has the wrong unit") from None
    if isinstance(given, bool) or not isinstance(given, RealNumber):
        raise InputError(f"prior {name}: {given!r} is not a number")
    return float(given)
