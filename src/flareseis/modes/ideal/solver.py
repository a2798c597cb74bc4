"""The general ideal solver: the fundamental sausage mode and kink quasi-mode, with no guess.

The fundamental is the branch that becomes the step profile's fundamental as the edge sharpens.
So each loop starts as a step, its edge is thickened at fixed contrast and kR while a coarse
discretisation follows the root, and the root is then refined until two discretisations agree.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Index, Mask, Real, checked
from flareseis.errors import ModeNotFoundError
from flareseis.modes.batch import Batch, flat_batch
from flareseis.modes.ideal.paths import gauss_rule, resonance
from flareseis.modes.ideal.shooting import dispersion_function
from flareseis.modes.roots import Roots, follow, secant
from flareseis.modes.step import step_roots
from flareseis.profiles import LAYER_SHAPES, Profile

_BATCH = 512  # keeps the work arrays in the processor's cache
_AGREEMENT = 1e-9
_ROOT_TOLERANCE = 1e-11
# By about this l/R an inverse-parabolic layer's resonance has turned back to the inner edge. The
# root goes on for ever, but past here it is given only if it is still a resistive mode's limit.
_WIDEST_INVERSE_PARABOLIC = 0.8


class _Effort(NamedTuple):
    """How finely a root is followed, and the node counts through which it is then refined."""

    nodes: int
    tolerance: float
    max_miss: float
    min_step: float
    refinements: tuple[int, ...]


# The quick pass gives up wherever the branch bends sharply, as it does next to another branch: a
# coarse discretisation could take the wrong turn there. Those loops get the careful pass.
_QUICK = (
    _Effort(10, 3e-3, 0.15, 0.02, (20, 26, 40, 64)),
    _Effort(14, 3e-3, 0.15, 0.02, (32, 40, 56, 80)),
)
_CAREFUL = _Effort(64, 1e-7, 0.05, 1e-9, (80, 112, 160, 256))


def ideal_sausage(
    profile: Profile, contrast: ArrayLike, kR: ArrayLike, *, strict: bool = True
) -> Complex:
    """omega R / v_Ai of the sausage mode. Failures raise, or are NaN if not `strict`."""
    return _frequencies(0, profile, contrast, kR, strict)


def ideal_kink(
    profile: Profile, contrast: ArrayLike, kR: ArrayLike, *, strict: bool = True
) -> Complex:
    """omega R / v_Ai of the kink quasi-mode. Failures raise, or are NaN if not `strict`."""
    return _frequencies(1, profile, contrast, kR, strict)


def cutoff_wavenumber(profile: Profile, contrast: ArrayLike) -> Real:
    """k_c R, from which upwards the sausage mode is trapped. Broadcasts like NumPy.

    At the cutoff omega = k v_Ae, so D = k^2 (contrast - 1)(1 - f) and k_c R sqrt(contrast - 1)
    depends on the profile alone: it is the frequency at k = 0 of a loop in a vacuum.
    """
    excess = checked("contrast", contrast, above=1) - 1
    return ideal_sausage(profile, 1e30, 0.0).real / np.sqrt(excess)


def sausage_from_root(loops: Batch, d: Complex) -> Complex:
    """omega for a root d, exactly real from the cutoff (to the roots' accuracy) upwards."""
    square = d + loops.k**2
    noise = 10 * _ROOT_TOLERANCE * np.abs(square)
    trapped = (loops.exterior(d).real * loops.contrast < noise) & (np.abs(d.imag) < 10 * noise)
    square.imag = np.where(trapped, 0, np.minimum(d.imag, 0))
    return np.where(d.imag < 10 * noise, np.sqrt(square), np.nan)  # no true mode grows


def _frequencies(
    m: int, profile: Profile, contrast: ArrayLike, kR: ArrayLike, strict: bool
) -> Complex:
    loops, shape = flat_batch(m, profile, contrast, kR)
    omega = np.empty(len(loops.k), complex)
    # Loops of like thickness need like effort, so they share a batch.
    order = np.argsort(loops.steepness, kind="stable")
    with np.errstate(all="ignore"):
        for first in range(0, len(omega), _BATCH):
            batch = order[first : first + _BATCH]
            some = loops.take(batch)
            omega[batch] = (_kink_from_root if m else sausage_from_root)(some, _solve(m, some))
        failed = np.isnan(omega)
        if strict and failed.any():
            raise ModeNotFoundError(_explain(m, loops, failed))
    omega[failed] = complex(np.nan, np.nan)
    return omega.reshape(shape)


def _kink_from_root(loops: Batch, d: Complex) -> Complex:
    """omega for a root d; NaN unless it is a damped mode within the Alfven continuum."""
    omega = np.sqrt(d + loops.k**2)
    resonant = (loops.k < omega.real) & (omega.real < loops.k * np.sqrt(loops.contrast))
    stable = d.imag < _AGREEMENT * np.abs(d)
    omega.imag = 0 if loops.profile == "step" else np.minimum(omega.imag, 0)
    return np.where(resonant & stable & ~_is_spurious(loops, d), omega, np.nan)


def _is_spurious(loops: Batch, d: Complex) -> Mask:
    """Whether a wide inverse-parabolic layer's kink root is the limit of no resistive mode.

    Resistive Alfven waves return from the inner edge changed by exp(2i sqrt(Rm) Phi), where Phi is
    the integral of sqrt(i D / (rho omega)) dr from there to r_A. If Im Phi < 0 they never die out.
    """
    if loops.profile != "inverse-parabolic":
        return np.zeros(len(d), bool)
    x, integrals = gauss_rule(12)
    point = resonance(loops, d)
    fall = loops.drop(d) * LAYER_SHAPES[loops.profile].rise(x * point)
    square = d + loops.k**2
    shape = integrals[-1] @ np.sqrt((1 - fall / d) / (1 - fall / square))
    phase = np.sqrt(1j * d / np.sqrt(square)) * point * shape
    return (loops.steepness > _WIDEST_INVERSE_PARABOLIC) & (phase.imag < 0)


def _solve(m: int, loops: Batch) -> Complex:
    if loops.profile == "step":
        return step_roots(m, loops, _ROOT_TOLERANCE).value
    d = np.full(len(loops.k), np.nan, complex)
    pending = np.arange(len(d))
    for effort in (_QUICK[m], _CAREFUL):
        some = loops.take(pending)
        d[pending] = _refine(m, some, _thicken(m, some, effort), effort)
        pending = pending[np.isnan(d[pending])]
        if not pending.size:
            break
    return d


def _thicken(m: int, loops: Batch, effort: _Effort) -> Roots:
    """Follow the root from the step, in t = l/R or t = ln(1 + 2/mu): ln d is near linear in t."""
    power = loops.profile == "power"

    def correct(thickness: Real, predicted: Complex, which: Index) -> Roots:
        some = loops.take(which)._replace(steepness=2 / np.expm1(thickness) if power else thickness)
        function = dispersion_function(m, some, effort.nodes, predicted)
        return secant(function, predicted, tolerance=effort.tolerance, max_iterations=8)

    # First order in t: the loop's effective radius shifts, and the kink gains resonant damping.
    if m:
        rate = -1.5j * loops.contrast / (loops.contrast + 1)
    else:
        shrinking = 1 if power else 1 - 2 * LAYER_SHAPES[loops.profile].inverse(np.array(0.5))
        rate = np.full(len(loops.k), shrinking, complex)
    distance = np.log1p(2 / loops.steepness) if power else loops.steepness
    start = step_roots(m, loops, effort.tolerance)
    return follow(
        correct, start, rate, distance, max_miss=effort.max_miss, min_step=effort.min_step
    )


def _refine(m: int, loops: Batch, coarse: Roots, effort: _Effort) -> Complex:
    """Add nodes until the root stops moving; NaN if it never does or leaves the coarse root."""
    d = np.full(len(loops.k), np.nan, complex)
    which = np.flatnonzero(coarse.found)
    value, slope = coarse.value[which], coarse.slope[which]
    for level, nodes in enumerate(effort.refinements):
        if not which.size:
            break
        function = dispersion_function(m, loops.take(which), nodes, value)
        tolerance = _ROOT_TOLERANCE if level else 1e-7
        finer = secant(function, value, slope=slope, tolerance=tolerance, max_iterations=12)
        near = np.abs(finer.value / coarse.value[which] - 1) < effort.max_miss / 15
        agreed = near & (np.abs(finer.value / value - 1) < _AGREEMENT) & (level > 0)
        d[which[agreed]] = finer.value[agreed]
        going = near & ~agreed
        which, value, slope = which[going], finer.value[going], finer.slope[going]
    return d


def _explain(m: int, loops: Batch, failed: Mask) -> str:
    """Say how the first failure came about."""
    first = loops.take(np.flatnonzero(failed)[:1])
    root = _solve(m, first)
    if not step_roots(m, first, _ROOT_TOLERANCE).found[0]:
        cause = "the step profile's fundamental, where its branch starts, was not found"
    elif m and _is_spurious(first, root)[0]:
        cause = "the layer is so thick that no resistive mode tends to the ideal root as Rm grows"
    elif m and not np.isnan(root[0]):
        cause = "its frequency has left the Alfven continuum, so it is no resonant quasi-mode"
    elif not np.isnan(root[0]):
        cause = "the root that was found grows in time, which no true mode does"
    elif _thicken(m, first, _CAREFUL).found[0]:
        cause = "its frequency does not converge as the integration is refined"
    else:
        cause = "its branch ends, meets another or cannot be resolved as the edge is thickened"
    message = f"no {'kink' if m else 'sausage'} mode for {first.describe(0)}: {cause}"
    if failed.size > 1:
        message += (
            f' ({failed.sum()} of {failed.size} loops failed; on_failure="nan" keeps the rest)'
        )
    return message
