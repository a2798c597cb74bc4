"""The resistive solver against the five MHD equations, differenced on a real grid with a wall."""

import numpy as np
import pytest

from flareseis.errors import ModeNotFoundError
from flareseis.modes.ideal.solver import ideal_kink
from flareseis.modes.resistive.real_grid import nearest_eigenvalue
from flareseis.modes.resistive.solver import resistive_kink
from flareseis.profiles import Layer, PowerLaw, Step


def extrapolated(*problem):
    return nearest_eigenvalue(*problem)[0]


@pytest.mark.parametrize(
    ("profile", "contrast", "k", "reynolds"),
    [
        (Layer("linear", 0.3), 20, 0.3, 1e4),
        (Layer("linear", 0.05), 3, 1.0, 1e3),
        (Layer("parabolic", 0.5), 100, 0.2, 1e4),
        (Layer("inverse-parabolic", 0.25), 10, 0.5, 1e4),
        (Layer("sine", 0.6), 5, 0.1, 2e4),
        (Layer("sine", 0.2), 1000, 0.6, 1e3),
        (PowerLaw(2.5), 1.5, 0.4, 1e4),
        (PowerLaw(10), 20, 0.1 * np.pi, 1e2),
        (Step(), 20, 0.3, 1e3),
    ],
    ids=repr,
)
def test_agrees_with_finite_differences(profile, contrast, k, reynolds):
    omega = resistive_kink(profile, contrast, k, reynolds)
    assert omega == pytest.approx(extrapolated(profile, contrast, k, reynolds, omega), rel=1e-6)


def test_no_eigenvalue_approaches_the_quasi_mode_of_a_refused_layer():
    def distances(profile):
        ideal = complex(ideal_kink(profile, 20, 0.3))
        return [abs(extrapolated(profile, 20, 0.3, rm, ideal) / ideal - 1) for rm in (1e4, 1e5)]

    # Both layers are damped about as fast, so rounding on the real grid is not the difference.
    thick = Layer("inverse-parabolic", 0.7)
    with pytest.raises(ModeNotFoundError, match="no resistive eigenvalue tends to it"):
        resistive_kink(thick, 20, 0.3, 1e9)
    assert min(distances(thick)) > 0.01
    before, after = distances(Layer("linear", 0.35))
    assert after < before / 5 < 0.005
