"""The step profile, whose dispersion relation is in closed form. Every branch starts here."""

import numpy as np

from flareseis.arrays import Complex, Index
from flareseis.modes.batch import Batch
from flareseis.modes.roots import Roots, secant
from flareseis.modes.uniform import core_fields, exterior_ratio

# First zeros of J_0, J_1 and J_1'.
J0_ZERO, J1_ZERO, J1_PRIME_ZERO = 2.404825557695773, 3.831705970207512, 1.841183781340659


def step_roots(m: int, loops: Batch, tolerance: float) -> Roots:
    """d = (mu_i R)^2 of the fundamental, as if the loops had a sharp edge at R.

    Only the fundamental has Re mu_i R below the first zero of J_1 (sausage) or of J_1' (kink);
    any other root is refused.
    """

    def mismatch(d: Complex, which: Index) -> Complex:
        edge = np.ones(len(d))
        pressure, flux = core_fields(m, d, edge)
        return pressure - flux * exterior_ratio(m, loops.take(which).exterior(d), edge)

    guess = _kink_guess(loops) if m else _sausage_guess(loops)
    roots = secant(mismatch, guess, tolerance=tolerance)
    wavenumber = np.sqrt(roots.value).real
    low, high = (0, J1_PRIME_ZERO) if m else (1, J1_ZERO)
    roots.value[~((low < wavenumber) & (wavenumber < high))] = np.nan
    return roots


def _kink_guess(loops: Batch) -> Complex:
    """Blends the thin-tube and the short-wave limits."""
    thin = loops.k**2 * (loops.contrast - 1) / (loops.contrast + 1)
    return (thin / (1 + thin / J1_PRIME_ZERO**2)).astype(complex)


def _sausage_guess(loops: Batch) -> Complex:
    """Exact at the cutoff; tends to the short-wave limit above it and to a slab's leak below."""
    over_cutoff = loops.k * np.sqrt(loops.contrast - 1) / J0_ZERO
    trapping = 1 - 1 / np.maximum(over_cutoff, 1)
    leak = np.arctanh(loops.contrast**-0.5) * (1 - np.minimum(over_cutoff, 1) ** 2)
    return (J0_ZERO + (J1_ZERO - J0_ZERO) * trapping**2 - 0.8j * leak) ** 2
