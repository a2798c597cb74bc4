"""The likelihood of an event's periods and damping times, in every form of measurement.

All predicted times grow with one time scale, so the best scale and its width follow at once.
Arrays of predicted times have the measurements along their last axis.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Index, Mask, Real
from flareseis.events.event import Form, Measurement
from flareseis.inference.forms import ROOT_2PI, pull
from flareseis.loop.timings import SAUSAGE, Timing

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

    def pulls(self, seconds: Real) -> Real:
        return pull(seconds[..., self.which], self.values, self.plus, self.minus)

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
            best, _ = _least_squares(lambda scale: self.pulls(scale[..., None] * ratios), best)
        return best, precision**-0.5

    def best_hot_scale(self, ratios: Ratios, start: Real) -> tuple[Real, Real]:
        """The same for ratios that change with the scale, and are negative for a trapped mode.

        A change in beta can trap a sausage mode. Its damping rate passes smoothly through zero
        there, so the rate is fitted in place of the time, and only once the other times have been.
        """

        def pulls(scale: Real) -> Real:
            seconds = scale[..., None] * ratios(scale)
            to_rate = np.where(self.is_abrupt, self.values / seconds[..., self.which], 1)
            return self.pulls(seconds) * to_rate

        best, width = self.steady().best_scale(np.abs(ratios(start)))
        if self.which.size:
            best, width = _least_squares(pulls, best)
        lopsided = np.maximum(self.plus, self.minus) / np.minimum(self.plus, self.minus)
        return best, width * min(lopsided.max(initial=1), _MOST_LOPSIDED)

    def steady(self) -> "Gaussians":
        """Without the sausage damping times, if any others remain."""
        kept = ~self.is_abrupt | self.is_abrupt.all()
        return Gaussians._make(array[kept] for array in self)


def _least_squares(pulls: Callable[[Real], Real], scale: Real) -> tuple[Real, Real]:
    """The best scale and its standard deviation, by the method of Gauss and Newton."""
    for _ in range(_REFINEMENTS):
        here = pulls(scale)
        gains = (pulls(scale * (1 + _NUDGE)) - here) / _NUDGE
        precision = (gains**2).sum(axis=-1) + _NO_PRECISION
        scale = scale * np.clip(1 - (gains * here).sum(axis=-1) / precision, 0.5, 2)
    return scale, scale * precision**-0.5


class TimingData:
    def __init__(self, measured: Mapping[Timing, Measurement]) -> None:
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
            allowed.all(axis=-1), (self.gaussians.pulls(seconds) ** 2).sum(axis=-1), np.inf
        )


def _gaussians(measured: Mapping[Timing, Measurement], *, with_ranges: bool) -> Gaussians:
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
