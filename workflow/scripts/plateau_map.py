"""Where the resistive kink has a plateau in Rm: a map, and eigenvalues beside its border."""

import numpy as np
import pandas as pd

from common.columns import NO_FREQUENCY, frequency_table, omega_of
from flareseis.arrays import Real
from flareseis.modes.alfven_waves import has_resistive_limit
from flareseis.modes.ideal.solver import ideal_kink
from flareseis.modes.resistive.real_grid import nearest_eigenvalue
from flareseis.pipeline.task import Task, run
from flareseis.profiles import SMOOTH_PROFILES, Layer, PowerLaw, Profile, named_family

_CONTRASTS = np.array([1.5, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500, 1000])
_THIN_END = 0.1  # the map starts at this boundary thickness, far inside every border
# Profiles and contrasts, in pairs that the border separates at the paper's kR.
_WITNESSES = (
    (PowerLaw(3), 3.0),
    (PowerLaw(1.5), 3.0),
    (Layer("linear", 0.3), 20.0),
    (Layer("linear", 0.5), 20.0),
)
_RESOLVED = 0.25  # an eigenvalue's error, over its distance from the quasi-mode


def main(task: Task) -> None:
    kR, points = task["kink.kR"], task["kink.plateau.map_points"]
    task.write("map", pd.concat(_map(named_family(name), kR, points) for name in SMOOTH_PROFILES))
    reynolds = task.values("kink.plateau.reynolds")
    sweeps = [_eigenvalues(profile, contrast, kR, reynolds) for profile, contrast in _WITNESSES]
    task.write("eigenvalues", pd.concat(sweeps), digits=7)


def _map(family: Profile, kR: float, points: int) -> pd.DataFrame:
    """By the WKB test. Each contrast's rows run from a thin edge to the family's thickest."""
    thickest = family.steepness_range(kink=True)[family.thickens_with_steepness]
    steepness = np.geomspace(family.steepness_for_boundary(_THIN_END), thickest, points)
    members, contrast = family.with_steepness(steepness), _CONTRASTS[:, None]
    omega = ideal_kink(members, contrast, kR, strict=False)
    table = frequency_table(
        omega, profile=family.name, contrast=contrast, kR=kR, steepness=steepness
    )
    return table.assign(has_plateau=has_resistive_limit(members, contrast, kR, omega).ravel())


def _eigenvalues(profile: Profile, contrast: float, kR: float, reynolds: Real) -> pd.DataFrame:
    """At each Rm the one nearest to the quasi-mode, or NaN if the two grids do not resolve it."""
    ideal = complex(ideal_kink(profile, contrast, kR))
    found = [nearest_eigenvalue(profile, contrast, kR, number, ideal) for number in reynolds]
    resolved = [w if error < _RESOLVED * abs(w - ideal) else NO_FREQUENCY for w, error in found]
    loop = {"profile": profile.name, "contrast": contrast, "kR": kR, "steepness": profile.steepness}
    table = frequency_table(resolved, **loop, reynolds=reynolds)
    return table.assign(
        # Two digits, since a real grid loses many to rounding and a figure shows these.
        distance=[float(f"{x:.2g}") for x in np.abs(omega_of(table) / ideal - 1)],
        error=[error / abs(ideal) for _, error in found],
        has_plateau=bool(has_resistive_limit(profile, contrast, kR, ideal)),
    )


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
