"""Sect. 3.3: the two-step inversion of a sausage and a kink mode (Fig. 4)."""

from collections.abc import Callable
from functools import cache, partial

import pandas as pd
from numpy.typing import ArrayLike

from flareseis.arrays import Complex
from flareseis.errors import ModeNotFoundError
from flareseis.inversion.columns import Columns
from flareseis.inversion.two_step import Size, sausage_curve, two_mode_solutions, with_kink_times
from flareseis.loop.arrays import IDEAL, Solvers
from flareseis.modes.series import series_sausage
from flareseis.pipeline.columns import with_uncertainty
from flareseis.pipeline.formulas import family_named
from flareseis.pipeline.tables.families import along_curve
from flareseis.pipeline.tables.plateau import plateaus
from flareseis.pipeline.task import Task
from flareseis.profiles import LAYER_SHAPES, Profile

_RANGED = ["steepness", "contrast", "alfven_speed_km_s"]


def curve(task: Task) -> None:
    """The first step, and the kink times along its result. It needs no kink measurement."""
    family, size = family_named(task["two_mode_event.profiles"][0], task["formulas"]), _size(task)
    members = along_curve(task, "two_mode_event", family)

    def solve(solvers: Solvers) -> Columns:
        loops = sausage_curve(members, *_sausage_times(task), size, solvers)
        return with_kink_times(family, loops, size, solvers)

    method, loops = _by_the_papers_methods(task, family, solve)
    task.write("curve", pd.DataFrame({"profile": family.name, **loops, "method": method}))


def invert(task: Task) -> None:
    solutions = solutions_of(task)
    task.write("solutions", solutions, digits=9)

    conventions = {
        "outer edge": solutions,
        "middle of the layer": solutions_of(task, radius_is_outer_edge=False),
    }
    ranges = [
        {"radius_is": meaning, "end": end, **_of_layers(table)[_RANGED].agg(end)}
        for meaning, table in conventions.items()
        for end in ("min", "max")
    ]
    task.write("ranges", pd.DataFrame(ranges), digits=6)


def solutions_of(task: Task, *, radius_is_outer_edge: bool = True) -> pd.DataFrame:
    """The loops of every profile that have the event's three times."""
    size = _size(task)._replace(radius_is_outer_edge=radius_is_outer_edge)
    return pd.concat([_solutions(task, name, size) for name in task["two_mode_event.profiles"]])


def _of_layers(solutions: pd.DataFrame) -> pd.DataFrame:
    """The paper gives ranges over these four."""
    return solutions[solutions.profile.isin(LAYER_SHAPES)]


def _sausage_times(task: Task) -> tuple[float, float]:
    return task["two_mode_event.sausage_period_s"], task["two_mode_event.sausage_damping_time_s"]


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
        return plateaus(profile, contrast, kR, tolerance)[0]

    if family.allows_resistivity:
        try:
            return "series and resistive", solve(
                Solvers(partial(series_sausage, terms=terms), kink)
            )
        except ModeNotFoundError as error:
            print(error)
    return "shooting", solve(IDEAL)


def _solutions(task: Task, name: str, size: Size) -> pd.DataFrame:
    """With the distance from the shooting solver's result."""
    family = family_named(name, task["formulas"])
    times = *_sausage_times(task), task["two_mode_event.kink_damping_time_s"]
    solve = cache(partial(two_mode_solutions, family, *times, size))
    method, loops = _by_the_papers_methods(task, family, solve)
    table = pd.DataFrame({"profile": name, "method": method, **loops})
    return with_uncertainty(table, solve(IDEAL), [*_RANGED, "kink_period_s"])
