"""The space of a plan's unknowns: the loop at each point, and how far it is from fitting.

A point is a row of coordinates, one for each of the `axes`. Each coordinate spans about 1 over its
search range, and the times change smoothly and evenly along it. The loops that fit are the zeros of
the `residuals`: isolated points, curves or surfaces, according to the plan's degrees of freedom.
The cells of a coarse grid in which loops may fit seed the search for them.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from flareseis.arrays import Mask, Real
from flareseis.modes.ideal.solver import LARGEST_BETA
from flareseis.quantities import (
    ALFVEN_SPEED,
    BETA,
    CONTRAST,
    LENGTH_OVER_RADIUS,
    SCALE_HEIGHT,
    STEEPNESS,
    TEMPERATURE,
    TEMPERATURE_RATIO,
    TRANSVERSE_TIME,
    ModeTime,
    Range,
)
from flareseis.seismology.forward import LoopArray, SolverFailures
from flareseis.seismology.inversion.newton import Roots
from flareseis.seismology.inversion.plan import Plan
from flareseis.seismology.plasma import pressure_correction, thermal_speed_squared

_E_FOLDS = 8  # in one unit of a logarithmic coordinate

Map = Callable[[Real], Real]

#: For each unknown but the steepness: from its value to its coordinate, and back.
_MAPS: dict[str, tuple[Map, Map]] = {
    CONTRAST: (lambda value: np.log(value - 1) / _E_FOLDS, lambda x: 1 + np.exp(_E_FOLDS * x)),
    SCALE_HEIGHT: (lambda value: np.log(value) / _E_FOLDS, lambda x: np.exp(_E_FOLDS * x)),
    LENGTH_OVER_RADIUS: (lambda value: -np.log(value) / _E_FOLDS, lambda x: np.exp(-_E_FOLDS * x)),
    TEMPERATURE: (lambda value: np.log1p(value) / _E_FOLDS, lambda x: np.expm1(_E_FOLDS * x)),
    # The share of gas in the pressure, in which the condition on beta is nearly linear
    BETA: (lambda value: value / (1 + value), lambda x: x / (1 - x)),
}


class Axis(NamedTuple):
    key: str
    ends: Range  # of the value
    coordinate: Map
    inverse: Map

    def value(self, x: Real) -> Real:
        """It keeps within the ends in spite of rounding."""
        return np.minimum(np.maximum(self.inverse(x), self.ends[0]), self.ends[1])

    @property
    def span(self) -> Real:
        return np.sort(self.coordinate(np.array(self.ends)))

    def nodes(self, count: int) -> Real:
        if self.key != LENGTH_OVER_RADIUS:
            return np.linspace(self.span[0], self.span[1], count)
        # Most of this range is loops so thin that their modes no longer change in kind.
        cube_roots = np.linspace(self.ends[1] ** (-1 / 3), self.ends[0] ** (-1 / 3), count)
        return np.clip(self.coordinate(cube_roots**-3), *self.span)


def axes_of(plan: Plan) -> list[Axis]:
    """The unknowns within their measured limits.

    A hot loop has beta as a further unknown. Its last axis is the one that follows from the
    others: beta if the temperature is given, and otherwise the temperature.
    """
    ranges = dict(plan.free)
    for key, (low, high) in plan.limits.items():
        ranges[key] = max(ranges[key][0], low), min(ranges[key][1], high)
    if plan.is_hot:
        ranges[BETA] = (0.0, LARGEST_BETA)
    order = (CONTRAST, STEEPNESS, SCALE_HEIGHT, LENGTH_OVER_RADIUS, BETA, TEMPERATURE)
    maps = _MAPS | ({STEEPNESS: _steepness_maps(plan)} if STEEPNESS in ranges else {})
    return [Axis(key, ranges[key], *maps[key]) for key in order if key in ranges]


def _steepness_maps(plan: Plan) -> tuple[Map, Map]:
    """The square root of the edge's thickness (l/R, 1/mu or the like) over its greatest."""
    power = 1 if plan.family.thickens_with_steepness else -1
    thickest = max(end**power for end in plan.free[STEEPNESS])
    return lambda value: np.sqrt(value**power / thickest), lambda x: (thickest * x**2) ** power


#: -Im omega / Re omega. Damping rates are compared by their ratio above it, and by their difference
#: below it, so that a residual stays smooth where a sausage mode stops leaking.
_WEAK_DAMPING = 0.003
_ON_EDGE = 1e-9


class ParameterSpace:
    """The `System` of equations that a plan poses. It records where the solver fails."""

    def __init__(self, plan: Plan, failures: SolverFailures | None = None) -> None:
        self.plan, self.axes = plan, axes_of(plan)
        self.failures = SolverFailures() if failures is None else failures
        self.low, self.high = np.reshape([axis.span for axis in self.axes], (-1, 2)).T
        # A period and the other axes give a hot loop's last axis. A damping time does not, since
        # it need not change steadily with beta: two values of beta may fit.
        self.beta_is_derived = plan.is_hot and (plan.first.is_period or TEMPERATURE in plan.free)
        #: The axes that the seed grid must cover.
        self.gridded = self.axes[:-1] if self.beta_is_derived else self.axes
        self.conditions = len(plan.conditions) + (1 if plan.is_hot else 0)
        self._fixed = {key: np.float64(value) for key, value in plan.fixed.items()}

    @property
    def is_empty(self) -> bool:
        """Whether a measured limit lies outside the search range."""
        return any(axis.ends[0] > axis.ends[1] for axis in self.axes)

    def loops(self, points: Real) -> LoopArray:
        """With the R/v_Ai that fits the first time. It is 0 if that is a trapped mode's damping."""
        values: dict[str, Any] = dict(self._fixed)
        values |= {axis.key: axis.value(x) for axis, x in zip(self.axes, points.T, strict=True)}
        values[CONTRAST] = np.broadcast_to(values[CONTRAST], len(points))
        loops, first = LoopArray(self.plan.family, values, self.plan.model), self.plan.first
        loops.given[TRANSVERSE_TIME] = self.plan.times[first] * loops.rate(first)
        return loops

    def points(self, loops: LoopArray) -> Real:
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
        """By (point, condition); NaN where the solver fails, which `failures` then records."""
        return self.residuals_of(self.loops(points))

    def residuals_of(self, loops: LoopArray) -> Real:
        """A hot loop's last condition is that its beta, v_Ai and temperature agree."""
        columns = [self.mismatch(loops, timing) for timing in self.plan.conditions]
        if self.plan.is_hot:
            implied = thermal_speed_squared(loops[TEMPERATURE]) / loops[ALFVEN_SPEED] ** 2
            columns.append(np.log((1 + implied) / (1 + loops[BETA])))
        self.failures.record(loops, self.plan.times)
        return np.reshape(columns, (self.conditions, len(loops[CONTRAST]))).T

    def mismatch(self, loops: LoopArray, timing: ModeTime) -> Real:
        """About ln(measured / predicted time)."""
        times, first = self.plan.times, self.plan.first
        rate = loops.signed_rate(timing)
        wanted = loops.signed_rate(first) * times[first] / times[timing]
        if timing.is_period and first.is_period:
            return np.log(rate / wanted)
        weak = _WEAK_DAMPING * loops.frequency(timing).real
        return np.arcsinh(rate / weak) - np.arcsinh(wanted / weak)

    def is_allowed(self, loops: LoopArray) -> Mask:
        """Whether each loop has all the fitted times, and breaks no limit on another time."""
        plan = self.plan
        loops.predict([*plan.times, *plan.time_limits])
        self.failures.record(loops, [*plan.times, *plan.time_limits])
        allowed = np.all([np.isfinite(loops[timing.key]) for timing in plan.times], axis=0)
        for timing, (least, greatest) in plan.time_limits.items():
            allowed &= (least <= loops[timing.key]) & (loops[timing.key] <= greatest)
        return allowed

    def are_allowed(self, roots: Roots) -> Mask:
        """Whether each was found, and its loop `is_allowed`."""
        allowed = roots.found.copy()
        allowed[roots.found] = self.is_allowed(self.loops(roots.points[roots.found]))
        return allowed

    def completed(self, gridded: Real) -> Real:
        """Points from their `gridded` coordinates, with an estimate of the remaining one.

        Gas pressure raises omega^2 by about (1 + s beta), so v_Ai^2 is that much below the cold
        loop's.
        """
        if not self.beta_is_derived:
            return gridded
        points = np.column_stack([gridded, np.full(len(gridded), self.high[-1])])
        cold = self.loops(self.at_zero_beta(points))
        s = pressure_correction(self.plan.first.mode, cold[CONTRAST], cold[TEMPERATURE_RATIO])
        speed_squared = cold[ALFVEN_SPEED] ** 2
        with np.errstate(invalid="ignore"):
            if self.axes[-1].key == BETA:
                cold_beta = thermal_speed_squared(cold[TEMPERATURE]) / speed_squared
                estimate = cold_beta / np.maximum(1 - s * cold_beta, 1e-6)
            else:
                beta = self.axes[-2].value(points[:, -2])
                estimate = beta / (1 + s * beta) * speed_squared / thermal_speed_squared(1)
        points[:, -1] = self.axes[-1].coordinate(np.nan_to_num(estimate))
        return self.inside(points)

    def at_zero_beta(self, points: Real) -> Real:
        """The same points with no gas pressure, where the solver seldom fails."""
        return np.where([axis.key == BETA for axis in self.axes], 0, points)


# Nodes along each axis. The kink's damping time rises and falls with the steepness, whereas the
# sausage mode's times change steadily with everything.
_KINK_NODES = {STEEPNESS: 13, CONTRAST: 6, LENGTH_OVER_RADIUS: 7, SCALE_HEIGHT: 6, BETA: 5}
_SAUSAGE_NODES = _KINK_NODES | {STEEPNESS: 7, CONTRAST: 5}
_NODES_IN_A_VOLUME = _KINK_NODES | {STEEPNESS: 9, CONTRAST: 5}


class Cells(NamedTuple):
    corners: Real  # (cell, corner, axis); NaN where the solver failed
    seeds: Real  # (cell, axis): about where the residuals vanish
    is_crossed: Mask  # every residual changes sign; in the others, one only comes near zero


def bracketing_cells(space: ParameterSpace) -> Cells:
    """Those in which every condition could be met, allowing for the residuals' curvature."""
    counts = _KINK_NODES if space.plan.uses_kink else _SAUSAGE_NODES
    if len(space.gridded) > 2:
        counts = _NODES_IN_A_VOLUME
    nodes = [axis.nodes(counts[axis.key]) for axis in space.gridded]
    grid = np.stack(np.meshgrid(*nodes, indexing="ij"), axis=-1)
    points = space.completed(grid.reshape(-1, len(nodes)))
    # The grid meets the last condition by construction, if that gives its last axis.
    conditions = space.conditions - 1 if space.beta_is_derived else space.conditions
    values = np.empty((len(points), 0))
    if conditions:
        values = space.residuals(points)[:, :conditions]
    points[np.isnan(values).any(axis=1)] = np.nan
    points, values = (
        array.reshape(*grid.shape[:-1], array.shape[-1]) for array in (points, values)
    )

    slack = _by_cell(_bend(nodes, values)).max(axis=1) / 2
    corners, values = _by_cell(points), _by_cell(values)
    is_known = ~np.isnan(corners[..., 0])
    slack[~is_known.all(axis=1)] = np.inf
    least, most = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    is_crossed = ((least <= 0) & (most >= 0)).all(axis=1)
    keep = ((least <= slack) & (most >= -slack)).all(axis=1) & is_known.any(axis=1)

    # Weights of 1 / |residual| interpolate linearly between two corners of opposite sign.
    misses = np.linalg.norm(values / (most - least + 1e-12)[:, np.newaxis], axis=2)
    weights = np.where(is_known, 1 / (misses + 1e-9), 0)[keep, :, np.newaxis]
    seeds = np.nansum(weights * corners[keep], axis=1) / weights.sum(axis=1)
    return Cells(corners[keep], seeds, is_crossed[keep])


def distinct_corners(corners: Real) -> Real:
    """The known corners of some cells as points, once each."""
    points = corners.reshape(-1, corners.shape[-1])
    return np.unique(points[~np.isnan(points[:, 0])], axis=0)


def _by_cell(on_grid: Real) -> Real:
    """From (node, ..., node, component) to (cell, corner, component)."""
    axes = on_grid.ndim - 1
    windows = sliding_window_view(on_grid, (2,) * axes, tuple(range(axes)))
    cells = np.prod(windows.shape[:axes])
    return windows.reshape(cells, on_grid.shape[-1], 2**axes).mT


def _bend(nodes: list[Real], values: Real) -> Real:
    """How far each value is from the line between its two neighbours, along the worst axis."""
    worst = np.zeros(values.shape)
    for axis, x in enumerate(nodes):
        along = np.moveaxis(values, axis, -1)
        share = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2] + 1e-300)
        line = along[..., :-2] + share * (along[..., 2:] - along[..., :-2])
        inner = np.moveaxis(worst, axis, -1)[..., 1:-1]
        inner[:] = np.fmax(inner, np.abs(along[..., 1:-1] - line))
    return worst
