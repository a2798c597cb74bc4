"""The ideal solver against analytic limits, at the cutoff, and where kink branches meet."""

import numpy as np
import pytest
from rounding import rounding
from scipy import special
from scipy.optimize import brentq, newton

from flareseis import Layer, PowerLaw, Step, cutoff_wavenumber, kink_frequency, sausage_frequency
from flareseis.errors import ModeNotFoundError
from flareseis.modes.ideal import solver as ideal
from flareseis.modes.thin_tube import thin_boundary_kink, thin_tube_frequency
from flareseis.profiles import SMOOTH_PROFILES, make_profile

every_smooth_profile = pytest.mark.parametrize("name", SMOOTH_PROFILES)


def with_edge(name, thickness):
    return make_profile(name, 2 / thickness if name == "power" else thickness)


@pytest.mark.parametrize(
    ("m", "contrast", "k"), [(0, 1.5, 5), (0, 100, 3), (1, 2, 0.1), (1, 50, 1)]
)
def test_trapped_step_modes_solve_the_bessel_relation(m, contrast, k):
    def relation(inside):
        outside = np.sqrt(k**2 - (inside**2 + k**2) / contrast)
        return outside * special.jvp(m, inside) * special.kv(m, outside) + (
            inside * special.jv(m, inside) * special.kvp(m, outside)
        )

    highest = min(k * np.sqrt(contrast - 1) * (1 - 1e-9), special.jn_zeros(1, 1)[0])
    expected = np.hypot(brentq(relation, 1e-3, highest, xtol=1e-14), k)
    omega = (kink_frequency if m else sausage_frequency)(Step(), contrast, k)
    assert omega.real == pytest.approx(expected, rel=1e-10)
    assert omega.imag == 0


@pytest.mark.parametrize("contrast", [1.5, 10, 1000])
def test_leaky_step_mode_solves_the_bessel_relation(contrast):
    def relation(omega):
        outside = omega / np.sqrt(contrast)
        return special.jv(0, omega) * special.hankel1(1, outside) - (
            special.jv(1, omega) * special.hankel1(0, outside) / np.sqrt(contrast)
        )

    expected = newton(relation, 2.4 - 0.3j, tol=1e-11)
    assert sausage_frequency(Step(), contrast, 0) == pytest.approx(expected, rel=1e-10)


def test_a_dense_thin_loop_has_the_textbook_period_and_quality():
    omega = sausage_frequency(Step(), 1e6, 0)
    assert 2 * np.pi / omega.real == pytest.approx(2.6127, rel=1e-4)
    assert -omega.real / (2 * np.pi * omega.imag) == pytest.approx(1e6 / np.pi**2, rel=1e-3)


def test_a_tightly_trapped_mode_of_mu_2_is_a_harmonic_oscillator():
    # xi = r exp(-a r^2 / 2) with a^2 = omega^2 (1 - 1/contrast), and omega^2 - k^2 = 4 a.
    k, contrast = 25, 10
    half = 2 * np.sqrt(1 - 1 / contrast)
    expected = half + np.hypot(half, k)
    assert sausage_frequency(PowerLaw(2), contrast, k) == pytest.approx(expected, rel=1e-9)


@every_smooth_profile
@pytest.mark.parametrize("frequency", [sausage_frequency, kink_frequency])
def test_a_sharpening_edge_tends_to_the_step(name, frequency):
    contrast, k = np.array([[1.5], [30], [1000]]), [0.01, 1]
    omega = frequency(with_edge(name, 1e-6), contrast, k)
    assert omega == pytest.approx(frequency(Step(), contrast, k), rel=2e-6)


def test_a_thin_step_oscillates_at_the_kink_speed():
    assert thin_tube_frequency(3, 1e-4) == pytest.approx(1e-4 * np.sqrt(1.5))
    assert kink_frequency(Step(), 3, 1e-4) / thin_tube_frequency(3, 1e-4) == pytest.approx(1, 1e-7)
    undamped = thin_tube_frequency(3, 1e-4)
    assert thin_boundary_kink(Step(), 3, 1e-4) == pytest.approx(undamped, rel=rounding(5), abs=0)


@every_smooth_profile
def test_a_thin_boundary_damps_as_the_formula_says(name):
    arguments = with_edge(name, 1e-3), [1.5, 10, 1000], 0.005
    omega, formula = kink_frequency(*arguments), thin_boundary_kink(*arguments)
    assert omega.real == pytest.approx(formula.real, rel=1e-3)
    assert omega.imag == pytest.approx(formula.imag, rel=2e-3)


def test_the_thin_boundary_formula_has_its_usual_form_for_the_sine_layer():
    omega = thin_boundary_kink(Layer("sine", 0.2), 3, 0.01)
    assert -omega.real / (2 * np.pi * omega.imag) == pytest.approx(2 / np.pi / 0.2 * 2)


def test_known_cutoffs():
    contrast = np.array([[1.5], [1000]])
    scaled = cutoff_wavenumber(PowerLaw([1, 2, 3, 20]), contrast) * np.sqrt(contrast - 1)
    assert np.abs(scaled - [4.381552, 3.518050, 3.180886, 2.526879]).max() < 1e-6
    # The search stops within 1e-11 of the root.
    assert cutoff_wavenumber(Step(), 2) == pytest.approx(special.jn_zeros(0, 1)[0], rel=1e-10)


def test_the_cutoff_needs_a_dense_loop():
    with pytest.raises(ValueError, match="contrast must be above 1"):
        cutoff_wavenumber(Step(), 1)


@pytest.mark.parametrize("name", ["step", *SMOOTH_PROFILES])
@pytest.mark.parametrize("contrast", [1.5, 1000])
def test_the_leaky_branch_joins_the_trapped_one_at_the_cutoff(name, contrast):
    profile = make_profile(name, 1.5)
    cutoff = cutoff_wavenumber(profile, contrast)
    offsets = np.array([-1e-3, -1e-8, -1e-12, 0, 1e-12, 1e-8, 1e-3])
    omega = sausage_frequency(profile, contrast, cutoff * (1 + offsets))
    gaps = np.abs(omega / (cutoff * np.sqrt(contrast)) - 1)
    assert (gaps < np.abs(offsets) + 1e-10).all()
    assert omega[0].imag < omega[1].imag <= 0
    assert (omega[3:].imag == 0).all()


@every_smooth_profile
def test_modes_are_trapped_exactly_when_above_the_cutoff(name):
    rng = np.random.default_rng(1)
    profile, contrast = make_profile(name, rng.uniform(0.5, 1.98, 100)), rng.uniform(1.5, 20, 100)
    k = rng.uniform(0, 3, 100)
    omega = sausage_frequency(profile, contrast, k)
    trapped = k > cutoff_wavenumber(profile, contrast)
    assert 10 < trapped.sum() < 90
    assert (np.sign(omega.imag) == np.where(trapped, 0, -1)).all()
    assert ((k < omega.real) & (omega.real < k * np.sqrt(contrast)))[trapped].all()


def test_the_linear_layers_kink_jumps_in_wavenumber_but_not_in_width():
    # The two wavenumbers lie 1e-6 to either side of an exceptional point, at l/R = 0.63.
    omega = kink_frequency(Layer("linear", [[0.5], [0.8]]), 20, [0.890391, 0.8903935])
    assert omega[0, 0] == pytest.approx(omega[0, 1], abs=1e-5)
    assert omega[1] == pytest.approx([1.066 - 0.291j, 0.905 - 0.082j], abs=1e-3)
    across = kink_frequency(Layer("linear", np.linspace(0.55, 0.75, 41)[:, None]), 20, [0.88, 0.9])
    assert np.abs(np.diff(across, axis=0)).max() < 0.04


def test_a_wide_inverse_parabolic_kink_is_given_only_if_a_resistive_mode_tends_to_it():
    layer = Layer("inverse-parabolic", 0.85)
    refused, given = kink_frequency(layer, 20, [0.3, 2.5], on_failure="nan")
    assert np.isnan(refused)
    assert given == pytest.approx(kink_frequency(layer, 20, 2.5, reynolds=1e9), rel=1e-6)


@pytest.mark.parametrize(
    ("frequency", "root", "cause"),
    [
        (kink_frequency, -0.1 - 0.1j, "left the Alfven continuum"),
        (kink_frequency, 10 - 0.1j, "left the Alfven continuum"),
        (sausage_frequency, 10 + 0.1j, "grows in time"),
    ],
)
def test_an_unphysical_root_is_refused(monkeypatch, frequency, root, cause):
    monkeypatch.setattr(ideal, "fundamental_roots", lambda m, batch, **_: np.array([root]))
    with pytest.raises(ModeNotFoundError, match=cause):
        frequency(PowerLaw(3), 10, 1)


def test_the_leakiest_sausage_mode_is_not_taken_for_a_slow_one():
    omega = sausage_frequency(Step(), 1.001, 0)
    assert (omega**2).real < 0
    outside = omega / np.sqrt(1.001)
    ratio = special.hankel1(0, outside) / special.hankel1(1, outside) / np.sqrt(1.001)
    assert special.jv(0, omega) / special.jv(1, omega) == pytest.approx(ratio, rel=1e-9)


@pytest.mark.parametrize(
    ("contrast", "period", "damping_time"), [(3, 297.288, 255.347), (10, 272.666, 123.902)]
)
def test_a_thick_sine_layer_has_the_quality_of_an_independent_solver(
    contrast, period, damping_time
):
    k = np.pi * (2 / 1.75) / 200  # 200 Mm long, with an outer edge at 2 Mm
    omega = kink_frequency(Layer("sine", 1.5), contrast, k)
    assert -omega.real / (2 * np.pi * omega.imag) == pytest.approx(damping_time / period, rel=1e-5)


def test_the_thickest_linear_layers_have_a_kink_only_below_the_jump():
    omega = kink_frequency(Layer("linear", [[1.69], [1.98]]), 20, [1e-4, 0.6, 3], on_failure="nan")
    assert np.isnan(omega).tolist() == [[False, False, False], [False, False, True]]


@every_smooth_profile
@pytest.mark.parametrize("solver", [ideal.ideal_sausage, ideal.ideal_kink])
def test_a_brief_search_finds_the_same_root_to_four_digits(name, solver):
    thickness, contrast, kR, beta = np.random.default_rng(5).random((4, 150))
    loops = with_edge(name, 0.02 * 35**thickness), 2 * 250**contrast, 0.01 * 60**kR
    heat = {"beta": np.where(beta < 0.5, 0, beta), "temperature_ratio": 5, "strict": False}
    exact, brief = (solver(*loops, **heat, brief=each) for each in (False, True))
    assert np.isfinite(exact).mean() > 0.95
    np.testing.assert_allclose(brief.real, exact.real, rtol=1e-4)
    np.testing.assert_allclose(brief.imag, exact.imag, rtol=1e-4, atol=1e-10)
