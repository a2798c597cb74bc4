"""Bessel and Hankel functions of orders 0 and 1, for arrays of complex arguments.

A fundamental mode needs them at small arguments only. There their power series, summed for a whole
array in one matrix product, are ten times faster than SciPy's functions, which take the rest.
The series are in x = -z^2 / 4 (Abramowitz and Stegun 1964, 9.1.10, 9.6.11 and 9.6.13).
"""

import cmath

import numpy as np
from scipy import special

from flareseis.arrays import Complex, Real

_ORDERS = np.arange(16)
_HARMONIC = special.digamma(_ORDERS + 1)  # the harmonic numbers, less Euler's constant
_J0 = special.factorial(_ORDERS) ** -2
_J1 = _J0 / (_ORDERS + 1)
_BESSEL_SERIES = np.array([_J0, _J1])
_HANKEL_SERIES = np.array([_J0, _J1, _J0 * _HARMONIC, _J1 * (_HARMONIC + 0.5 / (_ORDERS + 1))])
# Up to these |x| the series are complete to rounding. Hankel's lose two digits to cancellation.
_BESSEL_LIMIT, _HANKEL_LIMIT = 4, 2.25
# The |x| up to which the first 1, 2, ... terms are enough: the next is below 1e-17.
_REACH = (1e-17 / _J0[1:]) ** (1 / _ORDERS[1:])
_LEAST_SERIES_SIZE = 40  # for fewer values SciPy's functions are faster
#: Stands for z = 0, where Hankel functions are singular but their ratios are not.
NEARLY_ZERO = 1e-100j


def bessel_pair(z_squared: Complex) -> Complex:
    """J_0(z) and 2 J_1(z) / z, along a new first axis."""
    x = z_squared * -0.25
    if x.size < _LEAST_SERIES_SIZE:
        return _scipy_bessel_pair(x)
    size = np.abs(x)
    far, pair = size > _BESSEL_LIMIT, _sums(_BESSEL_SERIES, x, size)
    if far.any():
        pair[:, far] = _scipy_bessel_pair(x[far])
    return pair


def hankel_quotient(z_squared: Complex, turn: complex) -> Complex:
    """z H_0(z) / H_1(z) for Hankel functions of the first kind, and z = `turned_root`."""
    if z_squared.size < _LEAST_SERIES_SIZE:
        return _scipy_hankel_quotient(z_squared, turn)
    x = (z_squared + NEARLY_ZERO**2) * -0.25
    size = np.abs(x)
    # This is ln(-i z / 2), the logarithm in the series of K_0(-i z) and K_1(-i z).
    phase = np.angle(x * -(turn**-2)) / 2 + (cmath.phase(turn) - np.pi / 2)
    logarithm = np.log(size) / 2 + 1j * phase
    j0, j1, k0, k1 = _sums(_HANKEL_SERIES, x, size)
    quotient = 2 * x * (logarithm * j0 - k0) / (0.5 + x * (logarithm * j1 - k1))
    far = size > _HANKEL_LIMIT
    if far.any():
        quotient[far] = _scipy_hankel_quotient(z_squared[far], turn)
    return quotient


def turned_root(z_squared: np.ndarray, turn: complex) -> Complex:
    """The square root that lies within a right angle of the unit number `turn`."""
    return turn * np.sqrt(z_squared * turn**-2)


def _scipy_bessel_pair(x: Complex) -> Complex:
    return np.array([special.hyp0f1(1, x), special.hyp0f1(2, x)])


def _scipy_hankel_quotient(z_squared: Complex, turn: complex) -> Complex:
    z = turned_root(z_squared, turn) + NEARLY_ZERO
    return z * special.hankel1e(0, z) / special.hankel1e(1, z)


def _sums(series: Real, x: Complex, size: Real) -> Complex:
    """The sum of each row of coefficients, for an array of x and their sizes |x|."""
    terms = max(int(_REACH.searchsorted(size.max())) + 1, 2)
    powers = np.empty((terms, x.size), complex)
    powers[0], powers[1] = 1, x.ravel()
    for known in (2, 4, 8):
        if known < terms:
            higher = powers[known : 2 * known]
            np.multiply(powers[: len(higher)], powers[known // 2] ** 2, out=higher)
    return series[:, :terms].dot(powers.view(float)).view(complex).reshape(-1, *x.shape)
