"""The kink harmonics of a thin, semicircular loop whose density falls with height.

With one scale height H inside and outside, the density over that at the apex is

    g(z) = exp((L / (pi H)) (1 - sin(pi z / L)))

and the displacement along the loop obeys xi'' + k^2 g xi = 0, with xi = 0 at both feet. Each
harmonic is then that of a uniform loop with the apex's density and the eigenvalue k as its
wavenumber. The sausage mode does not separate like this.
"""

from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from flareseis.arrays import Real
from flareseis.profiles.contours import gauss_rule

#: The greatest L/H. The feet are then 7e13 times as dense as the apex.
LARGEST_LENGTH_OVER_SCALE_HEIGHT = 100.0

# These leave a relative error below 1e-8.
_NODES, _NODES_PER_HARMONIC, _DEGREE = 36, 4, 36
# The wavenumber changes character at about this L/H, so its interpolant is in ln(1 + L/H / this).
_BEND = 10.0


def stratified_wavenumber(harmonic: int, length_over_scale_height: ArrayLike) -> Real:
    """k L / pi of a kink harmonic, which is `harmonic` itself in a uniform loop.

    NaN unless L/H is between 0 and LARGEST_LENGTH_OVER_SCALE_HEIGHT.
    """
    if harmonic < 1 or harmonic != int(harmonic):
        raise ValueError(f"harmonic must be a whole number from 1 upwards, got {harmonic!r}")
    ratio = np.asarray(length_over_scale_height, float)
    in_range = (ratio >= 0) & (ratio <= LARGEST_LENGTH_OVER_SCALE_HEIGHT)
    x = np.log1p(np.where(in_range, ratio, np.nan) / _BEND)
    return harmonic * np.exp(x * _interpolant(int(harmonic))(x))


@cache
def _interpolant(harmonic: int) -> Chebyshev:
    """ln(wavenumber / harmonic) / x. Dividing by x keeps the uniform loop exact."""

    def exact(x: Real) -> Real:
        wavenumbers = np.array([_solve(harmonic, ratio) for ratio in _BEND * np.expm1(x)])
        return np.log(wavenumbers / harmonic) / x

    end = np.log1p(LARGEST_LENGTH_OVER_SCALE_HEIGHT / _BEND)
    return Chebyshev.interpolate(exact, _DEGREE, domain=[0, end])


def _solve(harmonic: int, length_over_scale_height: float) -> float:
    """The wavenumber, by collocation from a foot (s = 0) to the apex (s = 1)."""
    s, integrals = gauss_rule(_NODES + _NODES_PER_HARMONIC * harmonic)
    once, twice = integrals, integrals @ integrals[:-1]
    # If xi'' = -h then xi = slope s - (h integrated twice). The slope at the foot is such that an
    # odd harmonic has an antinode at the apex, and an even one a node.
    slope = once[-1] if harmonic % 2 else twice[-1]
    green = s * slope - twice[:-1]
    density = np.exp(length_over_scale_height / np.pi * (1 - np.sin(np.pi / 2 * s.T)))
    inverse_squares = np.sort(np.linalg.eigvals(green * density).real)[::-1]
    return 2 / np.pi / np.sqrt(inverse_squares[(harmonic - 1) // 2])
