"""Linear resistive MHD of a cold cylinder for m = 1, with uniform eta = 1/Rm.

The momentum equation and Ohm's law give E_perp = (eta + i / (rho omega)) J_perp and
E_z = eta J_z. With e = E / (i omega), the five equations for v_r, v_theta and b reduce exactly
to a symmetric system for x = (u, a) = (-r e_theta, e_z) and y = (b_z, r b_theta):

    y = M x',    M = [[-D, k], [k, 1 - r^2 q]] r / (r^2 D - 1),
    y' = B x,    B = [[D, -k], [-k, i omega Rm r^2 - 1]] / r,

where q = rho omega^2 / (1 - i rho omega / Rm) and D = q - k^2. Both x and y are continuous at
every edge. As Rm grows, a vanishes, and u and b_z become the ideal r xi and total pressure.
Each symmetric matrix is returned as its entries (uu, ua, aa), along a new first axis.
"""

import numpy as np
from scipy import special

from flareseis.arrays import Complex

Values = complex | np.ndarray


def stiffness(r: Values, rho: Values, k: float, omega: Values, reynolds: Values) -> Complex:
    """M, the coefficient of x'."""
    q = _inertia(rho, omega, reynolds)
    d = q - k * k
    factor = r / (r * r * d - 1)
    return np.array([-d * factor, k * factor, (1 - r * r * q) * factor])


def mass(r: Values, rho: Values, k: float, omega: Values, reynolds: Values) -> Complex:
    """B, the coefficient of x."""
    uu = (_inertia(rho, omega, reynolds) - k * k) / r
    return np.array([uu, np.broadcast_to(-k / r, uu.shape), 1j * omega * reynolds * r - 1 / r])


def alfven_wavenumber_squared(rho: Values, k: Values, omega: Values, reynolds: Values) -> Complex:
    """kappa^2 of the resistive Alfven wave, which varies as exp(+-i kappa r)."""
    return 1j * omega * reynolds * (1 - k * k / _inertia(rho, omega, reynolds))


def uniform_admittance(
    r: float, rho: float, k: float, omega: Values, reynolds: Values, *, core: bool
) -> Complex:
    """N in y = N x at the edge r of a uniform core, or of uniform surroundings.

    The exact solution there is a fast wave, b_z ~ Z_1(sqrt(D) r), plus an Alfven wave,
    a ~ Z_1(kappa r). Z is J in the core and the decaying H^(1) outside, so there is no wall.
    """
    q = _inertia(rho, omega, reynolds)
    d = q - k * k
    z = 1j * r * np.sqrt(-np.array([d, alfven_wavenumber_squared(rho, k, omega, reynolds)]))
    bessel = special.jve if core else special.hankel1e
    fast, alfven = z * bessel(0, z) / bessel(1, z) - 1  # r Z_1' / Z_1
    return np.array([d / fast, -k / fast, (k * k / fast - q * alfven) / d])


def _inertia(rho: Values, omega: Values, reynolds: Values) -> Complex:
    """q, the resistive form of rho omega^2."""
    return np.asarray(rho * omega * omega / (1 - 1j * rho * omega / reynolds))
