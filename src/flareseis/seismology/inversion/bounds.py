"""What too few times still say about a loop: the least and greatest values over all that fit.

A grid of loops gives a first answer. Each extreme then looks round itself in ever shorter steps,
which finds a smooth maximum, the corner of a range and the border of a limit alike.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Mask, Real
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
    ModeTime,
    Range,
)
from flareseis.seismology.forward import LoopArray, SolverFailures
from flareseis.seismology.inversion.newton import Roots, newton
from flareseis.seismology.inversion.plan import Plan
from flareseis.seismology.inversion.space import (
    Axis,
    ParameterSpace,
    bracketing_cells,
    distinct_corners,
)

#: [least, greatest] by the key of a result; None is an open end.
Bounds = dict[str, list[float | None]]


class CurveSegment(NamedTuple):
    """Isolated loops, or loops in order along a curve with the reasons for its two ends."""

    loops: LoopArray
    ends: tuple[str | None, str | None] = (None, None)


class UnreachableTime(NamedTuple):
    """The time that no loop has, and its range over the loops that fit the times before it."""

    timing: ModeTime
    reachable: Range

    @classmethod
    def among(cls, timing: ModeTime, times: Real) -> "UnreachableTime":
        return cls(timing, (float(np.fmin.reduce(times)), float(np.fmax.reduce(times))))


@dataclass(eq=False)
class Findings:
    """One family's share of an inversion."""

    plan: Plan
    pieces: list[CurveSegment] = field(default_factory=list)  # of the curve
    solutions: CurveSegment | None = None
    bounds: Bounds = field(default_factory=dict)
    failures: SolverFailures = field(default_factory=SolverFailures)
    miss: UnreachableTime | None = None  # if the search has seen why it found nothing

    @property
    def answer(self) -> list[CurveSegment]:
        """The loops that fit all that was to be fitted."""
        if self.plan.degrees_of_freedom:
            return self.pieces
        return [self.solutions] if self.solutions else []

    @property
    def is_empty(self) -> bool:
        return not (self.answer or self.bounds)


_TOLERANCE = 1e-5
_STEPS = 0.16 / 4.0 ** np.arange(7)
_STENCIL = np.array([-3, -2, -1, 1, 2, 3]) / 4  # in steps
_BESIDE = 1.5  # times the least distance across the border at that place
_HALVINGS = 8
_LEAST_ROUNDS = 2  # for an extreme that may be a smooth one
_SETTLED = 3e-5  # the relative gain below which an extreme is left alone

#: The positive values of some loops, by (loop, quantity).
Measure = Callable[[LoopArray], Real]


class Extremes(NamedTuple):
    least: Real
    greatest: Real
    is_cut: bool  # whether some of the loops that were tried were not allowed


def extremes(space: ParameterSpace, measure: Measure) -> Extremes | None:
    """None if no loop fits."""
    cells = bracketing_cells(space)
    seeds = distinct_corners(cells.corners)
    fixed = _first(space.on_edge(seeds), space.plan.degrees_of_freedom)
    roots = newton(space, seeds, _TOLERANCE, fixed=fixed, needs_whole_jacobian=True)
    if not roots.found.any():
        roots = newton(space, cells.seeds, _TOLERANCE, fallback=space.at_zero_beta(cells.seeds))
    roots = roots.take(roots.found)
    scores, allowed = _scores(space, measure, roots)
    if not allowed.any():
        return None
    if is_cut := not allowed.all():
        border = _on_border(space, roots.take(allowed), roots.points[~allowed])
        roots = Roots._make(map(np.concatenate, zip(roots, border, strict=True)))
        scores = np.concatenate([scores, _scores(space, measure, border)[0]])
    best, top = roots.take(scores.argmax(axis=0)), scores.max(axis=0)
    searching = np.isfinite(top)

    for rounds, step in enumerate(_STEPS, start=1):
        if not searching.any():
            break
        goals = np.flatnonzero(searching)
        _, first, owner = np.unique(best.points[goals], True, True, axis=0)
        tried, centre = _neighbours(space, best.take(goals[first]), step)
        scores, allowed = _scores(space, measure, tried)
        if not allowed.size:
            break
        at_border = np.isin(owner, centre[~allowed])
        with np.errstate(invalid="ignore"):  # an end that is already open gains nothing
            gain = scores.max(axis=0) - top
        may_be_smooth = ~_is_corner(space, best.points[goals]) & (rounds < _LEAST_ROUNDS)
        searching[goals] = at_border | may_be_smooth | (gain[goals] > _SETTLED)
        improved, winners = gain > 0, tried.take(scores.argmax(axis=0))
        best.points[improved] = winners.points[improved]
        best.jacobian[improved] = winners.jacobian[improved]
        top = np.maximum(top, scores.max(axis=0))
        searching &= np.isfinite(top)
    lows, highs = np.split(top, 2)
    return Extremes(np.exp(-lows), np.exp(highs), is_cut)


def _on_border(space: ParameterSpace, allowed: Roots, others: Real) -> Roots:
    """The last allowed loops on the way from each loop beside the border to the nearest beyond it.

    Steps along one axis at a time could not follow a border that runs aslant.
    """
    distances = np.linalg.norm(allowed.points[:, np.newaxis] - others, axis=2)
    nearest = distances.argmin(axis=1)
    is_beside = distances.min(axis=1) <= _BESIDE * distances.min(axis=0)[nearest]
    inside, outside = allowed.take(is_beside), others[nearest[is_beside]]
    for _ in range(_HALVINGS):
        seeds = (inside.points + outside) / 2
        fixed = _first(space.on_edge(seeds), space.plan.degrees_of_freedom)
        middle = newton(space, seeds, _TOLERANCE, fixed=fixed, jacobian=inside.jacobian)
        passed = middle.found.copy()
        passed[middle.found] = space.is_allowed(space.loops(middle.points[middle.found]))
        inside.points[passed], outside[~passed] = middle.points[passed], seeds[~passed]
    return inside


def _scores(space: ParameterSpace, measure: Measure, roots: Roots) -> tuple[Real, Mask]:
    """-ln and ln of each quantity, so that all are sought as maxima; -inf for no allowed loop."""
    loops = space.loops(roots.points[roots.found])
    allowed = roots.found.copy()
    allowed[roots.found] = space.is_allowed(loops)
    with np.errstate(divide="ignore"):
        logs = np.log(measure(loops)[allowed[roots.found]])
    scores = np.full((len(allowed), 2 * logs.shape[1]), -np.inf)
    scores[allowed] = np.fmax(np.hstack([-logs, logs]), -np.inf)
    return scores, allowed


def _neighbours(space: ParameterSpace, centres: Roots, step: float) -> tuple[Roots, np.ndarray]:
    """Loops that fit, a little way along each axis; and the number of the centre of each."""
    axes = np.identity(len(space.axes))[: len(space.gridded)]
    moves = (step * _STENCIL[:, np.newaxis, np.newaxis] * axes).reshape(-1, len(space.axes))
    centre, move = np.indices((len(centres.points), len(moves))).reshape(2, -1)
    start = centres.points[centre]
    seeds = space.inside(start + moves[move])
    moved = seeds != start
    # The ways out of a corner are along the edges that meet there.
    is_open = space.on_edge(start) | ~_is_corner(space, start)[:, np.newaxis]
    centre, seeds, moved = (x[(moved & is_open).any(axis=1)] for x in (centre, seeds, moved))
    fixed = moved | _first(space.on_edge(seeds) & ~moved, space.plan.degrees_of_freedom - 1)
    jacobian = centres.jacobian[centre]
    return newton(space, seeds, _TOLERANCE, fixed=fixed, jacobian=jacobian, reach=10 * step), centre


def _is_corner(space: ParameterSpace, points: Real) -> Mask:
    return space.on_edge(points).sum(axis=1) >= space.plan.degrees_of_freedom


def _first(wanted: Mask, count: int) -> Mask:
    """At most so many in each row, since each condition needs an unknown that is not fixed."""
    return wanted & (wanted.cumsum(axis=1) <= count)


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


def curve_bounds(space: ParameterSpace, pieces: Sequence[CurveSegment]) -> Bounds:
    keys = _keys(space)
    values = np.concatenate([_values(piece.loops, keys) for piece in pieces])
    is_cut = any(end not in (None, "search range") for piece in pieces for end in piece.ends)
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
    values = dict(plan.fixed) | _steepnesses(space.axes)
    loops = LoopArray(plan.family, values, plan.model)
    cutoffs = 1 + (scaled_cutoff(loops.profile, strict=False) / loops.kR(plan.first.mode)) ** 2
    if plan.first.is_period:
        return {TRAPPED_CONTRAST: [float(np.nanmin(cutoffs)), None]}
    return {CONTRAST: [None, float(np.nanmax(cutoffs))]}


def _steepnesses(axes: list[Axis]) -> dict[str, Real]:
    return {x.key: x.value(x.nodes(_CUTOFF_NODES)) for x in axes if x.key == STEEPNESS}
