"""Newton's method in N unknowns within a box, from many seeds at once.

With fewer conditions than unknowns each step is the shortest that would meet them, so a seed
moves to the nearest point of the curve or surface of zeros. A seed that does not converge is
reported as such: a jump in the residuals is never taken for a root.
"""

from typing import NamedTuple, Protocol

import numpy as np

from flareseis.arrays import Index, Mask, Real

#: The residual that counts as zero. One more step then leaves about a hundredth of it.
ROOT_TOLERANCE = 1e-7

_DIFFERENCE = 1e-5  # for the Jacobian; the solvers' rounding would show in a much smaller one
_LONGEST_STEP = 0.25
_MAX_ITERATIONS = 30
# A seed is given up after this many steps that gain less than a tenth.
_PATIENCE, _SLOW = 5, 0.9
# Slopes are kept while the steps are this short and cut the residuals to this share.
_SHORT_STEP, _FAST = 1e-3, 0.1
_SAME_POINT, _NEAR = 1e-5, 0.02


class System(Protocol):
    low: Real
    high: Real
    conditions: int

    def residuals(self, points: Real) -> Real:
        """From (point, axis) to (point, condition), with NaN where they are unknown."""


class Roots(NamedTuple):
    points: Real  # (seed, axis)
    jacobian: Real  # (seed, condition, axis)
    found: Mask

    def take(self, which: Index | Mask) -> "Roots":
        return Roots(self.points[which], self.jacobian[which], self.found[which])

    def distinct(self) -> "Roots":
        """Those that were found, less any that the residuals cannot tell from an earlier one."""
        points, jacobian, _ = roots = self.take(self.found)
        apart = points[:, np.newaxis] - points
        distance = np.abs(apart).max(axis=2, initial=0)
        change = np.abs(apart @ jacobian.mT).max(axis=2, initial=0)
        same = (distance < _SAME_POINT) | ((distance < _NEAR) & (change < 10 * ROOT_TOLERANCE))
        return roots.take(~np.tril(same, -1).any(axis=1))


def newton(
    system: System,
    seeds: Real,
    tolerance: float = ROOT_TOLERANCE,
    *,
    fixed: Mask | None = None,
    jacobian: Real | None = None,
    fallback: Real | None = None,
    reach: Real | float = np.inf,
    needs_whole_jacobian: bool = False,
) -> Roots:
    """Coordinates that are `fixed` do not move, and no seed goes further than its `reach`.

    A given `jacobian` saves the cost of finding one, while it serves. A step that makes things
    worse is halved, and a seed whose residuals are unknown retreats towards its `fallback`. The
    derivatives along fixed axes are found only if the caller `needs_whole_jacobian`.
    """
    count, axes = seeds.shape
    trial = np.clip(seeds, system.low, system.high)
    movable = np.ones(seeds.shape, bool) if fixed is None else ~fixed
    stale = np.full(count, jacobian is None)
    jacobian, is_lent = (
        (np.zeros((count, system.conditions, axes)), False)
        if jacobian is None
        else (jacobian.copy(), True)
    )
    found = np.full(count, not system.conditions)
    # Of the last point that was accepted:
    last = np.full(seeds.shape, np.nan) if fallback is None else fallback.copy()
    size, distance = np.full((2, count), np.inf)
    inverse = np.zeros_like(jacobian.mT)
    failed_steps = np.zeros(count, int)

    for _ in range(_MAX_ITERATIONS):
        in_reach = np.linalg.norm(trial - seeds, axis=1) <= reach  # false for NaN
        which = np.flatnonzero(~found & (failed_steps < _PATIENCE) & in_reach)
        if not which.size:
            break
        renewed = stale[which, np.newaxis] & (movable[which] | needs_whole_jacobian)
        values, jacobian[which] = _evaluated(system, trial[which], jacobian[which], renewed)
        # Progress counts in the residuals, or in the length of the step that they call for. The
        # second measure does not depend on how the conditions are scaled.
        new_size = np.abs(values).max(axis=1)
        remaining = np.linalg.norm(np.matvec(inverse[which], values), axis=1)
        gain = np.minimum(new_size / size[which], remaining / distance[which])
        is_better = ((gain < 1) | (new_size < tolerance)) & np.isfinite(jacobian[which]).all((1, 2))
        failed_steps[which] += ~(is_better & (gain < _SLOW))

        worse = which[~is_better]
        trial[worse], stale[worse] = (trial[worse] + last[worse]) / 2, True

        which, values, new_size = which[is_better], values[is_better], new_size[is_better]
        active = jacobian[which] * movable[which, np.newaxis]
        inverse[which] = np.linalg.pinv(active)
        full_step = -np.matvec(inverse[which], values)
        step, is_blocked = _step_in_box(system, trial[which], full_step, active, values)
        is_far = (np.abs(step).max(axis=1) > _SHORT_STEP) & (not is_lent)
        stale[which] = is_far | (new_size > _FAST * size[which])
        failed_steps[which] += 2 * is_blocked
        found[which] = new_size < tolerance
        step[found[which] & (np.abs(step).max(axis=1) > _NEAR)] = 0  # the Jacobian is singular
        last[which], size[which] = trial[which], new_size
        distance[which] = np.linalg.norm(full_step, axis=1) + np.finfo(float).tiny
        trial[which] = np.clip(trial[which] + step, system.low, system.high)
    return Roots(trial, jacobian, found)


def _evaluated(system: System, points: Real, jacobian: Real, renewed: Mask) -> tuple[Real, Real]:
    """The residuals, and the Jacobian with some (point, axis) renewed, in one solver call.

    Differences are taken backwards: a lower contrast or beta cannot cross a cutoff or a failure.
    """
    row, axis = np.nonzero(renewed)
    nudged = points[row]
    nudge = np.where(points[row, axis] - _DIFFERENCE < system.low[axis], _DIFFERENCE, -_DIFFERENCE)
    nudged[np.arange(len(row)), axis] += nudge
    everything = system.residuals(np.concatenate([points, nudged]))
    values, beside = everything[: len(points)], everything[len(points) :]
    jacobian[row, :, axis] = (beside - values[row]) / nudge[:, np.newaxis]
    return values, jacobian


def _step_in_box(
    system: System, points: Real, step: Real, jacobian: Real, values: Real
) -> tuple[Real, Mask]:
    """A coordinate that would leave the box stops at its face, and the others make up for it.

    Also returns whether they cannot, so that the root lies outside.
    """
    capped = _capped(step)
    allowed = np.clip(capped, system.low - points, system.high - points)
    stops = allowed != capped
    if stops.any():
        held = np.where(stops, allowed, 0)
        others = np.linalg.pinv(jacobian * ~stops[:, np.newaxis])
        step = held - np.matvec(others, values + np.matvec(jacobian, held))
    left = np.abs(values + np.matvec(jacobian, step)).max(axis=1)
    return _capped(step), left > _SLOW * np.abs(values).max(axis=1)


def _capped(step: Real) -> Real:
    length = np.abs(step).max(axis=1, keepdims=True)
    return step * _LONGEST_STEP / np.maximum(length, _LONGEST_STEP)
