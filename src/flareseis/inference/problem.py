"""From an event to the question that it can answer: which data, which geometry, which unknowns."""

from numbers import Real as RealNumber
from typing import Any, NamedTuple

from flareseis.errors import InputError
from flareseis.events.event import Event, Measurement
from flareseis.inference.geometry import (
    THIN_TUBE,
    FixedGeometry,
    FreeGeometry,
    UncertainGeometry,
)
from flareseis.inference.priors import Prior
from flareseis.loop.plasma import COMPOSITION

TIMINGS = ("sausage_period", "sausage_damping_time", "kink_period", "kink_damping_time")
SPEED = "alfven_speed_km_s"
TRANSVERSE_TIME = "transverse_alfven_time_s"
LONGITUDINAL_TIME = "longitudinal_alfven_time_s"

# Relative errors. Below, the solvers' own error would show; above, a Gaussian makes no sense.
_ERROR_RANGE = (1e-6, 10.0)

Geometry = FixedGeometry | FreeGeometry | UncertainGeometry


class Problem(NamedTuple):
    """Everything that the profiles' models have in common."""

    timings: dict[str, Measurement]  # each with its error
    geometry: Geometry
    scale: str  # the parameter that sets the unit of time
    derived: tuple[str, ...]  # reported besides steepness, contrast and the scale
    density: Measurement | None
    priors: dict[str, Prior]  # those that are in use
    notes: tuple[str, ...]


def pose(event: Event, priors: dict[str, Prior], relative_error: float | None) -> Problem:
    """Raises InputError if the event has no period or damping time, or one without an error."""
    timings, notes = _timings(event, relative_error)
    modes = {name.partition("_")[0] for name in timings}
    geometry, scale, derived, assumed = _geometry(event, modes, priors["length_over_radius"])
    notes += assumed

    density = event.electron_density if scale == SPEED else None
    if density:
        derived.append("field_gauss")
        notes.append(f"The field strength assumes a plasma that is {COMPOSITION}.")
    elif event.electron_density:
        notes.append("The electron density is not used: without v_Ai there is no field strength.")
    if "sausage_period" in timings and "sausage_damping_time" not in timings:
        notes.append("With no sausage damping time, both trapped and leaky modes are allowed.")

    used = {"mu", "width", "contrast", scale} | ({"length_over_radius"} & set(derived))
    in_use = {name: prior for name, prior in priors.items() if name in used}
    return Problem(timings, geometry, scale, tuple(derived), density, in_use, tuple(notes))


def check_fraction(name: str, value: Any) -> None:
    number = isinstance(value, RealNumber) and not isinstance(value, bool)
    if not (number and _ERROR_RANGE[0] <= float(value) < 1):
        raise InputError(
            f"{name} must be a fraction from {_ERROR_RANGE[0]:g} to below 1, such as 0.1 for "
            f"10 %, not {value!r}"
        )


def _timings(event: Event, relative: float | None) -> tuple[dict[str, Measurement], list[str]]:
    if relative is not None:
        check_fraction("relative_error", relative)
    timings = {name: value for name, value in event.measurements.items() if name in TIMINGS}
    if not timings:
        raise InputError(f"nothing to infer from: give at least one of {', '.join(TIMINGS)}")
    bare = [name for name, measured in timings.items() if measured.error is None]
    notes = []
    if bare:
        if relative is None:
            raise InputError(
                f"no error is given for {', '.join(bare)}; give one, or assume a relative error "
                "with --relative-error 0.1 (in Python, relative_error=0.1)"
            )
        for name in bare:
            timings[name] = Measurement(timings[name].value, float(relative) * timings[name].value)
        notes.append(f"An error of {100 * relative:g} % is assumed for {', '.join(bare)}.")
    lowest, highest = _ERROR_RANGE
    for name, (value, error) in (event.measurements | timings).items():
        if error and not lowest * value <= error <= highest * value:
            raise InputError(
                f"{name}: the error must be between {lowest:g} and {highest:g} times the value, "
                f"not {error / value:.3g} times"
            )
    return timings, notes


def _geometry(
    event: Event, modes: set[str], length_over_radius: Prior
) -> tuple[Geometry, str, list[str], list[str]]:
    """The geometry, the scale parameter, the derived parameters and what was assumed."""
    length, radius = event.length, event.radius
    sizes = {"length_km": length, "radius_km": radius}
    uncertain = [name for name, size in sizes.items() if size and size.error]

    if length and radius:
        if uncertain:
            return UncertainGeometry(length, radius), SPEED, [TRANSVERSE_TIME, *uncertain], []
        fixed = FixedGeometry(radius.value / length.value, None, radius)
        return fixed, SPEED, [TRANSVERSE_TIME], ["L and R have no errors and count as exact."]

    if modes == {"sausage", "kink"}:
        free = FreeGeometry(length_over_radius, length, radius)
        notes = ["L and R are not both given, so their ratio is inferred from the two modes."]
        if length or radius:
            found = "radius_km" if length else "length_km"
            return free, SPEED, [TRANSVERSE_TIME, "length_over_radius", found, *uncertain], notes
        notes.append("With no size, R/v_Ai takes the place of v_Ai, with a prior of its own.")
        return free, TRANSVERSE_TIME, ["length_over_radius"], notes

    if modes == {"sausage"}:
        thin = FixedGeometry(0.0, None, radius)
        notes = ["L and R are not both given, so the loop is taken to be thin (kR = 0)."]
        if radius:
            return thin, SPEED, [TRANSVERSE_TIME, *uncertain], notes
        notes.append("With no radius, R/v_Ai takes the place of v_Ai, with a prior of its own.")
        if length:
            notes.append("The length is not used: a thin loop's sausage mode does not feel it.")
        return thin, TRANSVERSE_TIME, [], notes

    thin = FixedGeometry(THIN_TUBE, length, None)
    notes = ["L and R are not both given, so the tube is taken to be thin (kR << 1)."]
    if length:
        return thin, SPEED, uncertain, notes
    notes.append("With no length, L/v_Ai takes the place of v_Ai, with a prior of its own.")
    if radius:
        notes.append("The radius is not used: a thin tube's kink mode does not feel it.")
    return thin, LONGITUDINAL_TIME, [], notes
