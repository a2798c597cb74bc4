"""The frequency of the fundamental mode, read from a computed signal with no first guess.

The signal is a sum of damped cosines, one a mode, and a slowly fading tail at the frequency
k v_Ae. The fits assume that it is evenly sampled and free of noise.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Real, checked
from flareseis.errors import ModeNotFoundError

_SAMPLES_PER_PERIOD = 20
_FEWEST_SAMPLES = 60
_MOST_LAGS = 120
_RANK_CUTOFF = 1e-8  # of the largest singular value
_WEAKEST_MODE = 1e-3  # of the strongest component
_FREQUENCY_TOLERANCE = 1e-3  # of the frequency
_DAMPING_TOLERANCE = 0.05  # of the damping rate
_NEGLIGIBLE_DAMPING = 1e-4  # of the frequency


class FittedSignal(NamedTuple):
    """A cos(omega_R t + phi) exp(omega_I t), with frequency = omega_R + i omega_I."""

    frequency: complex
    amplitude: float
    phase: float

    def at(self, times: ArrayLike) -> Real:
        """The fitted curve."""
        exponent = -1j * (self.frequency * np.asarray(times) + self.phase)
        return self.amplitude * np.exp(exponent).real


def fit_fundamental(times: ArrayLike, signal: ArrayLike, start: float = 4.0) -> FittedSignal:
    """The lowest mode of the signal from time `start` on, unbiased by overtones and the tail.

    All components are fitted together, then again without the window's first quarter and without
    its last. The fits must agree on the frequency to 0.1 % and on the damping rate to 5 %, or this
    raises ModeNotFoundError. A damping rate below 1e-4 omega_R is not resolved and is given as 0.

    Near the cutoff the mode and the tail merge. Where the window is shorter than one beat between
    them, 2 pi / |omega - k v_Ae|, fits can agree and still be further off than these tolerances.
    """
    times, signal = _window(times, signal, start)
    quarter = times.size // 4
    parts = slice(None), slice(quarter, None), slice(-quarter)
    modes = [_lowest_mode(times[part], signal[part]) for part in parts]
    mode, fits = modes[0], np.array([fit.frequency for fit in modes])
    frequency = mode.frequency
    steady = np.abs(fits - frequency).max() < _FREQUENCY_TOLERANCE * frequency.real
    undamped = np.abs(fits.imag).max() < _NEGLIGIBLE_DAMPING * frequency.real
    damped = np.abs(fits.imag - frequency.imag).max() < -_DAMPING_TOLERANCE * frequency.imag
    if not (steady and (undamped or damped)):
        raise ModeNotFoundError(
            f"the fitted frequency changes with the window ({', '.join(f'{f:.5g}' for f in fits)})"
            ": the signal decays too fast to fit, or the run is too short to tell the mode from "
            "the tail at k v_Ae"
        )
    if undamped:
        # Keep the amplitude that the fit has in the middle of the window.
        amplitude = mode.amplitude * np.exp(frequency.imag * times.mean())
        return FittedSignal(complex(frequency.real), float(amplitude), mode.phase)
    return mode


def fit_damped_cosine(times: ArrayLike, signal: ArrayLike, start: float) -> FittedSignal:
    """One damped cosine, by least squares from time `start` on. Overtones bias an early start."""
    from scipy.optimize import least_squares  # slow to import

    times, signal = _window(times, signal, start)
    elapsed, scale = times - times[0], np.abs(signal).max()

    def residual(parts: Real) -> Real:
        term = complex(*parts[2:]) * np.exp(-1j * complex(*parts[:2]) * elapsed)
        return term.real - signal / scale

    frequencies, amplitudes, strengths = _components(times, signal)
    frequency, amplitude = frequencies[strengths.argmax()], amplitudes[strengths.argmax()] / scale
    fit = least_squares(residual, [frequency.real, frequency.imag, amplitude.real, amplitude.imag])
    if not fit.success:
        raise ModeNotFoundError(f"the fit of one damped cosine failed: {fit.message}")
    return _oscillation(complex(*fit.x[:2]), scale * complex(*fit.x[2:]), times[0])


def _window(times: ArrayLike, signal: ArrayLike, start: float) -> tuple[Real, Real]:
    times, signal = checked("times", times, above=-np.inf), checked("signal", signal, above=-np.inf)
    if times.ndim != 1 or times.shape != signal.shape:
        raise ValueError("times and signal must be one-dimensional and of equal length")
    inside = times >= checked("start", start, above=-np.inf).item()
    times, signal = times[inside], signal[inside]
    if times.size < 2 * _FEWEST_SAMPLES:
        raise ValueError(
            f"the fit needs {2 * _FEWEST_SAMPLES} samples from t = {start:g} on, got {times.size}"
        )
    steps = np.diff(times)
    if steps[0] <= 0 or not np.allclose(steps, steps[0], rtol=1e-6, atol=0):
        raise ValueError("times must increase in equal steps")
    return times, signal


def _lowest_mode(times: Real, signal: Real) -> FittedSignal:
    """The strongest component, unless an undamped one lies below it."""
    frequencies, amplitudes, strengths = _components(times, signal)
    best = strengths.argmax()
    # A leaky overtone fades faster than the fundamental, but a trapped one can outweigh it.
    lower = (
        (strengths > _WEAKEST_MODE * strengths[best])
        & (frequencies.real < 0.95 * frequencies[best].real)
        & (np.abs(frequencies.imag) < _NEGLIGIBLE_DAMPING * frequencies.real)
    )
    if lower.any():
        best = np.where(lower, frequencies.real, np.inf).argmin()
    return _oscillation(frequencies[best], amplitudes[best], times[0])


def _components(times: Real, signal: Real) -> tuple[Complex, Complex, Real]:
    """Write the signal as a sum of Re(a exp(-i omega (t - t_0))), by the matrix pencil method.

    Returns omega, a, and the norm over the window, for each component that completes a cycle.
    """
    variation = np.linalg.norm(np.diff(signal))
    if variation == 0:
        raise ModeNotFoundError("the signal is constant")
    period = 2 * np.pi * np.linalg.norm(signal) / variation  # roughly, and in samples
    stride = max(min(int(period / _SAMPLES_PER_PERIOD), signal.size // _FEWEST_SAMPLES), 1)
    # Thinning would alias high overtones onto the mode. A filter removes them and moves no pole.
    kernel = np.kaiser(8 * stride - 7, 12)
    samples = sliding_window_view(signal, kernel.size)[::stride] @ kernel

    lags = min(samples.size // 2, _MOST_LAGS)
    hankel = sliding_window_view(samples, lags)
    _, singular, rows = np.linalg.svd(hankel, full_matrices=False)
    # Near full rank the pencil would interpolate the samples instead of fitting them.
    basis = rows[singular > _RANK_CUTOFF * singular[0]][: lags // 2].T
    poles = np.linalg.eigvals(np.linalg.lstsq(basis[:-1], basis[1:])[0]).astype(complex)
    poles = poles[np.abs(poles) < 1e10 ** (1 / samples.size)]  # spurious ones could overflow

    terms = poles ** np.arange(samples.size)[:, np.newaxis]
    norms = np.linalg.norm(terms, axis=0)
    weights = np.linalg.lstsq(terms / norms, samples)[0]
    cycles = (poles.imag < 0) & (-np.angle(poles) * samples.size > 2 * np.pi)
    if not cycles.any():
        raise ModeNotFoundError("the signal does not complete one oscillation in the window")
    frequencies = 1j * np.log(poles[cycles]) / (times[stride] - times[0])
    gains = np.exp(-1j * np.outer(frequencies, times[: kernel.size] - times[0])) @ kernel
    return frequencies, 2 * (weights / norms)[cycles] / gains, np.abs(weights[cycles])


def _oscillation(frequency: complex, amplitude: complex, start: float) -> FittedSignal:
    """Refer a complex amplitude at time `start` back to t = 0."""
    at_zero = amplitude * np.exp(1j * frequency * start)
    return FittedSignal(complex(frequency), float(abs(at_zero)), float(-np.angle(at_zero)))
