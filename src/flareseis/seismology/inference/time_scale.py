"""The times of solved loops against their time scale, and the scale that fits the measured ones.

All predicted times grow with one scale, T = R / v_Ai for a cold loop, so the best scale and its
width follow at once, for every form of measurement.

At a given temperature, beta depends on v_Ai, so v_Ai no longer just scales time. It nearly does in
terms of the fast speed v_f^2 = v_Ai^2 + c_s^2: with T = R / v_f, omega^2 is almost linear in the
fraction w = c_s^2 / v_f^2 of the gas pressure. So each hot loop is solved at the w that fits it and
at one other, and the line through those two serves for the rest.

Arrays are (loop, node). Times, and their ratios to the scale, have the measurements along a last
axis.
"""

from collections.abc import Callable, Sequence

import numpy as np

from flareseis import quantities
from flareseis.arrays import Complex, Index, Mask, Real
from flareseis.modes.ideal.solver import LARGEST_BETA
from flareseis.quantities import ModeTime
from flareseis.seismology.forward import LoopArray
from flareseis.seismology.inference.likelihood import UNDAMPED, Gaussians, Likelihood
from flareseis.seismology.inference.parameters import DimensionlessLoops
from flareseis.seismology.inference.priors import Prior
from flareseis.seismology.plasma import SOUND_OVER_BETA, pressure_correction, thermal_speed_squared
from flareseis.seismology.problem import Problem

_GAUSS_NEWTON_STEPS = 3
_DIFFERENCE_STEP = 1e-4  # relative, for the Jacobian
_MOST_ASYMMETRY = 10  # by which the wider side of an error widens a hot loop's window
_NO_PRECISION = 1e-60  # where only limits were measured
_LARGEST_W = SOUND_OVER_BETA * LARGEST_BETA / (1 + SOUND_OVER_BETA * LARGEST_BETA)
_LEAST_SPACING = 0.01  # of the two values of w
_MOST_SECANT_STEPS = 3


class TimeScaleModel:
    """`prior` is that of the problem's scale. Hot loops are first solved at w = `first_w`."""

    def __init__(
        self,
        shapes: DimensionlessLoops,
        problem: Problem,
        likelihood: Likelihood,
        prior: Prior,
        first_w: float,
    ) -> None:
        self.shapes, self.likelihood, self.prior = shapes, likelihood, prior
        self.mean_radius = shapes.sizes.radius_mean[:, None]
        self._key = problem.scale
        self._R_per_radius = np.reshape(1 / shapes.loops.radius_over_R, (-1, 1))
        self._sound_time = np.full_like(self.mean_radius, np.inf)  # R / c_s for each km of radius
        self.hot: HotTimes | None = None
        timings = list(problem.times)
        if problem.is_hot:
            temperature = shapes.loops[quantities.TEMPERATURE]
            sound = np.sqrt(SOUND_OVER_BETA * thermal_speed_squared(temperature))
            self._sound_time = self._R_per_radius / sound[:, None]
            self.hot = HotTimes(shapes.loops, timings, first_w)
            self.hot.refine(self._best_w)
        else:
            ratios = _time_ratios(_frequencies(shapes.loops, timings), timings)
            self._cold_ratios = _undamped(ratios)[:, None]

    @property
    def has_failed(self) -> Mask:
        return np.isnan(self.ratios(self.mean_radius, self.mean_radius).sum(axis=(1, 2)))

    def ratios(self, scale: Real, radius: Real) -> Real:
        """The predicted times over the scale."""
        if self.hot:
            return _undamped(self.hot.interpolated(self.gas_pressure_fraction(scale, radius)))
        return self._cold_ratios

    def solve_again(self, scale: Real, radius: Real) -> Real:
        """A hot loop's `ratios` from the solver, at one node each. It ends the interpolation."""
        assert self.hot
        w = np.nan_to_num(self.gas_pressure_fraction(scale, radius))
        return _undamped(self.hot.exact(w[:, 0]))[:, None]

    def best_scale(self, gaussians: Gaussians, radius: Real) -> tuple[Real, Real]:
        """As columns, the scale that fits best and its standard deviation on the wider side."""
        if not (hot := self.hot):
            return _best_cold_scale(gaussians, self._cold_ratios)
        return _best_hot_scale(
            gaussians,
            lambda scale: hot.interpolated(self.gas_pressure_fraction(scale, radius)),
            start=self._sound_time * radius / 2,
        )

    def gas_pressure_fraction(self, scale: Real, radius: Real) -> Real:
        """w = c_s^2 / v_f^2."""
        return (scale / (self._sound_time * radius)) ** 2

    def scale_of(self, alfven_time: Real, radius: Real) -> Real:
        return alfven_time / np.sqrt(1 + self.gas_pressure_fraction(alfven_time, radius))

    def alfven_time(self, scale: Real, radius: Real) -> Real:
        return scale / np.sqrt(1 - self.gas_pressure_fraction(scale, radius))

    def log_prior(self, alfven_time: Real, radius: Real) -> Real:
        """Per unit of ln T. The prior is set on v_Ai, on L / v_Ai or on T itself."""
        unit = self._unit(radius)
        value = unit / alfven_time if self._key == quantities.ALFVEN_SPEED else alfven_time / unit
        return self.prior.log_density_per_log(value)

    def scale_limits(self, radius: Real) -> tuple[Real, Real]:
        """Those of the prior, and of the beta up to which the solver is verified."""
        low, high, _ = self.prior
        ends = (1 / high, 1 / low) if self._key == quantities.ALFVEN_SPEED else (low, high)
        hottest = np.sqrt(_LARGEST_W) * self._sound_time * radius
        scales = (self.scale_of(self._unit(radius) * end, radius) for end in ends)
        earliest, latest = (np.minimum(scale, hottest) for scale in scales)
        return earliest, latest

    def _unit(self, radius: Real) -> Real:
        """T where the quantity on which the prior is set is 1."""
        if self._key == quantities.ALFVEN_SPEED:
            return radius * self._R_per_radius
        if self._key == quantities.LONGITUDINAL_TIME:
            return self.shapes.sizes.ratio[:, None] * self._R_per_radius * np.ones_like(radius)
        return np.ones_like(radius)

    def _best_w(self) -> tuple[Real, Real]:
        """Each loop's w at its best scale within the prior, and that scale's relative error."""
        best, width = self.best_scale(self.likelihood.smoothed, self.mean_radius)
        allowed = np.clip(best, *self.scale_limits(self.mean_radius))
        return self.gas_pressure_fraction(allowed, self.mean_radius)[:, 0], (width / allowed)[:, 0]


class HotTimes:
    """The times of hot loops against w. They are first solved at `first_w`, or else at 0."""

    def __init__(self, cold: LoopArray, timings: Sequence[ModeTime], first_w: float) -> None:
        self._cold, self._timings = cold, timings
        count = len(cold[quantities.CONTRAST])
        # Each loop's latest w and the one before, and (omega R / v_f)^2 at them by (loop, time)
        self._w = np.full((2, count), first_w)
        self._squares = np.empty((2, count, len(timings)), complex)
        self._solve(np.arange(count), self._w[0])
        if first_w and (failed := np.flatnonzero(np.isnan(self._squares[0]).any(axis=1))).size:
            self._solve(failed, np.zeros(len(failed)))
        self._estimate_slope()

    def refine(self, best_w: Callable[[], tuple[Real, Real]]) -> None:
        """Solve each loop nearer the w that fits it, by the secant method.

        `best_w` gives that w on the present line, and the relative error of the scale. The steps
        end once the line's error is likely to be well below that.
        """
        for step in range(_MOST_SECANT_STEPS):
            wanted, scale_error = best_w()
            line_error = np.abs(wanted - self._w).prod(axis=0)  # NaN once the solver has failed
            which = np.flatnonzero(line_error > (scale_error / 2 if step else -1))
            if not which.size:
                break
            latest, wanted = self._w[0, which], wanted[which]
            beside = latest + np.where(latest < _LEAST_SPACING, 1, -1) * _LEAST_SPACING
            self._w[1, which], self._squares[1, which] = latest, self._squares[0, which]
            self._solve(which, np.where(np.abs(wanted - latest) > _LEAST_SPACING, wanted, beside))

    def interpolated(self, w: Real) -> Real:
        """The times in units of R / v_f, (loop, node, measurement), at w (loop, node)."""
        (near, far), (here, there) = self._w[..., None], self._squares[:, :, None]
        along = (np.minimum(w, _LARGEST_W) - near) / (far - near)
        with np.errstate(invalid="ignore"):
            omega = np.sqrt(here + along[..., None] * (there - here))
        return _time_ratios(omega, self._timings)

    def exact(self, w: Real) -> Real:
        """The same from the solver, (loop, measurement), at one w for each loop."""
        self._solve(np.arange(len(w)), np.minimum(w, _LARGEST_W))
        return _time_ratios(np.sqrt(self._squares[0]), self._timings)

    def latest(self) -> LoopArray:
        """The loops at the beta for which each was last solved."""
        return _heated(self._cold, self._w[0])

    def _solve(self, which: Index, w: Real) -> None:
        omega = _frequencies(_heated(self._cold.take(which), w), self._timings)
        self._squares[0, which] = omega**2 * (1 - w)[:, None]
        self._w[0, which] = w

    def _estimate_slope(self) -> None:
        """Until there is a second solution, omega^2 is taken to go as 1 + s beta; at w = 1 then."""
        contrast, ratio = self._cold[quantities.CONTRAST], self._cold[quantities.TEMPERATURE_RATIO]
        each = (pressure_correction(timing.mode, contrast, ratio) for timing in self._timings)
        s = np.column_stack([np.broadcast_to(x, contrast.shape) for x in each]) / SOUND_OVER_BETA
        w = self._w[0, :, None]
        self._squares[1] = self._squares[0] * s / (1 - w + s * w)
        self._w[1] = 1


def _heated(loops: LoopArray, w: Real) -> LoopArray:
    return loops.changed({quantities.BETA: w / (1 - w) / SOUND_OVER_BETA})


def _frequencies(loops: LoopArray, timings: Sequence[ModeTime]) -> Complex:
    """That of each time's mode, by (loop, time). A trapped mode's seems to grow."""
    omega = [
        loops.frequency(t) if t.is_period else loops.frequency(t).real - 1j * loops.signed_rate(t)
        for t in timings
    ]
    return np.stack(omega, axis=-1)


def _time_ratios(omega: Complex, timings: Sequence[ModeTime]) -> Real:
    """The times in the unit of 1 / omega, along the last axis; NaN where the solver failed.

    A trapped mode's damping time is negative, until `_undamped` has been applied.
    """
    rates = np.where([t.is_period for t in timings], omega.real / (2 * np.pi), -omega.imag)
    return 1 / np.where(rates == 0, 1 / UNDAMPED, rates)


def _undamped(ratios: Real) -> Real:
    return np.where(ratios < 0, UNDAMPED, ratios)


def _best_cold_scale(gaussians: Gaussians, ratios: Real) -> tuple[Real, Real]:
    """The ratios are constants, so this is linear least squares unless the errors are unequal."""
    errors = np.maximum(gaussians.plus, gaussians.minus)
    jacobian = ratios[..., gaussians.which] / errors
    precision = (jacobian**2).sum(axis=-1) + _NO_PRECISION
    best = jacobian @ (gaussians.values / errors) / precision
    if (gaussians.plus != gaussians.minus).any():
        best, _ = _gauss_newton(lambda scale: gaussians.residuals(scale[..., None] * ratios), best)
    return best, precision**-0.5


def _best_hot_scale(
    gaussians: Gaussians, ratios: Callable[[Real], Real], start: Real
) -> tuple[Real, Real]:
    """The ratios change with the scale, and are negative for a trapped mode.

    A change in beta can trap a sausage mode. Its damping rate passes smoothly through zero there,
    so the rate is fitted in place of the time, and only once the other times have been.
    """
    which, values, plus, minus, is_sausage_damping = gaussians

    def residuals(scale: Real) -> Real:
        seconds = scale[..., None] * ratios(scale)
        to_rate = np.where(is_sausage_damping, values / seconds[..., which], 1)
        return gaussians.residuals(seconds) * to_rate

    best, width = _best_cold_scale(gaussians.without_sausage_damping(), np.abs(ratios(start)))
    if which.size:
        best, width = _gauss_newton(residuals, best)
    asymmetry = np.maximum(plus, minus) / np.minimum(plus, minus)
    return best, width * min(asymmetry.max(initial=1), _MOST_ASYMMETRY)


def _gauss_newton(residuals: Callable[[Real], Real], scale: Real) -> tuple[Real, Real]:
    """The scale of least squares, and its standard deviation."""
    for _ in range(_GAUSS_NEWTON_STEPS):
        here = residuals(scale)
        jacobian = (residuals(scale * (1 + _DIFFERENCE_STEP)) - here) / _DIFFERENCE_STEP
        precision = (jacobian**2).sum(axis=-1) + _NO_PRECISION
        scale = scale * np.clip(1 - (jacobian * here).sum(axis=-1) / precision, 0.5, 2)
    return scale, scale * precision**-0.5
