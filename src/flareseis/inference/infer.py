"""Infer an event's loop: a posterior and an evidence for each profile, and their average."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, overload

import numpy as np

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.event_table import BadRow, as_rows
from flareseis.events.records import record_of
from flareseis.events.selection import single_event
from flareseis.families import Family, ProfileChoice, chosen_families, for_event
from flareseis.inference.models import averaged, sampled_models
from flareseis.inference.prior_advice import widening_advice
from flareseis.inference.priors import DEFAULT_PRIORS, GivenPrior, Prior, checked_priors
from flareseis.inference.result import Inference, Model
from flareseis.inference.sampling import TOLERANCE
from flareseis.inference.warnings import NOT_CONVERGED, event_warnings, model_warnings
from flareseis.loop.timings import SAUSAGE
from flareseis.problem import Problem, check_fraction, pose
from flareseis.results import Results

if TYPE_CHECKING:
    from astropy.table import Table
    from pandas import DataFrame

#: tau/P of a sausage mode beyond which its loops hug the cutoff too closely to be sampled.
LONGEST_SAUSAGE_DAMPING = 1e4
_ROUGH_TOLERANCE = 0.1
_PRIOR_WIDTH_NOTE = (
    "The profiles' probabilities depend on the widths of their priors on the steepness, and can "
    "move by a factor of two with them."
)


@overload
def infer(
    event: Event,
    profile: ProfileChoice = ...,
    *,
    seed: int = ...,
    priors: Mapping[str, GivenPrior] | None = ...,
    relative_error: float | None = ...,
    tolerance: float = ...,
    fit_temperature: bool = ...,
    jobs: int | None = ...,
) -> Inference: ...
@overload
def infer(
    event: "Iterable[Event] | DataFrame | Table",
    profile: ProfileChoice = ...,
    *,
    seed: int = ...,
    priors: Mapping[str, GivenPrior] | None = ...,
    relative_error: float | None = ...,
    tolerance: float = ...,
    fit_temperature: bool = ...,
    jobs: int | None = ...,
) -> Results[Inference]: ...
def infer(
    event: "Event | Iterable[Event] | DataFrame | Table",
    profile: ProfileChoice = "all",
    *,
    seed: int = 0,
    priors: Mapping[str, GivenPrior] | None = None,
    relative_error: float | None = None,
    tolerance: float = TOLERANCE,
    fit_temperature: bool = False,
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
        "transverse_alfven_time_s", "longitudinal_alfven_time_s", "length_over_radius" and
        "temperature_MK".
    relative_error : float, optional
        Assumed for each period or damping time that has no error.
    tolerance : float
        The relative numerical error to aim for in every quantile.
    fit_temperature : bool
        Take the temperature as one more unknown. This needs a size.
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
    inferrer = Inferrer.checked(profile, seed, priors, relative_error, tolerance, fit_temperature)
    if single := single_event(event):
        return inferrer.infer(single)
    return Results.computed(inferrer.outcomes, [[row] for row in as_rows(event, "infer")], jobs)


@dataclass(frozen=True)
class Inferrer:
    """The choices that hold for every event of a call."""

    families: Sequence[Family]
    seed: int
    priors: Mapping[str, Prior]  # the user's own
    relative_error: float | None
    tolerance: float
    fit_temperature: bool

    @classmethod
    def checked(
        cls,
        profile: ProfileChoice,
        seed: int,
        priors: Mapping[str, GivenPrior] | None,
        relative_error: float | None,
        tolerance: float,
        fit_temperature: bool,
    ) -> "Inferrer":
        if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
            raise InputError(f"the seed must be a whole number, 0 or more, not {seed!r}")
        check_fraction("tolerance", tolerance)
        if relative_error is not None:
            check_fraction("relative_error", relative_error)
        families, own = chosen_families(profile), checked_priors(priors)
        return cls(families, int(seed), own, relative_error, tolerance, fit_temperature)

    def outcomes(self, rows: Iterable[Event | BadRow]) -> list[Inference]:
        return [self.outcome(row) for row in rows]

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
        problem = self._pose(event, {})
        used = {timing.name: measured for timing, measured in problem.timings.items()}
        unsampled = Inference(
            event.name,
            "not converged",
            [*notes, *problem.notes],
            measurements=record_of(event.measurements | used),
            seed=self.seed,
            profiles={family.profile.name: family.to_dict() for family in families},
            extra=dict(event.extra),
        )
        if too_weak := _too_weakly_damped(problem):
            return replace(unsampled, warnings=[too_weak])

        models = sampled_models(problem, families, self.seed, self.tolerance)
        best = max(models, key=lambda model: model.probability)
        fits = any(model.fits for model in models)
        if best.collapsed and fits:
            return replace(unsampled, warnings=[NOT_CONVERGED])
        warnings = model_warnings(models)
        if not fits or best.at_prior_edge:

            def sample_with(wider: Mapping[str, Prior]) -> list[Model]:
                return sampled_models(
                    self._pose(event, wider), families, self.seed, _ROUGH_TOLERANCE
                )

            warnings += widening_advice(models, families, self.priors, sample_with)
        if best.posterior:
            (profile,) = (f.profile for f in families if f.profile.name == best.profile)
            warnings += event_warnings(event, problem, profile, best.estimates)
        compared = sum("steepness" in model.priors for model in models if model.posterior)
        return replace(
            unsampled,
            status="ok" if fits else "no fit",
            notes=unsampled.notes + [_PRIOR_WIDTH_NOTE] * (compared > 0 and len(models) > 1),
            warnings=warnings,
            models=models,
            averaged=averaged(models),
            priors=problem.reported_priors() | dict(x for m in models for x in m.priors.values()),
        )

    def _pose(self, event: Event, wider: Mapping[str, Prior]) -> Problem:
        priors = {**DEFAULT_PRIORS, **wider, **self.priors}
        return pose(event, priors, self.relative_error, self.fit_temperature)


def _too_weakly_damped(problem: Problem) -> str | None:
    values = {timing: x.value for timing, x in problem.timings.items() if x.has_value}
    for timing, value in values.items():
        mode = timing.mode
        periods = value / values.get(mode.period, np.inf)
        if mode.kind == SAUSAGE and periods > LONGEST_SAUSAGE_DAMPING:
            return (
                f"The {timing} is {periods:.2g} periods. Loops that leak so little lie too close "
                "to the cutoff to be sampled, so no estimates are given. If the mode was not seen "
                "to decay, give its damping time as 'undamped' or as a lower limit."
            )
    return None
