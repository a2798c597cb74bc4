"""One profile's model of an event: the likelihood of the loops on its cube.

Every period and damping time is a time scale, T = R / v_Ai, times a number that depends on the
loop's shape alone. So for each shape the likelihood is integrated over T, and over the loop's size,
at no further cost in solutions. `heat.py` says how a hot loop keeps this.
"""

from typing import NamedTuple

import numpy as np

from flareseis.arrays import Complex, Index, Real
from flareseis.families import Family
from flareseis.inference.forms import drawn
from flareseis.inference.geometry import positive_normal
from flareseis.inference.heat import LARGEST_SHARE, SOUND_OVER_BETA, HotTimes, beta_of, time_ratios
from flareseis.inference.priors import Prior
from flareseis.inference.shapes import Cube, Shapes
from flareseis.inference.timing_data import Gaussians, TimingData
from flareseis.loop.plasma import field_gauss, thermal_speed_squared
from flareseis.loop.timings import KINK
from flareseis.problem import (
    LONGITUDINAL_TIME,
    SPEED,
    TEMPERATURE,
    TRANSVERSE_TIME,
    Problem,
)

INNER_AXES = 4  # uniform numbers a loop: for T, the radius, the choice of nodes and the density
_NODES = 16  # in ln T for each loop
_KEPT = 4  # of those nodes become samples
_WINDOW = 5  # standard deviations of T
# A hot loop's times are not proportional to the scale, so its window is wider, with more nodes,
# and the limits on the times are applied at the nodes rather than to the window.
_HOT_WIDENING, _HOT_SLACK = 2, 1.3
_SOFT_LIMIT = 0.05  # the relative error with which a limit enters the proposal


class Draws(NamedTuple):
    """Samples as arrays (loop, sample). A loop's samples share its weight equally."""

    columns: dict[str, Real]
    log_weight: Real  # (loop,): prior density on the cube times the likelihood's mean over T
    failed: Real  # (loop,): the contrast's share of the prior where a solver failed, else 0
    least_chi_square: float
    radius_over_length: Real  # (loop,)
    kinks: Complex  # (loop, measured kink mode), without gas pressure


class _Solved:
    """The times of some shapes against their scale: T if they are cold, and R / v_f if hot."""

    def __init__(self, shapes: Shapes, problem: Problem, rough: Gaussians) -> None:
        self.shapes, timings = shapes, list(problem.timings)
        self.cold = time_ratios(shapes.loops.frequency, timings)[:, np.newaxis]
        self.hot: HotTimes | None = None
        #: R / c_s for each km of radius
        self._sound_time = np.full((len(self.cold), 1), np.inf)
        if problem.is_hot:
            sound = np.sqrt(SOUND_OVER_BETA * thermal_speed_squared(shapes.values[TEMPERATURE]))
            self._sound_time = (shapes.loops.unit_km(1.0) / sound)[:, np.newaxis]
            longest = self.sound_time(shapes.sizes.radius_mean[:, np.newaxis])
            self.hot = HotTimes(
                shapes.loops,
                timings,
                lambda at: (
                    rough.best_scale(
                        lambda scale: at((scale / longest) ** 2), longest / 2, is_linear=False
                    )[0]
                    ** 2
                    / longest**2
                ),
            )

    def sound_time(self, radius: Real) -> Real:
        return self._sound_time * radius

    def ratios(self, scale: Real, radius: Real) -> Real:
        return (
            self.hot.interpolated((scale / self.sound_time(radius)) ** 2) if self.hot else self.cold
        )

    def best_scale(self, terms: Gaussians, radius: Real) -> tuple[Real, Real]:
        start = np.where(self.hot is None, 1, self.sound_time(radius) / 2)
        return terms.best_scale(lambda x: self.ratios(x, radius), start, is_linear=not self.hot)

    def scale_of(self, alfven_time: Real, radius: Real) -> Real:
        return alfven_time / np.hypot(1, alfven_time / self.sound_time(radius))

    def alfven_time(self, scale: Real, radius: Real) -> Real:
        return scale / np.sqrt(1 - (scale / self.sound_time(radius)) ** 2)


class LoopModel:
    def __init__(self, problem: Problem, family: Family) -> None:
        self.problem, self.profile, self.cube = problem, family.profile, Cube(problem, family)
        self.data = TimingData(problem.timings)
        self.kink_modes = sorted({t.mode for t in problem.timings if t.mode.kind == KINK})
        known = self.cube.known
        #: The parameters that have a prior, and no measurement in its place.
        self.priors: dict[str, Prior] = {
            name: prior
            for name in ("steepness", "contrast", problem.scale, "length_over_radius", TEMPERATURE)
            if isinstance(prior := known.get(name, problem.priors.get(name)), Prior)
            if name not in self.cube.ranged
            and (name != "length_over_radius" or name in problem.derived)
            and (name != TEMPERATURE or name in known)
        }
        self._scale_prior = problem.priors[problem.scale]
        self._power = -1 if problem.scale == SPEED else 1  # that parameter is (T / unit)^power

    @property
    def named_priors(self) -> dict[str, tuple[str, Prior]]:
        """Each of the `priors` with the name under which users set it."""
        default = self.profile.steepness_prior if "steepness" in self.priors else None
        names = {"steepness": default.name} if default else {}
        return {key: (names.get(key, key), prior) for key, prior in self.priors.items()}

    def residuals(self, x: Real) -> Real:
        """r such that exp(-|r|^2 / 2) is roughly the posterior on the cube; for the proposal."""
        terms, shapes = self.data.rough, self.cube.shapes(x)
        solved, sizes = _Solved(shapes, self.problem, terms), shapes.sizes
        radius = sizes.radius_mean[:, None]
        best, width = solved.best_scale(terms, radius)
        allowed = self._scale_limits(solved, radius)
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
        parameter = (
            solved.alfven_time(nearest, radius) / self._unit(shapes, radius)
        ) ** self._power
        log_prior = shapes.log_share[:, None] + prior.log_density_per_log(parameter)
        rest = np.sqrt(1 + 2 * (prior.log_density_per_log(np.array(prior.high)) - log_prior))
        return np.concatenate([across, beyond, outside, sizes.pull[:, None], rest], axis=1)

    def draws(self, x: Real, uniform: Real, *, interpolate: bool = True) -> Draws:
        """Weigh the loops at x, given `INNER_AXES` uniform numbers for each.

        The integral over ln T is a randomly shifted trapezoid rule, which is unbiased. If not to
        `interpolate`, a hot loop keeps one sample, and is solved again at its beta.
        """
        shift, for_radius, for_choice, for_density = uniform.T[:, :, None]
        shapes = self.cube.shapes(x)
        solved, sizes = _Solved(shapes, self.problem, self.data.rough), shapes.sizes
        nodes = _NODES * (_HOT_WIDENING if solved.hot else 1)
        mean = sizes.radius_mean[:, None]
        radius = positive_normal(mean, sizes.radius_error[:, None], _spread(for_radius, nodes))
        first, last = self._window(solved, radius if sizes.radius_error.any() else mean)
        span = np.log(last / first)
        time = first * np.exp(span * (np.arange(nodes) + shift) / nodes)
        scale = solved.scale_of(time, radius)
        parameter = (time / self._unit(shapes, radius)) ** self._power

        ratios = solved.ratios(scale, radius)
        possible = self.data.is_possible(ratios) & (span > 0)
        chi_square = np.where(possible, self.data.chi_square(scale[..., None] * ratios), np.inf)
        log_nodes = (
            np.log(np.where(possible, span, 1) / nodes * (radius / mean) ** sizes.tilt)
            + self.problem.geometry.log_correction(sizes.ratio[:, None], radius)
            + np.nan_to_num(self._scale_prior.log_density_per_log(parameter))
            - chi_square / 2
        )
        least = float((chi_square.min(axis=1) + shapes.chi_square).min())
        log_weight, kept = _resample(log_nodes, for_choice, _KEPT if interpolate else 1)
        log_weight += sizes.log_weight - sizes.pull**2 / 2 + shapes.log_share + self.data.log_peak
        time, scale, radius, parameter, chi_square = (
            np.take_along_axis(a, kept, axis=1)
            for a in (time, scale, radius, parameter, chi_square)
        )
        share = (scale / solved.sound_time(radius)) ** 2
        if solved.hot and not interpolate:
            exact = self.data.chi_square(scale[..., None] * solved.hot.exact(share))
            with np.errstate(invalid="ignore"):
                log_weight = np.fmax(log_weight + (chi_square - exact)[:, 0] / 2, -np.inf)

        known = {TRANSVERSE_TIME: time, "radius_km": radius, self.problem.scale: parameter}
        columns = self._columns(shapes, known | {"beta": beta_of(share)}, for_density)
        failed = np.isnan(solved.ratios(mean, mean).sum(axis=(1, 2)))
        kinks = np.array([shapes.loops.frequency(mode) for mode in self.kink_modes], complex)
        return Draws(
            columns,
            log_weight,
            failed * np.exp(shapes.log_share),
            least,
            sizes.ratio,
            kinks.reshape(-1, len(x)).T,
        )

    def _window(self, solved: _Solved, radius: Real) -> tuple[Real, Real]:
        """The T between which the likelihood counts."""
        mean = solved.shapes.sizes.radius_mean[:, None]
        best, width = solved.best_scale(self.data.gaussians, mean)
        earliest, latest = self._scale_limits(solved, radius)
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

    def _scale_limits(self, solved: _Solved, radius: Real) -> tuple[Real, Real]:
        """Those of the prior, and of the beta up to which the solver is verified."""
        prior, unit = self._scale_prior, self._unit(solved.shapes, radius)
        hottest = np.sqrt(LARGEST_SHARE) * solved.sound_time(radius)
        times = (unit * end for end in sorted([prior.low**self._power, prior.high**self._power]))
        earliest, latest = (np.minimum(solved.scale_of(time, radius), hottest) for time in times)
        return earliest, latest

    def _unit(self, shapes: Shapes, radius: Real) -> Real:
        """T where the scale parameter is 1."""
        per_km = np.reshape(shapes.loops.unit_km(1.0), (-1, 1))
        if self.problem.scale == SPEED:
            return radius * per_km
        if self.problem.scale == LONGITUDINAL_TIME:
            return shapes.sizes.ratio[:, None] * per_km * np.ones_like(radius)
        return np.ones_like(radius)

    def _columns(
        self, shapes: Shapes, known: dict[str, Real], for_density: Real
    ) -> dict[str, Real]:
        ratio, loops = shapes.sizes.ratio[:, None], shapes.loops
        known |= {name: values[:, None] for name, values in shapes.values.items()}
        known["edge_width"] = np.reshape(loops.profile.edge_width, (-1, 1))
        if ratio.all():
            known |= {"length_over_radius": 1 / ratio, "length_km": known["radius_km"] / ratio}
        if self.problem.density is not None:
            density = drawn(self.problem.density, _spread(for_density, _KEPT))
            known["field_gauss"] = field_gauss(known[SPEED], density)
        own = [name for name in ("steepness", "contrast") if name in known]
        names = dict.fromkeys([*own, self.problem.scale, *self.problem.derived, "edge_width"])
        return {name: np.broadcast_to(known[name], (len(ratio), _KEPT)) for name in names}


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
