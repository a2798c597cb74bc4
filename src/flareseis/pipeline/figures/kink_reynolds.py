"""Fig. 9."""

from matplotlib.figure import Figure

from flareseis.pipeline.columns import OMEGA_IMAG, OMEGA_REAL
from flareseis.pipeline.figures.common import (
    DAMPING_LABEL,
    OMEGA_REAL_LABEL,
    curves,
    explain_emptiness,
    figure_job,
    panels,
    state_parameters,
)
from flareseis.pipeline.task import Task
from flareseis.plotting.style import log_if_wide


@figure_job
def draw(task: Task) -> Figure:
    table = task.read("sweep")
    figure, (real, damping) = panels(2)
    for mu, rows, colour in curves(table, "steepness"):
        sweep, ideal = rows[rows.method == "resistive"], rows[rows.method == "shooting"]
        for axes, column, sign in ((real, OMEGA_REAL, 1), (damping, OMEGA_IMAG, -1)):
            label = rf"$\mu = {mu:g}$" if axes is real else None
            axes.plot(sweep.reynolds, sign * sweep[column], color=colour, label=label)
            axes.axhline(sign * ideal[column].item(), color=colour, linestyle=":", linewidth=0.8)
    real.plot([], [], "k:", linewidth=0.8, label="ideal quasi-mode")
    swept = table.reynolds[table.method == "resistive"]
    real.set(xlim=(swept.min(), swept.max()), ylabel=OMEGA_REAL_LABEL)
    real.set_xscale("log")
    damping.set(xlabel=r"$R_\mathrm{m}$", ylabel=DAMPING_LABEL)
    real.legend(loc="lower right", ncols=2)
    log_if_wide(damping, "y")
    if table[OMEGA_REAL][table.method == "resistive"].isna().all():
        explain_emptiness(damping, "no resistive branch for these loops")
    state_parameters(real, table, "contrast", "kR")
    return figure
