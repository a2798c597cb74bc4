"""The ideal solver with gas pressure."""

import numpy as np
import pytest
from reference_values import HOT_FREQUENCIES
from scipy.integrate import solve_ivp

from flareseis import (
    Formula,
    Layer,
    ModeNotFoundError,
    PowerLaw,
    Step,
    Tabulated,
    cutoff_wavenumber,
    kink_frequency,
    sausage_eigenfunction,
    sausage_frequency,
)
from flareseis.modes.batch import flat_batch
from flareseis.modes.ideal import branch
from flareseis.profiles import make_profile
from flareseis.profiles.contours import Route

SOLVERS = {"sausage": sausage_frequency, "kink": kink_frequency}
both_modes = pytest.mark.parametrize("frequency", SOLVERS.values(), ids=SOLVERS)
HOT = {"beta": 2, "temperature_ratio": 5}


@pytest.mark.parametrize("row", HOT_FREQUENCIES, ids=lambda row: f"{row[0]} {row[1]}")
def test_reference_values(row):
    mode, name, steepness, contrast, k, beta, ratio, expected = row
    profile = make_profile(name, steepness)
    omega = SOLVERS[mode](profile, contrast, k, beta=beta, temperature_ratio=ratio)
    assert abs(omega / expected - 1) < 1e-8
    assert omega.imag == pytest.approx(expected.imag, rel=1e-6, abs=0)


@both_modes
def test_an_array_may_mix_cold_and_hot_loops(frequency):
    profile = PowerLaw([20, 3])
    omega = frequency(profile, 10, 0.3, beta=[[2], [0], [1e-12]], temperature_ratio=5)
    assert (omega[1] == frequency(profile, 10, 0.3)).all()
    assert omega[2] == pytest.approx(omega[1], rel=2e-9)
    assert omega[0] == pytest.approx(frequency(profile, 10, 0.3, **HOT), rel=2e-9)


@both_modes
def test_a_formula_and_a_table_agree_with_the_profile_that_they_copy(frequency):
    r, expected = np.linspace(0, 1, 201), frequency(PowerLaw(5), 10, 0.3, **HOT)
    assert frequency(Formula("x^p", 5), 10, 0.3, **HOT) == pytest.approx(expected, rel=1e-8)
    table = Tabulated(r, 10 - 9 * r**5)
    assert frequency(table, 10, 0.3, **HOT) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "profile", [Step(), PowerLaw(2), Layer("sine", 1.5), Formula("x^p", 4)], ids=repr
)
def test_the_mode_travels_at_the_outer_alfven_speed_at_the_cutoff(profile):
    beta, contrast = np.array([0, 0.5, 30]), np.array([[2], [300]])
    gas = {"beta": beta, "temperature_ratio": 4}
    cutoff = cutoff_wavenumber(profile, contrast, **gas)
    outer_speed = np.sqrt(contrast * (1 + beta) - beta / 4)
    below, at, above = (
        sausage_frequency(profile, contrast, cutoff * share, **gas) for share in (0.99, 1, 1.01)
    )
    assert at == pytest.approx(cutoff * outer_speed, rel=1e-9)
    assert (below.imag < 0).all()
    assert (above.imag == 0).all()


def test_there_is_no_cutoff_if_sound_inside_outruns_alfven_waves_outside():
    with pytest.raises(ModeNotFoundError, match=r"beta = 10.*always leaks"):
        cutoff_wavenumber(PowerLaw(5), 1.5, beta=[1, 10])
    assert sausage_frequency(PowerLaw(5), 1.5, 3, beta=10).imag < 0


@pytest.mark.parametrize("k", [0.2, 1.5])
def test_the_eigenfunction_agrees_with_direct_integration(k):
    profile, radii = Layer("sine", 0.8), np.linspace(0.01, 2.5, 20)
    omega = sausage_frequency(profile, 10, k, **HOT)

    def rates(r, fields):
        density, temperature = profile.density(r, 10), 1 - 0.8 * profile.rise(r)
        alfven, sound = (1 + 2 * (1 - density * temperature)) / density, 5 / 3 * temperature
        fast = (alfven + sound) * omega**2 - k**2 * alfven * sound
        xi, pressure = fields
        return (
            -pressure * (omega**2 - k**2 * sound) / (density * fast) - xi / r,
            density * (omega**2 - k**2 * alfven) * xi,
        )

    direct = solve_ivp(rates, (1e-8, 2.5), [0, 1 + 0j], "DOP853", radii, rtol=1e-9, atol=1e-11)
    ours = sausage_eigenfunction(profile, 10, k, radii, **HOT)
    assert np.abs(np.array(ours) - direct.y).max() < 1e-6


@pytest.mark.parametrize("profile", [Step(), Layer("sine", 0.1)], ids=repr)
def test_a_kink_that_is_slower_than_the_slow_waves_is_refused(profile):
    # The kink speed is 4.1 v_Ai. Sound outside travels at 5 v_Ai, or at 3.5 v_Ai if half as hot.
    with pytest.raises(ModeNotFoundError, match="slow waves"):
        kink_frequency(profile, 3, 0.1, beta=30)
    assert kink_frequency(profile, 3, 0.1, beta=30, temperature_ratio=2).real > 0.4


@both_modes
@pytest.mark.parametrize(
    ("gas", "message"),
    [
        ({"beta": -1}, "beta must be at least 0"),
        ({"beta": np.nan}, "beta .* got nan"),
        ({"temperature_ratio": 0.9}, "temperature_ratio must be at least 1"),
    ],
)
def test_invalid_arguments_are_named(frequency, gas, message):
    with pytest.raises(ValueError, match=message):
        frequency(Step(), 10, 0.3, on_failure="nan", **gas)


def test_the_resistive_kink_is_for_cold_loops():
    with pytest.raises(ValueError, match="beta must be 0"):
        kink_frequency(PowerLaw(5), 20, 0.3, 1e5, beta=[0, 0.1])
    omega = kink_frequency(PowerLaw(5), 20, 0.1 * np.pi, 1e5, beta=[0, 0], temperature_ratio=3)
    assert omega == pytest.approx([0.4559614 - 0.0550002j] * 2, rel=1e-6)


@pytest.mark.parametrize(("shape", "width", "beta"), [("linear", 0.45, 0.5), ("sine", 1.2, 1.3)])
def test_a_hot_kink_jumps_only_in_the_layers_that_say_so(shape, width, beta):
    jump = Layer(shape, width).hot_kink_jump
    assert jump.steepness < width and jump.kR == 0
    betas = beta * np.linspace(0.9, 1.1, 12)
    layers = Layer(shape, [[jump.steepness], [width]])
    steps = np.abs(np.diff(kink_frequency(layers, 1000, 1e-3, beta=betas, temperature_ratio=100)))
    smooth, broken = steps.max(axis=1) / np.median(steps, axis=1)
    assert smooth < 2 < 5 < broken


@pytest.mark.parametrize("coarser", [{}, {"nodes": 14, "least_room": 1.2}])
def test_a_kink_is_not_led_onto_another_branch_by_a_cusp_resonance_beside_it(monkeypatch, coarser):
    # Too few nodes between the two resonances would lead it to omega = 3.94 - 1.19i.
    monkeypatch.setattr(branch, "_QUICK_HOT_KINK", branch._QUICK_HOT_KINK._replace(**coarser))
    with pytest.raises(ModeNotFoundError, match="turned back"):
        kink_frequency(Layer("linear", 1.794), 5.04666, 1.96, beta=3.90386, temperature_ratio=100)


def test_a_path_that_encloses_a_cusp_resonance_is_not_sound():
    loop, _ = flat_batch(1, Layer("linear", 0.5), 20, 0.1, beta=30, temperature_ratio=20)
    d = branch.fundamental_roots(1, loop)
    resonance = loop.medium.resonant_rise(d)
    clear = loop.profile.detour(64, resonance, Route(obstacles=loop.medium.obstacles(d)))
    wide = loop.profile.detour(64, np.array([0.5 - 2j]), Route())
    assert branch._is_sound(loop, clear, d).item()
    assert not branch._is_sound(loop, wide, d).item()


def test_a_hot_sausage_mode_feels_the_profile_close_to_the_axis():
    # The formula's uniform core is placed by other code. A cold loop's would be too wide here.
    mu, gas = np.linspace(0.5, 3, 12), {"beta": 30, "temperature_ratio": 100}
    expected = sausage_frequency(Formula("x^p", mu), 10, 0.1, **gas)
    assert sausage_frequency(PowerLaw(mu), 10, 0.1, **gas) == pytest.approx(expected, rel=1e-10)
