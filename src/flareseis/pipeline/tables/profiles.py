"""The density profiles of Fig. 1."""

import numpy as np
import pandas as pd

from flareseis.pipeline.task import Task
from flareseis.profiles import PowerLaw


def density(task: Task) -> None:
    contrast = task["profiles.contrast"]
    r = np.linspace(0, 1.5, 751)
    curves = [
        pd.DataFrame(
            {
                "contrast": contrast,
                "steepness": mu,
                "r_over_R": r,
                "density_over_rho_i": PowerLaw(mu).density(r, contrast),
            }
        )
        for mu in task.values("profiles.steepness")
    ]
    task.write("density", pd.concat(curves))
