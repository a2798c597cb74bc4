import numpy as np
import pytest
from scipy import special

from flareseis.modes.uniform import core_fields, exterior_ratio


@pytest.mark.parametrize("largest", [3.99, 12])
def test_the_core_is_a_bessel_function_for_a_large_batch_too(largest):
    x = np.linspace(0.01, largest, 200) * np.exp(1j * np.linspace(-9, 0, 200))
    pressure, flux = core_fields(0, x * x, np.ones(200))
    assert pressure == pytest.approx(special.jv(0, x), rel=1e-13, abs=1e-14)
    assert flux == pytest.approx(-special.jv(1, x) / x, rel=1e-13, abs=1e-14)


@pytest.mark.parametrize("m", [0, 1])
def test_the_outside_has_no_pressure_at_the_cutoff(m):
    assert abs(exterior_ratio(m, np.zeros(1, complex), np.ones(1))) < 1e-100
