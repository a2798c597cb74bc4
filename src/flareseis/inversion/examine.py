"""One family's part of an inversion: search, and find the reasons not to publish what fits."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from flareseis.arrays import Index, Mask, Real
from flareseis.inversion.choose import checks
from flareseis.inversion.comparison import DIFFERENT, as_signal, compared, with_push
from flareseis.inversion.findings import Findings
from flareseis.inversion.misses import miss_note
from flareseis.inversion.plan import Plan
from flareseis.inversion.rows import predict_times, rows_of
from flareseis.inversion.search import search
from flareseis.loop.model import Loops
from flareseis.loop.timings import Timing
from flareseis.output.flat import Row
from flareseis.output.wording import number, span
from flareseis.problem import Geometry, Problem
from flareseis.quantities import BETA, CONTRAST, STEEPNESS
from flareseis.remarks import Remark
from flareseis.remarks.doubts import STRONG_DAMPING, Doubt, loop_doubts
from flareseis.remarks.thinness import least_slenderness

#: The factor by which a check may miss. A damping time is seldom measured to better than 50 %.
PERIOD_FACTOR, DAMPING_FACTOR = 1.5, 3.0
_SECONDS_A_MINUTE = 60
# So many loops of a curve are solved again: as fatter loops, and with another model of the kink.
_FATTENED_LOOPS, _COMPARED_LOOPS = 3, 5


@dataclass(eq=False)
class Examined:
    problem: Problem
    found: Findings
    solutions: list[Row] = field(default_factory=list)
    curves: list[Row] = field(default_factory=list)
    #: For each doubt, the loops that it concerns, in words
    places: dict[Doubt, list[str]] = field(default_factory=lambda: defaultdict(list))
    push_effects: list[str] = field(default_factory=list)
    thin_from: list[float] = field(default_factory=list)  # the least length / radius
    miss: Remark | None = None
    unsearched: list[dict[str, Any]] = field(default_factory=list)

    @property
    def plan(self) -> Plan:
        return self.found.plan


def examine(problem: Problem, plan: Plan) -> Examined:
    """The curves of a solved event only led to its solutions, so they get no warnings."""
    found = search(plan)
    examined = Examined(problem, found)
    for count, piece in enumerate(found.pieces):
        predict_times(problem, plan, piece.loops)
        doubts = _doubts(examined, piece.loops) if plan.freedom else {}
        examined.curves += rows_of(problem, plan, piece, doubts, piece=count + 1)
    if found.solutions:
        predict_times(problem, plan, found.solutions.loops)
        doubts = _doubts(examined, found.solutions.loops)
        examined.solutions += rows_of(problem, plan, found.solutions, doubts)
    if plan.times and found.is_empty:
        examined.miss = miss_note(found)
    examined.unsearched = found.refusals.unsearched([*plan.free, *[BETA] * plan.is_hot])
    return examined


def _doubts(examined: Examined, loops: Loops) -> dict[Doubt, Mask]:
    """For each doubt, the loops that it concerns. `examined` gets what is to be said of them."""
    problem, plan, count = examined.problem, examined.plan, len(loops[CONTRAST])
    family, doubts, details = plan.family, {}, {}
    if plan.uses_kink and family.has_resonance:
        rows = _spread(count, _COMPARED_LOOPS) if plan.freedom else np.arange(count)
        if not plan.model.signal:
            comparison = compared(loops.take(rows), as_signal(problem, plan), problem.scale)
            gaps = np.interp(np.arange(count), rows, np.minimum(comparison.gaps, 1))
            doubts[STRONG_DAMPING] = gaps > DIFFERENT
            details[STRONG_DAMPING] = f", where {comparison.widest(family.symbol)}"
        elif not problem.options.push:
            comparison = compared(loops.take(rows), with_push(plan, 1.0), problem.scale)
            examined.push_effects.append(f"{family.name}: {comparison.widest(family.symbol)}")
    doubts |= loop_doubts(problem, loops, (timing.mode for timing in plan.times))
    for timing in checks(problem, plan):
        doubts |= _check_doubts(timing, problem.times[timing].value, loops[timing.key])
    if problem.geometry is Geometry.THIN_LOOP:
        some = loops.take(_spread(count, _FATTENED_LOOPS))
        examined.thin_from.append(least_slenderness(some, list(plan.times)))

    doubts = {doubt: np.broadcast_to(on, count) for doubt, on in doubts.items() if on.any()}
    for doubt, concerned in doubts.items():
        place = family.name
        if family.has_steepness and (count > 1 or doubt not in details):
            steepness = np.broadcast_to(loops[STEEPNESS], count)[concerned]
            place += f" at {family.symbol} = {span(steepness.tolist())}"
        examined.places[doubt].append(place + details.get(doubt, ""))
    return doubts


def _spread(count: int, most: int) -> Index:
    """Evenly spread indices, with the first and the last."""
    return np.unique(np.linspace(0, count - 1, most).astype(int))


def _check_doubts(timing: Timing, measured: float, predicted: Real) -> dict[Doubt, Mask]:
    factor = PERIOD_FACTOR if timing.is_period else DAMPING_FACTOR
    miss = np.maximum(predicted / measured, measured / predicted)
    in_minutes = (miss > _SECONDS_A_MINUTE / factor) & (miss < _SECONDS_A_MINUTE * factor)
    start, label = f"The {timing} of {number(measured)} s", f"misses the {timing}"
    mixed_up = f"{start} is about 60 times off the predicted one: are minutes and seconds mixed up?"
    far_off = (
        f"{start} is more than {factor:g} times off the predicted one. A mode or a harmonic may be "
        "misidentified, the signals may come from different loops, or a unit is wrong"
    )
    return {
        Doubt("check-missed", label, mixed_up): in_minutes,
        Doubt("check-missed", label, far_off): (miss > factor) & ~in_minutes,
    }
