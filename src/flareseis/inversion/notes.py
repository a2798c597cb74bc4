"""Say in words what an inversion determined, assumed, left out or could not reach."""

import math
from collections.abc import Iterable, Iterator, Sequence

from flareseis.inversion.bounds import Bounds
from flareseis.inversion.candidates import (
    CONTRAST_RANGE,
    KINK_DAMPING,
    KINK_KR_RANGE,
    KINK_PERIOD,
    KINK_TIMES,
    LARGEST_SAUSAGE_KR,
    SAUSAGE_DAMPING,
    SAUSAGE_PERIOD,
    SAUSAGE_TIMES,
    steepness_range,
)
from flareseis.inversion.plan import Aspect, Plan
from flareseis.inversion.result import Row
from flareseis.inversion.search import Fit, may_be_incomplete
from flareseis.inversion.unresolved import THIN_TUBE_KR
from flareseis.modes.step import J0_ZERO
from flareseis.output.wording import listed, number, span, spoken

_BOUND_PHRASES = {
    "alfven_speed_km_s": ("v_Ai", " km/s"),
    "field_gauss": ("the field", " G"),
    "transverse_alfven_time_s": ("R/v_Ai", " s"),
    "longitudinal_alfven_time_s": ("L/v_Ai", " s"),
    "length_over_radius": ("length/radius", ""),
    "contrast": ("the contrast", ""),
}


def outcome_notes(plan: Plan, fits: Sequence[Fit], solutions: Sequence[Row]) -> Iterator[str]:
    """What two or three fitted times gave."""
    given = listed(map(spoken, plan.used))
    if solutions:
        yield f"The {given} determine the loop, once its profile's shape is chosen."
    elif any(fit.miss is None for fit in fits):
        yield f"The {given} give a curve for each profile, along which all loops fit equally well."
    else:
        yield f"No loop in the search range has this {given}."
    for fit in fits:
        if fit.miss:
            yield _miss_note(plan, fit)
        elif fit.solutions and (count := len(fit.solutions["contrast"])) > 1:
            yield f"The {fit.profile} profile has {count} solutions, which fit equally well."
    if any(may_be_incomplete(plan, fit.profile) for fit in fits):
        yield (
            "In so fat a loop, the kink mode of a linear layer with l/R above 0.5 can jump "
            "between two branches. Loops next to the jump may have been missed."
        )
    if any(fit.miss for fit in fits):
        yield _range_note(plan, [fit.profile for fit in fits if fit.miss])
    predicted = [row[KINK_PERIOD] for row in solutions if KINK_PERIOD in row]
    if predicted and KINK_PERIOD in plan.times and KINK_PERIOD not in plan.used:
        measured = plan.times[KINK_PERIOD]
        errors = dict.fromkeys(
            f"{each / measured - 1:+.1%}" for each in (min(predicted), max(predicted))
        )
        yield (
            f"The kink period is a check, not fitted: predicted {span(predicted)} s, "
            f"measured {number(measured)} s ({' to '.join(errors)})."
        )
    if solutions and plan.fitted[2:] == (KINK_PERIOD,):
        yield "The kink period varies little along the curve, so small errors move solutions far."


def bound_notes(plan: Plan, profiles: Sequence[str], bounds: Bounds) -> Iterator[str]:
    """What fewer than two fitted times gave."""
    if not plan.fitted:
        yield "Under-determined: there is no period or damping time to fit."
        return
    given = listed(map(spoken, plan.used))
    if not bounds:
        yield f"No loop in the search range has this {given}."
        if plan.aspect is Aspect.FROM_PERIODS:
            yield _period_ratio_note(plan)
        elif plan.fitted == (SAUSAGE_DAMPING,):
            yield "At this length and radius the sausage mode is trapped, so it does not decay."
    else:
        yield f"Under-determined: steepness and contrast do not follow from the {given} alone."
        limits = [
            f"{label} is {span(bounds[key])}{unit}"
            for key, (label, unit) in _BOUND_PHRASES.items()
            if key in bounds
        ]
        leaky = " and for a leaky mode" if plan.aspect is Aspect.THIN_LOOP else ""
        yield f"Over the search range{leaky}, {listed(limits)}."
    yield _range_note(plan, profiles)
    if plan.fitted == (SAUSAGE_PERIOD,) and plan.aspect is not Aspect.FROM_PERIODS:
        yield from _trapping_notes(plan, bounds)


def assumption_notes(plan: Plan) -> Iterator[str]:
    """What stands in for the geometry, and which measured times play no part."""
    missing = listed(_missing_sizes(plan))
    if plan.aspect is Aspect.MEASURED and plan.fitted:
        yield from _geometry_notes(plan)
    elif plan.aspect is Aspect.FROM_PERIODS:
        yield f"Without the {missing}, length/radius is inferred from the ratio of the two periods."
    elif plan.aspect is Aspect.THIN_TUBE:
        yield f"Without the {missing}, a thin tube is assumed (kR = {THIN_TUBE_KR})."
    elif plan.fitted:
        yield f"Without the {missing}, a thin loop is assumed (kR = 0)."
    for name in plan.times:
        if name == KINK_DAMPING and plan.is_step:
            yield "The kink damping time is not used: a step has no resonance to damp the kink."
        elif name not in plan.used and plan.aspect is not Aspect.MEASURED:
            yield (
                f"The {spoken(name)} is not used: combining the two modes takes length and radius, "
                "or both periods."
            )


def advice_notes(plan: Plan) -> Iterator[str]:
    """Which further measurement would help."""
    unmeasured = [name for name in (*SAUSAGE_TIMES, *KINK_TIMES) if name not in plan.times]
    if plan.is_step:
        unmeasured = [name for name in unmeasured if name != KINK_DAMPING]
    sizes = _missing_sizes(plan)
    if not plan.fitted:
        yield "Measure the period and damping time of either mode."
    elif len(plan.fitted) == 1:
        modes = [pair for pair in (SAUSAGE_TIMES, KINK_TIMES) if set(pair) & set(plan.used)]
        if partners := [name for name in unmeasured if any(name in pair for pair in modes)]:
            gain = "determine the loop" if plan.is_step else "narrow this to a curve"
            yield f"The {listed(map(spoken, partners), 'or')} would {gain}."
    elif not plan.is_isolated:
        linked = plan.aspect in (Aspect.MEASURED, Aspect.FROM_PERIODS)
        options = [name for name in unmeasured if linked or name != KINK_PERIOD]
        best = [KINK_DAMPING] if KINK_DAMPING in options else options
        wanted = listed(map(spoken, best), "or")
        if not linked:
            is_measured = len(plan.times) > len(plan.used)
            wanted = listed(sizes) if is_measured else f"{wanted}, with the {listed(sizes)},"
        yield f"The {wanted} would single out points on the curve."
    if plan.fitted and len(sizes) == 2 and plan.aspect is Aspect.FROM_PERIODS:
        yield "The length or radius would give v_Ai."
    elif (
        plan.fitted
        and (size := {Aspect.THIN_LOOP: "radius", Aspect.THIN_TUBE: "length"}.get(plan.aspect))
        in sizes
    ):
        yield f"The {size} would give v_Ai."


def _missing_sizes(plan: Plan) -> list[str]:
    sizes = {"length": plan.length_km, "radius": plan.radius_km}
    return [name for name, size in sizes.items() if size is None]


def _geometry_notes(plan: Plan) -> Iterator[str]:
    assert plan.length_km and plan.radius_km
    yield "Modes are taken as fundamentals, and the radius as the outer edge (R + l/2 for a layer)."
    kR = math.pi * plan.radius_km / plan.length_km
    least, most = KINK_KR_RANGE if set(plan.fitted) & set(KINK_TIMES) else (0, LARGEST_SAUSAGE_KR)
    if not least <= kR <= most:
        yield (
            f"pi radius/length = {number(kR)} is outside the kR of {least:g} to {most:g} "
            "for which the solvers are verified."
        )


def _miss_note(plan: Plan, fit: Fit) -> str:
    assert fit.miss
    name, (least, most) = fit.miss
    start = f"With the {fit.profile} profile"
    if math.isnan(least):
        cause = _period_ratio_note(plan) if plan.aspect is Aspect.FROM_PERIODS else ""
        return f"{start}, no such mode was found in the search range. {cause}".strip()
    start += (
        f", the {spoken(name)} of {number(plan.times[name])} s is out of reach: loops with this "
    )
    start += listed(
        spoken(each) for each in plan.used if each not in plan.fitted[plan.fitted.index(name) :]
    )
    if math.isinf(least):
        return f"{start} trap the sausage mode, so it does not decay."
    gap = ", but for a gap between two branches" if least < plan.times[name] < most else ""
    return f"{start} have {span([least, most])} s{gap}."


def _period_ratio_note(plan: Plan) -> str:
    ratio = plan.times[KINK_PERIOD] / plan.times[SAUSAGE_PERIOD]
    return (
        f"The kink period is {number(ratio)} times the sausage period; "
        "every loop's is the longer, and the more so the thinner the loop."
    )


def _range_note(plan: Plan, profiles: Iterable[str]) -> str:
    kink = bool(set(plan.used) & set(KINK_TIMES))
    widest = {
        "mu" if name == "power" else "l/R": steepness_range(name, kink=kink)
        for name in sorted(
            profiles, key=lambda name: (name != "power", name != "inverse-parabolic")
        )
        if name != "step"
    }
    ranges = [f"{key} {span(ends)}" for key, ends in {"contrast": CONTRAST_RANGE, **widest}.items()]
    narrower = steepness_range("inverse-parabolic", kink=kink)
    exception = "inverse-parabolic" in profiles and narrower != widest["l/R"]
    remark = f" ({narrower[1]:g} for inverse-parabolic)" if exception else ""
    return f"The search range is {listed(ranges)}{remark}."


def _trapping_notes(plan: Plan, bounds: Bounds) -> Iterator[str]:
    if "trapped_contrast" in bounds:
        least = span(bounds["trapped_contrast"])
    else:
        factor = (J0_ZERO / math.pi) ** 2
        least = (
            f"at least 1 + {factor:.3f} (length/radius)^2, "
            f"such as {1 + 100 * factor:.0f} for length/radius = 10"
        )
    yield f"If the signal does not decay, the mode is trapped, which needs a contrast of {least}."
    if plan.length_km:
        speed = 2 * plan.length_km / plan.times[SAUSAGE_PERIOD]
        yield f"A trapped mode also needs v_Ai < 2L/P = {number(speed)} km/s <= v_Ae."
