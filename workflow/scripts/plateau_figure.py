"""Where the resistive kink has a plateau. The paper has no such figure."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from common.columns import OMEGA_REAL
from common.figures import CONTRAST, cell_edges, figure_job, member_label
from flareseis.io.figures import BLUE, RED, WIDTH, label_panels, log_if_wide
from flareseis.pipeline.task import Task, run
from flareseis.profiles import named_family
from flareseis.seismology.plots.curves import CROSS

_SHADES = {"no plateau": "#F6CDB0", "plateau": "#CFE8F6"}
_MARGINS = {
    "left": 0.075,
    "right": 0.985,
    "bottom": 0.135,
    "top": 0.96,
    "wspace": 0.32,
    "hspace": 0.32,
}
_MARKERS = "os^D"


@figure_job
def draw(task: Task) -> Figure:
    table, witnesses = task.read("map"), task.read("eigenvalues")
    curve, solutions = task.read("curve"), task.read("solutions")
    figure = Figure(figsize=(1.7 * WIDTH, 5.8))
    # Fixed margins: laying six panels out automatically takes longer than drawing them.
    figure.set_layout_engine("none")
    *maps, last = figure.subplots(2, 3, gridspec_kw=_MARGINS).ravel()
    panels = dict(zip(table.profile.unique(), maps, strict=True))
    for name, axes in panels.items():
        _shade(axes, table[table.profile == name])
        for loops, style in ((curve, {"linewidth": 1}), (solutions, CROSS)):
            own = loops[loops.profile == name]
            axes.plot(own.steepness, own.contrast, color="black", **style)

    groups = witnesses.groupby(["profile", "contrast", "steepness"], sort=False)
    for marker, ((name, contrast, steepness), rows) in zip(_MARKERS, groups, strict=True):
        style = {
            "marker": marker,
            "markersize": 4,
            "color": BLUE if rows.has_plateau.all() else RED,
        }
        panels[name].plot(steepness, contrast, **style)
        label = f"{member_label(named_family(name), steepness)}, ${CONTRAST} = {contrast:g}$"
        last.plot(rows.reynolds, rows.distance, label=label, **style)
    if witnesses.distance.notna().any():
        last.set(xscale="log", yscale="log", ylim=(witnesses.distance.min() / 8, None))
    last.set(xlabel=r"$R_\mathrm{m}$", ylabel=r"$|\omega/\omega_\mathrm{ideal} - 1|$")
    last.set_title("nearest eigenvalue", loc="right", pad=3)
    last.legend(loc="lower left", fontsize=8, handlelength=1.2, labelspacing=0.2)
    for axes in figure.axes:
        axes.minorticks_off()
    label_panels(*maps, last)

    keys = [Patch(color=shade, label=name) for name, shade in _SHADES.items()]
    lines = [
        Line2D([], [], color="black", linewidth=1, label="curve of Fig. 4"),
        Line2D([], [], color="black", label="two-mode solution", **CROSS),
        Line2D([], [], linestyle="none", label=f"$kR = {table.kR.iloc[0]:.4g}$"),
    ]
    figure.legend(handles=keys + lines, loc="lower center", ncols=5)
    return figure


def _shade(axes: Axes, rows: pd.DataFrame) -> None:
    """A loop whose quasi-mode was not found stays white."""
    family = named_family(rows.profile.iloc[0])
    known = rows.assign(has_plateau=rows.has_plateau.astype(float).where(rows[OMEGA_REAL].notna()))
    grid = known.pivot(index="contrast", columns="steepness", values="has_plateau")
    across, up = cell_edges(grid.columns), cell_edges(grid.index)
    axes.pcolormesh(across, up, grid, cmap=ListedColormap([*_SHADES.values()]), vmin=0, vmax=1)
    for direction in "xy":
        log_if_wide(axes, direction)
    axes.set(xlim=across[[0, -1]], ylim=up[[0, -1]])
    axes.set(xlabel=family.math_symbol, ylabel=f"${CONTRAST}$")
    axes.set_title(family.label, loc="right", pad=3)


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]
