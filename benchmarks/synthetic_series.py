"""Seeded light curves with a known oscillation, made without any of the code that fits them.

The noise is drawn in Fourier space or by recursion, and the trends are flares, not the fit's terms.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import curve_fit
from scipy.signal import lfilter

from flareseis import Layer, Loop

NOISE_ONLY = ("steady noise", "fading noise", "spikes and pulses", "whole flare, noise")
SIGNALS = (
    "exponential",
    "gaussian",
    "in fading noise",
    "late onset",
    "drifting period",
    "with spikes",
    "kink signal",
    "whole flare",
    "undamped",
)
SIGNAL_TO_NOISE = 15
DRIFT = 0.1  # of the period, in a damping time


class Synthetic(NamedTuple):
    times: np.ndarray  # in seconds, one apart
    values: np.ndarray
    period: float  # at the onset
    damping_time: float
    onset: float


def synthetic(kind: str, seed: int, number: int) -> Synthetic:
    random = np.random.default_rng([seed, (*NOISE_ONLY, *SIGNALS).index(kind), number])
    is_whole = kind.startswith("whole flare")
    count = 1500 if is_whole else int(random.integers(100, 401))
    times = np.arange(count, dtype=float)
    peak = random.uniform(0.15, 0.4) * count if is_whole else 0.0
    trend = _flare(random, times, peak) if is_whole else _trend(random, times / count)

    # Noise is a matrix times independent deviates, which gives the matched filter its covariance.
    red, white = _red_noise(random, count), np.ones(count)
    if "fading" in kind:
        fading = np.exp(-random.uniform(1, 5) * times / count)
        red *= 3 * fading[:, None]
        white = fading ** random.choice([0, 0.5])
    elif is_whole:
        red *= (0.1 + 2 * trend / trend.max())[:, None]
    values = trend + red @ random.normal(size=red.shape[1]) + white * random.normal(size=count)

    is_kept = np.ones(count, dtype=bool)
    if random.random() < 0.3:
        for first in random.integers(10, count - 10, size=2):
            is_kept[first : first + random.integers(2, min(count, 400) // 12)] = False
    if "spikes" in kind:
        values[random.integers(count, size=3)] += random.uniform(8, 40, size=3)
    if "pulses" in kind:
        distance = (times - random.uniform(0, count)) / _log_uniform(random, 1, 8)
        shapes = (
            np.exp(-(distance**2) / 2),
            np.exp(-np.abs(distance) * np.where(distance < 0, 3, 1)),
        )
        values += random.uniform(8, 40) * shapes[random.integers(2)]
    if kind in NOISE_ONLY:
        return Synthetic(times[is_kept], values[is_kept], np.nan, np.nan, np.nan)

    period = _log_uniform(random, 6, min(count, 400) / 8)
    tau = period * _log_uniform(random, 1, min(10, count / period / 2))
    onset = peak + random.choice([0, 0.2 * count]) if is_whole else 0.0
    if kind == "late onset":
        onset = random.uniform(period, 0.3 * count)
    elapsed = np.maximum(times - onset, 0)
    if kind == "kink signal":
        signal, period, tau = _kink(random, times, period)
    else:
        tau = np.inf if kind == "undamped" else tau
        cycles = elapsed / period
        if kind == "drifting period":
            cycles = np.log1p(DRIFT * elapsed / tau) * tau / (DRIFT * period)
        decay = (elapsed / tau) ** 2 / 2 if kind == "gaussian" else elapsed / tau
        signal = np.exp(-decay) * np.cos(2 * np.pi * (cycles + random.random())) * (times >= onset)
    covariance = (red @ red.T + np.diag(white**2))[np.ix_(is_kept, is_kept)]
    signal = signal[is_kept]
    signal *= SIGNAL_TO_NOISE / np.sqrt(signal @ np.linalg.solve(covariance, signal))
    return Synthetic(times[is_kept], values[is_kept] + signal, period, tau, onset)


def _log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _trend(random: np.random.Generator, place: np.ndarray) -> np.ndarray:
    """In units of the white noise, for places from 0 to 1."""
    scale = random.uniform(0.15, 0.6)
    shapes = (
        0 * place,
        place,
        np.exp(-place / scale),
        0.6 * np.exp(-8 * place / scale) + 0.4 * np.exp(-place / scale),
        np.exp(-(((place - 0.3) / scale) ** 2)),
    )
    return _log_uniform(random, 20, 300) * shapes[random.integers(len(shapes))]


def _flare(random: np.random.Generator, times: np.ndarray, peak: float) -> np.ndarray:
    """A Gaussian rise and an exponential decay, which meet in a cusp."""
    rise = np.exp(-(((times - peak) / random.uniform(20, 100)) ** 2))
    decay = np.exp(-(times - peak) / random.uniform(150, 500))
    return _log_uniform(random, 100, 1000) * np.where(times < peak, rise, decay)


def _red_noise(random: np.random.Generator, count: int) -> np.ndarray:
    """A power law of slope 1 to 3 that passes the white noise at a knee; or, 1 time in 5, AR(1)."""
    if random.random() < 0.2:
        return lfilter([random.uniform(0.3, 1)], [1, -random.uniform(0.6, 0.95)], np.eye(count), 0)
    longer = 2 * count  # so that the series does not end where it began
    frequencies = np.maximum(np.fft.rfftfreq(longer), 1 / longer)
    power = (_log_uniform(random, 0.01, 0.15) / frequencies) ** random.uniform(1, 3)
    response = np.fft.irfft(np.sqrt(power))
    return response[np.subtract.outer(np.arange(count), np.arange(longer))]


def _kink(
    random: np.random.Generator, times: np.ndarray, period: float
) -> tuple[np.ndarray, float, float]:
    """A loop's own motion, with the times of a damped cosine that is fitted to it without noise."""
    layer = Layer("linear", random.uniform(0.2, 0.7))
    loop = Loop(
        layer,
        contrast=random.uniform(2, 7),
        length="200 Mm",
        radius="2 Mm",
        alfven_speed="1000 km/s",
    )
    stretch = loop.kink().period / period
    signal = loop.kink_signal(times * stretch)
    guess = 1, period, 3 * period, 0
    _, period, tau, _ = curve_fit(damped_cosine, times, signal, guess)[0]
    return signal, period, tau


def damped_cosine(
    times: np.ndarray, amplitude: float, period: float, tau: float, phase: float
) -> np.ndarray:
    return amplitude * np.exp(-times / tau) * np.cos(2 * np.pi * times / period + phase)
