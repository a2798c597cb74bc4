"""Say in words what an inversion assumed and left out, and which measurement would help."""

import math
from collections.abc import Collection, Iterator

from flareseis.events.event import QUANTITIES, Event, Form
from flareseis.inversion.bounds import needs_fat_loop
from flareseis.inversion.choose import is_informative
from flareseis.inversion.columns import FIELD, SPEED
from flareseis.inversion.plan import CONTRAST, Geometry, Plan
from flareseis.loop.plasma import COLD_NOTE, COMPOSITION, outside_note
from flareseis.loop.timings import DRIVEN_KINK, KINK, KINK_DAMPING, KINK_PERIOD, SAUSAGE, TIMINGS
from flareseis.output.wording import listed
from flareseis.profiles import Profile

_FUNDAMENTALS = TIMINGS[:4]


def assumption_notes(event: Event, plan: Plan, family: Profile) -> Iterator[str]:
    """What stands in for the geometry, and how each measurement that is not fitted was taken."""
    missing = listed(_missing_sizes(plan))
    if plan.geometry is Geometry.MEASURED and plan.fitted:
        fundamentals = all(timing.mode.harmonic == 1 for timing in plan.times)
        start = "Modes are taken as fundamentals, and the" if fundamentals else "We take the"
        yield f"{start} radius as the outer edge (R + l/2 for a layer)."
    elif plan.geometry is Geometry.FROM_PERIODS:
        yield f"Without the {missing}, length/radius is inferred from the ratio of the two periods."
    elif plan.geometry is Geometry.THIN_TUBE:
        yield f"Without the {missing}, a thin tube is assumed (kR << 1)."
    elif needs_fat_loop(plan):
        yield f"Without the {missing}, every length/radius that traps the mode is allowed."
    elif plan.fitted:
        yield f"Without the {missing}, a thin loop is assumed (kR = 0)."

    for name, value in plan.fixed.items():
        yield f"The {name} is fixed at {value:g}."
    for timing in TIMINGS:
        if timing.name not in event.measurements or timing in (*plan.used, *plan.checks):
            continue
        if not is_informative(timing, family):
            yield f"The {timing} is not used: a step has no resonance to damp the kink."
        elif timing.mode.kind == KINK and math.isinf(event.measurements[timing.name].low):
            yield DRIVEN_KINK
        elif timing.key not in plan.limits and plan.fitted:
            yield (
                f"The {timing} is not used: combining two modes takes length and radius, or both "
                "periods."
            )
    yield from _temperature_notes(event, plan)
    yield from _form_notes(event, plan)


def result_notes(event: Event, keys: Collection[str]) -> Iterator[str]:
    """On the columns that the results have, or lack."""
    if "tttb_steepness" in keys:
        yield (
            "TTTB values are what the thin-tube, thin-boundary formula makes of the kink period "
            "and damping time at the same contrast."
        )
    if FIELD in keys:
        yield f"The field takes the electron density as that on the axis ({COMPOSITION})."
    elif event.electron_density:
        yield "The electron density is not used: the field strength needs v_Ai."
    elif SPEED in keys:
        yield "The electron density would give the field strength."


def advice_notes(event: Event, plan: Plan, family: Profile) -> Iterator[str]:
    """Which further measurement would help."""
    sizes = _missing_sizes(plan)
    unmeasured = [
        timing
        for timing in _FUNDAMENTALS
        if timing.name not in event.measurements and is_informative(timing, family)
    ]
    partners = [t for t in unmeasured if any(t.mode == used.mode for used in plan.used)]
    if not plan.fitted:
        yield "Measure the period and damping time of either mode."
        return
    if plan.unknowns_left and (len(plan.fitted) == 1 and (partners or CONTRAST in plan.free)):
        gain = "determine the loop" if plan.unknowns_left == 1 else "narrow this to a curve"
        assumed = ["an assumed contrast"] if CONTRAST in plan.free else []
        either = listed([*(f"the {timing}" for timing in partners), *assumed], "or")
        yield f"{either[0].upper()}{either[1:]} would {gain}."
    elif plan.unknowns_left and len(plan.fitted) > 1:
        options = [t for t in unmeasured if not plan.is_thin or t != KINK_PERIOD]
        wanted = listed([KINK_DAMPING] if KINK_DAMPING in options else options, "or")
        if plan.is_thin:
            is_measured = len(plan.times) > len(plan.used) or not wanted
            wanted = listed(sizes) if is_measured else f"{wanted}, with the {listed(sizes)},"
        yield f"The {wanted or 'contrast'} would single out points on the curve."
    if plan.used == (KINK_PERIOD,) and plan.free and CONTRAST in plan.fixed and plan.is_thin:
        yield "The step profile gives the one value of the textbook thin-tube formula."

    needed = "radius" if plan.fitted[0].mode.kind == SAUSAGE else "length"
    if plan.link and len(sizes) == 2:
        yield "The length or radius would give v_Ai."
    elif plan.is_thin and needed in sizes and not needs_fat_loop(plan):
        yield f"The {needed} would give v_Ai."


def _missing_sizes(plan: Plan) -> list[str]:
    sizes = {"length": plan.length_km, "radius": plan.radius_km}
    return [name for name, size in sizes.items() if size is None]


def _temperature_notes(event: Event, plan: Plan) -> Iterator[str]:
    if plan.thermometer:
        given = ", and the given one is not used" if event.temperature else ""
        yield (
            f"The temperature is fitted to the {plan.thermometer}{given}. Small errors in the "
            "times move it far; `flareseis infer` shows how far."
        )
    if plan.temperature_MK or plan.thermometer:
        if not plan.external_temperature_MK:
            yield outside_note(plan.temperature_MK)
    elif plan.fitted and plan.gives_speed:
        yield COLD_NOTE
    elif plan.fitted and event.temperature:
        yield "The temperature is not used: beta needs v_Ai, and so the loop's size."


def _form_notes(event: Event, plan: Plan) -> Iterator[str]:
    for name, known in event.measurements.items():
        spoken = next((str(t) for t in TIMINGS if t.name == name), name.replace("_", " "))
        if known.form is Form.RANGE:
            yield f"The {spoken} is a range, {known}, and its middle is used."
        elif QUANTITIES[name].key in plan.limits:
            meaning = "the mode is trapped" if known.form is Form.UNDAMPED else f"it is {known}"
            yield f"The {spoken} is not fitted but a limit: only loops are kept in which {meaning}."
        elif name == "electron_density" and not known.has_value:
            yield f"The {spoken} is a limit, {known}, so the field is only bounded."
        elif not (known.has_value or QUANTITIES[name].is_timing or name == "steepness"):
            yield f"The {spoken} is only a limit, {known}, and is taken as not measured."
    if any(known.error for known in event.measurements.values()):
        yield "Measurement errors are not used; `flareseis infer` takes them into account."
