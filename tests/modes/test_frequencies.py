import numpy as np
import pytest
from reference_values import FREQUENCIES

from flareseis import Layer, ModeNotFoundError, PowerLaw, Step, kink_frequency, sausage_frequency
from flareseis.profiles import SMOOTH_PROFILES, make_profile

SOLVERS = {"sausage": sausage_frequency, "kink": kink_frequency}
both_modes = pytest.mark.parametrize("frequency", SOLVERS.values(), ids=SOLVERS)
every_profile = pytest.mark.parametrize("name", ["step", *SMOOTH_PROFILES])


@pytest.mark.parametrize(("mode", "name", "steepness", "contrast", "k", "expected"), FREQUENCIES)
def test_reference_values(mode, name, steepness, contrast, k, expected):
    omega = SOLVERS[mode](make_profile(name, steepness), contrast, k)
    assert abs(omega / expected - 1) < 1e-8
    assert omega.imag == pytest.approx(expected.imag, rel=1e-6, abs=0)


@both_modes
@every_profile
def test_an_array_equals_its_scalar_calls(frequency, name):
    steepness = np.array([30, 1.5] if name == "power" else [0.6, 0.1]).reshape(2, 1, 1)
    contrast, k = [[2], [200]], [0.01, 0.8]
    table = frequency(make_profile(name, steepness), contrast, k)
    assert table.shape == ((2, 2) if name == "step" else (2, 2, 2))
    cases = np.broadcast(steepness, contrast, k, table)
    for one_steepness, one_contrast, one_k, omega in cases:
        single = frequency(make_profile(name, one_steepness), one_contrast, one_k)
        assert isinstance(single, complex)
        # Each is refined until two discretisations agree to 1e-9, and they may stop a level apart.
        assert abs(single / omega - 1) < 2e-9


@both_modes
def test_a_long_array_keeps_its_order(frequency):
    mu = np.random.default_rng(0).uniform(2, 50, 1100)
    omega = frequency(PowerLaw(mu), 20, 0.3)
    assert omega[::157] == pytest.approx(frequency(PowerLaw(mu[::157]), 20, 0.3), rel=2e-9)


@both_modes
@every_profile
def test_empty_arrays(frequency, name):
    omega = frequency(make_profile(name, 0.5), np.empty((0, 3)), 0.1)
    assert (omega.shape, omega.dtype) == ((0, 3), complex)


def test_one_failure_need_not_cost_the_array():
    layers = Layer("inverse-parabolic", [0.2, 1.2, 0.4])
    message = r"no kink mode for inverse-parabolic layer, l/R = 1.2, contrast = 20, kR = 0.3: "
    with pytest.raises(ModeNotFoundError, match=message + r'.*1 of 3 loops.*on_failure="nan"'):
        kink_frequency(layers, 20, 0.3)
    omega = kink_frequency(layers, 20, 0.3, on_failure="nan")
    assert np.isnan([omega[1].real, omega[1].imag]).all()
    assert omega[::2] == pytest.approx(kink_frequency(Layer(layers.name, [0.2, 0.4]), 20, 0.3))


@pytest.mark.parametrize(
    ("frequency", "profile", "contrast", "k", "cause"),
    [
        (sausage_frequency, Step(), 1.001, 30, "step profile's fundamental"),
        (sausage_frequency, Layer("sine", 1.9), 1000, 60, "cannot be resolved"),
        (kink_frequency, Layer("inverse-parabolic", 1), 20, 0.3, "no resistive mode tends to"),
        (kink_frequency, Layer("linear", 1.8), 20, 1, "turned back to its inner edge"),
    ],
)
def test_a_failure_gives_its_cause(frequency, profile, contrast, k, cause):
    with pytest.raises(ModeNotFoundError, match=cause):
        frequency(profile, contrast, k)
    assert np.isnan(frequency(profile, contrast, k, on_failure="nan"))


@both_modes
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"profile": "power"}, "profile must be a PowerLaw, Layer or Step"),
        ({"contrast": 1}, "contrast must be above 1"),
        ({"contrast": [10, np.nan]}, "contrast .* got nan"),
        ({"contrast": None}, "contrast must be a real number"),
        ({"kR": -0.1}, "kR .* got -0.1"),
        ({"kR": np.inf}, "kR .* finite"),
        ({"kR": 1j}, "kR must be a real number"),
        ({"contrast": [2, 3], "kR": [1, 2, 3]}, "cannot be broadcast"),
        ({"on_failure": "ignore"}, 'on_failure must be "raise" or "nan"'),
    ],
)
def test_invalid_arguments_raise_even_if_nan_is_asked_for(frequency, change, message):
    arguments = {"profile": PowerLaw(3), "contrast": 10, "kR": 0.1, "on_failure": "nan"}
    with pytest.raises(ValueError, match=message):
        frequency(**arguments | change)


@pytest.mark.parametrize(("k", "reynolds", "name"), [(0, None, "kR"), (0.1, 0, "reynolds")])
def test_the_kink_needs_a_positive_wavenumber_and_reynolds_number(k, reynolds, name):
    with pytest.raises(ValueError, match=f"{name} must be above 0"):
        kink_frequency(PowerLaw(3), 10, k, reynolds)


def test_resistive_kink_broadcasts_over_loops_and_reynolds_numbers():
    omega = kink_frequency(PowerLaw([5, 20]), 20, 0.1 * np.pi, reynolds=[[1e5], [1e10]])
    finite_differences = [
        [0.4559614 - 0.0550002j, 0.4285978 - 0.0139662j],
        [0.4559535 - 0.0550052j, 0.4285888 - 0.0139814j],
    ]
    assert omega == pytest.approx(np.array(finite_differences), rel=1e-6)


def test_resistive_failures_raise_or_are_nan():
    layers = Layer("inverse-parabolic", [0.2, 1.2])
    with pytest.raises(ModeNotFoundError):
        kink_frequency(layers, 20, 0.3, 1e8)
    assert np.isnan(kink_frequency(layers, 20, 0.3, 1e8, on_failure="nan")).tolist() == [0, 1]
