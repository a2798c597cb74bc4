"""Infer an event's loop: a posterior and an evidence for each profile, and their average."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import softmax

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.inference.diagnostics import chi_square_limit, prior_influence, warnings_for
from flareseis.inference.likelihood import LoopModel
from flareseis.inference.posterior import Estimate, Posterior
from flareseis.inference.priors import complete_priors
from flareseis.inference.problem import check_fraction, pose
from flareseis.inference.result import Inference, Model
from flareseis.inference.sampling import TOLERANCE, Fit, sample
from flareseis.profiles import PROFILES, chosen_profiles


def infer(
    event: Event,
    profile: str = "all",
    *,
    seed: int = 0,
    priors: Mapping[str, Any] | None = None,
    relative_error: float | None = None,
    tolerance: float = TOLERANCE,
) -> Inference:
    """Posteriors from an event's periods and damping times, whose errors are Gaussian.

    `profile` is "power", a layer shape, "all" for those five, or "step". `priors` replaces some
    of `DEFAULT_PRIORS` by (low, high), which is log-uniform, or (low, high, "uniform").
    `relative_error` is assumed for each period or damping time that has no error. `tolerance` is
    the relative numerical error to aim for in every quantile.
    """
    if not isinstance(event, Event):
        raise InputError(f"infer takes an Event, not {event!r}")
    profiles = chosen_profiles(profile)
    check_seed(seed)
    check_fraction("tolerance", tolerance)
    problem = pose(event, complete_priors(priors), relative_error)
    loop_models = [LoopModel(problem, name) for name in profiles]
    # Each profile has a random stream of its own, whichever others are asked for.
    fits = [
        sample(model, tolerance, np.random.default_rng([seed, PROFILES.index(model.profile)]))
        for model in loop_models
    ]
    limit = chi_square_limit(problem)
    models = [_model(*parts, limit) for parts in zip(loop_models, fits, *_odds(fits), strict=True)]
    record = Event(**(event.measurements | problem.timings)).to_record()  # type: ignore[arg-type]
    return Inference(
        event.name,
        "ok" if any(model.fits for model in models) else "no fit",
        list(problem.notes),
        warnings_for(models, limit),
        models,
        _averaged([fit.posterior for fit in fits if fit.posterior]),
        {key: value for key, value in record.items() if key != "name"},
        problem.priors,
        int(seed),
    )


def check_seed(seed: object) -> None:
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"the seed must be a whole number, 0 or more, not {seed!r}")


def _odds(fits: Sequence[Fit]) -> tuple[Real, Real]:
    """The profiles' probabilities, and the errors that those of the evidences give them."""
    found = np.array([fit.posterior is not None for fit in fits])
    probability, error = np.zeros((2, len(fits)))
    if posteriors := [fit.posterior for fit in fits if fit.posterior]:
        p = probability[found] = softmax([each.log_evidence for each in posteriors])
        slopes = np.diag(p) - np.outer(p, p)
        errors = [each.log_evidence_error for each in posteriors]
        error[found] = np.linalg.norm(slopes * errors, axis=1)
    return probability, error


def _model(model: LoopModel, fit: Fit, probability: float, error: float, limit: float) -> Model:
    dominated, at_edge = prior_influence(fit.posterior, model.priors) if fit.posterior else ([], {})
    return Model(
        model.profile,
        fit.posterior,
        float(probability),
        float(error),
        chi_square=fit.least_chi_square if fit.posterior else None,
        fits=fit.least_chi_square < limit,
        prior_dominated=dominated,
        at_prior_edge=at_edge,
        solver_failure_share=fit.failed_share,
        converged=fit.converged,
    )


def _averaged(posteriors: Sequence[Posterior]) -> dict[str, Estimate]:
    if not posteriors:
        return {}
    shared = [name for name in posteriors[0].columns if name != "steepness"]
    return Posterior.pooled(posteriors, shared).estimates
