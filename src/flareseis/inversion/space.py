"""The space of a plan's unknowns: the loop at each point, and how far it is from fitting.

A point is a row of coordinates, one for each of the `axes`. The loops that fit are the zeros of
`Space.residuals`: isolated points, curves or surfaces, according to the plan's freedom.
"""

from typing import Any

import numpy as np

from flareseis.arrays import Mask, Real
from flareseis.inversion.axes import axes_of
from flareseis.inversion.plan import Plan
from flareseis.loop.model import Loops
from flareseis.loop.plasma import stiffening, thermal_speed_squared
from flareseis.loop.refusals import Refusals
from flareseis.loop.timings import Timing
from flareseis.quantities import (
    BETA,
    CONTRAST,
    SPEED,
    TEMPERATURE,
    TEMPERATURE_RATIO,
    TRANSVERSE_TIME,
)

#: -Im omega / Re omega. Damping rates are compared by their ratio above it, and by their difference
#: below it, so that a residual stays smooth where a sausage mode stops leaking.
_WEAK_DAMPING = 0.003
_ON_EDGE = 1e-9


class Space:
    def __init__(self, plan: Plan, refusals: Refusals | None = None) -> None:
        self.plan, self.axes = plan, axes_of(plan)
        self.refusals = Refusals() if refusals is None else refusals
        self.low, self.high = np.reshape([axis.span for axis in self.axes], (-1, 2)).T
        # A period and the other axes give a hot loop's last axis. A damping time does not, since
        # it need not change steadily with beta: two values of beta may fit.
        self.has_follower = plan.is_hot and (plan.first.is_period or TEMPERATURE in plan.free)
        #: The axes that a survey must cover.
        self.surveyed = self.axes[: len(self.axes) - self.has_follower]
        self.conditions = len(plan.conditions) + plan.is_hot
        self._fixed = {key: np.float64(value) for key, value in plan.fixed.items()}

    @property
    def is_empty(self) -> bool:
        """Whether a measured limit lies outside the search range."""
        return any(axis.ends[0] > axis.ends[1] for axis in self.axes)

    def loops(self, points: Real) -> Loops:
        """With the R/v_Ai that fits the first time. It is 0 if that is a trapped mode's damping."""
        values: dict[str, Any] = dict(self._fixed)
        values |= {axis.key: axis.value(x) for axis, x in zip(self.axes, points.T, strict=True)}
        values[CONTRAST] = np.broadcast_to(values[CONTRAST], len(points))
        loops, first = Loops(self.plan.family, values, self.plan.model), self.plan.first
        loops.given[TRANSVERSE_TIME] = self.plan.times[first] * loops.rate(first)
        return loops

    def points(self, loops: Loops) -> Real:
        """The inverse of `loops`."""
        count = len(loops[CONTRAST])
        coordinates = [np.broadcast_to(x.coordinate(loops[x.key]), count) for x in self.axes]
        return self.inside(np.reshape(coordinates, (-1, count)).T)

    def inside(self, points: Real) -> Real:
        return np.minimum(np.maximum(points, self.low), self.high)

    def on_edge(self, points: Real) -> Mask:
        """By (point, axis)."""
        return (points < self.low + _ON_EDGE) | (points > self.high - _ON_EDGE)

    def residuals(self, points: Real) -> Real:
        """By (point, condition); NaN where the solver refuses, which `refusals` then records."""
        return self.residuals_of(self.loops(points))

    def residuals_of(self, loops: Loops) -> Real:
        """A hot loop's last condition is that its beta, v_Ai and temperature agree."""
        columns = [self.mismatch(loops, timing) for timing in self.plan.conditions]
        if self.plan.is_hot:
            implied = thermal_speed_squared(loops[TEMPERATURE]) / loops[SPEED] ** 2
            columns.append(np.log((1 + implied) / (1 + loops[BETA])))
        self.refusals.record(loops, self.plan.times)
        return np.reshape(columns, (self.conditions, len(loops[CONTRAST]))).T

    def mismatch(self, loops: Loops, timing: Timing) -> Real:
        """About ln(measured / predicted time)."""
        times, first = self.plan.times, self.plan.first
        rate = loops.signed_rate(timing)
        wanted = loops.signed_rate(first) * times[first] / times[timing]
        if timing.is_period and first.is_period:
            return np.log(rate / wanted)
        weak = _WEAK_DAMPING * loops.frequency(timing).real
        return np.arcsinh(rate / weak) - np.arcsinh(wanted / weak)

    def is_allowed(self, loops: Loops) -> Mask:
        """Whether each loop has all the fitted times, and breaks no limit on another time."""
        plan = self.plan
        loops.predict([*plan.times, *plan.time_limits])
        self.refusals.record(loops, [*plan.times, *plan.time_limits])
        allowed = np.all([np.isfinite(loops[timing.key]) for timing in plan.times], axis=0)
        for timing, (least, greatest) in plan.time_limits.items():
            allowed &= (least <= loops[timing.key]) & (loops[timing.key] <= greatest)
        return allowed

    def completed(self, surveyed: Real) -> Real:
        """Points from their `surveyed` coordinates, with an estimate of the remaining one.

        Gas pressure raises omega^2 by about (1 + s beta), so v_Ai^2 is that much below the cold
        loop's.
        """
        if not self.has_follower:
            return surveyed
        points = np.column_stack([surveyed, np.full(len(surveyed), self.high[-1])])
        cold = self.loops(self.cooled(points))
        s = stiffening(self.plan.first.mode, cold[CONTRAST], cold[TEMPERATURE_RATIO])
        with np.errstate(invalid="ignore"):
            if self.axes[-1].key == BETA:
                cold_beta = thermal_speed_squared(cold[TEMPERATURE]) / cold[SPEED] ** 2
                estimate = cold_beta / np.maximum(1 - s * cold_beta, 1e-6)
            else:
                beta = self.axes[-2].value(points[:, -2])
                estimate = beta / (1 + s * beta) * cold[SPEED] ** 2 / thermal_speed_squared(1)
        points[:, -1] = self.axes[-1].coordinate(np.nan_to_num(estimate))
        return self.inside(points)

    def cooled(self, points: Real) -> Real:
        """The same points with no gas pressure, where the solver seldom refuses."""
        return np.where([axis.key == BETA for axis in self.axes], 0, points)
