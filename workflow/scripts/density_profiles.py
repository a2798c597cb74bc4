"""The density profiles of Fig. 1."""

import numpy as np
import pandas as pd

from flareseis.pipeline.formulas import family_of
from flareseis.pipeline.task import Task, run

_SURROUNDINGS = 0.5  # shown beyond the outermost edge, in R


def main(task: Task) -> None:
    family, contrast = family_of(task, "profiles"), task["profiles.contrast"]
    members = [family.with_steepness(value) for value in task.values("profiles.steepness")]
    reach = max(float(member.outer_edge) for member in members) + _SURROUNDINGS
    r = np.linspace(0, reach, 751)
    curves = [
        pd.DataFrame(
            {
                "contrast": contrast,
                "steepness": float(member.steepness),
                "r_over_R": r,
                "density_over_rho_i": member.density(r, contrast),
                "profile": family.name,
            }
        )
        for member in members
    ]
    task.write("density", pd.concat(curves))


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
