"""Radial structure of the fundamental sausage mode."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from flareseis.arrays import Complex, Real, checked
from flareseis.errors import ModeNotFoundError
from flareseis.modes.batch import Batch, flat_batch
from flareseis.modes.ideal.paths import real_path
from flareseis.modes.ideal.shooting import shoot
from flareseis.modes.ideal.solver import ideal_sausage
from flareseis.modes.uniform import core_fields, exterior_ratio, exterior_wavenumber
from flareseis.profiles import Profile

_NODES = 64


class Eigenfunction(NamedTuple):
    """xi_r / R and the total pressure over rho_i v_Ai^2, scaled to a pressure of 1 on the axis."""

    displacement: Complex
    pressure: Complex


def sausage_eigenfunction(
    profile: Profile, contrast: ArrayLike, kR: ArrayLike, r: ArrayLike
) -> Eigenfunction:
    """The sausage mode at radii r/R >= 0. All arguments broadcast like NumPy.

    Both fields are complex. A leaky mode grows with distance outside the loop, as exp(|Im mu_e| r).
    """
    omega, radius = np.broadcast_arrays(
        ideal_sausage(profile, contrast, kR), checked("r/R", r, above=0, or_equal=True)
    )
    loops, shape = flat_batch(0, profile, contrast, np.broadcast_to(kR, omega.shape, subok=True))
    radius, edge = radius.ravel(), loops.outer_edge
    d = omega.ravel() ** 2 - loops.k**2
    inner_edge = np.broadcast_to(profile.inner_edge, shape).ravel()

    edge_pressure, edge_flux = _interior(loops, d, inner_edge, edge)
    jump = edge_pressure - edge_flux * exterior_ratio(0, loops.exterior(d), edge)
    if not (np.abs(jump) < 1e-6).all():
        raise ModeNotFoundError(
            "the sausage mode is confined too tightly to the axis for its eigenfunction to be "
            "integrated to the loop's edge; use a smaller kR"
        )
    pressure, flux = _interior(loops, d, inner_edge, np.minimum(radius, edge))
    outside = np.flatnonzero(radius > edge)
    exterior_d = loops.exterior(d)[outside]
    flux[outside] *= _exterior_growth(exterior_d, edge[outside], radius[outside])
    pressure[outside] = flux[outside] * exterior_ratio(0, exterior_d, radius[outside])
    displacement = flux / np.where(radius > 0, radius, 1)
    return Eigenfunction(displacement.reshape(shape)[()], pressure.reshape(shape)[()])


def _interior(loops: Batch, d: Complex, inner_edge: Real, r: Real) -> tuple[Complex, Complex]:
    pressure, flux = core_fields(0, d, r)
    beyond = np.flatnonzero(r > inner_edge)
    if beyond.size:
        some = loops.take(beyond)
        path = real_path(some, _NODES, r[beyond])
        pressure[beyond], flux[beyond] = shoot(0, path, d[beyond], some.drop(d[beyond]))
    return pressure, flux


def _exterior_growth(d: Complex, edge: Real, r: Real) -> Complex:
    """u(r) / u(edge) for u ~ r H_1(mu_e r), which tends to a constant at the cutoff."""
    wavenumber = exterior_wavenumber(0, d)
    wavenumber[wavenumber == 0] = 1e-100j
    scaled = special.hankel1e(1, wavenumber * r) / special.hankel1e(1, wavenumber * edge)
    return r / edge * scaled * np.exp(1j * wavenumber * (r - edge))
