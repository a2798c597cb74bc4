"""One look for every figure, on a user's axes or on ours, in files that are the same on every run.

Users' text in a figure is never read as mathematics, and is legible in any script.
"""

import io
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib import cbook, font_manager, rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.textpath import TextToPath
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from flareseis.errors import InputError
from flareseis.text import terminal_text

# Okabe and Ito's palette, which stays distinct with the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, RED = COLOURS[:2]
GREY = "#666666"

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


_TITLE_SIZE = 11
_TITLE_SHARE = 0.85  # of the figure's width, for a line of average letters
_TITLE_LINES = 3
_ELLIPSIS = " ... "
_REGULAR_WEIGHT = 400


def drawable_text(text: str) -> tuple[str, dict[str, Any]]:
    """The text as it can be drawn, and the properties to draw it with.

    Any installed font may supply a letter. One that none has is spelled in Latin letters.
    """
    from anyascii import anyascii

    families, letters = list(rcParams["font.family"]), []
    for letter in terminal_text(text):
        family = next((f for f in families if _has(f, letter)), None) or _installed_with(letter)
        if family and family not in families:
            families.append(family)
        letters.append(letter if family else anyascii(letter) or ascii(letter)[1:-1])
    return "".join(letters), {"parse_math": False, "fontfamily": families}


def text_legend(parent: Axes | Figure, entries: Mapping[str, Any], **placing: Any) -> Legend:
    """The labels may be users' names, and are never read as mathematics."""
    legend = parent.legend(entries.values(), [" "] * len(entries), **placing)
    for text, label in zip(legend.get_texts(), entries, strict=True):
        shown, properties = drawable_text(label)
        text.set(text=shown, **properties)
    return legend


def legend_above(axes: Axes, title: str | None = None) -> None:
    """Each label once, over the axes, where it hides no data."""
    handles, labels = axes.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    placing: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0}
    text_legend(axes, entries, ncols=3, frameon=False, title=title, **placing)


def set_title(figure: Figure, title: str, **position: float) -> int:
    """Wrapped to the figure's width; a very long one loses its middle. Returns the lines used."""
    text, properties = drawable_text(title)
    font = font_manager.FontProperties(family=properties["fontfamily"], size=_TITLE_SIZE)
    points = TextToPath().get_text_width_height_descent(text, font, ismath=False)[0]
    width = int(_TITLE_SHARE * len(text) * 72 * figure.get_figwidth() / max(points, 1)) or 1
    room = (_TITLE_LINES * width - len(_ELLIPSIS)) * 2 // 5
    if len(text) > 2 * room + len(_ELLIPSIS):
        text = text[:room] + _ELLIPSIS + text[-room:]
    lines = textwrap.wrap(text, width)
    figure.suptitle("\n".join(lines), fontsize=_TITLE_SIZE, **properties, **position)
    return len(lines)


@cache
def _has(family: str, letter: str) -> bool:
    file = font_manager.findfont(font_manager.FontProperties(family=[family]))
    return bool(font_manager.get_font(file).get_char_index(ord(letter)))


@cache
def _installed_with(letter: str) -> str | None:
    fonts = font_manager.fontManager.ttflist
    names = sorted({x.name for x in fonts if x.style == "normal" and x.weight == _REGULAR_WEIGHT})
    # The font of last resort has a placeholder for every letter.
    return next((name for name in names if "Last Resort" not in name and _has(name, letter)), None)


_SCREEN_DPI = 120


def own_figure(make: Callable[[], Figure], style: Mapping[str, Any] | None = None) -> Figure:
    """In the journal style, and as pyplot's current figure, for `plt.show` and `plt.savefig`."""
    from matplotlib import pyplot as plt

    with journal_style():
        figure = make()
        _restyle(figure.axes, set(), style or {})
        figure.draw_without_rendering()  # fixes the ticks' fonts while the style holds
    setattr(figure, "_repr_png_", lambda: _png(figure))  # noqa: B010
    adopt: Any = lambda *_, **__: figure  # noqa: E731  # pyplot takes only figures that it makes
    return plt.figure(FigureClass=adopt)


def on_users_axes(
    given: Any, draw: Callable[[list[Axes]], None], style: Mapping[str, Any] | None = None
) -> Figure:
    """`given` is one axes, several, or None for a figure of ours."""
    if given is None:

        def make() -> Figure:
            figure = JournalFigure(figsize=(WIDTH, 0.75 * WIDTH))
            draw([figure.add_subplot()])
            return figure

        return own_figure(make, style)
    axes = list(np.ravel(given))
    if not axes or not all(isinstance(each, Axes) for each in axes):
        raise InputError(f"ax must be matplotlib axes, or a list of them, not {given!r}")
    theirs = set(_drawn(axes))
    draw(axes)
    _restyle(axes, theirs, style or {})
    return axes[0].get_figure(root=True)


def _drawn(panels: Sequence[Axes]) -> list[Artist]:
    return [each for axes in panels for each in (*axes.lines, *axes.patches, *axes.collections)]


def _marks(legend: Legend) -> list[Artist]:
    """`legend_handles` would give only one part of a point with error bars."""
    marks = legend.findobj(lambda artist: isinstance(artist, Line2D | Patch | Collection))
    return [mark for mark in marks if mark is not legend.get_frame()]


def _restyle(panels: Sequence[Axes], theirs: set[Artist], style: Mapping[str, Any]) -> None:
    """Set matplotlib's usual keywords on all that we drew and that has them, and on its key."""
    ours = [artist for artist in _drawn(panels) if artist not in theirs]
    if panels and not theirs:
        legends = [*(axes.get_legend() for axes in panels), *panels[0].figure.legends]
        ours += [mark for legend in legends if legend for mark in _marks(legend)]
    for keyword, value in style.items():
        takers = [(x, name) for x in ours if hasattr(x, f"set_{(name := _full_name(keyword, x))}")]
        if ours and not takers:
            raise InputError(f"{keyword!r} is not a style of matplotlib's lines or patches")
        for artist, name in takers[:1] if keyword == "label" else takers:
            if name == "color" and not getattr(artist, "get_fill", lambda: True)():
                name = "edgecolor"
            # Markers that stand alone are not to be joined up.
            if name != "linestyle" or getattr(artist, "get_linestyle", str)() != "None":
                artist.set(**{name: value})


def _full_name(keyword: str, artist: Artist) -> str:
    (name,) = cbook.normalize_kwargs({keyword: None}, artist)
    return name


def _png(figure: Figure) -> bytes:
    data = io.BytesIO()
    figure.savefig(data, format="png", dpi=_SCREEN_DPI)
    return data.getvalue()
