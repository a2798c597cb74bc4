"""Where an oscillation may be: a matched filter for every period, damping time and onset."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from flareseis.timeseries.background import STEADY, Background, explained_share
from flareseis.timeseries.posterior import FEWEST_CYCLES, SHORTEST_PERIOD
from flareseis.timeseries.series import FEWEST_POINTS, Series
from flareseis.timeseries.wave import Wave

WINDOW_POINTS = 128  # longer windows are binned to this, so the cost is linear in the points
SAME_PERIOD = 0.1  # relative; two waves this near are taken for one

_STEPS_PER_WINDOW = 3
_QUALITIES = (1, 2.5, 6, 15, 60)  # tau / P; a filter still matches a tau that is 1.6 times its own


class Candidate(NamedTuple):
    score: float
    wave: Wave
    length: float  # of the window that it was found in


def candidates(series: Series) -> list[Candidate]:
    """The best wave of each window, best first. One that several windows found is listed once."""
    found = [each for window in _windows(series) for each in _best_waves(series, window)]
    distinct: list[Candidate] = []
    for candidate in sorted(found, key=lambda each: -each.score):
        if not any(_are_alike(candidate.wave, other.wave) for other in distinct):
            distinct.append(candidate)
    return distinct


def log_trials(series: Series, wave: Wave) -> float:
    """Minus the log of the prior probability of this onset, to within a period.

    The start of the series, its peak and all other times together are equally likely beforehand.
    """
    share = wave.period / series.duration
    share += sum(abs(wave.onset - time) < wave.period for time in (series.start, series.peak))
    return float(-np.log(min(share / 3, 1)))


def _are_alike(one: Wave, other: Wave) -> bool:
    is_near = abs(one.onset - other.onset) < one.period
    return is_near and abs(one.period / other.period - 1) < SAME_PERIOD


def _windows(series: Series) -> Iterator[Series]:
    """Overlapping windows whose lengths double until one holds the whole series.

    One of each length starts at the flare's peak, whose cusp can hide an oscillation in the others.
    """
    length = WINDOW_POINTS * series.cadence
    while True:
        step = length / _STEPS_PER_WINDOW
        starts = series.start + step * np.unique((series.times - series.start) // step)
        is_needed = (starts == series.start) | (starts + length - step < series.end)
        for start in {*starts[is_needed], series.peak}:
            window = series.between(start, start + length).binned(WINDOW_POINTS + 2)
            if can_be_fitted(window):
                yield window
        if length >= series.duration:
            return
        length *= 2


def can_be_fitted(window: Series) -> bool:
    """Whether it has enough points, and they are not all on a cubic."""
    if len(window) < FEWEST_POINTS + window.known.shape[1]:
        return False
    cubic = np.polynomial.Legendre.fit(window.times, window.values, 3, full=True)[0]
    return bool(np.std(window.values - cubic(window.times)) > 1e-12 * np.abs(window.values).max())


def _best_waves(series: Series, window: Series) -> Iterator[Candidate]:
    """The best with any onset, and the best with the earliest.

    The second is often the right one though it scores less, as the trend takes up part of it.
    """
    background = Background(window, [STEADY])
    noise = int(np.argmax(background.log_evidences(window.known[:, :0])[0]))
    waves = _filters(window)
    gains = onset_gains(background, noise, waves)
    # An oscillation needs room to show itself.
    gains[window.times[:, None] + FEWEST_CYCLES * waves.period > window.end] = 0
    gains[len(window) - FEWEST_POINTS + 1 :] = 0
    for onset in {0, int(np.argmax(gains.max(axis=1)))}:
        best = np.argmax(gains[onset])
        wave = Wave(window.times[onset] - window.cadence / 2, waves.period[best], waves.rate[best])
        without, with_wave = background.log_evidences(wave.columns(window.times))
        score = logsumexp(with_wave) - logsumexp(without) - log_trials(series, wave)
        yield Candidate(score, wave, window.duration + window.cadence)


def _filters(window: Series) -> Wave:
    """Waves whose periods lie closer the more cycles they last."""
    shortest, longest = SHORTEST_PERIOD * window.cadence, window.duration / FEWEST_CYCLES
    periods, rates = [], []
    for quality in _QUALITIES:
        # A wave that outlasts the window twice over is as good as one of the quality before.
        period = min(longest, 2 * window.duration / quality)
        while period > shortest:
            periods.append(period)
            rates.append(1 / (quality * period))
            period /= 1 + max(0.15 / quality, 0.3 * period / window.duration)
    return Wave(window.start, np.array(periods), np.array(rates))


def onset_gains(background: Background, noise: int, waves: Wave) -> np.ndarray:
    """The rise of ln Z for each sample as the onset (rows) and each exponential wave (columns).

    A later onset only cuts off the start of such a wave. So the sums of least squares, taken from
    the end of the window backwards, give every onset at the cost of one.
    """
    times = background.window.times
    whitening = background.whitened(noise, np.eye(len(times)))
    precision = whitening.T @ whitening
    weighted = precision @ background.values
    weighted /= np.sqrt(weighted @ background.values)
    columns = waves.columns(times)
    upper = np.triu(precision) - np.diag(np.diag(precision)) / 2
    later = np.tensordot(upper, columns, axes=1)

    def from_each_onset(terms: np.ndarray) -> np.ndarray:
        return np.cumsum(terms[::-1], axis=0)[::-1]

    overlaps = from_each_onset(columns * weighted[:, None, None])
    squares = from_each_onset(2 * columns * later)
    cross = from_each_onset(columns[:, 0] * later[:, 1] + columns[:, 1] * later[:, 0])
    explained = explained_share(overlaps.swapaxes(0, 1), squares.swapaxes(0, 1), cross)
    return background.log_gain(explained)
