"""One event's figure, drawn from its `Inversion.to_dict()` form alone."""

import textwrap
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from flareseis.events.text import terminal_text
from flareseis.plotting.inversion import CROSS, LABELS, scale_column, steepness_label
from flareseis.plotting.style import GREY, PROFILE_COLOURS, WIDTH, log_if_wide

Row = Mapping[str, Any]

_LONGEST_NAME = 60
_THIN_BOUNDARY = {"contrast": "contrast", "alfven_speed_km_s": "tttb_alfven_speed_km_s"}


def event_figure(result: Mapping[str, Any]) -> Figure:
    """Contrast, v_Ai and any third fitted time against steepness, with crosses at the solutions.

    The power profile and the layers have a column each. An event without curves gets its notes
    instead. Call it inside `journal_style`.
    """
    figure = _curves_figure(result) if result["curves"] else _notes_figure(result)
    name = drawable(result["name"])
    if len(name) > _LONGEST_NAME:
        name = name[: _LONGEST_NAME - 3] + "..."
    figure.suptitle(f"{name}: {result['status']}", parse_math=False, fontsize=11)
    return figure


def _curves_figure(result: Mapping[str, Any]) -> Figure:
    curves, measured = result["curves"], result["measurements"]
    keys = ["contrast", scale_column(curves[0])]
    # When the periods fix L/R, the last of the fitted times is one of them and holds everywhere.
    keys += result["fitted"][2 : -1 if "length_over_radius" in curves[0] else None]
    profiles = list(dict.fromkeys(row["profile"] for row in curves))
    groups = [list(group) for _, group in groupby(profiles, lambda name: name == "power")]
    size = (WIDTH if len(groups) == 1 else 1.4 * WIDTH, 1.3 + 1.7 * len(keys))
    figure = Figure(figsize=size, layout="constrained")
    panels = figure.subplots(len(keys), len(groups), sharex="col", sharey="row", squeeze=False)
    beside_formula = "tttb_steepness" in curves[0] and len(keys) == 2

    for key, row_of_panels in zip(keys, panels, strict=True):
        for group, axes in zip(groups, row_of_panels, strict=True):
            for name in group:
                _draw_profile(axes, result, name, key, beside_formula)
            if key in result["fitted"]:
                axes.axhline(measured[key], linestyle="--", color=GREY)
        row_of_panels[0].set_ylabel(LABELS[key])
        for axes in row_of_panels:
            log_if_wide(axes, "y")
    for group, axes in zip(groups, panels[-1], strict=True):
        axes.set_xlabel(steepness_label(group[0]))
        if group == ["power"]:
            log_if_wide(axes, "x")

    legend = {name: Line2D([], [], color=PROFILE_COLOURS[name]) for name in profiles}
    if beside_formula:
        legend["thin tube and boundary"] = Line2D([], [], linestyle=":", color="black")
    if len(keys) > 2:
        legend["measured"] = Line2D([], [], linestyle="--", color=GREY)
    if result["solutions"]:
        legend["solution"] = Line2D([], [], color="black", **CROSS)
    figure.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=2 + len(groups))
    return figure


def _draw_profile(
    axes: Axes, result: Mapping[str, Any], profile: str, key: str, beside_formula: bool
) -> None:
    colour = PROFILE_COLOURS[profile]
    curves, solutions = (
        [row for row in result[kind] if row["profile"] == profile]
        for kind in ("curves", "solutions")
    )
    for _, rows in groupby(curves, lambda row: row["piece"]):
        piece = list(rows)
        axes.plot(_column(piece, "steepness"), _column(piece, key), color=colour)
        if beside_formula and key in _THIN_BOUNDARY:
            estimate = _column(piece, "tttb_steepness"), _column(piece, _THIN_BOUNDARY[key])
            axes.plot(*estimate, ":", color=colour)
    axes.plot(_column(solutions, "steepness"), _column(solutions, key), color=colour, **CROSS)


def _column(rows: Sequence[Row], key: str) -> np.ndarray:
    return np.array([row.get(key, np.nan) for row in rows], float)


def _notes_figure(result: Mapping[str, Any]) -> Figure:
    """A step's solutions and the notes, for want of anything to plot."""
    lines = [
        ", ".join(f"{key} = {value:.4g}" for key, value in row.items() if isinstance(value, float))
        for row in result["solutions"]
    ]
    text = "\n".join(
        textwrap.fill(drawable(line), 82, initial_indent="– ", subsequent_indent="   ")
        for line in lines + result["notes"]
    )
    figure = Figure(figsize=(WIDTH, 0.75 + 0.165 * text.count("\n")), layout="constrained")
    axes = figure.add_subplot()
    axes.set_axis_off()
    axes.text(0, 1, text, va="top", fontsize=9, parse_math=False, in_layout=False)
    return figure


def drawable(text: str) -> str:
    """The text on one line, with an escape such as \\u8000 for any letter that the fonts lack."""
    families = font_manager.FontProperties().get_family()
    fonts = [font_manager.get_font(font_manager.findfont(family)) for family in families]
    return "".join(
        letter if any(font.get_char_index(ord(letter)) for font in fonts) else ascii(letter)[1:-1]
        for letter in terminal_text(text)
    )
