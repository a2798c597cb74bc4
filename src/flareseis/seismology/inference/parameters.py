"""The prior transform: from the unit cube to every parameter that needs a solution of its own.

The cube has an axis for each parameter of the problem that is not exact, and one for radius / L.

What is known of a loop's size is a prior on that ratio, the only one that the solvers need. Each
kind of knowledge maps a coordinate 0 <= x <= 1 to it, and gives the radius that goes with it. Sizes
are drawn as Gaussians. Where they were measured in another form, a weight corrects for it.

The contrast spans only the part of its prior in which the sausage modes leak, or are trapped, as
measured. That wastes no samples, and straightens the ridges that hug the cutoff.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr, ndtri

from flareseis.arrays import Real
from flareseis.events.measurement import Form, Measurement
from flareseis.modes.ideal.solver import scaled_cutoff
from flareseis.profiles import Profile
from flareseis.quantities import (
    ALL,
    BETA,
    CONTRAST,
    EXTERNAL_TEMPERATURE,
    LENGTH,
    LENGTH_OVER_RADIUS,
    PUSH,
    RADIUS,
    RADIUS_OVER_LENGTH,
    SAUSAGE,
    SCALE_HEIGHT,
    STEEPNESS,
    TEMPERATURE,
    Mode,
)
from flareseis.seismology.forward import LOW_PRECISION, LoopArray
from flareseis.seismology.inference.forms import ROOT_2PI, Distribution, Measured, drawn, knowledge
from flareseis.seismology.inference.priors import Prior, allowed_range, prior_of
from flareseis.seismology.problem import Problem

_REACH = 8  # standard deviations, beyond which a measured length or radius is not followed


class Sizes(NamedTuple):
    """Loops' ratio radius / L, and the Gaussian (in km) that their radius follows given that.

    The prior density of x and the radius is exp(log_weight - normalised_residual^2 / 2) times
    (radius / radius_mean)^tilt times that Gaussian, itself cut to positive radii and normalised.
    """

    ratio: Real
    radius_mean: Real
    radius_error: Real
    normalised_residual: Real
    log_weight: Real
    tilt: int

    def drawn(self, uniform: Real) -> "Sizes":
        """With one radius each, in place of their Gaussians."""
        radius = positive_normal(self.radius_mean, self.radius_error, uniform)
        log_weight = self.log_weight + self.tilt * np.log(radius / self.radius_mean)
        return Sizes(
            self.ratio, radius, np.zeros_like(radius), self.normalised_residual, log_weight, tilt=0
        )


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
        return float(
            np.log(np.mean(np.exp(sizes.log_weight - sizes.normalised_residual**2 / 2) * mean_tilt))
        )


def size_prior(problem: Problem, length_over_radius: Distribution | None) -> SizePrior:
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


_NODES_PER_E_FOLD = 60
# Factors on the cutoff, so that no loop is left out: ten times the error of interpolation, and
# more than gas pressure can shift it.
_MARGIN, _HOT_MARGIN = 1 + 1e-4, 1.25
_LEAST_SHARE = 1e-9


class AllowedContrastRange:
    """Below the cutoff, kR sqrt(contrast - 1) is less than a function of the steepness alone."""

    def __init__(self, problem: Problem, known: Mapping[str, Distribution]) -> None:
        self._contrast, self._margin = known[CONTRAST], _HOT_MARGIN if problem.is_hot else _MARGIN
        damping = {
            timing.mode: measured
            for timing, measured in problem.times.items()
            if timing.mode.kind == SAUSAGE and not timing.is_period
        }
        leaky = [mode for mode, x in damping.items() if x.has_value or x.high < np.inf]
        self._leaky = max(leaky, default=None)
        self._trapped = min((mode for mode, x in damping.items() if np.isinf(x.low)), default=None)
        if self._leaky or self._trapped:
            low, high = np.log(drawn(known.get(STEEPNESS, 1.0), np.array([0.0, 1.0])))
            self._nodes, self._cutoffs = _cutoffs(problem.family, low, high)

    def of(self, loops: LoopArray) -> tuple[Real, Real]:
        """Where that part begins, and its size, as fractions of the prior."""
        first = self._fraction(loops, self._trapped, 1 / self._margin, otherwise=0)
        last = self._fraction(loops, self._leaky, self._margin, otherwise=1)
        return np.minimum(first, 1 - _LEAST_SHARE), np.maximum(last - first, _LEAST_SHARE)

    def _fraction(self, loops: LoopArray, mode: Mode | None, margin: float, otherwise: int) -> Real:
        """Of the prior below the cutoff of this mode; `otherwise` where that is not known."""
        if mode is None or isinstance(self._contrast, int | float):
            return np.full(len(loops[CONTRAST]), float(otherwise))
        steepness = np.nan_to_num(np.log(loops.profile.steepness))
        cutoff = np.interp(steepness, self._nodes, self._cutoffs)
        with np.errstate(divide="ignore"):
            contrast = 1 + (cutoff * margin / loops.kR(mode)) ** 2
        return np.clip(np.nan_to_num(self._contrast.fraction_below(contrast), nan=otherwise), 0, 1)


@lru_cache(maxsize=32)  # for the next event of a table
def _cutoffs(family: Profile, low: float, high: float) -> tuple[Real, Real]:
    """ln(steepness) between these ends, and the scaled cutoff there."""
    nodes = np.linspace(low, high, 2 + int(_NODES_PER_E_FOLD * (high - low)))
    cutoffs = scaled_cutoff(family.with_steepness(np.exp(nodes)), strict=False)
    return nodes, np.broadcast_to(cutoffs, nodes.shape)


#: The order of the axes, from those that the times feel most.
_AXES = (
    CONTRAST,
    STEEPNESS,
    RADIUS_OVER_LENGTH,
    SCALE_HEIGHT,
    TEMPERATURE,
    PUSH,
    RADIUS,
    EXTERNAL_TEMPERATURE,
)
_PRECISE = 0.005  # a time with a smaller relative error gets the solvers' full accuracy


class DimensionlessLoops(NamedTuple):
    loops: LoopArray  # with no gas pressure yet
    sizes: Sizes
    log_share: Real  # of the contrast's prior that the cube spans here
    chi_square: Real  # of the measured parameters


class PriorTransform:
    """`own_priors` are those that replace the defaults, by the names under which users set them."""

    def __init__(self, problem: Problem, own_priors: Mapping[str, Prior]) -> None:
        self.problem = problem
        known: dict[str, Distribution] = {}
        #: The parameters that have a prior and no measurement in its place, with its name.
        self.priors = {problem.scale: prior_of(problem.scale, problem, own_priors)}
        for key, measured in problem.parameters.items():
            if key in (LENGTH, RADIUS):
                continue
            has_value = measured is not None and measured.has_value
            name, prior = (key, None) if has_value else prior_of(key, problem, own_priors)
            known[key] = knowledge(ALL[key].name, measured, allowed_range(key, problem), prior)
            if isinstance(cut := known[key], Prior) and not has_value and key != PUSH:
                self.priors[key] = name, cut
        self.geometry = size_prior(problem, known.pop(LENGTH_OVER_RADIUS, None))
        self.known = known

        varied = {key for key, each in known.items() if not isinstance(each, float)}
        varied |= {RADIUS_OVER_LENGTH} if self.geometry.varies else set()
        # A stratified loop's times depend on its size itself, through L / H.
        varied |= {RADIUS} if SCALE_HEIGHT in known and self.geometry.is_uncertain else set()
        self._axes = sorted(varied, key=_AXES.index)
        self.axes = len(self._axes)
        #: How many axes, from the first, the times may depend on strongly.
        self.main_axes = len(
            varied & {*self.priors, CONTRAST, STEEPNESS, RADIUS_OVER_LENGTH, SCALE_HEIGHT}
        )
        self._share = AllowedContrastRange(problem, known)
        errors = (x.error / x.value for x in problem.times.values() if x.has_value and x.error)
        is_precise = min(errors, default=np.inf) < _PRECISE
        self._model = problem.model if is_precise else problem.model._replace(solvers=LOW_PRECISION)

    def shapes(self, x: Real) -> DimensionlessLoops:
        """The loops at points x (loop, axis)."""
        problem, middle = self.problem, np.full(len(x), 0.5)
        along = dict.fromkeys(_AXES, middle) | dict(zip(self._axes, x.T, strict=True))
        values = {key: drawn(known, along[key]) for key, known in self.known.items()}
        sizes = self.geometry.sizes(along[RADIUS_OVER_LENGTH])
        if RADIUS in self._axes:
            sizes = sizes.drawn(along[RADIUS])
        values |= {RADIUS_OVER_LENGTH: sizes.ratio, BETA: np.zeros(len(x))}
        if SCALE_HEIGHT in values:
            values[LENGTH] = sizes.radius_mean / sizes.ratio
        first, share = self._share.of(LoopArray(problem.family, values))
        values[CONTRAST] = drawn(self.known[CONTRAST], first + share * along[CONTRAST])
        residuals = [
            x.normalised_residual(values[key])
            for key, x in self.known.items()
            if isinstance(x, Measured)
        ]
        chi_square = np.square([sizes.normalised_residual, *residuals]).sum(axis=0)
        return DimensionlessLoops(
            LoopArray(problem.family, values, self._model), sizes, np.log(share), chi_square
        )
