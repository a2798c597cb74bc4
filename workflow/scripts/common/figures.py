"""What the paper's figures share."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import wraps
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from flareseis.io.figures import (
    RED,
    WIDTH,
    colour,
    drawable_text,
    journal_style,
    label_panels,
    save,
)
from flareseis.pipeline.setting_values import departure_lines
from flareseis.pipeline.task import Task
from flareseis.profiles import Profile

CONTRAST = r"\rho_\mathrm{i}/\rho_\mathrm{e}"
TIME_UNIT = r"$R/v_\mathrm{Ai}$"
OMEGA_REAL_LABEL = r"$\omega_\mathrm{R}$ ($v_\mathrm{Ai}/R$)"
DAMPING_LABEL = r"$-\omega_\mathrm{I}$ ($v_\mathrm{Ai}/R$)"

_SYMBOLS = {"contrast": CONTRAST, "steepness": r"\mu", "kR": "kR"}
_LETTERS_AN_INCH = 15  # at 9 points


def figure_job(draw: Callable[[Task], Figure]) -> Callable[[Task], None]:
    """Draw in the shared style, and save to the files of the rule's output `figure`."""

    @wraps(draw)
    def job(task: Task) -> None:
        # A tight box takes in the notice above the figure, and leaves the panels as they are.
        with journal_style(), rc_context({"savefig.bbox": "tight"} if task.departures else {}):
            figure = draw(task)
            if task.departures:
                _name_departures(figure, task.departures)
            for file in task.paths("figure"):
                save(figure, file)
                figure.set_layout_engine("none")  # one layout serves all formats

    return job


def _name_departures(figure: Figure, departures: Mapping[str, Any]) -> None:
    """A figure may travel without its config, so it says itself that it is not the paper's."""
    width = int(_LETTERS_AN_INCH * figure.get_figwidth())
    notice = ["Not the paper's values:", *departure_lines(departures)]
    lines = [drawable_text(part)[0] for line in notice for part in textwrap.wrap(line, width)]
    text, properties = "\n".join(lines), drawable_text(" ".join(notice))[1]
    figure.text(0.02, 1.01, text, color=RED, fontsize=9, va="bottom", **properties)


def panels(count: int, *, sharex: bool = True) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(WIDTH, 3.3 if count == 1 else 2.7 * count))
    axes = list(figure.subplots(count, sharex=sharex, squeeze=False)[:, 0])
    if count > 1:
        label_panels(*axes)
    return figure, axes


def curves(table: pd.DataFrame, column: str) -> Iterator[tuple[float, pd.DataFrame, Any]]:
    """Each value of a column, with its rows and its colour."""
    groups = table.groupby(column)
    for index, (value, rows) in enumerate(groups):
        yield value, rows, colour(index, len(groups))


def member_label(family: Profile, steepness: float) -> str:
    return f"${family.math_symbol.strip('$')} = {steepness:g}$"


def state_parameters(axes: Axes, table: pd.DataFrame, *columns: str, mode: str = "") -> None:
    """Write the fixed parameters above the panel, so that the figure stands on its own."""
    parts = [f"${_SYMBOLS[name]} = {table[name].iloc[0]:.4g}$" for name in columns]
    axes.set_title(",  ".join(filter(None, [mode, *parts])), loc="right", pad=3)


def regime(is_trapped: Iterable[bool]) -> str:
    """What a table's modes are, whichever config section they came from."""
    return " and ".join(sorted({"trapped" if each else "leaky" for each in is_trapped})) + " mode"


def name_profile(axes: Axes, family: Profile) -> None:
    """Above the panel. A formula's name is the user's text, in any script."""
    text, properties = drawable_text(family.label)
    axes.set_title(text, loc="center", pad=3, **properties)


def explain_emptiness(axes: Axes, reason: str) -> None:
    axes.text(0.5, 0.4, reason, ha="center", transform=axes.transAxes)
    axes.set_yticks([])


def legend_of_names(figure: Figure, lines: list[Line2D], names: list[str]) -> None:
    """Below the panels. A formula's name is the user's text, in any script."""
    legend = figure.legend(lines, names, loc="outside lower center", ncols=3)
    for entry in legend.get_texts():
        text, properties = drawable_text(entry.get_text())
        entry.set(text=text, **properties)


def legend_columns(axes: Axes) -> int:
    return 1 + (len(axes.get_legend_handles_labels()[0]) - 1) // 7


def cell_edges(centres: pd.Index) -> np.ndarray:
    """For a map on logarithmic axes."""
    values = centres.to_numpy()
    return np.concatenate([values[:1], np.sqrt(values[1:] * values[:-1]), values[-1:]])
