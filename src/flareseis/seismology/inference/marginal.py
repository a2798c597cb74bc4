"""One profile's model of an event: the likelihood of the loops on its cube.

Every period and damping time is a time scale, T = R / v_Ai, times a number that depends on the
loop's shape alone. So for each shape the likelihood is integrated over T, and over the loop's size,
at no further cost in solutions. `time_scale.py` says how a hot loop keeps this.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Index, Mask, Real
from flareseis.quantities import ALFVEN_SPEED, ALL, BETA, RADIUS, TRANSVERSE_TIME
from flareseis.seismology.forward import SolverFailures
from flareseis.seismology.inference.forms import Distribution, drawn, knowledge
from flareseis.seismology.inference.parameters import (
    DimensionlessLoops,
    PriorTransform,
    positive_normal,
)
from flareseis.seismology.inference.priors import Prior
from flareseis.seismology.inference.time_scale import UNDAMPED_FROM_S, MeasuredTimes, TimeScaleModel
from flareseis.seismology.problem import Problem

INNER_AXES = 4  # uniform numbers a loop: for T, the radius, the choice of nodes and the density
_NODES = 16  # in ln T for each loop
_KEPT = 4  # of those nodes become samples
_WINDOW = 5  # standard deviations of T
# A hot loop's times are not proportional to the scale, so its window is wider, with more nodes,
# and the limits on the times are applied at the nodes rather than to the window.
_HOT_WIDENING, _HOT_SLACK = 2, 1.3
_DOUBTED_CHI_SQUARE = 6.0
_SOFT_LIMIT = 0.05  # the relative error with which a limit enters the proposal


class Draws(NamedTuple):
    """Samples as arrays (loop, sample). A loop's samples share its weight equally."""

    values: dict[str, Real]  # as `LoopArray` takes them, with the predicted times
    log_weight: Real  # (loop,): prior density on the cube times the likelihood's mean over T
    interpolated_log_weight: Real  # (loop,): the same where a hot loop is not solved again
    failed: Real  # (loop,): the contrast's share of the prior where a solver failed, else 0
    chi_square: Real  # (loop,): the least


class Likelihood:
    def __init__(self, problem: Problem, own_priors: Mapping[str, Prior]) -> None:
        self.problem, self.prior_transform = problem, PriorTransform(problem, own_priors)
        self.data, self.failures = MeasuredTimes(problem.times), SolverFailures()
        _, self._scale_prior = self.prior_transform.priors[problem.scale]
        #: The parameters that differ from loop to loop.
        self.varied = [
            key for key, x in self.prior_transform.known.items() if not isinstance(x, float)
        ]
        self.varied += [BETA] * problem.is_hot
        # The least misfit that the proposal has met, and that loop's fraction of gas pressure
        self._best_so_far = (np.inf, 0.0)

    def _scaled(self, shapes: DimensionlessLoops, fraction: float) -> TimeScaleModel:
        return TimeScaleModel(shapes, self.problem, self.data, self._scale_prior, fraction)

    def residuals(self, x: Real) -> Real:
        """r such that exp(-|r|^2 / 2) is roughly the posterior on the cube; for the proposal."""
        terms, shapes = self.data.rough, self.prior_transform.shapes(x)
        solved, sizes = self._scaled(shapes, 0.0), shapes.sizes
        radius = sizes.radius_mean[:, None]
        best, width = solved.best_scale(terms, radius)
        allowed = solved.scale_limits(radius)
        nearest = np.clip(best, *allowed)
        # An uncertain size lets T pass the limits that the prior on v_Ai sets, at a price.
        give = nearest * (sizes.radius_error / sizes.radius_mean)[:, None]
        beyond = (best - nearest) / np.hypot(give, width)

        ratios = solved.ratios(nearest, radius)
        least, greatest = self.data.scale_limits(ratios)
        earliest, latest = (np.clip(best + side * width, *allowed) for side in (-1, 1))
        clash = np.log(np.maximum(least, earliest) / np.minimum(greatest, latest))
        outside = np.maximum(clash, 0) / np.hypot(np.minimum(width / nearest, 1), _SOFT_LIMIT)

        # The misfit at the best T, turned to lie across the data: as long, but more nearly linear.
        errors = terms.errors_at(nearest[..., None] * ratios)[:, 0]
        direction, data = ratios[:, 0, terms.which] / errors, terms.values / errors
        direction /= np.linalg.norm(direction, axis=1, keepdims=True)
        length = np.linalg.norm(data, axis=1, keepdims=True)
        across = length * direction - (direction * data).sum(axis=1, keepdims=True) * data / length

        # What is left of the prior, as one more residual
        prior = self._scale_prior
        parameter = solved.parameter(solved.alfven_time(nearest, radius), radius)
        log_prior = shapes.log_share[:, None] + prior.log_density_per_log(parameter)
        rest = np.sqrt(1 + 2 * (prior.log_density_per_log(np.array(prior.high)) - log_prior))
        residuals = np.concatenate(
            [across, beyond, outside, sizes.normalised_residual[:, None], rest], axis=1
        )

        misfits = np.nan_to_num(np.linalg.norm(residuals, axis=1), nan=np.inf)
        fraction = solved.gas_pressure_fraction(nearest, radius)[misfits.argmin(), 0]
        self._best_so_far = min(self._best_so_far, (misfits.min(), float(np.nan_to_num(fraction))))
        return residuals

    def draws(self, x: Real, uniform: Real, *, interpolate: bool = True) -> Draws:
        """Weigh the loops at x, given `INNER_AXES` uniform numbers for each.

        The integral over ln T is a randomly shifted trapezoid rule, which is unbiased. If not to
        `interpolate`, a hot loop keeps one sample, and is solved again at its beta.
        """
        shift, for_radius, for_choice, for_density = uniform.T[:, :, None]
        shapes = self.prior_transform.shapes(x)
        solved, sizes = self._scaled(shapes, self._best_so_far[1]), shapes.sizes
        nodes = _NODES * (_HOT_WIDENING if solved.hot else 1)
        mean = sizes.radius_mean[:, None]
        radius = positive_normal(mean, sizes.radius_error[:, None], _spread(for_radius, nodes))
        first, last = self._window(solved, radius if sizes.radius_error.any() else mean)
        span = np.log(last / first)
        time = first * np.exp(span * (np.arange(nodes) + shift) / nodes)
        scale = solved.scale_of(time, radius)
        parameter = solved.parameter(time, radius)

        ratios = solved.ratios(scale, radius)
        chi_square = self.data.chi_square(scale, ratios)
        least = np.where(span > 0, chi_square, np.inf).min(axis=1) + shapes.chi_square
        guide = chi_square  # by which the nodes are chosen
        if not interpolate:  # none is ruled out by a time that interpolation may have got wrong
            residuals = self.data.gaussians.steady().residuals(scale[..., None] * ratios)
            guide = np.fmin(chi_square, (residuals**2).sum(axis=-1) + _DOUBTED_CHI_SQUARE)
        possible = np.isfinite(guide) & (span > 0)
        log_nodes = (
            np.log(np.where(possible, span, 1) / nodes * (radius / mean) ** sizes.tilt)
            + self.prior_transform.geometry.log_correction(sizes.ratio[:, None], radius)
            + np.nan_to_num(self._scale_prior.log_density_per_log(parameter))
            - np.where(possible, guide, np.inf) / 2
        )
        log_weight, kept = _resample(log_nodes, for_choice, _KEPT if interpolate else 1)
        log_weight += (
            sizes.log_weight
            - sizes.normalised_residual**2 / 2
            + shapes.log_share
            + self.data.log_peak
        )
        rows = np.arange(len(x))[:, None]
        time, scale, radius = (a[rows, kept] for a in (time, scale, radius))

        ratios, failed, quick = solved.ratios(scale, radius), solved.has_failed, log_weight
        if solved.hot and not interpolate:
            unguided = log_weight + np.where(possible, guide, 0)[rows, kept][:, 0] / 2
            quick = unguided - chi_square[rows, kept][:, 0] / 2
            ratios = solved.hot.exact(np.nan_to_num(solved.gas_pressure_fraction(scale, radius)))
            log_weight = unguided - self.data.chi_square(scale, ratios)[:, 0] / 2
            failed = failed | np.isnan(ratios.sum(axis=(1, 2)))
        values = self._values(shapes, time, radius, scale[..., None] * ratios, for_density)
        self._record(solved, failed)
        return Draws(
            values, log_weight, quick, np.where(failed, np.exp(shapes.log_share), 0), least
        )

    def _window(self, solved: TimeScaleModel, radius: Real) -> tuple[Real, Real]:
        """The T between which the likelihood counts."""
        mean = solved.shapes.sizes.radius_mean[:, None]
        best, width = solved.best_scale(self.data.gaussians, mean)
        earliest, latest = solved.scale_limits(radius)
        if solved.hot:
            width = width * _HOT_WIDENING
        centre = np.clip(solved.best_scale(self.data.rough, mean)[0], earliest, latest)
        least, greatest = self.data.scale_limits(solved.ratios(centre, radius))
        slack = _HOT_SLACK if solved.hot else 1
        earliest, latest = (np.clip(x, earliest, latest) for x in (least / slack, greatest * slack))
        latest = np.maximum(earliest, latest)
        reach = np.hypot(np.clip(best, earliest, latest) - best, _WINDOW * width)
        first, last = (np.clip(best + side * reach, earliest, latest) for side in (-1, 1))
        return solved.alfven_time(first, radius), solved.alfven_time(last, radius)

    def _values(
        self, shapes: DimensionlessLoops, time: Real, radius: Real, seconds: Real, for_density: Real
    ) -> dict[str, Real]:
        """All that is drawn of each sample. Its beta follows from v_Ai and the temperature."""
        values = {key: x[:, None] for key, x in shapes.loops.given.items() if key != BETA}
        values[TRANSVERSE_TIME] = time
        if self.problem.scale == ALFVEN_SPEED:
            values[RADIUS] = radius
        if self.problem.density:
            key, density = self.problem.density
            known: Distribution = (
                density.low or density.high
            )  # a limit gives the least or greatest field
            if density.has_value:
                known = knowledge(ALL[key].name, density, (0.0, np.inf), None)
            values[key] = drawn(known, _spread(for_density, _KEPT))
        seconds = np.where(seconds < UNDAMPED_FROM_S, seconds, np.inf)
        values |= {timing.key: seconds[..., n] for n, timing in enumerate(self.problem.times)}
        return {key: np.broadcast_to(x, (len(time), _KEPT)) for key, x in values.items()}

    def _record(self, solved: TimeScaleModel, failed: Mask) -> None:
        if failed.any():
            loops = solved.hot.latest() if solved.hot else solved.shapes.loops
            self.failures.record(loops.take(failed), self.problem.times)


def _spread(uniform: Real, count: int) -> Real:
    """From a column of uniform numbers, `count` evenly spread ones in each row."""
    return (uniform + np.arange(count) * (np.sqrt(5) - 1) / 2) % 1


def _resample(log_weights: Real, uniform: Real, count: int) -> tuple[Real, Index]:
    """ln of each row's sum, and `count` of its columns, drawn systematically by weight."""
    top = log_weights.max(axis=1, keepdims=True)
    cumulative = np.exp(log_weights - np.where(np.isfinite(top), top, 0)).cumsum(axis=1)
    targets = cumulative[:, -1:] * (np.arange(count) + uniform) / count
    kept = (cumulative[:, None, :-1] <= targets[:, :, None]).sum(axis=2)
    with np.errstate(divide="ignore"):
        return top[:, 0] + np.log(cumulative[:, -1]), kept
