"""A series with its fit, each oscillation against the rest of its model, and the periodogram."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.io.figures import BLUE, GREY, RED, WIDTH, JournalFigure, drawable_text, set_title
from flareseis.timeseries.background import Background
from flareseis.timeseries.oscillation import Component
from flareseis.timeseries.read import Observed
from flareseis.timeseries.search import MOST_POINTS, can_be_fitted
from flareseis.timeseries.series import Series

_TAPER = 0.06  # of the window, at each end


class Decomposition(NamedTuple):
    """The values of a window are its background, its wave and the residuals."""

    model: Background
    noise: int
    wave: Real
    period: float | None  # as it is reported

    @property
    def window(self) -> Series:
        return self.model.window

    @property
    def residuals(self) -> Real:
        return self.model.white_part(self.noise, self.model.values - self.wave)

    @property
    def background(self) -> Real:
        """The trend, the red noise and any other oscillation."""
        return self.window.values - self.wave - self.residuals

    def periodogram(self) -> tuple[Real, Real, Real]:
        """Frequencies, the power of the data less the trend, and what the noise alone would give.

        Both powers are those of the same sums over the observed times, so gaps affect them alike.
        The taper keeps the slowest noise from leaking to all frequencies through the window's ends.
        """
        model, window = self.model, self.window
        place = (window.times - window.start) / window.duration
        count = min(round(window.duration / window.cadence) // 2, len(window))
        cycles = np.arange(1, count + 1)
        taper = np.sin(np.pi / 2 * np.minimum(np.minimum(place, 1 - place) / _TAPER, 1)) ** 2
        sums = taper * np.exp(2j * np.pi * np.outer(cycles, place))
        sums -= sums @ model.trend @ model.trend.T
        level = np.sum(model.whitened(self.noise, model.values - self.wave) ** 2) / model.freedom
        noise = level * np.sum(np.abs(sums @ model.colouring(self.noise)) ** 2, axis=1)
        power = np.abs(sums @ model.values) ** 2
        return cycles / window.duration, power / np.median(noise), noise / np.median(noise)


def decomposed(series: Series, components: Sequence[Component]) -> list[Decomposition]:
    """Each oscillation in its own window; without any, the whole series."""
    if components:
        return [
            Decomposition(x.fit.background, x.fit.noise, x.fit.signal, x.times().period.median)
            for x in components
        ]
    window = series.binned(MOST_POINTS)
    if not can_be_fitted(window):
        raise InputError("the series has no noise, so there is no fit to draw")
    model = Background(window)
    return [Decomposition(model, int(np.argmax(model.log_evidences)), np.zeros(len(window)), None)]


def series_figure(
    name: str, status: str, observed: Observed | None, components: Sequence[Component]
) -> Figure:
    """The series, and a row under it for each oscillation. One that cannot be drawn says why."""
    count = max(len(components), 1)
    figure = JournalFigure(figsize=(1.7 * WIDTH, 2.2 + 3.2 * count))
    set_title(figure, f"{name}: {status}")
    grid = figure.add_gridspec(
        1 + 2 * count, 2, width_ratios=(3, 2), height_ratios=(3, *(3, 1.5) * count)
    )
    whole, rows = figure.add_subplot(grid[0, :]), []
    for top in range(1, 2 * count, 2):
        wave = figure.add_subplot(grid[top, 0])
        wave.tick_params(labelbottom=False)
        residuals = figure.add_subplot(grid[top + 1, 0], sharex=wave)
        rows.append([wave, residuals, figure.add_subplot(grid[top : top + 2, 1])])
    try:
        _draw(whole, rows, name, observed, components)
    except InputError as error:
        text, properties = drawable_text(str(error))
        whole.set_title(text, **properties)
    for wave, *_ in rows:
        wave.set_xlabel("")
    return figure


def draw_series(
    panels: Sequence[Axes], name: str, observed: Observed | None, components: Sequence[Component]
) -> None:
    """As many as there are panels of: the data, the oscillations, the residuals and the power."""
    _draw(panels[0], [panels[1:]] * max(len(components), 1), name, observed, components)


def _draw(
    whole: Axes,
    rows: Sequence[Sequence[Axes]],
    name: str,
    observed: Observed | None,
    components: Sequence[Component],
) -> None:
    if observed is None:
        raise InputError(f"{name} was loaded or not fitted, so there is no series to draw")
    series, pieces = observed.series, decomposed(observed.series, components)
    zero = min(parts.window.start for parts in pieces)
    time_label = f"seconds after {observed.clock.shown(zero)}"
    whole.plot(series.times - zero, series.values, color=GREY, linewidth=0.6, label="data")
    for parts, panels in zip(pieces, rows, strict=True):
        elapsed = parts.window.times - zero
        for draw, axes in zip((_fit, _wave, _residuals), (whole, *panels), strict=False):
            draw(axes, elapsed, parts)
            axes.set_xlabel(time_label)
        if len(panels) > 2:
            _periodogram(panels[2], parts)
    text, properties = drawable_text(observed.label)
    whole.set_ylabel(text, **properties)
    _legend(whole, ncols=2)


def _fit(axes: Axes, elapsed: Real, parts: Decomposition) -> None:
    axes.plot(elapsed, parts.background, "--", color=BLUE, linewidth=1, label="background")
    if parts.period:
        axes.plot(elapsed, parts.background + parts.wave, color=RED, linewidth=0.8, label="fit")
        axes.axvspan(elapsed[0], elapsed[-1], color=RED, alpha=0.1, label="window")


def _wave(axes: Axes, elapsed: Real, parts: Decomposition) -> None:
    if parts.period:
        axes.plot(elapsed, parts.wave + parts.residuals, ".", color=GREY, markersize=3)
        axes.plot(elapsed, parts.wave, color=RED, linewidth=1)
        axes.set_ylabel("data − background")
    else:
        axes.plot(elapsed, parts.model.values, ".", color=GREY, markersize=3)
        axes.set_ylabel("data − trend")


def _residuals(axes: Axes, elapsed: Real, parts: Decomposition) -> None:
    axes.plot(elapsed, parts.residuals, ".", color=GREY, markersize=3)
    axes.axhline(0, color="black", linewidth=0.5)
    axes.set_ylabel("residuals")


def _periodogram(axes: Axes, parts: Decomposition) -> None:
    frequencies, power, noise = parts.periodogram()
    axes.loglog(frequencies, power, color=GREY, linewidth=0.7, label="data − trend")
    axes.loglog(frequencies, noise, color=BLUE, label="noise model")
    if parts.period:
        axes.axvline(
            1 / parts.period, color=RED, linestyle=":", label=f"$P$ = {parts.period:.4g} s"
        )
    axes.set(xlabel="frequency (Hz)", ylabel="power / median noise")
    axes.set_ylim(np.min(noise) / 100, None)
    _legend(axes, loc="lower left")


def _legend(axes: Axes, **options: Any) -> None:
    """Two oscillations share their labels."""
    handles, labels = axes.get_legend_handles_labels()
    once = dict(zip(labels, handles, strict=True))
    axes.legend(once.values(), once.keys(), **options)
