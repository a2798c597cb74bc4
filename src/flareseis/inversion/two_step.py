"""The inversions of Guo et al. (2016), Sects. 3.2 and 3.3, with a choice of solvers.

The ideal solvers locate each loop. Other solvers, such as the paper's own series and resistive
eigenproblem, then move it onto their own root.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Index, Real, checked
from flareseis.errors import ModeNotFoundError
from flareseis.inversion.candidates import Candidates
from flareseis.inversion.columns import TRANSVERSE_TIME, Columns, parameters
from flareseis.inversion.plan import Plan
from flareseis.inversion.scan import bracketed_roots
from flareseis.inversion.space import Plane
from flareseis.inversion.tracing import trace
from flareseis.loop.model import IDEAL, LoopArray, Solvers
from flareseis.loop.timings import KINK_DAMPING, KINK_PERIOD, SAUSAGE_DAMPING, SAUSAGE_PERIOD
from flareseis.profiles import Profile

_CONTRAST_NODES = 7
_DIFFERENCE = 1e-6
_MAX_EVALUATIONS = 12
_LONGEST_STEP = 0.5  # in the logarithm of a parameter; a longer one has lost the root


class Size(NamedTuple):
    """A loop's observed length and radius; see `LoopArray` for the last field."""

    length_km: float | None = None
    radius_km: float | None = None
    radius_is_outer_edge: bool = True


def sausage_curve(
    profile: Profile, period_s: float, damping_time_s: float, size: Size, solvers: Solvers = IDEAL
) -> Columns:
    """For each of the profile's steepnesses, the loop with this sausage period and damping time.

    tau/P rises with the contrast and so fixes it; P then fixes R/v_Ai. The columns are steepness,
    contrast, transverse_alfven_time_s and, with a radius, alfven_speed_km_s. They are NaN where no
    contrast of 1.5-1000 fits. Without a length the loop is thin, kR = 0. A ModeNotFoundError of
    other `solvers` is passed on.
    """
    ideal = _candidates(profile, size, period_s, damping_time_s)
    steepness = profile.steepness.ravel()

    def mismatch(log_contrast: Real, which: Index) -> Real:
        return ideal.mismatch(SAUSAGE_DAMPING, ideal.loops(steepness[which], np.exp(log_contrast)))

    plane = Plane(replace(ideal, plan=replace(ideal.plan, free=("contrast",))))
    nodes = np.log(plane.parameters(plane.grid((1, _CONTRAST_NODES)).ravel())[1])
    rows = np.arange(len(steepness))
    values = mismatch(nodes.repeat(len(rows)), np.tile(rows, len(nodes))).reshape(len(nodes), -1)
    below = np.diff(values > 0, axis=0).argmax(axis=0)
    ends = np.array([below, below + 1])
    contrast = np.exp(bracketed_roots(mismatch, nodes[ends], values[ends, rows], ideal.tolerance))
    return _polished(ideal, solvers, steepness, contrast)


def with_kink_times(
    family: Profile, columns: Mapping[str, Real], size: Size, solvers: Solvers = IDEAL
) -> Columns:
    """The columns, and kink_period_s and kink_damping_time_s of their loops; NaN without a mode."""
    assert size.length_km and size.radius_km
    profile, ratio = family.with_steepness(columns["steepness"]), size.radius_km / size.length_km
    loops = LoopArray(profile, columns["contrast"], ratio, solvers, size.radius_is_outer_edge)
    times = (KINK_PERIOD, KINK_DAMPING)
    return {**columns, **{t.key: loops.seconds(t, columns[TRANSVERSE_TIME]) for t in times}}


def two_mode_solutions(
    family: Profile,
    sausage_period_s: float,
    sausage_damping_time_s: float,
    kink_damping_time_s: float,
    size: Size,
    solvers: Solvers = IDEAL,
) -> Columns:
    """Every loop on the sausage mode's curve that has this kink damping time, by steepness.

    The columns are those of `with_kink_times`. The search covers contrast 1.5-1000 and the
    family's range of steepness. A family without one has no curve, and so no rows.
    """
    ideal = _candidates(family, size, sausage_period_s, sausage_damping_time_s, kink_damping_time_s)
    steepness = contrast = np.empty(0)
    if family.has_steepness:
        plane = Plane(ideal)
        points = [arc.fitting(KINK_DAMPING) for arc in trace(plane)[0]]
        steepness, contrast = plane.parameters(np.concatenate([np.empty(0, complex), *points]))
    order = np.argsort(steepness)
    return _polished(ideal, solvers, steepness[order], contrast[order])


def _candidates(family: Profile, size: Size, *seconds: float) -> Candidates:
    times = dict(zip((SAUSAGE_PERIOD, SAUSAGE_DAMPING, KINK_DAMPING), seconds, strict=False))
    for timing, value in times.items():
        checked(timing.key, value, above=0)
    return Candidates(family, Plan(times, tuple(times), **size._asdict()))


def _polished(ideal: Candidates, solvers: Solvers, steepness: Real, contrast: Real) -> Columns:
    """The columns of the nearby loops at which `solvers` fit, without the measured sausage times.

    With two times the contrast moves; with three, the steepness too. Newton's method takes its
    slopes from the ideal solvers and its residuals from `solvers` alone, so the roots are theirs
    and usually cost two or three evaluations.
    """
    other, conditions = replace(ideal, solvers=solvers), ideal.plan.fitted[1:]
    tolerance = ideal.tolerance if ideal.plan.uses_kink else ideal.tolerance / 100
    known = ~np.isnan(contrast)
    place = np.array([contrast, steepness])

    def evaluate(by: Candidates, at: Real) -> tuple[LoopArray, Real]:
        loops = by.loops(at[1].copy(), at[0].copy())
        return loops, np.array([by.mismatch(timing, loops)[known] for timing in conditions]).T

    loops, start = evaluate(ideal, place)
    if solvers != ideal.solvers:
        # Backwards, since a lower contrast cannot cross the cutoff.
        nudged = [place * (1 - _DIFFERENCE * row[:, None]) for row in np.eye(2)[: len(conditions)]]
        slopes = np.stack([start - evaluate(ideal, at)[1] for at in nudged], axis=-1) / _DIFFERENCE
        for evaluation in range(_MAX_EVALUATIONS + 1):
            loops, residuals = evaluate(other, place)
            if evaluation and (np.abs(residuals) < tolerance).all():
                break
            step = np.linalg.solve(slopes, residuals[..., np.newaxis])[..., 0].T
            if evaluation == _MAX_EVALUATIONS or not (np.abs(step) < _LONGEST_STEP).all():
                raise ModeNotFoundError(
                    f"these solvers have no solution near the ideal one ({ideal.family.label})"
                )
            place[: len(conditions), known] *= np.exp(-step)
    repeated = (SAUSAGE_PERIOD.key, SAUSAGE_DAMPING.key)
    return {key: x for key, x in parameters(other, loops).items() if key not in repeated}
