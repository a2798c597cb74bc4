"""Time-dependent runs with the workflow's settings."""

import numpy as np
import pandas as pd

from common.columns import NO_FREQUENCY, frequency_table, with_times
from common.families import series_curves
from flareseis.arrays import Real
from flareseis.errors import ModeNotFoundError
from flareseis.modes.ideal.solver import cutoff_wavenumber
from flareseis.modes.signal_fit import fit_fundamental
from flareseis.modes.time_dependent import DifferenceScheme, evolve
from flareseis.pipeline.task import Task
from flareseis.profiles import Profile


def grid_of(task: Task) -> DifferenceScheme:
    return DifferenceScheme(
        *(task[f"time_dependent.{key}"] for key in ("spacing", "courant", "outer_radius"))
    )


def fitted_frequency(task: Task, section: str, profile: Profile, kR: float) -> complex:
    """omega from one run of a config section; NaN, with the reason logged, if no fit holds."""
    contrast, duration = task[f"{section}.contrast"], task[f"{section}.duration"]
    run = evolve(profile, contrast, kR, duration, grid_of(task))
    try:
        return fit_fundamental(run.times, run.signal, task["time_dependent.fit_start"]).frequency
    except ModeNotFoundError as error:
        print(f"No fit for {profile!r} at kR = {kR:g}: {error}")
        return NO_FREQUENCY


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
