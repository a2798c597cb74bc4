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
from flareseis.modes.medium import Medium
from flareseis.modes.roots import ROOT_TOLERANCE, Roots, follow, secant
from flareseis.modes.step import step_roots
from flareseis.profiles.contours import Path, Route, arc_angle, free_angle, windings

AGREEMENT = 1e-9  # of two discretisations: a tenth of the accuracy that is promised
#: Of two discretisations in a brief search, in the damping rate too. The finer is then ten times
#: better still. A trapped mode has no damping to agree in, and gets the full refinement.
BRIEF_AGREEMENT = 1e-3
_DAMPING_AGREEMENT = 1e-6  # of the kink's damping rate, which can be a very small part of d
_FIRST_TOLERANCE = 1e-7  # the secant's error after such a step is already below AGREEMENT
_FOLLOWING_ITERATIONS, _REFINING_ITERATIONS = 8, 12  # a root that needs more was not the near one
_DRIFT = 15  # refining may move a root by max_miss over this; more means another root
# The error that the last search aims to leave in a root, for each m. The sausage mode needs the
# margin next to its cutoff, where the dispersion function bends sharply.
_LEFT_OVER = (1e-15, 1e-13)
_HARD_LOOPS_AT_ONCE = 512  # bounds the memory that their many nodes take
_START_SHARE = 10  # the step profile's root is sought to max_miss over this


class Effort(NamedTuple):
    """How finely a root is followed, and the node counts through which it is then refined."""

    nodes: int
    tolerance: float  # of each root on the way
    max_miss: float  # in ln d, between a step's prediction and its root
    min_step: float  # in the edge's thickness
    refinements: tuple[int, ...]
    first_step: float | None = None
    least_room: float = 0  # in radians, for a hot kink's path: so many nodes resolve no less
    narrow: bool = False  # whether the kink takes the narrow routes
    is_brief: bool = False  # whether the first refinement may confirm the coarse root


# The quick pass gives up wherever the branch bends sharply, as it does next to another branch: a
# coarse discretisation could take the wrong turn there. Those loops get the steady pass, and then
# the careful one. The numbers were chosen for speed; the census checks that they lose no branch.
_QUICK_SAUSAGE = Effort(
    nodes=10,
    tolerance=2e-3,
    max_miss=0.15,
    min_step=0.02,
    refinements=(20, 26, 40, 64),
    first_step=0.7,
)
_QUICK_KINK = Effort(
    nodes=14, tolerance=3e-3, max_miss=0.15, min_step=0.02, refinements=(32, 40, 56, 80)
)
_QUICK_HOT_KINK = _QUICK_KINK._replace(nodes=20, least_room=0.85, refinements=(32, 40, 56, 80, 112))
_STEADY = Effort(
    nodes=24,
    tolerance=1e-4,
    max_miss=0.05,
    min_step=1e-3,
    refinements=(40, 56, 80, 112),
    least_room=0.7,
)
CAREFUL = Effort(
    nodes=64,
    tolerance=1e-7,
    max_miss=0.05,
    min_step=1e-9,
    refinements=(80, 112, 160, 256),
    narrow=True,
)


def fundamental_roots(m: int, batch: Batch, *, brief: bool = False) -> Complex:
    """d = omega^2 - k^2 for each loop; NaN where it cannot be established."""
    if not batch.profile.has_resonance:
        return step_roots(m, batch.medium, ROOT_TOLERANCE).value
    quick_kink = _QUICK_HOT_KINK if batch.medium.hot else _QUICK_KINK
    quick = (quick_kink if m else _QUICK_SAUSAGE)._replace(is_brief=brief)
    return _roots(m, batch, (quick, _STEADY, CAREFUL))


def _roots(m: int, batch: Batch, efforts: tuple[Effort, ...]) -> Complex:
    """Try the first effort, and pass the loops for which it fails on to the others."""
    coarse = thicken(m, batch, efforts[0])
    refused = _dead_end(batch)(coarse.value) if m else np.zeros(batch.size, bool)
    coarse.value[refused] = np.nan
    d = _refine(m, batch, coarse, efforts[0])
    pending = np.flatnonzero(np.isnan(d) & ~refused)
    for first in range(0, len(pending) if efforts[1:] else 0, _HARD_LOOPS_AT_ONCE):
        which = pending[first : first + _HARD_LOOPS_AT_ONCE]
        d[which] = _roots(m, batch.take(which), efforts[1:])
    return d


def thicken(m: int, batch: Batch, effort: Effort) -> Roots:
    """Follow the root from the step to the profile's own thickness."""
    profile, medium = batch

    def correct(thickness: Real, predicted: Roots, which: Index) -> Roots:
        some = batch.subset(which)
        thinner = Batch(some.profile.thickened(thickness), some.medium)
        path = _path(m, thinner, effort.nodes, predicted.value, Route(effort.narrow))
        guess = predicted.value
        if m and medium.hot:
            guess = np.where(_room(some.medium, guess) > effort.least_room, guess, np.nan)
        return secant(
            dispersion_function(m, some.medium, path),
            guess,
            rough_slope=predicted.slope,
            tolerance=effort.tolerance,
            max_iterations=_FOLLOWING_ITERATIONS,
        )

    # At first the loop's effective radius shifts, and the kink gains resonant damping.
    if m:
        rate = profile.kink_shift * medium.contrast / (medium.contrast + 1)
    else:
        rate = np.full(batch.size, profile.shrinkage, complex)
    start = step_roots(m, medium, effort.max_miss / _START_SHARE, profile.step_radius)
    return follow(
        correct,
        start,
        rate,
        profile.thickness,
        max_miss=effort.max_miss,
        min_step=effort.min_step,
        first_step=effort.first_step,
        stops=_dead_end(batch) if m else None,
    )


def _room(medium: Medium, d: Complex) -> Real:
    """The angle between the arcs in f through the resonance and through the next singular point."""
    return free_angle(medium.obstacles(d)) - np.abs(arc_angle(medium.resonant_rise(d)))


def _dead_end(batch: Batch) -> Callable[[Complex], Mask]:
    """A test for the kink roots from which the branch is not followed on, and so is refused."""
    profile, medium = batch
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
    tolerance: Real | float = BRIEF_AGREEMENT if effort.is_brief else _FIRST_TOLERANCE
    for level, nodes in enumerate(effort.refinements):
        if not which.size:
            break
        some = batch.subset(which)
        path = _path(
            m, some, nodes, value, Route(effort.narrow, second=(level + effort.is_brief) % 2 == 1)
        )
        finer = secant(
            dispersion_function(m, some.medium, path),
            value,
            slope=slope,
            tolerance=tolerance,
            max_iterations=_REFINING_ITERATIONS,
        )
        near = np.abs(finer.value / coarse.value[which] - 1) < effort.max_miss / _DRIFT
        change = np.abs(finer.value / value - 1)
        agreed = near & (change < AGREEMENT) & (level > 0)
        damping = np.abs(value.imag / value)
        if m:
            agreed &= change < np.maximum(_DAMPING_AGREEMENT * damping, ROOT_TOLERANCE)
        if effort.is_brief:
            agreed |= near & (change < BRIEF_AGREEMENT * np.minimum(damping, 1))
        if m and agreed.any():
            agreed &= _is_sound(some, path, finer.value)
        d[which[agreed]] = finer.value[agreed]
        going = near & ~agreed
        which, value, slope = which[going], finer.value[going], finer.slope[going]
        # A step that shrinks from `change` to t leaves an error of about t^2 / change.
        tolerance = np.clip(np.sqrt(_LEFT_OVER[m] * change[going]), ROOT_TOLERANCE, AGREEMENT)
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
