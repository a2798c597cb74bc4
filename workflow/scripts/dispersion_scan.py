"""Sausage periods and damping times against L/R, from the dispersion relation (Fig. 2)."""

import numpy as np
import pandas as pd

from common.columns import frequency_table, with_times
from common.families import series_curves
from flareseis.modes.ideal.solver import cutoff_wavenumber, ideal_sausage
from flareseis.pipeline.formulas import family_of
from flareseis.pipeline.task import Task, run


def main(task: Task) -> None:
    contrast, terms = task["dispersion.contrast"], task["series.terms"]
    steepness = task.values("dispersion.steepness")[:, None]
    aspect = task.values("dispersion.length_over_radius")
    profile, kR = family_of(task, "dispersion").with_steepness(steepness), np.pi / aspect
    methods = {
        "series": series_curves(profile, contrast, kR, terms),
        "longer series": series_curves(profile, contrast, kR, 2 * terms),
        "shooting": ideal_sausage(profile, contrast, kR, strict=False),
    }
    loops = {"contrast": contrast, "steepness": steepness, "length_over_radius": aspect}
    tables = [frequency_table(omega, method=name, **loops) for name, omega in methods.items()]
    task.write("scan", with_times(pd.concat(tables)).assign(profile=profile.name))

    cutoffs = np.pi / cutoff_wavenumber(profile, contrast)
    task.write(
        "cutoffs",
        pd.DataFrame({"steepness": steepness.ravel(), "length_over_radius": cutoffs.ravel()}),
    )


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
