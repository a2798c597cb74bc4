"""Appendix B: the resistive kink at saturation in Rm, against the steepness (Fig. 10)."""

import numpy as np
import pandas as pd

from common.columns import (
    frequency_table,
)
from common.plateau import plateaus
from flareseis.modes.ideal.solver import ideal_kink
from flareseis.modes.thin_tube import thin_tube_frequency
from flareseis.pipeline.task import Task, run
from flareseis.profiles import PowerLaw, Step


def main(task: Task) -> None:
    kR, tolerance = task["kink.kR"], task["resistive.saturation_tolerance"]
    mu = task.values("kink.saturated.steepness")
    contrasts = task.values("kink.saturated.contrasts")
    curves = []
    for contrast in contrasts:
        loop = {"contrast": contrast, "kR": kR, "steepness": mu}
        omega, reynolds, notes = plateaus(PowerLaw(mu), contrast, kR, tolerance)
        table = frequency_table(omega, method="resistive", **loop, reynolds=reynolds)
        curves.append(table.assign(note=notes))
        ideal = ideal_kink(PowerLaw(mu), contrast, kR, strict=False)
        curves.append(frequency_table(ideal, method="shooting", **loop, reynolds=np.inf))
    task.write("saturated", pd.concat(curves))

    step = {
        "contrast": contrasts,
        "kR": kR,
        "omega_k_vAi_over_R": ideal_kink(Step(), contrasts, kR).real,
        "thin_tube_omega_k_vAi_over_R": thin_tube_frequency(contrasts, kR),
    }
    task.write("step", pd.DataFrame(step))


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
