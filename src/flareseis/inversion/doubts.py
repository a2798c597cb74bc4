"""Reasons not to publish a loop that fits, marked on the loop and explained on the event."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from flareseis.arrays import Mask
from flareseis.inversion.bounds import Bounds
from flareseis.inversion.candidates import Candidates
from flareseis.inversion.columns import SPEED, Columns
from flareseis.inversion.findings import Findings
from flareseis.inversion.plan import Geometry, Plan
from flareseis.loop.model import LoopArray
from flareseis.loop.timings import KINK, Timing
from flareseis.modes.alfven_waves import has_resistive_limit
from flareseis.modes.strong_damping import is_strongly_damped
from flareseis.output.wording import listed, number, span
from flareseis.remarks.doubts import (
    NO_RESISTIVE_LIMIT,
    STRONG_DAMPING,
    Doubt,
    beyond_verified_range,
    speed_doubts,
)
from flareseis.remarks.thinness import least_length_over_radius, thin_loop_warning

#: The factor by which a check may miss. A damping time is seldom measured to better than 50 %.
PERIOD_FACTOR, DAMPING_FACTOR = 1.5, 3.0
_SECONDS_A_MINUTE = 60
_SAMPLED_LOOPS = 3  # of a curve, for how long its loops must be


def loop_doubts(found: Findings, columns: Columns) -> dict[Doubt, Mask]:
    """For each doubt, the loops among these columns that it concerns."""
    doubts = dict(_kink_doubts(found, columns))
    if SPEED in columns:
        doubts |= speed_doubts(columns[SPEED], columns[SPEED])
    plan = found.candidates.plan
    for timing in plan.checks:
        doubts |= _check_doubt(timing, plan.times[timing], columns[timing.key])
    return {doubt: concerned for doubt, concerned in doubts.items() if concerned.any()}


def event_warnings(findings: Sequence[Findings], bounds: Bounds) -> list[str]:
    """Each doubt once, with the profiles and steepnesses that it concerns."""
    places = defaultdict(list)
    for found in findings:
        family = found.candidates.family
        for columns, doubts in zip(found.answer, found.doubts, strict=True):
            for doubt, concerned in doubts.items():
                steepness = span(columns["steepness"][concerned].tolist())
                where = f" at {family.symbol} = {steepness}" if family.has_steepness else ""
                places[doubt].append(family.name + where)
    warnings = [f"{doubt.explanation} ({'; '.join(where)})." for doubt, where in places.items()]
    if SPEED in bounds:
        least, greatest = bounds[SPEED]
        ruled_out = speed_doubts(np.array(least or 0), np.array(greatest or np.inf))
        warnings += [f"{d.explanation}." for d in ruled_out if ruled_out[d] and d not in places]
    if unsure := [found.candidates.family.label for found in findings if found.may_be_incomplete]:
        warnings.append(
            f"In so fat a loop the kink mode of a thick {listed(unsure)} jumps between two "
            "branches, and two values of length/radius can fit. The curves follow one of them."
        )
    for plan in (found.candidates.plan for found in findings):
        if plan.geometry is Geometry.MEASURED:
            warnings += beyond_verified_range(plan.used, plan.radius_over_length)
    return list(dict.fromkeys(warnings))


def thin_from(candidates: Candidates, columns: Columns) -> float:
    """The L / radius from which these loops count as thin."""
    rows = np.unique(np.linspace(0, len(columns["contrast"]) - 1, _SAMPLED_LOOPS).astype(int))
    loops = candidates.loops(columns["steepness"][rows], columns["contrast"][rows])
    return least_length_over_radius(loops, candidates.plan.fitted)


def thin_warning(plan: Plan, ratios: Sequence[float]) -> Iterator[str]:
    if ratios:
        has_damping = any(not timing.is_period for timing in plan.fitted)
        affected = plan.free[-1] if has_damping and plan.free else "speed"
        yield thin_loop_warning(max(ratios), plan.length_km, plan.radius_km, affected)


def _kink_doubts(found: Findings, columns: Columns) -> Iterator[tuple[Doubt, Mask]]:
    candidates = found.candidates
    modes = {timing.mode for timing in candidates.plan.used if timing.mode.kind == KINK}
    if not modes:
        return
    profile, contrast = candidates.family.with_steepness(columns["steepness"]), columns["contrast"]
    loops = LoopArray(profile, contrast, columns["radius_over_length"], candidates.solvers)
    strong, unphysical = np.zeros((2, len(contrast)), bool)
    for mode in modes:
        period, damping_time = columns[mode.period.key], columns[mode.damping_time.key]
        omega = columns["alfven_time_s"] * (2 * np.pi / period - 1j / damping_time)
        strong |= is_strongly_damped(profile, contrast, omega)
        cold = loops.frequency(mode) if candidates.is_hot else omega  # as that test knows no other
        unphysical |= ~has_resistive_limit(profile, contrast, loops.kR(mode), cold)
    yield STRONG_DAMPING, strong
    yield NO_RESISTIVE_LIMIT, unphysical


def _check_doubt(timing: Timing, measured: float, predicted: np.ndarray) -> dict[Doubt, Mask]:
    factor = PERIOD_FACTOR if timing.is_period else DAMPING_FACTOR
    miss = np.maximum(predicted / measured, measured / predicted)
    in_minutes = (miss > _SECONDS_A_MINUTE / factor) & (miss < _SECONDS_A_MINUTE * factor)
    start = f"The {timing} of {number(measured)} s"
    label = f"misses the {timing}"
    return {
        Doubt(
            label,
            f"{start} is about 60 times off the predicted one: are minutes and seconds mixed up?",
        ): in_minutes,
        Doubt(
            label,
            f"{start} is more than {factor:g} times off the predicted one. A mode or a harmonic "
            "may be misidentified, the signals may come from different loops, or a unit is wrong",
        ): (miss > factor) & ~in_minutes,
    }
