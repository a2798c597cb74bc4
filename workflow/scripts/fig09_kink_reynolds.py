"""Fig. 9: the resistive kink's frequency and damping rate against Rm."""

from matplotlib.figure import Figure

from common.columns import OMEGA_IMAG_BY_LENGTH, OMEGA_REAL_BY_LENGTH
from common.figures import (
    curves,
    explain_emptiness,
    figure_job,
    panels,
    state_parameters,
)
from flareseis.io.figures import log_if_wide
from flareseis.pipeline.task import Task, run


@figure_job
def draw(task: Task) -> Figure:
    table = task.read("sweep")
    figure, (real, damping) = panels(2)
    for mu, rows, colour in curves(table, "steepness"):
        sweep, ideal = rows[rows.method == "resistive"], rows[rows.method == "shooting"]
        why_missing = f" ({sweep.note.iloc[-1]})" if sweep.note.notna().all() else ""
        for axes, column, sign in (
            (real, OMEGA_REAL_BY_LENGTH, 1),
            (damping, OMEGA_IMAG_BY_LENGTH, -1),
        ):
            label = rf"$\mu = {mu:g}${why_missing}" if axes is damping else None
            axes.plot(sweep.reynolds, sign * sweep[column], color=colour, label=label)
            axes.axhline(sign * ideal[column].item(), color=colour, linestyle=":", linewidth=0.8)
    damping.plot([], [], "k:", linewidth=0.8, label="ideal quasi-mode")
    swept = table.reynolds[table.method == "resistive"]
    real.set(xlim=(swept.min(), swept.max()), ylabel=r"$\omega_\mathrm{R} L/v_\mathrm{Ai}$")
    real.set_xscale("log")
    damping.set(xlabel=r"$R_\mathrm{m}$", ylabel=r"$-\omega_\mathrm{I} L/v_\mathrm{Ai}$")
    figure.legend(loc="outside lower center", ncols=3)
    log_if_wide(damping, "y")
    if table[OMEGA_REAL_BY_LENGTH][table.method == "resistive"].isna().all():
        explain_emptiness(damping, "no resistive branch for these loops")
    state_parameters(real, table, "contrast", "kR")
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]
