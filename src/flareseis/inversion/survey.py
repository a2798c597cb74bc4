"""A coarse grid over a space, and the cells of it in which loops may fit. They seed the search."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from flareseis.arrays import Mask, Real
from flareseis.inversion.space import Space
from flareseis.quantities import BETA, CONTRAST, SCALE_HEIGHT, SLENDERNESS, STEEPNESS

# Nodes along each axis. The kink's damping time rises and falls with the steepness, whereas the
# sausage mode's times change steadily with everything.
_KINK_NODES = {STEEPNESS: 13, CONTRAST: 6, SLENDERNESS: 7, SCALE_HEIGHT: 6, BETA: 5}
_SAUSAGE_NODES = _KINK_NODES | {STEEPNESS: 7, CONTRAST: 5}
_NODES_IN_A_VOLUME = _KINK_NODES | {STEEPNESS: 9, CONTRAST: 5}


class Cells(NamedTuple):
    corners: Real  # (cell, corner, axis); NaN where the solver refused
    seeds: Real  # (cell, axis): about where the residuals vanish
    is_crossed: Mask  # every residual changes sign; in the others, one only comes near zero


def promising_cells(space: Space) -> Cells:
    """Those in which every condition could be met, allowing for the residuals' curvature."""
    counts = _KINK_NODES if space.plan.uses_kink else _SAUSAGE_NODES
    if len(space.surveyed) > 2:
        counts = _NODES_IN_A_VOLUME
    nodes = [axis.nodes(counts[axis.key]) for axis in space.surveyed]
    grid = np.stack(np.meshgrid(*nodes, indexing="ij"), axis=-1)
    points = space.completed(grid.reshape(-1, len(nodes)))
    conditions = space.conditions - space.has_follower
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
