import numpy as np
import pytest
from reference_values import FREQUENCIES

from flareseis.errors import ModeNotFoundError
from flareseis.modes import series
from flareseis.modes.ideal.solver import ideal_sausage
from flareseis.modes.series import series_sausage
from flareseis.profiles import SMOOTH_PROFILES, Layer, PowerLaw, Step, make_profile


@pytest.mark.parametrize(
    ("name", "steepness", "contrast", "kR", "expected"),
    [row[1:] for row in FREQUENCIES if row[0] == "sausage"],
)
def test_reference_frequencies(name, steepness, contrast, kR, expected):
    terms = 1000 if name == "power" and steepness > 60 else 101
    omega = series_sausage(make_profile(name, steepness), contrast, kR, terms)
    assert omega == pytest.approx(expected, rel=2e-9)
    assert (omega.imag == 0) == (expected.imag == 0)


@pytest.mark.parametrize(("mu", "size"), [(60, 3e-10), (100, 1e-6), (200, 2e-3)])
def test_the_result_carries_the_truncation_error(mu, size):
    exact = ideal_sausage(PowerLaw(mu), 100, 0.1)
    assert size / 2 < abs(series_sausage(PowerLaw(mu), 100, 0.1) / exact - 1) < 2 * size


def test_the_result_does_not_depend_on_the_seed(monkeypatch):
    arguments = PowerLaw(5), 30, [0.1, 1.0]
    expected = series_sausage(*arguments)
    monkeypatch.setattr(series, "ideal_sausage", lambda *_: expected * (1.004 - 0.002j))
    # Each search stops within 1e-11 of the root. The seed was moved by 4e-3.
    assert series_sausage(*arguments) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("profile", [PowerLaw(1500), Layer("sine", 1.98), Layer("linear", 1e-4)])
def test_long_series_do_not_overflow(profile):
    exact = ideal_sausage(profile, 100, 0.1)
    assert series_sausage(profile, 100, 0.1, terms=1000) == pytest.approx(exact, rel=1e-8)


@pytest.mark.parametrize("name", SMOOTH_PROFILES)
def test_random_loops_agree_with_shooting(name):
    random = np.random.default_rng(1)
    profile = make_profile(name, random.uniform(*((1, 50) if name == "power" else (0.01, 1.6)), 60))
    loops = profile, 1.5 * 600 ** random.random(60), 3 * random.random(60) ** 2
    omega, exact = series_sausage(*loops), ideal_sausage(*loops)
    assert omega == pytest.approx(exact, rel=1e-8)
    assert np.array_equal(omega.imag == 0, exact.imag == 0)


@pytest.mark.parametrize(
    ("profile", "cutoff"), [(Step(), 2.404826), (PowerLaw(1), 4.381552), (PowerLaw(20), 2.526879)]
)
def test_the_branch_passes_through_the_cutoff(profile, cutoff):
    offsets = np.linspace(-1e-6, 1e-6, 201)
    kR = (cutoff + offsets) / np.sqrt(99)
    omega = series_sausage(profile, 100, kR)
    assert omega == pytest.approx(10 * kR, rel=1e-6)
    assert omega[0].imag < 0
    assert (omega[offsets > 6e-7].imag == 0).all()


@pytest.mark.parametrize("profile", [PowerLaw([[2], [5]]), Layer("sine", [[0.2], [0.9]])])
def test_arguments_broadcast(profile):
    omega = series_sausage(profile, [10, 50, 200], 0.3)
    single = series_sausage(make_profile(profile.name, profile.steepness[1, 0]), 200, 0.3)
    assert (omega.shape, single.shape) == ((2, 3), ())
    assert omega[1, 2] == pytest.approx(single, rel=1e-10)
    assert series_sausage(PowerLaw([]), 10, 0.3).shape == (0,)


def test_too_short_a_series_raises():
    with pytest.raises(ModeNotFoundError, match=r"mu = 30.*more terms"):
        series_sausage(PowerLaw([1, 30]), 100, 0.1, terms=14)


@pytest.mark.parametrize("terms", [3, -1, 50.0, None])
def test_bad_terms_are_refused(terms):
    with pytest.raises(ValueError, match="terms"):
        series_sausage(PowerLaw(3), 10, 0.1, terms)
