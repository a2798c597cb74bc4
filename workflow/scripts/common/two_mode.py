"""Sect. 3.3: the two-step inversion of a sausage and a kink mode, by the paper's methods."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from common.columns import with_uncertainty
from common.plateau import plateaus
from flareseis.arrays import Complex, Mask
from flareseis.errors import ModeNotFoundError
from flareseis.modes.alfven_waves import has_resistive_limit
from flareseis.modes.series import series_sausage
from flareseis.pipeline.formulas import family_named
from flareseis.pipeline.task import Task
from flareseis.profiles import Profile
from flareseis.quantities import KINK_PERIOD
from flareseis.seismology.forward import NAN_ON_FAILURE, Solvers
from flareseis.seismology.inversion.two_step import (
    Columns,
    Size,
    two_mode_solutions,
)

RANGED = ["steepness", "contrast", "alfven_speed_km_s"]


def solutions_of(task: Task) -> pd.DataFrame:
    """The loops of every profile that have the event's three times."""
    names = task["two_mode_event.profiles"]
    return pd.concat([solutions_for_profile(task, name, size_of(task)) for name in names])


def sausage_times(task: Task) -> tuple[float, float]:
    return task["two_mode_event.sausage_period_s"], task["two_mode_event.sausage_damping_time_s"]


def fitted_times(task: Task) -> tuple[float, float, float]:
    return *sausage_times(task), task["two_mode_event.kink_damping_time_s"]


def size_of(task: Task) -> Size:
    return Size(task["two_mode_event.length_km"], task["two_mode_event.radius_km"])


def by_the_papers_methods(
    task: Task, family: Profile, solve: Callable[[Solvers], Columns]
) -> tuple[str, Columns]:
    """The method and result of `solve`, with the series and the resistive kink at saturation.

    Shooting stands in for a formula, which the resistive solver does not take, and where these
    methods have no solution, as for a thick profile without a plateau.
    """
    terms, tolerance = task["series.terms"], task["resistive.saturation_tolerance"]

    def kink(profile: Profile, contrast: ArrayLike, kR: ArrayLike) -> Complex:
        return plateaus(profile, contrast, kR, tolerance).omega

    if family.allows_resistivity:
        try:
            return "series and resistive", solve(
                Solvers(partial(series_sausage, terms=terms), kink)
            )
        except ModeNotFoundError as error:
            print(error)
    return "shooting", solve(NAN_ON_FAILURE)


def solutions_for_profile(task: Task, name: str, size: Size) -> pd.DataFrame:
    """With the distance from the shooting solver's result."""
    family = family_named(name, task["formulas"])
    solve = cache(partial(two_mode_solutions, family, *fitted_times(task), size))
    method, loops = by_the_papers_methods(task, family, solve)
    table = pd.DataFrame({"profile": name, "method": method, **loops})
    table = with_uncertainty(table, solve(NAN_ON_FAILURE), [*RANGED, "kink_period_s"])
    return table.assign(has_plateau=has_plateau(family, loops, size))


def has_plateau(family: Profile, loops: Columns, size: Size) -> Mask:
    """By the WKB test, at each loop's own kR. It is False where there is no loop."""
    found = ~np.isnan(loops["contrast"])
    if found.any():
        ideal = size.loops(family, {key: loops[key][found] for key in ("steepness", "contrast")})
        kR, omega = ideal.kR(KINK_PERIOD.mode), ideal.frequency(KINK_PERIOD)
        found[found] = has_resistive_limit(ideal.profile, ideal["contrast"], kR, omega)
    return found
