"""One family's part of an inversion: search, and find the reasons not to publish what fits.

Each loop that is found becomes a row, under the keys that results use. If none fits, the demands
are dropped one by one until some loops do, to see which times those have.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from flareseis.arrays import Index, Mask, Real
from flareseis.io.write import Row
from flareseis.modes.ideal.solver import LARGEST_BETA, LARGEST_KR
from flareseis.modes.thin_tube import thin_boundary_steepness, thin_tube_frequency
from flareseis.quantities import (
    BETA,
    CONTRAST,
    KINK,
    KINK_DAMPING,
    KINK_PERIOD,
    LENGTH,
    PUSH,
    SAUSAGE,
    SCALE_HEIGHT,
    STEEPNESS,
    TEMPERATURE,
    Mode,
    ModeTime,
    Range,
)
from flareseis.seismology import messages
from flareseis.seismology.forward import LoopArray
from flareseis.seismology.inversion.choose import checks
from flareseis.seismology.inversion.curves import trace
from flareseis.seismology.inversion.pattern_search import extremes
from flareseis.seismology.inversion.plan import Plan, search_range
from flareseis.seismology.inversion.result import LOOP_KEYS
from flareseis.seismology.inversion.search import (
    CurveSegment,
    SearchResult,
    UnreachableTime,
    known_range,
    search,
)
from flareseis.seismology.inversion.sensitivity import DIFFERENT, as_signal, compared
from flareseis.seismology.inversion.space import ParameterSpace
from flareseis.seismology.messages import WarningKind
from flareseis.seismology.problem import Geometry, Problem
from flareseis.text import Message, listed, number, span

#: Parameters that a row repeats even if they were given.
_ALWAYS_SHOWN = (STEEPNESS, CONTRAST, SCALE_HEIGHT)
#: The factor by which a check may miss. A damping time is seldom measured to better than 50 %.
PERIOD_FACTOR, DAMPING_FACTOR = 1.5, 3.0
_SECONDS_A_MINUTE = 60
# So many loops of a curve are solved again: as fatter loops, and with another model of the kink.
_FATTENED_LOOPS, _COMPARED_LOOPS = 3, 5


@dataclass(eq=False)
class ProfileResult:
    """What was `found` for one profile, as the rows and the words that its event's result gets."""

    problem: Problem
    found: SearchResult
    solutions: list[Row] = field(default_factory=list)
    curves: list[Row] = field(default_factory=list)
    #: For each doubt, the loops that it concerns, in words
    places: dict[WarningKind, list[str]] = field(default_factory=lambda: defaultdict(list))
    push_effects: list[str] = field(default_factory=list)
    thin_from: list[float] = field(default_factory=list)  # the least length / radius
    miss: Message | None = None
    unsearched: list[dict[str, Any]] = field(default_factory=list)

    @property
    def plan(self) -> Plan:
        return self.found.plan


def examine(problem: Problem, plan: Plan) -> ProfileResult:
    """The curves of a solved event only led to its solutions, so they get no warnings."""
    found = search(plan)
    examined = ProfileResult(problem, found)
    for piece_number, piece in enumerate(found.pieces, start=1):
        _predict_times(problem, plan, piece.loops)
        doubts = _doubts(examined, piece.loops) if plan.degrees_of_freedom else {}
        examined.curves += _rows_of(problem, plan, piece, doubts, piece_number)
    if found.solutions:
        _predict_times(problem, plan, found.solutions.loops)
        doubts = _doubts(examined, found.solutions.loops)
        examined.solutions += _rows_of(problem, plan, found.solutions, doubts)
    if plan.times and found.is_empty:
        examined.miss = _miss_note(found)
    unknowns = [*plan.free, BETA] if plan.is_hot else [*plan.free]
    examined.unsearched = found.failures.unsearched(unknowns)
    return examined


def _doubts(examined: ProfileResult, loops: LoopArray) -> dict[WarningKind, Mask]:
    """For each doubt, the loops that it concerns. `examined` gets what is to be said of them."""
    problem, plan, count = examined.problem, examined.plan, len(loops[CONTRAST])
    family, doubts, details = plan.family, {}, {}
    if plan.uses_kink and family.has_resonance:
        rows = _spread(count, _COMPARED_LOOPS) if plan.degrees_of_freedom else np.arange(count)
        if not plan.model.signal:
            comparison = compared(loops.take(rows), as_signal(problem, plan), problem.scale)
            gaps = np.interp(np.arange(count), rows, np.minimum(comparison.gaps, 1))
            doubts[messages.STRONG_DAMPING] = gaps > DIFFERENT
            details[messages.STRONG_DAMPING] = f", where {comparison.widest(family.symbol)}"
        elif not problem.options.push:
            pushed_wide = replace(plan, fixed={**plan.fixed, PUSH: 1.0})
            comparison = compared(loops.take(rows), pushed_wide, problem.scale)
            examined.push_effects.append(f"{family.name}: {comparison.widest(family.symbol)}")
    doubts |= messages.loop_doubts(problem, loops, (timing.mode for timing in plan.times))
    for timing in checks(problem, plan):
        doubts |= _check_doubts(timing, problem.seconds[timing], loops[timing.key])
    if problem.geometry is Geometry.THIN_LOOP:
        some = loops.take(_spread(count, _FATTENED_LOOPS))
        examined.thin_from.append(messages.least_slenderness(some, list(plan.times)))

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


def _check_doubts(timing: ModeTime, measured: float, predicted: Real) -> dict[WarningKind, Mask]:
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
        WarningKind("check-missed", label, mixed_up): in_minutes,
        WarningKind("check-missed", label, far_off): (miss > factor) & ~in_minutes,
    }


def _predict_times(problem: Problem, plan: Plan, loops: LoopArray) -> None:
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


def _rows_of(
    problem: Problem,
    plan: Plan,
    piece: CurveSegment,
    doubts: dict[WarningKind, Mask],
    piece_number: int | None = None,
) -> Iterator[Row]:
    """A value that is missing, unknown or infinite is left out."""
    loops, count = piece.loops, len(piece.loops[CONTRAST])
    columns: dict[str, Any] = {
        key: loops.get(source)
        for key, source in problem.reported.items()
        if key in _ALWAYS_SHOWN or key not in plan.fixed
    }
    columns |= _thin_boundary_estimate(plan, loops) | {"piece": piece_number}
    lists = {
        key: np.broadcast_to(columns[key], count).tolist()
        for key in LOOP_KEYS
        if columns.get(key) is not None
    }
    ends = {0: piece.ends[0], count - 1: piece.ends[1]}
    start = {"profile": plan.family.name, STEEPNESS: None}
    for index, values in enumerate(zip(*lists.values(), strict=True)):
        row = start | {key: x for key, x in zip(lists, values, strict=True) if math.isfinite(x)}
        if ends.get(index):
            row["curve_end"] = ends[index]
        yield row | {"warnings": [doubt.label for doubt, on in doubts.items() if on[index]]}


def _where_verified(plan: Plan, loops: LoopArray, mode: Mode) -> LoopArray:
    """The loops, with NaN for those whose mode lies beyond what the solver is verified for."""
    beyond = loops.kR(mode) > LARGEST_KR[mode.kind]
    if STEEPNESS in plan.free:
        least, most = plan.family.steepness_range(kink=mode.kind == KINK and not plan.model.signal)
        beyond = beyond | (loops[STEEPNESS] < 0.999 * least) | (loops[STEEPNESS] > 1.001 * most)
    return loops.changed({CONTRAST: np.where(beyond, np.nan, loops[CONTRAST])})


def _thin_boundary_estimate(plan: Plan, loops: LoopArray) -> dict[str, Real]:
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


def _miss_note(found: SearchResult) -> Message:
    """For a search that found nothing."""
    where = ", and where the solver gives a mode" if found.failures else ""
    return Message("out-of-reach", f"With the {found.plan.family.label}{where}, {_cause(found)}.")


def _cause(found: SearchResult) -> str:
    plan = found.plan
    if plan.limits or plan.time_limits:
        found = search(plan := replace(plan, limits={}, time_limits={}))
        if not found.is_empty:
            return "no loop that fits keeps within the measured limits"
    if TEMPERATURE in plan.fixed and (too_hot := _wrong_temperature(plan)):
        return too_hot
    miss = found.miss or _first_miss(plan)
    if not miss and TEMPERATURE in plan.fixed:
        miss = _first_miss(_without_temperature(plan))
    if miss and not math.isnan(miss.reachable[0]):
        return _out_of_reach(plan, miss)
    if plan.first.mode.kind == SAUSAGE and not plan.first.is_period and not found.failures:
        return "the sausage mode of this loop is trapped, so it does not decay"
    return "no such mode was found in the search range"


def _wrong_temperature(plan: Plan) -> str | None:
    coolest, _ = searched = search_range(TEMPERATURE, plan.family, ideal_kink=False)
    any_temperature = replace(_without_temperature(plan), free={**plan.free, TEMPERATURE: searched})
    reach, given = _reach(any_temperature, TEMPERATURE), plan.fixed[TEMPERATURE]
    if reach is None or reach[0] <= given <= reach[1]:
        return None
    start = f"from {number(reach[0])} to" if reach[0] > 1.01 * coolest else "up to"
    return (
        f"no loop fits at {number(given)} MK. Loops with these times exist at temperatures {start} "
        f"about {number(reach[1])} MK, with beta up to {LARGEST_BETA:g}"
    )


def _without_temperature(plan: Plan) -> Plan:
    return replace(plan, fixed={key: x for key, x in plan.fixed.items() if key != TEMPERATURE})


def _first_miss(plan: Plan) -> UnreachableTime | None:
    while plan.conditions:
        dropped, plan = plan.last, plan.without_last_time()
        if reach := _reach(plan, dropped):
            return UnreachableTime(dropped, reach)
    return None


def _reach(plan: Plan, quantity: ModeTime | str) -> Range | None:
    """The range of a time or a parameter over the loops that fit; None if there are none."""

    def measure(loops: LoopArray) -> Real:
        if isinstance(quantity, str):
            return loops[quantity][:, np.newaxis]
        return loops.predict([quantity])[quantity.key][:, np.newaxis]

    space = ParameterSpace(plan)
    if plan.degrees_of_freedom > 1:
        found = extremes(space, measure)
        return found and (found.least.item(), found.greatest.item())
    curves = [space.loops(arc.points) for arc in trace(space)]
    values = np.concatenate([[], *(measure(x)[space.is_allowed(x), 0] for x in curves)])
    return known_range(values) if values.size else None


def _out_of_reach(plan: Plan, miss: UnreachableTime) -> str:
    timing, (least, most) = miss
    measured, order = plan.times[timing], list(plan.times)
    start = f"the {timing} of {number(measured)} s is out of reach: loops with this "
    start += listed(each for each in plan.used if order.index(each) < order.index(timing))
    if math.isinf(least):
        return f"{start} trap the sausage mode, so it does not decay"
    heat = " at any temperature" if timing == plan.temperature_constraint else ""
    gap = ", but for a gap" if least < measured < most else ""
    text = f"{start} have {span([least, most])} s{heat}{gap}"
    if not (timing.is_period and plan.first.is_period) or timing == plan.temperature_constraint:
        return text
    first = plan.times[plan.first]
    if timing.mode.kind != plan.first.mode.kind and timing.mode.kind != SAUSAGE:
        longer, shorter = timing, plan.first
        ratio, reachable = measured / first, [least / first, most / first]
    else:
        longer, shorter = plan.first, timing
        ratio, reachable = first / measured, [first / most, first / least]
    return (
        f"{text}. The {longer} is {number(ratio)} times the {shorter}, and loops have "
        f"{span(reachable)}"
    )
