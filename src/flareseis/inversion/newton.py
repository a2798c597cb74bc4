"""Move solutions that the ideal solvers located onto the roots of other, slower solvers."""

from dataclasses import replace

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import ModeNotFoundError
from flareseis.inversion.candidates import Columns, Model, Solvers

_DIFFERENCE = 1e-6
_MAX_EVALUATIONS = 12


def polished(ideal: Model, solvers: Solvers, steepness: Real, contrast: Real) -> Columns:
    """The columns of the nearby loops at which `solvers` fit the model's times.

    With two times the contrast moves; with three, the steepness too. Newton's method takes its
    slopes from the ideal solvers and its residuals from `solvers` alone, so the roots are theirs
    and usually cost two or three evaluations.
    """
    if solvers == ideal.solvers:
        return ideal.columns(steepness, contrast)
    model = replace(ideal, solvers=solvers)
    fitted = list(model.times)[1:]
    tolerance = model.tolerance if model.uses_kink else model.tolerance / 100
    known = ~np.isnan(contrast)
    loops = np.array([contrast, steepness])

    def evaluate(by: Model, at: Real) -> tuple[Columns, Real]:
        rates = by.rates(by.times, at[1], at[0])
        return rates, np.array([by.mismatch_of(name, rates)[known] for name in fitted]).T

    # Backwards, since a lower contrast cannot cross the cutoff.
    nudged = [
        loops * (1 - _DIFFERENCE * shift[:, np.newaxis]) for shift in np.eye(2)[: len(fitted)]
    ]
    start = evaluate(ideal, loops)[1]
    slopes = np.stack([start - evaluate(ideal, at)[1] for at in nudged], axis=-1) / _DIFFERENCE
    for evaluation in range(_MAX_EVALUATIONS):
        rates, residuals = evaluate(model, loops)
        if evaluation and (np.abs(residuals) < tolerance).all():
            return model.columns(loops[1], loops[0], rates)
        step = np.linalg.solve(slopes, residuals[..., np.newaxis])[..., 0].T
        if not (np.abs(step) < 0.5).all():
            break
        loops[: len(fitted), known] *= np.exp(-step)
    raise ModeNotFoundError(
        f"the given solvers have no solution next to the ideal one ({model.profile} profile)"
    )
