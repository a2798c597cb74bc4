"""Fig. 2: the sausage mode's period and damping time against L/R."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from common.columns import DAMPING_TIME, PERIOD
from common.figures import (
    TIME_UNIT,
    curves,
    explain_emptiness,
    figure_job,
    legend_columns,
    member_label,
    name_profile,
    panels,
    state_parameters,
)
from flareseis.io.figures import log_if_wide
from flareseis.pipeline.formulas import family_of
from flareseis.pipeline.task import Task, run

_CIRCLES: dict[str, Any] = {"marker": "o", "linestyle": "none", "fillstyle": "none"}


@figure_job
def draw(task: Task) -> Figure:
    family, table = family_of(task, "dispersion"), task.read("scan")
    # The series does not converge for every profile.
    by_series = table[table.method == "series"][PERIOD].notna().all()
    scan = table[table.method == ("series" if by_series else "shooting")]
    runs = task.read("circles").query("method == 'time-dependent'")
    figure, (period, damping) = panels(2)
    for steepness, rows, colour in curves(scan, "steepness"):
        circles = runs[runs.steepness == steepness]
        for axes, column in ((period, PERIOD), (damping, DAMPING_TIME)):
            label = member_label(family, steepness) if axes is damping else None
            axes.plot(rows.length_over_radius, rows[column], color=colour, label=label)
            axes.plot(circles.length_over_radius, circles[column], color=colour, **_CIRCLES)

    period.set(ylabel=f"$P$ ({TIME_UNIT})", ylim=(0, 1.15 * scan[PERIOD].max()))
    aspect = np.geomspace(scan.length_over_radius.min(), scan.length_over_radius.max(), 200)
    boundary = 2 * aspect / np.sqrt(scan.contrast.iloc[0])
    period.plot(aspect, boundary, "k-.", linewidth=1, label=r"$P = 2L/v_\mathrm{Ae}$")
    period.plot([], [], color="black", label="dispersion relation" if by_series else "shooting")
    period.plot([], [], color="black", label="time-dependent runs", **_CIRCLES)
    period.legend(loc="lower right")
    state_parameters(period, scan, "contrast")
    name_profile(period, family)

    damping.set(xlabel="$L/R$", ylabel=rf"$\tau$ ({TIME_UNIT})")
    log_if_wide(period, "x")
    # tau diverges at the cutoff, so the thin-loop values set the scale.
    shortest = scan.groupby("steepness")[DAMPING_TIME].min()
    if np.isfinite(shortest).any():
        damping.set_ylim(0, 3.5 * shortest[np.isfinite(shortest)].max())
    else:
        explain_emptiness(damping, "trapped throughout: no damping")
    damping.legend(loc="upper right", ncols=legend_columns(damping))
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]
