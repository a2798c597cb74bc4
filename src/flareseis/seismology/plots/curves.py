"""Figures of inversion curves. Call them inside `journal_style`.

They are drawn from plain columns, or for one event from its `Inversion.to_dict()` form alone.
"""

import math
import textwrap
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation

from flareseis.errors import InputError
from flareseis.io import figures
from flareseis.io.write import Record, Row
from flareseis.profiles import Profile
from flareseis.quantities import ALFVEN_SPEED, LONGITUDINAL_TIME, REPORTED, TRANSVERSE_TIME
from flareseis.seismology.plots.colours import profile_colours

Table = Mapping[str, Any]

LABELS = {key: written.axis_label for key, written in REPORTED.items()}
CROSS: dict[str, Any] = {
    "linestyle": "none",
    "marker": "x",
    "markersize": 8,
    "markeredgewidth": 1.5,
    "zorder": 5,
}
_SCALES = (ALFVEN_SPEED, TRANSVERSE_TIME, LONGITUDINAL_TIME)


def curve_figure(curve: Table, family: Profile) -> Figure:
    """The curve in three dimensions and its dashed projections (Guo et al. 2016, Fig. 3).

    The columns are steepness, contrast, and alfven_speed_km_s or else an Alfven time.
    """
    scale = scale_column(curve)
    x, y, z = (np.asarray(curve[key], float) for key in ("steepness", "contrast", scale))
    is_logarithmic = not family.thickens_with_steepness
    if is_logarithmic:  # 3-D axes have no logarithmic scale
        x = np.log10(x)
    figure = Figure(figsize=(figures.WIDTH, 4.1))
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
        axes.plot(*shadow, "--", color=figures.GREY, linewidth=1, label=label)
    axes.plot(x, y, z, color=figures.BLUE, linewidth=2, label="Inversion curve")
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
    figure = Figure(figsize=(figures.WIDTH, 5.2), layout="constrained")
    upper, lower = figure.subplots(2, sharex=True)
    right = upper.twinx()
    lines = {}
    for axes, key, style, colour in (
        (upper, "contrast", "-", figures.BLUE),
        (right, "alfven_speed_km_s", "-.", figures.RED),
        (lower, "kink_damping_time_s", "-", figures.BLUE),
    ):
        (lines[axes],) = axes.plot(curve["steepness"], curve[key], style, color=colour)
        (crosses,) = axes.plot(solutions["steepness"], solutions[key], color="black", **CROSS)
        axes.margins(x=0)
        axes.set_ylabel(LABELS[key], color="black" if axes is lower else colour)
    upper.tick_params(right=False)
    upper.legend(
        [lines[upper], lines[right]],
        [LABELS["contrast"] + " (left)", r"$v_\mathrm{Ai}$ (right)"],
        loc="center left" if family.thickens_with_steepness else "center right",
    )
    measured = lower.axhline(kink_damping_time_s, linestyle="--", color=figures.GREY)
    handles = {"Predicted": lines[lower], f"Measured, {kink_damping_time_s:g} s": measured}
    if len(solutions["steepness"]):
        handles["Solution"] = crosses
    lower.legend(handles.values(), handles.keys())
    lower.set_xlabel(family.math_symbol)
    figures.log_if_wide(lower, "y")
    if not family.thickens_with_steepness:
        figures.log_if_wide(lower, "x")
    figures.label_panels(upper, lower)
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


_THIN_BOUNDARY = {"contrast": "contrast", "alfven_speed_km_s": "tttb_alfven_speed_km_s"}
_FREE_BESIDE_THE_SHAPE = ("length_over_radius", "temperature_MK")
_OPEN_END: dict[str, Any] = {"linestyle": "none", "marker": "o", "markerfacecolor": "white"}
_DOUBTFUL: dict[str, Any] = {"linewidth": 5, "alpha": 0.22, "solid_capstyle": "butt"}
# The layout is fixed, in inches: a layout engine would take longer than all the drawing.
_LEFT, _RIGHT, _PANEL, _GAP, _AXIS, _LINE = 0.8, 0.15, 1.6, 0.1, 0.55, 0.2
_X_LABEL, _Y_LABEL = 0.24, 0.5


def event_figure(result: Record, spare: Figure | None = None) -> Figure:
    """Contrast, v_Ai and any third fitted time against steepness, with crosses at the solutions.

    Profiles whose steepness means the same share a column. An event without curves gets its
    solutions and notes instead. Call it inside `journal_style`. A `spare` figure of an earlier
    event is drawn over if it has the same panels, which takes half the time.
    """
    if not result["curves"]:
        return _notes_figure(result)
    keys, groups = _quantities(result), _groups(result)
    figure = _empty_panels(len(keys), len(groups), spare)
    panels = np.reshape(np.array(figure.axes), (len(keys), len(groups)))
    for names, column in zip(groups, panels.T, strict=True):
        legend = _draw(column, result, names, keys, _abscissa(result, names))
        for axes in column[:-1]:
            axes.set_xlabel("")
    for key, row in zip(keys, panels, strict=True):
        row[0].set_ylabel(LABELS[key])
        for axes in row:
            figures.log_if_wide(axes, "y")
            _simplify(axes)
    columns = 1 + len(groups)
    figures.text_legend(figure, legend, loc="lower center", ncols=columns)
    below = _AXIS + _LINE * math.ceil(len(legend) / columns)
    _lay_out(figure, result, len(keys) * (_PANEL + _GAP), below)
    return figure


def draw_curves(panels: Sequence[Axes], result: Record) -> None:
    """All profiles on a user's axes, one quantity on each."""
    if not result["curves"]:
        raise InputError(
            f"{result['name']} has no curves to draw; its status is {result['status']!r}"
        )
    groups, keys = _groups(result), _quantities(result)[: len(panels)]
    abscissa = _abscissa(result, groups[0]) if len(groups) == 1 else "edge_width"
    names = [name for group in groups for name in group]
    figures.text_legend(panels[0], _draw(panels, result, names, keys, abscissa))
    for key, axes in zip(keys, panels, strict=False):
        axes.set_ylabel(LABELS[key])
        figures.log_if_wide(axes, "y")


def _groups(result: Record) -> list[list[str]]:
    groups: dict[str, list[str]] = {}
    for name in dict.fromkeys(row["profile"] for row in result["curves"]):
        groups.setdefault(result["profiles"][name]["symbol"], []).append(name)
    return list(groups.values())


def _abscissa(result: Record, names: list[str]) -> str:
    """The steepness, or where that is fixed the next quantity that varies."""
    own = [row for row in result["curves"] if row["profile"] in names]
    keys = ("steepness", "contrast", *_FREE_BESIDE_THE_SHAPE, "scale_height_km")
    return next((key for key in keys if len({x.get(key) for x in own}) > len(names)), "contrast")


def _quantities(result: Record) -> list[str]:
    """Those that vary along the curves."""
    curves, abscissa = result["curves"], _abscissa(result, list(result["profiles"]))
    scale = scale_column(curves[0])
    keys = ["contrast"] if abscissa == "steepness" else []
    keys += [scale, *_FREE_BESIDE_THE_SHAPE, *result["fitted"]]

    def varies(key: str) -> bool:
        values = [row.get(key, 0.0) for row in curves[::8]]
        return max(values) > (1 + 1e-5) * min(values)

    return [key for key in keys if key != abscissa and varies(key)] or [scale]


def _draw(
    panels: Sequence[Axes], result: Record, names: list[str], keys: list[str], abscissa: str
) -> dict[str, Line2D]:
    """Returns the legend of the whole result."""
    colours, curves = profile_colours(result["profiles"]), result["curves"]
    has_estimate = "tttb_steepness" in curves[0] and result["status"] == "curve"
    beside_formula = has_estimate and abscissa == "steepness"
    for key, axes in zip(keys, panels, strict=False):
        for name in names:
            own = [row for row in curves if row["profile"] == name]
            for _, rows in groupby(own, lambda row: row["piece"]):
                piece = list(rows)
                _draw_piece(axes, piece, abscissa, key, colours[name])
                if beside_formula and key in _THIN_BOUNDARY:
                    estimate = _column(piece, "tttb_steepness"), _column(piece, _THIN_BOUNDARY[key])
                    axes.plot(*estimate, ":", color=colours[name])
            if found := [row for row in result["solutions"] if row["profile"] == name]:
                axes.plot(
                    _column(found, abscissa), _column(found, key), color=colours[name], **CROSS
                )
        if key in result["fitted"]:
            axes.axhline(_measured(result, key), linestyle="--", color=figures.GREY)
        profile = result["profiles"][names[0]]
        is_steepness = abscissa == "steepness"
        axes.set_xlabel(profile["math_symbol"] if is_steepness else LABELS[abscissa])
        if not (is_steepness and profile["thickens_with_steepness"]):
            figures.log_if_wide(axes, "x")

    shown = dict.fromkeys(row["profile"] for row in curves)
    legend = {name: Line2D([], [], color=colours[name]) for name in shown}
    marks = {
        "thin tube and boundary": (beside_formula, {"linestyle": ":"}),
        "measured": (set(keys) & set(result["fitted"]), {"linestyle": "--", "color": figures.GREY}),
        "solution": (result["solutions"], CROSS),
        "end of the search": (any(map(_is_open_end, curves)), _OPEN_END),
        "with a warning": (any(row["warnings"] for row in curves), _DOUBTFUL),
    }
    for label, (is_drawn, style) in marks.items():
        if is_drawn:
            legend[label] = Line2D([], [], **{"color": "black", **style})
    return legend


def _measured(result: Record, key: str) -> float:
    """The value, or the middle of a range."""
    ends = (key.removesuffix("_s") + f"_{side}_limit_s" for side in ("lower", "upper"))
    given = result["measurements"]
    return given[key] if key in given else sum(given[end] for end in ends) / 2


def _draw_piece(axes: Axes, piece: list[Row], abscissa: str, key: str, colour: str) -> None:
    x, y = _column(piece, abscissa), _column(piece, key)
    axes.plot(x, y, color=colour)
    if any(doubtful := [bool(row["warnings"]) for row in piece]):
        axes.plot(x, np.where(doubtful, y, np.nan), color=colour, **_DOUBTFUL)
    if any(ends := [_is_open_end(row) for row in piece]):
        axes.plot(x[ends], y[ends], color=colour, markersize=4, **_OPEN_END)


def _is_open_end(row: Row) -> bool:
    return row.get("curve_end") == "search range"


def _column(rows: Sequence[Row], key: str) -> np.ndarray:
    return np.array([row.get(key, np.nan) for row in rows], float)


def _empty_panels(rows: int, columns: int, spare: Figure | None) -> Figure:
    layout = f"{rows} by {columns} panels"
    if spare is None or spare.get_label() != layout:
        figure = _figure(figures.WIDTH * (1 + 0.4 * (columns - 1)))
        figure.set_label(layout)
        figure.subplots(rows, columns, sharex="col", sharey="row")
        return figure
    spare.legends.clear()
    for axes in spare.axes:
        for line in axes.get_lines():
            line.remove()
        axes.relim()
        axes.set(xscale="linear", yscale="linear")
    return spare


def _simplify(axes: Axes) -> None:
    """Spare matplotlib its slowest work: minor ticks, and finding room for each label."""
    axes.minorticks_off()
    inches = axes.figure.dpi_scale_trans
    axes.xaxis.set_label_coords(0.5, 0, axes.transAxes + ScaledTranslation(0, -_X_LABEL, inches))
    axes.yaxis.set_label_coords(0, 0.5, axes.transAxes + ScaledTranslation(-_Y_LABEL, 0, inches))
    axes.set_title("", y=1)


def _figure(width: float) -> Figure:
    with rc_context({"figure.constrained_layout.use": False}):
        figure = figures.JournalFigure(figsize=(width, 1))
    FigureCanvasAgg(figure)  # a lasting canvas remembers the mathematics that it has typeset
    return figure


def _lay_out(figure: Figure, result: Record, body: float, below: float) -> None:
    """Give the figure its title, and the height that its parts take."""
    caution = ", with warnings" if result["warnings"] else ""
    title_lines = figures.set_title(figure, f"{result['name']}: {result['status']}{caution}")
    above = _LINE * (1 + title_lines)
    width, height = figure.get_figwidth(), above + body + below
    figure.set_figheight(height)
    figure.texts[-1].set_y(1 - _LINE / 2 / height)
    figure.subplots_adjust(
        _LEFT / width, below / height, 1 - _RIGHT / width, 1 - above / height, 0.05, _GAP / _PANEL
    )


def _notes_figure(result: Record) -> Figure:
    """The solutions and the messages, for want of anything to plot."""
    lines = [f"{row['profile']}: {_in_words(row)}" for row in result["solutions"]]
    lines += [*(f"Warning: {warning}" for warning in result["warnings"]), *result["notes"]]
    bullets = textwrap.TextWrapper(82, initial_indent="– ", subsequent_indent="   ")
    text = "\n".join(bullets.fill(figures.drawable_text(line)[0]) for line in lines)
    _, properties = figures.drawable_text("".join(lines))
    figure = _figure(figures.WIDTH)
    axes = figure.add_subplot()
    axes.set_axis_off()
    drawn = axes.text(-0.16, 1, text, va="top", fontsize=9, **properties)
    _lay_out(figure, result, drawn.get_window_extent().height / figure.dpi, _GAP)
    return figure


def _in_words(solution: Row) -> str:
    parts = []
    for key, value in solution.items():
        if isinstance(value, float):
            name, unit = (REPORTED[key].plain, REPORTED[key].unit) if key in REPORTED else (key, "")
            parts.append(f"{name} = {value:.4g} {unit}".strip())
    return ", ".join(parts)
