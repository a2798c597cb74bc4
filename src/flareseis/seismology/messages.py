"""The notes and warnings that `invert` and `infer` share.

Notes say what was assumed of an event, and which of its measurements play no part. Warnings give
reasons not to trust a loop or an event, whichever method is applied to it.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from flareseis.arrays import Mask
from flareseis.modes.alfven_waves import has_resistive_limit
from flareseis.modes.ideal.solver import LARGEST_KR
from flareseis.modes.kink_signal import LARGEST_SIGNAL_KR
from flareseis.modes.kink_signal_fit import DAMPING_TIMES_FITTED, LEAST_CYCLES
from flareseis.profiles import Step
from flareseis.quantities import (
    ALFVEN_SPEED,
    ALL,
    BETA,
    CONTRAST,
    EXTERNAL_TEMPERATURE,
    KINK,
    LENGTH,
    LENGTH_OVER_RADIUS,
    MEASURABLE,
    MODE_TIMES,
    RADIUS,
    RADIUS_OVER_LENGTH,
    SAUSAGE,
    SCALE_HEIGHT,
    STAND_INS,
    STEEPNESS,
    TEMPERATURE,
    Mode,
    ModeTime,
)
from flareseis.seismology.forward import LoopArray
from flareseis.seismology.plasma import COMPOSITION, outside_note
from flareseis.seismology.problem import DENSITIES, Geometry, Problem, kink_periods, why_unusable
from flareseis.text import Message, listed, number, span

_ROUNDING_OF_RATIO = 0.1  # tables give it to two digits


def assumption_notes(problem: Problem) -> Iterator[Message]:
    """Those that hold whichever method solves the problem."""
    event = problem.event
    for timing in (each for each in MODE_TIMES if each.name in event.measurements):
        if reason := why_unusable(timing, event, problem.family):
            yield Message("unused", f"The {timing} is not used: {reason}.")
    yield from _stand_in_notes(problem)
    if problem.times:
        yield from _geometry_notes(problem)
        yield from _temperature_notes(problem)
        yield from _density_notes(problem)
        yield from _stratification_notes(problem)
        yield from _signal_notes(problem)


def missing_sizes(problem: Problem) -> list[str]:
    sizes = {"length": problem.event.length, "radius": problem.event.radius}
    return [name for name, size in sizes.items() if not (size and size.has_value)]


def _stand_in_notes(problem: Problem) -> Iterator[Message]:
    """A ratio such as tau / P is not used without its denominator, or beside its numerator."""
    given = problem.event.measurements
    for name, stand_in in STAND_INS.items():
        if not (ratio := given.get(name)):
            continue
        spoken = MEASURABLE[name].spoken
        numerator, denominator = given.get(stand_in.numerator), given.get(stand_in.denominator)
        if not (denominator and denominator.has_value and numerator):
            needed = MEASURABLE[stand_in.denominator].noun
            yield Message("unused", f"The {spoken} is not used: it needs the {needed}.")
        elif ratio.has_value and numerator.has_value:
            implied = numerator.value / denominator.value
            if abs(implied / ratio.value - 1) > _ROUNDING_OF_RATIO:
                yield Message(
                    "unused",
                    f"The {spoken}, {ratio}, is not used: the given "
                    f"{MEASURABLE[stand_in.numerator].noun} makes {stand_in.symbol} {implied:.3g}.",
                )


def _geometry_notes(problem: Problem) -> Iterator[Message]:
    if problem.geometry is Geometry.MEASURED:
        are_fundamentals = all(mode.harmonic == 1 for mode in problem.modes)
        start = "Modes are taken as fundamentals, and the" if are_fundamentals else "We take the"
        yield Message("outer-edge", f"{start} radius as the outer edge (R + l/2 for a layer).")
        return
    limit = problem.parameters.get(LENGTH_OVER_RADIUS)
    if problem.geometry is Geometry.THIN_TUBE:
        assumed = "a thin tube is assumed (kR << 1)"
    elif problem.geometry is Geometry.THIN_LOOP:
        assumed = "a thin loop is assumed (kR = 0)"
    elif len(problem.modes) > 1:
        assumed = "length/radius is an unknown, and is inferred from the modes"
    elif limit:
        assumed = "length/radius is an unknown"
    else:
        assumed = "every length/radius that traps the mode is allowed"
    within = f"; the measured limit makes it {limit}" if limit else ""
    yield Message("geometry", f"Without the {listed(missing_sizes(problem))}, {assumed}{within}.")

    for key in (LENGTH, RADIUS):
        name = ALL[key].name
        size = getattr(problem.event, name)
        if size and not size.has_value and not limit:
            yield _only_a_limit(name, size)
        elif size and size.has_value and key not in problem.parameters:
            mode = "loop's sausage" if key == LENGTH else "tube's kink"
            yield Message("unused", f"The {name} is not used: a thin {mode} mode does not feel it.")


def _temperature_notes(problem: Problem) -> Iterator[Message]:
    event = problem.event
    if not problem.is_hot:
        if problem.has_size:
            yield Message(
                "cold",
                "Without a temperature the loop is taken to be cold. If it is hot, as flare loops "
                "are, v_Ai and B are overestimates.",
            )
        elif event.temperature:
            yield Message(
                "unused", "The temperature is not used: beta needs v_Ai, and so the loop's size."
            )
        return
    if event.temperature and problem.parameters[TEMPERATURE] is None:
        yield Message("unused", "The temperature is fitted, and the given one is not used.")
    if EXTERNAL_TEMPERATURE not in problem.parameters:
        if event.external_temperature:
            yield _only_a_limit("external temperature", event.external_temperature)
        yield Message("outside", outside_note(problem.values.get(TEMPERATURE)))


def _density_notes(problem: Problem) -> Iterator[Message]:
    if not problem.density:
        return
    key, density = problem.density
    name = ALL[key].spoken
    if not problem.has_size:
        yield Message("unused", f"The {name} is not used: the field strength needs v_Ai.")
        return
    plasma = "" if key == DENSITIES[0] else f" ({COMPOSITION})"
    yield Message("field", f"The field takes the {name} as that on the axis{plasma}.")
    if not density.has_value:
        yield Message("limit", f"The {name} is a limit, {density}, so the field is only bounded.")
    for other in (ALL[each] for each in DENSITIES if each != key):
        if getattr(problem.event, other.name):
            yield Message("unused", f"The {other.spoken} is not used, since the {name} is given.")


def _stratification_notes(problem: Problem) -> Iterator[Message]:
    given = problem.event.scale_height
    if SCALE_HEIGHT in problem.parameters:
        yield Message(
            "apex",
            "The loop is taken as a semicircle whose density falls with height. Its contrast, v_Ai "
            "and density are those at the apex.",
        )
        if given and problem.options.fit_scale_height:
            yield Message("unused", "The scale height is fitted, and the given one is not used.")
    elif given:
        yield Message("unused", "The scale height is not used: that takes a kink and the length.")

    periods = kink_periods(problem.times)
    for higher in periods[1:]:
        lowest = periods[0]
        ratio = problem.seconds[lowest] / problem.seconds[higher]
        uniform = higher.mode.harmonic / lowest.mode.harmonic
        if ratio > uniform:
            yield Message(
                "widening",
                f"The {lowest} is {ratio:.4g} times the {higher}. A ratio above {number(uniform)} "
                "points to a loop that widens with height, which we do not model.",
            )


def _signal_notes(problem: Problem) -> Iterator[Message]:
    signal, options = problem.model.signal, problem.options
    if signal:
        window = f"{DAMPING_TIMES_FITTED:g} damping times, and at least {LEAST_CYCLES:g} periods"
        if signal.cycles:
            window = f"{signal.cycles:g} periods"
        envelope = "a Gaussian" if signal.is_gaussian else "an exponential"
        yield Message(
            "signal",
            f"The kink's times are taken as those of a cosine with {envelope} envelope, fitted to "
            f"the loop's motion from its release for {window}.",
        )
    elif options.push is not None and any(mode.kind == KINK for mode in problem.modes):
        yield Message("unused", "The push is not used: it applies only with --damping signal.")


def _only_a_limit(name: str, limit: object) -> Message:
    return Message("unused", f"The {name} is only a limit, {limit}, and is taken as not measured.")


LIGHT_SPEED_KM_S = 299_792.458
#: v_Ai in km/s. Coronal loops have about 200 to 3000, so this leaves a factor of three to four.
CORONAL_SPEEDS = (50.0, 10_000.0)
#: Loops that are seen to oscillate are a few Mm wide, and ten or more radii long.
WIDEST_RADIUS_KM, LEAST_LENGTH_IN_RADII = 10_000.0, 8.0
#: The height of the apex, in scale heights, from which the density varies by over a fifth.
NOTICEABLE_HEIGHT = 0.2
_LEAST_RATIO_ERROR = 0.01  # relative, of a ratio of two periods
_CONTRASTS_TRIED = np.array([1.5, 5, 1000])


class WarningKind(NamedTuple):
    code: str
    label: str  # on each loop
    explanation: str  # on the event

    def message(self, where: str = "", profiles: Iterable[str] = ()) -> Message:
        """With `where`, it stands for the loops that have its label."""
        if not where:
            return Message(self.code, f"{self.explanation}.")
        return Message(self.code, f"{self.explanation} ({where}).", profiles, self.label)


STRONG_DAMPING = WarningKind(
    "strong-damping",
    "strongly damped kink",
    "The kink is strongly damped: it fades before it settles into the quasi-mode that we fit. "
    "If its times come from a fit to the loop's motion, use --damping signal, which gives a "
    "different answer",
)
NO_RESISTIVE_LIMIT = WarningKind(
    "no-resistive-limit",
    "no resistive limit",
    "No resistive mode tends to the ideal kink as the resistivity vanishes, so it may not be a "
    "mode of a real loop",
)
_UNITS = "Check the units: times in minutes given as seconds, or sizes in km given as Mm"
SUPERLUMINAL = WarningKind(
    "speed", "faster than light", f"v_Ai is above the speed of light. {_UNITS}"
)
TOO_FAST = WarningKind(
    "speed",
    "v_Ai far above coronal values",
    f"v_Ai is above {CORONAL_SPEEDS[1]:.0f} km/s, far more than in coronal loops. {_UNITS}; or a "
    "sausage mode or a harmonic may have been taken for the kink",
)
TOO_SLOW = WarningKind(
    "speed",
    "v_Ai far below coronal values",
    f"v_Ai is below {CORONAL_SPEEDS[0]:.0f} km/s, far less than in coronal loops. Check the units "
    "of the times and sizes; or the oscillation is a slow mode, or is driven and no mode at all",
)
_GRAVITY = "Stratification by gravity also lowers that ratio; --fit-scale-height allows for it"
TOO_FAT = WarningKind(
    "stratification",
    "implausible radius",
    "The ratio of the kink's periods gives an implausibly fat loop, with a radius above "
    f"{WIDEST_RADIUS_KM / 1000:g} Mm or 1/{LEAST_LENGTH_IN_RADII:g} of its length. {_GRAVITY}",
)
STRATIFIED_SAUSAGE = WarningKind(
    "stratified-sausage",
    "sausage mode in a stratified loop",
    "The density changes noticeably along this loop, but its sausage mode is computed as in a "
    "uniform one, so the answer is rough",
)


def loop_doubts(
    problem: Problem, loops: LoopArray, modes: Iterable[Mode]
) -> dict[WarningKind, Mask]:
    """For each doubt, the loops that it concerns. `modes` are those that were fitted."""
    modes = set(modes)
    kinks = [mode for mode in modes if mode.kind == KINK]
    doubts = {}
    if kinks and not problem.model.signal:
        have_limits = [_has_resistive_limit(loops, kink) for kink in kinks]
        doubts[NO_RESISTIVE_LIMIT] = ~np.all(have_limits, axis=0)
    if problem.has_size:
        doubts |= speed_doubts(loops[ALFVEN_SPEED], loops[ALFVEN_SPEED])
    if problem.geometry is Geometry.FREE and len(kinks) == len(modes) > 1:
        is_wide = loops[RADIUS] > WIDEST_RADIUS_KM if problem.has_size else False
        doubts[TOO_FAT] = is_wide | (loops[LENGTH_OVER_RADIUS] < LEAST_LENGTH_IN_RADII)
    if SCALE_HEIGHT in problem.free and len(kinks) < len(modes):
        doubts[STRATIFIED_SAUSAGE] = _is_stratified(loops[LENGTH], loops[SCALE_HEIGHT])
    return doubts


def speed_doubts(least: np.ndarray, greatest: np.ndarray) -> dict[WarningKind, Mask]:
    """For ranges of v_Ai in km/s, of which no part is plausible."""
    return {
        SUPERLUMINAL: least >= LIGHT_SPEED_KM_S,
        TOO_FAST: (least > CORONAL_SPEEDS[1]) & (least < LIGHT_SPEED_KM_S),
        TOO_SLOW: greatest < CORONAL_SPEEDS[0],
    }


def event_doubts(problem: Problem, modes: Iterable[Mode]) -> Iterator[Message]:
    """Those that the measurements raise by themselves. `modes` are those that were fitted."""
    modes = sorted(set(modes))
    length, height = problem.event.length, problem.event.scale_height
    if length and height and length.has_value and height.has_value:
        has_sausage = any(mode.kind == SAUSAGE for mode in modes)
        is_given = SCALE_HEIGHT not in problem.free
        if has_sausage and is_given and _is_stratified(length.value, height.value):
            yield STRATIFIED_SAUSAGE.message()
    if SCALE_HEIGHT not in problem.free and (LENGTH in problem.values or not height):
        yield from _harmonics_too_close(problem)
    if problem.geometry is not Geometry.MEASURED:
        return
    for mode in modes:
        kR = mode.harmonic * np.pi * problem.values[RADIUS] / problem.values[LENGTH]
        is_signal = mode.kind == KINK and problem.model.signal
        most = LARGEST_SIGNAL_KR if is_signal else LARGEST_KR[mode.kind]
        if kR > most:
            yield Message(
                "unverified",
                f"The {mode.name} mode has k radius = {kR:.3g}, and the solver is verified only up "
                f"to {most:g}. Check the length and the radius.",
            )


def unsearched_message(problem: Problem, part: Mapping[str, Any]) -> Message:
    """For one entry of `SolverFailures.unsearched`."""
    family = problem.family
    ranges = [
        f"{family.symbol if key == STEEPNESS else ALL[key].plain} {span(ends)} {ALL[key].unit}"
        for key, ends in part["ranges"].items()
    ]
    which = f"some loops with {listed(map(str.rstrip, ranges))}" if ranges else "this loop"
    return Message(
        "unsearched",
        f"With the {family.label}, {which} could not be searched. The solver refuses the "
        f"{part['mode']} mode there: {part['cause']}.",
        [family.name],
    )


def _has_resistive_limit(loops: LoopArray, mode: Mode) -> Mask:
    """The test is made for cold loops, so it takes the frequency without gas pressure."""
    cold = loops.changed({BETA: 0.0}) if loops.is_hot else loops
    omega = cold.frequency(mode.period)
    return has_resistive_limit(loops.profile, loops[CONTRAST], loops.kR(mode), omega)


def _is_stratified(length: Any, scale_height: Any) -> Any:
    return length / np.pi / scale_height > NOTICEABLE_HEIGHT


def _harmonics_too_close(problem: Problem) -> Iterator[Message]:
    """Whether the kink's periods are closer than dispersion can make them in a plausible loop."""
    periods, values = kink_periods(problem.times), problem.values
    if len(periods) < 2:
        return
    if problem.geometry is Geometry.MEASURED:
        fattest, which = values[RADIUS] / values[LENGTH], "this size"
    else:
        widest = WIDEST_RADIUS_KM / values[LENGTH] if LENGTH in values else np.inf
        fattest, which = min(widest, 1 / LEAST_LENGTH_IN_RADII), "any plausible radius"
    known: dict[str, Any] = {key: values[key] for key in (LENGTH, SCALE_HEIGHT) if key in values}
    # A sharp edge disperses the most.
    steps = LoopArray(Step(), known | {RADIUS_OVER_LENGTH: fattest, CONTRAST: _CONTRASTS_TRIED})
    least = np.fmin.reduce(steps.rate(periods[1]) / steps.rate(periods[0]))
    lowest, higher = (problem.times[timing] for timing in periods[:2])
    errors = [(each.error or 0) / each.value for each in (lowest, higher)]
    ratio = lowest.value / higher.value
    if ratio < least * (1 - 2 * max(math.hypot(*errors), _LEAST_RATIO_ERROR)):
        yield Message(
            TOO_FAT.code,
            f"The {periods[0]} is {number(ratio)} times the {periods[1]}, but a loop of {which} "
            f"has at least {number(least)}. {_GRAVITY}.",
        )


ALLOWED_ERROR = 0.1  # in a fitted time; the contrast is about proportional to the damping time
# kR sqrt(contrast - 1) at which the errors are found, from next to none to past the cutoff.
_SCALED_WAVENUMBERS = np.array([0.2, 0.45, 0.6, 0.75, 0.9, 1.1, 1.4, 2, 3, 5])
_EFFECTS = {
    "contrast": "the mode then leaks less, so the contrast comes out too high",
    "steepness": "the mode then leaks less, so the edge comes out wrong",
    "speed": "the period is then shorter, so v_Ai comes out too high",
}


def thin_loop_warning(problem: Problem, length_in_radii: float, affected: str) -> Message:
    """`affected` is what the answer would get wrong: "contrast", "steepness" or "speed"."""
    length, radius = problem.event.length, problem.event.radius
    need = f"at least {length_in_radii:.3g} radii long"
    if radius and radius.has_value:
        need += f", which is {length_in_radii * radius.value / 1000:.3g} Mm"
    elif length and length.has_value:
        need += f", which needs a radius under {length.value / length_in_radii / 1000:.3g} Mm"
    return Message(
        "thin-loop",
        f"The answer is for a thin loop, and holds to about {100 * ALLOWED_ERROR:g} % only if the "
        f"loop is {need}. Flare loops are often fatter: {_EFFECTS[affected]}. Give both the length "
        "and the radius.",
    )


def least_slenderness(thin: LoopArray, timings: Sequence[ModeTime]) -> float:
    """The L / radius below which a time of one of this flat array of loops is off by 10 %."""
    count, nodes = len(thin[CONTRAST]), len(_SCALED_WAVENUMBERS)
    repeated = thin.take(np.arange(count).repeat(nodes))
    kR = np.tile(_SCALED_WAVENUMBERS, count) / np.sqrt(repeated[CONTRAST] - 1)
    sizes = kR / repeated.changed({RADIUS_OVER_LENGTH: 1.0}).kR(timings[0].mode)
    fat = repeated.changed({RADIUS_OVER_LENGTH: sizes})
    errors = [np.abs(fat.rate(t) / thin.rate(t).repeat(nodes) - 1) for t in timings]
    worst = np.fmax.accumulate(np.max(errors, axis=0).reshape(count, nodes), axis=1)
    # The errors grow about as the square of the size.
    rows = zip(worst, sizes.reshape(count, nodes) ** 2, strict=True)
    return float(np.nanmin([np.interp(ALLOWED_ERROR, *row) for row in rows]) ** -0.5)
