"""Reasons not to trust a loop or an event, whichever method is applied to it."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from flareseis.arrays import Mask
from flareseis.loop.model import Loops
from flareseis.loop.timings import KINK, SAUSAGE, Mode
from flareseis.modes.alfven_waves import has_resistive_limit
from flareseis.modes.ideal.solver import LARGEST_KR
from flareseis.modes.kink_signal import LARGEST_SIGNAL_KR
from flareseis.output.wording import listed, number, span
from flareseis.problem import Geometry, Problem, kink_periods
from flareseis.profiles import Step
from flareseis.quantities import (
    BETA,
    BY_KEY,
    CONTRAST,
    LENGTH,
    RADIUS,
    SCALE_HEIGHT,
    SLENDERNESS,
    SPEED,
    STEEPNESS,
    THICKNESS,
)
from flareseis.remarks import Remark

LIGHT_SPEED_KM_S = 299_792.458
#: v_Ai in km/s. Coronal loops have about 200 to 3000, so this leaves a factor of three to four.
CORONAL_SPEEDS = (50.0, 10_000.0)
#: Loops that are seen to oscillate are a few Mm wide, and ten or more radii long.
WIDEST_RADIUS_KM, LEAST_SLENDERNESS = 10_000.0, 8.0
#: The height of the apex, in scale heights, from which the density varies by over a fifth.
NOTICEABLE_HEIGHT = 0.2
_LEAST_RATIO_ERROR = 0.01  # relative, of a ratio of two periods
_CONTRASTS_TRIED = np.array([1.5, 5, 1000])


class Doubt(NamedTuple):
    code: str
    label: str  # on each loop
    explanation: str  # on the event

    def remark(self, where: str = "", profiles: Iterable[str] = ()) -> Remark:
        """With `where`, it stands for the loops that have its label."""
        if not where:
            return Remark(self.code, f"{self.explanation}.")
        return Remark(self.code, f"{self.explanation} ({where}).", profiles, self.label)


STRONG_DAMPING = Doubt(
    "strong-damping",
    "strongly damped kink",
    "The kink is strongly damped: it fades before it settles into the quasi-mode that we fit. "
    "If its times come from a fit to the loop's motion, use --damping signal, which gives a "
    "different answer",
)
NO_RESISTIVE_LIMIT = Doubt(
    "no-resistive-limit",
    "no resistive limit",
    "No resistive mode tends to the ideal kink as the resistivity vanishes, so it may not be a "
    "mode of a real loop",
)
_UNITS = "Check the units: times in minutes given as seconds, or sizes in km given as Mm"
SUPERLUMINAL = Doubt("speed", "faster than light", f"v_Ai is above the speed of light. {_UNITS}")
TOO_FAST = Doubt(
    "speed",
    "v_Ai far above coronal values",
    f"v_Ai is above {CORONAL_SPEEDS[1]:.0f} km/s, far more than in coronal loops. {_UNITS}; or a "
    "sausage mode or a harmonic may have been taken for the kink",
)
TOO_SLOW = Doubt(
    "speed",
    "v_Ai far below coronal values",
    f"v_Ai is below {CORONAL_SPEEDS[0]:.0f} km/s, far less than in coronal loops. Check the units "
    "of the times and sizes; or the oscillation is a slow mode, or is driven and no mode at all",
)
_GRAVITY = "Stratification by gravity also lowers that ratio; --fit-scale-height allows for it"
TOO_FAT = Doubt(
    "stratification",
    "implausible radius",
    "The ratio of the kink's periods gives an implausibly fat loop, with a radius above "
    f"{WIDEST_RADIUS_KM / 1000:g} Mm or 1/{LEAST_SLENDERNESS:g} of its length. {_GRAVITY}",
)
STRATIFIED_SAUSAGE = Doubt(
    "stratified-sausage",
    "sausage mode in a stratified loop",
    "The density changes noticeably along this loop, but its sausage mode is computed as in a "
    "uniform one, so the answer is rough",
)


def loop_doubts(problem: Problem, loops: Loops, modes: Iterable[Mode]) -> dict[Doubt, Mask]:
    """For each doubt, the loops that it concerns. `modes` are those that were fitted."""
    modes = set(modes)
    kinks = [mode for mode in modes if mode.kind == KINK]
    doubts = {}
    if kinks and not problem.model.signal:
        doubts[NO_RESISTIVE_LIMIT] = ~np.all([_has_resistive_limit(loops, k) for k in kinks], 0)
    if problem.scale == SPEED:
        doubts |= speed_doubts(loops[SPEED], loops[SPEED])
    if problem.geometry is Geometry.FREE and len(kinks) == len(modes) > 1:
        is_wide = loops[RADIUS] > WIDEST_RADIUS_KM if problem.scale == SPEED else False
        doubts[TOO_FAT] = is_wide | (loops[SLENDERNESS] < LEAST_SLENDERNESS)
    if SCALE_HEIGHT in problem.free and len(kinks) < len(modes):
        doubts[STRATIFIED_SAUSAGE] = _is_stratified(loops[LENGTH], loops[SCALE_HEIGHT])
    return doubts


def speed_doubts(least: np.ndarray, greatest: np.ndarray) -> dict[Doubt, Mask]:
    """For ranges of v_Ai in km/s, of which no part is plausible."""
    return {
        SUPERLUMINAL: least >= LIGHT_SPEED_KM_S,
        TOO_FAST: (least > CORONAL_SPEEDS[1]) & (least < LIGHT_SPEED_KM_S),
        TOO_SLOW: greatest < CORONAL_SPEEDS[0],
    }


def event_doubts(problem: Problem, modes: Iterable[Mode]) -> Iterator[Remark]:
    """Those that the measurements raise by themselves. `modes` are those that were fitted."""
    modes = sorted(set(modes))
    length, height = problem.event.length, problem.event.scale_height
    if length and height and length.has_value and height.has_value:
        has_sausage = any(mode.kind == SAUSAGE for mode in modes)
        is_given = SCALE_HEIGHT not in problem.free
        if has_sausage and is_given and _is_stratified(length.value, height.value):
            yield STRATIFIED_SAUSAGE.remark()
    if SCALE_HEIGHT not in problem.free and (LENGTH in problem.values or not height):
        yield from _harmonics_too_close(problem)
    if problem.geometry is not Geometry.MEASURED:
        return
    for mode in modes:
        kR = mode.harmonic * np.pi * problem.values[RADIUS] / problem.values[LENGTH]
        is_signal = mode.kind == KINK and problem.model.signal
        most = LARGEST_SIGNAL_KR if is_signal else LARGEST_KR[mode.kind]
        if kR > most:
            yield Remark(
                "unverified",
                f"The {mode.name} mode has k radius = {kR:.3g}, and the solver is verified only up "
                f"to {most:g}. Check the length and the radius.",
            )


def unsearched_remark(problem: Problem, part: Mapping[str, Any]) -> Remark:
    """For one entry of `Refusals.unsearched`."""
    family = problem.family
    ranges = [
        f"{family.symbol if key == STEEPNESS else BY_KEY[key].plain} {span(ends)}"
        f"{' ' * bool(BY_KEY[key].unit)}{BY_KEY[key].unit}"
        for key, ends in part["ranges"].items()
    ]
    which = f"some loops with {listed(ranges)}" if ranges else "this loop"
    return Remark(
        "unsearched",
        f"With the {family.label}, {which} could not be searched. The solver refuses the "
        f"{part['mode']} mode there: {part['cause']}.",
        [family.name],
    )


def _has_resistive_limit(loops: Loops, mode: Mode) -> Mask:
    """The test is made for cold loops, so it takes the frequency without gas pressure."""
    cold = loops.changed({BETA: 0.0}) if loops.is_hot else loops
    omega = cold.frequency(mode.period)
    return has_resistive_limit(loops.profile, loops[CONTRAST], loops.kR(mode), omega)


def _is_stratified(length: Any, scale_height: Any) -> Any:
    return length / np.pi / scale_height > NOTICEABLE_HEIGHT


def _harmonics_too_close(problem: Problem) -> Iterator[Remark]:
    """Whether the kink's periods are closer than dispersion can make them in a plausible loop."""
    periods, values = kink_periods(problem.times), problem.values
    if len(periods) < 2:
        return
    if problem.geometry is Geometry.MEASURED:
        thickness, which = values[RADIUS] / values[LENGTH], "this size"
    else:
        widest = WIDEST_RADIUS_KM / values[LENGTH] if LENGTH in values else np.inf
        thickness, which = min(widest, 1 / LEAST_SLENDERNESS), "any plausible radius"
    known: dict[str, Any] = {key: values[key] for key in (LENGTH, SCALE_HEIGHT) if key in values}
    # A sharp edge disperses the most.
    steps = Loops(Step(), known | {THICKNESS: thickness, CONTRAST: _CONTRASTS_TRIED})
    least = np.fmin.reduce(steps.rate(periods[1]) / steps.rate(periods[0]))
    lowest, higher = (problem.times[timing] for timing in periods[:2])
    errors = [(each.error or 0) / each.value for each in (lowest, higher)]
    ratio = lowest.value / higher.value
    if ratio < least * (1 - 2 * max(math.hypot(*errors), _LEAST_RATIO_ERROR)):
        yield Remark(
            TOO_FAT.code,
            f"The {periods[0]} is {number(ratio)} times the {periods[1]}, but a loop of {which} "
            f"has at least {number(least)}. {_GRAVITY}.",
        )
