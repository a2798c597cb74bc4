"""Infer an event's loop: a posterior and an evidence for each profile, and their average.

The errors of the times are the measured or the assumed ones, with that of the model added.
"""

import math
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real as RealNumber
from typing import Any, overload

import numpy as np
from scipy.special import softmax

from flareseis.errors import InputError
from flareseis.events.event import Event, record_of
from flareseis.events.measurement import Form, Measurement
from flareseis.events.read import as_rows, single_event
from flareseis.events.table import BadRow
from flareseis.profiles import PROFILES
from flareseis.quantities import ALL, BETA, LENGTH, PUSH, RADIUS, SAUSAGE, STEEPNESS
from flareseis.seismology.batching import grouped, run_batched
from flareseis.seismology.inference import diagnostics
from flareseis.seismology.inference.marginal import MarginalLikelihood
from flareseis.seismology.inference.priors import DEFAULT_PRIORS, GivenPrior, Prior, checked_priors
from flareseis.seismology.inference.result import Inference, ProfilePosterior, Status
from flareseis.seismology.inference.sampler import TOLERANCE, Estimate, Posterior, Sampled, sample
from flareseis.seismology.messages import NO_RESISTIVE_LIMIT, STRONG_DAMPING, assumption_notes
from flareseis.seismology.options import Options
from flareseis.seismology.problem import (
    Family,
    Problem,
    ProfileChoice,
    chosen_families,
    described,
    for_event,
    pose,
)
from flareseis.seismology.results import Events, Results
from flareseis.text import Message

# Relative errors. Below, the solvers' own error would show; above, a Gaussian makes no sense.
_ERROR_RANGE = (1e-6, 10.0)
_ROUGH_TOLERANCE = 0.1  # for the trial with wider priors

#: Events that are sampled together, each with all its samples in memory.
in_groups = partial(grouped, largest=6, fewest=4)


def check_fraction(name: str, value: Any, *, or_zero: bool = False) -> None:
    is_number = isinstance(value, RealNumber) and not isinstance(value, bool)
    lowest = 0 if or_zero else _ERROR_RANGE[0]
    if not (is_number and lowest <= float(value) < 1):
        raise InputError(
            f"{name} must be a fraction from {lowest:g} to below 1, such as 0.1 for 10 %, not "
            f"{value!r}"
        )


def with_assumed_errors(event: Event, relative: float | None) -> tuple[Event, list[Message]]:
    """Each time that has no error gets the relative one."""
    bare = _without_error(event)
    if relative is None or not bare:
        return event, []
    assumed = {name: Measurement(x.value, float(relative) * x.value) for name, x in bare.items()}
    note = f"An error of {100 * relative:g} % is assumed for {', '.join(bare)}."
    return _with_times(event, assumed), [Message("assumed-error", note)]


def with_model_error(event: Event, relative: float | None) -> tuple[Event, list[Message]]:
    """It adds in quadrature to the error of each time. A range or a limit stays as it is."""
    if not relative:
        return event, []
    widened = {
        name: Measurement.asymmetric(
            x.value, *(math.hypot(side or 0, relative * x.value) for side in (x.plus, x.minus))
        )
        for name, x in event.timings.items()
        if x.has_value and x.form is not Form.RANGE
    }
    note = f"A model error of {100 * relative:g} % is added in quadrature to each time's own."
    return _with_times(event, widened), [Message("model-error", note)]


def check_errors(event: Event) -> None:
    """Raises InputError for a time without an error, and for any error that makes no sense."""
    if bare := _without_error(event):
        zero = [name for name, x in bare.items() if x.form is Form.EXACT]
        fault = f"no error is given for {', '.join(bare)}"
        if zero:
            fault = f"the error of {', '.join(zero)} is zero"
        raise InputError(
            f"{fault}; give a positive one, or assume a relative error with "
            "--relative-error 0.1 (in Python, relative_error=0.1)"
        )
    lowest, highest = _ERROR_RANGE
    for name, x in event.measurements.items():
        if x.has_value and x.error and not x.dex and not lowest <= x.error / x.value <= highest:
            raise InputError(
                f"{name}: the error must be between {lowest:g} and {highest:g} times the value, "
                f"not {x.error / x.value:.3g} times"
            )


def _without_error(event: Event) -> dict[str, Measurement]:
    return {name: x for name, x in event.timings.items() if x.has_value and not x.error}


def _with_times(event: Event, times: dict[str, Measurement]) -> Event:
    times = {name: time.with_unit("s") for name, time in times.items()}
    return Event.from_checked(event.name, event.measurements | times, event.extra)


def sampled_models(
    problems: Sequence[Problem], own_priors: Mapping[str, Prior], seed: int, tolerance: float
) -> list[ProfilePosterior]:
    # Evidences can be compared only if they are of the same data.
    most_times = max(len(problem.times) for problem in problems)
    models = []
    for problem in problems:
        marginal, name = MarginalLikelihood(problem, own_priors), problem.family.name
        # Each profile has a random stream of its own, whichever others are asked for.
        stream = PROFILES.index(name) if name in PROFILES else zlib.crc32(name.encode())
        run = sample(marginal, tolerance, (seed, stream))
        models.append(_diagnosed(marginal, run, is_compared=len(problem.times) == most_times))
    return _with_probabilities(models)


def averaged(models: Sequence[ProfilePosterior]) -> dict[str, Estimate]:
    """Over the profiles, by their evidence. A steepness means something else for each."""
    posteriors = [model.posterior for model in models if model.posterior and model.is_compared]
    if not posteriors:
        return {}
    shared = [name for name in posteriors[0].columns if name != STEEPNESS]
    return Posterior.pooled(posteriors, shared).estimates


def _with_probabilities(models: Sequence[ProfilePosterior]) -> list[ProfilePosterior]:
    """Each profile's share of the evidence, and the error that those of the evidences give it."""
    compared = {x.profile: x.posterior for x in models if x.posterior and x.is_compared}
    if not compared:
        return list(models)
    p = softmax([posterior.log_evidence for posterior in compared.values()])
    jacobian = np.diag(p) - np.outer(p, p)
    errors = np.linalg.norm(jacobian * [x.log_evidence_error for x in compared.values()], axis=1)
    by_name = {model.profile: model for model in models}
    for name, share, error in zip(compared, p.tolist(), errors.tolist(), strict=True):
        by_name[name] = replace(by_name[name], probability=share, probability_error=error)
    return list(by_name.values())


def _diagnosed(marginal: MarginalLikelihood, run: Sampled, is_compared: bool) -> ProfilePosterior:
    """One profile's result, but for its probability among the others."""
    problem, transform, posterior = marginal.problem, marginal.prior_transform, run.posterior
    limit = diagnostics.chi_square_limit(marginal)
    varied = [*transform.varied, BETA] if problem.is_hot else transform.varied
    model = ProfilePosterior(
        profile=problem.family.name,
        posterior=posterior,
        fits=run.least_chi_square < limit,
        chi_square_limit=limit,
        solver_failure_share=run.failed_share,
        converged=run.converged,
        collapsed=run.collapsed,
        priors=transform.priors,
        is_compared=is_compared,
        unsearched=marginal.failures.unsearched(varied),
    )
    if not posterior:
        return model
    dominated, at_edge = diagnostics.prior_influence(posterior, transform.priors)
    shares = diagnostics.doubtful_shares(problem, run.loops, posterior)
    times = {timing.key: run.loops[timing.key] for timing in problem.times}
    finite = {key: seconds for key, seconds in times.items() if np.isfinite(seconds).all()}
    return replace(
        model,
        chi_square=run.least_chi_square,
        log_evidence=posterior.log_evidence,
        log_evidence_error=posterior.log_evidence_error,
        estimates=posterior.estimates,
        predicted=replace(posterior, columns=finite).estimates,
        prior_dominated=dominated,
        at_prior_edge=at_edge,
        doubtful_shares=shares,
        strong_damping_share=shares.get(STRONG_DAMPING, 0.0),
        no_resistive_limit_share=shares.get(NO_RESISTIVE_LIMIT, 0.0),
    )


@overload
def infer(event: Event, profile: ProfileChoice = ..., **options: Any) -> Inference: ...
@overload
def infer(event: Events, profile: ProfileChoice = ..., **options: Any) -> Results[Inference]: ...
def infer(  # type: ignore[misc]
    event: "Event | Events",
    profile: ProfileChoice = "all",
    *,
    seed: int = 0,
    priors: Mapping[str, GivenPrior] | None = None,
    relative_error: float | None = None,
    tolerance: float = TOLERANCE,
    model_error: float | None = None,
    fit_temperature: bool = False,
    fit_scale_height: bool = False,
    damping: str = "mode",
    cycles: float | None = None,
    push: float | None = None,
    jobs: int | None = 1,
) -> Inference | Results[Inference]:
    """Give error bars: each profile's posterior and evidence, from all the measured times.

    The likelihood is the product of exp(-(t - t_measured)^2 / 2 sigma^2) / (sigma sqrt(2 pi)) over
    the periods and damping times t, which are those of Guo et al. (2016). Asymmetric errors,
    ranges and limits each have their own factor.

    Parameters
    ----------
    event : Event, or several as a list, an event table, a DataFrame or an astropy Table
    profile : str, profile, or a list of them
        As for `invert`.
    seed : int
        The same seed gives the same result, however many processes share the work.
    priors : mapping, optional
        (low, high), which is log-uniform, or (low, high, "uniform"), in place of a default. The
        names are "mu", "width", "steepness" (a formula's), "contrast", "alfven_speed_km_s",
        "transverse_alfven_time_s", "longitudinal_alfven_time_s", "length_over_radius",
        "temperature_MK" and "scale_height_km".
    relative_error : float, optional
        Assumed for each period or damping time that has no error.
    tolerance : float
        The relative numerical error to aim for in every quantile.
    model_error : float, optional
        A relative error of the model itself, added in quadrature to that of each time.
    fit_temperature, fit_scale_height, damping, cycles, push
        As for `invert`. Without a `push`, the result is averaged over pushes from 0 to 1.
    jobs : int or None
        How many processes share several events; None is one for each core.

    Returns
    -------
    result, or a list of results
        With `status`, `models`, `averaged`, `warnings` and `notes`, and the methods `samples`,
        `to_dict`, `to_pandas`, `to_table` and `plot`. The list has the last three too. In it, an
        event that cannot be inferred, or a table's bad row, has the status "error".

    Raises
    ------
    InputError
        If an argument is invalid, or a single event has no time, or one without an error.

    Examples
    --------
    >>> from flareseis import Event, infer
    >>> event = Event(kink_period="240 +- 6 s", length="26 Mm", contrast="3 +- 0.5")
    >>> print(f"{infer(event, 'step').averaged['alfven_speed_km_s'].median:.0f} km/s")
    177 km/s
    """
    options = Options(fit_temperature, fit_scale_height, damping, cycles, push)
    families, own = chosen_families(profile), checked_priors(priors)
    inferrer = Inferrer(families, options, own, seed, relative_error, model_error, tolerance)
    if single := single_event(event):
        return inferrer.infer(single)
    return Results.computed(inferrer.outcomes, in_groups(as_rows(event, "infer")), jobs)


@dataclass(frozen=True)
class Inferrer:
    """The choices that hold for every event of a call."""

    families: Sequence[Family]
    options: Options
    priors: Mapping[str, Prior]  # the user's own
    seed: int
    relative_error: float | None
    model_error: float | None
    tolerance: float = TOLERANCE

    def __post_init__(self) -> None:
        seed = self.seed
        if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
            raise InputError(f"the seed must be a whole number, 0 or more, not {seed!r}")
        check_fraction("tolerance", self.tolerance)
        if self.relative_error is not None:
            check_fraction("relative_error", self.relative_error)
        if self.model_error is not None:
            check_fraction("model_error", self.model_error, or_zero=True)

    def outcomes(self, rows: Iterable[Event | BadRow]) -> list[Inference]:
        return run_batched([partial(self.outcome, row) for row in rows])

    def outcome(self, row: Event | BadRow) -> Inference:
        """A fault becomes a result, so that it costs only its own row."""
        try:
            if isinstance(row, BadRow):
                raise InputError(row.message)
            return self.infer(row)
        except InputError as error:
            return Inference(row.name, "error", [str(error)], extra=dict(row.extra))

    def infer(self, event: Event) -> Inference:
        families, notes = for_event(self.families, event)
        event, assumed = with_assumed_errors(event, self.relative_error)
        widened, added = with_model_error(event, self.model_error)
        check_errors(widened)
        posed = [pose(widened, family, self.options) for family in families]
        notes += [*assumed, *added, *(note for each in posed for note in assumption_notes(each))]
        problems = [problem for problem in posed if problem.times]
        if all(x.form is Form.UNDAMPED for x in event.timings.values()) and not problems:
            raise InputError(
                "nothing to infer from: give a period or a damping time of either mode"
            )
        unsampled = Inference(
            event.name,
            "not converged",
            list(dict.fromkeys([*notes, *(note for each in problems for note in _notes(each))])),
            measurements=record_of(event.measurements),
            seed=int(self.seed),
            profiles=described(family.profile for family in families),
            extra=dict(event.extra),
            options=self._recorded_options(),
        )
        if not problems:
            return replace(unsampled, status="no fit", warnings=[diagnostics.NO_DAMPED_KINK])
        if too_weak := diagnostics.too_weakly_damped(problems[0]):
            return replace(unsampled, warnings=[too_weak])

        models = sampled_models(problems, self.priors, self.seed, self.tolerance)
        status = _status(models)
        if status == "not converged":
            return replace(unsampled, warnings=[diagnostics.NOT_CONVERGED])
        # Format version 1 gives the priors of both kinds of steepness, whichever profiles are used.
        priors = {name: self.priors.get(name, DEFAULT_PRIORS[name]) for name in ("mu", "width")}
        return replace(
            unsampled,
            status=status,
            notes=[*unsampled.notes, *_comparison_notes(models)],
            warnings=list(self._warnings(problems, models, status)),
            models=models,
            averaged=averaged(models),
            priors=priors | dict(each for model in models for each in model.priors.values()),
        )

    def _recorded_options(self) -> dict[str, Any]:
        numbers = {x: getattr(self, x) for x in ("relative_error", "model_error", "tolerance")}
        return self.options.to_dict() | {name: x and float(x) for name, x in numbers.items()}

    def _warnings(
        self, problems: Sequence[Problem], models: Sequence[ProfilePosterior], status: Status
    ) -> Iterator[Message]:
        def sample_with(wider: Mapping[str, Prior]) -> list[ProfilePosterior]:
            return sampled_models(problems, {**wider, **self.priors}, self.seed, _ROUGH_TOLERANCE)

        yield from diagnostics.model_warnings(problems, models)
        problem, best = max(zip(problems, models, strict=True), key=lambda x: x[1].probability)
        if status != "ok" or best.at_prior_edge:
            yield from diagnostics.widening_advice(models, problems, self.priors, sample_with)
        if best.posterior:
            yield from diagnostics.event_warnings(problem, best)
            if self.model_error is None:
                yield from diagnostics.precision_warning(problem, models, best)


def _status(models: Sequence[ProfilePosterior]) -> Status:
    compared = [model for model in models if model.is_compared]
    if any(model.fits for model in compared):
        return "not converged" if max(models, key=lambda x: x.probability).collapsed else "ok"
    return "inconclusive" if any(model.solver_failure_share for model in compared) else "no fit"


def _notes(problem: Problem) -> Iterator[Message]:
    """What `infer` makes of things that were not measured."""
    sizes = [problem.parameters.get(key) for key in (LENGTH, RADIUS)]
    if all(size and not size.error for size in sizes):
        yield Message("exact-size", "L and R have no errors and count as exact.")
    elif not problem.has_size:
        time = ALL[problem.scale].plain
        yield Message("no-size", f"{time} takes the place of v_Ai, with a prior of its own.")
    sausage_times = [timing for timing in problem.times if timing.mode.kind == SAUSAGE]
    if sausage_times and all(t.is_period for t in sausage_times) and problem.thin_ratio is None:
        yield Message(
            "trapping", "With no sausage damping time, both trapped and leaky modes are allowed."
        )
    if PUSH in problem.free:
        yield Message(
            "push", "How the loop was pushed is unknown, so pushes of 0 to 1 are averaged."
        )


def _comparison_notes(models: Sequence[ProfilePosterior]) -> Iterator[Message]:
    for model in models:
        if not model.is_compared:
            yield Message(
                "not-compared",
                f"The {model.profile} profile leaves out a time that others fit, so it has no part "
                "in the probabilities or the average.",
            )
    if len(models) > 1 and any(STEEPNESS in model.priors for model in models if model.posterior):
        yield Message(
            "prior-widths",
            "The profiles' probabilities depend on the widths of their priors on the steepness, "
            "and can move by a factor of two with them.",
        )
