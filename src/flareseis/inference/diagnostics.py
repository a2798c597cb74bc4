"""Whether a model fits, what its posterior owes to the prior, and where its kink is in doubt."""

from collections.abc import Mapping

import numpy as np
from scipy.special import chdtri, softmax

from flareseis.inference.likelihood import Draws, LoopModel
from flareseis.inference.posterior import Posterior
from flareseis.inference.priors import Prior
from flareseis.loop.model import LoopArray
from flareseis.modes.alfven_waves import has_resistive_limit
from flareseis.modes.strong_damping import is_strongly_damped

FALSE_ALARM = 0.003
_PRIOR_SHARE = 0.5  # of the prior inside the 68 % interval; it is 0.68 if the data say nothing
_EDGE_DENSITY = 0.25  # at the edge, over the mean density in the 68 % interval
_TESTED_LOOPS = 200  # for a resistive limit, which costs as much as a solution


def chi_square_limit(model: LoopModel) -> float:
    """What the least chi-square of a true model exceeds with probability `FALSE_ALARM`.

    Each parameter that is fitted takes a degree of freedom away; one that was measured brings its
    own back. With none left, only the priors' edges can spoil a fit, and one is allowed for that.
    """
    freedom = len(model.data.gaussians.values) - len(model.priors)
    return float(chdtri(max(freedom, 1), FALSE_ALARM))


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


def doubtful_kink_shares(model: LoopModel, draws: Draws) -> tuple[float, float]:
    """The shares of the posterior with a strongly damped kink, and with no resistive limit."""
    if not model.kink_modes:
        return 0.0, 0.0
    weights, contrast = softmax(draws.log_weight), draws.columns["contrast"][:, 0]
    strong = is_strongly_damped(model.profile, contrast[:, None], draws.kinks).any(axis=1)

    # Evenly through the posterior, in the order of damping, along which the answer changes.
    order = np.argsort(np.nan_to_num(np.angle(draws.kinks[:, 0])), kind="stable")
    levels = (np.arange(_TESTED_LOOPS) + 0.5) / _TESTED_LOOPS
    tested = order[np.searchsorted(weights[order].cumsum(), levels)]
    steepness = draws.columns.get("steepness", draws.columns["contrast"])[tested, 0]
    profile = model.profile.with_steepness(steepness)
    loops = LoopArray(profile, contrast[tested], draws.radius_over_length[tested])
    has_limit = [
        has_resistive_limit(profile, loops.contrast, loops.kR(mode), omega)
        for mode, omega in zip(model.kink_modes, draws.kinks[tested].T, strict=True)
    ]
    return min(float(weights @ strong), 1), float(np.mean(~np.all(has_limit, axis=0)))
