"""The direct calculation of the kink's signal, and flareseis against it."""

import numpy as np
import pytest

from benchmarks.kink_pulse import Signal, axis_signal, fit_damped_cosine, observed_frequency
from benchmarks.kink_signal import errors, pulsed_loop
from flareseis import Layer, PowerLaw, kink_frequency


@pytest.mark.parametrize(
    ("profile", "contrast", "length"),
    [(Layer("sine", 0.05), 20, 10), (Layer("parabolic", 0.05), 3, 100), (PowerLaw(100), 10, 5)],
)
def test_a_thin_edge_settles_into_the_quasi_mode(profile, contrast, length):
    loop = pulsed_loop(profile, contrast, length)
    mode = kink_frequency(profile, contrast, loop.k)
    damping_time = -1 / mode.imag
    signal = axis_signal(loop, loop.outer_edge, refinement=4)
    fitted = fit_damped_cosine(signal, 0.5 * damping_time, 2 * damping_time)
    assert fitted.real == pytest.approx(mode.real, rel=2e-3)
    assert fitted.imag == pytest.approx(mode.imag, rel=0.01)


@pytest.mark.parametrize("profile", [Layer("linear", 0.3), Layer("sine", 1.9), PowerLaw(1)])
def test_the_fits_do_not_depend_on_the_grid(profile):
    loop = pulsed_loop(profile, contrast=20, length=10)
    signals = (axis_signal(loop, 1.0, refinement) for refinement in (1, 2))
    coarse, fine = (observed_frequency(signal, 2 * np.pi / loop.k, 5) for signal in signals)
    assert coarse.real == pytest.approx(fine.real, rel=0.01)
    assert coarse.imag == pytest.approx(fine.imag, rel=0.02)


def test_the_fit_recovers_a_known_decay():
    # A Lorentzian spectrum of half-width gamma is a cosine that decays as exp(-gamma t).
    centre, gamma, spacing = 1.0, 0.05, 0.005
    frequencies = np.arange(-9, 11, spacing)
    signal = Signal(frequencies, spacing / ((frequencies - centre) ** 2 + gamma**2))
    fitted = fit_damped_cosine(signal, 2, 40)
    assert (fitted.real, -fitted.imag) == pytest.approx((centre, gamma), rel=1e-3)


@pytest.mark.parametrize("push", [0, 1])
@pytest.mark.parametrize("profile", [Layer("linear", 0.4), Layer("sine", 0.8), PowerLaw(8)])
@pytest.mark.parametrize(("length", "allowed"), [(100, 0.015), (10, 0.04)])
def test_the_signal_of_thin_and_fat_loops(profile, push, length, allowed):
    period, damping_time = np.abs(errors(profile, 20, length, push))
    assert period < allowed / 3
    assert damping_time < allowed
