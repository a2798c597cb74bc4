"""Sect. 3.3: the two-step inversion of a sausage and a kink mode (Fig. 4)."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Mask
from flareseis.errors import ModeNotFoundError
from flareseis.modes.alfven_waves import has_resistive_limit
from flareseis.modes.series import series_sausage
from flareseis.modes.thin_tube import thin_boundary_kink
from flareseis.pipeline.columns import with_uncertainty
from flareseis.pipeline.formulas import family_named
from flareseis.pipeline.tables.families import along_curve
from flareseis.pipeline.tables.plateau import plateaus
from flareseis.pipeline.task import Task
from flareseis.profiles import LAYER_SHAPES, Profile
from flareseis.quantities import KINK_PERIOD
from flareseis.seismology.forward import NAN_ON_FAILURE, Solvers
from flareseis.seismology.inversion.two_step import (
    Columns,
    Size,
    sausage_curve,
    two_mode_solutions,
    with_kink_times,
)

_RANGED = ["steepness", "contrast", "alfven_speed_km_s"]


def curve(task: Task) -> None:
    """The first step, and the kink times along its result. It needs no kink measurement."""
    family, size = family_named(task["two_mode_event.profiles"][0], task["formulas"]), _size(task)
    members = along_curve(task, "two_mode_event", family)

    def solve(solvers: Solvers) -> Columns:
        loops = sausage_curve(members, *_sausage_times(task), size, solvers)
        return with_kink_times(family, loops, size, solvers)

    method, loops = _by_the_papers_methods(task, family, solve)
    table = pd.DataFrame({"profile": family.name, **loops, "method": method})
    task.write("curve", table.assign(has_plateau=_has_plateau(family, loops, size)))


def invert(task: Task) -> None:
    solutions = solutions_of(task)
    task.write("solutions", solutions, digits=9)

    names = task["two_mode_event.profiles"]
    estimates = [_thin_boundary_solutions(task, name) for name in names]
    task.write("thin_boundary", pd.concat(estimates), digits=6)

    # The paper gives ranges over the four layers.
    layers = solutions[solutions.profile.isin(LAYER_SHAPES)]
    to_middle = _size(task)._replace(radius_is_outer_edge=False)
    others = [_solutions(task, name, to_middle) for name in names if name in LAYER_SHAPES]
    conventions = {"outer edge": layers, "middle of the layer": pd.concat(others or [layers])}
    ranges = [
        {"radius_is": meaning, "end": end, **table[_RANGED].agg(end)}
        for meaning, table in conventions.items()
        for end in ("min", "max")
    ]
    task.write("ranges", pd.DataFrame(ranges), digits=6)


def solutions_of(task: Task) -> pd.DataFrame:
    """The loops of every profile that have the event's three times."""
    names = task["two_mode_event.profiles"]
    return pd.concat([_solutions(task, name, _size(task)) for name in names])


def _sausage_times(task: Task) -> tuple[float, float]:
    return task["two_mode_event.sausage_period_s"], task["two_mode_event.sausage_damping_time_s"]


def _fitted_times(task: Task) -> tuple[float, float, float]:
    return *_sausage_times(task), task["two_mode_event.kink_damping_time_s"]


def _size(task: Task) -> Size:
    return Size(task["two_mode_event.length_km"], task["two_mode_event.radius_km"])


def _by_the_papers_methods(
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


def _solutions(task: Task, name: str, size: Size) -> pd.DataFrame:
    """With the distance from the shooting solver's result."""
    family = family_named(name, task["formulas"])
    solve = cache(partial(two_mode_solutions, family, *_fitted_times(task), size))
    method, loops = _by_the_papers_methods(task, family, solve)
    table = pd.DataFrame({"profile": name, "method": method, **loops})
    table = with_uncertainty(table, solve(NAN_ON_FAILURE), [*_RANGED, "kink_period_s"])
    return table.assign(has_plateau=_has_plateau(family, loops, size))


def _thin_boundary_solutions(task: Task, name: str) -> pd.DataFrame:
    """With the thin-tube, thin-boundary formula for the kink, which the paper replaced."""
    family, solvers = (
        family_named(name, task["formulas"]),
        NAN_ON_FAILURE._replace(kink=thin_boundary_kink),
    )
    try:
        loops = two_mode_solutions(family, *_fitted_times(task), _size(task), solvers)
    except ModeNotFoundError as error:
        print(error)
        return pd.DataFrame({"profile": [name], **dict.fromkeys(_RANGED, np.nan)})
    return pd.DataFrame({"profile": name, **loops})


def _has_plateau(family: Profile, loops: Columns, size: Size) -> Mask:
    """By the WKB test, at each loop's own kR. It is False where there is no loop."""
    found = ~np.isnan(loops["contrast"])
    if found.any():
        ideal = size.loops(family, {key: loops[key][found] for key in ("steepness", "contrast")})
        kR, omega = ideal.kR(KINK_PERIOD.mode), ideal.frequency(KINK_PERIOD)
        found[found] = has_resistive_limit(ideal.profile, ideal["contrast"], kR, omega)
    return found
