"""One profile's model of an event: loops on a unit cube, and their likelihood.

Every period and damping time is T = R / v_Ai times a number that depends on the loop's shape alone
(steepness, contrast, radius / L). The cube spans the shapes. For each, the likelihood is a Gaussian
in T, which is integrated together with the loop's size at no further cost in solutions.
"""

from typing import NamedTuple

import numpy as np

from flareseis.arrays import Index, Real
from flareseis.inference.cutoff import LeakyContrasts
from flareseis.inference.geometry import Sizes, positive_normal
from flareseis.inference.problem import (
    LONGITUDINAL_TIME,
    SPEED,
    TRANSVERSE_TIME,
    Problem,
)
from flareseis.loop.plasma import Geometry, field_gauss
from flareseis.modes.ideal.solver import ideal_kink, ideal_sausage
from flareseis.profiles import make_profile

INNER_AXES = 4  # uniform numbers a loop: for T, the radius, the choice of nodes and the density
_NODES = 16  # in ln T for each loop
_KEPT = 4  # of those nodes become samples
_WINDOW = 5  # standard deviations of T
_UNDAMPED = 1e30  # stands for an infinite damping time
_LEAST_SHARE = 1e-9
_GOLDEN_STEPS = np.arange(_NODES) * (np.sqrt(5) - 1) / 2


class Loops(NamedTuple):
    steepness: Real
    contrast: Real
    log_share: Real  # of the contrast's prior that the cube spans here
    sizes: Sizes
    outer_edge: Real
    times: Real  # (loop, measurement), in units of R / v_Ai; NaN where a solver failed


class Draws(NamedTuple):
    """Samples as arrays (loop, sample). A loop's samples share its weight equally."""

    columns: dict[str, Real]
    log_weight: Real  # (loop,): prior density on the cube times the likelihood's mean over T
    failed: Real  # (loop,): the contrast's share of the prior where a solver failed, else 0
    least_chi_square: float


class LoopModel:
    def __init__(self, problem: Problem, profile: str) -> None:
        self.problem, self.profile = problem, profile
        self.priors = {
            name: problem.priors[name]
            for name in ("contrast", problem.scale, "length_over_radius")
            if name in problem.priors
        }
        if profile != "step":
            steepness = problem.priors["mu" if profile == "power" else "width"]
            self.priors = {"steepness": steepness, **self.priors}
        self._leaky = None
        if "sausage_damping_time" in problem.timings:
            self._leaky = LeakyContrasts(profile, self.priors.get("steepness"))
        self.axes = 1 + (profile != "step") + problem.geometry.varies
        values, self._errors = np.array(list(problem.timings.values()), float).T
        self._data = values / self._errors
        self._data_direction = self._data / np.linalg.norm(self._data)
        # The scale parameter is (T / unit)^power.
        self._power = -1 if problem.scale == SPEED else 1

    def loops(self, x: Real) -> Loops:
        """Solve the modes at points x (loop, axis) of the cube."""
        smooth = "steepness" in self.priors
        steepness = self.priors["steepness"].quantile(x[:, 1]) if smooth else np.nan * x[:, 0]
        sizes = self.problem.geometry.sizes(x[:, -1])
        profile = make_profile(self.profile, steepness)
        kR = Geometry(1.0, sizes.ratio).kR(profile)
        prior, share = self.priors["contrast"], np.ones(len(x))
        if self._leaky:
            # Spanning only the leaky loops also straightens the ridges that hug the cutoff.
            greatest = np.fmin(self._leaky.greatest(steepness, kR), prior.high)
            share = np.maximum(prior.fraction_below(greatest), _LEAST_SHARE)
        contrast = prior.quantile(x[:, 0] * share)
        times = {}
        for mode, solver in (("sausage", ideal_sausage), ("kink", ideal_kink)):
            if any(name.startswith(mode) for name in self.problem.timings):
                omega = solver(profile, contrast, kR, strict=False)
                times[f"{mode}_period"] = 2 * np.pi / omega.real
                times[f"{mode}_damping_time"] = 1 / np.maximum(-omega.imag, 1 / _UNDAMPED)
        measured = np.stack([times[name] for name in self.problem.timings], axis=1)
        edge = np.broadcast_to(profile.outer_edge, contrast.shape)
        return Loops(steepness, contrast, np.log(share), sizes, edge, measured)

    def residuals(self, x: Real) -> Real:
        """r such that exp(-|r|^2 / 2) is roughly the posterior on the cube; for the proposal."""
        loops = self.loops(x)
        slopes, best, width = self._best_time(loops)
        sizes = loops.sizes
        unit = self._unit(loops, sizes.radius_mean[:, None])
        nearest = np.clip(best, *self._time_limits(unit))
        # An uncertain size lets T pass the limits that the prior on v_Ai sets, at a price.
        give = nearest * (sizes.radius_error / sizes.radius_mean)[:, None]
        beyond = (best - nearest) / np.hypot(give, width)
        # The misfit at the best T, turned to lie across the data: as long, but more nearly linear.
        direction = slopes * width
        across = np.linalg.norm(self._data) * direction - best / width * self._data_direction
        # What is left of the prior, as one more residual
        prior = self.priors[self.problem.scale]
        log_prior = loops.log_share[:, None] + prior.log_density_per_log(
            (nearest / unit) ** self._power
        )
        rest = np.sqrt(1 + 2 * (prior.log_density_per_log(np.array(prior.high)) - log_prior))
        return np.concatenate([across, beyond, sizes.pull[:, None], rest], axis=1)

    def draws(self, x: Real, uniform: Real) -> Draws:
        """Weigh the loops at x exactly, given `INNER_AXES` uniform numbers for each.

        The integral over ln T is a randomly shifted trapezoid rule, which is unbiased.
        """
        shift, for_radius, for_choice, for_density = uniform.T[:, :, None]
        loops = self.loops(x)
        sizes = loops.sizes
        mean = sizes.radius_mean[:, None]
        radius = positive_normal(mean, sizes.radius_error[:, None], _spread(for_radius, _NODES))
        unit = self._unit(loops, radius)
        slopes, best, width = self._best_time(loops)
        earliest, latest = self._time_limits(unit)
        reach = np.hypot(np.clip(best, earliest, latest) - best, _WINDOW * width)
        first = np.clip(best - reach, earliest, latest)
        span = np.log(np.clip(best + reach, earliest, latest) / first)
        time = first * np.exp(span * (np.arange(_NODES) + shift) / _NODES)
        scale = (time / unit) ** self._power

        misfit = ((best * slopes - self._data) ** 2).sum(axis=1, keepdims=True)
        chi_square = misfit + ((time - best) / width) ** 2 + sizes.pull[:, None] ** 2
        possible = (loops.times < _UNDAMPED / 2).all(axis=1, keepdims=True) & (span > 0)
        chi_square = np.where(possible, chi_square, np.inf)
        log_nodes = (
            np.log(np.where(possible, span, 1) / _NODES * (radius / mean) ** sizes.tilt)
            + np.nan_to_num(self.priors[self.problem.scale].log_density_per_log(scale))
            - chi_square / 2
        )
        log_weight, kept = _resample(log_nodes, for_choice)
        log_weight += sizes.log_weight + loops.log_share
        log_weight -= np.log(np.sqrt(2 * np.pi) * self._errors).sum()
        time, radius, scale = (np.take_along_axis(a, kept, axis=1) for a in (time, radius, scale))
        columns = self._columns(loops, time, radius, scale, _spread(for_density, _KEPT))
        failed = np.isnan(loops.times.sum(axis=1)) * np.exp(loops.log_share)
        return Draws(columns, log_weight, failed, chi_square.min())

    def _columns(
        self, loops: Loops, time: Real, radius: Real, scale: Real, for_density: Real
    ) -> dict[str, Real]:
        ratio = loops.sizes.ratio[:, None]
        known = {
            "steepness": loops.steepness[:, None],
            "contrast": loops.contrast[:, None],
            TRANSVERSE_TIME: time,
            "radius_km": radius,
            self.problem.scale: scale,
        }
        if ratio.all():
            known |= {"length_over_radius": 1 / ratio, "length_km": radius / ratio}
        if density := self.problem.density:
            drawn = positive_normal(density.value, density.error or 0, for_density)
            known["field_gauss"] = field_gauss(scale, drawn)
        names = dict.fromkeys([*self.priors, *self.problem.derived])
        return {name: np.broadcast_to(known[name], time.shape) for name in names}

    def _best_time(self, loops: Loops) -> tuple[Real, Real, Real]:
        """d(residuals)/dT; and as columns, the T that fits best and its standard deviation."""
        slopes = loops.times / self._errors
        width = 1 / np.linalg.norm(slopes, axis=1, keepdims=True)
        return slopes, (slopes @ self._data)[:, None] * width**2, width

    def _unit(self, loops: Loops, radius: Real) -> Real:
        """T where the scale parameter is 1."""
        if self.problem.scale == SPEED:
            return radius / loops.outer_edge[:, None]
        if self.problem.scale == LONGITUDINAL_TIME:
            return (loops.sizes.ratio / loops.outer_edge)[:, None] * np.ones_like(radius)
        return np.ones_like(radius)

    def _time_limits(self, unit: Real) -> tuple[Real, Real]:
        prior = self.priors[self.problem.scale]
        low, high = sorted([prior.low**self._power, prior.high**self._power])
        return unit * low, unit * high


def _spread(uniform: Real, count: int) -> Real:
    """From a column of uniform numbers, `count` evenly spread ones in each row."""
    return (uniform + _GOLDEN_STEPS[:count]) % 1


def _resample(log_weights: Real, uniform: Real) -> tuple[Real, Index]:
    """ln of each row's sum, and `_KEPT` of its columns, drawn systematically by weight."""
    top = log_weights.max(axis=1, keepdims=True)
    cumulative = np.exp(log_weights - np.where(np.isfinite(top), top, 0)).cumsum(axis=1)
    targets = cumulative[:, -1:] * (np.arange(_KEPT) + uniform) / _KEPT
    kept = (cumulative[:, None, :-1] <= targets[:, :, None]).sum(axis=2)
    with np.errstate(divide="ignore"):
        return top[:, 0] + np.log(cumulative[:, -1]), kept
