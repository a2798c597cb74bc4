"""One column of a catalogue's summary against another, with error bars."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.output.flat import Row
from flareseis.output.paper_table import Column
from flareseis.output.summary import AVERAGED, ENDINGS, MEASURED, PREDICTED, used_columns
from flareseis.plotting.style import log_if_wide, profile_colours
from flareseis.plotting.text import legend_above, plain
from flareseis.quantities import BY_KEY

_X_INTERVALS = 5  # between ticks; with more, lengths in km run into each other
#: A quantity may also go by its name or its label, such as `length` or `L`.
_ALIASES = {
    alias: key for key, x in reversed(BY_KEY.items()) for alias in (x.plain, x.name) if alias
}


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
        is_ours = stem in BY_KEY and BY_KEY[stem].math
        label, properties = (BY_KEY[stem].axis_label, {}) if is_ours else plain(key)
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
        if Column("", key).titles.intersection(titles):
            return key
    raise InputError(f"there is no column {name!r}; the summary has {', '.join(titles)}")


def _interval(row: Row, key: str) -> Real:
    """(low, middle, high), which is NaN if the row has no number or only a limit."""
    value, low, high, least, most = (row.get(key + ending) for ending in ENDINGS)
    if key in BY_KEY and low is None:
        column = Column("", key)
        error, plus, minus = (row.get(column.field(x)) for x in ("err", "err_plus", "err_minus"))
        dex = row.get(column.field("err_dex", ""))
        least = least or row.get(column.field("lower_limit"))
        most = most or row.get(column.field("upper_limit"))
        if value is not None and dex:
            low, high = value / 10**dex, value * 10**dex
        elif value is not None:
            low, high = value - (error or minus or 0), value + (error or plus or 0)
    if value is None and least and most:
        return np.array([least, np.sqrt(least * most), most])
    try:
        return np.array([value if low is None else low, value, high or value], float)
    except ValueError:
        raise InputError(f"the column {key!r} holds text, such as {value!r}") from None
