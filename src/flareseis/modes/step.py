"""The step profile, whose dispersion relation is in closed form. Every branch starts here."""

import numpy as np

from flareseis.arrays import Complex, Index, Real
from flareseis.modes.batch import Medium
from flareseis.modes.roots import Roots, secant
from flareseis.modes.uniform import core_fields, exterior_ratio

# First zeros of J_0, J_1 and J_1'.
J0_ZERO, J1_ZERO, J1_PRIME_ZERO = 2.404825557695773, 3.831705970207512, 1.841183781340659
_LEAK_SHARE = 0.8  # of a slab's leak, for a first guess at a cylinder's; by trial


def step_roots(m: int, medium: Medium, tolerance: float, radius: Real | float = 1.0) -> Roots:
    """d = mu_i^2 of the fundamental, for loops with a sharp edge at this radius.

    Only the fundamental has Re mu_i R below the first zero of J_1 (sausage) or of J_1' (kink);
    any other root is refused.
    """
    medium = medium._replace(k=medium.k * radius)  # in units of that radius

    def mismatch(d: Complex, which: Index) -> Complex:
        edge = np.ones(len(d))
        pressure, flux = core_fields(m, d, edge)
        return pressure - flux * exterior_ratio(m, medium.take(which).exterior(d), edge)

    guess = _kink_guess(medium) if m else _sausage_guess(medium)
    roots = secant(mismatch, guess, tolerance=tolerance)
    wavenumber = np.sqrt(roots.value).real
    low, high = (0, J1_PRIME_ZERO) if m else (1, J1_ZERO)
    roots.value[~((low < wavenumber) & (wavenumber < high))] = np.nan
    # The mismatch scales as P does: as d r for the kink, and not at all for the sausage mode.
    return Roots(roots.value / radius**2, roots.slope * radius ** (1 if m else 2))


def _kink_guess(medium: Medium) -> Complex:
    """Blends the thin-tube and the short-wave limits."""
    thin = medium.k**2 * (medium.contrast - 1) / (medium.contrast + 1)
    return (thin / (1 + thin / J1_PRIME_ZERO**2)).astype(complex)


def _sausage_guess(medium: Medium) -> Complex:
    """Exact at the cutoff; tends to the short-wave limit above it and to a slab's leak below."""
    over_cutoff = medium.k * np.sqrt(medium.contrast - 1) / J0_ZERO
    trapping = 1 - 1 / np.maximum(over_cutoff, 1)
    leak = np.arctanh(medium.contrast**-0.5) * (1 - np.minimum(over_cutoff, 1) ** 2)
    return (J0_ZERO + (J1_ZERO - J0_ZERO) * trapping**2 - 1j * _LEAK_SHARE * leak) ** 2
