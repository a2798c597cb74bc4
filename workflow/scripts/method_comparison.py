"""Sect. 2: the series against time-dependent runs, for other f(r) and in the work done.

Also the sums of the series on the axis, where the paper uses each of them alone.
"""

import math

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from common.runs import grid_of, runs_and_roots
from flareseis.modes.ideal.solver import ideal_sausage
from flareseis.pipeline.task import Task, run
from flareseis.profiles import Formula, PowerLaw

# Neither is a power of r. One is steepest at the edge, and the other halfway out.
_FORMULAS = (
    Formula("(exp(p*x) - 1)/(exp(p) - 1)", [5], name="exponential"),
    Formula("sin(pi*x/2)^p", [2], name="sine squared"),
)
_LENGTHS = np.array([3.0, 50.0])  # L/R of a trapped and a leaky mode, at the paper's contrast
#: The secant search gives up after this many evaluations of the dispersion relation.
MOST_EVALUATIONS = 32
_STENCIL = 3  # multiplications to update one cell
_MU, _CONTRAST, _KR = 3, 10, 0.1  # the leaky loop of Appendix A
_TERMS_ON_AXIS = (50, 101, 201, 401)


def main(task: Task) -> None:
    task.write("runs", pd.concat(runs_and_roots(task, formula, _LENGTHS) for formula in _FORMULAS))
    task.write("work", pd.DataFrame([_work(task)]))
    task.write("axis", _sums_on_axis(), digits=6)


def _sums_on_axis() -> pd.DataFrame:
    """The two series of Eq. 5 at y = -R/2, by which Eq. 3 divides, as their terms are added.

    In x = 2y/R, xi obeys (1 + x)^2 xi'' + (1 + x) xi' + g xi = 0, with g = r^2 D - 1.
    """
    omega, r = complex(ideal_sausage(PowerLaw(_MU), _CONTRAST, _KR)), Polynomial([0.5, 0.5])
    g = (r**2 * ((1 - (1 - 1 / _CONTRAST) * r**_MU) * omega**2 - _KR**2) - 1).coef
    a = np.zeros((max(_TERMS_ON_AXIS) + 1, 2), complex)
    a[0, 0], a[1, 1] = 1, 0.5  # Eq. 6
    for n in range(len(a) - 2):
        known = (n + 1) * (2 * n + 1) * a[n + 1] + n**2 * a[n] + g[: n + 1] @ a[n::-1][: len(g)]
        a[n + 2] = -known / ((n + 1) * (n + 2))
    first, second = np.cumsum(a.T * (-1) ** np.arange(len(a)), axis=1)[:, _TERMS_ON_AXIS]
    sums = {"first": first.real, "second": second.real, "ratio": (first / second).real}
    loop = {"contrast": _CONTRAST, "steepness": _MU, "kR": _KR}
    return pd.DataFrame({**loop, "terms": _TERMS_ON_AXIS, **sums})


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
