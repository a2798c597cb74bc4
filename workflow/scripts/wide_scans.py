"""Scans far past the paper's parameters, from which the audit reads where a claim stops holding."""

import numpy as np
import pandas as pd

from common.columns import frequency_table, with_times
from common.families import series_curves
from flareseis.modes.ideal.solver import ideal_kink, ideal_sausage
from flareseis.modes.thin_tube import thin_tube_frequency
from flareseis.pipeline.task import Task, run
from flareseis.profiles import LAYER_SHAPES, Formula, Layer, PowerLaw, Profile, Step

# These span the ranges over which the ideal solvers are verified.
_CONTRASTS = np.array([1.5, 2, 2.5, 3, 5, 10, 20, 100, 1000])
_LENGTHS = np.geomspace(1.05, 1000, 25)
_SAUSAGE_PROFILES = (
    PowerLaw([0.5, 1, 2, 5, 20, 100, 500]),
    *(Layer(shape, [0.1, 0.5, 1, 1.5, 1.9]) for shape in LAYER_SHAPES),
)
_KINK_MU = np.concatenate([np.arange(10, 30) / 10, [3, 4, 5, 7, 10, 20, 50, 100, 200, 500]])
# The series needs more terms as mu grows. It diverges once the tanh's poles, at pi / 2p from the
# middle, come within R/2 of there.
_HARD_FOR_THE_SERIES = (
    PowerLaw([100, 150, 200, 250, 300, 400, 500]),
    Formula("(1 + tanh(p*(x - 0.5))/tanh(p/2))/2", [1, 2, 3, 4, 6, 10], name="tanh"),
)
_THIN_LOOP = 200.0  # L/R


def main(task: Task) -> None:
    task.write("sausage", pd.concat(map(_sausage, _SAUSAGE_PROFILES)))
    task.write("series", pd.concat(_series(task, members) for members in _HARD_FOR_THE_SERIES))
    task.write("kink", _kink(task["kink.kR"]))


def _sausage(members: Profile) -> pd.DataFrame:
    contrast, members = _CONTRASTS[:, None, None], members.take(np.s_[:, None])
    omega = ideal_sausage(members, contrast, np.pi / _LENGTHS, strict=False)
    loops = {"contrast": contrast, "steepness": members.steepness, "length_over_radius": _LENGTHS}
    return with_times(frequency_table(omega, profile=members.name, **loops))


def _series(task: Task, members: Profile) -> pd.DataFrame:
    contrast, kR = task["dispersion.contrast"], np.pi / _THIN_LOOP
    methods = {
        "series": series_curves(members, contrast, kR, task["series.terms"]).ravel(),
        "shooting": ideal_sausage(members, contrast, kR, strict=False),
    }
    loops = {"contrast": contrast, "steepness": members.steepness, "length_over_radius": _THIN_LOOP}
    return pd.concat(
        frequency_table(omega, method=name, profile=members.name, **loops)
        for name, omega in methods.items()
    )


def _kink(kR: float) -> pd.DataFrame:
    """The ideal quasi-mode, which goes on where the plateau ends."""
    contrast = _CONTRASTS[:, None]
    return frequency_table(
        ideal_kink(PowerLaw(_KINK_MU), contrast, kR, strict=False),
        contrast=contrast,
        kR=kR,
        steepness=_KINK_MU,
        omega_k_vAi_over_R=ideal_kink(Step(), contrast, kR).real,
        thin_tube_omega_k_vAi_over_R=thin_tube_frequency(contrast, kR),
    )


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
