"""The inversions of Guo et al. (2016), Sects. 3.2 and 3.3, with a choice of solvers.

The ideal solvers locate each loop. Other solvers, such as the paper's own series and resistive
eigenproblem, then move it onto their own root.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from flareseis.arrays import Mask, Real, checked
from flareseis.errors import ModeNotFoundError
from flareseis.profiles import Profile
from flareseis.quantities import (
    ALFVEN_SPEED,
    CONTRAST,
    KINK_DAMPING,
    KINK_PERIOD,
    LENGTH,
    RADIUS,
    RADIUS_OVER_LENGTH,
    SAUSAGE_DAMPING,
    SAUSAGE_PERIOD,
    STEEPNESS,
    TRANSVERSE_TIME,
)
from flareseis.seismology.forward import NAN_ON_FAILURE, LoopArray, ModelOptions, Solvers
from flareseis.seismology.inversion.newton import ROOT_TOLERANCE, Roots, newton
from flareseis.seismology.inversion.plan import Plan, search_range
from flareseis.seismology.inversion.search import Curves, curves_towards, isolated_roots
from flareseis.seismology.inversion.space import ParameterSpace

Columns = dict[str, Real]

_CONTRAST_NODES = 7
_SAUSAGE_TOLERANCE = 1e-9  # Table 1 is written with nine digits
_KINK_TIMES = (KINK_PERIOD, KINK_DAMPING)


class Size(NamedTuple):
    """A loop's observed length and radius; see `ModelOptions` for the last field."""

    length_km: float | None = None
    radius_km: float | None = None
    radius_is_outer_edge: bool = True

    @property
    def values(self) -> dict[str, float]:
        """Without both sizes the loop is thin, kR = 0."""
        if self.length_km and self.radius_km:
            return {LENGTH: self.length_km, RADIUS: self.radius_km}
        return {RADIUS_OVER_LENGTH: 0.0} | ({RADIUS: self.radius_km} if self.radius_km else {})

    def loops(
        self, family: Profile, values: Mapping[str, Any], solvers: Solvers = NAN_ON_FAILURE
    ) -> LoopArray:
        model = ModelOptions(solvers=solvers, radius_is_outer_edge=self.radius_is_outer_edge)
        return LoopArray(family, {**values, **self.values}, model)


def sausage_curve(
    profile: Profile,
    period_s: float,
    damping_time_s: float,
    size: Size,
    solvers: Solvers = NAN_ON_FAILURE,
) -> Columns:
    """For each of the profile's steepnesses, the loop with this sausage period and damping time.

    tau/P rises with the contrast and so fixes it; P then fixes R/v_Ai. The columns are steepness,
    contrast, transverse_alfven_time_s and, with a radius, alfven_speed_km_s. They are NaN where no
    contrast of 1.5-1000 fits. Without a length the loop is thin, kR = 0. A ModeNotFoundError of
    other `solvers` is passed on.
    """
    plan, steepness = _plan(profile, size, period_s, damping_time_s), profile.steepness.ravel()
    if profile.has_steepness:
        plan = replace(plan, free={**plan.free, STEEPNESS: (steepness.min(), steepness.max())})
    space = ParameterSpace(plan)
    contrasts, *others = space.axes
    nodes = contrasts.nodes(_CONTRAST_NODES), *(axis.coordinate(steepness) for axis in others)
    grid = np.stack(np.meshgrid(*nodes, indexing="ij"), axis=-1).reshape(-1, len(space.axes))
    misses = np.abs(space.residuals(grid)).reshape(_CONTRAST_NODES, -1)
    nearest = np.nan_to_num(misses, nan=np.inf).argmin(axis=0)
    seeds = grid[nearest * len(steepness) + np.arange(len(steepness))]
    fixed = np.broadcast_to(np.arange(len(space.axes)) > 0, seeds.shape)
    roots = newton(space, seeds, fixed=fixed)
    return _columns(plan, solvers, roots, _SAUSAGE_TOLERANCE, fixed) | {STEEPNESS: steepness}


def with_kink_times(
    family: Profile, columns: Mapping[str, Real], size: Size, solvers: Solvers = NAN_ON_FAILURE
) -> Columns:
    """The columns, and kink_period_s and kink_damping_time_s of their loops; NaN without a mode."""
    loops = size.loops(family, columns, solvers).predict(_KINK_TIMES)
    return {**columns, **{timing.key: loops[timing.key] for timing in _KINK_TIMES}}


def two_mode_solutions(
    family: Profile,
    sausage_period_s: float,
    sausage_damping_time_s: float,
    kink_damping_time_s: float,
    size: Size,
    solvers: Solvers = NAN_ON_FAILURE,
) -> Columns:
    """Every loop on the sausage mode's curve that has this kink damping time, by steepness.

    The columns are those of `with_kink_times`. The search covers contrast 1.5-1000 and the
    family's range of steepness. A family without one has no curve, and so no rows.
    """
    plan = _plan(family, size, sausage_period_s, sausage_damping_time_s, kink_damping_time_s)
    space = ParameterSpace(plan)
    curves = curves_towards(space) if family.has_steepness else Curves(space, [], [])
    columns = _columns(plan, solvers, isolated_roots(space, curves), ROOT_TOLERANCE)
    order = np.argsort(columns[STEEPNESS])
    return {key: column[order] for key, column in columns.items()}


def _plan(family: Profile, size: Size, *seconds: float) -> Plan:
    times = dict(zip((SAUSAGE_PERIOD, SAUSAGE_DAMPING, KINK_DAMPING), seconds, strict=False))
    for timing, value in times.items():
        checked(timing.key, value, above=0)
    keys = (STEEPNESS, CONTRAST) if family.has_steepness else (CONTRAST,)
    free = {key: search_range(key, family, ideal_kink=KINK_DAMPING in times) for key in keys}
    model = ModelOptions(radius_is_outer_edge=size.radius_is_outer_edge)
    return Plan(family, times, free, size.values, model)


def _columns(
    plan: Plan, solvers: Solvers, ideal: Roots, tolerance: float, fixed: Mask | None = None
) -> Columns:
    """The loops near the ideal ones at which `solvers` fit; NaN where there is no ideal one.

    Newton's method borrows its Jacobian from the ideal solvers and takes its residuals from
    `solvers` alone, so the roots are theirs and usually cost two or three evaluations.
    """
    space = ParameterSpace(replace(plan, model=plan.model._replace(solvers=solvers)))
    seeds = np.where(ideal.found[:, np.newaxis], ideal.points, np.nan)
    roots = newton(space, seeds, tolerance, fixed=fixed, jacobian=ideal.jacobian)
    if (roots.found != ideal.found).any():
        raise ModeNotFoundError(
            f"these solvers have no solution near the ideal one ({plan.family.label})"
        )
    loops = space.loops(roots.points[roots.found]).predict(_KINK_TIMES if plan.uses_kink else ())
    columns = {}
    for key in (STEEPNESS, CONTRAST, TRANSVERSE_TIME, ALFVEN_SPEED, *(t.key for t in _KINK_TIMES)):
        values = loops.profile.steepness if key == STEEPNESS else loops.get(key)
        if values is not None:
            columns[key] = np.full(len(seeds), np.nan)
            columns[key][roots.found] = values
    return columns
