"""From an event to the question that it can answer: which data, which geometry, which unknowns."""

import math
from collections.abc import Mapping
from numbers import Real as RealNumber
from typing import Any, NamedTuple

from flareseis.errors import InputError
from flareseis.events.event import QUANTITIES, Event, Form, Measurement
from flareseis.inference.forms import Knowledge, knowledge
from flareseis.inference.geometry import FixedRatio, FreeRatio, SizePrior, UncertainRatio
from flareseis.inference.priors import ALLOWED, Prior
from flareseis.loop.model import THIN_TUBE
from flareseis.loop.plasma import COLD_NOTE, COMPOSITION, check_temperatures, outside_note
from flareseis.loop.timings import DRIVEN_KINK, KINK, SAUSAGE, TIMINGS, Timing

SPEED = "alfven_speed_km_s"
TRANSVERSE_TIME = "transverse_alfven_time_s"
LONGITUDINAL_TIME = "longitudinal_alfven_time_s"
TEMPERATURE, OUTSIDE = "temperature_MK", "external_temperature_MK"

# Relative errors. Below, the solvers' own error would show; above, a Gaussian makes no sense.
_ERROR_RANGE = (1e-6, 10.0)


class Problem(NamedTuple):
    """Everything that the profiles' models have in common."""

    timings: dict[Timing, Measurement]  # each value with its error
    geometry: SizePrior
    scale: str  # the parameter that sets the unit of time
    derived: tuple[str, ...]  # reported besides steepness, contrast and the scale
    known: dict[str, Knowledge]  # of the contrast and any temperatures
    ranged: frozenset[str]  # those measured as a range, which is a prior only in form
    density: Knowledge | None
    priors: dict[str, Prior]
    notes: tuple[str, ...]

    @property
    def is_hot(self) -> bool:
        return TEMPERATURE in self.known

    def reported_priors(self) -> dict[str, Prior]:
        """Format version 1 gives those of both kinds of steepness, whichever profiles are used."""
        return {name: self.priors[name] for name in ("mu", "width")}


def pose(
    event: Event, priors: Mapping[str, Prior], relative_error: float | None, fit_temperature: bool
) -> Problem:
    """Raises InputError if the event has no period or damping time, or one without an error."""
    timings, notes = _timings(event, relative_error)
    priors = dict(priors)
    geometry, scale, derived = _geometry(event, timings, priors, notes)
    known: dict[str, Knowledge] = {"contrast": priors["contrast"]}
    if event.contrast:
        known["contrast"] = _known("contrast", event.contrast, priors["contrast"])
    known |= _temperatures(event, priors, scale, fit_temperature, notes)

    density = None
    if event.electron_density and not event.electron_density.has_value:
        notes.append("The electron density is only a limit, so there is no field strength.")
    elif event.electron_density and scale == SPEED:
        density = _known("electron_density", event.electron_density)
        derived.append("field_gauss")
        notes.append(f"The field strength assumes a plasma that is {COMPOSITION}.")
    elif event.electron_density:
        notes.append("The electron density is not used: without v_Ai there is no field strength.")
    if TEMPERATURE in known:
        derived += [TEMPERATURE] * (not isinstance(known[TEMPERATURE], float)) + ["beta"]
    sausages = {timing.is_period for timing in timings if timing.mode.kind == SAUSAGE}
    if sausages == {True} and (geometry.varies or geometry.ratio):
        notes.append("With no sausage damping time, both trapped and leaky modes are allowed.")

    ranged = {
        QUANTITIES[name].key for name, x in event.measurements.items() if x.form is Form.RANGE
    }
    ranged &= known.keys()
    return Problem(
        timings,
        geometry,
        scale,
        tuple(derived),
        known,
        frozenset(ranged),
        density,
        priors,
        (*notes,),
    )


def check_fraction(name: str, value: Any) -> None:
    number = isinstance(value, RealNumber) and not isinstance(value, bool)
    if not (number and _ERROR_RANGE[0] <= float(value) < 1):
        raise InputError(
            f"{name} must be a fraction from {_ERROR_RANGE[0]:g} to below 1, such as 0.1 for "
            f"10 %, not {value!r}"
        )


def _known(name: str, measured: Measurement, prior: Prior | None = None) -> Knowledge:
    allowed = ALLOWED.get(QUANTITIES[name].key, (0.0, math.inf))
    return knowledge(name, measured, allowed, prior or Prior(*allowed))


def _timings(event: Event, relative: float | None) -> tuple[dict[Timing, Measurement], list[str]]:
    given = {t: event.measurements[t.name] for t in TIMINGS if t.name in event.measurements}
    timings = {t: x for t, x in given.items() if t.mode.kind != KINK or x.form is not Form.UNDAMPED}
    notes = [DRIVEN_KINK] * (len(timings) < len(given))
    if not timings:
        raise InputError("nothing to infer from: give a period or a damping time of either mode")
    if bare := [timing for timing, x in timings.items() if x.has_value and not x.error]:
        names = ", ".join(timing.name for timing in bare)
        if relative is None:
            zero = [timing.name for timing in bare if timings[timing].form is Form.EXACT]
            fault = (
                f"the error of {', '.join(zero)} is zero"
                if zero
                else f"no error is given for {names}"
            )
            raise InputError(
                f"{fault}; give a positive one, or assume a relative error with "
                "--relative-error 0.1 (in Python, relative_error=0.1)"
            )
        for timing in bare:
            value = timings[timing].value
            timings[timing] = Measurement(value, float(relative) * value).with_unit("s")
        notes.append(f"An error of {100 * relative:g} % is assumed for {names}.")
    lowest, highest = _ERROR_RANGE
    for name, x in (event.measurements | {t.name: x for t, x in timings.items()}).items():
        if x.has_value and x.error and not x.dex and not lowest <= x.error / x.value <= highest:
            raise InputError(
                f"{name}: the error must be between {lowest:g} and {highest:g} times the value, "
                f"not {x.error / x.value:.3g} times"
            )
    return timings, notes


def _temperatures(
    event: Event, priors: Mapping[str, Prior], scale: str, is_fitted: bool, notes: list[str]
) -> dict[str, Knowledge]:
    inside, outside = None if is_fitted else event.temperature, event.external_temperature
    if not (is_fitted or inside):
        notes += [COLD_NOTE] * (scale == SPEED)
        return {}
    if scale != SPEED:
        if is_fitted:
            raise InputError("fitting the temperature takes the loop's size, which gives v_Ai")
        notes.append("The temperature is not used: beta needs v_Ai, and so the loop's size.")
        return {}
    known: dict[str, Knowledge] = {TEMPERATURE: priors[TEMPERATURE]}
    if inside:
        known[TEMPERATURE] = _known("temperature", inside, priors[TEMPERATURE])
    elif event.temperature:
        notes.append("The temperature is fitted, and the given one is not used.")
    central = inside.value if inside and inside.has_value else None
    if outside and outside.has_value:
        check_temperatures(central or math.inf, outside.value)
        return known | {OUTSIDE: _known("external_temperature", outside)}
    notes.append(outside_note(central))
    return known


def _geometry(
    event: Event, timings: Mapping[Timing, Measurement], priors: dict[str, Prior], notes: list[str]
) -> tuple[SizePrior, str, list[str]]:
    """The prior of the size, the scale parameter and the derived parameters."""
    length, radius = (x if x and x.has_value else None for x in (event.length, event.radius))
    sizes = {"length_km": length, "radius_km": radius}
    uncertain = [name for name, size in sizes.items() if size and size.error]
    if length and radius:
        if uncertain:
            return UncertainRatio(length, radius), SPEED, [TRANSVERSE_TIME, *uncertain]
        notes.append("L and R have no errors and count as exact.")
        return FixedRatio(radius.value / length.value, None, radius), SPEED, [TRANSVERSE_TIME]

    modes = {timing.mode for timing in timings}
    cause = None
    if len(modes) > 1:
        cause = (
            "is inferred from the two modes" if len(modes) == 2 else "is inferred from the modes"
        )
    elif any(x.form is Form.UNDAMPED for x in timings.values()):
        cause = "is left to its prior, since a thin loop traps no sausage mode"
    if limit := _ratio_limit(event):
        prior = priors["length_over_radius"]
        priors["length_over_radius"] = _cut(prior, limit)
        cause = f"has its prior cut to the measured limit, {limit}"
    elif (event.length and not length) or (event.radius and not radius):
        notes.append("A limit on one size is not used without a value for the other.")
    if cause:
        notes.append(f"L and R are not both given, so their ratio {cause}.")
        free = FreeRatio(priors["length_over_radius"], length, radius)
        if length or radius:
            found = "radius_km" if length else "length_km"
            return free, SPEED, [TRANSVERSE_TIME, "length_over_radius", found, *uncertain]
        notes.append("With no size, R/v_Ai takes the place of v_Ai, with a prior of its own.")
        return free, TRANSVERSE_TIME, ["length_over_radius"]

    if modes.pop().kind == SAUSAGE:
        thin = FixedRatio(0.0, None, radius)
        notes.append("L and R are not both given, so the loop is taken to be thin (kR = 0).")
        if radius:
            return thin, SPEED, [TRANSVERSE_TIME, *uncertain]
        notes.append("With no radius, R/v_Ai takes the place of v_Ai, with a prior of its own.")
        if length:
            notes.append("The length is not used: a thin loop's sausage mode does not feel it.")
        return thin, TRANSVERSE_TIME, []

    thin = FixedRatio(THIN_TUBE, length, None)
    notes.append("L and R are not both given, so the tube is taken to be thin (kR << 1).")
    if length:
        return thin, SPEED, uncertain
    notes.append("With no length, L/v_Ai takes the place of v_Ai, with a prior of its own.")
    if radius:
        notes.append("The radius is not used: a thin tube's kink mode does not feel it.")
    return thin, LONGITUDINAL_TIME, []


def _ratio_limit(event: Event) -> Measurement | None:
    """The limit on L / radius that a limit on one size and a value of the other give."""
    length, radius = event.length, event.radius
    if not (length and radius) or length.has_value == radius.has_value:
        return None
    if length.has_value:
        is_lower, ratio = radius.low == 0, length.value / (radius.low or radius.high)
    else:
        is_lower, ratio = length.low > 0, (length.low or length.high) / radius.value
    return Measurement.at_least(ratio) if is_lower else Measurement.at_most(ratio)


def _cut(prior: Prior, limit: Measurement) -> Prior:
    cut = knowledge("length/radius", limit, ALLOWED["length_over_radius"], prior)
    assert isinstance(cut, Prior)
    return cut
