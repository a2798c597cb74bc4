"""What too few times still say about a loop: the least and greatest values over all that fit."""

from collections.abc import Iterable

import numpy as np

from flareseis.arrays import Real
from flareseis.modes.ideal.solver import scaled_cutoff
from flareseis.quantities import (
    ALFVEN_SPEED,
    BETA,
    CONTRAST,
    FIELD,
    KINK,
    LENGTH,
    LENGTH_OVER_RADIUS,
    LONGITUDINAL_TIME,
    RADIUS,
    RADIUS_OVER_LENGTH,
    SAUSAGE,
    SCALE_HEIGHT,
    STEEPNESS,
    TEMPERATURE,
    TRANSVERSE_TIME,
)
from flareseis.seismology.forward import LoopArray
from flareseis.seismology.inversion.pattern_search import Extremes, extremes
from flareseis.seismology.inversion.space import ParameterSpace

#: [least, greatest] by the key of a result; None is an open end.
Bounds = dict[str, list[float | None]]


TRAPPED_CONTRAST = "trapped_contrast"
BOUNDED = (
    *(ALFVEN_SPEED, FIELD, TRANSVERSE_TIME, LONGITUDINAL_TIME),
    *(LENGTH_OVER_RADIUS, CONTRAST, TRAPPED_CONTRAST, BETA, TEMPERATURE, SCALE_HEIGHT),
)
#: The end of each range that weaker and weaker damping carries away without limit.
_OPEN_ENDS = {ALFVEN_SPEED: 1, FIELD: 1, TRANSVERSE_TIME: 0, LONGITUDINAL_TIME: 0, BETA: 0}
_CUTOFF_NODES = 21


def bounds_over(space: ParameterSpace) -> Bounds:
    """For a plan with two degrees of freedom or more; empty if no loop fits."""
    keys = _keys(space)
    found = extremes(space, lambda loops: _values(loops, keys))
    return _as_bounds(space, keys, found) if found else {}


def curve_bounds(space: ParameterSpace, pieces: Iterable[LoopArray], *, is_cut: bool) -> Bounds:
    """Over the pieces of a curve. `is_cut` if one ends inside the search range."""
    keys = _keys(space)
    values = np.concatenate([_values(loops, keys) for loops in pieces])
    return _as_bounds(space, keys, Extremes(values.min(axis=0), values.max(axis=0), is_cut))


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


def _keys(space: ParameterSpace) -> list[str]:
    """The quantities to be bounded. The contrast is, if something limits it."""
    plan = space.plan
    is_thin_tube = bool(plan.fixed.get(RADIUS_OVER_LENGTH))
    keys = [LONGITUDINAL_TIME if is_thin_tube else TRANSVERSE_TIME]
    no_loops = space.loops(np.empty((0, len(space.axes))))
    keys += [key for key in (ALFVEN_SPEED, FIELD) if no_loops.get(key) is not None]
    keys += [axis.key for axis in space.axes if axis.key not in (STEEPNESS, CONTRAST)]
    if CONTRAST in plan.free and (plan.time_limits or CONTRAST in plan.limits):
        keys.append(CONTRAST)
    return keys


def _values(loops: LoopArray, keys: list[str]) -> Real:
    return np.column_stack(np.broadcast_arrays(*(loops[key] for key in keys)))


def _as_bounds(space: ParameterSpace, keys: list[str], found: Extremes) -> Bounds:
    plan = space.plan
    ranges = zip(keys, found.least.tolist(), found.greatest.tolist(), strict=True)
    bounds: Bounds = {key: [least, greatest] for key, least, greatest in ranges}
    if CONTRAST in bounds:  # the ends of the search range are no bounds
        pairs = zip(bounds.pop(CONTRAST), plan.free[CONTRAST], strict=True)
        ends = [None if np.isclose(np.float64(x), edge) else x for x, edge in pairs]
        bounds |= {CONTRAST: ends} if any(ends) else {}
    if plan.time_limits:
        return bounds

    first = plan.first
    if first.mode.kind == SAUSAGE and {LENGTH, RADIUS} <= plan.fixed.keys() and not plan.is_hot:
        bounds = _cutoff_bounds(space) | bounds
    # Next to the cutoff, or at a sharp edge, the damping is as weak as one likes.
    sharpens = first.mode.kind == KINK and STEEPNESS in plan.free and STEEPNESS not in plan.limits
    if not first.is_period and (sharpens or found.is_cut):
        for key in bounds.keys() & _OPEN_ENDS.keys():
            bounds[key][_OPEN_ENDS[key]] = None
    return bounds


def _cutoff_bounds(space: ParameterSpace) -> Bounds:
    """The least contrast that traps the sausage mode, or the greatest that lets it leak."""
    plan = space.plan
    steepnesses = {x.key: x.value(x.nodes(_CUTOFF_NODES)) for x in space.axes if x.key == STEEPNESS}
    loops = LoopArray(plan.family, {**plan.fixed, **steepnesses}, plan.model)
    cutoffs = 1 + (scaled_cutoff(loops.profile, strict=False) / loops.kR(plan.first.mode)) ** 2
    if plan.first.is_period:
        return {TRAPPED_CONTRAST: [float(np.nanmin(cutoffs)), None]}
    return {CONTRAST: [None, float(np.nanmax(cutoffs))]}
