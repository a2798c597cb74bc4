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
from flareseis.loop.timings import Timing

UNDAMPED = 1e30  # stands for an infinite damping time, in units of the time scale
_UNDAMPED_FROM_S = 1e15  # so `undamped` is a lower limit that only those pass
_REFINEMENTS = 3
_NUDGE = 1e-4
_NO_PRECISION = 1e-60  # where only limits were measured

#: From time scales (loop, node) to the times in units of that scale, (loop, node, measurement).
Ratios = Callable[[Real], Real]


class Gaussians(NamedTuple):
    """The measurements that have a value, and their places among all."""

    which: Index
    values: Real
    plus: Real
    minus: Real

    def pulls(self, seconds: Real) -> Real:
        return pull(seconds[..., self.which], self.values, self.plus, self.minus)

    def errors_at(self, seconds: Real) -> Real:
        return np.where(seconds[..., self.which] > self.values, self.plus, self.minus)

    def best_scale(self, ratios: Ratios, start: Real, *, is_linear: bool) -> tuple[Real, Real]:
        """As columns, the scale that fits best and its standard deviation on the wider side."""
        slopes = ratios(start)[..., self.which] / np.maximum(self.plus, self.minus)
        precision = (slopes**2).sum(axis=-1) + _NO_PRECISION
        best = slopes @ (self.values / np.maximum(self.plus, self.minus)) / precision
        if self.which.size and not (is_linear and (self.plus == self.minus).all()):
            for _ in range(_REFINEMENTS):  # by Gauss and Newton
                here, beside = (x[..., None] * ratios(x) for x in (best, best * (1 + _NUDGE)))
                gains = (beside - here)[..., self.which] / (_NUDGE * self.errors_at(here))
                step = (gains * self.pulls(here)).sum(axis=-1) / (gains**2).sum(axis=-1)
                best = best * np.clip(1 - step, 0.5, 2)
        return best, precision**-0.5


class TimingData:
    def __init__(self, measured: Mapping[Timing, Measurement]) -> None:
        known = list(measured.values())
        ranges = [x.high - x.low for x in known if x.form is Form.RANGE]
        self.gaussians = _gaussians(known, with_ranges=False)
        #: For a proposal, which needs smooth residuals: ranges count as Gaussians too.
        self.rough = _gaussians(known, with_ranges=True)
        self._low = np.minimum([x.low for x in known], _UNDAMPED_FROM_S)
        self._high = np.array([x.high for x in known])
        self._is_finite = np.array([x.has_value or x.high < np.inf for x in known])
        widths = ROOT_2PI * (self.gaussians.plus + self.gaussians.minus) / 2
        #: ln of the likelihood where every value is met exactly. A limit counts as 1.
        self.log_peak = -float(np.log([*widths, *ranges]).sum())

    def is_possible(self, ratios: Real) -> Mask:
        """Whether all modes were found, and those damp that were seen to."""
        return ((ratios < UNDAMPED / 2) | (~self._is_finite & (ratios > 0))).all(axis=-1)

    def scale_limits(self, ratios: Real) -> tuple[Real, Real]:
        """The least and greatest time scale that the ranges and limits allow."""
        return (self._low / ratios).max(axis=-1), (self._high / ratios).min(axis=-1)

    def chi_square(self, seconds: Real) -> Real:
        """Infinite outside a range or a limit."""
        allowed = ((self._low <= seconds) & (seconds <= self._high)).all(axis=-1)
        return np.where(allowed, (self.gaussians.pulls(seconds) ** 2).sum(axis=-1), np.inf)


def _gaussians(known: list[Measurement], *, with_ranges: bool) -> Gaussians:
    rows: list[tuple[float, ...]] = []
    for place, each in enumerate(known):
        if each.form is Form.RANGE:
            half = (each.high - each.low) / 2
            rows += [(place, each.value, half, half)] * with_ranges
        elif each.has_value:
            assert each.error and each.plus is not None and each.minus is not None
            # A side without an error is a very narrow one.
            sides = (max(side, 1e-3 * each.error) for side in (each.plus, each.minus))
            rows.append((place, each.value, *sides))
    which, values, plus, minus = np.array(rows, float).reshape(-1, 4).T
    return Gaussians(which.astype(np.intp), values, plus, minus)
