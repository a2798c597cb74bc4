import numpy as np
import pytest
from astropy import units
from rounding import rounding

from flareseis import Layer, PowerLaw, Step
from flareseis.profiles import LAYER_SHAPES, SMOOTH_PROFILES, make_profile


@pytest.mark.parametrize("name", SMOOTH_PROFILES)
def test_density_falls_steadily_between_the_edges(name):
    profile = make_profile(name, 1.5)
    across = profile.density(np.linspace(profile.inner_edge, profile.outer_edge, 50), 4)
    assert (np.diff(across) < 0).all()
    radii = [0, profile.inner_edge, profile.outer_edge, 9]
    assert profile.density(radii, 4) == pytest.approx([1, 1, 0.25, 0.25], abs=rounding(6))


@pytest.mark.parametrize(
    ("profile", "rise"),
    [
        (PowerLaw(2), 0.81),
        (Layer("linear", 0.4), 1 / 4),
        (Layer("parabolic", 0.4), 1 / 16),
        (Layer("inverse-parabolic", 0.4), 7 / 16),
        (Layer("sine", 0.4), (2 - np.sqrt(2)) / 4),
        (Step(), 0),
    ],
    ids=repr,
)
def test_rise_at_nine_tenths_of_the_radius(profile, rise):
    assert profile.rise(0.9) == pytest.approx(rise)


def test_step_is_uniform_on_either_side():
    assert Step().density([0, 0.999, 1.001], 4).tolist() == [1, 1, 0.25]


@pytest.mark.parametrize("shape", LAYER_SHAPES.values(), ids=LAYER_SHAPES)
def test_shapes_invert_below_the_real_axis(shape):
    s = np.array([0.1 - 0.2j, 0.5, 0.9 - 0.3j])
    assert shape.inverse(shape.rise(s)) == pytest.approx(s)


@pytest.mark.parametrize("name", SMOOTH_PROFILES)
def test_steepness_broadcasts(name):
    table = make_profile(name, [[0.5], [1.5]]).density([0.8, 0.9, 1.1], 10)
    assert table[1] == pytest.approx(make_profile(name, 1.5).density([0.8, 0.9, 1.1], 10))


def test_a_profile_keeps_its_own_copy_of_the_steepness():
    mu = np.array([2.0])
    profile = PowerLaw(mu)
    mu[0] = -1
    assert profile.steepness == 2


def test_a_ratio_of_lengths_is_reduced_to_a_number():
    assert Layer("sine", 500 * units.km / (2 * units.Mm)).steepness == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: PowerLaw(0), "mu must be above 0"),
        (lambda: PowerLaw([3, np.inf]), "mu must be .* finite, got inf"),
        (lambda: PowerLaw("3"), "mu must be a real number"),
        (lambda: PowerLaw(True), "mu must be a real number"),
        (lambda: PowerLaw(np.ma.masked_less([1, 3], 2)), "mu has masked"),
        (lambda: Layer("sine", 2), "l/R must be above 0 and below 2, got 2"),
        (lambda: Layer("sine", 500 * units.km), "l/R must be dimensionless"),
        (lambda: Layer("cosine", 0.3), "one of linear, .* got 'cosine'"),
        (lambda: Layer(0.3, "sine"), "layer shape must be"),
        (lambda: make_profile("gaussian", 1), "one of step, power, .* got 'gaussian'"),
        (lambda: make_profile("power"), "mu .* got nan"),
        (lambda: Step().density(-1, 10), "r/R must be at least 0"),
        (lambda: Step().density(1, 1), "contrast must be above 1"),
    ],
)
def test_invalid_arguments_are_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()
