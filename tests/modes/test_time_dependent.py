import numpy as np
import pytest
from rounding import rounding
from scipy import special

from flareseis.modes.ideal.solver import ideal_sausage
from flareseis.modes.signal_fit import fit_damped_cosine, fit_fundamental
from flareseis.modes.time_dependent import DifferenceScheme, evolve
from flareseis.profiles import SMOOTH_PROFILES, Layer, PowerLaw, Step, make_profile


def fitted_frequency(profile, contrast, kR, duration=20, **grid):
    run = evolve(profile, contrast, kR, duration, DifferenceScheme(**grid))
    return fit_fundamental(run.times, run.signal).frequency


def test_a_uniform_medium_follows_the_hankel_transform_of_the_pulse():
    kR = 0.7
    run = evolve(Step(), 1 + 1e-12, kR, 4, snapshot_times=[0, 1.5, 4], snapshot_radius=8)

    def exact(r, t):
        q, dq = np.linspace(0, 14, 700, retstep=True)
        spectrum = q * q * np.exp(-q * q / 4) / 4 * dq
        return special.j1(np.outer(r, q)) * spectrum @ np.cos(np.outer(np.hypot(q, kR), t))

    assert run.signal == pytest.approx(exact(1, run.times)[0], abs=1e-4)
    assert run.snapshots == pytest.approx(exact(run.radii, run.snapshot_times).T, abs=2e-4)
    half_step = run.times[1] / 2 + rounding(operations=len(run.times), size=4)
    assert run.snapshot_times == pytest.approx([0, 1.5, 4], abs=half_step)
    assert run.radii[-1] == pytest.approx(8)


@pytest.mark.parametrize(
    ("profile", "contrast", "kR"),
    [
        (PowerLaw(3), 10, 1.2),
        (PowerLaw(3), 10, 0.1),
        (PowerLaw(1), 100, np.pi / 2),
        (PowerLaw(100), 100, np.pi / 100),
        (PowerLaw(1), 30, 6),  # trapped overtones outweigh the fundamental at r = R
        (Layer("linear", 1.25), 100, 0.5),
        (Layer("linear", 0.1), 100, 0.01),
    ],
)
def test_the_signal_rings_at_the_eigenfrequency(profile, contrast, kR):
    fitted, exact = fitted_frequency(profile, contrast, kR), ideal_sausage(profile, contrast, kR)
    assert fitted.real == pytest.approx(exact.real, rel=2e-4)
    assert fitted.imag == pytest.approx(exact.imag, rel=3e-4, abs=0)


@pytest.mark.parametrize("name", SMOOTH_PROFILES)
def test_random_loops_ring_at_their_eigenfrequencies(name):
    random = np.random.default_rng(SMOOTH_PROFILES.index(name))
    for over_cutoff in (random.uniform(0, 0.5), random.uniform(2.5, 4)):
        profile = make_profile(name, random.uniform(*((1, 30) if name == "power" else (0.01, 1))))
        contrast = random.uniform(15, 40)
        kR = over_cutoff * 2.4 / np.sqrt(contrast - 1)
        exact = ideal_sausage(profile, contrast, kR).item()
        assert fitted_frequency(profile, contrast, kR) == pytest.approx(exact, rel=2e-4)


@pytest.mark.parametrize("profile", [PowerLaw(3), Layer("linear", 0.37), Step()], ids=repr)
@pytest.mark.parametrize("spacing", [0.04, 0.037], ids=["R on a node", "R between nodes"])
def test_convergence_is_second_order(profile, spacing):
    spacings = spacing / np.array([1, 2, 4])
    fitted = np.array([fitted_frequency(profile, 10, 0.1, 14, spacing=h) for h in spacings])
    errors = np.abs(fitted - ideal_sausage(profile, 10, 0.1))
    assert -np.diff(np.log2(errors)) == pytest.approx([2, 2], abs=0.2)


@pytest.mark.parametrize("courant", [0.3, 0.8, 0.99])
@pytest.mark.parametrize("snapshot_times", [(), (7.3, 0, 2, 2, 12)])
def test_skipping_cells_changes_nothing(courant, snapshot_times):
    arguments = PowerLaw(3), 10, 0.1, 12, DifferenceScheme(0.05, courant, 100), snapshot_times, 15
    quick, literal = evolve(*arguments), evolve(*arguments, literal=True)
    # Each step rounds values below 1, and the undamped scheme keeps every such error.
    bound = rounding(operations=len(literal.times))
    np.testing.assert_allclose(quick.signal, literal.signal, rtol=0, atol=bound)
    np.testing.assert_allclose(quick.snapshots, literal.snapshots, rtol=0, atol=bound)


def test_overtones_bias_a_single_cosine_fitted_early():
    run = evolve(PowerLaw(3), 10, 0.1, 24)
    early, late = (fit_damped_cosine(run.times, run.signal, t).frequency.imag for t in (0, 10))
    exact = ideal_sausage(PowerLaw(3), 10, 0.1).imag
    assert early / exact < 0.9
    assert late == pytest.approx(exact, rel=5e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"duration": 700}, "echo"),
        ({"duration": 700, "literal": True}, "echo"),
        (
            {
                "grid": DifferenceScheme(outer_radius=20),
                "snapshot_times": [5],
                "snapshot_radius": 19,
            },
            "echo",
        ),
        ({"duration": 0}, "duration"),
        ({"snapshot_times": [6]}, "past the duration"),
        ({"kR": 100}, "unstable"),
        ({"kR": np.nan}, "kR"),
        ({"contrast": 1}, "contrast"),
        ({"profile": PowerLaw([2, 3])}, "one loop"),
    ],
)
def test_bad_runs_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        evolve(**{"profile": Step(), "contrast": 10, "kR": 0.1, "duration": 5} | change)


@pytest.mark.parametrize("field", ["spacing", "courant", "outer_radius"])
@pytest.mark.parametrize("value", [0, 1, np.nan])
def test_bad_grids_are_refused(field, value):
    with pytest.raises(ValueError, match=field):
        DifferenceScheme(**{field: value})
