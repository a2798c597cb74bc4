"""What to beware of in an inference, in numbers and in words.

That is whether a model fits, what its posterior owes to the prior, how much of it is in doubt, and
whether a default prior is what rules the data out.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import chdtri

from flareseis.modes.ideal.solver import LARGEST_BETA
from flareseis.quantities import BETA, CONTRAST, RADIUS_OVER_LENGTH, SAUSAGE, STEEPNESS
from flareseis.seismology import messages
from flareseis.seismology.forward import LoopArray
from flareseis.seismology.inference.marginal import MarginalLikelihood
from flareseis.seismology.inference.priors import Prior
from flareseis.seismology.inference.result import ProfilePosterior
from flareseis.seismology.inference.sampler import Posterior
from flareseis.seismology.inversion.choose import choose_plan
from flareseis.seismology.inversion.plan import search_range
from flareseis.seismology.inversion.sensitivity import DIFFERENT, signal_gaps
from flareseis.seismology.problem import Geometry, Problem
from flareseis.text import Message, listed

FALSE_ALARM = 0.003
_PRIOR_SHARE = 0.5  # of the prior inside the 68 % interval; it is 0.68 if the data say nothing
_EDGE_DENSITY = 0.25  # at the edge, over the mean density in the 68 % interval
# A doubt is tested on so many loops, and every few of them are also inverted as signals.
_TESTED_LOOPS, _COMPARED = 25, np.s_[2::10]
_ROOM = 2  # a widened prior reaches this factor beyond the data's 68 % interval
#: Of a posterior. From here the doubtful loops reach into its 68 % interval.
DOUBTFUL_SHARE = 0.16
#: The relative error below which the model of a straight, uniform loop is not to be trusted.
MODEL_ACCURACY = 0.02
#: tau/P of a sausage mode beyond which its loops lie too close to the cutoff to be sampled.
LONGEST_SAUSAGE_DAMPING = 1e4
NOT_CONVERGED = Message(
    "not-converged",
    "The sampling did not find the posterior, which is far narrower than the priors or lies at "
    "their very edge, so no estimates are given. Check the errors, or narrow the priors.",
)
NO_DAMPED_KINK = Message(
    "no-fit",
    "No profile fits the measurements: they are of the kink's damping, and a step has none.",
)


def chi_square_limit(model: MarginalLikelihood) -> float:
    """What the least chi-square of a true model exceeds with probability `FALSE_ALARM`.

    Each parameter that is fitted takes a degree of freedom away; one that was measured brings its
    own back. With none left, only the priors' edges can spoil a fit, and one is allowed for that.
    """
    freedom = len(model.likelihood.gaussians.values) - len(model.prior_transform.priors)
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


def doubtful_shares(
    problem: Problem, loops: LoopArray, posterior: Posterior
) -> dict[messages.WarningKind, float]:
    """The share of the posterior that each doubt concerns, to about 4 %."""
    # Evenly through the posterior, in the order along which the answers change.
    contrast = loops[CONTRAST]
    order = np.lexsort([contrast, np.broadcast_to(loops["edge_width"], contrast.shape)])
    levels = (np.arange(_TESTED_LOOPS) + 0.5) / _TESTED_LOOPS
    tested = loops.take(order[np.searchsorted(posterior.weights[order].cumsum(), levels)])
    doubts = messages.loop_doubts(problem, tested, problem.modes)

    plan = choose_plan(replace(problem, options=replace(problem.options, fit_temperature=False)))
    if plan.uses_kink and plan.family.has_resonance and not plan.model.signal:
        gaps = signal_gaps(problem, plan, tested.take(np.arange(_TESTED_LOOPS)[_COMPARED]))
        doubts[messages.STRONG_DAMPING] = np.interp(levels, levels[_COMPARED], gaps) > DIFFERENT
    return {doubt: float(np.mean(concerned)) for doubt, concerned in doubts.items()}


def too_weakly_damped(problem: Problem) -> Message | None:
    for timing, value in problem.seconds.items():
        periods = value / problem.seconds.get(timing.mode.period, np.inf)
        if timing.mode.kind == SAUSAGE and periods > LONGEST_SAUSAGE_DAMPING:
            return Message(
                NOT_CONVERGED.code,
                f"The {timing} is {periods:.2g} periods. Loops that leak so little lie too close "
                "to the cutoff to be sampled, so no estimates are given. If the mode was not seen "
                "to decay, give its damping time as 'undamped' or as a lower limit.",
            )
    return None


def model_warnings(
    problems: Sequence[Problem], models: Sequence[ProfilePosterior]
) -> Iterator[Message]:
    """Each warning once, with the profiles that it applies to."""
    some_fit = any(model.fits for model in models if model.is_compared)
    if not some_fit:
        yield _no_fit([model for model in models if model.is_compared])
    profiles = defaultdict(list)
    shares: dict[messages.WarningKind, dict[str, float]] = defaultdict(dict)
    for model in models:
        for message in _of_one_model(model, some_fit):
            profiles[message].append(model.profile)
        for doubt, share in model.doubtful_shares.items():
            if share >= DOUBTFUL_SHARE:
                shares[doubt][model.profile] = share
    for message, names in profiles.items():
        where = "every profile" if len(names) == len(models) > 1 else ", ".join(names)
        yield Message(message.code, f"{message} ({where}).", names)
    for doubt, by_profile in shares.items():
        parts = ", ".join(f"{name} {share:.0%}" for name, share in by_profile.items())
        yield doubt.message(f"share of the posterior: {parts}", by_profile)
    for problem, model in zip(problems, models, strict=True):
        yield from (messages.unsearched_message(problem, part) for part in model.unsearched)


def event_warnings(problem: Problem, best: ProfilePosterior) -> Iterator[Message]:
    """From the measurements, and from the estimates of the most probable profile."""
    yield from messages.event_doubts(problem, problem.modes)
    timings = list(problem.seconds)
    if problem.geometry is Geometry.THIN_LOOP and any(not timing.is_period for timing in timings):
        shape = best.estimates.keys() & {STEEPNESS, CONTRAST}
        median = {key: np.array([best.estimates[key].median]) for key in shape}
        thin = LoopArray(problem.family, median | {RADIUS_OVER_LENGTH: 0.0})
        length_in_radii = messages.least_slenderness(thin, timings)
        yield messages.thin_loop_warning(problem, length_in_radii, CONTRAST)
    if BETA in best.estimates and best.estimates[BETA].p84 > 0.8 * LARGEST_BETA:
        yield Message(
            "unsearched",
            f"beta presses on {LARGEST_BETA:g}, the greatest for which the solver is verified. "
            "Loops with a higher one were not searched.",
        )


def precision_warning(
    problem: Problem, models: Sequence[ProfilePosterior], best: ProfilePosterior
) -> Iterator[Message]:
    """Small errors decide the answer if they reject a profile, or give v_Ai as finely."""
    fine = [
        timing
        for timing, x in problem.times.items()
        if x.has_value and x.error and x.error < MODEL_ACCURACY * x.value
    ]
    low, median, high, _ = best.estimates[problem.scale]
    is_narrow = (high - low) / 2 < MODEL_ACCURACY * median
    if fine and (is_narrow or not all(model.fits for model in models if model.posterior)):
        yield Message(
            "model-error",
            f"The answer rests on errors below {100 * MODEL_ACCURACY:g} % in the {listed(fine)}, "
            "but no real loop follows this model so closely. Allow for that with --model-error, "
            "such as 0.05.",
        )


def _no_fit(models: Sequence[ProfilePosterior]) -> Message:
    start = "No profile fits the measurements"
    if any(model.solver_failure_share for model in models):
        start = "No loop that could be searched fits the measurements"
    misfits = [model for model in models if model.chi_square is not None]
    if not misfits:
        return Message("no-fit", f"{start} at all.")
    best = min(misfits, key=lambda model: model.chi_square or 0)
    return Message(
        "no-fit",
        f"{start}: the least chi-square is {best.chi_square:.3g}, and a fit would give under "
        f"{best.chi_square_limit:.3g}. The intervals and probabilities only rank bad fits; check "
        "the measurements, their errors and the priors.",
    )


def _of_one_model(model: ProfilePosterior, some_fit: bool) -> Iterator[Message]:
    if model.chi_square is None and not model.solver_failure_share:
        yield Message(
            "misfit",
            "No loop within the priors has these modes, damped or undamped as measured and within "
            "any limits; a trapped sausage mode is undamped",
        )
    elif some_fit and not model.fits:
        yield Message("misfit", "The profile does not fit the measurements")
    for key in model.prior_dominated:
        yield Message("prior", f"{key} is set by its prior, not by the data")
    for key, side in model.at_prior_edge.items():
        name, prior = model.priors[key]
        yield Message(
            "prior-edge",
            f"{key} presses on the {side} edge of its prior; if loops beyond it are possible, "
            f"widen --prior {name}={prior.low:g}:{prior.high:g}",
        )
    if share := model.solver_failure_share:
        size = "all" if share > 0.995 else f"about {100 * share:.2g} %"
        yield Message(
            "unsearched",
            f"The solver found no mode in {size} of the prior, which the estimates leave out",
        )
    if not model.converged:
        yield Message(
            "tolerance", "The sampling stopped short of its tolerance; mind the numerical errors"
        )


def widening_advice(
    models: Sequence[ProfilePosterior],
    problems: Sequence[Problem],
    given: Collection[str],
    sample_with: Callable[[Mapping[str, Prior]], list[ProfilePosterior]],
) -> Iterator[Message]:
    """`sample_with` repeats the inference roughly, with some priors replaced."""
    widest: dict[str, Prior] = {}
    for problem, model in zip(problems, models, strict=True):
        for key, (name, _) in model.priors.items():
            ends = search_range(key, problem.family, ideal_kink=not problem.model.signal)
            if name not in given:  # the layers share one, which must suit them all
                widest[name] = min(Prior(*ends), widest.get(name, Prior(*ends)))
    if not widest:
        return
    fitting = [model for model in sample_with(widest) if model.fits]
    if not fitting:
        return
    best = max(fitting, key=lambda model: model.probability)
    (before,) = (model for model in models if model.profile == best.profile)
    effect = "holds the answer back" if any(m.fits for m in models) else "rules the data out"
    for parameter, (name, prior) in before.priors.items():
        low, median, high, _ = best.estimates[parameter]
        is_outside = not prior.low <= median <= prior.high
        if name in widest and is_outside and parameter not in best.prior_dominated:
            low = max(min(prior.low, low / _ROOM), widest[name].low)
            high = min(max(prior.high, high * _ROOM), widest[name].high)
            yield Message(
                "prior-edge",
                f"The default prior on {name}, {prior.low:g} to {prior.high:g}, is what {effect}: "
                f"the data ask for about {median:.3g} ({best.profile}). To widen it, give "
                f"--prior {name}={_rounded(low)}:{_rounded(high)} (in Python, priors=...).",
            )


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"
