"""Appendix A: one loop's response to a pulse, trapped or leaky (Figs. 5-8)."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from flareseis.errors import InputError, ModeNotFoundError
from flareseis.modes.ideal.eigenfunctions import sausage_eigenfunction
from flareseis.modes.ideal.solver import ideal_sausage
from flareseis.modes.series import series_sausage
from flareseis.modes.signal_fit import fit_damped_cosine, fit_fundamental
from flareseis.modes.time_dependent import DifferenceScheme, Evolution, evolve
from flareseis.pipeline.columns import (
    OMEGA_IMAG,
    OMEGA_REAL,
    TIME,
    frequency_table,
    omega_of,
    with_uncertainty,
)
from flareseis.pipeline.tables import runs
from flareseis.pipeline.task import Task
from flareseis.profiles import PowerLaw

_PULSE_WIDTH = 5.0  # snapshots reach this far past the front, in R
_NEAREST_WALL = 7.0  # in R; the initial pulse must fit inside
_MOST_POINTS = 2000  # on a stored curve


class _Pulse:
    """The runs of one regime, `trapped` or `leaky`."""

    def __init__(self, task: Task) -> None:
        self.regime = "trapped" if "pulse.trapped.kR" in task.settings else "leaky"
        self.task, self.grid = task, runs.grid_of(task)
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


def trapped(task: Task) -> None:
    pulse = _Pulse(task)
    pulse.write_common_tables()
    share = pd.DataFrame([{**pulse.loop, "kR": pulse.kR, "share_in_mode": _energy_share(pulse)}])
    task.write("energy", share)


def leaky(task: Task) -> None:
    pulse = _Pulse(task)
    pulse.write_common_tables()
    # Two ways to get another frequency than the mode's: another kR, or a fit that starts early.
    run = pulse.run(pulse.kR, pulse.grid)
    starts = np.linspace(0, run.times[-1] / 2, 25)
    fits = [fit_damped_cosine(run.times, run.signal, start).frequency for start in starts]
    early = frequency_table(fits, **pulse.loop, kR=pulse.kR, start_R_over_vAi=starts)
    task.write("single_cosine", early, digits=6)
    alternative = pulse.frequencies(task["pulse.leaky.alternative_kR"])
    task.write("alternative", alternative, digits=9)


def screen(task: Task) -> None:
    """Refuse a run that is too large, or whose signal cannot be fitted."""
    runs.screen(task)
    pulse = _Pulse(task)
    for key in (key for key in task.settings if key.endswith("kR")):
        try:
            pulse.frequencies(task[key])
        except ModeNotFoundError as error:
            raise InputError(
                f"{key} is {task[key]:g}, with pulse.contrast {pulse.contrast:g} and "
                f"pulse.duration {task['pulse.duration']:g}, but no mode can be fitted: {error}"
            ) from None


def _energy_share(pulse: _Pulse) -> float:
    """The part of the pulse's energy, all kinetic at first, that lies in the trapped mode."""
    if not pulse.is_trapped:
        return 0.0
    r = np.expm1(np.linspace(0, 7, 2000))
    mode = sausage_eigenfunction(pulse.profile, pulse.contrast, pulse.kR, r).displacement.real
    start, weight = r * np.exp(-r * r), r * pulse.profile.density(r, pulse.contrast)
    overlap, *norms = (np.trapezoid(weight * f, r) for f in (start * mode, start**2, mode**2))
    return float(overlap**2 / np.prod(norms))


def _thinned(curve: pd.DataFrame) -> pd.DataFrame:
    return curve.iloc[:: -(-len(curve) // _MOST_POINTS)]
