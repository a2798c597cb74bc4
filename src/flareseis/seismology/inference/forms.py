"""The forms of a measurement as probabilities.

A value with errors is a Gaussian, with its own width on each side if the errors differ (a split
normal), and in log10 if they are in dex. A range is uniform, and a limit allows one side.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.events.measurement import Form, Measurement
from flareseis.seismology.inference.priors import Prior

ROOT_2PI = math.sqrt(2 * math.pi)
_TAIL = 1e-12  # the least probability that is followed into a tail: seven standard deviations
_NARROWEST_SIDE = 1e-6  # of the other side's error; it stands for a side that has none


def normalised_residual(
    value: Real, centre: Real | float, plus: Real | float, minus: Real | float
) -> Real:
    """The distance from the centre, in the error of that side."""
    return (value - centre) / np.where(value > centre, plus, minus)


@dataclass(frozen=True)
class SplitNormal:
    """A value with errors, as the prior of a parameter that must lie between `low` and `high`."""

    known: Measurement
    low: float = 0.0
    high: float = math.inf

    def normalised_residual(self, value: Real) -> Real:
        known = self.known
        if known.dex:
            with np.errstate(divide="ignore"):
                return normalised_residual(np.log10(value), math.log10(known.value), *known.dex)
        return normalised_residual(value, known.value, *self._errors)

    def quantile(self, fraction: Real) -> Real:
        first, last = self._cumulative(np.array([self.low, self.high]))
        below = first + (last - first) * np.clip(fraction, _TAIL, 1 - _TAIL)
        share = self._lower_share
        plus, minus = self._errors
        offset = np.where(
            below < share,
            minus * ndtri(np.minimum(below / share, 1) / 2),
            -plus * ndtri(np.minimum((1 - below) / (1 - share), 1) / 2),
        )
        return self.known.value * 10**offset if self.known.dex else self.known.value + offset

    def fraction_below(self, value: Real) -> Real:
        first, last = self._cumulative(np.array([self.low, self.high]))
        return (self._cumulative(value) - first) / (last - first)

    def log_density(self, value: Real) -> Real:
        """Not for errors in dex."""
        mass = np.ptp(self._cumulative(np.array([self.low, self.high])))
        log_width = math.log(ROOT_2PI * sum(self._errors) / 2 * mass)
        return -(self.normalised_residual(value) ** 2) / 2 - log_width

    @property
    def _errors(self) -> tuple[float, float]:
        plus, minus = self.known.dex or (self.known.plus, self.known.minus)
        assert plus is not None and minus is not None
        return max(plus, _NARROWEST_SIDE * minus), max(minus, _NARROWEST_SIDE * plus)

    @property
    def _lower_share(self) -> float:
        return self._errors[1] / sum(self._errors)

    def _cumulative(self, value: Real) -> Real:
        z, share = self.normalised_residual(value), self._lower_share
        return np.where(z < 0, 2 * share * ndtr(z), 1 - 2 * (1 - share) * ndtr(-z))


#: What is known of a parameter before the times are: a number if it is exact.
Distribution = float | SplitNormal | Prior


def distribution_of(
    name: str, known: Measurement | None, allowed: tuple[float, float], prior: Prior | None
) -> Distribution:
    """A measurement takes the place of the parameter's prior, and a limit cuts that prior."""
    prior = prior or Prior(*allowed)
    if known is None:
        return prior
    if known.has_value and known.form is not Form.RANGE:
        return SplitNormal(known, *allowed) if known.error else float(known.value)
    if known.form is Form.RANGE:
        low, high = max(known.low, allowed[0]), min(known.high, allowed[1])
        prior = Prior(low, high, "uniform")
    else:
        prior = prior._replace(low=max(known.low, prior.low), high=min(known.high, prior.high))
    if prior.low >= prior.high:
        raise InputError(f"{name}: '{known}' leaves nothing of its prior; widen that with --prior")
    return prior


def quantile(known: Distribution, fraction: Real) -> Real:
    """The values at these fractions of the probability."""
    if isinstance(known, SplitNormal | Prior):
        return known.quantile(fraction)
    return np.full(np.shape(fraction), known)
