"""One look for every figure, and files that come out the same on every run."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from flareseis.profiles import PROFILES

# Okabe and Ito's palette, which stays distinct with the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, RED = COLOURS[:2]
GREY = "#666666"
# The built-in profiles keep these in every figure, and a user's own take the next.
_PROFILE_COLOURS = (*COLOURS[:4], "#B8A500", "#000000")
_OWN_COLOURS = ("#56B4E9", "#882255", "#999933", "#332288", "#117733")

WIDTH = 5.0  # inches: a column of Solar Physics
PRINT_DPI = 300

_STYLE: dict[Any, Any] = {
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.titlesize": 10,
    "figure.constrained_layout.use": True,
    "font.family": "STIXGeneral, DejaVu Sans",
    "font.size": 10,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 5,
    "mathtext.fontset": "stix",
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "savefig.dpi": 200,
    "xtick.direction": "in",
    "xtick.top": True,
    "ytick.direction": "in",
    "ytick.right": True,
}


@contextmanager
def journal_style() -> Iterator[None]:
    """Draw and save inside this context. It overrides the user's matplotlibrc, then restores it."""
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        yield


class JournalFigure(Figure):
    """A user's figure. However it is saved, it has no Type 3 fonts, and is fine enough to print."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with mpl.rc_context(_STYLE | {"savefig.dpi": PRINT_DPI}):
            super().savefig(*arguments, **options)


def colour(index: int, count: int) -> Any:
    """The colour of curve `index` of `count`; viridis once the palette runs out."""
    return COLOURS[index] if count <= len(COLOURS) else mpl.colormaps["viridis"](index / count)


def profile_colours(names: Iterable[str]) -> dict[str, str]:
    built_in, others = dict(zip(PROFILES, _PROFILE_COLOURS, strict=False)), cycle(_OWN_COLOURS)
    return {name: built_in.get(name) or next(others) for name in names}


def label_panels(*axes: Axes) -> None:
    for letter, panel in zip("abcdefgh", axes, strict=False):
        panel.set_title(f"({letter})", loc="left", pad=3)


def log_if_wide(axes: Axes, direction: str) -> None:
    """Give the "x" or "y" axis a logarithmic scale with plain numbers, if the data span enough."""
    low, high = getattr(axes.dataLim, f"interval{direction}")
    if low > 0 and high > 8 * low:
        getattr(axes, f"set_{direction}scale")("log")
        axis = getattr(axes, f"{direction}axis")
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 150 * low else (1,)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())


def save(figure: Figure, path: Path) -> None:
    """Write a figure in the format of the path's suffix, without dates or version stamps."""
    stamps: dict[str, dict[str, Any]] = {
        ".png": {"Software": None},
        ".pdf": {"CreationDate": None, "Creator": None, "Producer": None},
        ".svg": {"Date": None},
    }
    figure.savefig(path, metadata=stamps.get(path.suffix.lower()))
