"""The corner plot of posterior samples, drawn from plain columns."""

from collections.abc import Mapping
from typing import Any

import corner
import numpy as np
from matplotlib import rc_context
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter

from flareseis.plotting.inversion import LABELS, scale_column, steepness_label
from flareseis.plotting.inversion_event import drawable
from flareseis.plotting.style import PROFILE_COLOURS, WIDTH

_LABELS = LABELS | {"field_gauss": "$B$ (G)", "length_over_radius": "$L$ / radius"}
_LEVELS = (0.68, 0.95)
_FEWEST_SAMPLES = 400  # for contours that are more than noise
_BINS = 28


def corner_figure(samples: Mapping[str, Any], title: str = "") -> Figure:
    """Each profile's marginals, and contours around 68 and 95 % of its samples.

    The columns are those of `Inference.samples`, as a dict or a DataFrame. The legend gives each
    profile's share of the rows; one with very few is only listed. Call it inside `journal_style`.
    """
    profiles = np.asarray(samples["profile"])
    wanted = ("steepness", "contrast", scale_column(samples), "length_over_radius", "field_gauss")
    keys = [key for key in wanted if key in samples]
    table = np.column_stack([np.asarray(samples[key], float) for key in keys])
    groups = {name: table[profiles == name] for name in PROFILE_COLOURS if name in profiles}
    enough = min(_FEWEST_SAMPLES, max(map(len, groups.values())))
    drawn = {name: rows for name, rows in groups.items() if len(rows) >= enough}
    ranges = np.array([np.quantile(rows, [0.001, 0.999], axis=0).T for rows in drawn.values()])
    ranges *= [0.9999, 1.0001]  # a hopeless fit can leave a single distinct sample
    limits = np.column_stack([ranges[..., 0].min(axis=0), ranges[..., 1].max(axis=0)])
    scales = ["log" if high > 8 * low else "linear" for low, high in limits]

    side = WIDTH * max(len(keys), 3) / 3
    with rc_context({"figure.constrained_layout.use": False}):  # corner lays the panels out
        figure = Figure(figsize=(side, side))
    panels = figure.subplots(len(keys), len(keys), squeeze=False)
    for (name, rows), own_range in zip(drawn.items(), ranges, strict=True):
        corner.corner(
            rows,
            fig=figure,
            range=own_range,
            axes_scale=scales,
            bins=_BINS,
            color=PROFILE_COLOURS[name],
            levels=_LEVELS,
            smooth=1,
            plot_datapoints=False,
            plot_density=False,
            no_fill_contours=True,
            contour_kwargs={"linewidths": (0.6, 1.2)},
            quiet=True,
        )
    steepness = " or ".join(dict.fromkeys(map(steepness_label, drawn)))
    labels = [steepness if key == "steepness" else _LABELS[key] for key in keys]
    _finish_panels(panels, labels, limits)

    shares = [f"{name} ({len(rows) / len(table):.0%})" for name, rows in groups.items()]
    figure.legend(
        [
            Line2D([], [], color=PROFILE_COLOURS[name] if name in drawn else "none")
            for name in groups
        ],
        shares if len(groups) > 1 else list(groups),
        loc="upper right",
        bbox_to_anchor=(0.98, 0.94),
    )
    shown = drawable(title)
    figure.suptitle(
        shown if len(shown) <= 60 else f"{shown[:57]}...", parse_math=False, fontsize=11, y=0.985
    )
    margin = 0.78 / side
    figure.subplots_adjust(margin, margin, 0.97, 0.94, wspace=0.06, hspace=0.06)
    figure.align_labels()
    return figure


def _finish_panels(panels: np.ndarray, labels: list[str], limits: np.ndarray) -> None:
    """Span all the profiles, where corner leaves the axes at the last one's range."""
    for row, column in zip(*np.tril_indices(len(labels)), strict=True):
        axes = panels[row, column]
        axes.set_xlim(limits[column])
        _plain_ticks(axes.xaxis, labels[column] if row == len(labels) - 1 else None)
        if row == column:
            for outline in axes.patches:  # each histogram to a peak of 1
                outline.set_xy(outline.get_xy() / [1, outline.get_xy()[:, 1].max()])
            axes.set_ylim(0, 1.1)
        else:
            axes.set_ylim(limits[row])
            _plain_ticks(axes.yaxis, None if column else labels[row])


def _plain_ticks(axis: Axis, label: str | None) -> None:
    low, high = axis.get_view_interval()
    if axis.get_scale() == "log":
        axis.set_major_locator(LogLocator(subs=(1, 3) if high < 160 * low else (1,), numticks=5))
    else:
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 4, 5, 10]))
    axis.set_minor_locator(NullLocator())
    if label:
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_label_text(label)
    axis.set_tick_params(label1On=bool(label))
