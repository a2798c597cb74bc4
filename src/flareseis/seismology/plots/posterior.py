"""The corner plot of posterior samples, drawn from plain columns."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import corner
import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter

from flareseis.io import figures
from flareseis.profiles import PROFILES
from flareseis.seismology.plots.colours import profile_colours
from flareseis.seismology.plots.curves import LABELS, scale_column
from flareseis.seismology.summary import AVERAGED

_LEVELS = (0.68, 0.95)
_FEWEST_SAMPLES = 400  # for contours that are more than noise
_BINS, _SMOOTHING = 32, 1.7  # the second is in bins; less leaves islands round repeated samples
_AVERAGE_FILLS = ("none", "0.88", "0.72")
_KEY = "Contours hold 68 and 95 %"


def corner_figure(samples: Mapping[str, Any], title: str = "") -> Figure:
    """The marginals and the contours of each profile, over those of their average in grey.

    The columns are those of `Inference.samples`, as a dict or a DataFrame. The legend gives each
    profile's share of the rows; one with very few is only listed. Call it inside `journal_style`.
    """
    profiles = np.asarray(samples["profile"])
    keys = _varying(samples, ["edge_width", "contrast", scale_column(samples)])
    table = np.column_stack([np.asarray(samples[key], float) for key in keys])
    groups = {name: table[profiles == name] for name in _names(profiles)}
    colours = profile_colours(groups)
    enough = min(_FEWEST_SAMPLES, max(map(len, groups.values())))
    drawn = {name: rows for name, rows in groups.items() if len(rows) >= enough}
    ranges = np.array([np.quantile(rows, [0.0003, 0.9997], axis=0).T for rows in drawn.values()])
    ranges *= [0.9999, 1.0001]  # a hopeless fit can leave a single distinct sample
    limits = np.column_stack([ranges[..., 0].min(axis=0), ranges[..., 1].max(axis=0)])
    scales = ["log" if high > 8 * low else "linear" for low, high in limits]

    side = figures.WIDTH * max(len(keys), 3) / 3
    with rc_context({"figure.constrained_layout.use": False}):  # corner lays the panels out
        figure = figures.JournalFigure(figsize=(side, side))
    panels = figure.subplots(len(keys), len(keys), squeeze=False)
    draw = partial(
        corner.corner,
        fig=figure,
        axes_scale=scales,
        bins=_BINS,
        levels=_LEVELS,
        smooth=_SMOOTHING,
        plot_datapoints=False,
        plot_density=False,
        no_fill_contours=True,
        quiet=True,
    )
    handles: dict[str, Any] = {}
    if len(drawn) > 1:
        handles[AVERAGED] = Patch(color=_AVERAGE_FILLS[-1])
        draw(
            table,
            range=limits,
            color=_AVERAGE_FILLS[-1],
            fill_contours=True,
            contourf_kwargs={"colors": _AVERAGE_FILLS},
            contour_kwargs={"linewidths": 0},
            hist_kwargs={"histtype": "stepfilled"},
        )
    widths = np.array([0.6, 1.2]) * (0.7 if handles else 1)
    for (name, rows), own_range in zip(drawn.items(), ranges, strict=True):
        draw(rows, range=own_range, color=colours[name], contour_kwargs={"linewidths": widths})
    _finish_panels(panels, [LABELS[key] for key in keys], limits)

    for name, rows in groups.items():
        label = f"{name} ({len(rows) / len(table):.0%})" if len(groups) > 1 else name
        handles[label] = Line2D([], [], color=colours[name] if name in drawn else "none")
    key = _KEY if len(keys) > 1 else None
    legend = figures.text_legend(figure, handles, loc="upper right", title=key, title_fontsize=9)
    top = 1 - (0.15 + 0.2 * figures.set_title(figure, title, y=1 - 0.08 / side)) / side
    legend.set_bbox_to_anchor((0.98, top))
    margin = 0.78 / side
    figure.subplots_adjust(margin, margin, 0.97, top, wspace=0.06, hspace=0.06)
    figure.align_labels()
    return figure


def draw_marginals(panels: Sequence[Axes], samples: Mapping[str, Any]) -> None:
    """Each profile's distribution of one quantity on each of a user's axes."""
    profiles = np.asarray(samples["profile"])
    colours = profile_colours(_names(profiles))
    keys = _varying(samples, [scale_column(samples), "contrast", "edge_width"])
    for axes, key in zip(panels, keys, strict=False):
        values = np.asarray(samples[key], float)
        low, high = np.quantile(values, [0.001, 0.999])
        bins = (np.geomspace if high > 8 * low > 0 else np.linspace)(low, high, 2 * _BINS)
        if len(colours) > 1:
            total = np.histogram(values, bins)[0] / len(values)
            axes.stairs(total, bins, fill=True, color=_AVERAGE_FILLS[1], label=AVERAGED)
        for name, colour in colours.items():
            counts = np.histogram(values[profiles == name], bins)[0]
            label, _ = figures.drawable_text(name)
            axes.stairs(counts / len(values), bins, color=colour, label=label)
        axes.set(xlabel=LABELS[key], ylabel="Probability in each bin")
        figures.log_if_wide(axes, "x")
    for text in panels[0].legend().get_texts():
        text.set_parse_math(False)


def _names(profiles: np.ndarray) -> list[str]:
    """The built-in ones first, in their usual order."""
    present = sorted(set(profiles.tolist()))
    return [name for name in dict.fromkeys([*PROFILES, *present]) if name in present]


def _varying(samples: Mapping[str, Any], first: list[str]) -> list[str]:
    """The edge's width stands for the steepness, which means something else in each profile."""
    wanted = [*first, "length_over_radius", "temperature_MK", "scale_height_km", "field_gauss"]
    present = [key for key in wanted if key in samples]
    profiles = np.asarray(samples["profile"])
    groups = [profiles == name for name in _names(profiles)]
    varying = [k for k in present if all(np.ptp(np.asarray(samples[k])[rows]) for rows in groups)]
    return varying or [key for key in present if np.all(samples[key])]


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
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 4, 5, 10], prune="both"))
    axis.set_minor_locator(NullLocator())
    if label:
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_label_text(label)
    axis.set_tick_params(label1On=bool(label))
