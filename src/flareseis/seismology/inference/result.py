"""The outcome of a Bayesian inversion: as objects, JSON, samples, flat rows and a table."""

from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from flareseis.errors import InputError
from flareseis.io.display import Display
from flareseis.io.write import Record, Row, TableSchema
from flareseis.quantities import REPORTED, steepness_heading, unit_of
from flareseis.seismology.inference.priors import Prior
from flareseis.seismology.inference.sampler import LEVELS, Estimate, Posterior, estimates_from
from flareseis.seismology.messages import WarningKind
from flareseis.seismology.results import MESSAGE_KEYS, Result
from flareseis.text import Message, number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame


_ODDS = ("log_evidence", "log_evidence_error", "probability", "probability_error")
_SHARES = ("strong_damping_share", "no_resistive_limit_share")
_LEFT_TO_FILES = ("length_km", "radius_km", "kink_speed_km_s")


def inference_display(result: Record) -> Display:
    title, notes = f"{result['name']}: {result['status']}", _notes(result)
    if not result["averaged"]:
        return Display(title, warnings=result["warnings"], notes=notes)
    models = _with_average(result)
    headings = {"steepness": steepness_heading(result["profiles"].values())}
    headings |= {key: f"{x.plain} ({x.unit})" if x.unit else x.plain for key, x in REPORTED.items()}
    hidden = [*_LEFT_TO_FILES, *["transverse_alfven_time_s"] * ("alfven_speed_km_s" in models[-1])]
    keys = [
        key
        for key in headings
        if key not in hidden and any(model.get(key) and model[key]["p84"] for model in models)
    ]
    rows = []
    for model in models:
        odds = [model.get("log_evidence"), model.get("probability")]
        cells = ["-" if value is None else f"{value:.2f}" for value in odds]
        rows.append([model["profile"], *cells, *(_interval(model.get(key)) for key in keys)])
    names = ["profile", "ln Z", "prob.", *(headings[key] for key in keys)]
    return Display(title, [names], rows, result["warnings"], [*notes, _accuracy(result)])


def _with_average(result: Record) -> list[Record]:
    models = list(result["models"])
    if len(models) > 1 and result["averaged"]:
        models.append({"profile": "averaged", **result["averaged"]})
    return models


def _estimates(model: Record) -> dict[str, Record]:
    return {key: x for key, x in model.items() if isinstance(x, dict) and "median" in x}


def _flat_rows(result: Record) -> Iterator[Row]:
    """A row for each profile and parameter. The first carries the event's messages."""
    rows = []
    for model in _with_average(result):
        shared = {key: model.get(key) for key in ("profile", *_ODDS, *_SHARES)}
        rows += [
            shared
            | {"parameter": parameter, "unit": unit_of(parameter)}
            | {level: estimate[level] for level in LEVELS}
            | {f"{level}_numerical_error": x for level, x in estimate["numerical_error"].items()}
            for parameter, estimate in _estimates(model).items()
        ] or [shared]
    # Programs written for format version 1 look for the warnings among the notes.
    notes = [*(f"Warning: {warning}" for warning in result["warnings"]), *_notes(result)]
    messages = {"notes": " ".join(notes), "warnings": " ".join(result["warnings"])}
    for place, row in enumerate(rows or [{}]):
        yield (
            {"name": result["name"], "status": result["status"]} | row | ({} if place else messages)
        )


FLAT_ESTIMATES = TableSchema(
    (
        *("name", "status", "profile", *_ODDS, "parameter", *LEVELS),
        *(f"{level}_numerical_error" for level in LEVELS),
        *("notes", "warnings", "unit", *_SHARES),
    ),
    _flat_rows,
)


def _notes(result: Record) -> list[str]:
    notes = list(result["notes"])
    shares = [(model["profile"], model["strong_damping_share"]) for model in result["models"]]
    if strong := [f"{name} {share:.0%}" for name, share in shares if share >= 0.005]:
        notes.append(f"Share of the posterior with a strongly damped kink: {', '.join(strong)}.")
    if result["priors"]:
        priors = (
            f"{name} {x['low']:g}-{x['high']:g}" + (" (uniform)" if x["shape"] == "uniform" else "")
            for name, x in result["priors"].items()
        )
        notes.append(f"Priors, log-uniform unless marked: {', '.join(priors)}.")
    return notes


def _interval(estimate: Record | None) -> str:
    if estimate is None:
        return "-"
    low, median, high = (estimate[level] for level in LEVELS)
    if low == high:
        return number(median)
    return f"{number(median)} -{_two_digits(median - low)} +{_two_digits(high - median)}"


def _two_digits(value: float) -> str:
    return number(float(f"{value:.2g}"))


def _accuracy(result: Record) -> str:
    models = _with_average(result)
    quantiles = max(
        estimate["numerical_error"][level] / estimate[level]
        for model in models
        for estimate in _estimates(model).values()
        for level in LEVELS
        if estimate[level]
    )
    evidence = max(model.get("log_evidence_error") or 0 for model in models)
    return (
        "Medians, with the distances to the 16 and 84 % points. Their numerical errors are at most "
        f"{_two_digits(100 * quantiles)} %, and that of ln Z {evidence:.1g} "
        f"(seed {result['seed']})."
    )


Status = Literal["ok", "no fit", "not converged", "inconclusive", "error", "interrupted"]


@dataclass(frozen=True)
class ProfilePosterior:
    """One profile. Without a posterior, no loop within the priors can give the measurements.

    `predicted` has the posterior of each measured time as the model gives it, without the
    measurement's error: an estimate in seconds under a key such as `kink_period_s`. A time is left
    out if its estimate is not finite, as for the damping time of a trapped mode.
    """

    profile: str
    posterior: Posterior | None = field(repr=False)
    probability: float  # among the profiles asked for, which are equally likely beforehand
    probability_error: float
    chi_square: float | None  # the least among the samples
    fits: bool
    prior_dominated: list[str]
    at_prior_edge: dict[str, str]
    solver_failure_share: float
    converged: bool
    chi_square_limit: float  # below which it fits
    strong_damping_share: float  # of the posterior
    no_resistive_limit_share: float
    log_evidence: float | None  # natural log, with the measurements in seconds
    log_evidence_error: float | None
    estimates: dict[str, Estimate] = field(repr=False)
    predicted: dict[str, Estimate] = field(repr=False)  # by the time's key
    is_compared: bool = True  # not if it cannot use a time that other profiles do
    unsearched: list[dict[str, Any]] = field(default_factory=list)  # where the solver failed
    # These serve only to word the warnings.
    doubtful_shares: dict[WarningKind, float] = field(default_factory=dict, repr=False)
    collapsed: bool = field(default=False, repr=False)
    priors: dict[str, tuple[str, Prior]] = field(default_factory=dict, repr=False)  # with names

    @classmethod
    def from_stored(
        cls, stored: Record, unsearched: Iterable[dict[str, Any]]
    ) -> "ProfilePosterior":
        given = {each.name: stored[each.name] for each in fields(cls) if each.name in stored}
        absent: dict[str, Any] = {  # from the JSON of format version 1
            "converged": True,
            "chi_square_limit": None,
            "strong_damping_share": 0.0,
            "no_resistive_limit_share": 0.0,
        }
        rebuilt = {
            "posterior": Posterior.from_dict(stored["samples"]) if stored.get("samples") else None,
            "estimates": estimates_from(stored),
            "predicted": estimates_from(stored.get("predicted", {})),
            "unsearched": [part for part in unsearched if part["profile"] == stored["profile"]],
        }
        arguments: dict[str, Any] = absent | given | rebuilt
        return cls(**arguments)

    def to_dict(self) -> dict[str, Any]:
        return {
            "profile": self.profile,
            "log_evidence": self.log_evidence,
            "log_evidence_error": self.log_evidence_error,
            "probability": self.probability,
            "probability_error": self.probability_error,
            "steepness": None,
            "contrast": None,
            **{name: estimate.to_dict() for name, estimate in self.estimates.items()},
            "chi_square": self.chi_square,
            "fits": self.fits,
            "prior_dominated": list(self.prior_dominated),
            "at_prior_edge": dict(self.at_prior_edge),
            "solver_failure_share": self.solver_failure_share,
            "chi_square_limit": self.chi_square_limit,
            "strong_damping_share": self.strong_damping_share,
            "no_resistive_limit_share": self.no_resistive_limit_share,
            "predicted": {key: estimate.to_dict() for key, estimate in self.predicted.items()},
            "converged": self.converged,
            "is_compared": self.is_compared,
        }


@dataclass(frozen=True, repr=False)
class Inference(Result):
    """`models` holds each profile's result and `averaged` that of the parameters they share.

    `notes` say what was assumed or left out, `warnings` what to beware of in the estimates.
    """

    name: str
    status: Status
    notes: list[str]
    warnings: list[str] = field(default_factory=list)
    models: list[ProfilePosterior] = field(default_factory=list)
    averaged: dict[str, Estimate] = field(default_factory=dict)
    measurements: dict[str, float] = field(default_factory=dict)
    priors: dict[str, Prior] = field(default_factory=dict)
    seed: int | None = None
    profiles: dict[str, dict[str, Any]] = field(default_factory=dict)
    extra: dict[str, str | float] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)

    flat = FLAT_ESTIMATES

    @property
    def unsearched(self) -> list[dict[str, Any]]:
        """The parts of the priors in which the solver failed."""
        return [part for model in self.models for part in model.unsearched]

    def to_dict(self) -> dict[str, Any]:
        """The form that `flareseis infer --format json` prints; it holds no NaN or infinity."""
        return {
            "name": self.name,
            "status": self.status,
            "models": [model.to_dict() for model in self.models],
            "averaged": {name: estimate.to_dict() for name, estimate in self.averaged.items()},
            "warnings": list(self.warnings),
            "notes": list(self.notes),
            "measurements": dict(self.measurements),
            "priors": {name: prior._asdict() for name, prior in self.priors.items()},
            "seed": self.seed,
            "profiles": {name: dict(profile) for name, profile in self.profiles.items()},
            "extra": dict(self.extra),
            "unsearched": deepcopy(self.unsearched),
            "options": dict(self.options),
        }

    def to_stored(self) -> dict[str, Any]:
        stored = super().to_stored()
        for record, model in zip(stored["models"], self.models, strict=True):
            record["samples"] = model.posterior.thinned.to_dict() if model.posterior else None
        return stored

    @classmethod
    def from_stored(cls, stored: Record) -> "Inference":
        """From `to_stored`, or from the JSON of any release."""
        given = {each.name: stored[each.name] for each in fields(cls) if each.name in stored}
        given |= {key: list(map(Message.of, stored.get(key, ()))) for key in MESSAGE_KEYS}
        given["models"] = [
            ProfilePosterior.from_stored(x, stored.get("unsearched", ())) for x in stored["models"]
        ]
        given["averaged"] = estimates_from(stored["averaged"])
        given["priors"] = {name: Prior(**prior) for name, prior in stored.get("priors", {}).items()}
        return cls(**given)

    def display(self) -> Display:
        return inference_display(self.to_dict())

    def plot(self, ax: "Axes | Sequence[Axes] | None" = None, **style: Any) -> "Figure":
        """The posterior of each profile, and their average.

        Without `ax` it is the command's corner plot. Given one or more axes, it draws on them in
        turn the distributions of v_Ai, the contrast, the edge's width and any further quantities.
        Keywords such as `color` or `lw` go to what is drawn.
        """
        from flareseis.io.figures import on_users_axes, own_figure
        from flareseis.seismology.plots.posterior import draw_marginals

        if ax is None:
            return own_figure(self.figure, style)
        return on_users_axes(ax, lambda axes: draw_marginals(axes, self._samples_to_draw()), style)

    def figure(self) -> "Figure":
        from flareseis.seismology.plots.posterior import corner_figure

        status = "" if self.status == "ok" else f"{self.status}: "
        caution = ", with warnings" if self.warnings else ""
        return corner_figure(self._samples_to_draw(), f"{status}{self.name}{caution}")

    def _samples_to_draw(self) -> dict[str, np.ndarray]:
        if not (samples := self.samples()):
            raise InputError(f"{self.name} has no posterior to draw")
        return samples

    def sample_table(self, profile: str | None = None, count: int = 20_000) -> "DataFrame":
        """The same samples as numbers alone, which `corner.corner` takes as they are.

        Fixed quantities are left out. So is the steepness from an average over several profiles,
        since it means something else in each; `edge_width` stands for it.
        """
        from pandas import DataFrame

        table = DataFrame(self.samples(profile, count))
        if table.empty:
            raise InputError(f"{self.name} has no posterior")
        is_mixed = table.pop("profile").nunique() > 1
        table = table.drop(columns=["steepness"] if is_mixed else [], errors="ignore")
        return table.loc[:, table.notna().all() & (table.max() > (1 + 1e-9) * table.min())]

    def samples(self, profile: str | None = None, count: int = 20_000) -> dict[str, np.ndarray]:
        """Equally weighted samples in random order, as columns for `pandas.DataFrame`.

        The profiles share the rows by their probabilities, unless one is named. The samples are
        redrawn from 6,000 weighted ones for each profile, so rows repeat.
        """
        models = [x for x in self.models if (x.profile == profile if profile else x.is_compared)]
        if profile is not None and not models:
            raise InputError(f"the profile {profile!r} was not among those inferred")
        if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 1:
            raise InputError(f"count must be a positive whole number, not {count!r}")
        found = {model.profile: model.posterior.thinned for model in models if model.posterior}
        if not found and any(model.estimates for model in models):
            raise InputError(
                f"{self.name} has no samples: `save` keeps them, but --format json does not"
            )
        if not found:
            return {}
        parts = list(found.values())
        mixture = Posterior.pooled(
            parts, list({name: 0 for part in parts for name in part.columns})
        )
        rows = mixture.resample(count, np.random.default_rng(self.seed))
        names = np.repeat(list(found), [len(part.log_weight) for part in parts])
        return {"profile": names[rows]} | {key: x[rows] for key, x in mixture.columns.items()}
