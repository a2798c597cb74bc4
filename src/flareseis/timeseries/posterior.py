"""The posterior of one oscillation that starts with its window, and its Bayes factor.

Least squares finds the peak, and a fixed set of quasi-random points round it is weighted by the
posterior, each with a model of the noise. The priors are uniform in ln P, in the drift, and in
asinh(T / tau) for a window of length T. That is log-uniform for tau < T, and passes smoothly
through no damping at all.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.optimize import least_squares
from scipy.special import logsumexp, softmax

from flareseis.timeseries.background import Background, explained_share
from flareseis.timeseries.series import Wave

SHORTEST_PERIOD = 3  # cadences
FEWEST_CYCLES = 2  # in a window
LOWEST_QUALITY = 0.5  # tau / P

_GREATEST_DRIFT = 0.15
_FASTEST_GROWTH = -1.0  # of asinh(T / tau)
# The price of the two amplitudes: Zellner's g-prior, for a signal-to-noise ratio of order 15.
AMPLITUDE_PENALTY = np.log(100)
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

    def quantiles(self, values: np.ndarray, levels: Sequence[float]) -> list[float]:
        """Those of a quantity that has a value for each sample."""
        order = np.argsort(values)
        below = np.cumsum(self.weights[order]) - self.weights[order] / 2
        return [float(each) for each in np.interp(levels, below, values[order])]


def posterior(background: Background, guess: Wave, *, drifts: bool = False) -> OscillationPosterior:
    """`guess` gives the envelope, and the peak to climb."""
    window = background.window
    count = 3 if drifts else 2
    periods = SHORTEST_PERIOD * window.cadence, window.duration / FEWEST_CYCLES
    fastest_decay = np.arcsinh(window.duration / (LOWEST_QUALITY * guess.period))
    low = np.array([np.log(periods[0]), _FASTEST_GROWTH, -_GREATEST_DRIFT])[:count]
    high = np.array([np.log(periods[1]), fastest_decay, _GREATEST_DRIFT])[:count]

    def wave(point: np.ndarray) -> Wave:
        period, rate = np.exp(point[0]), np.sinh(point[1]) / window.duration
        return Wave(window.start, period, rate, point[2] if drifts else 0.0, guess.envelope)

    def residuals(point: np.ndarray, noise: int, values: np.ndarray) -> np.ndarray:
        columns = background.whitened(noise, wave(point).columns(window.times))
        return values - columns @ np.linalg.lstsq(columns, values)[0]

    start = [np.log(guess.period), np.arcsinh(guess.rate * window.duration), guess.drift]
    peak = np.clip(start[:count], low, high)
    _, at_peak = background.log_evidences(wave(peak).columns(window.times))
    for _ in range(3):  # a better wave leaves less noise, which may move the peak again
        noise = int(np.argmax(at_peak))
        arguments = noise, _unit_values(background, noise)
        found = least_squares(residuals, peak, bounds=(low, high), ftol=1e-5, args=arguments)
        peak = found.x
        without, at_peak = background.log_evidences(wave(peak).columns(window.times))
        if at_peak.max() - at_peak[noise] < 1:
            break

    variance = max(2 * found.cost, 1e-12) / background.freedom
    curvature = found.jac.T @ found.jac / variance + np.diag(12 / (high - low) ** 2)
    spread = _PROPOSAL_WIDTH * np.linalg.cholesky(np.linalg.inv(curvature))
    offsets, log_density = _logistic_points(count)
    points = peak + offsets @ spread.T
    is_allowed = np.all((low <= points) & (points <= high), axis=1)
    points = np.clip(points, low, high)

    # The noise is drawn from its posterior at the peak, so a point's weight is relative to that.
    draws = (np.arange(_NOISE_DRAWS) + 0.5) / _NOISE_DRAWS
    models = np.searchsorted(np.cumsum(softmax(at_peak)), draws)
    log_weights = np.where(is_allowed, -log_density, -np.inf)
    for draw, model in enumerate(models):
        rows = slice(draw, None, _NOISE_DRAWS)
        gains = log_gains(background, model, wave(points[rows].T))
        log_weights[rows] += without[model] + gains - at_peak[model]
    volume = np.linalg.det(spread) / np.prod(high - low) / len(points)
    occam = logsumexp(log_weights) + np.log(volume) - AMPLITUDE_PENALTY
    steady = background.is_steady
    if_steady = float(occam + logsumexp(at_peak[steady]) - logsumexp(without[steady]))
    # Something else late in the window can make fading noise look right. So steady noise must
    # need the wave too.
    overall = min(if_steady, float(occam + logsumexp(at_peak) - logsumexp(without)))
    noise, weights = int(np.argmax(at_peak)), softmax(log_weights)
    evidences = overall, if_steady, float(occam + logsumexp(at_peak))
    return OscillationPosterior(background, noise, wave(peak), wave(points.T), weights, *evidences)


def either(one: OscillationPosterior, other: OscillationPosterior) -> OscillationPosterior:
    """The mixture of two fits of one window that were equally likely beforehand."""
    evidences = np.array([one.log_evidence, other.log_evidence])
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
        log_evidence=float(logsumexp(evidences, b=0.5)),
    )


def log_gains(background: Background, noise: int, waves: Wave) -> np.ndarray:
    """How far each of the waves raises ln Z under one model of the noise."""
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
