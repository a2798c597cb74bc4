"""The forward model that every inversion fits: the four times of a loop of one profile family.

v_Ai only scales time. So the first measured time fixes R/v_Ai, and each further one is a condition
on steepness and contrast alone: two times give a curve in that plane, and three give points.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Complex, Real, checked
from flareseis.loop.plasma import Geometry
from flareseis.modes.ideal.solver import ideal_kink, ideal_sausage
from flareseis.profiles import Profile, make_profile

Columns = dict[str, np.ndarray]
Solver = Callable[[Profile, Real, Real], Complex]

SAUSAGE_PERIOD, SAUSAGE_DAMPING = SAUSAGE_TIMES = ("sausage_period_s", "sausage_damping_time_s")
KINK_PERIOD, KINK_DAMPING = KINK_TIMES = ("kink_period_s", "kink_damping_time_s")

# Where the ideal solvers are verified.
CONTRAST_RANGE = (1.5, 1000.0)
KINK_KR_RANGE = (0.005, 1.0)
LARGEST_SAUSAGE_KR = 3.0


def steepness_range(profile_name: str, *, kink: bool) -> tuple[float, float]:
    """The mu or l/R over which solutions are sought, with or without the kink mode."""
    if profile_name == "power":
        return (1.0 if kink else 0.5), 500.0
    if not kink:
        return 0.001, 1.98
    return 0.001, (0.7 if profile_name == "inverse-parabolic" else 1.0)


class Solvers(NamedTuple):
    """Two functions (profile, contrast, kR) -> omega R / v_Ai, called with 1-D arrays of loops."""

    sausage: Solver = partial(ideal_sausage, strict=False)
    kink: Solver = partial(ideal_kink, strict=False)


IDEAL = Solvers()


@dataclass(frozen=True)
class Model:
    """A profile family and the times to be fitted, in seconds and in the order of their use.

    The first must not be the sausage damping time, which is infinite for a trapped mode. Without
    a geometry kR is 0. Methods take flat arrays of loops, and give NaN for a loop that has a NaN.
    """

    profile: str
    times: Mapping[str, float]
    geometry: Geometry | None
    solvers: Solvers = IDEAL

    def __post_init__(self) -> None:
        make_profile(self.profile, 1.0)
        for name, seconds in self.times.items():
            checked(name, seconds, above=0)

    @property
    def uses_kink(self) -> bool:
        return any(name in KINK_TIMES for name in self.times)

    @property
    def tolerance(self) -> float:
        """A mismatch above this is no rounding error. Weak damping is known to fewer digits."""
        return 1e-7 + 1e-10 * max(self.times.values()) / min(self.times.values())

    def rates(self, names: Iterable[str], steepness: Real, contrast: Real) -> Columns:
        """(R/v_Ai) / time for the modes of the named times: Re omega / 2 pi and -Im omega."""
        return self.rates_at(names, steepness, contrast, self.kR(steepness, contrast))

    def rates_at(self, names: Iterable[str], steepness: Real, contrast: Real, kR: Real) -> Columns:
        """The same at given wavenumbers."""
        known = ~np.isnan(contrast + kR)
        wanted = set(names)
        rates: Columns = {}
        for solver, times in zip(self.solvers, (SAUSAGE_TIMES, KINK_TIMES), strict=True):
            if wanted.intersection(times):
                omega = np.full(len(known), complex(np.nan, np.nan))
                if known.any():
                    profile = make_profile(self.profile, steepness[known])
                    omega[known] = solver(profile, contrast[known], kR[known])
                rates |= {times[0]: omega.real / (2 * np.pi), times[1]: np.abs(omega.imag)}
        return rates

    def kR(self, steepness: Real, contrast: Real) -> Real:
        if self.geometry is None:
            return np.zeros_like(contrast)
        return np.pi * self._unit_km(self.geometry, steepness) / self.geometry.length_km

    def mismatch(self, name: str, steepness: Real, contrast: Real) -> Real:
        """Measured over predicted time, less 1, once R/v_Ai fits the first time."""
        return self.mismatch_of(name, self.rates([self.first, name], steepness, contrast))

    def mismatch_of(self, name: str, rates: Columns) -> Real:
        return self.times[name] * rates[name] / self.alfven_time(rates) - 1

    def alfven_time(self, rates: Columns) -> Real:
        """The R/v_Ai that fits the first time."""
        return self.times[self.first] * rates[self.first]

    @property
    def first(self) -> str:
        return next(iter(self.times))

    def columns(self, steepness: Real, contrast: Real, rates: Columns | None = None) -> Columns:
        """The loops' parameters and the times of the fitted modes, or of those in `rates`."""
        if rates is None:
            rates = self.rates(self.times, steepness, contrast)
        alfven_time = self.alfven_time(rates)
        columns = {
            "steepness": steepness,
            "contrast": contrast,
            "transverse_alfven_time_s": alfven_time,
        }
        if self.geometry is not None:
            columns["alfven_speed_km_s"] = self._unit_km(self.geometry, steepness) / alfven_time
        return columns | predicted_times(alfven_time, rates)

    def _unit_km(self, geometry: Geometry, steepness: Real) -> Real:
        profile = make_profile(self.profile, np.nan_to_num(steepness, nan=1.0))
        return np.broadcast_to(geometry.unit_km(profile), steepness.shape)


def predicted_times(alfven_time: Real, rates: Columns) -> Columns:
    """Periods and damping times in seconds; an undamped mode's damping time is infinite."""
    with np.errstate(divide="ignore"):
        return {name: alfven_time / rate for name, rate in rates.items()}


def joined(parts: list[Columns]) -> Columns:
    """The rows of several sets of like columns."""
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
