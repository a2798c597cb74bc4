"""Appendix B: the resistive kink mode against Rm (Fig. 9)."""

import numpy as np
import pandas as pd

from common.columns import (
    NO_FREQUENCY,
    OMEGA_IMAG_BY_LENGTH,
    OMEGA_REAL_BY_LENGTH,
    frequency_table,
    omega_of,
)
from common.plateau import note_on
from flareseis.arrays import Complex, Real
from flareseis.errors import ModeNotFoundError
from flareseis.modes.ideal.solver import ideal_kink
from flareseis.modes.resistive.solver import resistive_sweep
from flareseis.pipeline.task import Task, run
from flareseis.profiles import PowerLaw


def main(task: Task) -> None:
    contrast, kR = task["kink.sweep.contrast"], task["kink.kR"]
    reynolds = task.values("kink.sweep.reynolds")
    curves = []
    for mu in task.values("kink.sweep.steepness"):
        loop = {"contrast": contrast, "kR": kR, "steepness": mu}
        omega, notes = _as_far_as_followed(PowerLaw(mu), contrast, kR, reynolds)
        table = frequency_table(omega, method="resistive", **loop, reynolds=reynolds)
        curves.append(table.assign(note=notes))
        ideal = ideal_kink(PowerLaw(mu), contrast, kR, strict=False)
        curves.append(frequency_table(ideal, method="shooting", **loop, reynolds=np.inf))
    sweep = pd.concat(curves)
    in_vAi_over_L = omega_of(sweep) * np.pi / kR  # the paper's unit, with k = pi / L
    sweep[OMEGA_REAL_BY_LENGTH], sweep[OMEGA_IMAG_BY_LENGTH] = (
        in_vAi_over_L.real,
        in_vAi_over_L.imag,
    )
    task.write("sweep", sweep)


def _as_far_as_followed(
    profile: PowerLaw, contrast: float, kR: float, reynolds: Real
) -> tuple[Complex, np.ndarray]:
    """The sweep, with NaN and a note for the decades of Rm that the branch does not reach."""
    omega, notes = np.full(len(reynolds), NO_FREQUENCY), np.full(len(reynolds), "", object)
    lowest = reynolds.min()
    while (wanted := reynolds >= lowest).any():
        try:
            omega[wanted] = resistive_sweep(profile, contrast, kR, reynolds[wanted])
            notes[wanted] = ""
            break
        except ModeNotFoundError as error:
            print(f"No sweep for {profile!r} down to Rm = {lowest:.3g}: {error}")
            notes[wanted] = note_on(error)
            lowest *= 10
    return omega, notes


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
