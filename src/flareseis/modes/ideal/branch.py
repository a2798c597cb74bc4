"""Following the fundamental from the step profile, and refining it.

The fundamental is the branch that becomes the step profile's fundamental as the edge sharpens.
So each loop starts as a step, its edge is thickened at fixed contrast and kR while a coarse
discretisation follows the root, and the root is then refined until two discretisations agree.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Complex, Index, Mask, Real
from flareseis.modes.batch import Batch
from flareseis.modes.ideal.shooting import dispersion_function
from flareseis.modes.roots import ROOT_TOLERANCE, Roots, follow, secant
from flareseis.modes.step import step_roots
from flareseis.profiles.paths import Path, Route, windings

AGREEMENT = 1e-9  # of two discretisations: a tenth of the accuracy that is promised
_DAMPING_AGREEMENT = 1e-6  # of the kink's damping rate, which can be a very small part of d
_FIRST_TOLERANCE = 1e-7  # the secant's error after such a step is already below AGREEMENT
_FOLLOWING_ITERATIONS, _REFINING_ITERATIONS = 8, 12  # a root that needs more was not the near one
_DRIFT = 15  # refining may move a root by max_miss over this; more means another root
# The thin-boundary formula has d ln d / d(l/R) = -(pi/2) i rho_i / (rho_i + rho_e) for a linear
# layer. It only predicts the first step, so one round value serves every profile.
_THIN_DAMPING = -1.5j


class Effort(NamedTuple):
    """How finely a root is followed, and the node counts through which it is then refined."""

    nodes: int
    tolerance: float  # of each root on the way
    max_miss: float  # in ln d, between a step's prediction and its root
    min_step: float  # in the edge's thickness
    refinements: tuple[int, ...]
    narrow: bool = False  # whether the kink takes the narrow routes


# The quick pass gives up wherever the branch bends sharply, as it does next to another branch: a
# coarse discretisation could take the wrong turn there. Those loops get the careful pass. The
# numbers were chosen for speed, and the census checks that they lose no branch.
_QUICK = (
    Effort(nodes=10, tolerance=3e-3, max_miss=0.15, min_step=0.02, refinements=(20, 26, 40, 64)),
    Effort(nodes=14, tolerance=3e-3, max_miss=0.15, min_step=0.02, refinements=(32, 40, 56, 80)),
)
_STEADY = Effort(
    nodes=24, tolerance=1e-4, max_miss=0.05, min_step=1e-3, refinements=(40, 56, 80, 112)
)
CAREFUL = Effort(
    nodes=64,
    tolerance=1e-7,
    max_miss=0.05,
    min_step=1e-9,
    refinements=(80, 112, 160, 256),
    narrow=True,
)


def fundamental_roots(m: int, batch: Batch) -> Complex:
    """d = omega^2 - k^2 for each loop; NaN where it cannot be established."""
    if not batch.profile.has_resonance:
        return step_roots(m, batch.medium, ROOT_TOLERANCE).value
    d = np.full(batch.size, np.nan, complex)
    pending = np.arange(len(d))
    for effort in (_QUICK[m], _STEADY, CAREFUL):
        some = batch.subset(pending)
        coarse = thicken(m, some, effort)
        refused = _dead_end(m, some)(coarse.value)
        coarse.value[refused] = np.nan
        d[pending] = _refine(m, some, coarse, effort)
        pending = pending[np.isnan(d[pending]) & ~refused]
        if not pending.size:
            break
    return d


def thicken(m: int, batch: Batch, effort: Effort) -> Roots:
    """Follow the root from the step to the profile's own thickness."""
    profile, medium = batch

    def correct(thickness: Real, predicted: Complex, which: Index) -> Roots:
        some = batch.subset(which)
        thinner = Batch(some.profile.thickened(thickness), some.medium)
        path = _path(m, thinner, effort.nodes, predicted, Route(effort.narrow))
        return secant(
            dispersion_function(m, some.medium, path),
            predicted,
            tolerance=effort.tolerance,
            max_iterations=_FOLLOWING_ITERATIONS,
        )

    # At first the loop's effective radius shifts, and the kink gains resonant damping.
    if m:
        rate = _THIN_DAMPING * medium.contrast / (medium.contrast + 1)
    else:
        rate = np.full(batch.size, profile.shrinkage, complex)
    start = step_roots(m, medium, effort.tolerance, profile.step_radius)
    return follow(
        correct,
        start,
        rate,
        profile.thickness,
        max_miss=effort.max_miss,
        min_step=effort.min_step,
        stops=_dead_end(m, batch),
    )


def _dead_end(m: int, batch: Batch) -> Callable[[Complex], Mask]:
    """A test for the kink roots from which the branch is not followed on, and so is refused."""
    profile, medium = batch
    if not m:
        return lambda d: np.zeros(len(d), bool)
    slow_speed = medium.slow_speed()

    def is_dead_end(d: Complex) -> Mask:
        too_slow = medium.is_slower(d, slow_speed) if medium.hot else np.zeros(len(d), bool)
        return too_slow | profile.loses_kink(medium.resonant_rise(d), hot=medium.hot)

    return is_dead_end


def _path(m: int, batch: Batch, nodes: int, near: Complex, route: Route) -> Path:
    """The kink's path holds in the neighbourhood of d = `near`."""
    if m:
        route = route._replace(obstacles=batch.medium.obstacles(near))
        return batch.profile.detour(nodes, batch.medium.resonant_rise(near), route)
    return batch.profile.real_path(nodes, hot=batch.medium.hot)


def _refine(m: int, batch: Batch, coarse: Roots, effort: Effort) -> Complex:
    """Add nodes until the root stops moving; NaN if it never does or leaves the coarse root.

    The kink's levels take two routes in turn, so their agreement confirms the route too.
    """
    d = np.full(batch.size, np.nan, complex)
    which = np.flatnonzero(coarse.found)
    value, slope = coarse.value[which], coarse.slope[which]
    for level, nodes in enumerate(effort.refinements):
        if not which.size:
            break
        some = batch.subset(which)
        path = _path(m, some, nodes, value, Route(effort.narrow, second=level % 2 == 1))
        finer = secant(
            dispersion_function(m, some.medium, path),
            value,
            slope=slope,
            tolerance=ROOT_TOLERANCE if level else _FIRST_TOLERANCE,
            max_iterations=_REFINING_ITERATIONS,
        )
        near = np.abs(finer.value / coarse.value[which] - 1) < effort.max_miss / _DRIFT
        change = np.abs(finer.value / value - 1)
        agreed = near & (change < AGREEMENT) & (level > 0)
        if m and level:
            damping = np.abs(value.imag / value)
            agreed &= change < np.maximum(_DAMPING_AGREEMENT * damping, ROOT_TOLERANCE)
            agreed &= _is_sound(some, path, finer.value)
        d[which[agreed]] = finer.value[agreed]
        going = near & ~agreed
        which, value, slope = which[going], finer.value[going], finer.slope[going]
    return d


def _is_sound(batch: Batch, detour: Path, d: Complex) -> Mask:
    """Whether the Alfven resonance is the only singular point between a detour and the real axis.

    The profile answers for the singular points of f. Those that gas pressure adds are counted by
    the argument principle: f - f_0 turns once more along the detour than along the real axis if
    f_0 lies in between.
    """
    resonance, obstacles = batch.medium.resonant_rise(d), batch.medium.obstacles(d)
    sound = np.full(len(d), batch.profile.is_sound(detour, resonance))
    if obstacles is not None:
        rise = np.vstack([np.zeros(len(d)), *(leg.rise for leg in detour.legs), np.ones(len(d))])
        sound &= (windings(rise, resonance[np.newaxis]) == 1) & (windings(rise, obstacles) == 0)
    return sound
