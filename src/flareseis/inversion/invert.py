"""Invert an event: fit whatever was measured, and say what that can and cannot determine."""

import math
from collections.abc import Iterator

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.inversion.bounds import bounds_of
from flareseis.inversion.candidates import Columns
from flareseis.inversion.notes import advice_notes, assumption_notes, bound_notes, outcome_notes
from flareseis.inversion.plan import make_plan
from flareseis.inversion.result import LOOP_KEYS, Inversion, Row, Status
from flareseis.inversion.search import fit_profile
from flareseis.loop.plasma import COMPOSITION, field_gauss
from flareseis.profiles import chosen_profiles


def invert(event: Event, profile: str = "all") -> Inversion:
    """The loops that have an event's periods and damping times, by the ideal solvers.

    Two times give a curve for each profile and three give isolated solutions; one gives bounds.
    `profile` is "power", a layer shape, "all" for those five, or "step". A step has no steepness,
    so two times determine it. Measurement errors are not used.
    """
    if not isinstance(event, Event):
        raise InputError(f"invert takes an Event, not {event!r}")
    profiles = chosen_profiles(profile)
    plan = make_plan(event, is_step=profile == "step")
    solutions: list[Row] = []
    curves: list[Row] = []
    bounds = {}
    status: Status

    if len(plan.fitted) < 2:
        if plan.fitted:
            bounds = bounds_of(plan, profiles)
        if "alfven_speed_km_s" in bounds and event.electron_density:
            speeds = bounds["alfven_speed_km_s"]
            bounds["field_gauss"] = [speed and _field(event, speed) for speed in speeds]
        status = "no solution" if plan.fitted and not bounds else "under-determined"
        notes = [*bound_notes(plan, profiles, bounds)]
    else:
        fits = [fit_profile(plan, name) for name in profiles]
        for fit in fits:
            solutions += _rows(event, fit.profile, fit.solutions or {})
            for number, piece in enumerate(fit.pieces, start=1):
                curves += [row | {"piece": number} for row in _rows(event, fit.profile, piece)]
        found: Status = "solved" if plan.is_isolated else "curve"
        status = "no solution" if all(fit.miss for fit in fits) else found
        notes = [*outcome_notes(plan, fits, solutions)]

    notes += assumption_notes(plan)
    if status != "no solution":
        notes += _column_notes(event, {key for row in (*solutions, *curves, bounds) for key in row})
        notes += advice_notes(plan)
    if any(measurement.error for measurement in event.measurements.values()):
        notes.append("Measurement errors are not used; `flareseis infer` takes them into account.")
    measurements = {key: value for key, value in event.to_record().items() if key != "name"}
    return Inversion(event.name, status, notes, measurements, plan.used, bounds, solutions, curves)


def _rows(event: Event, profile_name: str, columns: Columns) -> Iterator[Row]:
    for values in zip(*columns.values(), strict=True):
        row: Row = {"profile": profile_name, "steepness": None}
        row |= {key: float(x) for key, x in zip(columns, values, strict=True) if math.isfinite(x)}
        if event.electron_density and "alfven_speed_km_s" in row:
            row["field_gauss"] = _field(event, row["alfven_speed_km_s"])
        yield {key: row[key] for key in LOOP_KEYS if key in row}


def _field(event: Event, alfven_speed_km_s: float) -> float:
    assert event.electron_density
    return float(field_gauss(alfven_speed_km_s, event.electron_density.value))


def _column_notes(event: Event, keys: set[str]) -> Iterator[str]:
    if "tttb_steepness" in keys:
        yield (
            "TTTB values are what the thin-tube, thin-boundary formula makes of the kink period "
            "and damping time at the same contrast."
        )
    if "field_gauss" in keys:
        yield f"The field takes the electron density as that on the axis ({COMPOSITION})."
    elif event.electron_density:
        yield "The electron density is not used: the field strength needs v_Ai."
    elif "alfven_speed_km_s" in keys:
        yield "The electron density would give the field strength."
