"""The forward model on plain arrays, for loops whose v_Ai may still be unknown.

v_Ai only scales time: every period and damping time is R/v_Ai over a rate that depends on the
loop's profile, contrast, radius / L and gas pressure. The observed radius is the profile's outer
edge, so a layer has R = radius / (1 + l/2R).
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Complex, Index, Real
from flareseis.loop.timings import Mode, Timing
from flareseis.modes.ideal.solver import ideal_kink, ideal_sausage
from flareseis.profiles import Profile

#: radius / L of a thin tube. The kink's omega / k is then within 1e-6 of its limit.
THIN_TUBE = 1e-4


class Solvers(NamedTuple):
    """Two functions (profile, contrast, kR) -> omega R / v_Ai, called with 1-D arrays of loops.

    For hot loops they get the keywords `beta` and `temperature_ratio` too.
    """

    sausage: Callable[..., Complex]
    kink: Callable[..., Complex]


#: These give NaN for a loop whose mode is not found, and the next raise ModeNotFoundError.
IDEAL = Solvers(partial(ideal_sausage, strict=False), partial(ideal_kink, strict=False))
STRICT = Solvers(ideal_sausage, ideal_kink)


@dataclass(frozen=True, eq=False)
class LoopArray:
    """Loops of one family. The arrays broadcast, and a loop that has a NaN gets NaN.

    Each mode is solved when first asked for. `radius_is_outer_edge=False` takes the observed
    radius as R instead, for the audit of Guo et al. (2016).
    """

    profile: Profile
    contrast: Real
    radius_over_length: Real | float
    solvers: Solvers = IDEAL
    radius_is_outer_edge: bool = True
    beta: Real | float = 0.0
    temperature_ratio: Real | float = 1.0
    _frequencies: dict[Mode, Complex] = field(default_factory=dict, init=False, repr=False)

    @property
    def radius_over_R(self) -> Real | float:
        return self.profile.outer_edge if self.radius_is_outer_edge else 1.0

    def kR(self, mode: Mode) -> Real:
        """The n-th harmonic has k = n pi / L."""
        return np.asarray(mode.harmonic * np.pi * self.radius_over_length / self.radius_over_R)

    def frequency(self, mode: Mode) -> Complex:
        """omega R / v_Ai."""
        if mode not in self._frequencies:
            self._frequencies[mode] = self._solve(mode)
        return self._frequencies[mode]

    def rate(self, timing: Timing) -> Real:
        """R/v_Ai over the time: Re omega / 2 pi for a period, and -Im omega for a damping time."""
        omega = self.frequency(timing.mode)
        return omega.real / (2 * np.pi) if timing.is_period else np.abs(omega.imag)

    def seconds(self, timing: Timing, alfven_time_s: Real | float) -> Real:
        """The time itself, given R/v_Ai. An undamped mode's damping time is infinite."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return alfven_time_s / self.rate(timing)

    def unit_km(self, radius_km: Real | float) -> Real | float:
        """R, the solvers' unit of length."""
        return radius_km / self.radius_over_R

    def take(self, which: Index) -> "LoopArray":
        """Some of a flat array of loops."""
        names = ("contrast", "radius_over_length", "beta", "temperature_ratio")
        arrays = {name: x[which] for name in names if np.ndim(x := getattr(self, name))}
        profile = self.profile.flattened(self.contrast.shape).take(which)
        return replace(self, profile=profile, **arrays)

    def _solve(self, mode: Mode) -> Complex:
        heat = {"beta": self.beta, "temperature_ratio": self.temperature_ratio}
        heat = heat if np.count_nonzero(self.beta) else {}
        _, *arrays = np.broadcast_arrays(
            self.profile.steepness, self.contrast, self.kR(mode), *heat.values()
        )
        shape, omega = arrays[0].shape, np.full(arrays[0].size, complex(np.nan, np.nan))
        known = np.flatnonzero(~np.isnan(sum(arrays)))
        if known.size:
            contrast, kR, *others = (array.ravel()[known] for array in arrays)
            profile, solver = self.profile.flattened(shape), getattr(self.solvers, mode.kind)
            omega[known] = solver(
                profile.take(known), contrast, kR, **dict(zip(heat, others, strict=True))
            )
        return omega.reshape(shape)
