"""The period of a train of pulses, of which the search may have found a harmonic.

Red noise hides the fundamental better than its harmonics. The evidence for the train is that of the
clearest of them.
"""

from dataclasses import replace

import numpy as np

from flareseis.timeseries.posterior import (
    FEWEST_CYCLES,
    PAIR_PENALTY,
    SHORTEST_PERIOD,
    OscillationPosterior,
    log_sum,
)
from flareseis.timeseries.search import SAME_PERIOD, THRESHOLD, fitted
from flareseis.timeseries.series import FEWEST_POINTS

_HARMONICS = 6  # that are fitted
_HIGHEST_FOUND = 4  # of them, that the search may have found
_DOUBT_OF_MULTIPLES = 5.0  # in ln Z; few periods are harmonics


def fundamental(fit: OscillationPosterior) -> OscillationPosterior:
    """The fit of a multiple of the period, if its other harmonics are there too; else `fit`."""
    found, window = fit.best, fit.background.window.beside(fit.best)
    most = min(_HIGHEST_FOUND, int(window.duration / (FEWEST_CYCLES * found.period)))
    if most < 2 or len(window) < FEWEST_POINTS + 2 * _HARMONICS + window.known.shape[1]:
        return fit
    background = fit.background.like(fit.noise, window)

    def harmonics(multiple: int) -> np.ndarray:
        """The columns of those that the cadence resolves, but for the one that was found."""
        waves = [found.overtone(n / multiple) for n in range(1, _HARMONICS + 1) if n != multiple]
        resolved = [wave for wave in waves if wave.period > SHORTEST_PERIOD * window.cadence]
        return np.hstack([window.known[:, :0], *(x.columns(window.times) for x in resolved)])

    def log_evidence(multiple: int) -> float:
        """With the best number of harmonics."""
        nested = background.nested_log_evidences(harmonics(multiple))[::2]
        best = max(log_sum(x) - PAIR_PENALTY * count for count, x in enumerate(nested))
        return best if multiple == 1 else best - _DOUBT_OF_MULTIPLES

    multiple = max(range(1, most + 1), key=log_evidence)
    if multiple == 1:
        return fit
    guess = found.overtone(1 / multiple)
    others = np.hstack([window.known, harmonics(multiple)[:, 2:]])
    slower = fitted(window.given(others), guess, like=fit)
    if slower is None or slower.steady_log_bayes_factor < THRESHOLD:
        return fit
    if abs(np.log(slower.best.period / guess.period)) > SAME_PERIOD:
        return fit
    return replace(
        slower,
        log_bayes_factor=max(slower.log_bayes_factor, fit.log_bayes_factor),
        steady_log_bayes_factor=max(slower.steady_log_bayes_factor, fit.steady_log_bayes_factor),
    )
