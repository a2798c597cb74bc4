import numpy as np
import pytest
from reference_values import EXPONENTIAL, FORMULA_FREQUENCIES, SINE_POWER, TANH
from scipy import special
from scipy.integrate import solve_ivp

from flareseis import (
    Formula,
    InputError,
    Layer,
    ModeNotFoundError,
    PowerLaw,
    kink_frequency,
    sausage_frequency,
)
from flareseis.modes.alfven_waves import has_resistive_limit
from flareseis.modes.ideal.solver import scaled_cutoff
from flareseis.modes.series import series_sausage
from flareseis.profiles.contours import Route

SOLVERS = {"sausage": sausage_frequency, "kink": kink_frequency}
both_modes = pytest.mark.parametrize("frequency", SOLVERS.values(), ids=SOLVERS)
RAMP = "(abs(x - 0.6 + p/2) - abs(x - 0.6 - p/2) + p)/(2*p)"
# A smooth edge at R, and a small sharp one at 0.8 R whose poles lie pi/400 from the real axis.
TWO_EDGES = "(1 - p)*x^8 + p*(1 + tanh(200*(x - 0.8)))/2"


@pytest.mark.parametrize(("mode", "text", "p", "contrast", "k", "expected"), FORMULA_FREQUENCIES)
def test_reference_values(mode, text, p, contrast, k, expected):
    omega = SOLVERS[mode](Formula(text, p), contrast, k)
    assert omega == pytest.approx(expected, rel=1e-9)
    assert omega.imag == pytest.approx(expected.imag, rel=1e-7, abs=0)


@both_modes
def test_the_power_profile_as_a_formula(frequency):
    mu, k = [[1.5], [7.3], [500]], [0.005, 1]
    expected = frequency(PowerLaw(mu), 20, k)
    assert frequency(Formula("x^p", mu), 20, k) == pytest.approx(expected, rel=1e-9)


@both_modes
def test_a_ramp_inside_the_loop_is_a_linear_layer_of_smaller_radius(frequency):
    width = np.array([1e-4, 0.3])
    expected = frequency(Layer("linear", width), 20, 0.3) / 0.6
    assert frequency(Formula(RAMP, 0.6 * width), 20, 0.5) == pytest.approx(expected, rel=1e-9)


def test_the_resistive_limit_is_lost_where_the_resistive_solver_refuses():
    width = np.array([0.3, 0.6, 0.9])
    layers = Layer("linear", width)
    omega = kink_frequency(layers, 20, 0.314)
    solved = ~np.isnan(kink_frequency(layers, 20, 0.314, 1e10, on_failure="nan"))
    assert has_resistive_limit(layers, 20, 0.314, omega).tolist() == [True, False, True]
    assert solved.tolist() == [True, False, True]
    ramps = Formula(RAMP, 0.6 * width)
    assert has_resistive_limit(ramps, 20, 0.314 / 0.6, omega / 0.6).tolist() == solved.tolist()


def kink_mismatch(rise, corners, omega, contrast, k):
    """By adaptive integration along straight lines between the corners."""

    def rates(t, fields, start, stride):
        r = start + t * stride
        d = (1 - (1 - 1 / contrast) * rise(r)) * omega**2 - k**2
        return stride * d * fields[1] / r, stride * (1 / (r * d) - r) * fields[0]

    fields = np.array([omega**2 - k**2, 1]) * corners[0]
    for start, stride in zip(corners, np.diff(corners), strict=False):
        run = solve_ivp(rates, (0, 1), fields, "DOP853", args=(start, stride), rtol=1e-11, atol=0)
        fields = run.y[:, -1]
    outside = np.sqrt(k**2 - omega**2 / contrast)
    ratio = -outside * special.kv(1, outside) / special.kvp(1, outside)
    return abs(fields[0] / fields[1] / ratio - 1)


@pytest.mark.parametrize(
    ("text", "rise"),
    [
        (TWO_EDGES, lambda r: 0.9 * r**8 + 0.05 * (1 + np.tanh(200 * (r - 0.8)))),
        (
            "(1 - p)*x^8 + p*(x - 0.8 + abs(x - 0.8))/0.4",
            lambda r: 0.9 * r**8 + (r - 0.8) / 2 * (r.real > 0.8),
        ),
    ],
    ids=["poles", "corner"],
)
def test_the_kink_passes_above_a_singular_point_beside_the_resonance(text, rise):
    omega = kink_frequency(Formula(text, 0.1), 20, 0.3)
    above = [1e-5, 0.8, 0.85, 0.85 - 0.1j, 1 - 0.1j, 1]
    below = [1e-5, 0.7, 0.7 - 0.1j, 1 - 0.1j, 1]
    assert kink_mismatch(rise, above, omega, 20, 0.3) < 1e-8
    assert kink_mismatch(rise, below, omega, 20, 0.3) > 1e-4


def test_two_paths_that_agree_below_a_pole_are_not_believed():
    def bump(x, p):  # its pole is at 0.7 - 0.003i, far above both wide paths
        return x**4 + p * x * (1 - x) / (1 + ((x - 0.7) / 0.003) ** 2)

    omega = kink_frequency(Formula(bump, 0.01), 20, 0.3)
    above = [1e-5, 0.75, 0.75 - 0.3j, 1 - 0.3j, 1]
    assert kink_mismatch(lambda r: bump(r, 0.01), above, omega, 20, 0.3) < 1e-8


def test_a_root_that_the_second_path_does_not_confirm_is_refused(monkeypatch):
    detour = Formula.detour

    def spoilt(self, nodes, rise, route):
        path = detour(self, nodes, rise, route)
        return path._replace(end=path.end * (1 + 1e-6 * route.second))

    monkeypatch.setattr(Formula, "detour", spoilt)
    with pytest.raises(ModeNotFoundError, match="two paths"):
        kink_frequency(Formula(EXPONENTIAL, 20), 20, 0.3)


def test_a_path_below_a_pole_is_not_sound():
    profile, rise = Formula(TWO_EDGES, [0, 0.1]), np.full(2, 0.5 - 0.1j)
    assert profile.is_sound(profile.detour(200, rise, Route()), rise).tolist() == [True, False]
    assert profile.is_sound(profile.detour(200, rise, Route(narrow=True)), rise).all()


def test_a_path_above_the_resonance_is_not_sound():
    profile = Formula(EXPONENTIAL, [10])
    path = profile.detour(64, np.array([0.5 - 0.01j]), Route(narrow=True))
    assert not profile.is_sound(path, np.array([0.5 - 0.4j]))


@pytest.mark.parametrize(
    "function",
    [lambda x, p: np.abs(x) ** p, lambda x, p: np.interp(x, [0, 0.8, 1], [0, 0, 1])],
    ids=["not analytic", "real only"],
)
def test_an_f_that_cannot_be_continued_has_a_sausage_mode_but_no_kink(function):
    profile = Formula(function, 5)
    assert sausage_frequency(profile, 20, 0.3).real > 2
    with pytest.raises(ModeNotFoundError, match="two paths"):
        kink_frequency(profile, 20, 0.3)


def test_a_leaky_mode_that_rests_on_the_far_tail_of_f_is_refused(monkeypatch):
    # With the true tail, such modes are also on the verge of being lost to rounding.
    monkeypatch.setattr(Formula, "neglected_tail", 1e-9)
    profile = Formula("(tanh(p*(x - 0.15)) + tanh(0.15*p))/(tanh(0.85*p) + tanh(0.15*p))", 25)
    assert sausage_frequency(profile, 100, 0).imag < 0
    with pytest.raises(ModeNotFoundError, match="far tail of f"):
        sausage_frequency(profile, 1.5, 0)


def test_the_series_takes_a_formula_where_it_converges():
    for profile in (Formula(EXPONENTIAL, [2, 24]), Formula(SINE_POWER, 2.5), Formula(TANH, 2)):
        expected = sausage_frequency(profile, 20, 0.1)
        assert series_sausage(profile, 20, 0.1) == pytest.approx(expected, rel=1e-9)
    for profile in (Formula(TANH, [2, 10]), Formula(RAMP, 0.2)):
        with pytest.raises(ModeNotFoundError, match="not analytic within R/2"):
            series_sausage(profile, 20, 0.1)


@both_modes
def test_a_bad_member_of_a_family_costs_only_its_own_element(frequency):
    members = Formula(EXPONENTIAL, steepness_range=(2, 50)).with_steepness([10, 800, 0, 20])
    omega = frequency(members, 20, 0.3, on_failure="nan")
    assert np.isnan(omega).tolist() == [False, True, True, False]
    assert np.isnan(scaled_cutoff(members, strict=False)).tolist() == [False, True, True, False]
    assert omega[3] == pytest.approx(frequency(Formula(EXPONENTIAL, 20), 20, 0.3), rel=1e-9)
    with pytest.raises(ModeNotFoundError, match=r"p = 800.*not a finite real number at x = 0.88"):
        frequency(members, 20, 0.3)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Formula("x/p", 2), "p = 2: f must be 1 at x = 1, but is 0.5"),
        (lambda: Formula("1 - x"), "f must be 0 at x = 0, but is 1"),
        (lambda: Formula("x + p*sin(2*pi*x)", [0.1, 1 / np.pi]), r"at x = 0.333.* at x = 0.666"),
        (lambda: Formula("x + 0*sqrt(0.5 - x)"), "not a finite real number at x = 0.5"),
        (lambda: Formula("x*9^9^9^9"), "not a finite real number"),
        (lambda: Formula(EXPONENTIAL, steepness_range=(1, 900)), "p = 900: f is not a finite"),
        (lambda: Formula("x^p"), "needs its steepness p"),
        (lambda: Formula("x^p", np.nan), "p must be finite"),
        (lambda: Formula("x", steepness_range=(1, 2)), "has no p"),
        (lambda: Formula("x^p", steepness_range=(2, 1)), "0 < low < high"),
        (lambda: Formula("x^p", steepness_range=3), "0 < low < high"),
        (lambda: Formula("x^p", 2).steepness_range(kink=True), "needs a steepness range"),
        (lambda: Formula("x^p", 2, name=""), "name must be"),
        (lambda: Formula(3, 2), "text or a function"),
        (lambda: Formula(lambda x, p: x if x < 1 else 1, 2), "must take two NumPy arrays"),
        (lambda: kink_frequency(Formula("x^p", steepness_range=(1, 9)), 9, 1), "give p too"),
        (lambda: kink_frequency(Formula("x^4"), 9, 1, 1e5, on_failure="nan"), "resistive.*x.4"),
    ],
)
def test_bad_formulas_are_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()


def test_a_bad_f_is_an_input_error():
    with pytest.raises(InputError):
        Formula("2*x")
