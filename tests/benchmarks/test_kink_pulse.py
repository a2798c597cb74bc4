import numpy as np
import pytest

from benchmarks.kink_pulse import Signal, axis_signals, fit_damped_cosine, observed_frequencies
from benchmarks.kink_signal import pulsed_loop
from flareseis import Layer, PowerLaw, kink_frequency


@pytest.mark.parametrize(
    ("profile", "contrast", "length"),
    [(Layer("sine", 0.05), 20, 10), (Layer("parabolic", 0.05), 3, 100), (PowerLaw(100), 10, 5)],
)
def test_a_thin_edge_settles_into_the_quasi_mode(profile, contrast, length):
    loop = pulsed_loop(profile, contrast, length)
    mode = kink_frequency(profile, contrast, loop.k)
    damping_time = -1 / mode.imag
    for signal in axis_signals(loop, refinement=4):
        fitted = fit_damped_cosine(signal, 0, 2 * damping_time)
        assert fitted.real == pytest.approx(mode.real, rel=2e-3)
        assert fitted.imag == pytest.approx(mode.imag, rel=0.01)


@pytest.mark.parametrize("profile", [Layer("linear", 0.3), Layer("sine", 1.9), PowerLaw(1)])
def test_the_fits_do_not_depend_on_the_grid(profile):
    loop = pulsed_loop(profile, contrast=20, length=10)
    coarse, fine = observed_frequencies(loop), observed_frequencies(loop, refinement=2)
    assert coarse.real == pytest.approx(fine.real, rel=0.01)
    assert coarse.imag == pytest.approx(fine.imag, rel=0.02)


def test_the_fit_recovers_a_known_decay():
    # A Lorentzian spectrum of half-width gamma is a sine that decays as exp(-gamma t).
    centre, gamma, spacing = 1.0, 0.05, 0.005
    frequencies = np.arange(-9, 11, spacing)
    signal = Signal(frequencies, spacing / ((frequencies - centre) ** 2 + gamma**2))
    fitted = fit_damped_cosine(signal, 2, 40)
    assert (fitted.real, -fitted.imag) == pytest.approx((centre, gamma), rel=1e-3)
