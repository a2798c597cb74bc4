"""One figure for a whole catalogue: the range of a quantity for each event."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from flareseis.errors import InputError
from flareseis.output.flat import Record
from flareseis.plotting.style import BLUE, RED, log_if_wide
from flareseis.plotting.text import plain
from flareseis.quantities import WRITTEN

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
    for axes, key in zip(
        panels, [quantity] if quantity else known_quantities(summaries), strict=False
    ):
        low, middle, high = np.array(
            [each["ranges"].get(key, [np.nan] * 3) for each in summaries]
        ).T
        for chosen, colour, label in (
            (~warned, BLUE, "no warning"),
            (warned, RED, "with warnings"),
        ):
            if chosen.any():
                x, least, most = numbers[chosen], low[chosen], high[chosen]
                axes.vlines(x, least, most, colour, linewidth=size / 3, label=label)
                axes.plot(x, middle[chosen], "o", color=colour, markersize=size)
                # An open end is an arrow from the other.
                for end, other, arrow in ((least, most, "^"), (most, least, "v")):
                    alone = np.isnan(other)
                    axes.plot(x[alone], end[alone], arrow, color=colour, markersize=size + 1)
        axes.set_ylabel(WRITTEN[key].axis_label)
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
    properties = plain("".join(short))[1]
    labels = [plain(name)[0] for name in short]
    axes.set_xticks(range(1, len(names) + 1), labels, rotation=35, ha="right", **properties)
