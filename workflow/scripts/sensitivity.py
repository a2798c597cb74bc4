"""The error budget: how each printed number responds to each of the paper's inputs.

The elasticity is d ln number / d ln input. It comes from solving the number's table again with one
input nudged, by shooting, which agrees with the paper's methods far beyond the digits kept here.
"""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial

import numpy as np
import pandas as pd

from audit.tables import row_of
from common.columns import frequency_table
from common.event import measurements, single_mode_times
from flareseis.modes.ideal.solver import ideal_sausage
from flareseis.pipeline.formulas import family_named, family_of
from flareseis.pipeline.task import Task, run
from flareseis.profiles import PowerLaw, Step
from flareseis.seismology.inversion.two_step import Size, sausage_curve, two_mode_solutions

_STEP = 2e-5  # in ln input. Neither curvature nor the solvers' error then reaches the last decimal.
_DECIMALS = 4
_FITTED = ("sausage_period_s", "sausage_damping_time_s", "kink_damping_time_s")


def main(task: Task) -> None:
    @cache
    def table(name: str, nudged: str | None) -> pd.DataFrame:
        change = {nudged: task[nudged] * np.exp(_STEP)} if nudged else {}
        return _TABLES[name](replace(task, settings={**task.settings, **change}))

    def value(number: dict, nudged: str | None = None) -> float:
        solved = table(number["table"], nudged)
        if not {number["column"], *number.get("rows", {})} <= set(solved):
            return np.nan
        row, is_whole = row_of(number, solved)
        return float(row[number["column"]]) if is_whole and row[number["column"]] else np.nan

    elasticities, budgets = [], []
    for number in task.data["numbers"]:
        if number["table"] not in _TABLES:
            continue
        centre, variance = value(number), 0.0
        for key in number["inputs"]:
            elasticity = round(np.log(value(number, key) / centre) / _STEP, _DECIMALS) + 0.0
            elasticities.append((number["id"], key, elasticity))
            variance += (elasticity * rounding_of(task.data["printed"].get(key))) ** 2
        error = np.sqrt(variance)
        budgets.append((number["id"], 100 * error, supported_digits(centre, error)))
    task.write("sensitivity", pd.DataFrame(elasticities, columns=["id", "input", "elasticity"]))
    columns = ["id", "rounding_error_percent", "supported_digits"]
    task.write("rounding", pd.DataFrame(budgets, columns=columns), digits=2)


def rounding_of(printed: str | None) -> float:
    """Half a unit of the last digit written, over the value. A chosen parameter is exact."""
    return (
        0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent) / float(printed) if printed else 0
    )


def supported_digits(value: float, relative_error: float) -> float:
    """The significant digits whose unit is no smaller than the error; inf if there is none."""
    with np.errstate(divide="ignore"):
        first, last = np.log10([abs(value), abs(value) * relative_error])
    return float(np.maximum(np.floor(first) - np.ceil(last) + 1, 0))


def _table1(task: Task) -> pd.DataFrame:
    steepness = task.values("single_mode_event.table_steepness")
    members = family_of(task, "single_mode_event").with_steepness(steepness)
    return pd.DataFrame(sausage_curve(members, *single_mode_times(task), Size()))


def _step(task: Task) -> pd.DataFrame:
    return pd.DataFrame(sausage_curve(Step(), *single_mode_times(task), Size()))


def _two_mode(task: Task) -> pd.DataFrame:
    event, tables = measurements(task), []
    period, damping, kink_damping = (event[key] for key in _FITTED)
    size = Size(event["length_km"], event["radius_km"])
    for name in task["two_mode_event.profiles"]:
        family = family_named(name, task["formulas"])
        loops = two_mode_solutions(family, period, damping, kink_damping, size)
        tables.append(pd.DataFrame({"profile": name, **loops}))
    return pd.concat(tables)


def _frequency(regime: str, task: Task) -> pd.DataFrame:
    loop = PowerLaw(task["pulse.steepness"]), task["pulse.contrast"], task[f"pulse.{regime}.kR"]
    omega = ideal_sausage(*loop, strict=False)
    return frequency_table(omega, method=["time-dependent", "series", "shooting"])


_TABLES: dict[str, Callable[[Task], pd.DataFrame]] = {
    "inversion/table1": _table1,
    "inversion/step": _step,
    "inversion/two_mode": _two_mode,
    "time_dependent/trapped_frequency": partial(_frequency, "trapped"),
    "time_dependent/leaky_frequency": partial(_frequency, "leaky"),
}

if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
