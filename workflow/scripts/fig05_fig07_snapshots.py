"""Figs. 5 and 7: the velocity across the loop at several times."""

from typing import Any

from matplotlib.figure import Figure

from common.columns import TIME
from common.figures import (
    TIME_UNIT,
    curves,
    figure_job,
    legend_columns,
    panels,
    regime,
    state_parameters,
)
from flareseis.pipeline.task import Task, run


@figure_job
def draw(task: Task) -> Figure:
    table = task.read("snapshots")
    # A leaky loop has all but emptied at late times, which then need a scale of their own.
    late = (table[TIME] > table[TIME].max() / 2) & ~table.trapped
    split = late.any() and not late.all()
    figure, axes = panels(2 if split else 1, sharex=False)
    reach = dict.fromkeys(axes, 0.0)
    for time, rows, colour in curves(table, TIME):
        panel = axes[-1] if late[rows.index[0]] else axes[0]
        panel.plot(rows.r_over_R, rows.velocity_over_v0, color=colour, label=f"$t = {time:g}$")
        reach[panel] = rows.r_over_R.max() - (table[TIME].max() - time) * rows.contrast.max() ** 0.5
    for panel in axes:
        panel.set(xlabel="$r/R$", ylabel="$v(r, t)/v_0$", xlim=(0, reach[panel]))
        corner: Any = "upper right" if panel is axes[0] else "upper left"
        panel.legend(title=f"$t$ in {TIME_UNIT}", loc=corner, ncols=legend_columns(panel))
    state_parameters(axes[0], table, "contrast", "steepness", "kR", mode=regime(table.trapped))
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]
