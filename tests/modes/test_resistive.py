import numpy as np
import pytest

from flareseis.errors import ModeNotFoundError
from flareseis.modes.ideal.solver import ideal_kink
from flareseis.modes.resistive import branch as resistive_branch
from flareseis.modes.resistive import path as resistive_path
from flareseis.modes.resistive.branch import Branch
from flareseis.modes.resistive.path import ResonantPath
from flareseis.modes.resistive.solver import resistive_kink, resistive_sweep, saturated_kink
from flareseis.profiles import LAYER_SHAPES, Layer, PowerLaw, Step

K = 0.1 * np.pi

# Contrast 20, by staggered differences with extrapolation; good to 2e-7.
REFERENCE = {
    (2, 1e10): 0.5178868 - 0.1247468j,
    (2, 1e7): 0.5178868 - 0.1247468j,
    (2, 1e5): 0.5178925 - 0.1247440j,
    (2, 1e4): 0.5178647 - 0.1247687j,
    (5, 1e10): 0.4559535 - 0.0550052j,
    (5, 1e7): 0.4559536 - 0.0550051j,
    (5, 1e5): 0.4559614 - 0.0550002j,
    (5, 1e4): 0.4559839 - 0.0549732j,
    (5, 1e3): 0.4575251 - 0.0499481j,
    (20, 1e10): 0.4285888 - 0.0139814j,
    (20, 1e7): 0.4285889 - 0.0139812j,
    (20, 1e5): 0.4285978 - 0.0139662j,
    (20, 1e4): 0.4285287 - 0.0129566j,
    (20, 1e3): 0.4218869 - 0.0153531j,
    (100, 1e10): 0.4216795 - 0.0027972j,
    (100, 1e7): 0.4216796 - 0.0027960j,
    (100, 1e5): 0.4213451 - 0.0025036j,
    (100, 1e4): 0.4194464 - 0.0039221j,
    (100, 1e3): 0.4147472 - 0.0113276j,
}


def random_loops(seed, count):
    rng = np.random.default_rng(seed)

    def log_uniform(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high)))

    names = ["power", *LAYER_SHAPES]
    for name in (names * count)[:count]:
        if name == "power":
            profile = PowerLaw(log_uniform(2, 500))
        else:
            profile = Layer(name, log_uniform(0.01, 0.3))
        yield profile, log_uniform(1.5, 1000), log_uniform(0.005, 1)


@pytest.mark.parametrize(("mu", "reynolds"), REFERENCE)
def test_matches_reference(mu, reynolds):
    omega = resistive_kink(PowerLaw(mu), 20, K, reynolds)
    assert omega == pytest.approx(REFERENCE[mu, reynolds], rel=3e-7)


def test_plateau_is_approached_as_one_over_reynolds():
    gaps = resistive_sweep(PowerLaw(20), 20, K, [1e7, 1e8, 1e9]) - ideal_kink(PowerLaw(20), 20, K)
    assert gaps[:-1] / gaps[1:] == pytest.approx([10, 10], rel=0.02)


def test_step_is_damped_by_a_boundary_layer():
    gaps = resistive_sweep(Step(), 20, K, [1e8, 1e10]) - ideal_kink(Step(), 20, K)
    assert gaps[0] / gaps[1] == pytest.approx(10, rel=0.01)
    assert (gaps.imag < 0).all()


def test_sweep_keeps_the_order_and_shape_of_its_input():
    reynolds = np.array([[1e4, 1e10, 1e3], [1e5, 1e4, 1e7]])
    expected = [[REFERENCE[20, number] for number in row] for row in reynolds]
    np.testing.assert_allclose(resistive_sweep(PowerLaw(20), 20, K, reynolds), expected, rtol=3e-7)


def test_steepness_matters_on_the_plateau_but_not_in_the_resistive_regime():
    reynolds = np.geomspace(1e2, 1e9, 15)
    gentle, steep = (-resistive_sweep(PowerLaw(mu), 20, K, reynolds).imag for mu in (20, 100))
    assert gentle[0] == pytest.approx(steep[0], rel=0.1)
    assert gentle[-1] / steep[-1] == pytest.approx(5, rel=0.01)


@pytest.mark.parametrize(
    "loop", list(random_loops(seed=1, count=15)), ids=lambda loop: loop[0].name
)
def test_shorter_steps_stay_on_the_same_branch(loop):
    careful = Branch(ResonantPath(*loop, complex(ideal_kink(*loop))), pace=0.2)
    assert resistive_kink(*loop, 1e3) == pytest.approx(careful.verified(careful.at(1e3)), rel=1e-7)


@pytest.mark.parametrize(
    "loop", list(random_loops(seed=2, count=25)), ids=lambda loop: loop[0].name
)
def test_saturates_at_the_ideal_quasi_mode(loop):
    result, ideal = saturated_kink(*loop, tolerance=1e-5), complex(ideal_kink(*loop))
    assert result.frequency == pytest.approx(ideal, rel=2e-6)
    assert result.frequency.imag == pytest.approx(ideal.imag, rel=2e-6)


def test_saturation_stops_at_the_first_decade_within_tolerance():
    result = saturated_kink(PowerLaw(50), 20, K, tolerance=1e-4, start_reynolds=3e3)
    omega = resistive_sweep(PowerLaw(50), 20, K, result.reynolds / np.array([100, 10, 1]))
    changes = np.abs(1 - omega.imag[:-1] / omega.imag[1:])
    assert np.log10(result.reynolds / 3e3) == pytest.approx(round(np.log10(result.reynolds / 3e3)))
    assert result.frequency == pytest.approx(omega[-1], rel=1e-10)
    assert changes[0] > 1e-4 > changes[1] == pytest.approx(result.change, rel=1e-3)


@pytest.mark.parametrize(
    ("profile", "tolerance", "reason"),
    [(Step(), 1e-3, "never saturates"), (PowerLaw(20), 1e-30, "Rm = ")],
)
def test_unreachable_saturation_is_refused(profile, tolerance, reason):
    with pytest.raises(ModeNotFoundError, match=reason):
        saturated_kink(profile, 20, K, tolerance=tolerance)


def test_lost_branch_is_refused():
    with pytest.raises(ModeNotFoundError, match="cannot be followed below Rm"):
        resistive_kink(PowerLaw(20), 20, K, 1e-3)


def test_branch_that_grazes_the_alfven_modes_is_refused():
    loop = Layer("linear", 0.412), 20, 0.3
    plateau = Branch(ResonantPath(*loop, complex(ideal_kink(*loop)))).plateau_reynolds
    assert resistive_kink(*loop, 2 * plateau) == pytest.approx(ideal_kink(*loop), rel=1e-5)
    with pytest.raises(ModeNotFoundError, match="too many resistive Alfven modes"):
        resistive_kink(*loop, 1e3)


def test_unconverged_value_is_refused(monkeypatch):
    monkeypatch.setattr(resistive_branch, "_DEGREE", 2)
    with pytest.raises(ModeNotFoundError, match="does not converge"):
        resistive_kink(PowerLaw(5), 20, K, 1e7)


def test_oversized_mesh_is_refused(monkeypatch):
    monkeypatch.setattr(resistive_path, "MAX_ELEMENTS", 10)
    with pytest.raises(ModeNotFoundError, match="more than 10 elements"):
        resistive_kink(PowerLaw(5), 20, K, 1e7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((PowerLaw(5), 20, K, 0), "reynolds"),
        ((PowerLaw(5), 20, K, np.inf), "reynolds"),
        ((PowerLaw(5), 1, K, 1e5), "contrast"),
        ((PowerLaw(5), 20, 0, 1e5), "kR"),
        ((PowerLaw(5), [10, 20], K, 1e5), "single number"),
        ((PowerLaw([5, 6]), 20, K, 1e5), "one loop"),
    ],
)
def test_invalid_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        resistive_kink(*arguments)
