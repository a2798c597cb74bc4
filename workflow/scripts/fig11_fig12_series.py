"""Figs. 11 and 12: the regular and the singular series for a linear layer."""

from typing import Any

from matplotlib.figure import Figure

from common.columns import OMEGA_IMAG, OMEGA_REAL
from common.figures import (
    DAMPING_LABEL,
    OMEGA_REAL_LABEL,
    figure_job,
    panels,
    regime,
    state_parameters,
)
from flareseis.io.figures import BLUE, RED
from flareseis.pipeline.task import Task, run

_DOTS: dict[str, Any] = {"linestyle": "none", "marker": "o", "color": BLUE}
_STYLES: dict[str, dict[str, Any]] = {
    "regular": {"color": "black", "label": "regular series"},
    "pinned": {**_DOTS, "fillstyle": "none", "label": r"singular series, $r_\mathrm{A} = R$"},
    "iterated": {**_DOTS, "label": r"singular series, $r_\mathrm{A}$ iterated"},
    "time-dependent": {
        "linestyle": "none",
        "marker": "x",
        "markersize": 9,
        "color": RED,
        "label": "time-dependent runs",
    },
}


@figure_job
def draw(task: Task) -> Figure:
    table = task.read("methods").dropna(subset=OMEGA_REAL)
    figure, axes = panels(2 if table[OMEGA_IMAG].any() else 1)
    parts = ((OMEGA_REAL, 1, OMEGA_REAL_LABEL), (OMEGA_IMAG, -1, DAMPING_LABEL))
    for panel, (column, sign, label) in zip(axes, parts, strict=False):
        for method, style in _STYLES.items():
            rows = table[table.method == method]
            if len(rows):
                panel.plot(rows.steepness, sign * rows[column], **style)
        panel.set_ylabel(label)
    axes[-1].set_xlabel("$l/R$")
    axes[0].legend(loc="upper left")
    is_trapped = table[table.method == "regular"][OMEGA_IMAG] == 0
    state_parameters(axes[0], table, "contrast", "kR", mode=regime(is_trapped))
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]
