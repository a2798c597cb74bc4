"""Fig. 1."""

from matplotlib.figure import Figure

from flareseis.pipeline.figures.common import (
    curves,
    figure_job,
    legend_columns,
    panels,
    state_parameters,
)
from flareseis.pipeline.task import Task


@figure_job
def draw(task: Task) -> Figure:
    table = task.read("density")
    figure, (axes,) = panels(1)
    for mu, rows, colour in curves(table, "steepness"):
        axes.plot(rows.r_over_R, rows.density_over_rho_i, color=colour, label=rf"$\mu = {mu:g}$")
    axes.set(xlabel="$r/R$", ylabel=r"$\rho/\rho_\mathrm{i}$", ylim=(-0.03, 1.05), xmargin=0)
    axes.legend(loc="upper right", ncols=legend_columns(axes))
    state_parameters(axes, table, "contrast")
    return figure
