"""Draw for a user's own program or notebook: on their axes, or on a figure of ours."""

import io
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from flareseis.errors import InputError
from flareseis.plotting.style import WIDTH, journal_style


def own_figure(make: Callable[[], Figure]) -> Figure:
    """In the journal style. Jupyter shows it as a cell's value; pyplot does not know of it."""
    with journal_style():
        figure = make()
        figure.draw_without_rendering()  # fixes the ticks' fonts while the style holds
    setattr(figure, "_repr_png_", lambda: _png(figure))  # noqa: B010
    return figure


def on_users_axes(given: Any, draw: Callable[[list[Axes]], None]) -> Figure:
    """`given` is one axes, several, or None for a figure of ours."""
    if given is None:

        def make() -> Figure:
            figure = Figure(figsize=(1.4 * WIDTH, 0.8 * WIDTH))
            draw([figure.add_subplot()])
            return figure

        return own_figure(make)
    axes = list(np.ravel(given))
    if not axes or not all(isinstance(each, Axes) for each in axes):
        raise InputError(f"ax must be matplotlib axes, or a list of them, not {given!r}")
    draw(axes)
    return axes[0].get_figure(root=True)


def _png(figure: Figure) -> bytes:
    data = io.BytesIO()
    figure.savefig(data, format="png", dpi=120)
    return data.getvalue()
