"""Say in words what an inversion determined, or could not reach."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from flareseis.inversion.bounds import Bounds, needs_fat_loop
from flareseis.inversion.candidates import CONTRAST_RANGE
from flareseis.inversion.findings import Findings
from flareseis.inversion.plan import CONTRAST, STEEPNESS, Geometry, Plan
from flareseis.loop.timings import KINK_PERIOD, SAUSAGE, SAUSAGE_PERIOD, Timing
from flareseis.modes.ideal.solver import LARGEST_BETA
from flareseis.modes.step import J0_ZERO
from flareseis.output.wording import listed, number, span

_BOUND_PHRASES = {
    "alfven_speed_km_s": ("v_Ai", " km/s"),
    "field_gauss": ("the field", " G"),
    "beta": ("beta", ""),
    "transverse_alfven_time_s": ("R/v_Ai", " s"),
    "longitudinal_alfven_time_s": ("L/v_Ai", " s"),
    "length_over_radius": ("length/radius", ""),
    "contrast": ("the contrast", ""),
}
STRATIFICATION = (
    "Stratification along the loop, which this model leaves out, also shifts the ratio of two "
    "harmonics' periods."
)


def outcome_notes(plan: Plan, findings: Sequence[Findings], bounds: Bounds) -> Iterator[str]:
    """For the families that share this plan, and the bounds that hold for them all."""
    if not plan.fitted:
        yield "Under-determined: there is no measured period or damping time to fit."
        return
    given, plural = listed(plan.used), "s" * (len(plan.used) == 1)
    if any(found.solutions for found in findings):
        yield f"The {given} determine{plural} the loop, once its profile's shape is chosen."
    elif any(found.pieces and not found.miss for found in findings) and plan.unknowns_left:
        yield (
            f"The {given} give{plural} a curve for each profile, along which all loops fit "
            "equally well."
        )
    elif bounds:
        follow = "do" if len(plan.free) > 1 else "does"
        yield f"Under-determined: {listed(plan.free)} {follow} not follow from the {given} alone."
    else:
        yield f"No loop in the search range has this {given}."
    if bounds:
        yield _bounds_note(plan, bounds)

    empty = [found for found in findings if not (found.answer or found.bounds)]
    for found in findings:
        if found in empty:
            yield _miss_note(found)
        elif (count := len(found.solutions.get(CONTRAST, ()))) > 1:
            label = found.candidates.family.label
            yield f"The {label} has {count} solutions, which fit equally well."
    if plan.free and (empty or bounds):
        yield _range_note(plan, findings if bounds else empty)
    for timing in plan.checks:
        yield from _check_note(plan, timing, findings)
    if plan.fitted[2:] == (KINK_PERIOD,) and any(found.solutions for found in findings):
        yield "The kink period varies little along the curve, so small errors move solutions far."
    if any(_are_harmonics(plan, timing) for timing in (*plan.used, *plan.checks)):
        yield STRATIFICATION
    if plan.used == (SAUSAGE_PERIOD,) and plan.free:
        yield from _trapping_notes(plan, bounds)


def _bounds_note(plan: Plan, bounds: Bounds) -> str:
    limits = [
        f"{label} is {span(bounds[key])}{unit}"
        for key, (label, unit) in _BOUND_PHRASES.items()
        if key in bounds and any(bounds[key])
    ]
    regime = ""
    if plan.geometry is Geometry.THIN_LOOP:
        regime = f" and for a {'trapped' if needs_fat_loop(plan) else 'leaky'} mode"
    return f"Over the search range{regime}, {listed(limits)}."


def _miss_note(found: Findings) -> str:
    plan = found.candidates.plan
    start = f"With the {found.candidates.family.label}"
    if found.temperatures:
        least, most = found.temperatures
        reach = f"from {number(least)} to" if least else "up to"
        return (
            f"{start}, no loop fits at {number(plan.temperature_MK or 0)} MK. Loops with these "
            f"times exist at temperatures {reach} about {number(most)} MK, with beta up to "
            f"{LARGEST_BETA:g}."
        )
    if found.period_ratios:
        assert plan.link
        longer, shorter = sorted((plan.fitted[0], plan.link), key=_expected_order)
        ratio = plan.times[longer] / plan.times[shorter]
        return (
            f"{start}, the ratio of the periods is out of reach: the {longer} is {number(ratio)} "
            f"times the {shorter}, and loops have {span(found.period_ratios)}."
        )
    if found.miss is None:
        if plan.limits:
            return f"{start}, no loop that fits keeps within the measured limits."
        if plan.fitted[0].mode.kind == SAUSAGE and not plan.fitted[0].is_period:
            return f"{start}, the sausage mode of this loop is trapped, so it does not decay."
    if found.miss is None or math.isnan(found.miss.reachable[0]):
        return f"{start}, no such mode was found in the search range."

    timing, (least, most) = found.miss
    measured, later = plan.times[timing], (*plan.fitted, plan.thermometer)
    later = later[later.index(timing) :]
    start += f", the {timing} of {number(measured)} s is out of reach: loops with this "
    start += listed(each for each in plan.used if each not in later)
    if math.isinf(least):
        return f"{start} trap the sausage mode, so it does not decay."
    gap = ", but for a gap between two branches" if least < measured < most else ""
    ratios = ""
    if _are_harmonics(plan, timing):
        first = plan.times[timing.mode._replace(harmonic=1).period]
        ratios = (
            f" That is a period ratio of {span([first / most, first / least])}, against the "
            f"measured {number(first / measured)}."
        )
    heat = " at any temperature" if timing == plan.thermometer else ""
    return f"{start} have {span([least, most])} s{heat}{gap}.{ratios}"


def _expected_order(timing: Timing) -> tuple[bool, int]:
    """Longer periods first."""
    return timing.mode.kind == SAUSAGE, timing.mode.harmonic


def _are_harmonics(plan: Plan, timing: Timing) -> bool:
    """Whether this is a harmonic's period, and the fundamental's is measured too."""
    fundamental = timing.mode._replace(harmonic=1).period
    return timing.is_period and timing != fundamental and fundamental in plan.times


def _check_note(plan: Plan, timing: Timing, findings: Sequence[Findings]) -> Iterator[str]:
    predicted = np.concatenate([[], *(part[timing.key] for f in findings for part in f.answer)])
    predicted, measured = predicted[~np.isnan(predicted)], plan.times[timing]
    start = f"The {timing} is a check, not fitted: "
    if np.isfinite(predicted).any():
        ends = np.array([predicted.min(), predicted.max()])
        errors = dict.fromkeys(f"{error:+.1%}" for error in ends / measured - 1)
        yield (
            f"{start}predicted {span(ends.tolist())} s, measured {number(measured)} s "
            f"({' to '.join(errors)})."
        )
    elif predicted.size:
        yield f"{start}measured {number(measured)} s, but these loops do not damp that mode."
    elif any(found.answer for found in findings):
        yield f"The {timing} cannot be checked: that mode is beyond the solver's verified range."


def _range_note(plan: Plan, findings: Sequence[Findings]) -> str:
    ranges = [f"contrast {span(CONTRAST_RANGE)}"] if CONTRAST in plan.free else []
    if STEEPNESS in plan.free:
        names: dict[tuple[str, str], list[str]] = {}
        for found in findings:
            family = found.candidates.family
            ends = span(family.steepness_range(kink=plan.uses_kink))
            names.setdefault((family.symbol, ends), []).append(family.name)
        symbols = [symbol for symbol, _ in names]
        for (symbol, ends), sharing in names.items():
            whose = f" ({', '.join(sharing)})" if symbols.count(symbol) > 1 else ""
            ranges.append(f"{symbol} {ends}{whose}")
    return f"The search range is {listed(ranges)}."


def _trapping_notes(plan: Plan, bounds: Bounds) -> Iterator[str]:
    if "trapped_contrast" in bounds:
        least = span(bounds["trapped_contrast"])
    else:
        factor = (J0_ZERO / math.pi) ** 2
        least = (
            f"at least 1 + {factor:.3f} (length/radius)^2, "
            f"such as {1 + 100 * factor:.0f} for length/radius = 10"
        )
    if plan.geometry is Geometry.THIN_LOOP or "trapped_contrast" in bounds:
        yield (
            f"If the signal does not decay, the mode is trapped, which needs a contrast of {least}."
        )
    if plan.length_km:
        speed = 2 * plan.length_km / plan.times[SAUSAGE_PERIOD]
        yield f"A trapped mode also needs v_Ai < 2L/P = {number(speed)} km/s <= v_Ae."
