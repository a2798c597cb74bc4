"""A fitted window taken apart into its trend, its oscillations and the rest, for a figure."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.timeseries.background import Background
from flareseis.timeseries.oscillation import Component
from flareseis.timeseries.scan import can_be_fitted
from flareseis.timeseries.search import MOST_POINTS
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
