"""What is known of each loop that was found, as a row under the keys that results use."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from flareseis.arrays import Mask, Real
from flareseis.inversion.choose import checks
from flareseis.inversion.findings import Piece
from flareseis.inversion.plan import Plan
from flareseis.inversion.result import LOOP_KEYS
from flareseis.loop.model import Loops
from flareseis.loop.timings import KINK, KINK_DAMPING, KINK_PERIOD, Mode
from flareseis.modes.ideal.solver import LARGEST_KR
from flareseis.modes.thin_tube import thin_boundary_steepness, thin_tube_frequency
from flareseis.output.flat import Row
from flareseis.problem import Geometry, Problem
from flareseis.quantities import CONTRAST, LENGTH, SCALE_HEIGHT, STEEPNESS
from flareseis.remarks.doubts import Doubt

#: Parameters that a row repeats even if they were given.
_ALWAYS_SHOWN = (STEEPNESS, CONTRAST, SCALE_HEIGHT)


def predict_times(problem: Problem, plan: Plan, loops: Loops) -> None:
    """Add both times of every mode that was measured, and the kink that a sausage mode implies."""
    for timing in (*plan.times, *plan.time_limits):
        loops.predict(plan.model.timings(timing.mode))
    timings = checks(problem, plan)
    if problem.geometry is Geometry.MEASURED and not plan.uses_kink:
        timings.append(KINK_PERIOD)
    for mode in dict.fromkeys(timing.mode for timing in timings):
        both = [*plan.model.timings(mode), *(timing for timing in timings if timing.mode == mode)]
        if missing := [timing for timing in both if timing.key not in loops.given]:
            verified = _where_verified(plan, loops, mode).predict(missing)
            loops.given |= {timing.key: verified[timing.key] for timing in missing}


def rows_of(
    problem: Problem, plan: Plan, piece: Piece, doubts: dict[Doubt, Mask], /, **labels: int
) -> Iterator[Row]:
    """A value that is missing, unknown or infinite is left out."""
    loops, count = piece.loops, len(piece.loops[CONTRAST])
    columns: dict[str, Any] = {
        key: loops.get(source)
        for key, source in problem.reported.items()
        if key in _ALWAYS_SHOWN or key not in plan.fixed
    }
    columns |= _thin_boundary_estimate(plan, loops) | labels
    lists = {
        key: np.broadcast_to(columns[key], count).tolist()
        for key in LOOP_KEYS
        if columns.get(key) is not None
    }
    ends = {0: piece.ends[0], count - 1: piece.ends[1]}
    start = {"profile": plan.family.name, STEEPNESS: None}
    for number, values in enumerate(zip(*lists.values(), strict=True)):
        row = start | {key: x for key, x in zip(lists, values, strict=True) if math.isfinite(x)}
        if ends.get(number):
            row["curve_end"] = ends[number]
        yield row | {"warnings": [doubt.label for doubt, on in doubts.items() if on[number]]}


def _where_verified(plan: Plan, loops: Loops, mode: Mode) -> Loops:
    """The loops, with NaN for those whose mode lies beyond what the solver is verified for."""
    beyond = loops.kR(mode) > LARGEST_KR[mode.kind]
    if STEEPNESS in plan.free:
        least, most = plan.family.steepness_range(kink=mode.kind == KINK and not plan.model.signal)
        beyond = beyond | (loops[STEEPNESS] < 0.999 * least) | (loops[STEEPNESS] > 1.001 * most)
    return loops.changed({CONTRAST: np.where(beyond, np.nan, loops[CONTRAST])})


def _thin_boundary_estimate(plan: Plan, loops: Loops) -> dict[str, Real]:
    """What the thin-tube, thin-boundary formula makes of the kink times at these contrasts."""
    if plan.shape_times[:2] != [KINK_PERIOD, KINK_DAMPING] or not plan.family.has_steepness:
        return {}
    period, damping_time = plan.times[KINK_PERIOD], plan.times[KINK_DAMPING]
    contrast = loops[CONTRAST]
    columns = {
        "tttb_steepness": thin_boundary_steepness(plan.family, contrast, damping_time / period)
    }
    if LENGTH in plan.fixed:
        phase_speed = 2 * plan.fixed[LENGTH] / period
        columns["tttb_alfven_speed_km_s"] = phase_speed / thin_tube_frequency(contrast, 1.0)
    return columns
