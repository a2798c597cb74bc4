"""From a scan's candidates to the oscillations of a series, each in a window of its own.

A window starts at its oscillation's onset. The trend and the noise may then do there whatever the
oscillation does, so a sharp peak or a burst of noise is not taken for one.
"""

from dataclasses import replace

import numpy as np
from scipy.special import logsumexp, softmax

from flareseis.timeseries.background import Background
from flareseis.timeseries.posterior import (
    FEWEST_CYCLES,
    Posterior,
    posterior,
)
from flareseis.timeseries.scan import (
    SAME_PERIOD,
    WINDOW_POINTS,
    can_be_fitted,
    candidates,
    log_trials,
    onset_gains,
)
from flareseis.timeseries.series import Series
from flareseis.timeseries.wave import Wave

THRESHOLD = 3.0  # of ln B, for a detection

_HOPELESS = -4.0  # a candidate with a lower ln B is not followed up
_FEWEST_FOLLOWED = 3  # candidates; one more is followed for every so many points:
_POINTS_PER_CANDIDATE = 200
_SINGLE_SWING = 0.7  # a wave of lower tau / P is a pulse
_DAMPING_TIMES, _CYCLES = 4, 10  # a window holds at least so many, where the series does
_POINTS_PER_PERIOD = 8  # binning leaves at least so many
_USUAL_POINTS, MOST_POINTS = 200, 600  # of a window, after binning
_TOLERATED_LOSS = 3.0  # of ln B; a window that loses more has taken in something else


def strongest(series: Series) -> Posterior | None:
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


def in_best_window(series: Series, fit: Posterior) -> Posterior:
    """The same oscillation fitted again, in a series of which more is known now."""
    old = fit.background.window
    again = fitted(window_for(series, fit.best, old.start - old.cadence / 2, old.end), fit.best)
    return _settled(series, again) if again and is_oscillation(again.best) else fit


def _settled(series: Series, fit: Posterior) -> Posterior:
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


def is_same_period(one: Posterior, other: Posterior) -> bool:
    return bool(abs(np.log(one.best.period / other.best.period)) < SAME_PERIOD)


def fitted(window: Series, guess: Wave) -> Posterior | None:
    """None if the window cannot show such a wave."""
    if not can_be_fitted(window) or window.duration < 0.9 * FEWEST_CYCLES * guess.period:
        return None
    return posterior(Background(window), guess, drifts=bool(guess.drift))


def is_oscillation(wave: Wave) -> bool:
    return bool(wave.rate * wave.period < 1 / _SINGLE_SWING)


def _in_better_window(series: Series, fit: Posterior) -> Posterior:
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


def _onset(series: Series, fit: Posterior) -> float:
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
