"""Root finding and root following, for whole arrays of independent problems at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Complex, Index, Mask, Real
from flareseis.profiles.contours import complex_log

#: function(x, which) evaluates the problems numbered `which`, each at its own x.
ArrayFunction = Callable[[Complex, Index], Complex]

#: The relative step at which a final search stops; the secant's error is then near rounding.
ROOT_TOLERANCE = 1e-11
_NUDGE = 1e-6  # relative, for the first slope
# Steps aim at this share of the greatest strain allowed, and grow or shrink by limited factors.
_AIMED_STRAIN, _LEAST_DIVISOR, _GREATEST_DIVISOR = 0.7, 0.4, 3
_FIRST_STEP = 3  # times max_miss, unless the caller knows better
_LAST_STRETCH = 1.2  # a step is lengthened by up to this, to spare a very short last one
_MAX_TURN = 0.8  # in ln(slope); a jump to a neighbouring root shows as pi


class Roots(NamedTuple):
    """Roots, NaN where the search failed, and the function's slope near each."""

    value: Complex
    slope: Complex

    @property
    def found(self) -> Mask:
        return ~np.isnan(self.value)


def secant(
    function: ArrayFunction,
    guess: Complex,
    *,
    tolerance: Real | float,
    slope: Complex | None = None,
    rough_slope: Complex | None = None,
    max_step: float = 0.3,
    max_iterations: int = 30,
) -> Roots:
    """Secant search from a 1-D array of non-zero guesses, until the relative step is small.

    Steps are capped at `max_step` |x|, so that a flat stretch cannot throw the search onto a
    distant root. A known `slope` saves one evaluation. A `rough_slope` only aims the second
    evaluation, so the slope that is returned is still a measured one.
    """
    roots = Roots(np.full(len(guess), np.nan, complex), np.full(len(guess), np.nan, complex))
    which = np.flatnonzero(np.isfinite(guess))
    if not which.size:
        return roots
    x = guess[which].astype(complex)
    with np.errstate(all="ignore"):
        value = function(x, which)
        if rough_slope is not None:
            aim = -value / (rough_slope[which] * x)
            size = np.abs(aim)
            step = x * np.where(size > _NUDGE, aim * np.minimum(1, max_step / size), _NUDGE)
            x, previous = x + step, value
            value = function(x, which)
            slope = (value - previous) / step
        elif slope is None:
            slope = (function(x * (1 + _NUDGE), which) - value) / (x * _NUDGE)
        else:
            slope = slope[which]
        for _ in range(max_iterations):
            step = -value / slope
            size = np.abs(step / x)
            step *= np.minimum(1, max_step / size)
            x = x + step
            limit = tolerance if isinstance(tolerance, float) else tolerance[which]
            going = size >= limit  # drops NaN too
            previous, remaining = value, np.count_nonzero(going)
            if remaining < len(which):
                done = size < limit
                roots.value[which[done]], roots.slope[which[done]] = x[done], slope[done]
                if not remaining:
                    break
                which, x, step, previous = which[going], x[going], step[going], value[going]
            value = function(x, which)
            slope = (value - previous) / step
    return roots


def follow(
    correct: Callable[[Real, Roots, Index], Roots],
    start: Roots,
    rate: Complex,
    distance: Real,
    *,
    max_miss: float,
    min_step: float,
    first_step: float | None = None,
    stops: Callable[[Complex], Mask] | None = None,
) -> Roots:
    """Follow each root x(t) from t = 0 to t = distance, with its own adaptive steps.

    `rate` estimates d ln x / dt at the start. `correct(t, predicted, which)` finds the roots next
    to the predicted ones, which come with the last slopes. A step counts only if ln x lands within
    `max_miss` of its prediction and the function's slope there changes little. The second test
    guards against a close neighbour, at which the slope has the opposite sign.

    A root that needs steps below `min_step` is NaN. One for which `stops(roots)` holds is
    followed no further, and keeps its value.
    """
    value, slope, rate = start.value.copy(), start.slope.copy(), rate.copy()
    position = np.zeros_like(distance)
    step = np.full_like(distance, first_step or _FIRST_STEP * max_miss)
    which = np.flatnonzero(start.found & ~stops(value) if stops else start.found)
    while which.size:
        remaining = distance[which] - position[which]
        last = remaining < _LAST_STRETCH * step[which]
        stride = np.where(last, remaining, step[which])
        predicted = value[which] * np.exp(rate[which] * stride)
        found = correct(position[which] + stride, Roots(predicted, slope[which]), which)
        with np.errstate(invalid="ignore"):
            miss = complex_log(found.value / predicted)
            turn = complex_log(found.slope / slope[which])
        # Both terms are about proportional to the stride; 1 is the limit.
        strain = np.maximum(np.sqrt(np.abs(miss) / max_miss), np.abs(turn) / _MAX_TURN)
        good = strain < 1
        moved = which[good]
        value[moved], slope[moved] = found.value[good], found.slope[good]
        rate[moved] += miss[good] / stride[good]
        position[moved] += stride[good]
        step[which] = stride / np.fmin(
            np.maximum(strain / _AIMED_STRAIN, _LEAST_DIVISOR), _GREATEST_DIVISOR
        )
        arrived = good & last
        if stops:
            arrived |= stops(value)[which]
        lost = ~arrived & (step[which] < min_step)
        value[which[lost]] = np.nan
        which = which[~(arrived | lost)]
    return Roots(value, slope)
