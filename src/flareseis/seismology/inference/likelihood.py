"""The likelihood of an event's periods and damping times, given those that a loop predicts.

It has a factor for each measurement, which depends on the predicted time t:

    a value t0 with an error sigma:  exp(-(t - t0)^2 / 2 sigma^2) / (sigma sqrt(2 pi))
    unequal errors:                  sigma is that of t's side in the exponent, else their mean
    a range:                         1 / (high - low) within it, and 0 outside
    a limit, or `undamped`:          1 on the allowed side, and 0 on the other

So ln(likelihood) = log_peak - chi_square / 2. A predicted time is given as a time scale times a
ratio, and arrays of times or ratios have the measurements along their last axis.
"""

from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np

from flareseis.arrays import Index, Mask, Real
from flareseis.events.measurement import Form, Measurement
from flareseis.quantities import SAUSAGE, ModeTime
from flareseis.seismology.inference.forms import ROOT_2PI, normalised_residual

UNDAMPED = 1e30  # stands for an infinite damping time, in units of the time scale
UNDAMPED_FROM_S = 1e15  # so `undamped` is a lower limit that only those pass
_NARROWEST_SIDE = 1e-3  # of the mean error; it stands for a side that has no error


class Likelihood:
    def __init__(self, measured: Mapping[ModeTime, Measurement]) -> None:
        known = list(measured.values())
        with_values = [timing for timing, x in measured.items() if x.has_value]
        ranges = [timing for timing, x in measured.items() if x.form is Form.RANGE]
        self.gaussians = Gaussians.of(measured, [t for t in with_values if t not in ranges])
        #: For a search, which needs smooth residuals: ranges count as Gaussians too.
        self.smoothed = Gaussians.of(measured, with_values)
        self._low = np.minimum([x.low for x in known], UNDAMPED_FROM_S)
        self._high = np.array([x.high for x in known])
        self._is_finite = np.array([x.has_value or x.high < np.inf for x in known])
        gaussian_widths = ROOT_2PI * (self.gaussians.plus + self.gaussians.minus) / 2
        range_widths = [measured[timing].high - measured[timing].low for timing in ranges]
        #: ln(likelihood) of a loop that meets every value exactly.
        self.log_peak = -float(np.log([*gaussian_widths, *range_widths]).sum())

    def chi_square(self, scale: Real, ratios: Real) -> Real:
        """Infinite outside a range or a limit, and where a mode is not found or fails to damp."""
        seconds = scale[..., None] * ratios
        allowed = (self._low <= seconds) & (seconds <= self._high)
        allowed &= (ratios < UNDAMPED / 2) | ~self._is_finite
        return np.where(allowed.all(axis=-1), self.gaussians.chi_square(seconds), np.inf)

    def scale_limits(self, ratios: Real) -> tuple[Real, Real]:
        """The least and greatest time scale that the ranges and limits allow."""
        return (self._low / ratios).max(axis=-1), (self._high / ratios).min(axis=-1)


class Gaussians(NamedTuple):
    """The Gaussian factors of a likelihood."""

    which: Index  # their places among all the measurements
    values: Real
    plus: Real
    minus: Real
    is_sausage_damping: Mask

    @classmethod
    def of(cls, measured: Mapping[ModeTime, Measurement], chosen: list[ModeTime]) -> Self:
        places = np.array([list(measured).index(timing) for timing in chosen], np.intp)
        values = np.array([measured[timing].value for timing in chosen], float)
        plus, minus = np.reshape([_errors(measured[timing]) for timing in chosen], (-1, 2)).T
        is_damping = np.array([t.mode.kind == SAUSAGE and not t.is_period for t in chosen], bool)
        return cls(places, values, plus, minus, is_damping)

    def residuals(self, seconds: Real) -> Real:
        """(t - t0) / sigma."""
        return normalised_residual(seconds[..., self.which], self.values, self.plus, self.minus)

    def chi_square(self, seconds: Real) -> Real:
        return (self.residuals(seconds) ** 2).sum(axis=-1)

    def errors_at(self, seconds: Real) -> Real:
        return np.where(seconds[..., self.which] > self.values, self.plus, self.minus)

    def without_sausage_damping(self) -> "Gaussians":
        """Those times diverge at the cutoff. They are kept only if there are no others."""
        kept = ~self.is_sausage_damping | self.is_sausage_damping.all()
        return Gaussians._make(array[kept] for array in self)


def _errors(known: Measurement) -> tuple[float, float]:
    """Above and below the value. Those of a range reach to its ends."""
    if known.form is Form.RANGE:
        half = (known.high - known.low) / 2
        return half, half
    assert known.error and known.plus is not None and known.minus is not None
    least = _NARROWEST_SIDE * known.error
    return max(known.plus, least), max(known.minus, least)
