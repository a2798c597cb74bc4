"""Say in words what an inversion determined, and how it took each measurement.

Advice says which further measurement would make the answer sharper.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from flareseis.events.event import record_of
from flareseis.events.measurement import Form
from flareseis.modes.step import J0_ZERO
from flareseis.quantities import (
    ALFVEN_SPEED,
    ALL,
    CONTRAST,
    FIELD,
    FUNDAMENTAL_TIMES,
    KINK_DAMPING,
    KINK_PERIOD,
    MEASURABLE,
    SAUSAGE,
    SAUSAGE_PERIOD,
    SCALE_HEIGHT,
    STEEPNESS,
    ModeTime,
)
from flareseis.seismology import messages
from flareseis.seismology.inversion.bounds import TRAPPED_CONTRAST, Bounds, widest
from flareseis.seismology.inversion.choose import checks
from flareseis.seismology.inversion.examine import ProfileResult
from flareseis.seismology.inversion.plan import Plan
from flareseis.seismology.inversion.result import Inversion, Status
from flareseis.seismology.problem import Geometry, Problem, described
from flareseis.text import Message, listed, number, span

_TTTB_NOTE = Message(
    "tttb",
    "TTTB values are what the thin-tube, thin-boundary formula makes of the kink period and "
    "damping time at the same contrast.",
)


def explained(parts: Sequence[ProfileResult], notes: list[Message]) -> Inversion:
    """An event's result from that of each family. `notes` are those on the choice of families."""
    problem, status = parts[0].problem, _status_of(parts)
    solutions = [row for part in parts for row in part.solutions]
    curves = [row for part in parts for row in part.curves]
    bounds = _with_density_limit(problem, widest(part.found.bounds for part in parts), parts)
    groups = _alike(parts)
    warnings = [*_loop_warnings(parts, bounds), *(x for group in groups for x in _warnings(group))]

    notes = list(notes)
    for group in groups:
        text = _outcome(group)
        if len(groups) > 1:
            text = f"{', '.join(part.plan.family.name for part in group)}: {text}"
        notes += [Message("outcome", text), *_detail_notes(group)]
        notes += messages.assumption_notes(group[0].problem)
        notes += _measurement_notes(group[0].problem, group[0].plan)
    for part in parts:  # where a family is solved, all that can hide there is a further solution
        remarks = notes if part.solutions else warnings
        remarks += (messages.unsearched_message(part.problem, each) for each in part.unsearched)
    if any("tttb_steepness" in row for row in solutions + curves[:1]):
        notes.append(_TTTB_NOTE)
    if status not in ("no solution", "inconclusive"):
        notes += (Message("advice", x) for g in groups for x in _advice(g[0].problem, g[0].plan))

    event = problem.event
    return Inversion(
        event.name,
        status,
        list(dict.fromkeys(notes)),
        measurements=record_of(event.measurements),
        fitted=list(dict.fromkeys(timing.key for part in parts for timing in part.plan.used)),
        bounds=bounds,
        solutions=solutions,
        curves=curves,
        warnings=list(dict.fromkeys(warnings)),
        profiles=described(part.plan.family for part in parts),
        extra=dict(event.extra),
        unsearched=[each for part in parts for each in part.unsearched],
        options=problem.options.to_dict(),
    )


def _alike(parts: Sequence[ProfileResult]) -> list[list[ProfileResult]]:
    """Families are described together if they fit the same times to the same unknowns."""
    groups = defaultdict(list)
    for part in parts:
        groups[*part.plan.times, *part.plan.free, *part.plan.fixed.items()].append(part)
    return list(groups.values())


def _loop_warnings(parts: Sequence[ProfileResult], bounds: Bounds) -> Iterator[Message]:
    """Each doubt once, with the profiles and steepnesses that it concerns."""
    places: dict[messages.WarningKind, list[str]] = defaultdict(list)
    for part in parts:
        for doubt, where in part.places.items():
            places[doubt] += where
    yield from (doubt.message("; ".join(where)) for doubt, where in places.items())
    if ALFVEN_SPEED in bounds:
        least, greatest = bounds[ALFVEN_SPEED]
        ruled_out = messages.speed_doubts(np.array(least or 0), np.array(greatest or np.inf))
        yield from (
            doubt.message() for doubt, on in ruled_out.items() if on and doubt not in places
        )


def _warnings(group: Sequence[ProfileResult]) -> Iterator[Message]:
    problem, plan = group[0].problem, group[0].plan
    yield from messages.event_doubts(problem, (timing.mode for timing in plan.times))
    if least := [ratio for part in group for ratio in part.thin_from]:
        has_damping = any(not timing.is_period for timing in plan.times)
        affected = plan.free_shape[-1] if has_damping and plan.free_shape else "speed"
        yield messages.thin_loop_warning(problem, max(least), affected)


def _with_density_limit(problem: Problem, bounds: Bounds, parts: Sequence[ProfileResult]) -> Bounds:
    """A limit on the density is one on the field. The search took it as a value."""
    if not problem.density or problem.density[1].has_value or not problem.has_size:
        return bounds
    fields = [*bounds.get(FIELD, [])]
    fields += (x for part in parts for piece in part.found.answer for x in piece.loops[FIELD])
    if not fields:
        return bounds
    known = [float(field) for field in fields if field is not None]
    if problem.density[1].low:
        return bounds | {FIELD: [min(known), None]}
    return bounds | {FIELD: [None, None if None in fields else max(known)]}


def _status_of(parts: Sequence[ProfileResult]) -> Status:
    if any(part.solutions for part in parts):
        return "solved"
    if any(part.found.answer for part in parts):
        return "curve"
    if any(part.found.bounds or not part.plan.times for part in parts):
        return "under-determined"
    return "inconclusive" if any(part.unsearched for part in parts) else "no solution"


def _outcome(parts: Sequence[ProfileResult]) -> str:
    """For families that fit the same times to the same unknowns."""
    plan = parts[0].plan
    if not plan.times:
        return "Under-determined: there is no measured period or damping time to fit."
    status, given = _status_of(parts), listed(plan.used)
    determine, give = ("determines", "gives") if len(plan.used) == 1 else ("determine", "give")
    if status == "solved":
        return f"The {given} {determine} the loop, once its profile's shape is chosen."
    if status == "curve":
        return (
            f"The {given} {give} a curve for each profile, along which all loops fit equally well."
        )
    if status == "under-determined":
        unknowns = [ALL[key].spoken for key in plan.free_shape or plan.free]
        follow = "do" if len(unknowns) > 1 else "does"
        return f"Under-determined: {listed(unknowns)} {follow} not follow from the {given} alone."
    if status == "inconclusive":
        return f"No loop that could be searched has this {given}."
    return f"No loop in the search range has this {given}."


def _detail_notes(parts: Sequence[ProfileResult]) -> Iterator[Message]:
    """For the same families as `_outcome`."""
    problem, plan = parts[0].problem, parts[0].plan
    bounds = widest(part.found.bounds for part in parts)
    if bounds:
        yield _bounds_note(problem, bounds)
    for part in parts:
        if part.miss:
            yield part.miss
        elif (count := len(part.solutions)) > 1:
            label = part.plan.family.label
            yield Message("several", f"The {label} has {count} solutions, which fit equally well.")
    missed = [part for part in parts if part.miss]
    if plan.free_shape and (missed or bounds):
        yield _range_note([part.plan for part in (parts if bounds else missed)])
    for timing in checks(problem, plan):
        yield from _check_note(timing, parts)
    if plan.shape_times[2:] == [KINK_PERIOD] and any(part.solutions for part in parts):
        yield Message(
            "sensitive",
            "The kink period varies little along the curve, so small errors move solutions far.",
        )
    periods = [timing for timing in problem.seconds if timing.is_period]
    has_harmonics = len({timing.mode.kind for timing in periods}) < len(periods)
    if has_harmonics and SCALE_HEIGHT not in problem.parameters:
        yield Message(
            "uniform",
            "Stratification along the loop, which is left out here, also shifts the ratio of two "
            "harmonics' periods.",
        )
    if plan.used == [SAUSAGE_PERIOD] and plan.free:
        yield from _trapping_notes(problem, bounds)
    if effects := [effect for part in parts for effect in part.push_effects]:
        yield Message(
            "push",
            "The loop is taken to be pushed out to the middle of its edge (--push 0). A push out "
            f"to its outer edge (--push 1) moves the answer ({'; '.join(effects)}).",
        )


def _measurement_notes(problem: Problem, plan: Plan) -> Iterator[Message]:
    """What `invert` makes of values, ranges, limits and errors."""
    for key in (STEEPNESS, CONTRAST):
        if key in plan.fixed:
            yield Message("fixed", f"The {key} is fixed at {plan.fixed[key]:g}.")
    for timing in problem.times:
        if plan.times and not problem.predicts(timing.mode):
            yield Message("unused", f"The {timing} is not used: that takes length and radius.")
    if plan.temperature_constraint:
        yield Message(
            "sensitive",
            f"The temperature is fitted to the {plan.temperature_constraint}. Small errors in the "
            "times move it far; `flareseis infer` shows how far.",
        )
    measurements = problem.event.measurements
    for name, known in measurements.items():
        quantity = MEASURABLE[name]
        start = f"The {quantity.spoken} is"
        if known.form is Form.RANGE:
            yield Message("range", f"{start} a range, {known}, and its middle is used.")
        elif quantity.key in plan.limits or quantity.timing in plan.time_limits:
            meaning = "the mode is trapped" if known.form is Form.UNDAMPED else f"it is {known}"
            yield Message(
                "limit", f"{start} not fitted but a limit: only loops are kept in which {meaning}."
            )
    if any(known.error for known in measurements.values()):
        yield Message(
            "errors", "Measurement errors are not used; `flareseis infer` takes them into account."
        )


def _bounds_note(problem: Problem, bounds: Bounds) -> Message:
    limits = [
        f"{ALL[key].plain} is {span(ends)} {ALL[key].unit}".rstrip()
        for key, ends in bounds.items()
        if key != TRAPPED_CONTRAST and any(ends)
    ]
    regime = " and for a leaky mode" if problem.geometry is Geometry.THIN_LOOP else ""
    return Message("bounds", f"Over the search range{regime}, {listed(limits)}.")


def _check_note(timing: ModeTime, parts: Sequence[ProfileResult]) -> Iterator[Message]:
    answers = [piece.loops[timing.key] for part in parts for piece in part.found.answer]
    predicted, measured = np.concatenate([[], *answers]), parts[0].problem.seconds[timing]
    predicted = predicted[~np.isnan(predicted)]
    start = f"The {timing} is a check, not fitted: "
    if np.isfinite(predicted).any():
        ends = np.array([predicted.min(), predicted.max()])
        errors = dict.fromkeys(f"{error:+.1%}" for error in ends / measured - 1)
        text = (
            f"{start}predicted {span(ends.tolist())} s, measured {number(measured)} s "
            f"({' to '.join(errors)})."
        )
    elif predicted.size:
        text = f"{start}measured {number(measured)} s, but these loops do not damp that mode."
    elif answers:
        text = f"The {timing} cannot be checked: that mode is beyond the solver's verified range."
    else:
        return
    yield Message("check", text)


def _range_note(plans: Sequence[Plan]) -> Message:
    free = plans[0].free
    ranges = [f"contrast {span(free[CONTRAST])}"] if CONTRAST in free else []
    names: dict[tuple[str, str], list[str]] = {}
    for plan in plans if STEEPNESS in free else ():
        searched = plan.family.symbol, span(plan.free[STEEPNESS])
        names.setdefault(searched, []).append(plan.family.name)
    symbols = [symbol for symbol, _ in names]
    for (symbol, ends), sharing in names.items():
        whose = f" ({', '.join(sharing)})" if symbols.count(symbol) > 1 else ""
        ranges.append(f"{symbol} {ends}{whose}")
    return Message("search-range", f"The search range is {listed(ranges)}.")


def _trapping_notes(problem: Problem, bounds: Bounds) -> Iterator[Message]:
    start = "If the signal does not decay, the mode is trapped, which needs a contrast of"
    if TRAPPED_CONTRAST in bounds:
        yield Message("trapping", f"{start} {span(bounds[TRAPPED_CONTRAST])}.")
    elif problem.geometry is not Geometry.MEASURED:
        factor = (J0_ZERO / math.pi) ** 2
        yield Message(
            "trapping",
            f"{start} at least 1 + {factor:.3f} (length/radius)^2, such as "
            f"{1 + 100 * factor:.0f} for length/radius = 10.",
        )
    length = problem.event.length
    if length and length.has_value:
        speed = 2 * length.value / problem.seconds[SAUSAGE_PERIOD]
        yield Message(
            "trapping", f"A trapped mode also needs v_Ai < 2L/P = {number(speed)} km/s <= v_Ae."
        )


def _advice(problem: Problem, plan: Plan) -> Iterator[str]:
    if not plan.times:
        yield "Measure the period and damping time of either mode."
        return
    if problem.has_size and not problem.density:
        yield "The electron density would give the field strength."
    if plan.degrees_of_freedom:
        yield from _towards_one_loop(problem, plan)
    is_thin = problem.thin_ratio is not None
    if plan.used == [KINK_PERIOD] and plan.free and CONTRAST in plan.fixed and is_thin:
        yield "The step profile gives the one value of the textbook thin-tube formula."
    if not problem.has_size and problem.geometry is Geometry.FREE:
        yield "The length or radius would give v_Ai."
    elif not problem.has_size:
        yield f"The {'radius' if plan.first.mode.kind == SAUSAGE else 'length'} would give v_Ai."


def _towards_one_loop(problem: Problem, plan: Plan) -> Iterator[str]:
    unmeasured = [t for t in FUNDAMENTAL_TIMES if t.name not in problem.event.measurements]
    if not plan.family.has_resonance and KINK_DAMPING in unmeasured:
        unmeasured.remove(KINK_DAMPING)
    if len(plan.shape_times) == 1:
        partners = [t for t in unmeasured if any(t.mode == used.mode for used in plan.times)]
        helps = [f"the {timing}" for timing in partners]
        helps += ["an assumed contrast"] if CONTRAST in plan.free else []
        gain = "determine the loop" if plan.degrees_of_freedom == 1 else "narrow this to a curve"
        if either := listed(helps, "or"):
            yield f"{either[0].upper()}{either[1:]} would {gain}."
        return
    if plan.limits.keys() - {CONTRAST, STEEPNESS}:
        yield "A value in place of each limit would narrow this."
        return
    is_thin = problem.thin_ratio is not None
    options = [timing for timing in unmeasured if not is_thin or timing != KINK_PERIOD]
    wanted = listed([KINK_DAMPING] if KINK_DAMPING in options else options, "or")
    if is_thin:
        sizes = listed(messages.missing_sizes(problem))
        wanted = f"{wanted}, with the {sizes}," if wanted else sizes
    yield f"The {wanted or 'contrast'} would single out points on the curve."
