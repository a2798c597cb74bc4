"""What is known of a loop's size, as a prior on the one ratio that the solvers need, radius / L.

Each kind maps a coordinate 0 <= x <= 1 to that ratio, and gives the radius that goes with it.
Sizes are drawn as Gaussians. Where they were measured in another form, a weight corrects for it.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr, ndtri

from flareseis.arrays import Real
from flareseis.events.event import Form, Measurement
from flareseis.inference.forms import ROOT_2PI, Knowledge, Measured
from flareseis.inference.priors import Prior
from flareseis.problem import Problem
from flareseis.quantities import LENGTH, RADIUS

_REACH = 8  # standard deviations, beyond which a measured length or radius is not followed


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

    def drawn(self, uniform: Real) -> "Sizes":
        """With one radius each, in place of their Gaussians."""
        radius = positive_normal(self.radius_mean, self.radius_error, uniform)
        log_weight = self.log_weight + self.tilt * np.log(radius / self.radius_mean)
        return Sizes(self.ratio, radius, np.zeros_like(radius), self.pull, log_weight, tilt=0)


class SizePrior(ABC):
    length: Measurement | None
    radius: Measurement | None
    varies = True  # whether the ratio does

    @property
    def is_uncertain(self) -> bool:
        return any(size and size.error for size in (self.length, self.radius))

    @abstractmethod
    def sizes(self, x: Real) -> Sizes: ...

    def log_correction(self, ratio: Real, radius: Real) -> Real | float:
        """ln of the measured forms' density over that of the Gaussians that stand in for them."""
        total: Real | float = 0.0
        for known in (self.length, self.radius):
            if known and known.form in (Form.ASYMMETRIC, Form.RANGE):
                size = radius / ratio if known is self.length else radius
                total = total + _log_density(known, size) - _log_density(_envelope(known), size)
        return total


@dataclass(frozen=True)
class FixedRatio(SizePrior):
    """A known ratio, or a thin limit. At most one of length and radius is given."""

    ratio: float
    length: Measurement | None
    radius: Measurement | None
    varies = False

    def sizes(self, x: Real) -> Sizes:
        return _independent_sizes(np.full_like(x, self.ratio), self.radius, self.length)


@dataclass(frozen=True)
class FreeRatio(SizePrior):
    """The ratio has a prior of its own, and at most one of length and radius was measured."""

    length_over_radius: Prior
    length: Measurement | None
    radius: Measurement | None

    def sizes(self, x: Real) -> Sizes:
        return _independent_sizes(1 / self.length_over_radius.quantile(x), self.radius, self.length)


class UncertainRatio(SizePrior):
    """Gaussian errors on the length, the radius or both, cut to 0 < radius < L."""

    def __init__(self, length: Measurement, radius: Measurement) -> None:
        self.length, self.radius = length, radius
        self._gaussians = [x or 0.0 for size in (length, radius) for x in _envelope(size)]

    def sizes(self, x: Real) -> Sizes:
        sizes = self._unnormalised(x)
        return sizes._replace(log_weight=sizes.log_weight - self._log_mass)

    def _unnormalised(self, x: Real) -> Sizes:
        """N(L) N(radius) dL d(radius), with radius = ratio L and the square completed."""
        L, dL, R, dR = self._gaussians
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
            log_weight = np.log(stretch * length / spread / ROOT_2PI) + log_ndtr(mean / error)
        return Sizes(ratio, mean, error, (ratio * L - R) / spread, log_weight, tilt=1)

    @cached_property
    def _log_mass(self) -> float:
        sizes = self._unnormalised((np.arange(4096) + 0.5) / 4096)
        with np.errstate(divide="ignore"):
            z = sizes.radius_mean / sizes.radius_error
        mean_tilt = 1 + np.exp(-(z**2) / 2) / (z * ROOT_2PI * ndtr(z))
        return float(np.log(np.mean(np.exp(sizes.log_weight - sizes.pull**2 / 2) * mean_tilt)))


def size_prior(problem: Problem, length_over_radius: Knowledge | None) -> SizePrior:
    """The second argument is what is known of that ratio, if it is free."""
    length, radius = (problem.parameters.get(key) for key in (LENGTH, RADIUS))
    if isinstance(length_over_radius, Prior):
        return FreeRatio(length_over_radius, length, radius)
    if problem.thin_ratio is not None:
        return FixedRatio(problem.thin_ratio, length, radius)
    assert length and radius
    if length.error or radius.error:
        return UncertainRatio(length, radius)
    return FixedRatio(radius.value / length.value, None, radius)


def positive_normal(mean: ArrayLike, error: ArrayLike, uniform: Real) -> Real:
    """Quantiles of a Gaussian cut to positive values. The error may be 0."""
    with np.errstate(divide="ignore"):
        positive = ndtr(np.divide(mean, error))
    return mean - np.multiply(error, ndtri(positive * np.clip(uniform, 1e-12, 1 - 1e-12)))


def _envelope(known: Measurement) -> Measurement:
    """A Gaussian that is at least as wide as the measurement."""
    if known.form is Form.RANGE:
        return Measurement(known.value, (known.high - known.low) / 2)
    return Measurement(known.value, max(known.plus or 0, known.minus or 0))


def _log_density(known: Measurement, size: Real) -> Real:
    if known.form is Form.RANGE:
        inside = (known.low <= size) & (size <= known.high)
        return np.where(inside, -np.log(known.high - known.low), -np.inf)
    return Measured(known).log_density(size)


def _independent_sizes(
    ratio: Real, radius: Measurement | None, length: Measurement | None
) -> Sizes:
    """With no size at all the radius is 1, a placeholder that no result depends on."""
    size, error = _envelope(radius or length or Measurement(1.0))
    to_radius = ratio if length else np.ones_like(ratio)
    zero = np.zeros_like(ratio)
    return Sizes(ratio, size * to_radius, (error or 0) * to_radius, zero, zero, tilt=0)
