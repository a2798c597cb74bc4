"""Search one family for the loops that a plan allows: curves, isolated solutions or bounds."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.quantities import CONTRAST, STEEPNESS, ModeTime, Range
from flareseis.seismology.forward import LoopArray, SolverFailures
from flareseis.seismology.inversion.bounds import Bounds, bounds_over, curve_bounds
from flareseis.seismology.inversion.curves import CURVE_POINTS, Arc, last_allowed, trace
from flareseis.seismology.inversion.newton import Roots, newton
from flareseis.seismology.inversion.plan import Plan
from flareseis.seismology.inversion.space import ParameterSpace

# Why a curve ends where it does.
AT_SEARCH_EDGE, AT_LIMIT, AT_LOST_MODE = "search range", "measured limit", "mode jumps or is lost"
_STEADY_POINTS = 33  # on a curve that is only searched further, and has no kink to fold it
_QUARTERS = np.array([0.25, 0.5, 0.75])
_EVEN_SLOPE = 0.5  # the relative change in slope up to which a crossing counts as a plain one


class CurveSegment(NamedTuple):
    """Isolated loops, or loops in order along a curve with the reasons for its two ends."""

    loops: LoopArray
    ends: tuple[str | None, str | None] = (None, None)


class UnreachableTime(NamedTuple):
    """The time that no loop has, and its range over the loops that fit the times before it."""

    timing: ModeTime
    reachable: Range


@dataclass(eq=False)
class SearchResult:
    """The loops of one family that fit a plan."""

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


def search(plan: Plan) -> SearchResult:
    found = SearchResult(plan)
    space = ParameterSpace(plan, found.failures)
    if not plan.times or space.is_empty:
        return found
    if plan.degrees_of_freedom > 1:
        found.bounds = bounds_over(space)
    elif plan.degrees_of_freedom == 1:
        for arc in trace(space):
            found.pieces += _pieces(space, arc, space.loops(arc.points))
        if len(plan.shape_times) == 1 and found.pieces:
            ends = {end for piece in found.pieces for end in piece.ends}
            loops = [piece.loops for piece in found.pieces]
            found.bounds = curve_bounds(
                space, loops, is_cut=AT_LIMIT in ends or AT_LOST_MODE in ends
            )
            if not plan.family.has_steepness:
                found.pieces = []
    else:
        _solve(found, space)
    return found


class Curves(NamedTuple):
    """The curves of the loops that fit all times but the last, in their own space."""

    space: ParameterSpace
    arcs: list[Arc]
    loops: list[LoopArray]


def curves_towards(space: ParameterSpace) -> Curves:
    wider = ParameterSpace(space.plan.without_last_time(), space.failures)
    is_steady = not (wider.plan.conditions and wider.plan.uses_kink)
    arcs = trace(wider, _STEADY_POINTS if is_steady else CURVE_POINTS)
    return Curves(wider, arcs, [wider.loops(arc.points) for arc in arcs])


def isolated_roots(space: ParameterSpace, curves: Curves) -> Roots:
    """Where these curves fit the last time too."""
    seeds = [np.empty((0, len(space.axes)))]
    for arc, loops in zip(curves.arcs, curves.loops, strict=True):
        seeds.append(arc.between(near_zeros(space.mismatch(loops, space.plan.last))).points)
        space.failures.record(loops, space.plan.times)
    return newton(space, np.concatenate(seeds)).distinct()


def _solve(found: SearchResult, space: ParameterSpace) -> None:
    plan = found.plan
    if plan.conditions:
        wider, arcs, along = curves = curves_towards(space)
        roots = isolated_roots(space, curves)
        if {STEEPNESS, CONTRAST} <= plan.free.keys() and not plan.temperature_constraint:
            for arc, loops in zip(arcs, along, strict=True):
                found.pieces += _pieces(wider, arc, loops)
        if arcs and not roots.found.any():
            times = [loops.predict([plan.last])[plan.last.key] for loops in along]
            found.miss = UnreachableTime(plan.last, known_range(np.concatenate(times)))
    elif space.gridded:  # only beta is unknown, and may have several values
        nodes = space.axes[0].nodes(_STEADY_POINTS)
        places = near_zeros(space.residuals(nodes[:, np.newaxis])[:, 0])
        seeds = np.interp(places, np.arange(len(nodes)), nodes)
        roots = newton(space, seeds[:, np.newaxis]).distinct()
    else:  # beta has one value, if it is unknown at all
        seed = space.completed(np.empty((1, 0)))
        roots = newton(space, seed, fallback=space.at_zero_beta(seed)).distinct()
        if roots.found.any():  # the one root was found, so nothing was left unsearched
            found.failures = space.failures = SolverFailures()
    loops = space.loops(roots.points)
    allowed = np.flatnonzero(space.is_allowed(loops))
    if allowed.size:
        order = np.broadcast_to(loops.profile.steepness, len(roots.points))[allowed].argsort()
        found.solutions = CurveSegment(loops.take(allowed[order]))


def known_range(values: Real) -> Range:
    """The least and the greatest, leaving out NaN unless all are NaN."""
    return float(np.fmin.reduce(values)), float(np.fmax.reduce(values))


def near_zeros(values: Real) -> Real:
    """The fractional indices from which to seek the zeros of a sampled function.

    Besides each change of sign, these are the samples that could have a zero hidden beside them:
    one of a close pair, or one next to a jump, a gap or an end. An uneven crossing may hide three.
    """
    changes = np.diff(values)
    if not changes.size:
        return np.zeros(1)
    padded = np.concatenate([changes[:1], changes, changes[-1:]])
    crossed = np.flatnonzero((values[:-1] * values[1:] <= 0) & (changes != 0))
    bend = np.maximum(np.abs(padded[:-2] - changes), np.abs(padded[2:] - changes))
    plain = crossed[bend[crossed] < _EVEN_SLOPE * np.abs(changes[crossed])]
    suspects = np.flatnonzero(np.abs(values) < 1.5 * np.fmax(abs(padded[:-1]), abs(padded[1:])))
    is_explained = (np.abs(suspects[:, np.newaxis] - plain - 0.5) < 2).any(axis=1)
    within = np.setdiff1d(crossed, plain)[:, np.newaxis] + _QUARTERS
    crossings = crossed - values[crossed] / changes[crossed]
    return np.concatenate([crossings, suspects[~is_explained], within.ravel()])


def _pieces(space: ParameterSpace, arc: Arc, loops: LoopArray) -> Iterator[CurveSegment]:
    """The stretches of an arc that lie within the limits, each from its lower steepness."""
    allowed = space.is_allowed(loops)
    has_times = np.all([np.isfinite(loops[timing.key]) for timing in space.plan.times], axis=0)
    has_times &= np.all([~np.isnan(loops[t.key]) for t in space.plan.time_limits], axis=0)
    for run in np.ma.clump_unmasked(np.ma.masked_array(allowed, ~allowed)):
        points, ends = arc.points[run], []
        for end, beyond in ((run.start, run.start - 1), (run.stop - 1, run.stop)):
            if not 0 <= beyond < len(allowed):
                ends.append(_natural_end(space, arc.points, end))
                continue
            cut = last_allowed(space, arc, end, beyond)
            points = np.vstack([cut, points] if beyond < end else [points, cut])
            ends.append(AT_LIMIT if has_times[beyond] else AT_LOST_MODE)
        some = loops if allowed.all() else space.loops(points)
        leading = some[STEEPNESS if STEEPNESS in space.plan.free else space.axes[0].key]
        if leading[0] > leading[-1]:
            some, ends = some.take(np.arange(len(points))[::-1]), ends[::-1]
        yield CurveSegment(some, (ends[0], ends[1]))


def _natural_end(space: ParameterSpace, points: Real, end: int) -> str | None:
    if len(points) > 1 and np.allclose(points[0], points[-1], rtol=0, atol=1e-6):
        return None  # a closed curve has none
    point = points[end]
    for axis, x, is_on_edge in zip(space.axes, point, space.on_edge(point), strict=True):
        if is_on_edge:
            limit = space.plan.limits.get(axis.key, ())
            return AT_LIMIT if np.isclose(axis.value(x), limit).any() else AT_SEARCH_EDGE
    return AT_LOST_MODE
