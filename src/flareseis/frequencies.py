"""The two public solvers. Frequencies are omega R / v_Ai, for fields ~ exp(-i omega t)."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, checked
from flareseis.errors import ModeNotFoundError
from flareseis.modes.batch import flat_batch
from flareseis.modes.ideal.solver import ideal_kink, ideal_sausage
from flareseis.profiles import Profile

OnFailure = Literal["raise", "nan"]


def sausage_frequency(
    profile: Profile, contrast: ArrayLike, kR: ArrayLike, *, on_failure: OnFailure = "raise"
) -> Any:
    """omega R / v_Ai of the fundamental sausage mode: a complex number, or an array of them.

    The profile's steepness, contrast = rho_i/rho_e > 1 and kR >= 0 broadcast like NumPy. A leaky
    mode has Im omega < 0, a trapped one exactly 0.

    Good to 1e-8 for contrast 1.5-1000, kR 0-3, mu 0.5-500 and l/R up to 1.98. Beyond that it
    answers where it can follow the mode from the step profile. Where it cannot, it raises
    ModeNotFoundError, or gives NaN for that element with on_failure="nan".
    """
    return ideal_sausage(profile, contrast, kR, strict=_is_strict(on_failure))[()]


def kink_frequency(
    profile: Profile,
    contrast: ArrayLike,
    kR: ArrayLike,
    reynolds: ArrayLike | None = None,
    *,
    on_failure: OnFailure = "raise",
) -> Any:
    """omega R / v_Ai of the fundamental kink mode: a complex number, or an array of them.

    Without `reynolds` it is the ideal quasi-mode, damped by resonant absorption alone. With
    reynolds = v_Ai R / eta it is the resistive eigenmode that continues it. kR must be positive;
    broadcasting and failures are as for `sausage_frequency`.

    Good to 1e-8 for contrast 1.5-1000, kR 0.005-1, mu 1-500 and l/R up to 1 (0.7 for the
    inverse-parabolic layer); the resistive mode to 1e-6 for Reynolds numbers 1e3-1e10. A linear
    layer wider than about 0.6 R changes branch, with a jump, at a kR between 0.89 and 1.
    """
    strict = _is_strict(on_failure)
    if reynolds is None:
        return ideal_kink(profile, contrast, kR, strict=strict)[()]
    return _resistive(profile, contrast, kR, reynolds, strict)[()]


def _is_strict(on_failure: str) -> bool:
    if on_failure not in ("raise", "nan"):
        raise ValueError(f'on_failure must be "raise" or "nan", got {on_failure!r}')
    return on_failure == "raise"


def _resistive(
    profile: Profile, contrast: ArrayLike, kR: ArrayLike, reynolds: ArrayLike, strict: bool
) -> Complex:
    # Slow to import, and rarely needed.
    from flareseis.modes.resistive.solver import check_resistive, resistive_kink

    batch, shape = flat_batch(1, profile, contrast, kR)
    check_resistive(profile)
    contrasts, k = batch.medium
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
