"""Sample each profile's model of a problem, and weigh the profiles against each other."""

import zlib
from collections.abc import Sequence

import numpy as np
from scipy.special import softmax

from flareseis.arrays import Real
from flareseis.families import Family
from flareseis.inference.diagnostics import chi_square_limit, doubtful_kink_shares, prior_influence
from flareseis.inference.likelihood import LoopModel
from flareseis.inference.posterior import Estimate, Posterior
from flareseis.inference.result import Model
from flareseis.inference.sampling import Sampled, sample
from flareseis.problem import Problem
from flareseis.profiles import PROFILES


def sampled_models(
    problem: Problem, families: Sequence[Family], seed: int, tolerance: float
) -> list[Model]:
    loop_models = [LoopModel(problem, family) for family in families]
    runs = [sample(model, tolerance, _stream(seed, model.profile.name)) for model in loop_models]
    return [_model(*parts) for parts in zip(loop_models, runs, *_odds(runs), strict=True)]


def averaged(models: Sequence[Model]) -> dict[str, Estimate]:
    """Over the profiles, by their evidence. A steepness means something else for each."""
    posteriors = [model.posterior for model in models if model.posterior]
    if not posteriors:
        return {}
    shared = [name for name in posteriors[0].columns if name != "steepness"]
    return Posterior.pooled(posteriors, shared).estimates


def _stream(seed: int, name: str) -> np.random.Generator:
    """Each profile has a random stream of its own, whichever others are asked for."""
    number = PROFILES.index(name) if name in PROFILES else zlib.crc32(name.encode())
    return np.random.default_rng([seed, number])


def _odds(runs: Sequence[Sampled]) -> tuple[Real, Real]:
    """The profiles' probabilities, and the errors that those of the evidences give them."""
    found = np.array([run.posterior is not None for run in runs])
    probability, error = np.zeros((2, len(runs)))
    if posteriors := [run.posterior for run in runs if run.posterior]:
        p = probability[found] = softmax([each.log_evidence for each in posteriors])
        slopes = np.diag(p) - np.outer(p, p)
        errors = [each.log_evidence_error for each in posteriors]
        error[found] = np.linalg.norm(slopes * errors, axis=1)
    return probability, error


def _model(model: LoopModel, run: Sampled, probability: float, error: float) -> Model:
    posterior, limit = run.posterior, chi_square_limit(model)
    dominated, at_edge = prior_influence(posterior, model.priors) if posterior else ([], {})
    strong, unphysical = doubtful_kink_shares(model, run.draws) if posterior else (0.0, 0.0)
    return Model(
        model.profile.name,
        posterior,
        float(probability),
        float(error),
        chi_square=run.draws.least_chi_square if posterior else None,
        fits=run.draws.least_chi_square < limit,
        prior_dominated=dominated,
        at_prior_edge=at_edge,
        solver_failure_share=run.failed_share,
        converged=run.converged,
        chi_square_limit=limit,
        strong_damping_share=strong,
        no_resistive_limit_share=unphysical,
        collapsed=run.collapsed,
        priors=model.named_priors,
    )
