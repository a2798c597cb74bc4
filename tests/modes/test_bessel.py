import numpy as np
import pytest
from rounding import rounding
from scipy import special

from flareseis.modes.bessel import hankel_quotient


@pytest.mark.parametrize("largest", [1e-6, 0.3, 2.99, 12])
@pytest.mark.parametrize("turn", [np.exp(0.05j * np.pi), 1j])
def test_the_series_give_scipys_hankel_functions_on_the_chosen_branch(largest, turn):
    z = np.linspace(0.01, 1, 200) * largest * turn * np.exp(1.5j * np.cos(np.arange(200)))
    expected = z * special.hankel1(0, z) / special.hankel1(1, z)
    # Terms as large as I_0(3) = 5 cancel down to K_0(3) = 0.035.
    bound = rounding(operations=20, size=150)
    assert np.abs(hankel_quotient(z * z, turn) / expected - 1).max() < bound


def test_a_zero_or_a_missing_value_spoils_no_other():
    squares = np.append([0, np.nan], np.full(100, -4 + 0j))
    with np.errstate(invalid="ignore"):
        zero, missing, *others = hankel_quotient(squares, 1j)
    assert abs(zero) < 1e-100
    assert np.isnan(missing)
    assert others == pytest.approx([-2 * special.k0(2) / special.k1(2)] * 100, rel=1e-12)
