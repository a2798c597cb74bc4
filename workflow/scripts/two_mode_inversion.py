"""Sect. 3.3, second step: the loops that have the kink's damping time too (Fig. 4)."""

import numpy as np
import pandas as pd

from common.two_mode import (
    RANGED,
    fitted_times,
    size_of,
    solutions_for_profile,
    solutions_of,
)
from flareseis.errors import ModeNotFoundError
from flareseis.modes.thin_tube import thin_boundary_kink
from flareseis.pipeline.formulas import family_named
from flareseis.pipeline.task import Task, run
from flareseis.profiles import LAYER_SHAPES
from flareseis.seismology.forward import NAN_ON_FAILURE
from flareseis.seismology.inversion.two_step import (
    two_mode_solutions,
)


def main(task: Task) -> None:
    solutions = solutions_of(task)
    task.write("solutions", solutions, digits=9)

    names = task["two_mode_event.profiles"]
    estimates = [_thin_boundary_solutions(task, name) for name in names]
    task.write("thin_boundary", pd.concat(estimates), digits=6)

    # The paper gives ranges over the four layers.
    layers = solutions[solutions.profile.isin(LAYER_SHAPES)]
    to_middle = size_of(task)._replace(radius_is_outer_edge=False)
    others = [
        solutions_for_profile(task, name, to_middle) for name in names if name in LAYER_SHAPES
    ]
    conventions = {"outer edge": layers, "middle of the layer": pd.concat(others or [layers])}
    ranges = [
        {"radius_is": meaning, "end": end, **table[RANGED].agg(end)}
        for meaning, table in conventions.items()
        for end in ("min", "max")
    ]
    task.write("ranges", pd.DataFrame(ranges), digits=6)


def _thin_boundary_solutions(task: Task, name: str) -> pd.DataFrame:
    """With the thin-tube, thin-boundary formula for the kink, which the paper replaced."""
    family, solvers = (
        family_named(name, task["formulas"]),
        NAN_ON_FAILURE._replace(kink=thin_boundary_kink),
    )
    try:
        loops = two_mode_solutions(family, *fitted_times(task), size_of(task), solvers)
    except ModeNotFoundError as error:
        print(error)
        return pd.DataFrame({"profile": [name], **dict.fromkeys(RANGED, np.nan)})
    return pd.DataFrame({"profile": name, **loops})


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
