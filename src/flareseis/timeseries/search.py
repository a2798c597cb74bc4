"""Find the oscillations of a series, each in a window of its own.

A matched filter for every period, damping time and onset gives the candidates. A window starts at
its oscillation's onset. The trend and the noise may then do there whatever the oscillation does, so
a sharp peak or a burst of noise is not taken for one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter
from scipy.special import softmax

from flareseis.parallel import with_progress
from flareseis.timeseries.artefacts import is_artefact
from flareseis.timeseries.background import STEADY, UNSMOOTHED_SPECTRA, Background, explained_share
from flareseis.timeseries.posterior import (
    FEWEST_CYCLES,
    SHORTEST_PERIOD,
    OscillationPosterior,
    against_transients,
    log_sum,
    posterior,
)
from flareseis.timeseries.series import FEWEST_POINTS, Series, Wave

WINDOW_POINTS = 128  # longer windows are binned to this, so the cost is linear in the points
SAME_PERIOD = 0.1  # relative; two waves this near are taken for one

_STEPS_PER_WINDOW = 3
_ONSET_STEP = 2  # points; the best candidate's onset is found again, to one
_QUALITIES = (1, 2.5, 6, 15, 60)  # tau / P; a filter still matches a tau that is 1.6 times its own
_SHORTEST_BINNED = 3  # bins; a shorter period is left to the windows of finer bins
_SIMILAR_ERRORS = 2  # errors within this factor count as equal in the scan, which is then faster


class Candidate(NamedTuple):
    score: float
    wave: Wave
    length: float  # of the window that it was found in


Span = tuple[float, float]  # the start of a window, and its length
Scan = dict[Span, list[Candidate]]


def scan(series: Series, spans: Sequence[Span] | None = None) -> Scan:
    """The best waves of these windows; by default, of all."""
    spans = list(_spans(series)) if spans is None else spans
    return {x: list(_best_waves(series, *x)) for x in with_progress(spans, len(spans), "window")}


def _ranked(scanned: Scan, count: int) -> list[Candidate]:
    """The best so many, best first. One that several windows found is listed once."""
    found = [candidate for window in scanned.values() for candidate in window]
    distinct: list[Candidate] = []
    for candidate in sorted(found, key=lambda each: -each.score):
        if len(distinct) == count or (distinct and candidate.score < _LOWEST_SCORE):
            break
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


def _spans(series: Series) -> Iterator[Span]:
    """Overlapping windows whose lengths double until one holds the whole series.

    The shortest suit the fastest cadence that the series keeps up, and are used only there. One of
    each length starts at the flare's peak, whose cusp can hide an oscillation in the others.
    """
    if len(series) < FEWEST_POINTS:
        return
    cadences = median_filter(np.diff(series.times), FEWEST_POINTS - 1, mode="mirror")
    length = WINDOW_POINTS * float(cadences.min())
    while True:
        step = length / _STEPS_PER_WINDOW
        is_whole = length >= series.duration
        times = series.times[:-1][is_whole | (cadences < 1.9 * length / WINDOW_POINTS)]
        starts = series.start + step * np.unique((times - series.start) // step)
        is_needed = (starts == series.start) | (starts + length - step < series.end)
        peaks = [series.peak] if series.peak + length / 2 < series.end else []
        for start in sorted({*starts[is_needed], *peaks}):
            yield float(start), length
        if is_whole:
            return
        length *= 2


def can_be_fitted(window: Series) -> bool:
    """Whether it has enough points, and they are not all on a cubic."""
    if len(window) < FEWEST_POINTS + window.known.shape[1]:
        return False
    powers = np.vander(2 * (window.times - window.start) / window.duration - 1, 4)
    rest = window.values - powers @ np.linalg.lstsq(powers, window.values)[0]
    return bool(np.abs(rest).max() > 1e-12 * np.abs(window.values).max())


def _best_waves(series: Series, start: float, length: float) -> Iterator[Candidate]:
    """The best with any onset, and the best with the earliest.

    The second is often the right one though it scores less, as the trend takes up part of it.
    """
    points = series.between(start, start + length)
    window = points.binned(WINDOW_POINTS + 2)
    if not can_be_fitted(window):
        return
    if window.errors.max() < _SIMILAR_ERRORS * window.errors.min():
        window = replace(window, errors=np.ones(len(window)))
    background = Background(window, [STEADY])
    # A strong wave passes for smoothed noise, under which the filters would not see it.
    noise = int(np.argmax(background.log_evidences[:UNSMOOTHED_SPECTRA]))
    shortest = SHORTEST_PERIOD if len(window) == len(points) else _SHORTEST_BINNED
    elapsed = np.round((window.times - window.start) / window.cadence, 2)
    waves, columns, has_room = _filters(tuple(elapsed.tolist()), shortest)
    explained = onset_shares(background, noise, columns, _ONSET_STEP) * has_room[::_ONSET_STEP]
    is_whole = length >= series.duration  # it gives a candidate however faint, to be reported
    for onset in {0, int(np.argmax(explained)) // explained.shape[1]}:
        best = np.argmax(explained[onset])
        period, rate = waves.period[best] * window.cadence, waves.rate[best] / window.cadence
        wave = Wave(window.times[_ONSET_STEP * onset] - window.cadence / 2, period, rate)
        if background.log_gain(explained[onset, best]) < log_trials(series, wave) and not is_whole:
            continue
        with_wave = background.log_evidences_with(wave.columns(window.times))
        score = log_sum(with_wave) - log_sum(background.log_evidences) - log_trials(series, wave)
        yield Candidate(score, wave, window.duration + window.cadence)


@lru_cache(maxsize=8)
def _filters(elapsed: tuple[float, ...], shortest: float) -> tuple[Wave, np.ndarray, np.ndarray]:
    """Waves whose periods lie closer the more cycles they last, with all times in cadences.

    With them come their columns, and the onsets at which each has room to show itself.
    """
    times, duration = np.array(elapsed), elapsed[-1]
    periods, rates = [], []
    for quality in _QUALITIES:
        # A wave that outlasts the window twice over is as good as one of the quality before.
        period = min(duration / FEWEST_CYCLES, 2 * duration / quality)
        while period > shortest:
            periods.append(period)
            rates.append(1 / (quality * period))
            period /= 1 + max(0.15 / quality, 0.3 * period / duration)
    waves = Wave(0, np.array(periods), np.array(rates))
    has_room = times[:, None] + FEWEST_CYCLES * waves.period <= duration
    has_room[len(times) - FEWEST_POINTS + 1 :] = False
    return waves, waves.columns(times), has_room


def onset_shares(
    background: Background, noise: int, columns: np.ndarray, step: int = 1
) -> np.ndarray:
    """The share of the squares that each onset (rows) of each exponential wave (columns) explains.

    A later onset only cuts off the start of such a wave. So the sums of least squares, taken from
    the end of the window backwards, give every onset at the cost of one. The rows are those of
    every `step`-th onset.
    """
    times = background.window.times
    whitening = background.whitened(noise, np.eye(len(times)))
    precision = whitening.T @ whitening
    weighted = precision @ background.values
    weighted /= np.sqrt(weighted @ background.values)
    upper = np.triu(precision) - np.diag(np.diag(precision)) / 2
    later = np.tensordot(upper, columns, axes=1)
    sums = np.empty((len(times), 5, columns.shape[2]))  # two overlaps, two squares, and the cross
    np.multiply(columns, weighted[:, None, None], out=sums[:, :2])
    np.multiply(columns, later, out=sums[:, 2:4])
    np.einsum("ijk,ijk->ik", columns, later[:, ::-1], out=sums[:, 4])
    for row in range(len(times) - 1, 0, -1):  # `cumsum` is slow along the first axis
        sums[row - 1] += sums[row]
    terms = sums[::step].swapaxes(0, 1)
    terms[2:4] *= 2
    return explained_share(terms[:2], terms[2:4], terms[4])


THRESHOLD = 3.0  # of ln B, for a detection

_CLEAR = 8.0  # of ln B; such a detection need not look for a window that flatters it
_HOPELESS = -4.0  # a candidate with a lower ln B is not followed up
_LOWEST_SCORE = 4.0  # the price of its parameters leaves such a candidate far below the threshold
_FEWEST_FOLLOWED = 3  # candidates; one more is followed for every so many points:
_POINTS_PER_CANDIDATE = 200
_SINGLE_SWING = 0.7  # a wave of lower tau / P is a pulse
_DAMPING_TIMES, _CYCLES = 4, 10  # a window holds at least so many, where the series does
_POINTS_PER_PERIOD = 8  # binning leaves at least so many
_USUAL_POINTS, MOST_POINTS = 200, 600  # of a window, after binning
_CLEAR_GROWTH = 0.5  # e-foldings in a window
_TOLERATED_LOSS = 3.0  # of ln B; a window that loses more has taken in something else


def strongest(series: Series, scanned: Scan, least: float = -np.inf) -> OscillationPosterior | None:
    """The oscillation with the most evidence, or None if there is nothing but pulses.

    Candidates whose first fit has a ln B below `least` are passed over.
    """
    ranked = _ranked(scanned, _FEWEST_FOLLOWED + len(series) // _POINTS_PER_CANDIDATE)
    best, most = None, least
    for score, wave, length in with_progress(ranked, len(ranked), "candidate"):
        # A score is an upper limit, but for the coarseness of the filters.
        if score < max(most / 2, least + 3 * _LOWEST_SCORE):
            break
        if best and most > _CLEAR and _is_tail(wave, best):
            continue
        window = _resolving(series, wave, wave.onset, wave.onset + length)
        fit = _oscillation(series, window.binned(WINDOW_POINTS + 2), wave, most)
        if fit and (evidence := fit.log_bayes_factor - log_trials(series, fit.best)) > most:
            best, most = fit, evidence
    if best is None:
        return None
    if max(best.log_bayes_factor, best.steady_log_bayes_factor) < _HOPELESS:
        return best
    return _settled(series, best)


def _is_tail(wave: Wave, fit: OscillationPosterior) -> bool:
    """A later part of an oscillation may well fit better than the whole, if its shape is odd."""
    is_inside = fit.best.onset < wave.onset < fit.background.window.end
    return is_inside and abs(np.log(wave.period / fit.best.period)) < 2 * SAME_PERIOD


def in_best_window(series: Series, fit: OscillationPosterior) -> OscillationPosterior:
    """The same oscillation fitted again, in a series of which more is known now."""
    old = fit.background.window
    window = window_for(series, fit.best, old.start - old.cadence / 2, old.end)
    again = _oscillation(series, window, fit.best)
    return _settled(series, again) if again else fit


def _settled(series: Series, fit: OscillationPosterior) -> OscillationPosterior:
    first = fit
    for _ in range(3):
        previous, fit = fit, _in_better_window(series, fit)
        if fit is previous:
            break
    # The trials are paid for an onset to within a period, so onsets that near are averaged over.
    is_near = (
        is_same_period(first, fit) and abs(first.best.onset - fit.best.onset) < fit.best.period
    )
    fits = [fit, first] if is_near else [fit]
    # So are lengths, where it matters: fading noise is told from a wave by what follows them.
    window, needed = fit.background.window, THRESHOLD + log_trials(series, fit.best)
    if fit.log_bayes_factor < needed + 1 < fit.steady_log_bayes_factor and window.end < series.end:
        start = window.start - window.cadence / 2
        longer = window_for(series, fit.best, start, start + 2 * window.duration)
        if (other := _oscillation(series, longer, fit.best)) and is_same_period(fit, other):
            fits.append(other)
    factors = np.array([each.log_bayes_factor for each in fits])
    return replace(fit, log_bayes_factor=log_sum(factors) - np.log(len(fits)))


def is_same_period(one: OscillationPosterior, other: OscillationPosterior) -> bool:
    return bool(abs(np.log(one.best.period / other.best.period)) < SAME_PERIOD)


def fitted(
    window: Series, guess: Wave, like: OscillationPosterior | None = None
) -> OscillationPosterior | None:
    """None if the window cannot show such a wave. The noise may be made to fade `like` a fit's."""
    if not can_be_fitted(window) or window.duration < 0.9 * FEWEST_CYCLES * guess.period:
        return None
    background = like.background.like(like.noise, window) if like else Background(window)
    return posterior(background, guess, drifts=bool(guess.drift))


def _oscillation(
    series: Series, window: Series, guess: Wave, least: float = -np.inf
) -> OscillationPosterior | None:
    """The fit in a window of the series; None if it is a pulse or an artefact of the sampling.

    It is None too if its ln B is below `least` once the trials are paid.
    """
    fit = fitted(window, guess)
    if fit is None or fit.best.rate * fit.best.period > 1 / _SINGLE_SWING:
        return None
    if fit.log_bayes_factor - log_trials(series, fit.best) < least:
        return None
    points = series.between(window.start, window.end)
    if is_artefact(points, fit):
        return None
    return against_transients(fit) if fit.steady_log_bayes_factor > THRESHOLD else fit


def _in_better_window(series: Series, fit: OscillationPosterior) -> OscillationPosterior:
    """The fit from the likeliest onset until the wave has gone; `fit` itself if unchanged."""
    wave, old = fit.best, fit.background.window
    lifetime = 1 / max(wave.rate, 1 / series.duration)
    cadence = series.between(old.start, old.end).cadence
    length = max(_DAMPING_TIMES * lifetime, _CYCLES * wave.period, WINDOW_POINTS * cadence)
    onset = _onset(series, fit)
    window = window_for(series, wave, onset, onset + length)
    if not can_be_fitted(window):
        return fit
    is_same_start = abs(window.start - old.start) < max(wave.period / 8, old.cadence)
    if is_same_start and window.duration < 1.3 * old.duration and window.cadence > old.cadence / 2:
        return fit
    new = _oscillation(series, window, wave)
    if new is None:
        return fit
    # Quiet data before the onset make fading noise unlikely, and so flatter the Bayes factor.
    is_later = window.start > old.start and not is_same_start
    return new if is_later or new.log_bayes_factor > fit.log_bayes_factor - _TOLERATED_LOSS else fit


def window_for(series: Series, wave: Wave, start: float, end: float) -> Series:
    """Binned as far as the period allows, and cut short if it still has too many points."""
    window = _resolving(series, wave, start, end)
    needed = _POINTS_PER_PERIOD * (min(end, series.end) - start) / wave.period
    return window.binned(max(_USUAL_POINTS, int(2 * needed)))[:MOST_POINTS]


def _resolving(series: Series, wave: Wave, start: float, end: float) -> Series:
    """The points of this time, but for those at a cadence that is too slow for the wave."""
    window = series.between(start, end)
    is_near = np.diff(window.times, prepend=-np.inf, append=np.inf) < wave.period / 1.5
    return window[is_near[:-1] | is_near[1:]]


def _onset(series: Series, fit: OscillationPosterior) -> float:
    """The median of the onset's posterior, in a window that also holds earlier data."""
    wave, old = fit.best, fit.background.window
    lifetime = 1 / max(wave.rate, 1 / old.duration)
    lead = max(3 * wave.period, lifetime)
    window = window_for(series, wave, wave.onset - lead, old.end)
    if not can_be_fitted(window):
        return wave.onset
    background = fit.background.like(fit.noise, window)
    steps = np.linspace(-1, 1, 7)
    rate = -1 / lifetime if wave.rate * lifetime < -_CLEAR_GROWTH else 1 / lifetime
    periods, rates = np.meshgrid(
        wave.period * (1 + 0.05 * steps * wave.period / lifetime), 1.6**steps * rate
    )
    columns = Wave(window.start, periods.ravel(), rates.ravel()).columns(window.times)
    last = np.searchsorted(window.times, wave.onset + lead)
    for _ in range(2):  # the noise is overrated until the onset is right
        noise = int(np.argmax(background.log_evidences_with(wave.columns(window.times))))
        gains = background.log_gain(onset_shares(background, noise, columns)[:last])
        log_weights = np.logaddexp.reduce(gains, axis=1)
        if window.start < series.start + window.cadence:
            log_weights[0] += np.log(len(series))  # it may have begun before the series did
        place = np.searchsorted(np.cumsum(softmax(log_weights)), 0.5)
        wave = wave._replace(onset=window.times[place])
    return wave.onset if place else max(series.start, window.start - window.cadence / 2)
