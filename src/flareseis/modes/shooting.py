"""Shooting from the core to the outer edge, for the sausage (m = 0) and the kink (m = 1).

The equations of `uniform.py` are integrated in one Gauss-Legendre collocation step along a path
of `paths.py`. Its error falls exponentially with the number of nodes, and Picard iteration
solves it with a few matrix products for a whole batch of loops.
"""

import numpy as np

from flareseis.arrays import Complex, Index, Real
from flareseis.modes.loops import Loops
from flareseis.modes.paths import Path, detour_path, gauss_rule, real_path
from flareseis.modes.roots import ArrayFunction
from flareseis.modes.uniform import core_fields, exterior_ratio

_MAX_TERMS = 80


def shoot(m: int, path: Path, d: Complex, drop: Complex) -> tuple[Complex, Complex]:
    """(P, u) at the end of the path for D = d - drop f(r), regular on the axis.

    NaN where the iteration does not settle, which means too few nodes for the oscillations.
    """
    nodes = len(path.rise)
    integrals = gauss_rule(nodes)[1]
    local_d = d - drop * path.rise
    to_pressure = local_d * path.log_rate
    to_flux = path.log_rate / local_d - path.area_rate if m else -path.area_rate.astype(complex)

    def integrate(values: Complex) -> Complex:
        return (integrals @ values.view(float)).view(complex)

    pressure, flux = (field * path.start**m for field in core_fields(m, d, path.start))
    pressure_term = pressure + integrate(to_pressure * flux)
    pressure = pressure_term[-1].copy()
    negligible = max(10.0 ** (-nodes / 2), 1e-15)
    for term in range(_MAX_TERMS):
        flux_term = integrate(to_flux * pressure_term[:-1])
        pressure_term = integrate(to_pressure * flux_term[:-1])
        flux += flux_term[-1]
        pressure += pressure_term[-1]
        if term % 2:
            unsettled = np.abs(flux_term[-1]) + np.abs(pressure_term[-1] / d) > negligible * (
                np.abs(flux) + np.abs(pressure / d)
            )
            if not unsettled.any():
                break
    pressure[unsettled] = np.nan
    return pressure, flux


def dispersion_function(m: int, loops: Loops, nodes: int, near: Complex) -> ArrayFunction:
    """The mismatch at the outer edge as a function of d, which vanishes at a mode.

    For the kink it holds in the neighbourhood of d = `near`, which sets the path.
    """
    path = detour_path(loops, nodes, near) if m else real_path(loops, nodes)

    def mismatch(d: Complex, which: Index) -> Complex:
        some = loops.take(which)
        pressure, flux = shoot(m, path.take(which), d, some.drop(d))
        return pressure - flux * exterior_ratio(m, some.exterior(d), some.outer_edge)

    return mismatch
