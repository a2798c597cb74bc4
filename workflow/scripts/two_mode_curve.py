"""Sect. 3.3, first step: the loops that have the sausage mode's times (Fig. 4)."""

import pandas as pd

from common.families import along_curve
from common.two_mode import (
    by_the_papers_methods,
    has_plateau,
    sausage_times,
    size_of,
)
from flareseis.pipeline.formulas import family_named
from flareseis.pipeline.task import Task, run
from flareseis.seismology.forward import Solvers
from flareseis.seismology.inversion.two_step import (
    Columns,
    sausage_curve,
    with_kink_times,
)


def main(task: Task) -> None:
    """With the kink times that each loop predicts. It needs no kink measurement."""
    family, size = family_named(task["two_mode_event.profiles"][0], task["formulas"]), size_of(task)
    members = along_curve(task, "two_mode_event", family)

    def solve(solvers: Solvers) -> Columns:
        loops = sausage_curve(members, *sausage_times(task), size, solvers)
        return with_kink_times(family, loops, size, solvers)

    method, loops = by_the_papers_methods(task, family, solve)
    table = pd.DataFrame({"profile": family.name, **loops, "method": method})
    task.write("curve", table.assign(has_plateau=has_plateau(family, loops, size)))


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
