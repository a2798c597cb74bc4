"""Trace the loops that fit a model's first two times, and find on them those that fit a third.

The curve may be steep, fold back or come in pieces, so it is traced as a contour of the mismatch
over the whole search range. A point of that plane is the complex number x + iy, with x the square
root of the edge's thickness (l/R or 1/mu) and y = ln(contrast - 1) / 8, so both span about 1.
"""

from typing import Any, NamedTuple

import numpy as np
from contourpy import contour_generator

from flareseis.arrays import Complex, Index, Real
from flareseis.inversion.candidates import CONTRAST_RANGE, Model, steepness_range
from flareseis.inversion.scan import all_roots, bracketed_roots

CURVE_POINTS = 65
_GRID = (21, 13)
_MARGIN: Real = np.array([1 - 1e-6, 1 + 1e-6])  # keeps a loop on the edge of a range inside
_Y_SCALE = 8
_REACHES = (0.02, 0.15, 0.6, 2.0)  # how far from a chord its arc is sought, in chord lengths
_ZOOMS = 3


def loops_at(model: Model, points: Complex) -> tuple[Real, Real]:
    """Steepness and contrast. A search that strays from the range is held to possible loops."""
    thickness = np.clip(points.real, 1e-3, None if model.profile == "power" else 1.412) ** 2
    steepness = 1 / thickness if model.profile == "power" else thickness
    if model.profile == "step":
        steepness = np.full_like(steepness, np.nan)
    return steepness, 1 + np.exp(_Y_SCALE * points.imag)


def search_grid(model: Model) -> Complex:
    """Points that cover the search range, by (contrast, steepness)."""
    low, high = steepness_range(model.profile, kink=model.uses_kink) * _MARGIN
    left, right = np.sqrt((1 / high, 1 / low) if model.profile == "power" else (low, high))
    bottom, top = np.log(_MARGIN * CONTRAST_RANGE - 1) / _Y_SCALE
    x = np.linspace(left, right, 1 if model.profile == "step" else _GRID[0])
    y = np.linspace(bottom, top, _GRID[1])
    return x + 1j * y[:, np.newaxis]


class Arc(NamedTuple):
    """An unbroken piece of a model's curve, through `points` that lie on it."""

    model: Model
    points: Complex

    @property
    def distances(self) -> Real:
        """Of each point from the first, along the chords."""
        return np.append(0, np.cumsum(np.abs(np.diff(self.points))))

    def at(self, distance: Real) -> Complex:
        """The points of the curve that lie square to the chords at these distances; else NaN."""
        ends = self.distances
        chord = np.diff(self.points)[np.searchsorted(ends[1:-1], distance)]
        foot = np.interp(distance, ends, self.points)
        normal = 1j * chord * np.maximum(1, 1e-5 / np.abs(chord))
        found = np.full(len(foot), complex(np.nan, np.nan))
        for reach in _REACHES:
            which = np.flatnonzero(np.isnan(found))
            if which.size:
                sides = foot[which] + np.array([[-reach], [reach]]) * normal[which]
                found[which] = _crossings(self.model, sides, _mismatch(self.model, sides))
        return found


class Trace(NamedTuple):
    """A model's curve, and the least and greatest second time of any loop that fits the first."""

    arcs: list[Arc]
    reachable: tuple[float, float]


def trace(model: Model) -> Trace:
    """The curve of a smooth profile, with `CURVE_POINTS` evenly spaced points on each arc."""
    grid, values = _survey(model)
    # A contour of the sign alone passes through the middle of every grid edge that has a root.
    signs = np.ma.masked_array(np.where(values > 0, 1.0, -1.0), np.isnan(values))
    arcs = []
    lines: Any = contour_generator(z=signs, corner_mask=False, line_type="Separate").lines(0)
    for line in lines:
        column, row = np.array([np.floor(line), np.ceil(line)]).astype(int).transpose(2, 0, 1)
        for coarse in _unbroken(model, _crossings(model, grid[row, column], values[row, column])):
            inner = coarse.at(np.linspace(0, coarse.distances[-1], CURVE_POINTS)[1:-1])
            arcs += _unbroken(model, np.r_[coarse.points[0], inner, coarse.points[-1]])
    return Trace(arcs, _reachable(model, values))


def step_solutions(model: Model) -> tuple[Complex, tuple[float, float]]:
    """The points at which a step fits two times, and the second time's reachable range."""
    bottom, top = search_grid(model)[[0, -1], 0]
    points = np.linspace(bottom, top, CURVE_POINTS)
    values = _mismatch(model, points)
    x = bottom.real
    y = all_roots(lambda y: _mismatch(model, x + 1j * y), points.imag, values, model.tolerance)
    return x + 1j * y, _reachable(model, values)


def intersections(arc: Arc, values: Real | None = None) -> Complex:
    """The points of an arc that fit the model's third time, whose mismatch there is `values`."""
    model, third = arc.model, list(arc.model.times)[2]

    def mismatch(points: Complex) -> Real:
        return model.mismatch(third, *loops_at(model, points))

    if values is None:
        values = mismatch(arc.points)
    return arc.at(
        all_roots(lambda at: mismatch(arc.at(at)), arc.distances, values, model.tolerance)
    )


def _survey(model: Model) -> tuple[Complex, Real]:
    """The mismatch on the grid. If it has one sign, a small curve may lie round its extremum."""
    grid = search_grid(model)
    values = _mismatch(model, grid)
    for _ in range(_ZOOMS):
        if (values > 0).any() == (values <= 0).any():
            break
        nearest = np.nanargmin(np.abs(values)) % grid.shape[1]
        around = grid[:, max(nearest - 1, 0) : nearest + 2]
        new = np.hstack(list(np.linspace(around[:, :-1], around[:, 1:], 5)[1:-1]))
        grid, values = np.hstack([grid, new]), np.hstack([values, _mismatch(model, new)])
        order = np.argsort(grid[0].real)
        grid, values = grid[:, order], values[:, order]
    return grid, values


def _mismatch(model: Model, points: Complex) -> Real:
    second = list(model.times)[1]
    return model.mismatch(second, *loops_at(model, points.ravel())).reshape(points.shape)


def _crossings(model: Model, ends: Complex, values: Real) -> Complex:
    """Where the curve crosses each straight line between two ends."""
    length = np.abs(ends[1] - ends[0])
    direction = (ends[1] - ends[0]) / length

    def mismatch(distance: Real, which: Index) -> Real:
        return _mismatch(model, ends[0, which] + distance * direction[which])

    brackets = np.array([np.zeros_like(length), length])
    return ends[0] + bracketed_roots(mismatch, brackets, values, model.tolerance) * direction


def _unbroken(model: Model, points: Complex) -> list[Arc]:
    points = points[np.append(True, np.diff(points) != 0)]
    runs = np.ma.clump_unmasked(np.ma.masked_invalid(points))
    return [Arc(model, points[run]) for run in runs if run.stop - run.start > 1]


def _reachable(model: Model, values: Real) -> tuple[float, float]:
    with np.errstate(divide="ignore"):
        times = list(model.times.values())[1] / (values.ravel() + 1)
    return float(np.fmin.reduce(times)), float(np.fmax.reduce(times))
