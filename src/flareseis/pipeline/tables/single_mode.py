"""Sect. 3.2: the inversion of an unresolved sausage mode (Fig. 3, Table 1, the step profile)."""

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from flareseis.errors import InputError
from flareseis.inversion.two_step import Size, sausage_curve
from flareseis.loop.arrays import IDEAL
from flareseis.modes.series import series_sausage
from flareseis.pipeline.columns import with_uncertainty
from flareseis.pipeline.markdown import markdown_table
from flareseis.pipeline.task import Task
from flareseis.profiles import Layer, PowerLaw, Profile, Step

_INFERRED = ("contrast", "transverse_alfven_time_s")


def invert(task: Task) -> None:
    curve = _inverted(task, PowerLaw(task.values("single_mode_event.curve_steepness")))
    task.write("curve", curve)
    step = _inverted(task, Step()).drop(columns="steepness")
    task.write("step", step, digits=9)
    table = _inverted(task, PowerLaw(task.values("single_mode_event.table_steepness")))
    task.write("table1", table, digits=9)

    mu = [f"{value:g}" for value in table.steepness]
    contrast = _cells(table.contrast, 1)
    time = _cells(table.transverse_alfven_time_s, 2)
    rows = [["ρ_i/ρ_e", *contrast], ["R/v_Ai (s)", *time]]
    task.write_text("markdown", markdown_table(["μ", *mu], rows))
    lines = [
        rf"\begin{{tabular}}{{l{'r' * len(mu)}}}",
        r"\hline",
        " & ".join([r"$\mu$", *mu]) + r" \\ \hline",
        " & ".join([r"$\rho_\mathrm{i}/\rho_\mathrm{e}$", *contrast]) + r" \\",
        " & ".join([r"$R/v_\mathrm{Ai}$ (s)", *time]) + r" \\ \hline",
        r"\end{tabular}",
    ]
    task.write_text("latex", "\n".join(lines) + "\n")


def screen(task: Task) -> None:
    mu = task.values("single_mode_event.curve_steepness")
    if np.isnan(sausage_curve(PowerLaw(mu), *_times(task), Size())["contrast"]).all():
        raise InputError(
            "single_mode_event.damping_time_over_period is "
            f"{task['single_mode_event.damping_time_over_period']:g}, which no loop can produce: "
            f"a thin loop of contrast 1.5-1000 and mu {mu[0]:g}-{mu[-1]:g} has {_reachable(mu)}"
        )


def _reachable(mu: ArrayLike) -> str:
    omega = IDEAL.sausage(PowerLaw(mu), np.array([[1.5], [1000]]), np.zeros(1))
    quality = omega.real / (2 * np.pi * -omega.imag)
    return f"{quality.min():.3g} to {quality.max():.3g}"


def _times(task: Task) -> tuple[float, float]:
    period = task["single_mode_event.period_s"]
    return period, period * task["single_mode_event.damping_time_over_period"]


def _inverted(task: Task, profile: Profile) -> pd.DataFrame:
    """By the paper's series, with the distance from the shooting solver's result."""
    series = IDEAL._replace(sausage=partial(series_sausage, terms=task["series.terms"]))
    curve = sausage_curve(profile, *_times(task), Size(), series)
    # A step has one closed form for both, so shooting crosses a vanishing layer instead.
    if not profile.has_resonance:
        profile = Layer("linear", 1e-9)
    second = sausage_curve(profile, *_times(task), Size())
    return with_uncertainty(pd.DataFrame(curve), second, _INFERRED)


def _cells(values: pd.Series, decimals: int) -> list[str]:
    return ["--" if np.isnan(value) else f"{value:.{decimals}f}" for value in values]
