import numpy as np
import pytest
from rounding import rounding
from scipy.integrate import solve_ivp

from flareseis import (
    ModeNotFoundError,
    PowerLaw,
    Step,
    cutoff_wavenumber,
    sausage_eigenfunction,
    sausage_frequency,
)
from flareseis.profiles import SMOOTH_PROFILES, make_profile


@pytest.mark.parametrize("name", ["step", *SMOOTH_PROFILES])
@pytest.mark.parametrize("over_cutoff", [0.1, 1, 1.5])
def test_agrees_with_direct_integration_from_the_axis(name, over_cutoff):
    profile, radii = make_profile(name, 1.5), np.linspace(0.01, 2.5, 20)
    k = over_cutoff * cutoff_wavenumber(profile, 10)
    omega = sausage_frequency(profile, 10, k)

    def rates(r, fields):
        xi, pressure = fields
        return -pressure - xi / r, (profile.density(r, 10) * omega**2 - k**2) * xi

    direct = solve_ivp(
        rates, (1e-6, 2.5), [-5e-7, 1 + 0j], "DOP853", t_eval=radii, rtol=1e-10, atol=1e-12
    )
    assert np.abs(np.array(sausage_eigenfunction(profile, 10, k, radii)) - direct.y).max() < 1e-6


@pytest.mark.parametrize("profile", [Step(), PowerLaw(0.5)], ids=repr)
def test_is_normalised_on_the_axis(profile):
    on_axis = sausage_eigenfunction(profile, 10, 0.1, 0)
    assert on_axis == pytest.approx((0, 1), abs=rounding(4))


def test_broadcasts():
    radii = [0.5, 1, 3]
    table = sausage_eigenfunction(PowerLaw([[2], [9]]), 10, 1.2, radii)
    assert table.pressure[1] == pytest.approx(
        sausage_eigenfunction(PowerLaw(9), 10, 1.2, radii).pressure
    )
    assert sausage_eigenfunction(PowerLaw(2), 10, 1.2, []).displacement.shape == (0,)


def test_refuses_a_negative_radius():
    with pytest.raises(ValueError, match="r/R must be at least 0"):
        sausage_eigenfunction(Step(), 10, 1, -1)


def test_refuses_a_tail_that_is_lost_to_rounding():
    with pytest.raises(ModeNotFoundError, match="confined too tightly"):
        sausage_eigenfunction(PowerLaw(1), 100, 40, 1)


def test_refuses_radii_at_which_a_leaky_mode_overflows():
    assert np.isfinite(sausage_eigenfunction(Step(), 10, 0.1, 1e3)).all()
    with pytest.raises(ModeNotFoundError, match="overflows at r/R = 100000"):
        sausage_eigenfunction(Step(), 10, 0.1, [1, 1e5])
