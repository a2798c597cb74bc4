"""Fit two or three times with one profile family."""

from typing import NamedTuple

import numpy as np

from flareseis.arrays import Complex
from flareseis.inversion.candidates import (
    CONTRAST_RANGE,
    KINK_DAMPING,
    KINK_KR_RANGE,
    KINK_PERIOD,
    KINK_TIMES,
    Columns,
    Model,
    joined,
    predicted_times,
    steepness_range,
)
from flareseis.inversion.plan import Aspect, Plan
from flareseis.inversion.tracing import intersections, loops_at, step_solutions, trace
from flareseis.modes.thin_tube import thin_boundary_kink
from flareseis.profiles import make_profile

# The linear layer's two kink branches approach each other at about this l/R, beyond this kR.
_BRANCHING_WIDTH = 0.6
_SAFE_KR = 0.6


class Miss(NamedTuple):
    """The time that no loop has, and its range over those that fit the times before it."""

    time: str
    reachable: tuple[float, float]


class Fit(NamedTuple):
    """The pieces of a profile's curve and its isolated solutions, or why there are none."""

    profile: str
    pieces: list[Columns]
    solutions: Columns | None = None
    miss: Miss | None = None


def fit_profile(plan: Plan, profile_name: str) -> Fit:
    model = plan.model(profile_name)
    if plan.is_step:
        points, reachable = step_solutions(model)
        if points.size:
            return Fit(profile_name, [], _described(plan, model, points))
        return Fit(profile_name, [], miss=Miss(plan.fitted[1], reachable))

    arcs, reachable = trace(model)
    if not arcs:
        return Fit(profile_name, [], miss=Miss(plan.fitted[1], reachable))
    pieces = [_described(plan, model, arc.points) for arc in arcs]
    if not plan.is_isolated:
        return Fit(profile_name, list(map(_by_steepness, pieces)))

    third = plan.fitted[2]
    points = np.concatenate(
        [
            intersections(arc, plan.times[third] / piece[third] - 1)
            for arc, piece in zip(arcs, pieces, strict=True)
        ]
    )
    pieces = list(map(_by_steepness, pieces))
    if points.size:
        return Fit(profile_name, pieces, _by_steepness(_described(plan, model, points)))
    along = joined(pieces)[third]
    return Fit(
        profile_name, pieces, miss=Miss(third, (np.fmin.reduce(along), np.fmax.reduce(along)))
    )


def may_be_incomplete(plan: Plan, profile_name: str) -> bool:
    """Whether the curve rests on the kink mode where that jumps between two branches.

    This happens for thick linear layers in fat loops, and the grid can then lose a part of the
    curve next to the jump. A sausage mode's curve is smooth, so jumps along it do no harm.
    """
    rests_on_kink = plan.aspect is Aspect.FROM_PERIODS or set(plan.fitted[:2]) & set(KINK_TIMES)
    if profile_name != "linear" or not rests_on_kink:
        return False
    contrasts = np.geomspace(*CONTRAST_RANGE, 5)
    kR = plan.model(profile_name).kR(np.full_like(contrasts, _BRANCHING_WIDTH), contrasts)
    return bool((kR > _SAFE_KR).any())


def _by_steepness(columns: Columns) -> Columns:
    """The rows in their order or its reverse, whichever starts at the lower steepness."""
    step = -1 if columns["steepness"][0] > columns["steepness"][-1] else 1
    return {key: column[::step] for key, column in columns.items()}


def _described(plan: Plan, model: Model, points: Complex) -> Columns:
    """The loops' columns, with what else can be predicted of them."""
    steepness, contrast = loops_at(model, points)
    columns = model.columns(steepness, contrast)
    if plan.aspect is Aspect.MEASURED and not model.uses_kink:
        columns |= _kink_forecast(model, columns)
    if plan.fitted[:2] == KINK_TIMES:
        columns |= _thin_boundary_estimate(plan, model.profile, contrast)
    return columns


def _kink_forecast(model: Model, columns: Columns) -> Columns:
    """The kink times of those loops for which the kink solver is verified."""
    steepness, contrast = columns["steepness"], columns["contrast"]
    least, most = steepness_range(model.profile, kink=True)
    kR = model.kR(steepness, contrast)
    too_thick = steepness < least if model.profile == "power" else steepness > most
    kR = np.where(too_thick | (kR > KINK_KR_RANGE[1]), np.nan, kR)
    rates = model.rates_at(KINK_TIMES, steepness, contrast, kR)
    return predicted_times(columns["transverse_alfven_time_s"], rates)


def _thin_boundary_estimate(plan: Plan, profile_name: str, contrast: np.ndarray) -> Columns:
    """What the thin-tube, thin-boundary formula makes of the kink times at these contrasts."""
    period, damping_time = plan.times[KINK_PERIOD], plan.times[KINK_DAMPING]
    # The formula's damping rate is proportional to l/R or 1/mu, and its frequency to k = pi/L.
    omega = thin_boundary_kink(make_profile(profile_name, 1.0), contrast, np.pi)
    thickness = period / (2 * np.pi * damping_time) * omega.real / -omega.imag
    columns = {"tttb_steepness": 1 / thickness if profile_name == "power" else thickness}
    if plan.length_km:
        columns["tttb_alfven_speed_km_s"] = 2 * np.pi * plan.length_km / (period * omega.real)
    return columns
