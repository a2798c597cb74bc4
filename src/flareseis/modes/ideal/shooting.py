"""Shooting from the core to the outer edge, for the sausage (m = 0) and the kink (m = 1).

The equations of `medium.py` are integrated in one Gauss-Legendre collocation step along a path
that the profile gives, one step a leg. Its error falls exponentially with the number of nodes,
and Picard iteration solves it with a few matrix products for a whole batch of loops.
"""

import numpy as np

from flareseis.arrays import Complex, Index, Real
from flareseis.modes.medium import Medium
from flareseis.modes.roots import ArrayFunction
from flareseis.modes.uniform import core_fields, exterior_ratio
from flareseis.profiles.paths import Path, gauss_rule

_MAX_TERMS = 80  # of Picard's series; by then its cancellations have cost every digit
_MAX_DIRECT_NODES = 40  # above this the iteration is faster even for one loop
_LATEST_FIRST_CHECK = 5  # a check costs as much as a term, and seldom passes sooner
_ROUNDING = 1e-15
# BLAS spreads larger products over threads, which is many times slower on a busy machine.
_MAX_PRODUCT = 2**18


def shoot(m: int, path: Path, medium: Medium, d: Complex) -> tuple[Complex, Complex]:
    """(P, u) at the end of the path for the solution that is regular on the axis.

    NaN where the iteration does not settle, which means too few nodes for the oscillations.
    """
    pressure, flux = core_fields(m, medium.core(d), path.start)
    if m:
        pressure, flux = pressure * path.start, flux * path.start
    negligible = max(10.0 ** (-path.nodes / 2), _ROUNDING)  # about the error of so many nodes
    for rise, log_rate, area_rate in path.legs:
        integrals = gauss_rule(len(rise))[1]
        alfven, compressibility = medium.coefficients(d, rise)
        to_pressure = alfven * log_rate
        to_flux = (area_rate * -compressibility).astype(complex, copy=False)
        if m:
            to_flux += log_rate / alfven
        problem = integrals, to_pressure, to_flux, pressure, flux
        if len(d) == 1 and len(rise) <= _MAX_DIRECT_NODES:
            pressure, flux = _solve_directly(*problem)
        else:
            pressure, flux = _solve_by_iteration(*problem, d, negligible)
    return pressure, flux


def _solve_directly(
    integrals: Real, to_pressure: Complex, to_flux: Complex, pressure: Complex, flux: Complex
) -> tuple[Complex, Complex]:
    """For one loop, a single linear solve costs less than the iteration's many small products."""
    pressure_gain, flux_gain = integrals * to_pressure.T, integrals * to_flux.T
    inner = flux_gain[:-1]
    system = np.identity(len(inner)) - inner @ pressure_gain[:-1]
    try:
        fluxes = np.linalg.solve(system, flux + inner.sum(axis=1) * pressure)
    except np.linalg.LinAlgError:  # after an overflow
        return pressure * np.nan, flux
    pressures = pressure + pressure_gain @ fluxes
    return pressures[-1:], flux + flux_gain[-1] @ pressures[:-1]


def _solve_by_iteration(
    integrals: Real,
    to_pressure: Complex,
    to_flux: Complex,
    pressure: Complex,
    flux: Complex,
    d: Complex,
    negligible: float,
) -> tuple[Complex, Complex]:
    nodes = len(to_pressure)
    pressure_term = pressure + _integrate(integrals, to_pressure * flux)
    pressure = pressure_term[-1]
    first_check = min(nodes // 4, _LATEST_FIRST_CHECK)
    for term in range(_MAX_TERMS):
        flux_term = _integrate(integrals, to_flux * pressure_term[:-1])
        pressure_term = _integrate(integrals, to_pressure * flux_term[:-1])
        flux_change, pressure_change = flux_term[-1], pressure_term[-1]
        flux, pressure = flux + flux_change, pressure + pressure_change
        if term % 2 and term >= first_check:
            unsettled = np.abs(flux_change) + np.abs(pressure_change / d) > negligible * (
                np.abs(flux) + np.abs(pressure / d)
            )
            if not np.count_nonzero(unsettled):
                break
    pressure[unsettled] = np.nan
    return pressure, flux


def _integrate(integrals: Real, values: Complex) -> Complex:
    columns = values.view(float)
    if columns.size * len(integrals) <= _MAX_PRODUCT:
        return integrals.dot(columns).view(complex)
    block = max(_MAX_PRODUCT // integrals.size, 2)
    result = np.empty((len(integrals), columns.shape[1]))
    for first in range(0, columns.shape[1], block):
        part = np.s_[:, first : first + block]
        np.matmul(integrals, columns[part], out=result[part])
    return result.view(complex)


def dispersion_function(m: int, medium: Medium, path: Path) -> ArrayFunction:
    """The mismatch at the end of the path as a function of d, which vanishes at a mode."""

    def mismatch(d: Complex, which: Index) -> Complex:
        some, way = medium if len(which) == len(medium.k) else medium.take(which), path.take(which)
        pressure, flux = shoot(m, way, some, d)
        return pressure - flux * exterior_ratio(m, some.exterior(d), way.end)

    return mismatch
