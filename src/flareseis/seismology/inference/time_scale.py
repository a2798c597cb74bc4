"""The times of solved loops against their time scale, and the likelihood of the measured ones.

All predicted times grow with one scale, T = R / v_Ai for a cold loop, so the best scale and its
width follow at once, for every form of measurement.

At a given temperature, beta depends on v_Ai, so v_Ai no longer just scales time. It nearly does in
terms of the fast speed v_f^2 = v_Ai^2 + c_s^2: with T = R / v_f, omega^2 is almost linear in the
fraction w = c_s^2 / v_f^2 of the gas pressure. So each hot loop is solved at the w that fits it and
at one other, and the line through those two serves for the rest.

Arrays are (loop, node). Times, and their ratios to the scale, have the measurements along a last
axis.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Complex, Index, Mask, Real
from flareseis.events.measurement import Form, Measurement
from flareseis.modes.ideal.solver import LARGEST_BETA
from flareseis.quantities import (
    ALFVEN_SPEED,
    BETA,
    CONTRAST,
    LONGITUDINAL_TIME,
    SAUSAGE,
    TEMPERATURE,
    TEMPERATURE_RATIO,
    ModeTime,
)
from flareseis.seismology.forward import LoopArray
from flareseis.seismology.inference.forms import ROOT_2PI, normalised_residual
from flareseis.seismology.inference.parameters import DimensionlessLoops
from flareseis.seismology.inference.priors import Prior
from flareseis.seismology.plasma import SOUND_OVER_BETA, pressure_correction, thermal_speed_squared
from flareseis.seismology.problem import Problem

UNDAMPED = 1e30  # stands for an infinite damping time, in units of the time scale
UNDAMPED_FROM_S = 1e15  # so `undamped` is a lower limit that only those pass
_REFINEMENTS = 3
_NUDGE = 1e-4
_MOST_LOPSIDED = 10  # by which the wider side of an error widens a hot loop's window
_NO_PRECISION = 1e-60  # where only limits were measured

#: From time scales (loop, node) to the times in units of that scale, (loop, node, measurement).
Ratios = Callable[[Real], Real]


class Gaussians(NamedTuple):
    """The measurements that have a value, and their places among all."""

    which: Index
    values: Real
    plus: Real
    minus: Real
    is_abrupt: Mask  # a sausage damping time

    def residuals(self, seconds: Real) -> Real:
        return normalised_residual(seconds[..., self.which], self.values, self.plus, self.minus)

    def errors_at(self, seconds: Real) -> Real:
        return np.where(seconds[..., self.which] > self.values, self.plus, self.minus)

    def best_scale(self, ratios: Real) -> tuple[Real, Real]:
        """As columns, the scale that fits best and its standard deviation on the wider side.

        The ratios of the times to the scale are constants here, as they are for a cold loop.
        """
        slopes = ratios[..., self.which] / np.maximum(self.plus, self.minus)
        precision = (slopes**2).sum(axis=-1) + _NO_PRECISION
        best = slopes @ (self.values / np.maximum(self.plus, self.minus)) / precision
        if (self.plus != self.minus).any():
            best, _ = _least_squares(lambda scale: self.residuals(scale[..., None] * ratios), best)
        return best, precision**-0.5

    def best_hot_scale(self, ratios: Ratios, start: Real) -> tuple[Real, Real]:
        """The same for ratios that change with the scale, and are negative for a trapped mode.

        A change in beta can trap a sausage mode. Its damping rate passes smoothly through zero
        there, so the rate is fitted in place of the time, and only once the other times have been.
        """

        def residuals(scale: Real) -> Real:
            seconds = scale[..., None] * ratios(scale)
            to_rate = np.where(self.is_abrupt, self.values / seconds[..., self.which], 1)
            return self.residuals(seconds) * to_rate

        best, width = self.steady().best_scale(np.abs(ratios(start)))
        if self.which.size:
            best, width = _least_squares(residuals, best)
        lopsided = np.maximum(self.plus, self.minus) / np.minimum(self.plus, self.minus)
        return best, width * min(lopsided.max(initial=1), _MOST_LOPSIDED)

    def steady(self) -> "Gaussians":
        """Without the sausage damping times, if any others remain."""
        kept = ~self.is_abrupt | self.is_abrupt.all()
        return Gaussians._make(array[kept] for array in self)


def _least_squares(residuals: Callable[[Real], Real], scale: Real) -> tuple[Real, Real]:
    """The best scale and its standard deviation, by the method of Gauss and Newton."""
    for _ in range(_REFINEMENTS):
        here = residuals(scale)
        gains = (residuals(scale * (1 + _NUDGE)) - here) / _NUDGE
        precision = (gains**2).sum(axis=-1) + _NO_PRECISION
        scale = scale * np.clip(1 - (gains * here).sum(axis=-1) / precision, 0.5, 2)
    return scale, scale * precision**-0.5


class MeasuredTimes:
    def __init__(self, measured: Mapping[ModeTime, Measurement]) -> None:
        known = list(measured.values())
        ranges = [x.high - x.low for x in known if x.form is Form.RANGE]
        self.gaussians = _gaussians(measured, with_ranges=False)
        #: For a proposal, which needs smooth residuals: ranges count as Gaussians too.
        self.rough = _gaussians(measured, with_ranges=True)
        self._low = np.minimum([x.low for x in known], UNDAMPED_FROM_S)
        self._high = np.array([x.high for x in known])
        self._is_finite = np.array([x.has_value or x.high < np.inf for x in known])
        widths = ROOT_2PI * (self.gaussians.plus + self.gaussians.minus) / 2
        #: ln of the likelihood where every value is met exactly. A limit counts as 1.
        self.log_peak = -float(np.log([*widths, *ranges]).sum())

    def scale_limits(self, ratios: Real) -> tuple[Real, Real]:
        """The least and greatest time scale that the ranges and limits allow."""
        return (self._low / ratios).max(axis=-1), (self._high / ratios).min(axis=-1)

    def chi_square(self, scale: Real, ratios: Real) -> Real:
        """Infinite outside a range or a limit, and where a mode is refused or fails to damp."""
        seconds = scale[..., None] * ratios
        allowed = (self._low <= seconds) & (seconds <= self._high)
        allowed &= (ratios < UNDAMPED / 2) | ~self._is_finite
        return np.where(
            allowed.all(axis=-1), (self.gaussians.residuals(seconds) ** 2).sum(axis=-1), np.inf
        )


def _gaussians(measured: Mapping[ModeTime, Measurement], *, with_ranges: bool) -> Gaussians:
    rows: list[tuple[float, ...]] = []
    for place, each in enumerate(measured.values()):
        if each.form is Form.RANGE:
            half = (each.high - each.low) / 2
            rows += [(place, each.value, half, half)] * with_ranges
        elif each.has_value:
            assert each.error and each.plus is not None and each.minus is not None
            # A side without an error is a very narrow one.
            sides = (max(side, 1e-3 * each.error) for side in (each.plus, each.minus))
            rows.append((place, each.value, *sides))
    which, values, plus, minus = np.array(rows, float).reshape(-1, 4).T
    places = which.astype(np.intp)
    is_abrupt = np.array([t.mode.kind == SAUSAGE and not t.is_period for t in measured])
    return Gaussians(places, values, plus, minus, is_abrupt[places])


LARGEST_GAS_PRESSURE_FRACTION = (
    SOUND_OVER_BETA * LARGEST_BETA / (1 + SOUND_OVER_BETA * LARGEST_BETA)
)
_LEAST_SPACING = 0.01  # of the two values of w
_MOST_SECANT_STEPS = 3


def frequencies(loops: LoopArray, timings: Sequence[ModeTime]) -> Complex:
    """That of each time's mode, by (loop, time). A trapped mode's seems to grow."""
    omega = [
        loops.frequency(t) if t.is_period else loops.frequency(t).real - 1j * loops.signed_rate(t)
        for t in timings
    ]
    return np.stack(omega, axis=-1)


def time_ratios(omega: Complex, timings: Sequence[ModeTime]) -> Real:
    """The times in the unit of 1 / omega, along the last axis; NaN where a mode is refused.

    A trapped mode's damping time is negative, until `undamped` has been applied.
    """
    rates = np.where([t.is_period for t in timings], omega.real / (2 * np.pi), -omega.imag)
    return 1 / np.where(rates == 0, 1 / UNDAMPED, rates)


def undamped(ratios: Real) -> Real:
    return np.where(ratios < 0, UNDAMPED, ratios)


def beta_of(fraction: Real) -> Real:
    return fraction / (1 - fraction) / SOUND_OVER_BETA


class HotTimes:
    """The secant method finds the w that fits each loop, from the `start` or else from 0.

    `best_fraction` maps a function from w to time ratios onto that w, and the relative error of
    the scale. The steps end once the line's error is likely to be well below that.
    """

    def __init__(
        self,
        cold: LoopArray,
        timings: Sequence[ModeTime],
        best_fraction: Callable[[Callable[[Real], Real]], tuple[Real, Real]],
        start: float,
    ) -> None:
        self._cold, self._timings = cold, timings
        which = np.arange(len(cold[CONTRAST]))
        # Each loop's latest w and the one before, and (omega R / v_f)^2 at them by (loop, time)
        self._fractions = np.full((2, len(which)), start)
        self._squares = np.empty((2, len(which), len(timings)), complex)
        self._solve(which, self._fractions[0])
        if start and (refused := np.flatnonzero(np.isnan(self._squares[0]).any(axis=1))).size:
            self._solve(refused, np.zeros(len(refused)))
        self._estimate_slope()

        for step in range(_MOST_SECANT_STEPS):
            wanted, precision = best_fraction(self.interpolated)
            error = np.abs(wanted - self._fractions).prod(axis=0)  # NaN once a loop is refused
            which = np.flatnonzero(error > (precision / 2 if step else -1))
            if not which.size:
                break
            latest, wanted = self._fractions[0, which], wanted[which]
            beside = latest + np.where(latest < _LEAST_SPACING, 1, -1) * _LEAST_SPACING
            self._fractions[1, which], self._squares[1, which] = latest, self._squares[0, which]
            self._solve(which, np.where(np.abs(wanted - latest) > _LEAST_SPACING, wanted, beside))

    def interpolated(self, fraction: Real) -> Real:
        """The times in units of R / v_f, (loop, node, measurement), at shares (loop, node)."""
        (near, far), (here, there) = self._fractions[..., None], self._squares[:, :, None]
        along = (np.minimum(fraction, LARGEST_GAS_PRESSURE_FRACTION) - near) / (far - near)
        with np.errstate(invalid="ignore"):
            omega = np.sqrt(here + along[..., None] * (there - here))
        return time_ratios(omega, self._timings)

    def exact(self, fraction: Real) -> Real:
        """The same from the solver, for one node a loop. It ends the interpolation."""
        self._solve(
            np.arange(len(fraction)), np.minimum(fraction[:, 0], LARGEST_GAS_PRESSURE_FRACTION)
        )
        return undamped(time_ratios(np.sqrt(self._squares[0]), self._timings))[:, None]

    def latest(self) -> LoopArray:
        """The loops at the beta for which each was last solved."""
        return self._cold.changed({BETA: beta_of(self._fractions[0])})

    def _solve(self, which: Index, fraction: Real) -> None:
        omega = frequencies(
            self._cold.take(which).changed({BETA: beta_of(fraction)}), self._timings
        )
        self._fractions[0, which], self._squares[0, which] = (
            fraction,
            omega**2 * (1 - fraction)[:, None],
        )

    def _estimate_slope(self) -> None:
        """Until there is a second solution, omega^2 is taken to go as 1 + s beta; at w = 1 then."""
        contrast, ratio = self._cold[CONTRAST], self._cold[TEMPERATURE_RATIO]
        each = (pressure_correction(timing.mode, contrast, ratio) for timing in self._timings)
        s = np.column_stack(np.broadcast_arrays(*each, contrast))[:, :-1] / SOUND_OVER_BETA
        fraction = self._fractions[0, :, None]
        self._fractions[1], self._squares[1] = (
            1,
            self._squares[0] * s / (1 - fraction + s * fraction),
        )


class TimeScaleModel:
    """`prior` is that of the problem's scale. Hot loops are first solved at w = `fraction`."""

    def __init__(
        self,
        shapes: DimensionlessLoops,
        problem: Problem,
        data: MeasuredTimes,
        prior: Prior,
        fraction: float,
    ) -> None:
        self.shapes, self._key, self._prior = shapes, problem.scale, prior
        self._R_per_radius = np.reshape(1 / shapes.loops.radius_over_R, (-1, 1))
        self._mean = shapes.sizes.radius_mean[:, None]
        self._sound_time = np.full_like(self._mean, np.inf)  # R / c_s for each km of radius
        self.hot: HotTimes | None = None
        timings = list(problem.times)
        if not problem.is_hot:
            self._cold = time_ratios(frequencies(shapes.loops, timings), timings)[:, None]
            return
        sound = np.sqrt(SOUND_OVER_BETA * thermal_speed_squared(shapes.loops[TEMPERATURE]))
        self._sound_time = self._R_per_radius / sound[:, None]

        def best_fraction(at_fraction: Ratios) -> tuple[Real, Real]:
            best, width = self._best_hot_scale(data.rough, at_fraction, self._mean)
            allowed = np.clip(best, *self.scale_limits(self._mean))
            return self.gas_pressure_fraction(allowed, self._mean)[:, 0], (width / allowed)[:, 0]

        self.hot = HotTimes(shapes.loops, timings, best_fraction, fraction)

    @property
    def has_failed(self) -> Mask:
        return np.isnan(self.ratios(self._mean, self._mean).sum(axis=(1, 2)))

    def ratios(self, scale: Real, radius: Real) -> Real:
        return undamped(
            self.hot.interpolated(self.gas_pressure_fraction(scale, radius))
            if self.hot
            else self._cold
        )

    def best_scale(self, terms: Gaussians, radius: Real) -> tuple[Real, Real]:
        if self.hot:
            return self._best_hot_scale(terms, self.hot.interpolated, radius)
        return terms.best_scale(undamped(self._cold))

    def _best_hot_scale(
        self, terms: Gaussians, at_fraction: Ratios, radius: Real
    ) -> tuple[Real, Real]:
        start = self._sound_time * radius / 2
        return terms.best_hot_scale(
            lambda scale: at_fraction(self.gas_pressure_fraction(scale, radius)), start
        )

    def gas_pressure_fraction(self, scale: Real, radius: Real) -> Real:
        """c_s^2 / v_f^2."""
        return (scale / (self._sound_time * radius)) ** 2

    def scale_of(self, alfven_time: Real, radius: Real) -> Real:
        return alfven_time / np.sqrt(1 + self.gas_pressure_fraction(alfven_time, radius))

    def alfven_time(self, scale: Real, radius: Real) -> Real:
        return scale / np.sqrt(1 - self.gas_pressure_fraction(scale, radius))

    def parameter(self, alfven_time: Real, radius: Real) -> Real:
        """The quantity on which the prior is set: v_Ai, L / v_Ai or T itself."""
        unit = self._unit(radius)
        return unit / alfven_time if self._key == ALFVEN_SPEED else alfven_time / unit

    def scale_limits(self, radius: Real) -> tuple[Real, Real]:
        """Those of the prior, and of the beta up to which the solver is verified."""
        low, high, _ = self._prior
        ends = (1 / high, 1 / low) if self._key == ALFVEN_SPEED else (low, high)
        hottest = np.sqrt(LARGEST_GAS_PRESSURE_FRACTION) * self._sound_time * radius
        scales = (self.scale_of(self._unit(radius) * end, radius) for end in ends)
        earliest, latest = (np.minimum(scale, hottest) for scale in scales)
        return earliest, latest

    def _unit(self, radius: Real) -> Real:
        """T where the parameter is 1."""
        if self._key == ALFVEN_SPEED:
            return radius * self._R_per_radius
        if self._key == LONGITUDINAL_TIME:
            return self.shapes.sizes.ratio[:, None] * self._R_per_radius * np.ones_like(radius)
        return np.ones_like(radius)
