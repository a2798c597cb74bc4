"""Appendix B: the resistive kink mode against Rm and steepness (Figs. 9 and 10)."""

import numpy as np
import pandas as pd

from flareseis.arrays import Complex, Real
from flareseis.errors import ModeNotFoundError
from flareseis.modes.ideal.solver import ideal_kink
from flareseis.modes.resistive.solver import resistive_sweep
from flareseis.modes.thin_tube import thin_tube_frequency
from flareseis.pipeline.columns import (
    NO_FREQUENCY,
    OMEGA_IMAG_BY_LENGTH,
    OMEGA_REAL_BY_LENGTH,
    frequency_table,
    omega_of,
)
from flareseis.pipeline.tables.plateau import note_on, plateaus
from flareseis.pipeline.task import Task
from flareseis.profiles import PowerLaw, Step


def reynolds_sweep(task: Task) -> None:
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


def saturated(task: Task) -> None:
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
