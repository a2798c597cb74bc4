"""The two public solvers. Frequencies are omega R / v_Ai, for fields ~ exp(-i omega t)."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, checked
from flareseis.errors import InputError, ModeNotFoundError
from flareseis.modes.batch import Batch, flat_batch
from flareseis.modes.ideal.solver import ideal_kink, ideal_sausage
from flareseis.profiles import Profile

OnFailure = Literal["raise", "nan"]


def sausage_frequency(
    profile: Profile,
    contrast: ArrayLike,
    kR: ArrayLike,
    *,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
    on_failure: OnFailure = "raise",
) -> Complex:
    """omega R / v_Ai of the fundamental sausage mode: a complex number, or an array of them.

    It solves xi'' + xi'/r + (rho omega^2 - k^2 - 1/r^2) xi = 0 (Guo et al. 2016, Sect. 2), with
    no wave coming in. A leaky mode has Im omega < 0, a trapped one exactly 0.

    With gas pressure the total pressure P obeys P' = D xi and (r xi)' = -r C P, where
    D = rho (omega^2 - k^2 v_A^2) and 1/C = rho v_A^2 + rho c_s^2 omega^2 / (omega^2 - k^2 c_s^2).
    The temperature follows the same f as the density, and the total pressure is uniform.

    Good to 1e-8 for contrast 1.5-1000, kR 0-3, mu 0.5-500 and l/R up to 1.98, with beta up to 30
    and temperature_ratio up to 100. Beyond that, and for a formula or a table, it answers where
    it can follow the mode from the step profile.

    Parameters
    ----------
    profile : PowerLaw, Layer, Step, Formula or Tabulated
    contrast, kR : float or array
        rho_i/rho_e > 1 and kR >= 0. They broadcast with the profile's steepness.
    beta : float or array, optional
        8 pi p / B^2 on the axis; by default 0, a cold loop. It broadcasts too.
    temperature_ratio : float or array, optional
        T_i / T_e, at least 1. It has no effect where beta is 0.
    on_failure : "raise" or "nan"
        With "nan", a loop whose mode is not found gives NaN for that element alone.

    Raises
    ------
    ValueError
        If an argument is invalid.
    ModeNotFoundError
        If the mode cannot be established. The message says why.

    Examples
    --------
    >>> from flareseis import PowerLaw, sausage_frequency
    >>> print(f"{sausage_frequency(PowerLaw(3), contrast=10, kR=0.1):.4f}")
    2.9639-0.3642j
    """
    strict = raises_on_failure(on_failure)
    return ideal_sausage(
        profile, contrast, kR, beta=beta, temperature_ratio=temperature_ratio, strict=strict
    )[()]


def kink_frequency(
    profile: Profile,
    contrast: ArrayLike,
    kR: ArrayLike,
    reynolds: ArrayLike | None = None,
    *,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
    on_failure: OnFailure = "raise",
) -> Complex:
    """omega R / v_Ai of the fundamental kink mode: a complex number, or an array of them.

    Without `reynolds` it is the ideal quasi-mode, damped by resonant absorption alone. With
    reynolds = v_Ai R / eta it is the resistive eigenmode that continues it.
    The equations are those of Guo et al. (2016, Appendix B).

    Good to 1e-8 for contrast 1.5-1000, kR 1e-4 to 3, mu 1-500 and l/R up to 1.98 (0.8 for the
    inverse-parabolic layer), with beta up to 30 and temperature_ratio up to 100. It refuses some
    of the thickest linear and hot sine layers, and a hot kink that would couple to slow waves.
    The frequency jumps between two branches in linear layers wider than about 0.6 R (0.35 R if
    hot), and in hot sine layers wider than R.

    The resistive mode is good to 1e-6 for Reynolds numbers 1e3-1e10, kR 0.005-1 and l/R up to 1
    (0.7 for the inverse-parabolic layer).

    Parameters
    ----------
    profile, contrast, kR, beta, temperature_ratio, on_failure
        As for `sausage_frequency`, but kR must be positive.
    reynolds : float or array, optional
        The magnetic Reynolds number; not for a Formula or a Tabulated profile, nor for beta > 0.

    Raises
    ------
    ValueError
        If an argument is invalid.
    ModeNotFoundError
        If the mode cannot be established. The message says why.

    Examples
    --------
    >>> from flareseis import Layer, kink_frequency
    >>> print(f"{kink_frequency(Layer('sine', 0.3), contrast=20, kR=0.314):.4f}")
    0.4170-0.0255j
    """
    strict = raises_on_failure(on_failure)
    if reynolds is None:
        return ideal_kink(
            profile, contrast, kR, beta=beta, temperature_ratio=temperature_ratio, strict=strict
        )[()]
    batch, shape = flat_batch(1, profile, contrast, kR, beta, temperature_ratio)
    return _resistive(batch, shape, reynolds, strict)[()]


def raises_on_failure(on_failure: str) -> bool:
    if on_failure not in ("raise", "nan"):
        raise InputError(f'on_failure must be "raise" or "nan", got {on_failure!r}')
    return on_failure == "raise"


def _resistive(batch: Batch, shape: tuple[int, ...], reynolds: ArrayLike, strict: bool) -> Complex:
    # Slow to import, and rarely needed.
    from flareseis.modes.resistive.solver import check_resistive, resistive_kink

    check_resistive(batch.profile)
    if batch.medium.hot:
        raise InputError(
            "the resistive kink is for cold loops only, so beta must be 0; leave out the Reynolds "
            "number for the ideal quasi-mode with gas pressure"
        )
    contrasts, k = batch.medium.contrast, batch.medium.k
    cases = np.broadcast(
        np.arange(batch.size).reshape(shape), checked("reynolds", reynolds, above=0)
    )
    omega = np.full(cases.shape, complex(np.nan, np.nan))
    for position, (i, number) in enumerate(cases):
        try:
            omega.flat[position] = resistive_kink(batch.profile.take(i), contrasts[i], k[i], number)
        except ModeNotFoundError:
            if strict:
                raise
    return omega
