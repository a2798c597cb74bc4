"""Say in words what was assumed of an event, and which of its measurements play no part."""

from collections.abc import Iterator

from flareseis.loop.plasma import COMPOSITION, outside_note
from flareseis.loop.timings import KINDS, KINK, TIMINGS, Mode
from flareseis.modes.cosine_fit import DAMPING_TIMES_FITTED, LEAST_CYCLES
from flareseis.output.wording import listed, number
from flareseis.problem import DENSITIES, Geometry, Problem, kink_periods, why_unusable
from flareseis.quantities import (
    BY_KEY,
    LENGTH,
    OUTSIDE,
    RADIUS,
    SCALE_HEIGHT,
    SLENDERNESS,
    SPEED,
    TEMPERATURE,
)
from flareseis.remarks import Remark

_ROUNDING_OF_QUALITY = 0.1  # tables give it to two digits


def assumption_notes(problem: Problem) -> Iterator[Remark]:
    """Those that hold whichever method solves the problem."""
    event = problem.event
    for timing in (each for each in TIMINGS if each.name in event.measurements):
        if reason := why_unusable(timing, event, problem.family):
            yield Remark("unused", f"The {timing} is not used: {reason}.")
    yield from _quality_notes(problem)
    if problem.times:
        yield from _geometry_notes(problem)
        yield from _temperature_notes(problem)
        yield from _density_notes(problem)
        yield from _stratification_notes(problem)
        yield from _signal_notes(problem)


def missing_sizes(problem: Problem) -> list[str]:
    sizes = {"length": problem.event.length, "radius": problem.event.radius}
    return [name for name, size in sizes.items() if not (size and size.has_value)]


def _quality_notes(problem: Problem) -> Iterator[Remark]:
    given = problem.event.measurements
    for mode in map(Mode, KINDS):
        if not (quality := given.get(f"{mode.name}_quality")):
            continue
        period, damping_time = given.get(mode.period.name), given.get(mode.damping_time.name)
        if not (period and period.has_value and damping_time):
            yield Remark("unused", f"The {mode.name} quality is not used: it needs the period.")
        elif quality.has_value and damping_time.has_value:
            ratio = damping_time.value / period.value
            if abs(ratio / quality.value - 1) > _ROUNDING_OF_QUALITY:
                yield Remark(
                    "unused",
                    f"The {mode.name} quality, {quality}, is not used: the given damping time "
                    f"makes tau/P {ratio:.3g}.",
                )


def _geometry_notes(problem: Problem) -> Iterator[Remark]:
    if problem.geometry is Geometry.MEASURED:
        are_fundamentals = all(mode.harmonic == 1 for mode in problem.modes)
        start = "Modes are taken as fundamentals, and the" if are_fundamentals else "We take the"
        yield Remark("outer-edge", f"{start} radius as the outer edge (R + l/2 for a layer).")
        return
    limit = problem.parameters.get(SLENDERNESS)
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
    yield Remark("geometry", f"Without the {listed(missing_sizes(problem))}, {assumed}{within}.")

    for key in (LENGTH, RADIUS):
        name = BY_KEY[key].name
        size = getattr(problem.event, name)
        if size and not size.has_value and not limit:
            yield _only_a_limit(name, size)
        elif size and size.has_value and key not in problem.parameters:
            mode = "loop's sausage" if key == LENGTH else "tube's kink"
            yield Remark("unused", f"The {name} is not used: a thin {mode} mode does not feel it.")


def _temperature_notes(problem: Problem) -> Iterator[Remark]:
    event = problem.event
    if not problem.is_hot:
        if problem.scale == SPEED:
            yield Remark(
                "cold",
                "Without a temperature the loop is taken to be cold. If it is hot, as flare loops "
                "are, v_Ai and B are overestimates.",
            )
        elif event.temperature:
            yield Remark(
                "unused", "The temperature is not used: beta needs v_Ai, and so the loop's size."
            )
        return
    if event.temperature and problem.parameters[TEMPERATURE] is None:
        yield Remark("unused", "The temperature is fitted, and the given one is not used.")
    if OUTSIDE not in problem.parameters:
        if event.external_temperature:
            yield _only_a_limit("external temperature", event.external_temperature)
        yield Remark("outside", outside_note(problem.values.get(TEMPERATURE)))


def _density_notes(problem: Problem) -> Iterator[Remark]:
    if not problem.density:
        return
    key, density = problem.density
    name = BY_KEY[key].spoken
    if problem.scale != SPEED:
        yield Remark("unused", f"The {name} is not used: the field strength needs v_Ai.")
        return
    plasma = "" if key == DENSITIES[0] else f" ({COMPOSITION})"
    yield Remark("field", f"The field takes the {name} as that on the axis{plasma}.")
    if not density.has_value:
        yield Remark("limit", f"The {name} is a limit, {density}, so the field is only bounded.")
    for other in (BY_KEY[each] for each in DENSITIES if each != key):
        if getattr(problem.event, other.name):
            yield Remark("unused", f"The {other.spoken} is not used, since the {name} is given.")


def _stratification_notes(problem: Problem) -> Iterator[Remark]:
    given = problem.event.scale_height
    if SCALE_HEIGHT in problem.parameters:
        yield Remark(
            "apex",
            "The loop is taken as a semicircle whose density falls with height. Its contrast, v_Ai "
            "and density are those at the apex.",
        )
        if given and problem.options.fit_scale_height:
            yield Remark("unused", "The scale height is fitted, and the given one is not used.")
    elif given:
        yield Remark("unused", "The scale height is not used: that takes a kink and the length.")

    periods = kink_periods(problem.times)
    for higher in periods[1:]:
        lowest = periods[0]
        ratio = problem.times[lowest].value / problem.times[higher].value
        uniform = higher.mode.harmonic / lowest.mode.harmonic
        if ratio > uniform:
            yield Remark(
                "widening",
                f"The {lowest} is {ratio:.4g} times the {higher}. A ratio above {number(uniform)} "
                "points to a loop that widens with height, which we do not model.",
            )


def _signal_notes(problem: Problem) -> Iterator[Remark]:
    signal, options = problem.model.signal, problem.options
    if signal:
        window = f"{DAMPING_TIMES_FITTED:g} damping times, and at least {LEAST_CYCLES:g} periods"
        if signal.cycles:
            window = f"{signal.cycles:g} periods"
        envelope = "a Gaussian" if signal.is_gaussian else "an exponential"
        yield Remark(
            "signal",
            f"The kink's times are taken as those of a cosine with {envelope} envelope, fitted to "
            f"the loop's motion from its release for {window}.",
        )
    elif options.push is not None and any(mode.kind == KINK for mode in problem.modes):
        yield Remark("unused", "The push is not used: it applies only with --damping signal.")


def _only_a_limit(name: str, limit: object) -> Remark:
    return Remark("unused", f"The {name} is only a limit, {limit}, and is taken as not measured.")
