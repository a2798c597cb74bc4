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
# A step has failed if it leaves more than this share of the misfit, and a seed is given up after so
# many failures. A step that the box blocks counts as several.
_SLOW_PROGRESS, _MOST_FAILED_STEPS, _BLOCKED_STEP_COST = 0.9, 5, 2
# The Jacobian is kept while the steps are this short and cut the residuals to this share.
_SHORT_STEP, _FAST_PROGRESS = 1e-3, 0.1
# Roots are the same within the first distance, and within the second if the residuals are flat.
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
    targets: Real | float = 0.0,
    fixed: Mask | None = None,
    jacobian: Real | None = None,
    fallback: Real | None = None,
    reach: Real | float = np.inf,
    needs_whole_jacobian: bool = False,
) -> Roots:
    """Iterate x <- x - J^+ r(x) from each seed, where J^+ is the Jacobian's pseudo-inverse.

    r is the residuals less their `targets`, which may differ from seed to seed.

    Coordinates that are `fixed` do not move, and no seed goes further than its `reach`. A given
    `jacobian` saves the cost of finding one, for as long as it serves. A step that makes things
    worse is halved, and a seed whose residuals are unknown retreats towards its `fallback`. The
    derivatives along fixed axes are found only if the caller `needs_whole_jacobian`.
    """
    state = _Iterates(system, seeds, tolerance, fixed, jacobian, fallback)
    differentiated = state.is_movable | needs_whole_jacobian
    targets = np.broadcast_to(targets, (len(seeds), system.conditions))
    for _ in range(_MAX_ITERATIONS):
        in_reach = np.linalg.norm(state.trial - seeds, axis=1) <= reach  # false for NaN
        has_hope = in_reach & (state.failed_steps < _MOST_FAILED_STEPS)
        active = np.flatnonzero(has_hope & ~state.found)
        if not active.size:
            break
        residuals = state.evaluate(active, differentiated) - targets[active]
        is_better = state.judge(active, residuals)
        state.halve_step(active[~is_better])
        state.accept_and_step(active[is_better], residuals[is_better])
    return Roots(state.trial, state.jacobian, state.found)


class _Iterates:
    """Where each seed has got to. Arrays have a row for each, and methods act on the given rows."""

    def __init__(
        self,
        system: System,
        seeds: Real,
        tolerance: float,
        fixed: Mask | None,
        jacobian: Real | None,
        fallback: Real | None,
    ) -> None:
        count, axes = seeds.shape
        self.system, self.tolerance = system, tolerance
        self.is_movable = np.ones(seeds.shape, bool) if fixed is None else ~fixed
        self.found = np.full(count, system.conditions == 0)
        self.failed_steps = np.zeros(count, int)

        # The point to be evaluated next, and the Jacobian that will be used there
        self.trial = np.clip(seeds, system.low, system.high)
        self.jacobian_was_given = jacobian is not None
        self.jacobian = np.zeros((count, system.conditions, axes))
        if jacobian is not None:
            self.jacobian = jacobian.copy()
        self.needs_new_jacobian = np.full(count, jacobian is None)

        # The last point that was accepted, with its greatest residual, its J^+, and |J^+ r|
        self.accepted = np.full(seeds.shape, np.nan) if fallback is None else fallback.copy()
        self.misfit = np.full(count, np.inf)
        self.inverse = np.zeros_like(self.jacobian.mT)
        self.distance_to_root = np.full(count, np.inf)

    def evaluate(self, rows: Index, differentiated: Mask) -> Real:
        """The residuals at the trial points. The same call of the solvers renews the Jacobians.

        Differences are taken backwards, since a lower contrast or beta cannot cross a cutoff or
        make the solver fail.
        """
        points = self.trial[rows]
        point, axis = np.nonzero(self.needs_new_jacobian[rows, np.newaxis] & differentiated[rows])
        is_at_low_face = points[point, axis] - _DIFFERENCE < self.system.low[axis]
        shift = np.where(is_at_low_face, _DIFFERENCE, -_DIFFERENCE)
        shifted = points[point]
        shifted[np.arange(len(point)), axis] += shift
        both = self.system.residuals(np.concatenate([points, shifted]))
        residuals, beside = both[: len(points)], both[len(points) :]
        self.jacobian[rows[point], :, axis] = (beside - residuals[point]) / shift[:, np.newaxis]
        return residuals

    def judge(self, rows: Index, residuals: Real) -> Mask:
        """Whether each trial point is better than the accepted one. Slow steps count as failed.

        Progress may show in the residuals, or in the length of the step that they call for. The
        second measure does not depend on how the conditions are scaled.
        """
        misfit = np.abs(residuals).max(axis=1)
        distance = np.linalg.norm(np.matvec(self.inverse[rows], residuals), axis=1)
        share_left = np.minimum(misfit / self.misfit[rows], distance / self.distance_to_root[rows])
        has_jacobian = np.isfinite(self.jacobian[rows]).all(axis=(1, 2))
        is_better = has_jacobian & ((share_left < 1) | (misfit < self.tolerance))
        is_much_better = is_better & (share_left < _SLOW_PROGRESS)
        self.failed_steps[rows[~is_much_better]] += 1
        return is_better

    def halve_step(self, rows: Index) -> None:
        self.trial[rows] = (self.trial[rows] + self.accepted[rows]) / 2
        self.needs_new_jacobian[rows] = True

    def accept_and_step(self, rows: Index, residuals: Real) -> None:
        """A point that is within the tolerance still takes this step, which costs no solving."""
        points, misfit = self.trial[rows], np.abs(residuals).max(axis=1)
        jacobian = _along(self.is_movable[rows], self.jacobian[rows])
        self.inverse[rows] = np.linalg.pinv(jacobian)
        full_step = -np.matvec(self.inverse[rows], residuals)
        step, is_blocked = _step_in_box(self.system, points, full_step, jacobian, residuals)
        self.failed_steps[rows[is_blocked]] += _BLOCKED_STEP_COST

        length = np.abs(step).max(axis=1)
        self.needs_new_jacobian[rows] = misfit > _FAST_PROGRESS * self.misfit[rows]
        if not self.jacobian_was_given:
            self.needs_new_jacobian[rows[length > _SHORT_STEP]] = True
        self.found[rows] = misfit < self.tolerance
        step[self.found[rows] & (length > _NEAR)] = 0  # the Jacobian is singular at this root

        self.accepted[rows], self.misfit[rows] = points, misfit
        self.distance_to_root[rows] = np.linalg.norm(full_step, axis=1) + np.finfo(float).tiny
        self.trial[rows] = np.clip(points + step, self.system.low, self.system.high)


def _along(axes: Mask, jacobian: Real) -> Real:
    """The Jacobian with zeros for all other axes, so that no step is taken along those."""
    return jacobian * np.where(axes, 1.0, 0.0)[:, np.newaxis]


def _step_in_box(
    system: System, points: Real, step: Real, jacobian: Real, residuals: Real
) -> tuple[Real, Mask]:
    """A coordinate that would leave the box stops at its face, and the others make up for it.

    Also returns whether they cannot, so that the root lies outside.
    """
    capped = _capped(step)
    allowed = np.clip(capped, system.low - points, system.high - points)
    stops = allowed != capped
    if stops.any():
        to_face = np.where(stops, allowed, 0)
        others = np.linalg.pinv(_along(~stops, jacobian))
        step = to_face - np.matvec(others, residuals + np.matvec(jacobian, to_face))
    predicted_misfit = np.abs(residuals + np.matvec(jacobian, step)).max(axis=1)
    return _capped(step), predicted_misfit > _SLOW_PROGRESS * np.abs(residuals).max(axis=1)


def _capped(step: Real) -> Real:
    length = np.abs(step).max(axis=1, keepdims=True)
    return step * _LONGEST_STEP / np.maximum(length, _LONGEST_STEP)
