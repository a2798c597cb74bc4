"""The period and damping time that an observer would fit to the signal of `kink_signal.py`."""

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Real, checked
from flareseis.modes.batch import Batch, flat_batch
from flareseis.modes.cosine_fit import Envelope, checked_envelope, fit_cosine, window
from flareseis.modes.fat_tube import fat_kink, thin_kink
from flareseis.modes.kink_signal import checked_push, spectrum
from flareseis.profiles import Profile

_SHELLS = 30
_LOOPS_AT_ONCE = 256  # their matrices then stay in the processor's cache
_DAMPING_TIMES_FELT = 4.0  # the fitted envelope gives later times next to no weight


def fitted_kink(
    profile: Profile,
    contrast: ArrayLike,
    kR: ArrayLike,
    *,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
    push: ArrayLike = 0,
    cycles: ArrayLike | None = None,
    envelope: Envelope = "exponential",
) -> Complex:
    """2 pi / P - i / tau, in v_Ai / R, of the damped cosine that fits the signal best.

    Its envelope is exp(-t / tau), or exp(-t^2 / (2 tau^2)) if Gaussian, and its amplitude and
    phase are free. The fit runs from the release to `cycles` of its own period; by default for two
    of its damping times and at least three periods. All arguments but the envelope broadcast.

    NaN for a hot kink that would couple to slow waves, and where no damped cosine fits.
    """
    checked_envelope(envelope)
    contrast, push, counts = np.broadcast_arrays(
        checked("contrast", contrast, above=1),
        checked_push(push),
        np.nan if cycles is None else checked("cycles", cycles, above=1, or_equal=True),
    )
    batch, shape = flat_batch(1, profile, contrast, kR, beta, temperature_ratio)
    pushes, counts = (np.broadcast_to(array, shape).ravel() for array in (push, counts))
    omega = np.full(batch.size, complex(np.nan, np.nan))
    with np.errstate(all="ignore"):
        for which, loops in batch.parts(_LOOPS_AT_ONCE):
            omega[which] = _fit(loops, pushes[which], counts[which], envelope)
    return omega.reshape(shape)


def _fit(loops: Batch, push: Real, cycles: Real, envelope: Envelope) -> Complex:
    fat = fat_kink(loops)
    omega = np.full(loops.size, complex(np.nan, np.nan))
    found = np.flatnonzero(np.isfinite(fat.damping))
    if len(found) < loops.size:
        if found.size:
            omega[found] = _fit(loops.take(found), push[found], cycles[found], envelope)
        return omega
    if not loops.profile.has_resonance:
        return fat.frequency.astype(complex)
    thin = thin_kink(loops)
    length = window(fat.frequency, fat.damping, cycles)
    felt = 1 / np.hypot(1 / length, fat.damping / _DAMPING_TIMES_FELT)
    signal = spectrum(loops, thin, fat, push, felt * fat.damping / thin.damping, _SHELLS)
    return fit_cosine(signal, cycles, envelope)
