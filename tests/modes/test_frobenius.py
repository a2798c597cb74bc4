import numpy as np
import pytest

from flareseis.errors import ModeNotFoundError
from flareseis.modes.frobenius import NoResonanceError, iterated_sausage, pinned_sausage
from flareseis.modes.ideal.solver import ideal_sausage
from flareseis.profiles import Layer, Step

# From independent shooting at contrast 100, good to 1e-7: (kR, l/R, true omega, omega if r_A = R)
LINEAR_LAYERS = [
    (0.5, 0.1, 2.5446536, 2.6551181),
    (0.5, 0.25, 2.5502286, 2.8380157),
    (0.5, 0.5, 2.5638304, 3.1928274),
    (0.5, 0.75, 2.5743920, 3.6330547),
    (0.5, 1, 2.5735918, 4.1988550),
    (0.5, 1.25, 2.5566998, 4.9310390),
    (0.01, 0.1, 2.3696988 - 0.0336565j, 2.4943641 - 0.0349126j),
    (0.01, 0.25, 2.3724186 - 0.0344580j, 2.7004044 - 0.0355563j),
    (0.01, 0.5, 2.3762630 - 0.0371267j, 3.0970365 - 0.0314825j),
    (0.01, 0.75, 2.3715426 - 0.0411075j, 3.5744708 - 0.0223578j),
    (0.01, 1, 2.3514773 - 0.0457349j, 4.1669544 - 0.0129129j),
    (0.01, 1.25, 2.3136589 - 0.0501604j, 4.9168140 - 0.0063240j),
]


@pytest.mark.parametrize(("kR", "width", "true", "pinned"), LINEAR_LAYERS)
def test_reference_frequencies(kR, width, true, pinned):
    assert pinned_sausage(width, 100, kR) == pytest.approx(pinned, abs=1e-7)
    if true.imag:
        with pytest.raises(NoResonanceError, match="no r_A exists"):
            iterated_sausage(width, 100, kR)
    else:
        assert iterated_sausage(width, 100, kR).frequency == pytest.approx(true, abs=1e-7)


@pytest.mark.parametrize("kR", [0.01, 0.5])
def test_pinning_is_harmless_in_a_thin_layer(kR):
    assert pinned_sausage(1e-6, 100, kR) == pytest.approx(ideal_sausage(Step(), 100, kR), rel=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_the_iteration_ends_where_the_alfven_speed_is_the_phase_speed(seed):
    width, contrast, kR = np.random.default_rng(seed).uniform([0.05, 10, 1], [1.5, 300, 3])
    layer, mode = Layer("linear", width), iterated_sausage(width, contrast, kR)
    assert mode.frequency == pytest.approx(ideal_sausage(layer, contrast, kR), rel=1e-8)
    assert mode.frequency.imag == 0
    alfven_speed = layer.density(mode.resonance_radius, contrast) ** -0.5
    assert alfven_speed == pytest.approx(mode.frequency.real / kR, rel=1e-7)
    assert mode.iterations > 1


def test_a_resonance_exists_exactly_for_the_trapped_modes():
    kR = np.linspace(0.23, 0.26, 301)
    first_trapped = np.argmax(ideal_sausage(Layer("linear", 1), 100, kR).imag == 0)
    assert pinned_sausage(1, 100, kR[first_trapped]).imag < 0
    mode = iterated_sausage(1, 100, kR[first_trapped])
    assert mode.resonance_radius == pytest.approx(1.5, abs=1e-4)
    with pytest.raises(NoResonanceError):
        iterated_sausage(1, 100, kR[first_trapped - 1])


def test_the_outer_edge_must_be_within_the_radius_of_convergence():
    with pytest.raises(ModeNotFoundError, match="diverges at the outer edge"):
        iterated_sausage(1.6, 100, 5)


@pytest.mark.parametrize("solve", [pinned_sausage, iterated_sausage])
def test_too_short_a_series_raises(solve):
    with pytest.raises(ModeNotFoundError, match="more terms"):
        solve(1.25, 100, 0.5, terms=14)


@pytest.mark.parametrize("solve", [pinned_sausage, iterated_sausage])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [((2, 100, 0.5), "width"), (([1, 0.5], 100, 0.5), "single"), ((1, 100, 0.5, 2), "terms")],
)
def test_bad_arguments_are_refused(solve, arguments, message):
    with pytest.raises(ValueError, match=message):
        solve(*arguments)
