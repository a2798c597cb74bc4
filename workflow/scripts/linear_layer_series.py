"""Appendix C: regular and singular series for a linear layer (Figs. 11 and 12)."""

import numpy as np
import pandas as pd

from common.columns import NO_FREQUENCY, frequency_table
from common.runs import fitted_frequency
from flareseis.errors import ModeNotFoundError
from flareseis.modes.frobenius import NoResonanceError, iterated_sausage, pinned_sausage
from flareseis.modes.series import series_sausage
from flareseis.pipeline.task import Task, run
from flareseis.profiles import Layer

_CURVE_POINTS = 50


def main(task: Task) -> None:
    contrast, kR = task["linear_layer.contrast"], task[f"linear_layer.{task.data['regime']}_kR"]
    widths, terms = task.values("linear_layer.widths"), task["series.terms"]
    loop = {"contrast": contrast, "kR": kR}
    along = np.union1d(np.linspace(widths[0], widths[-1], _CURVE_POINTS).round(6), widths)
    regular = series_sausage(Layer("linear", along), contrast, kR, terms)
    tables = [frequency_table(regular, method="regular", **loop, steepness=along)]
    for width in widths:
        point = {**loop, "steepness": width}
        fit = fitted_frequency(task, "linear_layer", Layer("linear", width), kR)
        tables.append(frequency_table(fit, method="time-dependent", **point))
        for method in ("pinned", "iterated"):
            omega, radius, note = _singular_series(method, width, contrast, kR, terms)
            row = frequency_table(omega, method=method, **point)
            tables.append(row.assign(resonance_r_over_R=radius, note=note))
    table = pd.concat(tables).sort_values(["method", "steepness"])
    task.write("methods", table.assign(profile="linear"))


def _singular_series(
    method: str, width: float, contrast: float, kR: float, terms: int
) -> tuple[complex, float, str]:
    """omega, r_A, and the reason if there are none."""
    try:
        if method == "pinned":
            return pinned_sausage(width, contrast, kR, terms), 1.0, ""
        mode = iterated_sausage(width, contrast, kR, terms)
    except NoResonanceError:
        return NO_FREQUENCY, np.nan, "no r_A exists"
    except ModeNotFoundError as error:
        return NO_FREQUENCY, np.nan, str(error)
    return mode.frequency, mode.resonance_radius, ""


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
