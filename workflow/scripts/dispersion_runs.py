"""The circles of Fig. 2: time-dependent runs, beside the dispersion relation at the same loops."""

import numpy as np
import pandas as pd

from flareseis.arrays import Real
from flareseis.modes.ideal.solver import cutoff_wavenumber
from flareseis.pipeline.columns import frequency_table, with_times
from flareseis.pipeline.formulas import family_of
from flareseis.pipeline.tables.families import series_curves
from flareseis.pipeline.tables.runs import fitted_frequency
from flareseis.pipeline.task import Task
from flareseis.profiles import Profile


def circles(task: Task) -> None:
    members = family_of(task, "dispersion").with_steepness(task.values("dispersion.steepness"))
    task.write("circles", runs_and_roots(task, members, task.values("dispersion.circles")))


def runs_and_roots(task: Task, members: Profile, aspect: Real) -> pd.DataFrame:
    """Each member at each L/R, by a run and by the series, with the L/R of its cutoff."""
    contrast, kR, steepness = task["dispersion.contrast"], np.pi / aspect, members.steepness
    fits = [
        [fitted_frequency(task, "dispersion", members.with_steepness(value), k) for k in kR]
        for value in steepness
    ]
    methods = {
        "time-dependent": np.array(fits),
        "series": series_curves(members, contrast, kR, task["series.terms"]),
    }
    loops = {"contrast": contrast, "steepness": steepness[:, None], "length_over_radius": aspect}
    cutoffs = np.pi / cutoff_wavenumber(members, contrast)
    further = {"profile": members.name, "cutoff_length_over_radius": cutoffs.repeat(len(aspect))}
    return pd.concat(
        with_times(frequency_table(omega, method=name, **loops)).assign(**further)
        for name, omega in methods.items()
    )
