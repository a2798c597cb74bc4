"""Sect. 3.3: the two-step inversion of a sausage and a kink mode (Fig. 4)."""

from functools import partial

import pandas as pd
from numpy.typing import ArrayLike

from flareseis.arrays import Complex
from flareseis.errors import ModeNotFoundError
from flareseis.inversion.two_step import Size, sausage_curve, two_mode_solutions, with_kink_times
from flareseis.loop.arrays import IDEAL, Solvers
from flareseis.modes.series import series_sausage
from flareseis.pipeline.columns import with_uncertainty
from flareseis.pipeline.formulas import family_named
from flareseis.pipeline.tables.plateau import plateaus
from flareseis.pipeline.task import Task
from flareseis.profiles import Profile

_RANGED = ["steepness", "contrast", "alfven_speed_km_s"]


def curve(task: Task) -> None:
    """The first step, and the kink times along its result. It needs no kink measurement."""
    profile, geometry, solvers = task["two_mode_event.profiles"][0], _geometry(task), _solvers(task)
    mu, width = (task.values(f"two_mode_event.curve_{key}") for key in ("steepness", "width"))
    family = family_named(profile, task["formulas"])
    members = family.with_steepness(width if family.thickens_with_steepness else mu)
    loops = sausage_curve(members, *_sausage_times(task), geometry, solvers)
    table = pd.DataFrame({"profile": profile, **with_kink_times(family, loops, geometry, solvers)})
    task.write("curve", table)


def invert(task: Task) -> None:
    solutions = solutions_of(task)
    task.write("solutions", solutions, digits=9)

    conventions = {
        "outer edge": solutions,
        "middle of the layer": solutions_of(task, radius_is_outer_edge=False),
    }
    ranges = [
        {"radius_is": meaning, "end": end, **table.query("profile != 'power'")[_RANGED].agg(end)}
        for meaning, table in conventions.items()
        for end in ("min", "max")
    ]
    task.write("ranges", pd.DataFrame(ranges), digits=6)


def solutions_of(task: Task, *, radius_is_outer_edge: bool = True) -> pd.DataFrame:
    """The loops of every profile that have the event's three times."""
    geometry = _geometry(task)._replace(radius_is_outer_edge=radius_is_outer_edge)
    return pd.concat([_solutions(task, name, geometry) for name in task["two_mode_event.profiles"]])


def _sausage_times(task: Task) -> tuple[float, float]:
    return task["two_mode_event.sausage_period_s"], task["two_mode_event.sausage_damping_time_s"]


def _geometry(task: Task) -> Size:
    return Size(task["two_mode_event.length_km"], task["two_mode_event.radius_km"])


def _solvers(task: Task) -> Solvers:
    """The paper's own methods: the regular series, and the resistive kink at saturation."""
    tolerance = task["resistive.saturation_tolerance"]

    def kink(profile: Profile, contrast: ArrayLike, kR: ArrayLike) -> Complex:
        return plateaus(profile, contrast, kR, tolerance)[0]

    return Solvers(partial(series_sausage, terms=task["series.terms"]), kink)


def _solutions(task: Task, profile: str, geometry: Size) -> pd.DataFrame:
    """By the paper's methods, with the distance from the shooting solver's result.

    Some thick profiles have no resistive plateau. Shooting then stands in, and `method` says so.
    """
    times = *_sausage_times(task), task["two_mode_event.kink_damping_time_s"]
    solve = partial(two_mode_solutions, family_named(profile, task["formulas"]), *times, geometry)
    ideal = solve(IDEAL)
    try:
        method, loops = "series and resistive", solve(_solvers(task))
    except ModeNotFoundError as error:
        print(error)
        method, loops = "shooting", ideal
    table = pd.DataFrame({"profile": profile, "method": method, **loops})
    return with_uncertainty(table, ideal, [*_RANGED, "kink_period_s"])
