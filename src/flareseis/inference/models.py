"""Sample each profile's model of an event, and weigh the profiles against each other."""

import zlib
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import softmax

from flareseis.arrays import Real
from flareseis.inference.diagnostics import chi_square_limit, doubtful_shares, prior_influence
from flareseis.inference.likelihood import LoopModel
from flareseis.inference.posterior import Estimate, Posterior
from flareseis.inference.priors import Prior
from flareseis.inference.result import Model
from flareseis.inference.sampling import Sampled, sample
from flareseis.problem import Problem
from flareseis.profiles import PROFILES
from flareseis.quantities import STEEPNESS
from flareseis.remarks.doubts import NO_RESISTIVE_LIMIT, STRONG_DAMPING


def sampled_models(
    problems: Sequence[Problem], own_priors: Mapping[str, Prior], seed: int, tolerance: float
) -> list[Model]:
    loop_models = [LoopModel(problem, own_priors) for problem in problems]
    runs = [sample(each, tolerance, _seeds(seed, each.problem.family.name)) for each in loop_models]
    # Evidences can be compared only if they are of the same data.
    most = max(len(problem.times) for problem in problems)
    compared = [len(problem.times) == most for problem in problems]
    odds = _odds([run.posterior if use else None for run, use in zip(runs, compared, strict=True)])
    return [_model(*parts) for parts in zip(loop_models, runs, compared, *odds, strict=True)]


def averaged(models: Sequence[Model]) -> dict[str, Estimate]:
    """Over the profiles, by their evidence. A steepness means something else for each."""
    posteriors = [model.posterior for model in models if model.posterior and model.is_compared]
    if not posteriors:
        return {}
    shared = [name for name in posteriors[0].columns if name != STEEPNESS]
    return Posterior.pooled(posteriors, shared).estimates


def _seeds(seed: int, name: str) -> tuple[int, int]:
    """Each profile has a random stream of its own, whichever others are asked for."""
    number = PROFILES.index(name) if name in PROFILES else zlib.crc32(name.encode())
    return seed, number


def _odds(candidates: Sequence[Posterior | None]) -> tuple[Real, Real]:
    """The profiles' probabilities, and the errors that those of the evidences give them."""
    found = np.array([each is not None for each in candidates])
    probability, error = np.zeros((2, len(candidates)))
    if posteriors := [each for each in candidates if each]:
        p = probability[found] = softmax([each.log_evidence for each in posteriors])
        slopes = np.diag(p) - np.outer(p, p)
        errors = [each.log_evidence_error for each in posteriors]
        error[found] = np.linalg.norm(slopes * errors, axis=1)
    return probability, error


def _model(
    model: LoopModel, run: Sampled, is_compared: bool, probability: float, error: float
) -> Model:
    posterior, limit, priors = run.posterior, chi_square_limit(model), model.cube.priors
    dominated, at_edge = prior_influence(posterior, priors) if posterior else ([], {})
    shares = doubtful_shares(model.problem, run.loops, posterior) if posterior else {}
    return Model(
        model.problem.family.name,
        posterior,
        float(probability),
        float(error),
        chi_square=run.least_chi_square if posterior else None,
        fits=run.least_chi_square < limit,
        prior_dominated=dominated,
        at_prior_edge=at_edge,
        solver_failure_share=run.failed_share,
        converged=run.converged,
        chi_square_limit=limit,
        strong_damping_share=shares.get(STRONG_DAMPING, 0.0),
        no_resistive_limit_share=shares.get(NO_RESISTIVE_LIMIT, 0.0),
        log_evidence=posterior.log_evidence if posterior else None,
        log_evidence_error=posterior.log_evidence_error if posterior else None,
        estimates=posterior.estimates if posterior else {},
        doubtful_shares=shares,
        collapsed=run.collapsed,
        priors=priors,
        predicted=_predicted(model.problem, run),
        is_compared=is_compared,
        unsearched=model.refusals.unsearched(model.varied),
    )


def _predicted(problem: Problem, run: Sampled) -> dict[str, Estimate]:
    if not run.posterior:
        return {}
    times = {timing.key: run.loops[timing.key] for timing in problem.times}
    finite = {key: seconds for key, seconds in times.items() if np.isfinite(seconds).all()}
    return Posterior(finite, run.posterior.log_weight, run.posterior.replicate).estimates
