"""Gather what the families found for one event into its result, with notes and warnings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from flareseis.families import Family
from flareseis.inversion.advice import advice
from flareseis.inversion.bounds import widest
from flareseis.inversion.choose import free_shape
from flareseis.inversion.examine import Examined
from flareseis.inversion.findings import Bounds
from flareseis.inversion.notes import detail_notes, measurement_notes, outcome
from flareseis.inversion.result import Inversion, Status
from flareseis.problem import Problem
from flareseis.quantities import FIELD, SPEED
from flareseis.remarks import Remark
from flareseis.remarks.assumptions import assumption_notes
from flareseis.remarks.doubts import Doubt, event_doubts, speed_doubts, unsearched_remark
from flareseis.remarks.thinness import thin_loop_warning

_TTTB_NOTE = Remark(
    "tttb",
    "TTTB values are what the thin-tube, thin-boundary formula makes of the kink period and "
    "damping time at the same contrast.",
)


def explained(
    families: Sequence[Family], parts: Sequence[Examined], notes: list[Remark]
) -> Inversion:
    """`notes` are those on the choice of families."""
    problem, status = parts[0].problem, _status(parts)
    solutions = [row for part in parts for row in part.solutions]
    curves = [row for part in parts for row in part.curves]
    bounds = _with_density_limit(problem, widest(part.found.bounds for part in parts), parts)
    groups = _alike(parts)
    warnings = [*_loop_warnings(parts, bounds), *(x for group in groups for x in _warnings(group))]

    notes = list(notes)
    for group in groups:
        names = f"{', '.join(part.plan.family.name for part in group)}: " * (len(groups) > 1)
        notes += [Remark("outcome", names + outcome(group)), *detail_notes(group)]
        notes += assumption_notes(group[0].problem)
        notes += measurement_notes(group[0].problem, group[0].plan)
    for part in parts:  # where a family is solved, all that can hide there is a further solution
        remarks = notes if part.solutions else warnings
        remarks += (unsearched_remark(part.problem, each) for each in part.unsearched)
    if any("tttb_steepness" in row for row in solutions + curves[:1]):
        notes.append(_TTTB_NOTE)
    if status not in ("no solution", "inconclusive"):
        notes += (Remark("advice", x) for g in groups for x in advice(g[0].problem, g[0].plan))

    event = problem.event
    return Inversion(
        event.name,
        status,
        list(dict.fromkeys(notes)),
        measurements={key: value for key, value in event.to_record().items() if key != "name"},
        fitted=list(dict.fromkeys(timing.key for part in parts for timing in part.plan.used)),
        bounds=bounds,
        solutions=solutions,
        curves=curves,
        warnings=list(dict.fromkeys(warnings)),
        profiles={family.profile.name: family.to_dict() for family in families},
        extra=dict(event.extra),
        unsearched=[each for part in parts for each in part.unsearched],
        options=problem.options.to_dict(),
    )


def _status(parts: Sequence[Examined]) -> Status:
    if any(part.solutions for part in parts):
        return "solved"
    if any(part.found.answer for part in parts):
        return "curve"
    if any(part.found.bounds or not part.plan.times for part in parts):
        return "under-determined"
    return "inconclusive" if any(part.unsearched for part in parts) else "no solution"


def _alike(parts: Sequence[Examined]) -> list[list[Examined]]:
    """Families are described together if they fit the same times to the same unknowns."""
    groups = defaultdict(list)
    for part in parts:
        groups[*part.plan.times, *part.plan.free, *part.plan.fixed.items()].append(part)
    return list(groups.values())


def _loop_warnings(parts: Sequence[Examined], bounds: Bounds) -> Iterator[Remark]:
    """Each doubt once, with the profiles and steepnesses that it concerns."""
    places: dict[Doubt, list[str]] = defaultdict(list)
    for part in parts:
        for doubt, where in part.places.items():
            places[doubt] += where
    yield from (doubt.remark("; ".join(where)) for doubt, where in places.items())
    if SPEED in bounds:
        least, greatest = bounds[SPEED]
        ruled_out = speed_doubts(np.array(least or 0), np.array(greatest or np.inf))
        yield from (doubt.remark() for doubt, on in ruled_out.items() if on and doubt not in places)


def _warnings(group: Sequence[Examined]) -> Iterator[Remark]:
    problem, plan = group[0].problem, group[0].plan
    yield from event_doubts(problem, (timing.mode for timing in plan.times))
    if least := [ratio for part in group for ratio in part.thin_from]:
        has_damping = any(not timing.is_period for timing in plan.times)
        affected = free_shape(plan)[-1] if has_damping and free_shape(plan) else "speed"
        yield thin_loop_warning(problem, max(least), affected)


def _with_density_limit(problem: Problem, bounds: Bounds, parts: Sequence[Examined]) -> Bounds:
    """A limit on the density is one on the field. The search took it as a value."""
    if not problem.density or problem.density[1].has_value or problem.scale != SPEED:
        return bounds
    fields = [*bounds.get(FIELD, [])]
    fields += (x for part in parts for piece in part.found.answer for x in piece.loops[FIELD])
    if not fields:
        return bounds
    known = [float(field) for field in fields if field is not None]
    if problem.density[1].low:
        return bounds | {FIELD: [min(known), None]}
    return bounds | {FIELD: [None, None if None in fields else max(known)]}
