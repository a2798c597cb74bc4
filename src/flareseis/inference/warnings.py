"""What to beware of in the estimates of an inference, in words."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from flareseis.events.event import Event
from flareseis.inference.posterior import Estimate
from flareseis.inference.result import Model
from flareseis.loop.model import LoopArray
from flareseis.problem import SPEED, Problem
from flareseis.profiles import Profile
from flareseis.remarks.doubts import (
    NO_RESISTIVE_LIMIT,
    STRONG_DAMPING,
    beyond_verified_range,
    speed_doubts,
)
from flareseis.remarks.thinness import least_length_over_radius, thin_loop_warning

#: Of a posterior. From here the doubtful loops reach into its 68 % interval.
DOUBTFUL_SHARE = 0.16
NOT_CONVERGED = (
    "The sampling did not find the posterior, which is far narrower than the priors or lies at "
    "their very edge, so no estimates are given. Check the errors, or narrow the priors."
)


def model_warnings(models: Sequence[Model]) -> list[str]:
    """Each warning once, with the profiles that it applies to."""
    warnings = []
    some_fit = any(model.fits for model in models)
    misfits = [model for model in models if model.chi_square is not None]
    if misfits and not some_fit:
        best = min(misfits, key=lambda model: model.chi_square or 0)
        warnings.append(
            f"No profile fits the measurements: the least chi-square is {best.chi_square:.3g}, and "
            f"a fit would give under {best.chi_square_limit:.3g}. The intervals and probabilities "
            "only rank bad fits; check the measurements, their errors and the priors."
        )
    elif not misfits:
        warnings.append("No profile fits the measurements at all.")
    profiles = defaultdict(list)
    for model in models:
        for text in _of_one_model(model, some_fit):
            profiles[text].append(model.profile)
    for text, names in profiles.items():
        where = "every profile" if len(names) == len(models) > 1 else ", ".join(names)
        warnings.append(f"{text} ({where}).")
    for doubt, key in (
        (STRONG_DAMPING, "strong_damping"),
        (NO_RESISTIVE_LIMIT, "no_resistive_limit"),
    ):
        shares = {model.profile: getattr(model, f"{key}_share") for model in models}
        if large := [f"{name} {x:.0%}" for name, x in shares.items() if x >= DOUBTFUL_SHARE]:
            warnings.append(f"{doubt.explanation} (share of the posterior: {', '.join(large)}).")
    return warnings


def event_warnings(
    event: Event, problem: Problem, profile: Profile, estimates: Mapping[str, Estimate]
) -> Iterator[str]:
    """On the geometry and on v_Ai, from the estimates of the most probable profile."""
    if SPEED in estimates:
        speed = estimates[SPEED]
        doubts = speed_doubts(np.array(speed.p16), np.array(speed.p84))
        yield from (f"{doubt.explanation}." for doubt, applies in doubts.items() if applies)
    length, radius = (x.value if x and x.has_value else None for x in (event.length, event.radius))
    if length and radius:
        yield from beyond_verified_range(problem.timings, radius / length)
    elif not (problem.geometry.varies or problem.geometry.ratio):
        loop = {name: np.array([estimates[name].median]) for name in estimates}
        thin = LoopArray(profile.with_steepness(loop.get("steepness", 1)), loop["contrast"], 0.0)
        timings = [timing for timing, measured in problem.timings.items() if measured.has_value]
        if any(not timing.is_period for timing in timings):
            ratio = least_length_over_radius(thin, timings)
            yield thin_loop_warning(ratio, length, radius, "contrast")


def _of_one_model(model: Model, some_fit: bool) -> Iterator[str]:
    if model.chi_square is None:
        yield (
            "No loop within the priors has these modes, damped or undamped as measured and within "
            "any limits; a trapped sausage mode and a step's kink mode are undamped"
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
