"""The prior transform: from the unit cube to every parameter that needs a solution of its own.

The cube has an axis for each parameter of the problem that is not exact, and one for radius / L.

What is known of a loop's size is a prior on that ratio, the only one that the solvers need. A
`SizePrior` maps a coordinate 0 <= x <= 1 to it, and gives the radius that goes with it. Sizes are
drawn as Gaussians. Where they were measured in another form, an importance weight corrects for it.

The contrast spans only the part of its prior in which the sausage modes leak, or are trapped, as
measured. That wastes no samples, and straightens the ridges that lie along the cutoff.
"""

from collections.abc import Mapping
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
from flareseis.seismology.inference.forms import (
    ROOT_2PI,
    Distribution,
    SplitNormal,
    distribution_of,
    quantile,
)
from flareseis.seismology.inference.priors import Prior, allowed_range, prior_of
from flareseis.seismology.problem import Problem

_REACH = 8  # standard deviations, beyond which a measured length or radius is not followed
_NODES_PER_E_FOLD = 60  # of the steepness, in the table of cutoffs
# Factors on the cutoff, so that no loop is left out: ten times the error of interpolation, and
# more than gas pressure can shift it.
_MARGIN, _HOT_MARGIN = 1 + 1e-4, 1.25
_LEAST_SHARE = 1e-9  # of the contrast's prior
#: The order of the axes, from those that the times feel most.
_STRONG_AXES = (CONTRAST, STEEPNESS, RADIUS_OVER_LENGTH, SCALE_HEIGHT)
_AXES = (*_STRONG_AXES, TEMPERATURE, PUSH, RADIUS, EXTERNAL_TEMPERATURE)
_PRECISE = 0.005  # a time with a smaller relative error gets the solvers' full accuracy


class Sizes(NamedTuple):
    """Loops' ratio radius / L, and the Gaussian (in km) that their radius follows given that.

    The prior density of x and the radius is exp(log_density) (radius / radius_mean)^radius_power
    times that Gaussian, itself cut to positive radii and normalised.
    """

    ratio: Real
    radius_mean: Real
    radius_error: Real
    normalised_residual: Real  # of the ratio, from the measured one
    log_weight: Real
    radius_power: int

    @property
    def log_density(self) -> Real:
        return self.log_weight - self.normalised_residual**2 / 2

    def drawn(self, uniform: Real) -> "Sizes":
        """With one radius each, in place of their Gaussians."""
        radius = positive_normal(self.radius_mean, self.radius_error, uniform)
        return self._replace(
            radius_mean=radius,
            radius_error=np.zeros_like(radius),
            log_weight=self.log_weight + self.radius_power * np.log(radius / self.radius_mean),
            radius_power=0,
        )


class SizePrior:
    """At most one of length and radius is given, and their ratio is independent of it.

    `ratio` is radius / L if that is known or a thin limit, and else the prior of L / radius.
    """

    def __init__(
        self, length: Measurement | None, radius: Measurement | None, ratio: float | Prior
    ) -> None:
        self.length, self.radius, self._ratio = length, radius, ratio
        self.ratio_varies = isinstance(ratio, Prior)

    @property
    def is_uncertain(self) -> bool:
        return any(size and size.error for size in (self.length, self.radius))

    def sizes(self, x: Real) -> Sizes:
        """With no size at all the radius is 1, a placeholder that no result depends on."""
        known = self._ratio
        ratio = 1 / known.quantile(x) if isinstance(known, Prior) else np.full_like(x, known)
        size, error = _gaussian_around(self.radius or self.length or Measurement(1.0))
        to_radius = ratio if self.length else np.ones_like(ratio)
        zero = np.zeros_like(ratio)
        return Sizes(ratio, size * to_radius, (error or 0) * to_radius, zero, zero, radius_power=0)

    def log_correction(self, ratio: Real, radius: Real) -> Real | float:
        """ln of the measured forms' density over that of the Gaussians that stand in for them."""
        total: Real | float = 0.0
        for known in (self.length, self.radius):
            if known and known.form in (Form.ASYMMETRIC, Form.RANGE):
                size = radius / ratio if known is self.length else radius
                gaussian = _gaussian_around(known)
                total = total + _log_density(known, size) - _log_density(gaussian, size)
        return total


class UncertainRatio(SizePrior):
    """Both sizes are given, and one or both have Gaussian errors, cut to 0 < radius < L."""

    def __init__(self, length: Measurement, radius: Measurement) -> None:
        self.length, self.radius, self.ratio_varies = length, radius, True
        self._gaussians = [x or 0.0 for size in (length, radius) for x in _gaussian_around(size)]

    def sizes(self, x: Real) -> Sizes:
        sizes = self._unnormalised(x)
        return sizes._replace(log_weight=sizes.log_weight - self._log_mass)

    def _unnormalised(self, x: Real) -> Sizes:
        """N(L) N(radius) dL d(radius), with radius = ratio L and the square completed."""
        L, dL, R, dR = self._gaussians
        thinnest = max(R - _REACH * dR, 1e-4 * R) / (L + _REACH * dL)
        thickest = (R + _REACH * dR) / max(L - _REACH * dL, R + _REACH * dR)
        # Even steps in t = ratio / (ratio + R/L) compress the long tail that a short L gives.
        first, last = (ratio / (ratio + R / L) for ratio in (thinnest, thickest))
        t = first + (last - first) * x
        ratio = R / L * t / (1 - t)
        jacobian = R / L * (last - first) / (1 - t) ** 2
        spread = np.hypot(dR, ratio * dL)
        length = (L * dR**2 + ratio * R * dL**2) / spread**2
        mean, error = ratio * length, ratio * dL * dR / spread
        with np.errstate(divide="ignore"):
            log_weight = np.log(jacobian * length / spread / ROOT_2PI) + log_ndtr(mean / error)
        return Sizes(ratio, mean, error, (ratio * L - R) / spread, log_weight, radius_power=1)

    @cached_property
    def _log_mass(self) -> float:
        sizes = self._unnormalised((np.arange(4096) + 0.5) / 4096)
        with np.errstate(divide="ignore"):
            z = sizes.radius_mean / sizes.radius_error
        # The mean of radius / radius_mean over the Gaussian that is cut to positive radii
        mean_factor = 1 + np.exp(-(z**2) / 2) / (z * ROOT_2PI * ndtr(z))
        return float(np.log(np.mean(np.exp(sizes.log_density) * mean_factor)))


def _size_prior(problem: Problem, length_over_radius: Distribution | None) -> SizePrior:
    """The second argument is what is known of that ratio, if it is free."""
    length, radius = (problem.parameters.get(key) for key in (LENGTH, RADIUS))
    if isinstance(length_over_radius, Prior):
        return SizePrior(length, radius, length_over_radius)
    if problem.thin_ratio is not None:
        return SizePrior(length, radius, problem.thin_ratio)
    assert length and radius
    if length.error or radius.error:
        return UncertainRatio(length, radius)
    return SizePrior(length=None, radius=radius, ratio=radius.value / length.value)


def positive_normal(mean: ArrayLike, error: ArrayLike, uniform: Real) -> Real:
    """Quantiles of a Gaussian cut to positive values. The error may be 0."""
    with np.errstate(divide="ignore"):
        positive = ndtr(np.divide(mean, error))
    return mean - np.multiply(error, ndtri(positive * np.clip(uniform, 1e-12, 1 - 1e-12)))


def _gaussian_around(known: Measurement) -> Measurement:
    """A Gaussian that is at least as wide as the measurement."""
    if known.form is Form.RANGE:
        return Measurement(known.value, (known.high - known.low) / 2)
    return Measurement(known.value, max(known.plus or 0, known.minus or 0))


def _log_density(known: Measurement, size: Real) -> Real:
    if known.form is Form.RANGE:
        inside = (known.low <= size) & (size <= known.high)
        return np.where(inside, -np.log(known.high - known.low), -np.inf)
    return SplitNormal(known).log_density(size)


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
            low, high = np.log(quantile(known.get(STEEPNESS, 1.0), np.array([0.0, 1.0])))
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


class DimensionlessLoops(NamedTuple):
    loops: LoopArray  # with no gas pressure yet
    sizes: Sizes
    log_contrast_share: Real  # of the contrast's prior that the cube spans here
    chi_square: Real  # of the measured parameters

    @property
    def log_prior(self) -> Real:
        """The density on the cube. Only the sizes and the contrast keep it from being uniform."""
        return self.sizes.log_density + self.log_contrast_share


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
            known[key] = distribution_of(
                ALL[key].name, measured, allowed_range(key, problem), prior
            )
            if isinstance(cut := known[key], Prior) and not has_value and key != PUSH:
                self.priors[key] = name, cut
        self.size_prior = _size_prior(problem, known.pop(LENGTH_OVER_RADIUS, None))
        self._known = known

        #: The parameters that differ from loop to loop, other than the sizes.
        self.varied = [key for key, each in known.items() if not isinstance(each, float)]
        axes = set(self.varied)
        if self.size_prior.ratio_varies:
            axes.add(RADIUS_OVER_LENGTH)
        if SCALE_HEIGHT in known and self.size_prior.is_uncertain:
            axes.add(RADIUS)  # a stratified loop's times depend on its size itself, through L / H
        self._axes = sorted(axes, key=_AXES.index)
        self.axes = len(self._axes)
        #: How many axes, from the first, the times may depend on strongly.
        self.main_axes = len(axes & {*self.priors, *_STRONG_AXES})
        self._allowed_contrast = AllowedContrastRange(problem, known)
        errors = (x.error / x.value for x in problem.times.values() if x.has_value and x.error)
        is_precise = min(errors, default=np.inf) < _PRECISE
        self._model = problem.model if is_precise else problem.model._replace(solvers=LOW_PRECISION)

    def __call__(self, x: Real) -> DimensionlessLoops:
        """The loops at points x (loop, axis)."""
        problem, middle = self.problem, np.full(len(x), 0.5)
        along = dict.fromkeys(_AXES, middle) | dict(zip(self._axes, x.T, strict=True))
        values = {key: quantile(known, along[key]) for key, known in self._known.items()}
        sizes = self.size_prior.sizes(along[RADIUS_OVER_LENGTH])
        if RADIUS in self._axes:
            sizes = sizes.drawn(along[RADIUS])
        values |= {RADIUS_OVER_LENGTH: sizes.ratio, BETA: np.zeros(len(x))}
        if SCALE_HEIGHT in values:
            values[LENGTH] = sizes.radius_mean / sizes.ratio
        first, share = self._allowed_contrast.of(LoopArray(problem.family, values))
        values[CONTRAST] = quantile(self._known[CONTRAST], first + share * along[CONTRAST])
        residuals = [
            x.normalised_residual(values[key])
            for key, x in self._known.items()
            if isinstance(x, SplitNormal)
        ]
        chi_square = np.square([sizes.normalised_residual, *residuals]).sum(axis=0)
        return DimensionlessLoops(
            LoopArray(problem.family, values, self._model), sizes, np.log(share), chi_square
        )
