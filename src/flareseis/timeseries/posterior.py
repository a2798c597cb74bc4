"""The posterior of one oscillation that starts with its window, and its Bayes factor.

Least squares finds the peak, and a fixed set of quasi-random points round it is weighted by the
posterior, each with a model of the noise. The priors are uniform in ln P, in the drift, and in
asinh(T / tau) for a window of length T. That is log-uniform for tau < T, and passes smoothly
through no damping at all.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.optimize import least_squares
from scipy.special import softmax

from flareseis.timeseries.background import Background, explained_share
from flareseis.timeseries.series import Wave
from flareseis.timeseries.transients import TRANSIENT_PENALTY, transients

SHORTEST_PERIOD = 2  # cadences
FEWEST_CYCLES = 2  # in a window
LOWEST_QUALITY = 0.5  # tau / P

_GREATEST_DRIFT = 0.25  # of the period, in the time for which the wave lasts
# Of asinh(T / tau). The search allows little growth, since its noise cannot grow to rival it.
_GROWTH_IN_SEARCH, _FASTEST_GROWTH = -1.0, -3.0
# The price of the two amplitudes: Zellner's g-prior, for a signal-to-noise ratio of order 15.
AMPLITUDE_PENALTY = np.log(100)
PAIR_PENALTY = 3.0  # of a further cosine and sine like it; from noise alone they gain 1
_NOISE_DRAWS = 16
_POINTS_PER_DRAW = 32
_LATTICE = np.array([1, 149, 113])  # steps that spread 512 points evenly through a cube
_PROPOSAL_WIDTH = 0.9  # of a logistic distribution, in sigmas; that is 1.6 times the peak's


@dataclass(frozen=True)
class OscillationPosterior:
    """The Bayes factors are against the background alone, in this window, with no trials paid."""

    background: Background
    noise: int  # the likeliest model
    best: Wave
    samples: Wave
    weights: np.ndarray
    log_bayes_factor: float
    steady_log_bayes_factor: float  # if the noise is known to be steady
    log_evidence: float  # to compare fits of the same window
    log_occam_factor: float  # the price of the wave's parameters, which its best fit has not paid

    @cached_property
    def signal(self) -> np.ndarray:
        """The best wave at the times of the window, with its fitted amplitude and phase."""
        background, columns = self.background, self.best.columns(self.background.window.times)
        design, values = (background.whitened(self.noise, x) for x in (columns, background.values))
        return columns @ np.linalg.lstsq(design, values)[0]

    def quantiles(self, values: np.ndarray, levels: Sequence[float]) -> list[float]:
        """Those of a quantity that has a value for each sample."""
        order = np.argsort(values)
        below = np.cumsum(self.weights[order]) - self.weights[order] / 2
        return [float(each) for each in np.interp(levels, below, values[order])]


def posterior(
    background: Background, guess: Wave, *, drifts: bool = False, noises: np.ndarray | None = None
) -> OscillationPosterior:
    """`guess` gives the envelope, and the peak to climb.

    `noises` has the probability of each model of the noise, if that is settled already.
    """
    window = background.window
    count = 3 if drifts else 2
    periods = SHORTEST_PERIOD * window.cadence, window.duration / FEWEST_CYCLES
    fastest_decay = np.arcsinh(window.duration / (LOWEST_QUALITY * guess.period))
    growth = _GROWTH_IN_SEARCH if noises is None else _FASTEST_GROWTH
    lasting_cycles = 1 / max(guess.rate, 2 / window.duration) / guess.period
    drift = _GREATEST_DRIFT / max(lasting_cycles, 1)
    low = np.array([np.log(periods[0]), growth, -drift])[:count]
    high = np.array([np.log(periods[1]), fastest_decay, drift])[:count]

    def wave(point: np.ndarray) -> Wave:
        period, rate = np.exp(point[0]), np.sinh(point[1]) / window.duration
        return Wave(window.start, period, rate, point[2] if drifts else 0.0, guess.envelope)

    def residuals(point: np.ndarray, noise: int, values: np.ndarray) -> np.ndarray:
        columns = background.whitened(noise, wave(point).columns(window.times))
        return values - columns @ np.linalg.lstsq(columns, values)[0]

    start = [np.log(guess.period), np.arcsinh(guess.rate * window.duration), guess.drift]
    peak = np.clip(start[:count], low, high)
    at_peak = background.log_evidences_with(wave(peak).columns(window.times))
    for _ in range(3):  # a better wave leaves less noise, which may move the peak again
        noise = int(np.argmax(at_peak if noises is None else noises))
        arguments = noise, _unit_values(background, noise)
        found = least_squares(residuals, peak, bounds=(low, high), ftol=1e-5, args=arguments)
        peak = found.x
        at_peak = background.log_evidences_with(wave(peak).columns(window.times))
        if noises is not None or at_peak.max() - at_peak[noise] < 1:
            break
    shares = softmax(at_peak) if noises is None else noises

    variance = max(2 * found.cost, 1e-12) / background.freedom
    curvature = found.jac.T @ found.jac / variance + np.diag(12 / (high - low) ** 2)
    spread = _PROPOSAL_WIDTH * np.linalg.cholesky(np.linalg.inv(curvature))
    offsets, log_density = _logistic_points(count)
    points = peak + offsets @ spread.T
    is_allowed = np.all((low <= points) & (points <= high), axis=1)
    points = np.clip(points, low, high)

    # The noise is drawn from its posterior at the peak, so a point's weight is relative to that.
    draws = (np.arange(_NOISE_DRAWS) + 0.5) / _NOISE_DRAWS
    models = np.tile(np.searchsorted(np.cumsum(shares), draws), _POINTS_PER_DRAW)
    log_weights = np.where(is_allowed, -log_density, -np.inf)
    without, settled = background.log_evidences, 0.0
    for model in np.unique(models):
        rows = is_allowed & (models == model)
        gains = log_gains(background, model, wave(points[rows].T))
        log_weights[rows] += without[model] + gains - at_peak[model]
        if noises is not None and rows.any():  # the wave has no say in the shares of the models
            log_mean = log_sum(log_weights[rows]) - np.log(np.mean(models == model))
            log_weights[rows] -= log_mean
            settled += np.mean(models == model) * (at_peak[model] + log_mean)
    volume = np.linalg.det(spread) / np.prod(high - low) / len(points)
    occam = log_sum(log_weights) + np.log(volume) - AMPLITUDE_PENALTY
    evidence = occam + (log_sum(at_peak) if noises is None else settled)
    return OscillationPosterior(
        background,
        int(np.argmax(shares)),
        wave(peak),
        wave(points.T),
        softmax(log_weights),
        *_log_bayes_factors(background, occam + at_peak, without),
        float(evidence),
        float(occam),
    )


def against_transients(fit: OscillationPosterior) -> OscillationPosterior:
    """With the Bayes factors for a background that may also hold one or two steps or peaks."""
    background = fit.background
    wave = fit.best.columns(background.window.times)
    rivals = transients(background, fit.noise, fit.best.period)
    prices = TRANSIENT_PENALTY * np.arange(3)[:, None]  # of none, one and two
    each = rivals.shape[1] // 2
    alone = background.nested_log_evidences(rivals)[::each]
    beside = background.nested_log_evidences(np.hstack([wave, rivals]))[2::each]
    without, with_wave = (np.logaddexp.reduce(x - prices) for x in (alone, beside))
    overall, if_steady = _log_bayes_factors(background, fit.log_occam_factor + with_wave, without)
    return replace(
        fit,
        log_bayes_factor=min(overall, fit.log_bayes_factor),
        steady_log_bayes_factor=min(if_steady, fit.steady_log_bayes_factor),
    )


def _log_bayes_factors(
    background: Background, with_wave: np.ndarray, without: np.ndarray
) -> tuple[float, float]:
    """For any noise and for steady noise, from ln Z of each model of the noise."""
    if_steady = log_sum(with_wave[background.is_steady]) - log_sum(without[background.is_steady])
    # Something else late in the window can make fading noise look right. So steady noise must
    # need the wave too.
    return min(if_steady, log_sum(with_wave) - log_sum(without)), if_steady


def log_sum(logs: np.ndarray) -> float:
    """SciPy's `logsumexp`, which takes ten times as long on short arrays."""
    return float(logs.max() + np.log(np.exp(logs - logs.max()).sum()))


def either(
    one: OscillationPosterior, other: OscillationPosterior, odds: float = 1
) -> OscillationPosterior:
    """The mixture of two fits of one window. The `odds` are those of the other, beforehand."""
    evidences = (
        np.array([one.log_evidence, other.log_evidence]) + np.log([1, odds]) - np.log1p(odds)
    )
    shares = softmax(evidences)
    samples = one.samples._replace(
        period=np.append(one.samples.period, other.samples.period),
        rate=np.append(one.samples.rate, other.samples.rate),
        drift=np.nan,
    )
    return replace(
        (one, other)[np.argmax(evidences)],
        samples=samples,
        weights=np.append(shares[0] * one.weights, shares[1] * other.weights),
        log_evidence=log_sum(evidences),
    )


def log_gains(background: Background, noise: int, waves: Wave) -> np.ndarray:
    """How far each of the waves raises ln Z under one model of the noise."""
    if not waves.period.size:
        return np.empty(0)
    columns = background.whitened(noise, waves.columns(background.window.times))
    overlaps = np.tensordot(_unit_values(background, noise), columns, axes=1)
    cross = np.sum(columns[:, 0] * columns[:, 1], axis=0)
    return background.log_gain(explained_share(overlaps, np.sum(columns**2, axis=0), cross))


def _unit_values(background: Background, noise: int) -> np.ndarray:
    values = background.whitened(noise, background.values)
    return values / np.linalg.norm(values)


@cache
def _logistic_points(dimensions: int) -> tuple[np.ndarray, np.ndarray]:
    """Evenly spread points of a logistic distribution, and the log of its density at them."""
    count = _NOISE_DRAWS * _POINTS_PER_DRAW
    uniform = (np.arange(count)[:, None] * _LATTICE[:dimensions] % count + 0.5) / count
    return np.log(uniform / (1 - uniform)), np.log(uniform * (1 - uniform)).sum(axis=1)
