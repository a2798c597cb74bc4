"""What a single time still says about a loop: extremes over the search range."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from flareseis.arrays import Complex, Mask
from flareseis.inversion.candidates import CONTRAST_RANGE
from flareseis.inversion.columns import (
    FIELD,
    LONGITUDINAL_TIME,
    SPEED,
    TEMPERATURE,
    TRANSVERSE_TIME,
    Columns,
    joined,
    parameters,
    rows_at,
    within_limits,
)
from flareseis.inversion.plan import CONTRAST, STEEPNESS, Geometry, Plan
from flareseis.inversion.scan import last_inside
from flareseis.inversion.space import Plane
from flareseis.loop.timings import KINK, SAUSAGE
from flareseis.modes.ideal.solver import scaled_cutoff

#: [least, greatest] by the key of a result; None is an open end.
Bounds = dict[str, list[float | None]]

BOUNDED = (
    *(SPEED, FIELD, TRANSVERSE_TIME, LONGITUDINAL_TIME),
    *("length_over_radius", CONTRAST, "trapped_contrast", "beta", TEMPERATURE),
)
# radius / L for a trapped sausage mode of unknown size. At contrast 1000 the cutoff is near the
# first, and the last has kR = 3.
_TRAPPING_SIZES = np.geomspace(0.02, 3 / np.pi, 12)


def bounds_of(plane: Plane) -> Bounds:
    """For a plan that fits one time.

    With a measured geometry, `trapped_contrast` is the least contrast that traps the sausage mode,
    and `contrast` ends at the greatest that lets it leak.
    """
    plan = plane.candidates.plan
    (timing,) = plan.fitted
    sizes = _TRAPPING_SIZES / timing.mode.harmonic if needs_fat_loop(plan) else [None]
    loops = joined([part for size in sizes for part in _sampled(plane, size)])
    allowed = within_limits(plan, loops)
    if not allowed.any():
        return {}
    loops = rows_at(loops, allowed)
    bounds: Bounds = {
        key: [float(loops[key].min()), float(loops[key].max())] for key in BOUNDED if key in loops
    }
    least, most = loops[CONTRAST].min(), loops[CONTRAST].max()
    bounds[CONTRAST] = [
        float(least) if least > CONTRAST_RANGE[0] else None,
        float(most) if most < CONTRAST_RANGE[1] else None,
    ]
    if not (plan.limits and CONTRAST in plan.free and any(bounds[CONTRAST])):
        del bounds[CONTRAST]

    has_cutoff = timing.mode.kind == SAUSAGE and plan.geometry is Geometry.MEASURED
    if has_cutoff and not (plan.limits or plane.candidates.is_hot):
        bounds |= _cutoff_bounds(plane)
    # Next to the cutoff, or at a sharp edge, the damping is as weak as one likes.
    sharpens = timing.mode.kind == KINK and STEEPNESS in plan.free
    if not timing.is_period and (sharpens or not allowed.all()) and not plan.limits:
        for key, end in ((SPEED, 1), (FIELD, 1), (TRANSVERSE_TIME, 0), (LONGITUDINAL_TIME, 0)):
            if key in bounds:
                bounds[key][end] = None
    return bounds


def needs_fat_loop(plan: Plan) -> bool:
    """Whether a sausage mode of unknown size is undamped, which it never is in a thin loop."""
    undamped = any(np.isinf(least) for least, _ in plan.limits.values())
    return undamped and plan.geometry is Geometry.THIN_LOOP


def widest(parts: Iterable[Bounds]) -> Bounds:
    """The bounds that hold for the loops of all the parts."""
    parts = [part for part in parts if part]
    merged: Bounds = {}
    for key in BOUNDED:
        if parts and all(key in part for part in parts):
            lows, highs = zip(*(part[key] for part in parts), strict=True)
            merged[key] = [
                None if None in lows else min(lows),
                None if None in highs else max(highs),
            ]
    return merged


def _sampled(plane: Plane, radius_over_length: float | None) -> Iterator[Columns]:
    """The loops on the grid, and those on the border that the limits draw through it."""
    candidates = plane.candidates

    def columns_at(points: Complex) -> Columns:
        loops = candidates.loops(*plane.parameters(points.ravel()), radius_over_length)
        return parameters(candidates, loops)

    def is_allowed(points: Complex) -> Mask:
        return within_limits(candidates.plan, columns_at(points))

    grid = plane.grid()
    columns = columns_at(grid)
    yield columns
    if candidates.plan.limits:
        allowed = within_limits(candidates.plan, columns).reshape(grid.shape)
        first, second = map(partial(_neighbours, grid), (0, 1))
        inside, also_inside = map(partial(_neighbours, allowed), (0, 1))
        ends = np.where(inside, [first, second], [second, first])[:, inside != also_inside]
        yield columns_at(last_inside(is_allowed, *ends))


def _neighbours(grid: np.ndarray, side: int) -> np.ndarray:
    """One end of every edge of the grid."""
    part = np.s_[1:] if side else np.s_[:-1]
    return np.concatenate([grid[part].ravel(), grid[:, part].ravel()])


def _cutoff_bounds(plane: Plane) -> Bounds:
    (timing,) = plane.candidates.plan.fitted
    loops = plane.loops(plane.grid()[0])
    cutoffs = 1 + (scaled_cutoff(loops.profile, strict=False) / loops.kR(timing.mode)) ** 2
    if timing.is_period:
        return {"trapped_contrast": [float(np.nanmin(cutoffs)), None]}
    return {CONTRAST: [None, float(np.nanmax(cutoffs))]}
