"""Radial structure of the fundamental sausage mode."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from flareseis.arrays import Complex, Real, checked
from flareseis.errors import ModeNotFoundError
from flareseis.modes.batch import Batch, flat_batch
from flareseis.modes.bessel import NEARLY_ZERO
from flareseis.modes.ideal.shooting import shoot
from flareseis.modes.ideal.solver import ideal_sausage
from flareseis.modes.medium import Coefficients
from flareseis.modes.uniform import core_fields, exterior_ratio, exterior_wavenumber
from flareseis.profiles import Profile

_NODES = 64  # as many as the solver's careful pass starts with
_LARGEST_JUMP = 1e-6  # in the pressure at the edge, where the two solutions must join


class Eigenfunction(NamedTuple):
    """xi_r / R and the total pressure over rho_i v_Ai^2, scaled to a pressure of 1 on the axis."""

    displacement: Complex
    pressure: Complex


def sausage_eigenfunction(
    profile: Profile,
    contrast: ArrayLike,
    kR: ArrayLike,
    r: ArrayLike,
    *,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
) -> Eigenfunction:
    """The sausage mode's displacement and total pressure: P' = D xi and (r xi)' = -r C P.

    Here D = rho (omega^2 - k^2 v_A^2), and the compressibility C is 1 in a cold loop (see
    `sausage_frequency`). Both fields are complex, and the pressure is 1 on the axis. A
    leaky mode grows with distance outside the loop, as exp(|Im mu_e| r).

    Parameters
    ----------
    profile, contrast, kR
        As for `sausage_frequency`.
    r : float or array
        Radii r/R >= 0. All arguments broadcast like NumPy.
    beta, temperature_ratio : float or array, optional
        As for `sausage_frequency`.

    Raises
    ------
    ValueError
        If an argument is invalid.
    ModeNotFoundError
        If there is no mode, or its tail is lost to rounding before the loop's edge, or a leaky
        mode has grown beyond the range of floating-point numbers at r.

    Examples
    --------
    >>> from flareseis import Step, sausage_eigenfunction
    >>> displacement, pressure = sausage_eigenfunction(Step(), contrast=10, kR=1.2, r=0)
    >>> print(f"{pressure.real:.1f}")
    1.0
    """
    omega, radius = np.broadcast_arrays(
        ideal_sausage(profile, contrast, kR, beta=beta, temperature_ratio=temperature_ratio),
        checked("r/R", r, above=0, or_equal=True),
    )
    k = np.broadcast_to(kR, omega.shape, subok=True)
    batch, shape = flat_batch(0, profile, contrast, k, beta, temperature_ratio)
    radius, medium, edge = radius.ravel(), batch.medium, batch.profile.span[1]
    d = omega.ravel() ** 2 - medium.k**2

    edge_pressure, edge_flux = _interior(batch, d, edge)
    jump = edge_pressure - edge_flux * exterior_ratio(0, medium.exterior(d), edge)
    if not (np.abs(jump) < _LARGEST_JUMP).all():
        raise ModeNotFoundError(
            "the sausage mode is confined too tightly to the axis for its eigenfunction to be "
            "integrated to the loop's edge; use a smaller kR"
        )
    pressure, flux = _interior(batch, d, np.minimum(radius, edge))
    outside = np.flatnonzero(radius > edge)
    exterior = medium.take(outside).exterior(d[outside])
    with np.errstate(all="ignore"):
        flux[outside] *= _exterior_growth(exterior, edge[outside], radius[outside])
        pressure[outside] = flux[outside] * exterior_ratio(0, exterior, radius[outside])
    overflowed = ~(np.isfinite(pressure) & np.isfinite(flux))
    if overflowed.any():
        raise ModeNotFoundError(
            f"the eigenfunction overflows at r/R = {radius[overflowed].min():g}, since a leaky "
            "mode grows exponentially with distance from the loop; use smaller radii"
        )
    displacement = flux / np.where(radius > 0, radius, 1)
    return Eigenfunction(displacement.reshape(shape)[()], pressure.reshape(shape)[()])


def _interior(batch: Batch, d: Complex, r: Real) -> tuple[Complex, Complex]:
    pressure, flux = core_fields(0, batch.medium.core(d), r)
    beyond = np.flatnonzero(r > batch.profile.span[0])
    if beyond.size:
        some = batch.take(beyond)
        path = some.profile.real_path(_NODES, r[beyond], hot=some.medium.hot)
        pressure[beyond], flux[beyond] = shoot(0, path, some.medium, d[beyond])
    return pressure, flux


def _exterior_growth(outside: Coefficients, edge: Real, r: Real) -> Complex:
    """u(r) / u(edge) for u ~ r H_1(mu_e r), which tends to a constant at the cutoff."""
    wavenumber = exterior_wavenumber(0, outside)
    wavenumber[wavenumber == 0] = NEARLY_ZERO
    scaled = special.hankel1e(1, wavenumber * r) / special.hankel1e(1, wavenumber * edge)
    return r / edge * scaled * np.exp(1j * wavenumber * (r - edge))
