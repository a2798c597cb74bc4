"""Appendix A: one loop's response to a pulse, trapped or leaky (Figs. 5-8)."""

import math
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from common.columns import (
    OMEGA_IMAG,
    OMEGA_REAL,
    TIME,
    frequency_table,
    omega_of,
    with_uncertainty,
)
from common.runs import grid_of
from flareseis.modes.ideal.solver import ideal_sausage
from flareseis.modes.series import series_sausage
from flareseis.modes.signal_fit import fit_fundamental
from flareseis.modes.time_dependent import DifferenceScheme, Evolution, evolve
from flareseis.pipeline.task import Task
from flareseis.profiles import PowerLaw

_PULSE_WIDTH = 5.0  # snapshots reach this far past the front, in R
_NEAREST_WALL = 7.0  # in R; the initial pulse must fit inside
_MOST_POINTS = 2000  # on a stored curve


class Pulse:
    """The runs of one regime, `trapped` or `leaky`."""

    def __init__(self, task: Task, regime: str) -> None:
        self.regime = regime
        self.task, self.grid = task, grid_of(task)
        self.profile, self.contrast = PowerLaw(task["pulse.steepness"]), task["pulse.contrast"]
        self.kR = task[f"pulse.{self.regime}.kR"]
        self.loop = {"contrast": self.contrast, "steepness": task["pulse.steepness"]}
        # `regime` is the config's section. Whether its mode is in fact trapped is computed.
        self.is_trapped = not ideal_sausage(self.profile, self.contrast, self.kR).imag
        self.run = cache(self._run)  # several tables draw on the same run

    def _run(self, kR: float, grid: DifferenceScheme, literal: bool = False) -> Evolution:
        duration = self.task["pulse.duration"]
        return evolve(self.profile, self.contrast, kR, duration, grid, literal=literal)

    def fit(self, run: Evolution) -> complex:
        start = self.task["time_dependent.fit_start"]
        return fit_fundamental(run.times, run.signal, start).frequency

    def signal(self) -> pd.DataFrame:
        run = self.run(self.kR, self.grid)
        fit = fit_fundamental(run.times, run.signal, self.task["time_dependent.fit_start"])
        # The echo from this wall is back halfway through the run.
        duration = self.task["pulse.duration"]
        near = max(np.sqrt(self.contrast) * duration / 4, _NEAREST_WALL)
        loop, grid = (self.profile, self.contrast, self.kR), replace(self.grid, outer_radius=near)
        echoing = evolve(*loop, duration, grid, literal=True, allows_echo=True)
        columns = {
            TIME: run.times,
            "velocity_over_v0": run.signal,
            "fit_over_v0": fit.at(run.times),
            "whole_grid_velocity_over_v0": self.run(self.kR, self.grid, literal=True).signal,
            "near_wall_over_R": near,
            "near_wall_velocity_over_v0": echoing.signal,
        }
        return _thinned(pd.DataFrame({**self.loop, "kR": self.kR, **columns}))

    def snapshots(self) -> pd.DataFrame:
        times = self.task.values(f"pulse.{self.regime}.snapshot_times")
        reach = np.sqrt(self.contrast) * times.max() + _PULSE_WIDTH
        duration = self.task["pulse.duration"]
        run = evolve(self.profile, self.contrast, self.kR, duration, self.grid, times, reach)
        curves = [
            {**self.loop, "kR": self.kR, TIME: time, "r_over_R": run.radii, "velocity_over_v0": v}
            for time, v in zip(times, run.snapshots, strict=True)
        ]
        return pd.concat([_thinned(pd.DataFrame(curve)) for curve in curves])

    def frequencies(self, kR: float) -> pd.DataFrame:
        """By every method, each with its distance from the shooting solver's value."""
        run = self.run(kR, self.grid)
        methods: dict[str, Any] = {
            "time-dependent": self.fit(run),
            "series": series_sausage(self.profile, self.contrast, kR, self.task["series.terms"]),
            "shooting": ideal_sausage(self.profile, self.contrast, kR),
        }
        table = frequency_table(list(methods.values()), **self.loop, kR=kR, method=list(methods))
        return with_uncertainty(table, table.iloc[-1], (OMEGA_REAL, OMEGA_IMAG))

    def convergence(self) -> pd.DataFrame:
        spacings = self.grid.spacing / np.append(1, self.task.values("pulse.refinements"))
        fits = [self.fit(self.run(self.kR, replace(self.grid, spacing=dr))) for dr in spacings]
        table = frequency_table(fits, **self.loop, kR=self.kR, spacing_over_R=spacings)
        error = np.abs(omega_of(table) / ideal_sausage(self.profile, self.contrast, self.kR) - 1)
        order = np.diff(np.log(error)) / np.diff(np.log(spacings))
        return table.assign(relative_error=error, order=np.append(np.nan, order))

    def write_common_tables(self) -> None:
        self.task.write("signal", self.signal().assign(trapped=self.is_trapped))
        self.task.write("snapshots", self.snapshots().assign(trapped=self.is_trapped))
        self.task.write("convergence", self.convergence(), digits=8)
        self.task.write("frequency", self.frequencies(self.kR), digits=9)


def _thinned(curve: pd.DataFrame) -> pd.DataFrame:
    return curve.iloc[:: math.ceil(len(curve) / _MOST_POINTS)]
