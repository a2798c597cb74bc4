"""A series with its trend and fit, the residuals, and the periodogram beside the noise model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.io.figures import BLUE, GREY, RED, WIDTH, JournalFigure, drawable_text, set_title
from flareseis.text import number
from flareseis.timeseries.background import Background
from flareseis.timeseries.oscillation import Component
from flareseis.timeseries.read import Observed
from flareseis.timeseries.search import MOST_POINTS, can_be_fitted
from flareseis.timeseries.series import Series


class Decomposition(NamedTuple):
    background: Background
    noise: int
    trend: Real
    waves: Real

    @property
    def window(self) -> Series:
        return self.background.window

    @property
    def residuals(self) -> Real:
        return self.window.values - self.trend - self.waves

    def periodogram(self) -> tuple[Real, Real, Real]:
        """Frequencies, the power of the data less the trend, and what the noise alone would give.

        Both powers are those of the same sums over the observed times, so gaps affect them alike.
        """
        window = self.window
        count = min(round(window.duration / window.cadence) // 2, len(window))
        frequencies = np.arange(1, count + 1) / window.duration
        sums = np.exp(2j * np.pi * np.outer(frequencies, window.times - window.start))
        # The noise is this matrix times white noise, less what the trend takes up.
        whitening = self.background.scaled(self.noise, np.eye(len(window)))
        colouring = np.linalg.solve(
            whitening, self.background.whitened(self.noise, np.linalg.inv(whitening))
        )
        level = np.sum((whitening @ self.residuals) ** 2) / self.background.freedom
        noise = level * np.sum(np.abs(sums @ colouring) ** 2, axis=1)
        power = np.abs(sums @ (window.values - self.trend)) ** 2
        return frequencies, power / np.median(noise), noise / np.median(noise)


def decomposed(series: Series, components: Sequence[Component]) -> Decomposition:
    """In the window that holds all the oscillations; without any, over the whole series."""
    if components:
        windows = [each.window for each in components]
        start = min(window.start - window.cadence / 2 for window in windows)
        series = series.between(start, max(window.end for window in windows))
    window = series.binned(MOST_POINTS)
    if not can_be_fitted(window):
        raise InputError("the series has no noise, so there is no fit to draw")
    background = Background(window)
    waves = [
        each.fit.best._replace(onset=each.window.start - each.window.cadence / 2)
        for each in components
    ]
    columns = np.hstack([window.known, *(wave.columns(window.times) for wave in waves)])
    noise = int(np.argmax(background.log_evidences(columns)[1]))
    design = np.hstack([background.trend, columns])
    scaled_values = background.scaled(noise, window.values[:, None])[:, 0]
    terms = design * np.linalg.lstsq(background.scaled(noise, design), scaled_values)[0]
    trend, fitted = np.hsplit(terms, [background.trend.shape[1]])
    return Decomposition(background, noise, trend.sum(axis=1), fitted.sum(axis=1))


_MARGIN = 0.25  # of the fitted window: so much of the data is shown on each side


def series_figure(
    name: str, status: str, observed: Observed | None, components: Sequence[Component]
) -> Figure:
    """A series that cannot be drawn gives a figure that says why."""
    figure = JournalFigure(figsize=(1.7 * WIDTH, 4.8))
    set_title(figure, f"{name}: {status}")
    panels = figure.subplot_mosaic("dp;op;rp", width_ratios=(3, 2), height_ratios=(3, 3, 2))
    for key in "do":
        panels[key].sharex(panels["r"])
        panels[key].tick_params(labelbottom=False)
    try:
        draw_series([panels[key] for key in "dorp"], name, observed, components)
    except InputError as error:
        text, properties = drawable_text(str(error))
        panels["d"].set_title(text, **properties)
    for key in "do":
        panels[key].set_xlabel("")
    return figure


def draw_series(
    panels: Sequence[Axes], name: str, observed: Observed | None, components: Sequence[Component]
) -> None:
    """As many as there are panels of: the data, the oscillation, the residuals and the power."""
    if observed is None:
        raise InputError(f"{name} was not fitted, so there is nothing to draw")
    series, clock, label, *_ = observed
    parts = decomposed(series, components)
    start, margin = parts.window.start, _MARGIN * parts.window.duration
    shown = series.between(start - margin, parts.window.end + margin)
    elapsed = parts.window.times - start

    def data(axes: Axes) -> None:
        axes.plot(shown.times - start, shown.values, color=GREY, linewidth=0.6, label="data")
        axes.plot(elapsed, parts.trend, color=BLUE, linestyle="--", label="trend")
        if components:
            axes.plot(elapsed, parts.trend + parts.waves, color=RED, linewidth=1, label="fit")
        text, properties = drawable_text(label)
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
        _periodogram(axes, parts, [each.fit.best.period for each in components])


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
