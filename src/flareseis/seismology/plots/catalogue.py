"""Figures of a whole catalogue: a quantity's range for each event, or one against another."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.io.figures import BLUE, RED, drawable_text, legend_above, log_if_wide
from flareseis.io.write import Record, Row
from flareseis.quantities import ALL, REPORTED
from flareseis.seismology.plots.colours import profile_colours
from flareseis.seismology.summary import AVERAGED, MEASURED, PREDICTED, SummaryColumn, used_columns

#: In the order in which they are drawn, as far as any event has them.
QUANTITIES = (
    *("alfven_speed_km_s", "field_gauss", "contrast", "edge_width"),
    *("transverse_alfven_time_s", "longitudinal_alfven_time_s"),
)
_MOST_NAMES, _LONGEST_NAME = 25, 24
_LEGEND_POINTS = 22  # its height, between the title and the first panel


def known_quantities(summaries: Sequence[Record]) -> list[str]:
    return [key for key in QUANTITIES if any(key in each["ranges"] for each in summaries)]


def draw_overview(
    panels: Sequence[Axes], summaries: Sequence[Record], quantity: str | None = None
) -> None:
    """One quantity a panel. A line is an event's range, and a dot its median where it has one."""
    if quantity is not None and not any(quantity in each["ranges"] for each in summaries):
        choices = ", ".join(known_quantities(summaries)) or "none"
        raise InputError(f"no event has the quantity {quantity!r}; they have: {choices}")
    numbers = np.arange(1, len(summaries) + 1)
    warned = np.array([bool(each["warnings"]) for each in summaries])
    size = float(np.clip(300 / max(len(summaries), 1), 1, 4))
    keys = [quantity] if quantity else known_quantities(summaries)
    classes = ((~warned, BLUE, "no warning"), (warned, RED, "with warnings"))
    for axes, key in zip(panels, keys, strict=False):
        ranges = [each["ranges"].get(key, [np.nan] * 3) for each in summaries]
        low, middle, high = np.array(ranges).T
        for chosen, colour, label in classes:
            if chosen.any():
                x, least, most = numbers[chosen], low[chosen], high[chosen]
                axes.vlines(x, least, most, colour, linewidth=size / 3, label=label)
                axes.plot(x, middle[chosen], "o", color=colour, markersize=size)
                # An open end is an arrow from the other.
                for end, other, arrow in ((least, most, "^"), (most, least, "v")):
                    alone = np.isnan(other)
                    axes.plot(x[alone], end[alone], arrow, color=colour, markersize=size + 1)
        axes.set_ylabel(REPORTED[key].axis_label)
        log_if_wide(axes, "y")
    if panels[0].get_legend_handles_labels()[0]:
        panels[0].legend(
            loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0, frameon=False
        )
    tally = Counter(each["status"] for each in summaries)
    title = ", ".join(f"{n} {status}" for status, n in tally.items())
    panels[0].set_title(title, loc="left", pad=_LEGEND_POINTS)
    _name_events(panels[-1], [each["name"] for each in summaries])


def _name_events(axes: Axes, names: list[str]) -> None:
    axes.set_xlim(0.5, len(names) + 0.5)
    if len(names) > _MOST_NAMES:
        axes.set_xlabel("Event, in the order of the table")
        return
    short = [
        x if len(x) <= _LONGEST_NAME else f"{x[:10]}...{x[13 - _LONGEST_NAME :]}" for x in names
    ]
    properties = drawable_text("".join(short))[1]
    labels = [drawable_text(name)[0] for name in short]
    axes.set_xticks(range(1, len(names) + 1), labels, rotation=35, ha="right", **properties)


_X_INTERVALS = 5  # between ticks; with more, lengths in km run into each other
#: A quantity may also go by its name or its label, such as `length` or `L`.
_ALIASES = {alias: key for key, x in reversed(ALL.items()) for alias in (x.plain, x.name) if alias}


def draw_scatter(axes: Axes, rows: Sequence[Row], x: str, y: str) -> None:
    """An event that has an average over the profiles is drawn as that alone.

    A bar is a 68 % interval, a measurement's error, or the range of a curve or of bounds.
    """
    averaged = {row["name"] for row in rows if row.get("profile") == AVERAGED}
    shown = [row for row in rows if row["name"] not in averaged or row["profile"] == AVERAGED]
    keys = [_known_key(name, shown) for name in (x, y)]
    points = np.array([[_interval(row, key) for key in keys] for row in shown]).reshape(-1, 2, 3)
    is_drawn = ~np.isnan(points[..., 1]).any(axis=1)
    if not is_drawn.any():
        raise InputError(f"no event has a value or a closed range of both {x!r} and {y!r}")
    profiles = np.array([row.get("profile", "") for row in shown])
    for profile, colour in profile_colours(dict.fromkeys(profiles[is_drawn].tolist())).items():
        low, middle, high = points[is_drawn & (profiles == profile)].T
        x_bars, y_bars = np.maximum([middle - low, high - middle], 0).transpose(1, 0, 2)
        label = profile or "no answer"
        axes.errorbar(
            middle[0], middle[1], y_bars, x_bars, "o", c=colour, ms=4, lw=0.8, label=label
        )
    for key, direction in zip(keys, "xy", strict=True):
        stem = key.removeprefix(MEASURED).removeprefix(PREDICTED)
        is_ours = stem in ALL and ALL[stem].math
        label, properties = (ALL[stem].axis_label, {}) if is_ours else drawable_text(key)
        getattr(axes, f"set_{direction}label")(label, **properties)
        log_if_wide(axes, direction)
    if axes.get_xscale() == "linear":
        axes.locator_params("x", nbins=_X_INTERVALS)
    names = np.array([row["name"] for row in shown])
    missing = len(np.setdiff1d(names, names[is_drawn]))
    legend_above(axes, f"Events without these values: {missing}" if missing else None)


def _known_key(name: str, rows: Sequence[Row]) -> str:
    titles = used_columns(rows)
    for key in (name, _ALIASES.get(name, name)):
        if SummaryColumn(key).titles.intersection(titles):
            return key
    raise InputError(f"there is no column {name!r}; the summary has {', '.join(titles)}")


def _interval(row: Row, key: str) -> Real:
    """(low, middle, high), which is NaN if the row has no number or only a limit."""
    entry = SummaryColumn(key).entry(row)
    value = entry.value
    if value is None:
        least, most = entry.least or entry.lower_limit, entry.most or entry.upper_limit
        if not (least and most):
            return np.full(3, np.nan)
        return np.array([least, np.sqrt(least * most), most])
    if entry.p16 is not None:
        return np.array([entry.p16, value, entry.p84 or value])
    if entry.plus_dex:
        return np.array([value / 10 ** (entry.minus_dex or 0), value, value * 10**entry.plus_dex])
    try:
        return float(value) + np.array([-(entry.minus or 0), 0, entry.plus or 0])
    except ValueError:
        raise InputError(f"the column {key!r} holds text, such as {value!r}") from None
