"""Figures of inversion curves, drawn from plain columns. Call them inside `journal_style`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from flareseis.plotting.style import BLUE, GREY, RED, WIDTH, label_panels, log_if_wide
from flareseis.profiles import Profile
from flareseis.quantities import WRITTEN

Table = Mapping[str, Any]

LABELS = {key: written.axis_label for key, written in WRITTEN.items()}
CROSS: dict[str, Any] = {
    "linestyle": "none",
    "marker": "x",
    "markersize": 8,
    "markeredgewidth": 1.5,
    "zorder": 5,
}
_SCALES = ("alfven_speed_km_s", "transverse_alfven_time_s", "longitudinal_alfven_time_s")


def curve_figure(curve: Table, family: Profile) -> Figure:
    """The curve in three dimensions and its dashed projections (Guo et al. 2016, Fig. 3).

    The columns are steepness, contrast, and alfven_speed_km_s or else an Alfven time.
    """
    scale = scale_column(curve)
    x, y, z = (np.asarray(curve[key], float) for key in ("steepness", "contrast", scale))
    is_logarithmic = not family.thickens_with_steepness
    if is_logarithmic:  # 3-D axes have no logarithmic scale
        x = np.log10(x)
    figure = Figure(figsize=(WIDTH, 4.1))
    figure.set_layout_engine("none")
    with rc_context({"grid.color": "#DDDDDD", "grid.linewidth": 0.5}):
        axes: Any = figure.add_axes((0, 0.02, 0.95, 1), projection="3d", computed_zorder=False)
    axes.view_init(elev=22, azim=-52)
    axes.set_box_aspect((1, 1, 0.85), zoom=0.98)
    limits = [_padded(values[np.isfinite(y)]) for values in (x, y, z)]
    # The planes behind and below the curve, from this point of view.
    for direction, wall in enumerate((limits[0][0], limits[1][1], limits[2][0])):
        shadow = [x, y, z]
        shadow[direction] = np.full_like(x, wall)
        label = None if direction else "Projections"
        axes.plot(*shadow, "--", color=GREY, linewidth=1, label=label)
    axes.plot(x, y, z, color=BLUE, linewidth=2, label="Inversion curve")
    for axis, label in zip(
        (axes.xaxis, axes.yaxis, axes.zaxis),
        (family.math_symbol, LABELS["contrast"], LABELS[scale]),
        strict=True,
    ):
        axis.set_label_text(label)
        axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 4, 5, 10]))
        axis.pane.set(facecolor="#FAFAFA", edgecolor="#AAAAAA", alpha=1)
        axis.set_tick_params(pad=1)
    axes.xaxis.set_rotate_label(False)
    axes.yaxis.set_rotate_label(False)
    if is_logarithmic:
        ticks = np.outer(10.0 ** np.arange(-2, 5), (1, 3)).ravel()
        axes.set_xticks(np.log10(ticks), [f"{tick:g}" for tick in ticks])
    for set_limits, (low, high) in zip(
        (axes.set_xlim, axes.set_ylim, axes.set_zlim), limits, strict=True
    ):
        set_limits(low, high, view_margin=0)
    figure.legend(loc="upper right", reverse=True)
    return figure


def two_step_figure(
    curve: Table, solutions: Table, kink_damping_time_s: float, family: Profile
) -> Figure:
    """The two-step inversion, with crosses at its solutions (Guo et al. 2016, Fig. 4).

    Both tables have steepness, contrast, alfven_speed_km_s and kink_damping_time_s.
    """
    figure = Figure(figsize=(WIDTH, 5.2), layout="constrained")
    upper, lower = figure.subplots(2, sharex=True)
    right = upper.twinx()
    lines = []
    for axes, key, style, colour in (
        (upper, "contrast", "-", BLUE),
        (right, "alfven_speed_km_s", "-.", RED),
        (lower, "kink_damping_time_s", "-", BLUE),
    ):
        lines += axes.plot(curve["steepness"], curve[key], style, color=colour)
        lines += axes.plot(solutions["steepness"], solutions[key], color="black", **CROSS)
        axes.set_ylabel(LABELS[key], color="black" if axes is lower else colour)
    upper.tick_params(right=False)
    upper.legend(
        lines[0:4:2],
        [LABELS["contrast"] + " (left)", r"$v_\mathrm{Ai}$ (right)"],
        loc="center left" if family.thickens_with_steepness else "center right",
    )
    measured = lower.axhline(kink_damping_time_s, linestyle="--", color=GREY)
    handles = {"Predicted": lines[4], f"Measured, {kink_damping_time_s:g} s": measured}
    if len(solutions["steepness"]):
        handles["Solution"] = lines[5]
    lower.legend(handles.values(), handles.keys())
    lower.set_xlabel(family.math_symbol)
    lower.margins(x=0)
    upper.margins(x=0)
    right.margins(x=0)
    log_if_wide(lower, "y")
    if not family.thickens_with_steepness:
        log_if_wide(lower, "x")
    label_panels(upper, lower)
    return figure


def scale_column(table: Table) -> str:
    """The best that is known of v_Ai: itself, or an Alfven time."""
    return next(key for key in _SCALES if key in table)


def _padded(values: np.ndarray) -> tuple[float, float]:
    """Limits that leave the curve clear of the planes on which it is projected."""
    if not values.size:
        return 0.0, 1.0
    room = 0.18 * (np.ptp(values) or abs(values[0]) or 1)
    return values.min() - room, values.max() + room
