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
from flareseis.profiles.contours import Leg, Path, gauss_rule

_MAX_TERMS = 80  # of Picard's series; by then its cancellations have cost every digit
_MAX_DIRECT_NODES = 40  # above this the iteration is faster even for one loop
_LATEST_FIRST_CHECK = 5  # a check costs as much as a term, and seldom passes sooner
_ROUNDING = 1e-15
# BLAS spreads larger products over threads, which is many times slower on a busy machine.
_MAX_PRODUCT = 2**18
_MAX_VALUES = 10_000  # in a work array; the four of them then stay in the processor's cache


def shoot(m: int, path: Path, medium: Medium, d: Complex) -> tuple[Complex, Complex]:
    """(P, u) at the end of the path for the solution that is regular on the axis.

    NaN where the iteration does not settle, which means too few nodes for the oscillations.
    """
    pressure, flux = core_fields(m, medium.core(d), path.start)
    if m:
        pressure, flux = pressure * path.start, flux * path.start
    negligible = _negligible(m, path.nodes)
    for leg in path.legs:
        nodes = len(leg.rise)
        integrals = gauss_rule(nodes)[1]
        if len(d) == 1 and nodes <= _MAX_DIRECT_NODES:
            pressure, flux = _solve_directly(integrals, *_rates(m, leg, medium, d), pressure, flux)
            continue
        block = max(min(_MAX_PRODUCT // (2 * integrals.size), _MAX_VALUES // nodes), 1)
        if len(d) <= block:
            rates = _rates(m, leg, medium, d)
            pressure, flux = _solve_by_iteration(integrals, *rates, pressure, flux, d, negligible)
            continue
        for first in range(0, len(d), block):
            part = slice(first, first + block)
            rates = _rates(m, Leg(*(array[:, part] for array in leg)), medium.take(part), d[part])
            pressure[part], flux[part] = _solve_by_iteration(
                integrals, *rates, pressure[part], flux[part], d[part], negligible
            )
    return pressure, flux


def _negligible(m: int, nodes: int) -> float:
    """The term at which Picard's series ends: about the error of so many nodes."""
    digits = nodes / 2
    if m:  # the kink's nodes go to the resonance, so each buys fewer digits
        digits = min(digits, 9 + nodes / 12)
    return max(10.0**-digits, _ROUNDING)


def _rates(m: int, leg: Leg, medium: Medium, d: Complex) -> tuple[Complex, Complex]:
    """dP/dt over u, and du/dt over P, at the nodes of a leg."""
    alfven, compressibility = medium.coefficients(d, leg.rise)
    squeeze = leg.area_rate * compressibility if medium.hot else leg.area_rate
    to_flux = leg.log_rate / alfven - squeeze if m else np.negative(squeeze, dtype=complex)
    return alfven * leg.log_rate, to_flux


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
    """Picard's series, each of whose terms is the integral of the one before, times a rate."""
    nodes, loops = to_pressure.shape
    integrand, term = np.empty((nodes, loops), complex), np.empty((nodes + 1, loops), complex)
    # The integrals' matrix is real, so it takes real and imaginary parts as separate columns.
    real_integrand, real_term = integrand.view(float), term.view(float)
    at_nodes, at_end = term[:-1], term[-1]

    def integrate(rate: Complex) -> None:
        np.multiply(rate, at_nodes, out=integrand)
        integrals.dot(real_integrand, out=real_term)

    at_nodes[:] = flux
    integrate(to_pressure)
    term += pressure
    pressure, flux = at_end.copy(), flux.copy()
    first_check = min(nodes // 4, _LATEST_FIRST_CHECK)
    limit: Real | float = np.inf
    for count in range(_MAX_TERMS):
        integrate(to_flux)
        flux += at_end
        integrate(to_pressure)
        pressure += at_end
        # The sums change little by now, so the limit is worked out anew only when it is met.
        if count >= first_check and not np.count_nonzero(np.abs(at_end) > limit):
            limit = negligible * (np.abs(flux * d) + np.abs(pressure))
            if not np.count_nonzero(np.abs(at_end) > limit):
                return pressure, flux
    pressure[np.abs(at_end) > negligible * (np.abs(flux * d) + np.abs(pressure))] = np.nan
    return pressure, flux


def dispersion_function(m: int, medium: Medium, path: Path) -> ArrayFunction:
    """The mismatch at the end of the path as a function of d, which vanishes at a mode."""

    def mismatch(d: Complex, which: Index) -> Complex:
        some, way = medium.subset(which), path.take(which)
        pressure, flux = shoot(m, way, some, d)
        return pressure - flux * exterior_ratio(m, some.exterior(d), way.end)

    return mismatch
