"""A map of the error of inverting a kink's signal as a quasi-mode."""

import matplotlib as mpl
import numpy as np
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from common.figures import CONTRAST, cell_edges, figure_job
from flareseis.io.figures import WIDTH, log_if_wide
from flareseis.pipeline.task import Task, run
from flareseis.profiles import named_family
from flareseis.seismology.plots.curves import CROSS

_LEVELS_PERCENT = (-70, -50, -30, -20, -10, 10, 20, 30, 50, 70)
_NOT_FOUND = "#BBBBBB"


@figure_job
def draw(task: Task) -> Figure:
    table, event = task.read("map"), task.read("event")
    names, pushes = list(table.profile.unique()), list(table.push.unique())
    figure = Figure(figsize=(2 * WIDTH, 4.6))
    panels = figure.subplots(len(pushes), len(names), sharex="col", sharey=True, squeeze=False)
    colours = mpl.colormaps["RdBu_r"].with_extremes(bad=_NOT_FOUND)
    norm = BoundaryNorm(_LEVELS_PERCENT, colours.N, extend="both")
    for (name, push), rows in table.groupby(["profile", "push"]):
        axes = panels[pushes.index(push), names.index(name)]
        grid = 100 * rows.pivot(index="contrast", columns="edge_width", values="edge_width_error")
        across, up = cell_edges(grid.columns), cell_edges(grid.index)
        mesh = axes.pcolormesh(across, up, np.ma.masked_invalid(grid), cmap=colours, norm=norm)
        own = event[(event.profile == name) & (event.push == push)]
        (cross,) = axes.plot(own.edge_width, own.contrast, color="black", **CROSS)
        for direction in "xy":
            log_if_wide(axes, direction)
        axes.set(xlim=across[[0, -1]], ylim=up[[0, -1]])
        axes.set(xlabel="true edge width / $R$", ylabel=f"${CONTRAST}$ (push {push:g})")
        axes.set_title(named_family(name).label if push == pushes[0] else "", pad=3)
        axes.label_outer()
    figure.colorbar(mesh, ax=panels, pad=0.01, label="error of the inferred edge width (%)")
    keys = [cross, mpl.patches.Patch(color=_NOT_FOUND)]
    labels = ["the two-mode event", "no quasi-mode on the thin-edge branch has this damping"]
    figure.legend(keys, labels, loc="outside lower center", ncols=2)
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]
