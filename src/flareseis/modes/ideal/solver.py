"""The general ideal solver: the fundamental sausage mode and kink quasi-mode, with no guess.

`branch.py` finds the roots, and `verdict.py` accepts or refuses each. They are good to 1e-8,
or to 1e-4 and nearly always 1e-6 in a `brief` search, which costs less than half as much.
"""

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Mask, Real
from flareseis.errors import ModeNotFoundError
from flareseis.modes.batch import Batch, flat_batch
from flareseis.modes.ideal.branch import fundamental_roots
from flareseis.modes.ideal.verdict import accepted_frequency, cause_of_refusal
from flareseis.modes.medium import CutoffMedium, HotMedium
from flareseis.modes.step import step_cutoff
from flareseis.profiles import Profile

#: The greatest beta that the census verifies.
LARGEST_BETA = 30.0
#: The greatest kR that the census verifies, for each mode.
LARGEST_KR = {"sausage": 3.0, "kink": 3.0}

_LOOPS_AT_ONCE = 4096  # enough to hide the fixed cost of NumPy's calls
_VACUUM_CONTRAST = 1e30  # the outside density is then nothing, to rounding
_NO_MODE = complex(np.nan, np.nan)


def ideal_sausage(
    profile: Profile,
    contrast: ArrayLike,
    kR: ArrayLike,
    *,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
    strict: bool = True,
    brief: bool = False,
) -> Complex:
    """omega R / v_Ai of the sausage mode. Failures raise, or are NaN if not `strict`."""
    return _frequencies(
        0, *flat_batch(0, profile, contrast, kR, beta, temperature_ratio), strict, brief
    )


def ideal_kink(
    profile: Profile,
    contrast: ArrayLike,
    kR: ArrayLike,
    *,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
    strict: bool = True,
    brief: bool = False,
) -> Complex:
    """omega R / v_Ai of the kink quasi-mode. Failures raise, or are NaN if not `strict`."""
    return _frequencies(
        1, *flat_batch(1, profile, contrast, kR, beta, temperature_ratio), strict, brief
    )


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


def _frequencies(
    m: int, batch: Batch, shape: tuple[int, ...], strict: bool, brief: bool
) -> Complex:
    try:
        fits = batch.profile.smooth_fits() if m else ()
    except ModeNotFoundError:
        if strict:
            raise
        return np.full(shape, _NO_MODE)
    with np.errstate(all="ignore"):
        omega = _agreed_kink(batch, fits) if fits else _solve(m, batch, brief)
        failed = np.isnan(omega)
        if strict and failed.any():
            raise ModeNotFoundError(_explain(m, batch, fits, failed))
    omega[failed] = _NO_MODE
    return omega.reshape(shape)


def _solve(m: int, batch: Batch, brief: bool = False) -> Complex:
    omega = np.empty(batch.size, complex)
    for which, some in batch.parts(_LOOPS_AT_ONCE):
        d = fundamental_roots(m, some, brief=brief)
        omega[which] = accepted_frequency(m, some, d)
    return omega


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
    cause = (
        _fits_cause(first, fits)
        if fits
        else cause_of_refusal(m, first, fundamental_roots(m, first))
    )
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
