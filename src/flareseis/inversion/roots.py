"""Newton's method from many seeds at once, for roots that tracing cannot reach."""

from collections.abc import Callable

import numpy as np

from flareseis.arrays import Real

_DIFFERENCE = 1e-6
_ITERATIONS = 15
_LONGEST_STEP = 0.2
_STEP_SHARES = 0.4 ** np.arange(4)  # tried together; a step across a jump fails, a shorter may not
_SETTLED = 1e-10
_SAME_ROOT = 1e-5


def newton_roots(residuals: Callable[[Real], Real], seeds: Real, tolerance: float) -> Real:
    """The distinct roots that the seeds lead to. Both arrays are (point, unknown).

    `residuals` maps such an array to the residuals of each point, or to NaN. An unknown that
    they do not feel stays as it is.
    """
    points, values = seeds.copy(), residuals(seeds)
    unknowns = seeds.shape[1]
    going = np.flatnonzero(np.isfinite(values).all(axis=1))

    def around(offsets: Real) -> tuple[Real, Real]:
        trials = points[going, np.newaxis] + offsets
        return trials, residuals(trials.reshape(-1, unknowns)).reshape(*trials.shape[:2], -1)

    for _ in range(_ITERATIONS):
        if not going.size:
            break
        nudged = around(_DIFFERENCE * np.identity(unknowns))[1]
        slopes = np.nan_to_num(nudged - values[going, np.newaxis]).transpose(0, 2, 1) / _DIFFERENCE
        step = -(np.linalg.pinv(slopes) @ values[going, :, np.newaxis])[..., 0]
        step /= np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP)
        trials, outcomes = around(step[:, np.newaxis] * _STEP_SHARES[:, np.newaxis])
        sizes = np.nan_to_num(np.linalg.norm(outcomes, axis=2), nan=np.inf)
        best = np.arange(len(going)), sizes.argmin(axis=1)
        better = sizes[best] < np.linalg.norm(values[going], axis=1)
        points[going[better]], values[going[better]] = trials[best][better], outcomes[best][better]
        going = going[better & (sizes[best] > _SETTLED)]
    return distinct(points[(np.abs(values) < tolerance).all(axis=1)])


def distinct(points: Real) -> Real:
    """Without the points that repeat an earlier one."""
    same = np.abs(points[:, np.newaxis] - points).max(axis=2, initial=0) < _SAME_ROOT
    return points[~np.tril(same, -1).any(axis=1)]
