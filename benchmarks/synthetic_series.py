"""Seeded light curves with a known oscillation, made without any of the code that fits them.

The noise is drawn in Fourier space or by recursion, and the trends are flares, not the fit's terms.
"""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import make_interp_spline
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
# Ordinary features of real data, with no oscillation; and oscillations that are easily misread.
ARTEFACTS = (
    "steps",
    "dropouts",
    "saturation",
    "one peak",
    "two peaks",
    "held",
    "interpolated",
    "rounded",
)
AWKWARD_SIGNALS = (
    "near Nyquist",
    "pulse train",
    "burst mode",
    "wild values",
    "two periods",
    "growing",
)
KINDS = (*NOISE_ONLY, *SIGNALS, *ARTEFACTS, *AWKWARD_SIGNALS)
SIGNAL_TO_NOISE = 15
DRIFT = 0.1  # of the period, in a damping time


class Synthetic(NamedTuple):
    times: np.ndarray  # in seconds; one apart, but for gaps and a slower cadence round a burst
    values: np.ndarray
    period: float  # at the onset
    damping_time: float
    onset: float
    other_period: float = np.nan


def synthetic(kind: str, seed: int, number: int) -> Synthetic:
    random = np.random.default_rng([seed, KINDS.index(kind), number])
    if kind in ARTEFACTS:
        return Synthetic(*_artefact(random, kind), np.nan, np.nan, np.nan)
    if kind in AWKWARD_SIGNALS:
        return _awkward_signal(random, kind)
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


def long_series(count: int) -> tuple[np.ndarray, np.ndarray]:
    """A quiet record with one flare, whose oscillation has P = 30 s and tau = 90 s."""
    random, times = np.random.default_rng(0), np.arange(count, dtype=float)
    since_peak = times - 0.4 * count
    after = np.maximum(since_peak, 0)
    flare = np.where(since_peak < 0, np.exp(-((since_peak / 100) ** 2)), np.exp(-after / 600))
    noise = np.cumsum(random.normal(0, 0.01, count)) + random.normal(0, 0.1, count)
    return times, 10 + 20 * flare + damped_cosine(after, 1, 30, 90, -np.pi / 2) + noise


def _quiet_series(random: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
    """A trend or a whole flare with its noise, and the red noise's matrix. That is weak in half."""
    times = np.arange(count, dtype=float)
    if random.random() < 0.5:
        trend = _trend(random, times / count)
    else:
        trend = _flare(random, times * 800 / count, random.uniform(100, 300))
    red = _red_noise(random, count) * random.choice([0.1, 1])
    return trend + red @ random.normal(size=red.shape[1]) + random.normal(size=count), red


def _peak(
    random: np.random.Generator, times: np.ndarray, centre: float, width: float
) -> np.ndarray:
    """Of unit height: a Gaussian, a Lorentzian, a triangle, or a flare with a rounded top."""
    x = (times - centre) / width
    flare = lfilter([1], [1, -np.exp(-1 / (random.uniform(1, 4) * width))], np.exp(-2 * x**2))
    shapes = np.exp(-(x**2) / 2), 1 / (1 + x**2), np.maximum(1 - abs(x) / 2, 0), flare / flare.max()
    return shapes[random.integers(len(shapes))]


def _artefact(random: np.random.Generator, kind: str) -> tuple[np.ndarray, np.ndarray]:
    count = int(random.integers(150, 501))
    times, (values, _) = np.arange(count, dtype=float), _quiet_series(random, count)
    height, centre = _log_uniform(random, 8, 500), random.uniform(0.1, 0.7) * count
    if kind == "steps":
        for time in random.uniform(0.05, 0.95, random.integers(1, 4)) * count:
            rise = np.clip((times - time) / _log_uniform(random, 0.3, 8), 0, 1)
            values += height * random.uniform(-1, 1) * rise
    elif kind == "dropouts":
        values = values - values.min() + height
        if random.random() < 0.5:
            values = random.poisson(values * _log_uniform(random, 0.05, 2)).astype(float)
        for first in random.integers(count, size=random.integers(1, 4)):
            values[first : first + int(_log_uniform(random, 3, count / 4))] *= random.choice(
                [0, 0, 0.1]
            )
    elif kind == "saturation":
        values += height * _peak(random, times, centre, _log_uniform(random, 5, count / 8))
        values = np.minimum(values, np.quantile(values, random.uniform(0.6, 0.97)))
    elif kind in ("one peak", "two peaks"):
        width = _log_uniform(random, 1.5, count / 20)
        values += height * _peak(random, times, centre, width)
        if kind == "two peaks":
            later = min(centre + random.uniform(4, 12) * width, count - 1)
            second = _peak(random, times, later, width * _log_uniform(random, 0.6, 1.6))
            values += height * _log_uniform(random, 0.3, 2) * second
    elif kind == "rounded":
        step = _log_uniform(random, 1, 30)
        values = step * np.round(values / step)
    else:  # measured at a slower cadence, and put on these times
        spacing = random.choice([float(random.integers(2, 9)), random.uniform(1.5, 8)])
        measured = np.arange(0, count + spacing, spacing)
        degree = 0 if kind == "held" else random.choice([1, 1, 3])
        samples = _quiet_series(random, len(measured))[0]
        values = np.round(
            make_interp_spline(measured, samples, degree)(times), random.integers(2, 9)
        )
    return times, values


def _awkward_signal(random: np.random.Generator, kind: str) -> Synthetic:
    """These are strong, with a signal-to-noise ratio of 20 to 100, as they test the reading."""
    count = int(random.integers(200, 501))
    times, (values, red) = np.arange(count, dtype=float), _quiet_series(random, count)
    covariance = red @ red.T + np.eye(count)
    onset = np.round(random.uniform(0, 0.4) * count)
    elapsed = np.maximum(times - onset, 0)

    def scaled(signal: np.ndarray) -> np.ndarray:
        signal = signal * (times >= onset)
        ratio = np.sqrt(signal @ np.linalg.solve(covariance, signal))
        return signal * _log_uniform(random, 20, 100) / ratio

    def wave(period: float, tau: float) -> np.ndarray:
        return scaled(damped_cosine(elapsed, 1, period, tau, random.uniform(0, 2 * np.pi)))

    periods = {"near Nyquist": (2.1, 3), "burst mode": (4, 12), "pulse train": (12, count / 10)}
    period, other = _log_uniform(random, *periods.get(kind, (6, count / 14))), np.nan
    tau = period * (_log_uniform(random, 4, 40) if kind == "near Nyquist" else random.uniform(2, 6))
    if kind == "growing":
        tau = -elapsed[-1] / np.log(_log_uniform(random, 3, 30))
    if kind == "pulse train":
        phase = (elapsed / period) % 1 - 0.3
        widths = random.uniform(0.06, 0.15) * np.where(phase > 0, random.uniform(1, 2), 1)
        values += scaled(np.exp(-elapsed / tau - (phase / widths) ** 2 / 2))
    else:
        values += wave(period, tau)
    if kind == "two periods":
        period, other = period, period * random.uniform(2.5, 6) ** (1 if period < 10 else -1)
        other = float(np.clip(other, 3, count / 8))
        values += wave(other, other * random.uniform(2, 6))
    elif kind == "wild values":
        first, length = (
            int(onset + random.uniform(0, 2) * tau) % (count - 15),
            random.integers(3, 13),
        )
        scatter = random.choice([0, 0.3]) * random.normal(size=length)
        wild = random.choice([-1, 1]) * _log_uniform(random, 3, 1e4) * np.ptp(values)
        values[first : first + length] = wild * (1 + scatter)
    elif kind == "burst mode":  # a long, slow record leads up to the series, and may cut into it
        cadence = random.integers(6, 17)
        is_kept = (times < onset + random.uniform(10, 30) * period) | (times % cadence == 0)
        before = cadence * np.arange(-random.integers(count, 2 * count), 0.0)
        quiet = values[0] + random.normal(size=len(before))
        times, values = np.append(before, times[is_kept]), np.append(quiet, values[is_kept])
    return Synthetic(times, values, period, tau, onset, other)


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
