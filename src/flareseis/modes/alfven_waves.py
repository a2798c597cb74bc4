"""Whether an ideal kink quasi-mode is the limit of a resistive mode as Rm grows: a WKB test.

Resistive Alfven waves run between the resonance r_A and each edge of the profile, and come back
changed by exp(2i sqrt(Rm) Phi), where Phi is the integral of sqrt(i D / (rho omega)) dr. If
Im Phi > 0 on both sides they die out, and one eigenvalue is left next to the quasi-mode. If not,
they grow with Rm. That happens when the quasi-mode lies more than about 30 degrees below the real
axis, as seen from an end of the Alfven continuum at which the density gradient jumps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Mask
from flareseis.errors import ModeNotFoundError
from flareseis.modes.batch import Batch, flat_batch
from flareseis.modes.resistive.equations import alfven_wavenumber_squared
from flareseis.profiles import Profile

# Fractions of a leg at which it is sampled: geometric towards both ends, where the waves are, and
# down to exp(-sinh 3.7) = 2e-9 from them.
FRACTIONS = np.concatenate([[0], 1 / (1 + np.exp(-np.sinh(np.linspace(-3.7, 3.7, 121)))), [1]])
_BENDS = 4  # enough to settle a leg; Phi does not depend on its course
_IDEAL_REYNOLDS = 1e100  # so large that kappa / sqrt(Rm) has reached its limit to rounding
# About the argument of kappa inside and outside r_A, for a real omega.
_DIRECTIONS = np.exp([[0.25j * np.pi], [0.75j * np.pi]])
_LOOPS_AT_ONCE = 64  # keeps the work arrays in the processor's cache


class AlfvenLegs(NamedTuple):
    """The ways from the core to r_A and on to the outer edge, by ([loop,] leg), and their Phi."""

    points: Complex  # with FRACTIONS along a further axis
    phases: Complex

    @property
    def waves_die_out(self) -> Mask:
        return self.phases.imag.min(axis=-1) > 0


def has_resistive_limit(
    profile: Profile, contrast: ArrayLike, kR: ArrayLike, omega: ArrayLike
) -> Mask:
    """Whether resistive modes tend to the ideal kink frequency omega. All arguments broadcast.

    It is False where omega is NaN, and True for a step. For a formula or a table it tests the
    waves from the two ends of the edge, not any that a feature in between sends back.
    """
    frequencies = np.asarray(omega, complex)
    size = np.broadcast_shapes(np.shape(kR), frequencies.shape)
    batch, shape = flat_batch(1, profile, contrast, np.broadcast_to(kR, size, subok=True))
    try:
        fits = profile.smooth_fits()
    except ModeNotFoundError:
        return np.zeros(shape, bool)
    if fits:
        return np.all([has_resistive_limit(fit, contrast, kR, omega) for fit in fits], axis=0)
    return waves_die_out(batch, np.broadcast_to(frequencies, shape).ravel()).reshape(shape)


def waves_die_out(batch: Batch, omega: Complex) -> Mask:
    """`has_resistive_limit` for a batch."""
    result = ~np.isnan(omega)
    if batch.profile.has_resonance:
        known = np.flatnonzero(result)
        for first in range(0, len(known), _LOOPS_AT_ONCE):
            which = known[first : first + _LOOPS_AT_ONCE]
            profile, medium = batch.take(which)
            with np.errstate(all="ignore"):
                legs = trace_legs(profile, medium.contrast, medium.k, omega[which])
            result[which] = legs.waves_die_out
    return result


def trace_legs(profile: Profile, contrast: ArrayLike, k: ArrayLike, omega: ArrayLike) -> AlfvenLegs:
    """Bend two straight legs until kappa dr has one argument all along each."""
    column = np.s_[..., np.newaxis, np.newaxis]
    inner, outer = profile.core_radius[column], profile.span[1][column]
    profile = profile.take(column)
    depth = 1 - 1 / np.asarray(contrast)[column]
    wavenumber, frequency = np.asarray(k)[column], np.asarray(omega)[column]
    resonance = profile.radius_at((1 - (wavenumber / frequency) ** 2) / depth)

    def ideal_wavenumbers(legs: Complex) -> Complex:
        density = 1 - depth * profile.shape(middles(legs))
        kappa = wavenumbers(density, wavenumber, frequency, _IDEAL_REYNOLDS)
        return kappa / np.sqrt(_IDEAL_REYNOLDS)

    starts = np.concatenate([inner, resonance], axis=-2)
    spans = np.concatenate([resonance - inner, outer - resonance], axis=-2)
    legs = starts + spans * FRACTIONS
    for _ in range(_BENDS):
        steps = np.diff(FRACTIONS) * np.exp(-1j * np.angle(ideal_wavenumbers(legs)))
        travelled = np.cumsum(steps, axis=-1)
        legs[..., 1:] = starts + spans * travelled / travelled[..., -1:]
    return AlfvenLegs(legs, np.sum(ideal_wavenumbers(legs) * np.diff(legs), axis=-1))


def wavenumbers(
    density: Complex, k: float | np.ndarray, omega: complex | np.ndarray, reynolds: float
) -> Complex:
    """kappa on each leg, on the branch that decays outwards when omega is real."""
    turn = _DIRECTIONS[: density.shape[-2]]
    return turn * np.sqrt(alfven_wavenumber_squared(density, k, omega, reynolds) / turn**2)


def middles(legs: Complex) -> Complex:
    return (legs[..., 1:] + legs[..., :-1]) / 2
