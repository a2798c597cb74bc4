"""The kink's signal and the times fitted to it, and the harmonics of a stratified loop."""

import astropy.units as u
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, curve_fit

from flareseis import Formula, InputError, Layer, Loop, ModeNotFoundError, PowerLaw, Step, Tabulated

#: From a separate calculation with 400 shells: the signal after 0.5, 1, 2 and 4 thin-tube periods,
#: and in that unit the fitted P and tau, and P and tau_g, over five cycles.
SIGNALS = [
    (
        Layer("linear", 0.5),
        2,
        0,
        [-0.9877, 0.9518, 0.8203, 0.4519],
        [1.0157, 5.0404, 1.0144, 3.3155],
    ),
    (
        Layer("linear", 0.5),
        2,
        1,
        [-0.981, 0.9262, 0.7346, 0.2777],
        [1.0042, 3.2099, 1.0015, 2.4945],
    ),
    (
        Layer("linear", 1.6),
        3,
        0.5,
        [-0.9249, 0.7206, 0.1556, -0.2416],
        [1.0763, 1.0353, 1.002, 1.0259],
    ),
    (
        Layer("sine", 0.3),
        10,
        0,
        [-0.9644, 0.8755, 0.6403, 0.3143],
        [1.0087, 3.3809, 1.0075, 2.6245],
    ),
    (PowerLaw(5), 3, 1, [-0.9585, 0.8442, 0.5076, 0.0466], [0.9656, 2.2877, 0.9695, 1.8833]),
]


def thin(profile, contrast, **others):
    return Loop(profile, contrast, "1000 km/s", "100 Mm", "10 km", **others)


@pytest.mark.parametrize(("profile", "contrast", "push", "signal", "fitted"), SIGNALS)
def test_the_signal_and_its_fitted_times(profile, contrast, push, signal, fitted):
    loop, unit = thin(profile, contrast), 200 * u.s * np.sqrt((1 + 1 / contrast) / 2)
    times = np.array([0, 0.5, 1, 2, 4]) * unit
    assert loop.kink_signal(times, push) == pytest.approx([1, *signal], abs=3e-4)
    options = {"damping": "signal", "cycles": 5, "push": push}
    fits = [loop.kink(**options, envelope=envelope) for envelope in ("exponential", "gaussian")]
    found = [float(time / unit) for fit in fits for time in (fit.period, fit.damping_time)]
    assert found == pytest.approx(fitted, rel=2.5e-3)


@pytest.mark.parametrize("heat", [{}, {"temperature": "12 MK"}], ids=["cold", "hot"])
@pytest.mark.parametrize("radius", ["0.1 Mm", "4 Mm"])
def test_a_thin_edge_settles_into_the_quasi_mode(radius, heat):
    loop = Loop(Layer("sine", 0.05), 10, "500 km/s", "40 Mm", radius, **heat)
    mode = loop.kink()
    period, damping_time = mode.period.value, mode.damping_time.value
    times = np.linspace(0.5, 2, 600) * damping_time

    def damped(t, amplitude, phase, period, damping_time):
        return amplitude * np.exp(-t / damping_time) * np.cos(2 * np.pi * t / period + phase)

    found, _ = curve_fit(
        damped, times, loop.kink_signal(times * u.s, 1), [1, 0, period, damping_time]
    )
    assert found[2] == pytest.approx(period, rel=2e-3)
    assert found[3] == pytest.approx(damping_time, rel=0.02)


def test_a_formula_a_table_and_an_array_of_loops_give_the_same_signal():
    r, times = np.linspace(0, 1, 200), np.linspace(0, 600, 7) * u.s
    expected = thin(PowerLaw([3, 5]), 10).kink_signal(times)
    assert expected.shape == (2, 7)
    for profile in (Formula("x^p", 5), Tabulated(r, 1 - 0.9 * r**5)):
        assert thin(profile, 10).kink_signal(times) == pytest.approx(expected[1], abs=1e-3)


def test_a_step_does_not_fade():
    loop = thin(Step(), 3)
    assert loop.kink_signal(7 * loop.kink().period) == pytest.approx(1)
    assert loop.kink(damping="signal").damping_time == np.inf * u.s


@pytest.mark.parametrize(
    "options", [{"push": 2}, {"cycles": 0}, {"envelope": "linear"}, {"damping": "fit"}]
)
def test_invalid_options(options):
    with pytest.raises(InputError, match="must be"):
        thin(Layer("sine", 0.3), 3).kink(**{"damping": "signal"} | options)


def test_a_signal_that_would_couple_to_slow_waves_is_refused():
    loop = Loop(Layer("sine", 0.3), 3, "60 km/s", "100 Mm", "1 Mm", temperature="2 MK")
    with pytest.raises(ModeNotFoundError, match="slow waves"):
        loop.kink(damping="signal")
    with pytest.raises(ModeNotFoundError, match="slow waves"):
        loop.kink_signal("100 s")
    assert np.isnan(loop.kink(damping="signal", on_failure="nan").period)


@pytest.mark.parametrize("harmonic", [1, 2, 3])
@pytest.mark.parametrize("length_over_height", [0.5, 4, 16])
def test_stratified_harmonics_against_shooting(length_over_height, harmonic):
    def at_far_foot(stretch):
        def slopes(z, xi):
            density = np.exp(length_over_height / np.pi * (1 - np.sin(z)))
            return [xi[1], -(stretch**2) * density * xi[0]]

        return solve_ivp(slopes, (0, np.pi), [0, 1], "DOP853", rtol=1e-10, atol=1e-12).y[0, -1]

    uniform = thin(Layer("sine", 0.2), 3).kink()
    mode = thin(Layer("sine", 0.2), 3, scale_height=100 * u.Mm / length_over_height).kink(harmonic)
    stretch = float(uniform.period / mode.period)
    assert stretch == pytest.approx(brentq(at_far_foot, 0.99 * stretch, 1.01 * stretch), rel=1e-6)
    assert 0.2 * harmonic < stretch < harmonic
    quality = float(uniform.damping_time / uniform.period)
    assert float(mode.damping_time / mode.period) == pytest.approx(quality, rel=1e-5)
