"""What a posterior owes to its prior, and whether anything fits: as flags and in words."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy.special import chdtri

from flareseis.inference.geometry import UncertainGeometry
from flareseis.inference.posterior import Posterior
from flareseis.inference.priors import Prior
from flareseis.inference.problem import Problem
from flareseis.inference.result import Model

_PRIOR_SHARE = 0.5  # of the prior inside the 68 % interval; it is 0.68 if the data say nothing
_EDGE_DENSITY = 0.25  # at the edge, over the mean density in the 68 % interval
_FALSE_ALARM = 0.003


def prior_influence(
    posterior: Posterior, priors: Mapping[str, Prior]
) -> tuple[list[str], dict[str, str]]:
    """The parameters that their prior sets; and of the others, those at its edge, with the side."""
    dominated, at_edge = [], {}
    for name, prior in priors.items():
        estimate = posterior.estimates[name]
        width = np.ptp(prior.fraction_below(np.array([estimate.p16, estimate.p84])))
        if width > _PRIOR_SHARE:
            dominated.append(name)
            continue
        place = prior.fraction_below(posterior.columns[name])
        sides = [
            side
            for side, distance in (("lower", place), ("upper", 1 - place))
            if posterior.weights[distance <= width / 10].sum() > _EDGE_DENSITY * 0.68 / 10
        ]
        if sides:
            at_edge[name] = " and ".join(sides)
    return dominated, at_edge


def chi_square_limit(problem: Problem) -> float:
    """What the true loop's chi-square, and so the least one, exceeds with probability 0.003."""
    terms = len(problem.timings) + isinstance(problem.geometry, UncertainGeometry)
    return float(chdtri(terms, _FALSE_ALARM))


def warnings_for(models: Sequence[Model], limit: float) -> list[str]:
    """Each warning once, with the profiles that it applies to."""
    misfits = [model.chi_square for model in models if model.chi_square is not None]
    warnings = []
    if misfits and not any(model.fits for model in models):
        warnings.append(
            f"No profile fits the measurements: the least chi-square is {min(misfits):.3g}, and "
            f"a fit would give under {limit:.3g}. The intervals and probabilities only rank bad "
            "fits; check the measurements, their errors and the priors."
        )
    elif not misfits:
        warnings.append("No profile fits the measurements at all.")
    profiles = defaultdict(list)
    some_fit = any(model.fits for model in models)
    for model in models:
        for text in _model_warnings(model, some_fit):
            profiles[text].append(model.profile)
    for text, names in profiles.items():
        where = "every profile" if len(names) == len(models) > 1 else ", ".join(names)
        warnings.append(f"{text} ({where}).")
    return warnings


def _model_warnings(model: Model, some_fit: bool) -> Iterator[str]:
    if model.posterior is None:
        yield (
            "No loop within the priors has these modes with a finite damping time; a trapped "
            "sausage mode and a step's kink mode are undamped"
        )
    elif some_fit and not model.fits:
        yield "The profile does not fit the measurements"
    for name in model.prior_dominated:
        yield f"{name} is set by its prior, not by the data"
    for name, side in model.at_prior_edge.items():
        yield f"{name} presses on the {side} edge of its prior"
    if model.solver_failure_share:
        yield (
            f"The solver found no mode in about {100 * model.solver_failure_share:.2g} % of the "
            "prior, which counts as not fitting"
        )
    if not model.converged:
        yield "The sampling stopped short of its tolerance; mind the numerical errors"
