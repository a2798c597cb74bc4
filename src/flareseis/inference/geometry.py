"""What is known of a loop's size, as a prior on the one ratio that the solvers need, radius / L.

Each kind maps a coordinate 0 <= x <= 1 to that ratio, and gives the radius that goes with it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr, ndtri

from flareseis.arrays import Real
from flareseis.events.event import Measurement
from flareseis.inference.priors import Prior

THIN_TUBE = 1e-4  # radius / L; the kink's omega / k is then within 1e-6 of its limit
_REACH = 8  # standard deviations, beyond which a measured length or radius is not followed
_ROOT_2PI = np.sqrt(2 * np.pi)


class Sizes(NamedTuple):
    """Loops' ratio radius / L, and the Gaussian (in km) that their radius follows given that.

    The prior density of x and the radius is exp(log_weight - pull^2 / 2) times
    (radius / radius_mean)^tilt times that Gaussian, itself cut to positive radii and normalised.
    """

    ratio: Real
    radius_mean: Real
    radius_error: Real
    pull: Real
    log_weight: Real
    tilt: int


@dataclass(frozen=True)
class FixedGeometry:
    """A known ratio, or a thin limit. At most one of length and radius is given."""

    ratio: float
    length: Measurement | None
    radius: Measurement | None
    varies = False

    def sizes(self, x: Real) -> Sizes:
        return _independent_sizes(np.full_like(x, self.ratio), self.radius, self.length)


@dataclass(frozen=True)
class FreeGeometry:
    """The ratio has a prior of its own, and at most one of length and radius was measured."""

    length_over_radius: Prior
    length: Measurement | None
    radius: Measurement | None
    varies = True

    def sizes(self, x: Real) -> Sizes:
        return _independent_sizes(1 / self.length_over_radius.quantile(x), self.radius, self.length)


class UncertainGeometry:
    """Gaussian errors on the length, the radius or both, cut to 0 < radius < L."""

    varies = True

    def __init__(self, length: Measurement, radius: Measurement) -> None:
        self.length, self.length_error = length.value, length.error or 0.0
        self.radius, self.radius_error = radius.value, radius.error or 0.0

    def sizes(self, x: Real) -> Sizes:
        sizes = self._unnormalised(x)
        return sizes._replace(log_weight=sizes.log_weight - self._log_mass)

    def _unnormalised(self, x: Real) -> Sizes:
        """N(L) N(radius) dL d(radius), with radius = ratio L and the square completed."""
        L, dL, R, dR = self.length, self.length_error, self.radius, self.radius_error
        thinnest = max(R - _REACH * dR, 1e-4 * R) / (L + _REACH * dL)
        thickest = (R + _REACH * dR) / max(L - _REACH * dL, R + _REACH * dR)
        # Even steps in t = ratio / (ratio + R/L) tame the long tail that a short L gives.
        first, last = (ratio / (ratio + R / L) for ratio in (thinnest, thickest))
        t = first + (last - first) * x
        ratio = R / L * t / (1 - t)
        stretch = R / L * (last - first) / (1 - t) ** 2
        spread = np.hypot(dR, ratio * dL)
        length = (L * dR**2 + ratio * R * dL**2) / spread**2
        mean, error = ratio * length, ratio * dL * dR / spread
        with np.errstate(divide="ignore"):
            log_weight = np.log(stretch * length / spread / _ROOT_2PI) + log_ndtr(mean / error)
        return Sizes(ratio, mean, error, (ratio * L - R) / spread, log_weight, tilt=1)

    @cached_property
    def _log_mass(self) -> float:
        sizes = self._unnormalised((np.arange(4096) + 0.5) / 4096)
        with np.errstate(divide="ignore"):
            z = sizes.radius_mean / sizes.radius_error
        mean_tilt = 1 + np.exp(-(z**2) / 2) / (z * _ROOT_2PI * ndtr(z))
        return float(np.log(np.mean(np.exp(sizes.log_weight - sizes.pull**2 / 2) * mean_tilt)))


def positive_normal(mean: ArrayLike, error: ArrayLike, uniform: Real) -> Real:
    """Quantiles of a Gaussian cut to positive values. The error may be 0."""
    with np.errstate(divide="ignore"):
        positive = ndtr(np.divide(mean, error))
    return mean - np.multiply(error, ndtri(positive * np.clip(uniform, 1e-12, 1 - 1e-12)))


def _independent_sizes(
    ratio: Real, radius: Measurement | None, length: Measurement | None
) -> Sizes:
    """With no size at all the radius is 1, a placeholder that no result depends on."""
    size, error = radius or length or Measurement(1.0)
    to_radius = ratio if length else np.ones_like(ratio)
    zero = np.zeros_like(ratio)
    return Sizes(ratio, size * to_radius, (error or 0) * to_radius, zero, zero, tilt=0)
