"""Fig. 1: the density across the loop, for several steepnesses."""

from matplotlib.figure import Figure

from common.figures import (
    curves,
    figure_job,
    legend_columns,
    member_label,
    name_profile,
    panels,
    state_parameters,
)
from flareseis.pipeline.formulas import family_of
from flareseis.pipeline.task import Task, run


@figure_job
def draw(task: Task) -> Figure:
    table, family = task.read("density"), family_of(task, "profiles")
    figure, (axes,) = panels(1)
    for steepness, rows, colour in curves(table, "steepness"):
        label = member_label(family, steepness)
        axes.plot(rows.r_over_R, rows.density_over_rho_i, color=colour, label=label)
    axes.set(xlabel="$r/R$", ylabel=r"$\rho/\rho_\mathrm{i}$", ylim=(-0.03, 1.05), xmargin=0)
    axes.legend(loc="upper right", ncols=legend_columns(axes))
    state_parameters(axes, table, "contrast")
    name_profile(axes, family)
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]
