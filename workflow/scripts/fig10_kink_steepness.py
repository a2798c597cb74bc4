"""Fig. 10: the saturated kink's frequency and damping rate against the steepness."""

from matplotlib.figure import Figure

from common.columns import OMEGA_REAL, omega_of
from common.figures import (
    CONTRAST,
    curves,
    explain_emptiness,
    figure_job,
    legend_columns,
    panels,
    state_parameters,
)
from flareseis.io.figures import log_if_wide
from flareseis.pipeline.task import Task, run


@figure_job
def draw(task: Task) -> Figure:
    table = task.read("saturated").query("method == 'resistive'")
    omega_k = task.read("step").set_index("contrast").omega_k_vAi_over_R
    figure, (real, damping) = panels(2)
    for contrast, rows, colour in curves(table, "contrast"):
        ratio = omega_of(rows) / omega_k[contrast]
        real.plot(rows.steepness, ratio.real, color=colour, label=f"${CONTRAST} = {contrast:g}$")
        damping.plot(rows.steepness, -ratio.imag, color=colour)
    real.set(ylabel=r"$\omega_\mathrm{R}/\omega_k$", xmargin=0)
    damping.set(xlabel=r"$\mu$", ylabel=r"$-\omega_\mathrm{I}/\omega_k$", xmargin=0, ylim=(0, None))
    log_if_wide(damping, "x")
    real.legend(loc="upper right", ncols=legend_columns(real))
    if table[OMEGA_REAL].isna().all():
        explain_emptiness(damping, "no resistive branch for these loops")
    state_parameters(real, table, "kR")
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]
