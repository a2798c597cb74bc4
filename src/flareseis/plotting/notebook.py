"""Draw for a user's own program or notebook: on their axes, or on a figure of ours."""

import io
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import cbook
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from flareseis.errors import InputError
from flareseis.plotting.style import WIDTH, JournalFigure, journal_style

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
    legends = [axes.get_legend() for axes in panels] + [
        x for p in panels[:1] for x in p.figure.legends
    ]
    if not theirs:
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
