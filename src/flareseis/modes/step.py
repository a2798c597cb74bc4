"""The step profile, whose dispersion relation is in closed form. Every branch starts here."""

from dataclasses import replace

import numpy as np

from flareseis.arrays import Complex, Index, Real
from flareseis.modes.medium import Medium
from flareseis.modes.roots import Roots, secant
from flareseis.modes.uniform import core_fields, exterior_ratio

# First zeros of J_0, J_1 and J_1'.
J0_ZERO, J1_ZERO, J1_PRIME_ZERO = 2.404825557695773, 3.831705970207512, 1.841183781340659
_SLOW_ANGLE = 0.9 * np.pi  # a slow mode has arg d = pi, and the leakiest fast one much less
_LEAK_SHARE = 0.8  # of a slab's leak, for a first guess at a cylinder's; by trial


def step_roots(m: int, medium: Medium, tolerance: float, radius: Real | float = 1.0) -> Roots:
    """d of the fundamental, for loops with a sharp edge at this radius.

    Only the fundamental has Re kappa R below the first zero of J_1 (sausage) or of J_1' (kink);
    any other root is refused, and so is a slow mode. In a hot loop the kink may be
    a surface wave, with an imaginary kappa.
    """
    medium = replace(medium, k=medium.k * radius)  # in units of that radius

    def mismatch(d: Complex, which: Index) -> Complex:
        some, edge = medium.subset(which), 1.0
        pressure, flux = core_fields(m, some.core(d), edge)
        return pressure - flux * exterior_ratio(m, some.exterior(d), edge)

    guess = _kink_guess(medium) if m else _sausage_guess(medium)
    roots = secant(mismatch, guess, tolerance=tolerance)
    with np.errstate(invalid="ignore"):
        wavenumber = np.sqrt(medium.core(roots.value).wavenumber_squared).real
    low, high = (0, J1_PRIME_ZERO) if m else (1, J1_ZERO)
    fast = np.abs(np.angle(roots.value)) < _SLOW_ANGLE
    fundamental = (low <= wavenumber) & (wavenumber < high) & fast
    roots.value[~fundamental] = np.nan
    # The mismatch scales as P does: as d r for the kink, and not at all for the sausage mode.
    return Roots(roots.value / radius**2, roots.slope * radius ** (1 if m else 2))


def step_cutoff(medium: Medium) -> Real:
    """k_c R, at which kappa R is the first zero of J_0; infinite if the mode is never trapped."""
    speed_squared = medium.plasma(1.0).alfven_squared
    at_unit_k = replace(medium, k=np.ones(len(medium.k))).core(speed_squared - 1)
    with np.errstate(divide="ignore"):
        return J0_ZERO / np.sqrt(np.maximum(at_unit_k.wavenumber_squared, 0))


def _kink_guess(medium: Medium) -> Complex:
    """Blends the thin-tube and the short-wave limits; a surface wave keeps to the first."""
    thin = medium.thin_kink_root()
    flat = medium.fast_root(np.zeros(len(thin)))
    short = medium.fast_root(np.full(len(thin), J1_PRIME_ZERO**2))
    excess = np.maximum(thin - flat, 0)
    return (np.minimum(thin, flat) + excess / (1 + excess / (short - flat))).astype(complex)


def _sausage_guess(medium: Medium) -> Complex:
    """Exact at the cutoff; tends to the short-wave limit above it and to a slab's leak below."""
    over_cutoff = medium.k / step_cutoff(medium)
    trapping = 1 - 1 / np.maximum(over_cutoff, 1)
    leak = np.arctanh(medium.contrast**-0.5) * (1 - np.minimum(over_cutoff, 1) ** 2)
    wavenumber = J0_ZERO + (J1_ZERO - J0_ZERO) * trapping**2 - 1j * _LEAK_SHARE * leak
    return medium.fast_root(wavenumber**2)
