"""Importance sampling of one model, on scrambled Sobol points, until a tolerance is met."""

from typing import NamedTuple

import numpy as np

from flareseis.inference.likelihood import INNER_AXES, Draws, LoopModel
from flareseis.inference.posterior import REPLICATES, Posterior
from flareseis.inference.proposal import Proposal

TOLERANCE = 0.003
# Loops in each replicate. Only an error of over twice the tolerance earns more than _MANY_LOOPS.
_FIRST_LOOPS, _MANY_LOOPS, _MOST_LOOPS = 64, 2048, 8192
_GAIN = 1.5  # by which a doubling of the loops cuts the errors
_EVIDENCE_LEEWAY = 3  # the log evidence may err by this many tolerances


class Fit(NamedTuple):
    posterior: Posterior | None  # None if no loop of the prior could give the measurements
    least_chi_square: float
    failed_share: float  # of the prior, where a solver found no mode
    converged: bool


def sample(model: LoopModel, tolerance: float, rng: np.random.Generator) -> Fit:
    """Double the loops until no quantile's relative numerical error is much above `tolerance`."""
    from scipy.stats import qmc  # slow to import

    proposal = Proposal(model.residuals, model.axes, *_budget(model.axes, tolerance))
    streams = [qmc.Sobol(model.axes + INNER_AXES, bits=52, rng=r) for r in rng.spawn(REPLICATES)]
    batches: list[Draws] = []
    failed_volume, loops, error = 0.0, 0, np.inf
    while True:
        more = loops or _FIRST_LOOPS
        loops += more
        # Loop number i belongs to replicate i % REPLICATES.
        uniform = np.stack([stream.random(more) for stream in streams], axis=1)
        uniform = uniform.reshape(more * REPLICATES, -1)
        x, log_density = proposal.draw(uniform[:, : model.axes])
        draws = model.draws(x, uniform[:, model.axes :])
        batches.append(draws._replace(log_weight=draws.log_weight - log_density))
        failed_volume += float(draws.failed @ np.exp(-log_density))

        posterior = _posterior(batches)
        # The previous round decides: stopping on a luckily small error would understate it.
        enough = error <= _GAIN * tolerance or loops >= _MANY_LOOPS
        error = _worst_error(posterior) if posterior else 0.0
        converged = error <= 2 * tolerance
        if (enough and converged) or loops >= _MOST_LOOPS:
            least = min(batch.least_chi_square for batch in batches)
            failed_share = min(failed_volume / (loops * REPLICATES), 1)
            return Fit(posterior, float(least), float(failed_share), converged)


def _budget(axes: int, tolerance: float) -> tuple[int, int]:
    """The boxes and solutions that the proposal may use; a loose tolerance needs fewer."""
    effort = min(TOLERANCE / tolerance, 1)
    return int(2000 + effort * 1000 * 4**axes), int(1000 + effort * 300 * 4**axes)


def _posterior(batches: list[Draws]) -> Posterior | None:
    log_weight = np.concatenate([batch.log_weight for batch in batches])
    possible = np.flatnonzero(np.isfinite(log_weight))
    if not possible.size:
        return None
    columns = {
        name: np.concatenate([batch.columns[name] for batch in batches])[possible]
        for name in batches[0].columns
    }
    each = columns["contrast"].shape[1]
    return Posterior(
        {name: values.ravel() for name, values in columns.items()},
        np.repeat(log_weight[possible] - np.log(len(log_weight) * each), each),
        np.repeat(possible % REPLICATES, each),
    )


def _worst_error(posterior: Posterior) -> float:
    quantiles = (estimate.worst_relative_error for estimate in posterior.estimates.values())
    return max(posterior.log_evidence_error / _EVIDENCE_LEEWAY, *quantiles)
