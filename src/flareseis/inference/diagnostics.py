"""Whether a model fits, what its posterior owes to the prior, and how much of it is in doubt."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.special import chdtri

from flareseis.inference.likelihood import LoopModel
from flareseis.inference.posterior import Posterior
from flareseis.inference.priors import Prior
from flareseis.inversion.choose import choose_plan
from flareseis.inversion.comparison import DIFFERENT, signal_gaps
from flareseis.loop.model import Loops
from flareseis.problem import Problem
from flareseis.quantities import CONTRAST
from flareseis.remarks.doubts import STRONG_DAMPING, Doubt, loop_doubts

FALSE_ALARM = 0.003
_PRIOR_SHARE = 0.5  # of the prior inside the 68 % interval; it is 0.68 if the data say nothing
_EDGE_DENSITY = 0.25  # at the edge, over the mean density in the 68 % interval
# A doubt is tested on so many loops, and every few of them are also inverted as signals.
_TESTED_LOOPS, _COMPARED = 25, np.s_[2::10]


def chi_square_limit(model: LoopModel) -> float:
    """What the least chi-square of a true model exceeds with probability `FALSE_ALARM`.

    Each parameter that is fitted takes a degree of freedom away; one that was measured brings its
    own back. With none left, only the priors' edges can spoil a fit, and one is allowed for that.
    """
    freedom = len(model.data.gaussians.values) - len(model.cube.priors)
    return float(chdtri(max(freedom, 1), FALSE_ALARM))


def prior_influence(
    posterior: Posterior, priors: Mapping[str, tuple[str, Prior]]
) -> tuple[list[str], dict[str, str]]:
    """The parameters that their prior sets; and of the others, those at its edge, with the side."""
    dominated, at_edge = [], {}
    for name, (_, prior) in priors.items():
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


def doubtful_shares(problem: Problem, loops: Loops, posterior: Posterior) -> dict[Doubt, float]:
    """The share of the posterior that each doubt concerns, to about 4 %."""
    # Evenly through the posterior, in the order along which the answers change.
    contrast = loops[CONTRAST]
    order = np.lexsort([contrast, np.broadcast_to(loops["edge_width"], contrast.shape)])
    levels = (np.arange(_TESTED_LOOPS) + 0.5) / _TESTED_LOOPS
    tested = loops.take(order[np.searchsorted(posterior.weights[order].cumsum(), levels)])
    doubts = loop_doubts(problem, tested, problem.modes)

    plan = choose_plan(replace(problem, options=replace(problem.options, fit_temperature=False)))
    if plan.uses_kink and plan.family.has_resonance and not plan.model.signal:
        gaps = signal_gaps(problem, plan, tested.take(np.arange(_TESTED_LOOPS)[_COMPARED]))
        doubts[STRONG_DAMPING] = np.interp(levels, levels[_COMPARED], gaps) > DIFFERENT
    return {doubt: float(np.mean(concerned)) for doubt, concerned in doubts.items()}
