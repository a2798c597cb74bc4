"""Appendix B: the resistive kink mode against Rm and steepness (Figs. 9 and 10)."""

import numpy as np
import pandas as pd

from flareseis.arrays import Complex, Real
from flareseis.errors import ModeNotFoundError
from flareseis.modes.ideal.solver import ideal_kink
from flareseis.modes.resistive.solver import resistive_sweep
from flareseis.modes.thin_tube import thin_tube_frequency
from flareseis.pipeline.columns import frequency_table
from flareseis.pipeline.tables.plateau import plateaus
from flareseis.pipeline.task import Task
from flareseis.profiles import PowerLaw, Step


def reynolds_sweep(task: Task) -> None:
    contrast, kR = task["kink.sweep.contrast"], task["kink.kR"]
    reynolds = task.values("kink.sweep.reynolds")
    curves = []
    for mu in task.values("kink.sweep.steepness"):
        loop = {"contrast": contrast, "kR": kR, "steepness": mu}
        omega = _as_far_as_followed(PowerLaw(mu), contrast, kR, reynolds)
        curves.append(frequency_table(omega, method="resistive", **loop, reynolds=reynolds))
        ideal = ideal_kink(PowerLaw(mu), contrast, kR, strict=False)
        curves.append(frequency_table(ideal, method="shooting", **loop, reynolds=np.inf))
    task.write("sweep", pd.concat(curves))


def saturated(task: Task) -> None:
    kR, tolerance = task["kink.kR"], task["resistive.saturation_tolerance"]
    mu = task.values("kink.saturated.steepness")
    contrasts = task.values("kink.saturated.contrasts")
    curves = []
    for contrast in contrasts:
        loop = {"contrast": contrast, "kR": kR, "steepness": mu}
        omega, reynolds = plateaus(PowerLaw(mu), contrast, kR, tolerance)
        curves.append(frequency_table(omega, method="resistive", **loop, reynolds=reynolds))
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


def _as_far_as_followed(profile: PowerLaw, contrast: float, kR: float, reynolds: Real) -> Complex:
    """The sweep, with NaN for the decades of Rm to which the branch cannot be followed down."""
    omega = np.full(len(reynolds), np.nan, complex)
    lowest = reynolds.min()
    while (wanted := reynolds >= lowest).any():
        try:
            omega[wanted] = resistive_sweep(profile, contrast, kR, reynolds[wanted])
            break
        except ModeNotFoundError as error:
            print(f"No sweep for {profile!r} down to Rm = {lowest:.3g}: {error}")
            lowest *= 10
    return omega
