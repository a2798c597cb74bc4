"""Trace the curve of the loops that fit a plan's first two times.

The curve may be steep, fold back or come in pieces, so it is traced as a contour of the mismatch
over the whole search range.
"""

from typing import Any

import numpy as np
from contourpy import contour_generator

from flareseis.arrays import Complex, Real
from flareseis.inversion.arcs import Arc, crossings, onto_curve
from flareseis.inversion.plan import Plan
from flareseis.inversion.space import GRID, Plane
from flareseis.loop.timings import SAUSAGE, Timing

CURVE_POINTS = 65
# A sausage mode's tau/P rises steadily with the contrast, so its one curve needs fewer points.
_SAUSAGE_GRID = (11, 7)
_SAUSAGE_POINTS = 33  # where that curve is not the answer, but is searched further
_ZOOMS, _ZOOM_PARTS = 3, 4
# A curve that breaks off is followed in steps of these parts of a grid cell, in so many rounds.
_STEP_SIZES = 2.0 ** -np.arange(8)
_EXTENSIONS = 5
_SHARPEST_TURN = 0.5  # radians in one such step; more is a leap to another piece


def trace(plane: Plane) -> tuple[list[Arc], Real]:
    """The curve's pieces, each of evenly spaced points; and the mismatches on the grid."""
    plan = plane.candidates.plan
    condition = plan.fitted[1]
    count = _SAUSAGE_POINTS if _is_simple(plan) and not plan.unknowns_left else CURVE_POINTS
    grid, values = _survey(plane, condition)
    # A contour of the sign alone passes through the middle of every grid edge that has a root.
    signs = np.ma.masked_array(np.where(values > 0, 1.0, -1.0), np.isnan(values))
    lines: Any = contour_generator(z=signs, corner_mask=False, line_type="Separate").lines(0)
    arcs = []
    for line in lines:
        column, row = np.array([np.floor(line), np.ceil(line)]).astype(int).transpose(2, 0, 1)
        points = crossings(plane, condition, grid[row, column], values[row, column])
        for run in _unbroken(points):
            coarse = Arc(plane, condition, _extended(plane, condition, run))
            inner = coarse.at(np.linspace(0, coarse.distances[-1], count)[1:-1])
            even = np.r_[coarse.points[0], inner, coarse.points[-1]]
            arcs += [Arc(plane, condition, piece) for piece in _unbroken(even)]
    return arcs, values


def straight_line(plane: Plane) -> Arc:
    """The whole search range of a plane that has one free parameter."""
    return Arc(plane, None, plane.grid((CURVE_POINTS, CURVE_POINTS)).ravel())


def _is_simple(plan: Plan) -> bool:
    """Whether the curve is that of one sausage mode's two times."""
    first, second = (timing.mode for timing in plan.fitted[:2])
    return first.kind == SAUSAGE and first == second and not plan.link


def _survey(plane: Plane, condition: Timing) -> tuple[Complex, Real]:
    """The mismatch on a grid. If it has one sign, a small curve may lie round its extremum."""
    if _is_simple(plane.candidates.plan):
        grid = plane.grid(_SAUSAGE_GRID)
        values = plane.mismatch(condition, grid)
        if (values > 0).any() and (values <= 0).any() and not np.isnan(values).any():
            return grid, values
    grid = plane.grid(GRID)
    values = plane.mismatch(condition, grid)
    for _ in range(_ZOOMS):
        if (values > 0).any() == (values <= 0).any():
            break
        nearest = np.nanargmin(np.abs(values)) % grid.shape[1]
        around = grid[:, max(nearest - 1, 0) : nearest + 2]
        new = np.hstack(list(np.linspace(around[:, :-1], around[:, 1:], _ZOOM_PARTS + 1)[1:-1]))
        grid, values = np.hstack([grid, new]), np.hstack([values, plane.mismatch(condition, new)])
        order = np.argsort(grid[0].real)
        grid, values = grid[:, order], values[:, order]
    return grid, values


def _extended(plane: Plane, condition: Timing, points: Complex) -> Complex:
    """The points, followed past the grid to where the mode jumps or is lost, at either end."""
    if points[0] == points[-1]:  # a closed curve
        return points
    cell = np.ptp(plane.x_range) / (GRID[0] - 1)
    for _ in ("one end", "the other"):
        points = points[::-1]
        for _ in range(_EXTENSIONS):
            if plane.is_on_edge(points[-1]):
                break
            heading = (points[-1] - points[-2]) / abs(points[-1] - points[-2])
            steps = heading * cell * _STEP_SIZES
            ahead = onto_curve(plane, condition, points[-1] + steps, steps)
            turn = np.abs(np.angle((ahead - points[-1]) / heading))
            good = np.flatnonzero((turn < _SHARPEST_TURN) & (plane.depth(ahead) >= 0))
            if not good.size:
                break
            points = np.append(points, ahead[good[0]])
    return points


def _unbroken(points: Complex) -> list[Complex]:
    points = points[np.append(True, np.diff(points) != 0)]
    runs = np.ma.clump_unmasked(np.ma.masked_invalid(points))
    return [points[run] for run in runs if run.stop - run.start > 1]
