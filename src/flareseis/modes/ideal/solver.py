"""The general ideal solver: the fundamental sausage mode and kink quasi-mode, with no guess.

`branch.py` finds the roots. Here they become frequencies, or a refusal with its cause.
"""

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Mask, Real
from flareseis.errors import ModeNotFoundError
from flareseis.modes.alfven_waves import waves_die_out
from flareseis.modes.batch import Batch, flat_batch
from flareseis.modes.ideal.branch import AGREEMENT, CAREFUL, fundamental_roots, thicken
from flareseis.modes.medium import CutoffMedium, HotMedium, Medium
from flareseis.modes.roots import ROOT_TOLERANCE
from flareseis.modes.step import step_cutoff, step_roots
from flareseis.modes.uniform import exterior_wavenumber
from flareseis.profiles import Profile

#: The greatest beta that the census verifies.
LARGEST_BETA = 30.0
#: The greatest kR that the census verifies, for each mode.
LARGEST_KR = {"sausage": 3.0, "kink": 3.0}

_SLOW = "it is no faster than the slow waves in or around the loop, and would couple to them"
_CUSP_ADVICE = "; in a thick, hot edge the slow waves' cusp resonance can block the path"
_TURNED_BACK = (
    "the layer is so thick that the resonance has turned back to its inner edge, where the root is "
    "no oscillation of the whole loop"
)
_LOOPS_AT_ONCE = 4096  # enough to hide the fixed cost of NumPy's calls
_VACUUM_CONTRAST = 1e30  # the outside density is then nothing, to rounding
_NOISE = 10 * ROOT_TOLERANCE  # in a root's real part; its imaginary part is allowed ten times more
_ACCURACY = 10 * AGREEMENT  # what is promised
_NO_MODE = complex(np.nan, np.nan)


def ideal_sausage(
    profile: Profile,
    contrast: ArrayLike,
    kR: ArrayLike,
    *,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
    strict: bool = True,
) -> Complex:
    """omega R / v_Ai of the sausage mode. Failures raise, or are NaN if not `strict`."""
    return _frequencies(0, *flat_batch(0, profile, contrast, kR, beta, temperature_ratio), strict)


def ideal_kink(
    profile: Profile,
    contrast: ArrayLike,
    kR: ArrayLike,
    *,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
    strict: bool = True,
) -> Complex:
    """omega R / v_Ai of the kink quasi-mode. Failures raise, or are NaN if not `strict`."""
    return _frequencies(1, *flat_batch(1, profile, contrast, kR, beta, temperature_ratio), strict)


def cutoff_wavenumber(
    profile: Profile,
    contrast: ArrayLike,
    *,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
) -> Real:
    """k_c R, from which upwards the sausage mode is trapped: omega = k v_Ae there.

    Parameters
    ----------
    profile : PowerLaw, Layer, Step, Formula or Tabulated
    contrast : float or array
        rho_i / rho_e, above 1. It broadcasts with the profile's steepness.
    beta, temperature_ratio : float or array, optional
        As for `sausage_frequency`.

    Raises
    ------
    ValueError
        If an argument is invalid.
    ModeNotFoundError
        If the mode cannot be followed from the step profile, or is never trapped because sound
        inside the loop is faster than v_Ae. That takes a contrast below 1.83 and a high beta.

    Examples
    --------
    >>> from flareseis import PowerLaw, cutoff_wavenumber
    >>> print(f"{cutoff_wavenumber(PowerLaw(3), contrast=10):.4f}")
    1.0603
    """
    return ideal_cutoff(profile, contrast, beta=beta, temperature_ratio=temperature_ratio)[()]


def ideal_cutoff(
    profile: Profile,
    contrast: ArrayLike,
    *,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
    strict: bool = True,
) -> Real:
    """`cutoff_wavenumber` as an array. Failures raise, or are NaN if not `strict`."""
    batch, shape = flat_batch(0, profile, contrast, 0, beta, temperature_ratio)
    excess = batch.medium.contrast.reshape(shape) - 1
    cutoff = np.ravel(scaled_cutoff(profile, strict=strict) / np.sqrt(excess))
    for which, some in batch.parts(_LOOPS_AT_ONCE):
        if isinstance(some.medium, HotMedium):
            cutoff[which] = _hot_cutoff(some.profile, some.medium, strict)
    return cutoff.reshape(shape)


def _hot_cutoff(profile: Profile, hot: HotMedium, strict: bool) -> Real:
    of_step = step_cutoff(hot)
    medium = CutoffMedium(
        hot.contrast, of_step / profile.step_radius, hot.beta, hot.temperature_ratio
    )
    with np.errstate(all="ignore"):
        cutoff = medium.wavenumber(fundamental_roots(0, Batch(profile, medium)))
    if strict and np.isnan(cutoff).any():
        first = int(np.isnan(cutoff).argmax())
        cause = "its branch cannot be followed from the step profile"
        if np.isinf(of_step[first]):
            cause = "sound inside the loop is faster than v_Ae, so the sausage mode always leaks"
        loop = Batch(profile, medium).describe(first)
        raise ModeNotFoundError(f"no cutoff for {loop}: {cause}")
    return cutoff


def scaled_cutoff(profile: Profile, *, strict: bool = True) -> Real:
    """k_c R sqrt(contrast - 1) of cold loops. Failures raise, or are NaN if not `strict`.

    At the cutoff D = k^2 (contrast - 1)(1 - f), so this depends on the profile alone: it is the
    frequency at k = 0 of a loop in a vacuum.
    """
    return ideal_sausage(profile, _VACUUM_CONTRAST, 0.0, strict=strict).real


def sausage_from_root(medium: Medium, d: Complex) -> Complex:
    """omega for a root d, exactly real from the cutoff (to the roots' accuracy) upwards."""
    square = d + medium.k**2
    noise = _NOISE * np.abs(square)
    trapped = (medium.exterior(d).alfven.real * medium.contrast < noise) & (
        np.abs(d.imag) < 10 * noise
    )
    square.imag = np.where(trapped, 0, np.minimum(d.imag, 0))
    return np.where(d.imag < 10 * noise, np.sqrt(square), np.nan)  # no true mode grows


def _frequencies(m: int, batch: Batch, shape: tuple[int, ...], strict: bool) -> Complex:
    try:
        fits = batch.profile.smooth_fits() if m else ()
    except ModeNotFoundError:
        if strict:
            raise
        return np.full(shape, _NO_MODE)
    with np.errstate(all="ignore"):
        omega = _agreed_kink(batch, fits) if fits else _solve(m, batch)
        failed = np.isnan(omega)
        if strict and failed.any():
            raise ModeNotFoundError(_explain(m, batch, fits, failed))
    omega[failed] = _NO_MODE
    return omega.reshape(shape)


def _solve(m: int, batch: Batch) -> Complex:
    omega = np.empty(batch.size, complex)
    for which, some in batch.parts(_LOOPS_AT_ONCE):
        d = fundamental_roots(m, some)
        omega[which] = _kink_from_root(some, d) if m else _sausage(some, d)
    return omega


def _sausage(batch: Batch, d: Complex) -> Complex:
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


def _fitted_kinks(batch: Batch, fits: tuple[Profile, ...]) -> tuple[Complex, Real]:
    """The mean of the fits' kinks, and their relative spread in frequency or damping rate."""
    omega = np.array([_solve(1, Batch(fit.flattened((batch.size,)), batch.medium)) for fit in fits])
    parts = np.array([omega.real, -omega.imag])
    return omega.mean(axis=0), (np.ptp(parts, axis=1) / parts.mean(axis=1)).max(axis=0)


def _agreed_kink(batch: Batch, fits: tuple[Profile, ...]) -> Complex:
    mean, difference = _fitted_kinks(batch, fits)
    return np.where(difference <= batch.profile.kink_tolerance, mean, _NO_MODE)


def _explain(m: int, batch: Batch, fits: tuple[Profile, ...], failed: Mask) -> str:
    """Say how the first failure came about."""
    _, first = next(batch.take(np.flatnonzero(failed)[:1]).parts(1))
    cause = _fits_cause(first, fits) if fits else _cause(m, first)
    message = f"no {'kink' if m else 'sausage'} mode for {first.describe(0)}: {cause}"
    if failed.size > 1:
        message += (
            f' ({failed.sum()} of {failed.size} loops failed; on_failure="nan" keeps the rest)'
        )
    return message


def _fits_cause(loop: Batch, fits: tuple[Profile, ...]) -> str:
    difference = _fitted_kinks(loop, fits)[1].item()
    outcome = "do not all have one"
    if not np.isnan(difference):
        allowed = 100 * loop.profile.kink_tolerance
        outcome = f"differ by {100 * difference:.2g} %, and kink_tolerance allows {allowed:g} %"
    return (
        f"different smooth fits to the table {outcome}; its points are too few, noisy or uneven to "
        "fix f off the real axis, where the resonance lies"
    )


def _cause(m: int, loop: Batch) -> str:
    profile, medium = loop
    if fault := profile.take(0).fault():
        return fault
    if np.isnan(profile.step_radius).any():
        return "f is too rough to be resolved, or is not finite somewhere"
    if not step_roots(m, medium, ROOT_TOLERANCE, profile.step_radius).found[0]:
        return "the step profile's fundamental, where its branch starts, was not found"
    root = fundamental_roots(m, loop)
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
