"""Exact solutions where the density is uniform: the loop's core and its surroundings.

The fields are the total pressure P and u = r xi of `medium.py`. Both are continuous at every edge.
"""

import numpy as np
from scipy import special

from flareseis.arrays import Complex
from flareseis.modes.medium import Coefficients

# Trapped roots have arg(mu_e^2) = pi, on the principal cut of the square root. These turns, one
# for each m, move the cut clear of the roots: to arg(mu_e^2) = -0.9 pi for the sausage mode, which
# may leak, and to 0 for the kink, which stays evanescent outside as resonance damps it.
_TURNS = (np.exp(0.05j * np.pi), 1j)
# Up to this limit the series is exact to rounding. It covers the core of a fundamental mode.
_SERIES, _SERIES_LIMIT = special.factorial(np.arange(16)) ** -2, 4
_LEAST_SERIES_SIZE = 100  # for fewer values SciPy's function is faster
#: Stands for mu_e = 0 at the cutoff, where Hankel functions are singular but their ratios are not.
NEARLY_ZERO = 1e-100j


def core_fields(m: int, core: Coefficients, r: np.ndarray) -> tuple[Complex, Complex]:
    """(P, u) at r for P ~ J_m(kappa r), divided by r^m and scaled to be entire in D."""
    argument = np.asarray(core.wavenumber_squared * (r * r / -4), dtype=complex)
    order_0, order_1 = _bessel_pair(argument)
    if m == 0:
        return order_0, -r * r / 2 * core.compressibility * order_1
    return core.alfven * order_1, 2 * order_0 - order_1


def _bessel_pair(x: Complex) -> tuple[Complex, Complex]:
    """0F1(1; x) and 0F1(2; x). For a large batch their series is several times faster."""
    if x.size < _LEAST_SERIES_SIZE or not np.abs(x).max() < _SERIES_LIMIT:
        return special.hyp0f1(1, x), special.hyp0f1(2, x)
    order_0, order_1 = np.zeros_like(x), np.zeros_like(x)
    for n, coefficient in reversed(list(enumerate(_SERIES))):
        order_0 *= x
        order_0 += coefficient
        order_1 *= x
        order_1 += coefficient / (n + 1)
    return order_0, order_1


def exterior_wavenumber(m: int, outside: Coefficients) -> Complex:
    """mu_e, the kappa outside: positive imaginary if trapped, in the fourth quadrant if leaky."""
    return _TURNS[m] * np.sqrt(outside.wavenumber_squared / _TURNS[m] ** 2)


def exterior_ratio(m: int, outside: Coefficients, r: np.ndarray) -> Complex:
    """P / u at r for the outgoing or evanescent wave P ~ H_m^(1)(mu_e r); 0 at the cutoff."""
    z = exterior_wavenumber(m, outside) * r
    z = z + NEARLY_ZERO
    quotient = z * special.hankel1e(0, z) / special.hankel1e(1, z)
    return outside.alfven / (quotient - 1) if m else -quotient / (r * r * outside.compressibility)
