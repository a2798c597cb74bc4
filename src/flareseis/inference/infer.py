"""Infer an event's loop: a posterior and an evidence for each profile, and their average."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from flareseis.errors import InputError
from flareseis.events.event import Event, Form
from flareseis.events.event_table import BadRow
from flareseis.events.given import as_rows, single_event
from flareseis.events.records import record_of
from flareseis.families import Family, ProfileChoice, chosen_families, for_event
from flareseis.inference import errors, warnings
from flareseis.inference.models import averaged, sampled_models
from flareseis.inference.prior_advice import widening_advice
from flareseis.inference.priors import DEFAULT_PRIORS, GivenPrior, Prior, checked_priors
from flareseis.inference.result import Inference, Model, Status
from flareseis.inference.sampling import TOLERANCE
from flareseis.loop.options import Options
from flareseis.loop.timings import SAUSAGE
from flareseis.loop.together import grouped, side_by_side
from flareseis.problem import Geometry, Problem, pose
from flareseis.quantities import LENGTH, PUSH, RADIUS, STEEPNESS
from flareseis.remarks import Remark
from flareseis.remarks.assumptions import assumption_notes
from flareseis.results import Results

if TYPE_CHECKING:
    from astropy.table import Table
    from pandas import DataFrame

_ROUGH_TOLERANCE = 0.1

#: Events that are sampled together, each with all its samples in memory.
in_groups = partial(grouped, largest=6, fewest=4)


@overload
def infer(event: Event, profile: ProfileChoice = ..., **options: Any) -> Inference: ...
@overload
def infer(
    event: "Iterable[Event] | DataFrame | Table", profile: ProfileChoice = ..., **options: Any
) -> Results[Inference]: ...
def infer(  # type: ignore[misc]
    event: "Event | Iterable[Event] | DataFrame | Table",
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
        errors.check_fraction("tolerance", self.tolerance)
        if self.relative_error is not None:
            errors.check_fraction("relative_error", self.relative_error)
        if self.model_error is not None:
            errors.check_fraction("model_error", self.model_error, or_zero=True)

    def outcomes(self, rows: Iterable[Event | BadRow]) -> list[Inference]:
        return side_by_side([partial(self.outcome, row) for row in rows])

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
        event, assumed = errors.with_assumed_errors(event, self.relative_error)
        widened, added = errors.with_model_error(event, self.model_error)
        errors.check_errors(widened)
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
            profiles={family.profile.name: family.to_dict() for family in families},
            extra=dict(event.extra),
            options=self._recorded_options(),
        )
        if not problems:
            return replace(unsampled, status="no fit", warnings=[warnings.NO_DAMPED_KINK])
        if too_weak := warnings.too_weakly_damped(problems[0]):
            return replace(unsampled, warnings=[too_weak])

        models = sampled_models(problems, self.priors, self.seed, self.tolerance)
        status = _status(models)
        if status == "not converged":
            return replace(unsampled, warnings=[warnings.NOT_CONVERGED])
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
        self, problems: Sequence[Problem], models: Sequence[Model], status: Status
    ) -> Iterator[Remark]:
        def sample_with(wider: Mapping[str, Prior]) -> list[Model]:
            return sampled_models(problems, {**wider, **self.priors}, self.seed, _ROUGH_TOLERANCE)

        yield from warnings.model_warnings(problems, models)
        problem, best = max(zip(problems, models, strict=True), key=lambda x: x[1].probability)
        if status != "ok" or best.at_prior_edge:
            yield from widening_advice(models, problems, self.priors, sample_with)
        if best.posterior:
            yield from warnings.event_warnings(problem, best)
            if self.model_error is None:
                yield from warnings.precision_warning(problem, models, best)


def _status(models: Sequence[Model]) -> Status:
    compared = [model for model in models if model.is_compared]
    if any(model.fits for model in compared):
        return "not converged" if max(models, key=lambda x: x.probability).collapsed else "ok"
    return "inconclusive" if any(model.solver_failure_share for model in compared) else "no fit"


def _notes(problem: Problem) -> Iterator[Remark]:
    """What `infer` makes of things that were not measured."""
    sizes = [problem.parameters.get(key) for key in (LENGTH, RADIUS)]
    if all(size and not size.error for size in sizes):
        yield Remark("exact-size", "L and R have no errors and count as exact.")
    elif not any(sizes):
        time = "L/v_Ai" if problem.geometry is Geometry.THIN_TUBE else "R/v_Ai"
        yield Remark("no-size", f"{time} takes the place of v_Ai, with a prior of its own.")
    sausage_times = [timing for timing in problem.times if timing.mode.kind == SAUSAGE]
    if sausage_times and all(t.is_period for t in sausage_times) and problem.thin_ratio is None:
        yield Remark(
            "trapping", "With no sausage damping time, both trapped and leaky modes are allowed."
        )
    if PUSH in problem.free:
        yield Remark(
            "push", "How the loop was pushed is unknown, so pushes of 0 to 1 are averaged."
        )


def _comparison_notes(models: Sequence[Model]) -> Iterator[Remark]:
    for model in models:
        if not model.is_compared:
            yield Remark(
                "not-compared",
                f"The {model.profile} profile leaves out a time that others fit, so it has no part "
                "in the probabilities or the average.",
            )
    if len(models) > 1 and any(STEEPNESS in model.priors for model in models if model.posterior):
        yield Remark(
            "prior-widths",
            "The profiles' probabilities depend on the widths of their priors on the steepness, "
            "and can move by a factor of two with them.",
        )
