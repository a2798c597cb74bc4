"""Figs. 6 and 8: the velocity at the loop's edge, and the fitted mode."""

from matplotlib.figure import Figure

from common.columns import TIME, omega_of
from common.figures import (
    TIME_UNIT,
    figure_job,
    panels,
    regime,
    state_parameters,
)
from flareseis.io.figures import RED
from flareseis.pipeline.task import Task, run


@figure_job
def draw(task: Task) -> Figure:
    table = task.read("signal")
    methods = task.read("frequency")
    (omega,) = omega_of(methods.query("method == 'time-dependent'"))
    value = f"({omega.real:.3f} {omega.imag:+.3f}i)" if omega.imag else f"{omega.real:.3f}"
    figure, (axes,) = panels(1)
    axes.plot(table[TIME], table.velocity_over_v0, color="black", label="computed")
    label = rf"fit, $\omega = {value}\,v_\mathrm{{Ai}}/R$"
    axes.plot(table[TIME], table.fit_over_v0, color=RED, linestyle="--", label=label)
    peak = table.velocity_over_v0.abs().max()
    axes.set(xlabel=f"$t$ ({TIME_UNIT})", ylabel="$v(R, t)/v_0$", xmargin=0)
    axes.set_ylim(-1.15 * peak, 1.4 * peak)
    axes.legend(loc="upper right", ncols=2)
    state_parameters(axes, table, "contrast", "steepness", "kR", mode=regime(table.trapped))
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]
