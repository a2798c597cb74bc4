import numpy as np
import pytest
from rounding import rounding
from scipy import special

from flareseis.modes.medium import Coefficients
from flareseis.modes.uniform import core_fields, exterior_ratio


@pytest.mark.parametrize("largest", [3.99, 12])
def test_the_core_is_a_bessel_function_for_a_large_batch_too(largest):
    x = np.linspace(0.01, largest, 200) * np.exp(1j * np.linspace(-9, 0, 200))
    pressure, flux = core_fields(0, Coefficients(x * x), np.ones(200))
    # The series has under 20 terms, whose sizes add up to I_0(|x|). SciPy's J loses no more.
    bound = rounding(operations=20, size=special.i0(np.abs(x)))
    assert (np.abs(pressure - special.jv(0, x)) < bound).all()
    assert (np.abs(flux + special.jv(1, x) / x) < bound).all()


@pytest.mark.parametrize("m", [0, 1])
def test_the_outside_has_no_pressure_at_the_cutoff(m):
    assert abs(exterior_ratio(m, Coefficients(np.zeros(1, complex)), np.ones(1))) < 1e-100
