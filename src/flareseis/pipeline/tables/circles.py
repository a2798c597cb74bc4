"""The circles of Fig. 2: time-dependent runs, beside the dispersion relation at the same loops."""

import numpy as np
import pandas as pd

from flareseis.modes.series import series_sausage
from flareseis.pipeline.columns import frequency_table, with_times
from flareseis.pipeline.tables.runs import fitted_frequency
from flareseis.pipeline.task import Task
from flareseis.profiles import PowerLaw


def circles(task: Task) -> None:
    mu, aspect = task.values("dispersion.steepness"), task.values("dispersion.circles")
    contrast, kR = task["dispersion.contrast"], np.pi / aspect
    fits = [[fitted_frequency(task, "dispersion", PowerLaw(m), k) for k in kR] for m in mu]
    methods = {
        "time-dependent": np.array(fits),
        "series": series_sausage(PowerLaw(mu[:, None]), contrast, kR, task["series.terms"]),
    }
    tables = [
        frequency_table(
            omega, method=name, contrast=contrast, steepness=mu[:, None], length_over_radius=aspect
        )
        for name, omega in methods.items()
    ]
    task.write("circles", with_times(pd.concat(tables)))
