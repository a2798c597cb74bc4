"""Exact solutions where the density is uniform: the loop's core and its surroundings.

The fields are the total pressure P and u = r xi of `medium.py`. Both are continuous at every edge.
"""

import numpy as np

from flareseis.arrays import Complex
from flareseis.modes.bessel import bessel_pair, hankel_quotient, turned_root
from flareseis.modes.medium import Coefficients

# Trapped roots have arg(mu_e^2) = pi, on the principal cut of the square root. These turns, one
# for each m, move the cut clear of the roots: to arg(mu_e^2) = -0.9 pi for the sausage mode, which
# may leak, and to 0 for the kink, which stays evanescent outside as resonance damps it.
_TURNS = (complex(np.exp(0.05j * np.pi)), 1j)


def core_fields(m: int, core: Coefficients, r: np.ndarray | float) -> tuple[Complex, Complex]:
    """(P, u) at r for P ~ J_m(kappa r), divided by r^m and scaled to be entire in D."""
    area = r * r
    order_0, order_1 = bessel_pair(np.asarray(core.wavenumber_squared * area, complex))
    if m == 0:
        return order_0, area * (-0.5 * core.compressibility) * order_1
    return core.alfven * order_1, 2 * order_0 - order_1


def exterior_wavenumber(m: int, outside: Coefficients) -> Complex:
    """mu_e, the kappa outside: positive imaginary if trapped, in the fourth quadrant if leaky."""
    return turned_root(outside.wavenumber_squared, _TURNS[m])


def exterior_ratio(m: int, outside: Coefficients, r: np.ndarray | float) -> Complex:
    """P / u at r for the outgoing or evanescent wave P ~ H_m^(1)(mu_e r); 0 at the cutoff."""
    area = r * r
    quotient = hankel_quotient(np.asarray(outside.wavenumber_squared * area, complex), _TURNS[m])
    return outside.alfven / (quotient - 1) if m else quotient / (area * -outside.compressibility)
