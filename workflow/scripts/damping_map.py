"""The error of taking the times of a kink's signal for those of its quasi-mode.

For each loop, a damped cosine is fitted to the signal. The edge whose quasi-mode has the same
tau / P, at the same contrast, is what the second step of Guo et al. (2016) would return.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from flareseis.arrays import Real
from flareseis.modes.ideal.solver import ideal_kink
from flareseis.modes.kink_signal_fit import fitted_kink
from flareseis.pipeline.task import Task, run
from flareseis.profiles import SMOOTH_PROFILES, Profile, named_family

_CONTRASTS = np.array([1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100])
_EDGE_WIDTHS = np.geomspace(0.04, 0.8, 14)  # of the drop from 10 % to 90 %, in R
_PUSHES = (0.0, 1.0)
_THIN_END = 0.01  # the boundary thickness at which the search for the edge starts
_POINTS = 150  # of that search; interpolation between them is good to 0.1 %


def main(task: Task) -> None:
    slenderness = task["two_mode_event.length_km"] / task["two_mode_event.radius_km"]
    maps = [
        _Inversion(named_family(name), slenderness).errors(contrast, _EDGE_WIDTHS)
        for name in SMOOTH_PROFILES
        for contrast in _CONTRASTS
    ]
    task.write("map", pd.concat(maps), digits=4)
    solutions = task.read("solutions").dropna(subset="contrast")
    event = [pd.DataFrame(columns=maps[0].columns)]
    for loop in solutions[solutions.profile.isin(SMOOTH_PROFILES)].itertuples():
        family = named_family(loop.profile)
        width = np.atleast_1d(family.with_steepness(loop.steepness).edge_width)
        event.append(_Inversion(family, slenderness).errors(loop.contrast, width))
    task.write("event", pd.concat(event[1:] or event), digits=4)


@dataclass(frozen=True)
class _Inversion:
    family: Profile
    slenderness: float  # L over the outer radius

    def errors(self, contrast: float, widths: Real) -> pd.DataFrame:
        """The relative error in the edge's width. It is NaN where no quasi-mode damps so fast."""
        family = self.family
        thickest = family.steepness_range(kink=True)[family.thickens_with_steepness]
        steepness = np.geomspace(family.steepness_for_boundary(_THIN_END), thickest, _POINTS)
        searched = family.with_steepness(steepness)
        omega = ideal_kink(searched, contrast, self._kR(searched), strict=False)
        log_widths, log_damping = np.log(searched.edge_width), np.log(-omega.imag / omega.real)
        # Only the branch that starts at thin edges counts, up to its first turn.
        is_rising = np.minimum.accumulate(np.append(True, np.diff(log_damping) > 0))

        widths = widths[widths <= searched.edge_width.max()]
        true = family.with_steepness(
            np.exp(np.interp(np.log(widths), log_widths, np.log(steepness)))
        )
        tables = []
        for push in _PUSHES:
            signal = fitted_kink(true, contrast, self._kR(true), push=push)
            branch = log_damping[is_rising], log_widths[is_rising]
            found = np.interp(np.log(-signal.imag / signal.real), *branch, np.nan, np.nan)
            loops = {"profile": family.name, "push": push, "contrast": contrast}
            columns = {
                "steepness": true.steepness,
                "edge_width": widths,
                "damping_time_over_period": -signal.real / (2 * np.pi * signal.imag),
                "edge_width_error": np.exp(found) / widths - 1,
            }
            tables.append(pd.DataFrame(loops | columns))
        return pd.concat(tables)

    def _kR(self, profile: Profile) -> Real:
        return np.asarray(np.pi / (self.slenderness * profile.outer_edge))


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
