"""Search one family for the loops that a plan allows: curves, isolated solutions or bounds."""

from dataclasses import replace

import numpy as np

from flareseis.arrays import Complex, Mask, Real
from flareseis.inversion.arcs import Arc
from flareseis.inversion.bounds import bounds_of
from flareseis.inversion.candidates import Candidates
from flareseis.inversion.columns import (
    Columns,
    described,
    joined,
    parameters,
    rows_at,
    within_limits,
)
from flareseis.inversion.findings import Findings, Miss
from flareseis.inversion.heat import fitting_temperatures, solve_for_temperature
from flareseis.inversion.jumps import may_jump, solutions_beside_jump
from flareseis.inversion.scan import last_inside
from flareseis.inversion.space import Plane
from flareseis.inversion.tracing import straight_line, trace
from flareseis.loop.timings import Timing

# Why a curve ends where it does.
AT_SEARCH_EDGE, AT_LIMIT, AT_LOST_MODE = "search range", "measured limit", "mode jumps or is lost"
_SAME_LOOP = 1e-4  # relative difference in steepness and contrast
_COARSE_GRID, _SIZES_TRIED = (7, 5), 6
_NEAR_EDGE = 1e-4  # in the plane


def search(candidates: Candidates) -> Findings:
    plan, found = candidates.plan, Findings(candidates)
    if not plan.fitted:
        return found
    plane = Plane(candidates)
    if plan.thermometer:
        _keep_solutions(found, solve_for_temperature(found, search))
    elif plan.free:
        _search_plane(found, plane)
    else:
        _keep_solutions(found, [described(candidates, plane.loops(plane.grid()))])
    if found.answer or found.bounds:
        return found
    if plan.temperature_MK:
        found.temperatures = fitting_temperatures(candidates, search)
    if plan.link and not found.temperatures and candidates.beta is None:
        found.period_ratios = _ratios_if_out_of_reach(plane, plan.link)
    return found


def _search_plane(found: Findings, plane: Plane) -> None:
    candidates, plan = found.candidates, found.candidates.plan
    if len(plan.fitted) == 1:
        found.bounds = bounds_of(plane)
        if plan.unknowns_left > 1 or not candidates.family.has_steepness:
            return

    if len(plan.free) == 1:
        arcs = [straight_line(plane)]
    else:
        arcs, mismatches = trace(plane)
        found.may_be_incomplete = bool(arcs and plan.link and plan.unknowns_left) and may_jump(
            plane
        )
        if not arcs:
            found.miss = _miss(candidates, plan.fitted[1], mismatches)
    along = [described(candidates, plane.loops(arc.points)) for arc in arcs]
    if plan.unknowns_left or len(plan.free) == 2:
        for arc, columns in zip(arcs, along, strict=True):
            found.pieces += _pieces(arc, columns)
    if not plan.unknowns_left:
        _solve(found, plane, arcs, along)


def _solve(found: Findings, plane: Plane, arcs: list[Arc], along: list[Columns]) -> None:
    """Find where the curves fit the last time as well."""
    candidates = found.candidates
    last = candidates.plan.fitted[-1]
    mismatches = [candidates.plan.times[last] / columns[last.key] - 1 for columns in along]
    points = [arc.fitting(last, values) for arc, values in zip(arcs, mismatches, strict=True)]
    loops = [plane.loops(np.concatenate([np.empty(0, complex), *points]))]
    if len(candidates.plan.free) == 2 and may_jump(plane):
        loops.append(solutions_beside_jump(plane))
    if any(len(some.contrast) for some in loops):
        found.miss = None
        _keep_solutions(found, [described(candidates, some) for some in loops])
    elif arcs:
        found.miss = _miss(candidates, last, np.concatenate(mismatches))


def _keep_solutions(found: Findings, parts: list[Columns]) -> None:
    """Those within the limits, once each and in order of steepness."""
    if not parts:
        return
    columns = joined(parts)
    columns = rows_at(columns, within_limits(found.candidates.plan, columns))
    place = np.log(np.nan_to_num([columns["steepness"], columns["contrast"]], nan=1)).T
    same = np.abs(place[:, np.newaxis] - place).max(axis=2, initial=0) < _SAME_LOOP
    first = np.flatnonzero(~np.tril(same, -1).any(axis=1))
    if first.size:
        found.solutions = rows_at(columns, first[np.argsort(place[first, 0], kind="stable")])


def _miss(candidates: Candidates, timing: Timing, mismatches: Real) -> Miss:
    with np.errstate(divide="ignore"):
        times = candidates.plan.times[timing] / (mismatches.ravel() + 1)
    return Miss(timing, (float(np.fmin.reduce(times)), float(np.fmax.reduce(times))))


def _ratios_if_out_of_reach(plane: Plane, link: Timing) -> list[float]:
    """The least and greatest ratio of the longer to the shorter period, if the measured is not."""
    candidates, ratios = plane.candidates, []
    candidates = replace(candidates, plan=replace(candidates.plan, temperature_MK=None))
    for size in np.geomspace(*candidates.linked_range, _SIZES_TRIED):
        loops = candidates.loops(*plane.parameters(plane.grid(_COARSE_GRID).ravel()), size)
        ratios.append(loops.rate(link) / loops.rate(candidates.plan.fitted[0]))
    least, most = np.nanmin(ratios), np.nanmax(ratios)
    if (
        least
        <= candidates.plan.times[candidates.plan.fitted[0]] / candidates.plan.times[link]
        <= most
    ):
        return []
    return [float(least), float(most)] if most > 1 / least else [float(1 / most), float(1 / least)]


def _pieces(arc: Arc, columns: Columns) -> list[Columns]:
    """The stretches of an arc that lie within the limits, each from its lower steepness."""
    plane, candidates = arc.plane, arc.plane.candidates
    allowed = within_limits(candidates.plan, columns)
    distances, pieces = arc.distances, []

    def is_allowed(distance: Real) -> Mask:
        return within_limits(candidates.plan, parameters(candidates, plane.loops(arc.at(distance))))

    for run in np.ma.clump_unmasked(np.ma.masked_array(allowed, ~allowed)):
        piece, ends = rows_at(columns, run), []
        for end, beyond in ((run.start, run.start - 1), (run.stop - 1, run.stop)):
            if not 0 <= beyond < len(allowed):
                ends.append(_natural_end(plane, arc.points, end))
                continue
            cut = last_inside(is_allowed, distances[[end]], distances[[beyond]])
            extra = described(candidates, plane.loops(arc.at(cut)))
            piece = joined([extra, piece] if beyond < end else [piece, extra])
            exists = np.isfinite(columns[candidates.plan.fitted[0].key][beyond])
            ends.append(AT_LIMIT if exists else AT_LOST_MODE)
        marks = np.full(len(piece["contrast"]), None)
        marks[[0, -1]] = ends
        backwards = piece["steepness"][0] > piece["steepness"][-1]
        pieces.append(rows_at(piece | {"curve_end": marks}, np.s_[:: -1 if backwards else 1]))
    return pieces


def _natural_end(plane: Plane, points: Complex, end: int) -> str | None:
    if points[0] == points[-1]:  # a closed curve has none
        return None
    return AT_SEARCH_EDGE if plane.depth(points[[end]])[0] < _NEAR_EDGE else AT_LOST_MODE
