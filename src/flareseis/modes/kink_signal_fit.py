"""The period and damping time that an observer would fit to the signal of `kink_signal.py`.

That is the least-squares fit of one damped cosine to a sum of cosines, with no grid of times. The
model is Re(A E(gamma t) exp(-i omega t)). Its envelope E is a sum of exponentials, so every
integral over the window is in closed form, and hundreds of periods cost no more than three.
"""

from functools import cache
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Real, checked
from flareseis.modes.batch import Batch, flat_batch
from flareseis.modes.kink_signal import Spectrum, checked_push, fat_kink, spectrum, thin_kink
from flareseis.profiles import Profile
from flareseis.profiles.contours import gauss_rule

Envelope = Literal["exponential", "gaussian"]
ENVELOPES = get_args(Envelope)
#: Unless the cycles are given, a fit spans so many damping times, and at least so many periods.
DAMPING_TIMES_FITTED, LEAST_CYCLES = 2.0, 3.0

_GAUSSIAN_TERMS = 8  # exponentials, whose sum is within 1e-6 of the Gaussian
_SERIES_BELOW = 0.01  # the closed forms cancel for smaller exponents
_TOLERANCE, _MAX_ITERATIONS = 1e-9, 60
_MAX_STEP = 0.5
_SHELLS = 30
_LOOPS_AT_ONCE = 256  # their matrices then stay in the processor's cache
_DAMPING_TIMES_FELT = 4.0  # the fitted envelope gives later times next to no weight


def fitted_kink(
    profile: Profile,
    contrast: ArrayLike,
    kR: ArrayLike,
    *,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
    push: ArrayLike = 0,
    cycles: ArrayLike | None = None,
    envelope: Envelope = "exponential",
) -> Complex:
    """2 pi / P - i / tau, in v_Ai / R, of the damped cosine that fits the signal best.

    Its envelope is exp(-t / tau), or exp(-t^2 / (2 tau^2)) if Gaussian, and its amplitude and
    phase are free. The fit runs from the release to `cycles` of its own period; by default for two
    of its damping times and at least three periods. All arguments but the envelope broadcast.

    NaN for a hot kink that would couple to slow waves, and where no damped cosine fits.
    """
    if envelope not in ENVELOPES:
        raise ValueError(f'envelope must be "exponential" or "gaussian", got {envelope!r}')
    contrast, push, counts = np.broadcast_arrays(
        checked("contrast", contrast, above=1),
        checked_push(push),
        np.nan if cycles is None else checked("cycles", cycles, above=1, or_equal=True),
    )
    batch, shape = flat_batch(1, profile, contrast, kR, beta, temperature_ratio)
    pushes, counts = (np.broadcast_to(array, shape).ravel() for array in (push, counts))
    omega = np.full(batch.size, complex(np.nan, np.nan))
    with np.errstate(all="ignore"):
        for which, loops in batch.parts(_LOOPS_AT_ONCE):
            omega[which] = _fit(loops, pushes[which], counts[which], envelope)
    return omega.reshape(shape)


def _fit(loops: Batch, push: Real, cycles: Real, envelope: Envelope) -> Complex:
    fat = fat_kink(loops)
    omega = np.full(loops.size, complex(np.nan, np.nan))
    found = np.flatnonzero(np.isfinite(fat.damping))
    if len(found) < loops.size:
        if found.size:
            omega[found] = _fit(loops.take(found), push[found], cycles[found], envelope)
        return omega
    if not loops.profile.has_resonance:
        return fat.frequency.astype(complex)
    thin = thin_kink(loops)
    length = window(fat.frequency, fat.damping, cycles)
    felt = 1 / np.hypot(1 / length, fat.damping / _DAMPING_TIMES_FELT)
    signal = spectrum(loops, thin, fat, push, felt * fat.damping / thin.damping, _SHELLS)
    return fit_cosine(signal, cycles, envelope)


def window(frequency: Real, damping: Real, cycles: Real) -> Real:
    """The length of time that is fitted. The default rule applies where `cycles` is NaN."""
    period = 2 * np.pi / frequency
    default = np.maximum(LEAST_CYCLES * period, DAMPING_TIMES_FITTED / damping)
    return np.where(np.isnan(cycles), default, cycles * period)


def fit_cosine(signal: Spectrum, cycles: Real, envelope: Envelope) -> Complex:
    """omega - i gamma for each signal, fitted over its own `window`; NaN if none is found.

    Gauss-Newton steps converge slowly where the cosine fits badly, and know nothing of the moving
    window. Broyden's method learns both from the steps taken.
    """
    frequency, damping = _first_guess(signal, cycles, envelope)
    fitted = np.full(len(cycles), complex(np.nan, np.nan))
    which = np.arange(len(cycles))
    # The unknowns are omega in this unit, and ln gamma.
    unit = np.hypot(damping, 1 / window(frequency, damping, cycles))
    x = np.column_stack([frequency / unit, np.log(damping)])
    gain = np.tile(np.identity(2), (len(x), 1, 1))
    step = previous = np.zeros_like(x)
    for iteration in range(_MAX_ITERATIONS):
        frequency, damping = x[:, 0] * unit[which], np.exp(x[:, 1])
        aim = _gauss_newton(signal.take(which), frequency, damping, cycles[which], envelope)
        aim /= np.column_stack([unit[which], damping])
        if iteration:
            expected = np.vecdot(gain, (previous - aim)[:, np.newaxis])
            row = np.vecdot(gain.mT, step[:, np.newaxis]) / np.vecdot(step, expected)[:, np.newaxis]
            gain += (step - expected)[:, :, np.newaxis] * row[:, np.newaxis]
            gain[np.abs(step).max(axis=1) > 0.2] = np.identity(2)
        step = np.vecdot(gain, aim[:, np.newaxis])
        size = np.abs(step).max(axis=1)
        step *= np.minimum(1, _MAX_STEP / size)[:, np.newaxis]
        x = x + step
        done, going = size < _TOLERANCE, size >= _TOLERANCE
        fitted[which[done]] = x[done, 0] * unit[which[done]] - 1j * np.exp(x[done, 1])
        which, x, gain, step, previous = (array[going] for array in (which, x, gain, step, aim))
        if not which.size:
            break
    return fitted


def _first_guess(signal: Spectrum, cycles: Real, envelope: Envelope) -> tuple[Real, Real]:
    """From the amplitude and phase that the signal has when it has faded somewhat."""
    frequencies, amplitudes = signal
    strongest = amplitudes**2 / np.vecdot(amplitudes, amplitudes)[:, np.newaxis]
    frequency = np.vecdot(strongest, frequencies)
    offsets = frequencies - frequency[:, np.newaxis]
    damping = np.vecdot(strongest, np.abs(offsets))
    for _ in range(3):
        time = 1 / np.hypot(damping, 1.25 / window(frequency, damping, cycles))
        phasor = np.vecdot(amplitudes, np.exp(-1j * offsets * time[:, np.newaxis]))
        fall = np.abs(np.log(np.abs(phasor)))
        damping = (fall if envelope == "exponential" else np.sqrt(2 * fall)) / time
    return frequency - np.angle(phasor) / time, damping


def _gauss_newton(
    signal: Spectrum, frequency: Real, damping: Real, cycles: Real, envelope: Envelope
) -> Real:
    """Steps in omega and gamma towards the best fit, by (loop, 2). Both vanish there."""
    weights, rates = _exponentials(envelope)
    length = window(frequency, damping, cycles)
    # From here on, times are in units of the window's length.
    turn, fade = (frequency * length)[:, np.newaxis], (damping * length)[:, np.newaxis]
    probes = 1j * turn - fade * rates  # the exponents of E exp(i omega t)
    lines = 1j * signal.frequencies * length[:, np.newaxis]
    both_signs = np.hstack([signal.amplitudes, signal.amplitudes]) / 2
    # The integrals of E, t E and dE/dgamma, times exp(i omega t) and each of these three:
    tests = weights, weights, -weights * rates
    of_signal = _integrals(np.hstack([lines, -lines]), both_signs, probes, tests)
    of_model = _integrals(probes.conj(), weights.conj()[np.newaxis] / 2, probes, tests)
    of_mirror = _integrals(probes, weights[np.newaxis] / 2, probes, tests)

    seen, own, mirrored = of_signal[0], of_model[0].real, of_mirror[0]
    amplitude = (seen * own - seen.conj() * mirrored) / (own**2 - np.abs(mirrored) ** 2)
    _, in_time, in_rate = (
        of_signal - amplitude * of_model - amplitude.conj() * of_mirror
    ) / amplitude
    time_spread, rate_spread = _spreads(fade, envelope)
    steps = -in_time.imag / time_spread, in_rate.real / rate_spread
    return np.column_stack(steps) / length[:, np.newaxis]


def _integrals(
    exponents: Complex, amplitudes: np.ndarray, probes: Complex, tests: tuple[np.ndarray, ...]
) -> Complex:
    """Integrals over 0..1 of a sum of exponentials times exp(probe t): plain, then twice with t.

    The probes are summed with the weights of the three `tests`. The result is (test, loop).
    """
    z = exponents[:, :, np.newaxis] + probes[:, np.newaxis]
    at_end = np.exp(exponents)[:, :, np.newaxis] * np.exp(probes)[:, np.newaxis]
    inverse = np.reciprocal(z)
    plain = (at_end - 1) * inverse
    timed = (at_end - plain) * inverse
    if (probes.real > -_SERIES_BELOW).any():
        small = np.abs(z) < _SERIES_BELOW
        nodes, integrals = gauss_rule(4)
        values = np.exp(nodes * z[small])
        plain[small], timed[small] = integrals[-1] @ values, integrals[-1] @ (nodes * values)
    plain, timed = ((amplitudes[:, np.newaxis] @ each)[:, 0] for each in (plain, timed))
    return np.array([plain @ tests[0], timed @ tests[1], timed @ tests[2]])


def _spreads(fade: Real, envelope: Envelope) -> tuple[Real, Real]:
    """About the curvatures of the misfit in omega and gamma. They only set the size of a step."""
    nodes, integrals = gauss_rule(8)
    end = np.minimum(1, 4 / fade)
    t = end * nodes.T
    exponent, rate = (
        (fade * t, t) if envelope == "exponential" else ((fade * t) ** 2 / 2, fade * t**2)
    )
    weights = np.exp(-2 * exponent) * end * integrals[-1] / 2

    def spread(x: Real) -> Real:
        return np.vecdot(weights, x**2) - np.vecdot(weights, x) ** 2 / weights.sum(axis=1)

    return spread(t), spread(rate)


@cache
def _exponentials(envelope: Envelope) -> tuple[np.ndarray, np.ndarray]:
    """Weights and rates such that E(x) is the sum of weight exp(-rate x), for x >= 0."""
    if envelope == "exponential":
        return np.ones(1), np.ones(1)
    # The matrix pencil method: one step in x shifts the leading singular vectors of the samples.
    x, spacing = np.linspace(0, 16, 161, retstep=True)
    gaussian = np.exp(-(x**2) / 2)
    hankel = np.lib.stride_tricks.sliding_window_view(gaussian, len(x) // 2)
    basis = np.linalg.svd(hankel)[0][:, :_GAUSSIAN_TERMS]
    rates = -np.log(np.linalg.eigvals(np.linalg.lstsq(basis[:-1], basis[1:])[0])) / spacing
    return np.linalg.lstsq(np.exp(-np.outer(x, rates)), gaussian)[0], rates
