"""Find the oscillations of a series, each in a window of its own.

A matched filter for every period, damping time and onset gives the candidates. A window starts at
its oscillation's onset. The trend and the noise may then do there whatever the oscillation does, so
a sharp peak or a burst of noise is not taken for one.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

from flareseis.timeseries.background import STEADY, Background, explained_share
from flareseis.timeseries.posterior import (
    FEWEST_CYCLES,
    SHORTEST_PERIOD,
    OscillationPosterior,
    posterior,
)
from flareseis.timeseries.series import FEWEST_POINTS, Series, Wave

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


THRESHOLD = 3.0  # of ln B, for a detection

_HOPELESS = -4.0  # a candidate with a lower ln B is not followed up
_FEWEST_FOLLOWED = 3  # candidates; one more is followed for every so many points:
_POINTS_PER_CANDIDATE = 200
_SINGLE_SWING = 0.7  # a wave of lower tau / P is a pulse
_DAMPING_TIMES, _CYCLES = 4, 10  # a window holds at least so many, where the series does
_POINTS_PER_PERIOD = 8  # binning leaves at least so many
_USUAL_POINTS, MOST_POINTS = 200, 600  # of a window, after binning
_TOLERATED_LOSS = 3.0  # of ln B; a window that loses more has taken in something else


def strongest(series: Series) -> OscillationPosterior | None:
    """The oscillation with the most evidence, or None if there is nothing but pulses."""
    count = _FEWEST_FOLLOWED + len(series) // _POINTS_PER_CANDIDATE
    fits = []
    for _, wave, length in candidates(series)[:count]:
        window = series.between(wave.onset, wave.onset + length).binned(WINDOW_POINTS + 2)
        if (fit := fitted(window, wave)) and is_oscillation(fit.best):
            fits.append(fit)
    if not fits:
        return None
    best = max(fits, key=lambda fit: fit.log_bayes_factor - log_trials(series, fit.best))
    if max(best.log_bayes_factor, best.steady_log_bayes_factor) < _HOPELESS:
        return best
    return _settled(series, best)


def in_best_window(series: Series, fit: OscillationPosterior) -> OscillationPosterior:
    """The same oscillation fitted again, in a series of which more is known now."""
    old = fit.background.window
    again = fitted(window_for(series, fit.best, old.start - old.cadence / 2, old.end), fit.best)
    return _settled(series, again) if again and is_oscillation(again.best) else fit


def _settled(series: Series, fit: OscillationPosterior) -> OscillationPosterior:
    first = fit
    for _ in range(3):
        previous, fit = fit, _in_better_window(series, fit)
        if fit is previous:
            break
    # The trials are paid for an onset to within a period, so onsets that near are averaged over.
    if is_same_period(first, fit) and abs(first.best.onset - fit.best.onset) < fit.best.period:
        factors = [first.log_bayes_factor, fit.log_bayes_factor]
        return replace(fit, log_bayes_factor=float(logsumexp(factors, b=0.5)))
    return fit


def is_same_period(one: OscillationPosterior, other: OscillationPosterior) -> bool:
    return bool(abs(np.log(one.best.period / other.best.period)) < SAME_PERIOD)


def fitted(window: Series, guess: Wave) -> OscillationPosterior | None:
    """None if the window cannot show such a wave."""
    if not can_be_fitted(window) or window.duration < 0.9 * FEWEST_CYCLES * guess.period:
        return None
    return posterior(Background(window), guess, drifts=bool(guess.drift))


def is_oscillation(wave: Wave) -> bool:
    return bool(wave.rate * wave.period < 1 / _SINGLE_SWING)


def _in_better_window(series: Series, fit: OscillationPosterior) -> OscillationPosterior:
    """The fit from the likeliest onset until the wave has gone; `fit` itself if unchanged."""
    wave, old = fit.best, fit.background.window
    lifetime = 1 / max(wave.rate, 1 / series.duration)
    length = max(_DAMPING_TIMES * lifetime, _CYCLES * wave.period, WINDOW_POINTS * series.cadence)
    onset = _onset(series, fit)
    window = window_for(series, wave, onset, onset + length)
    if not can_be_fitted(window):
        return fit
    is_same_start = abs(window.start - old.start) < max(wave.period / 8, old.cadence)
    if is_same_start and window.duration < 1.3 * old.duration and window.cadence > old.cadence / 2:
        return fit
    new = fitted(window, wave)
    if new is None or not is_oscillation(new.best):
        return fit
    # Quiet data before the onset make fading noise unlikely, and so flatter the Bayes factor.
    is_later = window.start > old.start and not is_same_start
    return new if is_later or new.log_bayes_factor > fit.log_bayes_factor - _TOLERATED_LOSS else fit


def window_for(series: Series, wave: Wave, start: float, end: float) -> Series:
    """Binned as far as the period allows, and cut short if it still has too many points."""
    window = series.between(start, end)
    needed = _POINTS_PER_PERIOD * (min(end, series.end) - start) / wave.period
    return window.binned(max(_USUAL_POINTS, int(2 * needed)))[:MOST_POINTS]


def _onset(series: Series, fit: OscillationPosterior) -> float:
    """The median of the onset's posterior, in a window that also holds earlier data."""
    wave, old = fit.best, fit.background.window
    lifetime = 1 / max(wave.rate, 1 / old.duration)
    lead = max(3 * wave.period, lifetime)
    window = window_for(series, wave, wave.onset - lead, old.end)
    if not can_be_fitted(window):
        return wave.onset
    background = Background(window)
    steps = np.linspace(-1, 1, 7)
    periods, rates = np.meshgrid(
        wave.period * (1 + 0.05 * steps * wave.period / lifetime), 1.6**steps / lifetime
    )
    waves = Wave(window.start, periods.ravel(), rates.ravel())
    last = np.searchsorted(window.times, wave.onset + lead)
    for _ in range(2):  # the noise is overrated until the onset is right
        noise = int(np.argmax(background.log_evidences(wave.columns(window.times))[1]))
        log_weights = logsumexp(onset_gains(background, noise, waves)[:last], axis=1)
        if window.start < series.start + window.cadence:
            log_weights[0] += np.log(len(series))  # it may have begun before the series did
        place = np.searchsorted(np.cumsum(softmax(log_weights)), 0.5)
        wave = wave._replace(onset=window.times[place])
    return wave.onset if place else max(series.start, window.start - window.cadence / 2)
