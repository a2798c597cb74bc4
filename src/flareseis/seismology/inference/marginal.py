"""The likelihood of a loop's shape, marginalised over its time scale and its radius.

Every period and damping time is a time scale, T = R / v_Ai, times a number that depends on the
shape alone. So for the shape at a point x of the unit cube, one solution of each mode gives

    weight(x) = prior(x) * integral of prior(T, radius | x) likelihood(T, radius, x) dT d(radius).

The evidence is the integral of this weight over the cube, which `sampler.py` takes. `likelihood.py`
has the likelihood itself, and `time_scale.py` says how a hot loop keeps its time scale.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Index, Mask, Real
from flareseis.quantities import ALL, BETA, RADIUS, TRANSVERSE_TIME
from flareseis.seismology.forward import SolverFailures
from flareseis.seismology.inference.forms import Distribution, distribution_of, quantile
from flareseis.seismology.inference.likelihood import UNDAMPED_FROM_S, Gaussians, Likelihood
from flareseis.seismology.inference.parameters import PriorTransform, positive_normal
from flareseis.seismology.inference.priors import Prior
from flareseis.seismology.inference.time_scale import TimeScaleModel
from flareseis.seismology.problem import Problem

_NODES = 16  # in ln T for each loop
_KEPT = 4  # of those nodes become samples
_WINDOW = 5  # standard deviations of T
# A hot loop's times are not proportional to the scale, so its window is wider, with more nodes,
# and the limits on the times are applied at the nodes rather than to the window.
_HOT_WIDENING, _HOT_SLACK = 2, 1.3
_INTERPOLATION_PENALTY = 6.0  # the most chi-square that an unreliable time adds to a node's choice
_SOFT_LIMIT = 0.05  # the relative error with which a limit enters the proposal


class _Uniform(NamedTuple):
    """The uniform random numbers that each loop needs beside x, as columns."""

    shift: Real  # of the nodes in ln T
    radius: Real
    choice: Real  # of the nodes that become samples
    density: Real


INNER_AXES = len(_Uniform._fields)


class _Nodes(NamedTuple):
    """The points at which the integrand is evaluated, as arrays (loop, node)."""

    alfven_time: Real  # T
    scale: Real  # T itself for a cold loop, and R / v_f for a hot one
    radius: Real
    log_prior: Real  # of the interval of T and the radius that the node stands for
    chi_square: Real

    def take(self, columns: Index) -> "_Nodes":
        rows = np.arange(len(columns))[:, None]
        return _Nodes._make(array[rows, columns] for array in self)


class Draws(NamedTuple):
    """Samples as arrays (loop, sample). A loop's samples share its weight equally."""

    values: dict[str, Real]  # as `LoopArray` takes them, with the predicted times
    log_weight: Real  # (loop,)
    interpolated_log_weight: Real  # (loop,): the same where a hot loop is not solved again
    failed: Real  # (loop,): the contrast's share of the prior where a solver failed, else 0
    chi_square: Real  # (loop,): the least


class MarginalLikelihood:
    """One profile's model of an event."""

    def __init__(self, problem: Problem, own_priors: Mapping[str, Prior]) -> None:
        self.problem, self.prior_transform = problem, PriorTransform(problem, own_priors)
        self.likelihood, self.failures = Likelihood(problem.times), SolverFailures()
        # The least misfit that the proposal has met, and that loop's fraction of gas pressure
        self._best_so_far = (np.inf, 0.0)

    def draws(self, x: Real, uniform: Real) -> Draws:
        """Weigh and sample the loops at x, given `INNER_AXES` uniform numbers for each."""
        random = _Uniform(*uniform.T[:, :, None])
        model = self._solve(x, self._best_so_far[1])
        nodes = self._quadrature(model, random)
        log_weight, kept = self._integrate(model, nodes, nodes.chi_square, random, _KEPT)

        samples = nodes.take(kept)
        ratios = model.ratios(samples.scale, samples.radius)
        values = self._values(model, samples, ratios, random)
        failed = self._record_failures(model, model.has_failed)
        return Draws(values, log_weight, log_weight, failed, _least_chi_square(model, nodes))

    def draws_solved_again(self, x: Real, uniform: Real) -> Draws:
        """The same for hot loops whose times cannot be interpolated in beta, as near the cutoff.

        One node of each loop is chosen by an approximate likelihood, and solved at its own beta.
        The loop's weight is then multiplied by the exact likelihood over the approximate one.
        """
        random = _Uniform(*uniform.T[:, :, None])
        model = self._solve(x, self._best_so_far[1])
        nodes = self._quadrature(model, random)
        # No node is ruled out by a time that interpolation may have got wrong.
        seconds = nodes.scale[..., None] * model.ratios(nodes.scale, nodes.radius)
        reliable = self.likelihood.gaussians.without_sausage_damping().chi_square(seconds)
        approximate = np.fmin(nodes.chi_square, reliable + _INTERPOLATION_PENALTY)
        log_weight, kept = self._integrate(model, nodes, approximate, random, count=1)
        at_sample = np.take_along_axis(approximate, kept, axis=1)[:, 0]
        log_peak_weight = log_weight + np.where(np.isfinite(at_sample), at_sample, 0) / 2

        sample, had_failed = nodes.take(kept), model.has_failed
        ratios = model.solve_again(sample.scale, sample.radius)
        exact = log_peak_weight - self.likelihood.chi_square(sample.scale, ratios)[:, 0] / 2
        interpolated = log_peak_weight - sample.chi_square[:, 0] / 2
        values = self._values(model, sample, ratios, random)
        failed = self._record_failures(model, had_failed | np.isnan(ratios.sum(axis=(1, 2))))
        return Draws(values, exact, interpolated, failed, _least_chi_square(model, nodes))

    def residuals(self, x: Real) -> Real:
        """r such that exp(-|r|^2 / 2) is roughly the weight at x; for the proposal."""
        model = self._solve(x, gas_pressure_fraction=0.0)
        residuals, fractions = _approximate_residuals(model)
        misfits = np.nan_to_num(np.linalg.norm(residuals, axis=1), nan=np.inf)
        fraction = float(np.nan_to_num(fractions[misfits.argmin(), 0]))
        self._best_so_far = min(self._best_so_far, (misfits.min(), fraction))
        return residuals

    def _solve(self, x: Real, gas_pressure_fraction: float) -> TimeScaleModel:
        _, prior = self.prior_transform.priors[self.problem.scale]
        shapes = self.prior_transform(x)
        return TimeScaleModel(shapes, self.problem, self.likelihood, prior, gas_pressure_fraction)

    def _quadrature(self, model: TimeScaleModel, random: _Uniform) -> _Nodes:
        """A randomly shifted trapezoid rule in ln T, which is unbiased. Each node has a radius."""
        sizes, mean = model.shapes.sizes, model.mean_radius
        count = _NODES * _HOT_WIDENING if model.hot else _NODES
        radius = positive_normal(mean, sizes.radius_error[:, None], _spread(random.radius, count))
        first, last = _window(model, radius if sizes.radius_error.any() else mean)
        span = np.log(last / first)
        time = first * np.exp(span * (np.arange(count) + random.shift) / count)
        scale = model.scale_of(time, radius)

        with np.errstate(divide="ignore"):  # an empty window has no weight
            log_step = np.log(np.fmax(span, 0) / count * (radius / mean) ** sizes.radius_power)
        log_prior = (
            log_step
            + self.prior_transform.size_prior.log_correction(sizes.ratio[:, None], radius)
            + np.nan_to_num(model.log_prior(time, radius))
        )
        chi_square = self.likelihood.chi_square(scale, model.ratios(scale, radius))
        return _Nodes(time, scale, radius, log_prior, np.where(span > 0, chi_square, np.inf))

    def _integrate(
        self, model: TimeScaleModel, nodes: _Nodes, chi_square: Real, random: _Uniform, count: int
    ) -> tuple[Real, Index]:
        """ln(weight) of each loop, and `count` of its nodes, drawn in proportion to their terms."""
        log_sum, kept = _resample(nodes.log_prior - chi_square / 2, random.choice, count)
        return log_sum + (model.shapes.log_prior + self.likelihood.log_peak), kept

    def _values(
        self, model: TimeScaleModel, samples: _Nodes, ratios: Real, random: _Uniform
    ) -> dict[str, Real]:
        """All that is drawn of each sample. Its beta follows from v_Ai and the temperature."""
        values = {key: x[:, None] for key, x in model.shapes.loops.given.items() if key != BETA}
        values[TRANSVERSE_TIME] = samples.alfven_time
        if self.problem.has_size:
            values[RADIUS] = samples.radius
        if self.problem.density:
            key, density = self.problem.density
            # A limit stands for the value, and gives the least or greatest field.
            known: Distribution = density.low or density.high
            if density.has_value:
                known = distribution_of(ALL[key].name, density, allowed=(0.0, np.inf), prior=None)
            values[key] = quantile(known, _spread(random.density, _KEPT))
        seconds = samples.scale[..., None] * ratios
        seconds = np.where(seconds < UNDAMPED_FROM_S, seconds, np.inf)
        values |= {timing.key: seconds[..., n] for n, timing in enumerate(self.problem.times)}
        return {key: np.broadcast_to(x, (len(seconds), _KEPT)) for key, x in values.items()}

    def _record_failures(self, model: TimeScaleModel, failed: Mask) -> Real:
        """Returns `Draws.failed`."""
        if failed.any():
            loops = model.hot.latest() if model.hot else model.shapes.loops
            self.failures.record(loops.take(failed), self.problem.times)
        return np.where(failed, np.exp(model.shapes.log_contrast_share), 0)


def _least_chi_square(model: TimeScaleModel, nodes: _Nodes) -> Real:
    """Of the times and the measured parameters together."""
    return nodes.chi_square.min(axis=1) + model.shapes.chi_square


def _window(model: TimeScaleModel, radius: Real) -> tuple[Real, Real]:
    """The T between which the likelihood counts, within the prior, the ranges and the limits."""
    likelihood, mean = model.likelihood, model.mean_radius
    widening, slack = (_HOT_WIDENING, _HOT_SLACK) if model.hot else (1, 1)
    earliest, latest = model.scale_limits(radius)
    centre = np.clip(model.best_scale(likelihood.smoothed, mean)[0], earliest, latest)
    least, greatest = likelihood.scale_limits(model.ratios(centre, radius))
    earliest, latest = (np.clip(x, earliest, latest) for x in (least / slack, greatest * slack))
    latest = np.maximum(earliest, latest)

    # The window ends where the chi-square has grown by _WINDOW^2 from its least allowed value.
    best, width = model.best_scale(likelihood.gaussians, mean)
    reach = np.hypot(np.clip(best, earliest, latest) - best, _WINDOW * (width * widening))
    first, last = (np.clip(best + side * reach, earliest, latest) for side in (-1, 1))
    return model.alfven_time(first, radius), model.alfven_time(last, radius)


def _spread(uniform: Real, count: int) -> Real:
    """From a column of uniform numbers, `count` evenly spread ones in each row: golden steps."""
    return (uniform + np.arange(count) * (np.sqrt(5) - 1) / 2) % 1


def _resample(log_weights: Real, uniform: Real, count: int) -> tuple[Real, Index]:
    """ln of each row's sum, and `count` of its columns, drawn systematically by weight."""
    top = log_weights.max(axis=1, keepdims=True)
    cumulative = np.exp(log_weights - np.where(np.isfinite(top), top, 0)).cumsum(axis=1)
    targets = cumulative[:, -1:] * (np.arange(count) + uniform) / count
    kept = (cumulative[:, None, :-1] <= targets[:, :, None]).sum(axis=2)
    with np.errstate(divide="ignore"):
        return top[:, 0] + np.log(cumulative[:, -1]), kept


def _approximate_residuals(model: TimeScaleModel) -> tuple[Real, Real]:
    """Those of each loop at its best T within the prior; and its fraction of gas pressure there."""
    likelihood, sizes, radius = model.likelihood, model.shapes.sizes, model.mean_radius
    best, width = model.best_scale(likelihood.smoothed, radius)
    allowed = model.scale_limits(radius)
    nearest = np.clip(best, *allowed)
    ratios = model.ratios(nearest, radius)
    of_times = _misfit_of_ratios(likelihood.smoothed, nearest, ratios)

    # How far the best T lies outside its prior, whose limits move with an uncertain radius
    limit_error = nearest * (sizes.radius_error / sizes.radius_mean)[:, None]
    of_scale = (best - nearest) / np.hypot(limit_error, width)

    # How far the T that fit the values lie from those that the ranges and limits allow
    least, greatest = likelihood.scale_limits(ratios)
    earliest, latest = (np.clip(best + side * width, *allowed) for side in (-1, 1))
    log_gap = np.log(np.maximum(least, earliest) / np.minimum(greatest, latest))
    of_limits = np.maximum(log_gap, 0) / np.hypot(np.minimum(width / nearest, 1), _SOFT_LIMIT)

    # What is left of the prior, relative to its greatest value
    time = model.alfven_time(nearest, radius)
    log_prior = model.shapes.log_contrast_share[:, None] + model.log_prior(time, radius)
    log_greatest = model.prior.log_density_per_log(np.array(model.prior.high))
    of_prior = np.sqrt(1 + 2 * (log_greatest - log_prior))

    residuals = [of_times, of_scale, of_limits, sizes.normalised_residual[:, None], of_prior]
    return np.concatenate(residuals, axis=1), model.gas_pressure_fraction(nearest, radius)


def _misfit_of_ratios(gaussians: Gaussians, scale: Real, ratios: Real) -> Real:
    """The residuals at the best T, turned at right angles to the vector of the data.

    They keep their length, and are more nearly linear in x.
    """
    errors = gaussians.errors_at(scale[..., None] * ratios)[:, 0]
    direction, data = ratios[:, 0, gaussians.which] / errors, gaussians.values / errors
    direction /= np.linalg.norm(direction, axis=1, keepdims=True)
    length = np.linalg.norm(data, axis=1, keepdims=True)
    return length * direction - (direction * data).sum(axis=1, keepdims=True) * data / length
