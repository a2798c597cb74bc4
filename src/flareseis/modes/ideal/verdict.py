"""Whether a root is the mode that was asked for: its frequency if so, and the cause if not."""

import numpy as np

from flareseis.arrays import Complex, Mask
from flareseis.modes.alfven_waves import waves_die_out
from flareseis.modes.batch import Batch
from flareseis.modes.ideal.branch import AGREEMENT, CAREFUL, thicken
from flareseis.modes.medium import Medium
from flareseis.modes.roots import ROOT_TOLERANCE
from flareseis.modes.step import step_roots
from flareseis.modes.uniform import exterior_wavenumber

_SLOW = "it is no faster than the slow waves in or around the loop, and would couple to them"
_CUSP_ADVICE = "; in a thick, hot edge the slow waves' cusp resonance can block the path"
_TURNED_BACK = (
    "the layer is so thick that the resonance has turned back to its inner edge, where the root is "
    "no oscillation of the whole loop"
)
_NOISE = 10 * ROOT_TOLERANCE  # in a root's real part; its imaginary part is allowed ten times more
_ACCURACY = 10 * AGREEMENT  # what is promised


def sausage_from_root(medium: Medium, d: Complex) -> Complex:
    """omega for a root d, exactly real from the cutoff (to the roots' accuracy) upwards."""
    square = d + medium.k**2
    noise = _NOISE * np.abs(square)
    trapped = (medium.exterior(d).alfven.real * medium.contrast < noise) & (
        np.abs(d.imag) < 10 * noise
    )
    square.imag = np.where(trapped, 0, np.minimum(d.imag, 0))
    return np.where(d.imag < 10 * noise, np.sqrt(square), np.nan)  # no true mode grows


def accepted_frequency(m: int, batch: Batch, d: Complex) -> Complex:
    """omega for each root d; NaN where it is refused."""
    if m:
        return _kink_from_root(batch, d)
    return np.where(_feels_the_tail(batch, d), np.nan, sausage_from_root(batch.medium, d))


def _feels_the_tail(batch: Batch, d: Complex) -> Mask:
    """Whether a leaky mode grows outwards so fast that what is neglected of f would shift it."""
    profile, medium = batch
    if not np.count_nonzero(profile.neglected_tail):
        return np.zeros(len(d), bool)
    tail = profile.neglected_tail * (1 - 1 / medium.contrast)
    growth = -exterior_wavenumber(0, medium.exterior(d)).imag
    return tail * np.exp(2 * growth * (profile.span[1] - profile.step_radius)) > _ACCURACY


def _kink_from_root(batch: Batch, d: Complex) -> Complex:
    """omega for a root d; NaN unless it is a damped mode within the Alfven continuum."""
    medium, k = batch.medium, batch.medium.k
    omega = np.sqrt(d + k**2)
    resonant = (k < omega.real) & (omega.real < k * np.sqrt(medium.plasma(1.0).alfven_squared))
    resonant &= omega.real > k * medium.slow_speed()
    stable = d.imag < AGREEMENT * np.abs(d)
    omega.imag = np.minimum(omega.imag, 0) if batch.profile.has_resonance else 0
    return np.where(resonant & stable & ~_is_spurious(batch, omega), omega, np.nan)


def _is_spurious(batch: Batch, omega: Complex) -> Mask:
    """Whether a kink root is one that the profile doubts, and no resistive mode tends to it."""
    doubtful = (batch.profile.steepness > batch.profile.kink_doubtful_from) & ~np.isnan(omega)
    if not doubtful.any() or batch.medium.hot:  # the test is for cold loops
        return doubtful
    return doubtful & ~waves_die_out(batch, np.where(doubtful, omega, np.nan))


def cause_of_refusal(m: int, loop: Batch, root: Complex) -> str:
    """Why one loop has no mode, given its root, which is NaN if none was found."""
    profile, medium = loop
    if fault := profile.take(0).fault():
        return fault
    if np.isnan(profile.step_radius).any():
        return "f is too rough to be resolved, or is not finite somewhere"
    if not step_roots(m, medium, ROOT_TOLERANCE, profile.step_radius).found[0]:
        if m and medium.is_slower(medium.thin_kink_root(), medium.slow_speed())[0]:
            return _SLOW
        return "the step profile's fundamental, where its branch starts, was not found"
    if m and medium.is_slower(root, medium.slow_speed())[0]:
        return _SLOW
    if m and _is_spurious(loop, np.sqrt(root + medium.k**2))[0]:
        if medium.hot:
            return f"a hot loop's kink is verified only up to l/R = {profile.kink_doubtful_from:g}"
        return "the layer is so thick that no resistive mode tends to the ideal root as Rm grows"
    if m and not np.isnan(root[0]):
        return "its frequency has left the Alfven continuum, so it is no resonant quasi-mode"
    if not m and _feels_the_tail(loop, root)[0]:
        return "it leaks so fast that it depends on the far tail of f, lost to rounding"
    if not np.isnan(root[0]):
        return "the root that was found grows in time, which no true mode does"
    advice = profile.kink_advice + (_CUSP_ADVICE if medium.hot else "") if m else ""
    coarse = thicken(m, loop, CAREFUL)
    if m and np.any(profile.loses_kink(medium.resonant_rise(coarse.value), hot=medium.hot)):
        return _TURNED_BACK
    if m and medium.is_slower(coarse.value, medium.slow_speed())[0]:
        return _SLOW
    if coarse.found[0]:
        return "its frequency does not converge as the integration is refined" + advice
    return "its branch ends, meets another or cannot be resolved as the edge is thickened" + advice
