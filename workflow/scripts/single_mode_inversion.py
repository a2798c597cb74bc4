"""Sect. 3.2: the inversion of an unresolved sausage mode (Fig. 3, Table 1, the step profile)."""

from functools import partial

import numpy as np
import pandas as pd

from common.columns import with_uncertainty
from common.event import single_mode_times
from common.families import along_curve
from common.markdown import markdown_table
from flareseis.errors import ModeNotFoundError
from flareseis.io.display import latex_tabular
from flareseis.modes.series import series_sausage
from flareseis.pipeline.formulas import family_of, plain_symbol
from flareseis.pipeline.task import Task, run
from flareseis.profiles import Layer, Profile, Step
from flareseis.seismology.forward import NAN_ON_FAILURE
from flareseis.seismology.inversion.two_step import Size, sausage_curve

_INFERRED = ("contrast", "transverse_alfven_time_s")


def main(task: Task) -> None:
    family = family_of(task, "single_mode_event")
    curve = _inverted(task, along_curve(task, "single_mode_event", family))
    task.write("curve", curve)
    step = _inverted(task, Step()).drop(columns=["steepness", "profile", "method"])
    task.write("step", step, digits=9)
    table = _inverted(task, family.with_steepness(task.values("single_mode_event.table_steepness")))
    task.write("table1", table.drop(columns=["profile", "method"]), digits=9)

    steepness = [f"{value:g}" for value in table.steepness]
    contrast = _cells(table.contrast, 1)
    time = _cells(table.transverse_alfven_time_s, 2)
    rows = [["ρ_i/ρ_e", *contrast], ["R/v_Ai (s)", *time]]
    task.write_text("markdown", markdown_table([plain_symbol(family.name), *steepness], rows))
    head = [[family.math_symbol, *steepness]]
    rows = [[r"$\rho_\mathrm{i}/\rho_\mathrm{e}$", *contrast], [r"$R/v_\mathrm{Ai}$ (s)", *time]]
    alignment = "l" + "r" * len(steepness)
    task.write_text("latex", latex_tabular(alignment, head, rows, inline_rules=("head", "body")))


def _inverted(task: Task, profile: Profile) -> pd.DataFrame:
    """By the paper's series, with the distance from the shooting solver's result.

    Where the series fails, as for many a formula, shooting stands in and `method` says so.
    """
    series = NAN_ON_FAILURE._replace(sausage=partial(series_sausage, terms=task["series.terms"]))
    # A step has one closed form for both, so shooting crosses a vanishing layer instead.
    crossed = profile if profile.has_resonance else Layer("linear", 1e-9)
    shot = sausage_curve(crossed, *single_mode_times(task), Size())
    try:
        method, curve = "series", sausage_curve(profile, *single_mode_times(task), Size(), series)
    except ModeNotFoundError as error:
        print(error)
        method, curve = "shooting", shot
    table = with_uncertainty(pd.DataFrame(curve), shot, _INFERRED)
    return table.assign(profile=profile.name, method=method)


def _cells(values: pd.Series, decimals: int) -> list[str]:
    return ["--" if np.isnan(value) else f"{value:.{decimals}f}" for value in values]


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
