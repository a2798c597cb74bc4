"""Sect. 2: the series against time-dependent runs, for other f(r) and in the work done."""

import math

import numpy as np
import pandas as pd

from common.runs import grid_of, runs_and_roots
from flareseis.pipeline.task import Task, run
from flareseis.profiles import Formula

# Neither is a power of r. One is steepest at the edge, and the other halfway out.
_FORMULAS = (
    Formula("(exp(p*x) - 1)/(exp(p) - 1)", [5], name="exponential"),
    Formula("sin(pi*x/2)^p", [2], name="sine squared"),
)
_LENGTHS = np.array([3.0, 50.0])  # L/R of a trapped and a leaky mode, at the paper's contrast
#: The secant search gives up after this many evaluations of the dispersion relation.
MOST_EVALUATIONS = 32
_STENCIL = 3  # multiplications to update one cell


def main(task: Task) -> None:
    task.write("runs", pd.concat(runs_and_roots(task, formula, _LENGTHS) for formula in _FORMULAS))
    task.write("work", pd.DataFrame([_work(task)]))


def _work(task: Task) -> dict[str, float]:
    """Real multiplications for one frequency. Unlike a time, a count is the same on any machine.

    The series' count is a generous one. For each of two solutions, a_n is a sum of n complex
    products, and each of those takes four real ones. A run need only update the cells that the
    pulse has reached and that can still reach the probe: on average a quarter of a wave's way.
    """
    grid, terms = grid_of(task), task["series.terms"]
    contrast, duration = task["dispersion.contrast"], task["dispersion.duration"]
    way_in_cells = duration * math.sqrt(contrast) / grid.spacing
    steps = math.ceil(way_in_cells / grid.courant)
    return {
        "contrast": contrast,
        "terms": terms,
        "duration_R_over_vAi": duration,
        "series": MOST_EVALUATIONS * 2 * 4 * terms * (terms + 1) // 2,
        "run_on_whole_grid": _STENCIL * steps * round(grid.outer_radius / grid.spacing),
        "run_on_fewest_cells": _STENCIL * steps * round(way_in_cells / 4),
    }


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
