"""A series with its trend and fit, the residuals, and the periodogram beside the noise model."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from flareseis.errors import InputError
from flareseis.output.wording import number
from flareseis.plotting.style import BLUE, GREY, RED, WIDTH, JournalFigure
from flareseis.plotting.text import plain, set_title
from flareseis.timeseries.decomposition import Decomposition, decomposed

if TYPE_CHECKING:
    from flareseis.timeseries.result import SeriesFit

_MARGIN = 0.25  # of the fitted window: so much of the data is shown on each side


def series_figure(result: "SeriesFit") -> Figure:
    """A series that cannot be drawn gives a figure that says why."""
    figure = JournalFigure(figsize=(1.7 * WIDTH, 4.8))
    set_title(figure, f"{result.name}: {result.status}")
    panels = figure.subplot_mosaic("dp;op;rp", width_ratios=(3, 2), height_ratios=(3, 3, 2))
    for key in "do":
        panels[key].sharex(panels["r"])
        panels[key].tick_params(labelbottom=False)
    try:
        draw_series([panels[key] for key in "dorp"], result)
    except InputError as error:
        text, properties = plain(str(error))
        panels["d"].set_title(text, **properties)
    for key in "do":
        panels[key].set_xlabel("")
    return figure


def draw_series(panels: Sequence[Axes], result: "SeriesFit") -> None:
    """As many as there are panels of: the data, the oscillation, the residuals and the power."""
    if result.observed is None:
        raise InputError(f"{result.name} was not fitted, so there is nothing to draw")
    series, clock, label, _ = result.observed
    parts = decomposed(series, result.components)
    start, margin = parts.window.start, _MARGIN * parts.window.duration
    shown = series.between(start - margin, parts.window.end + margin)
    elapsed = parts.window.times - start

    def data(axes: Axes) -> None:
        axes.plot(shown.times - start, shown.values, color=GREY, linewidth=0.6, label="data")
        axes.plot(elapsed, parts.trend, color=BLUE, linestyle="--", label="trend")
        if result.components:
            axes.plot(elapsed, parts.trend + parts.waves, color=RED, linewidth=1, label="fit")
        text, properties = plain(label)
        axes.set_ylabel(text, **properties)
        axes.legend(ncols=3)

    def oscillation(axes: Axes) -> None:
        axes.plot(elapsed, parts.window.values - parts.trend, ".", color=GREY, markersize=3)
        axes.plot(elapsed, parts.waves, color=RED, linewidth=1)
        axes.set_ylabel("data − trend")

    def residuals(axes: Axes) -> None:
        axes.plot(elapsed, parts.residuals, ".", color=GREY, markersize=3)
        axes.axhline(0, color="black", linewidth=0.5)
        axes.set_ylabel("residuals")

    for draw, axes in zip((data, oscillation, residuals), panels, strict=False):
        draw(axes)
        axes.set_xlabel(f"seconds after {clock.shown(start)}")
    for axes in panels[3:4]:
        _periodogram(axes, parts, [each.fit.best.period for each in result.components])


def _periodogram(axes: Axes, parts: Decomposition, periods: list[float]) -> None:
    frequencies, power, noise = parts.periodogram()
    axes.loglog(frequencies, power, color=GREY, linewidth=0.7, label="data − trend")
    axes.loglog(frequencies, noise, color=BLUE, label="noise model")
    for period in periods:
        axes.axvline(1 / period, color=RED, linestyle=":", label=f"$P$ = {number(period)} s")
    axes.set(
        xlabel="frequency (Hz)", ylabel="power / median noise", ylim=(np.min(noise) / 100, None)
    )
    axes.legend(loc="lower left")
