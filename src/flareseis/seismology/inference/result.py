"""The outcome of a Bayesian inversion: as objects, JSON, samples, flat rows and a table."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from flareseis.errors import InputError
from flareseis.io.display import Display
from flareseis.io.write import Record, Row, TableSchema
from flareseis.quantities import ALFVEN_SPEED, REPORTED, TRANSVERSE_TIME, steepness_heading, unit_of
from flareseis.seismology.inference.priors import Prior
from flareseis.seismology.inference.sampler import LEVELS, Estimate, Posterior, estimates_from
from flareseis.seismology.messages import WarningKind
from flareseis.seismology.results import MESSAGE_KEYS, Result, plain
from flareseis.seismology.summary import AVERAGED
from flareseis.text import Message, number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame


_ODDS = ("log_evidence", "log_evidence_error", "probability", "probability_error")
_SHARES = ("strong_damping_share", "no_resistive_limit_share")
_QUANTILES = (*LEVELS, *(f"{level}_numerical_error" for level in LEVELS))
_COLUMNS = (
    *("name", "status", "profile", *_ODDS, "parameter", *_QUANTILES),
    *("notes", "warnings", "unit", *_SHARES),
)
# The keys of the JSON, in their released order: an event's, and those after a profile's estimates.
_EVENT_KEYS = (
    *("name", "status", "models", "averaged", "warnings", "notes"),
    *("measurements", "priors", "seed", "profiles", "extra", "unsearched", "options"),
)
_DIAGNOSTIC_KEYS = (
    *("chi_square", "fits", "prior_dominated", "at_prior_edge", "solver_failure_share"),
    *("chi_square_limit", *_SHARES, "predicted", "converged", "is_compared"),
)
_KEYS_OF_EVERY_RELEASE = (*_ODDS, "chi_square", "prior_dominated", "at_prior_edge")
_LEFT_TO_FILES = ("length_km", "radius_km", "kink_speed_km_s")
Status = Literal["ok", "no fit", "not converged", "inconclusive", "error", "interrupted"]


def inference_display(result: Record) -> Display:
    title, notes = f"{result['name']}: {result['status']}", _notes(result)
    if not result["averaged"]:
        return Display(title, warnings=result["warnings"], notes=notes)
    models = _with_average(result)
    headings = {"steepness": steepness_heading(result["profiles"].values())}
    headings |= {key: f"{x.plain} ({x.unit})" if x.unit else x.plain for key, x in REPORTED.items()}
    hidden = (*_LEFT_TO_FILES, TRANSVERSE_TIME) if ALFVEN_SPEED in models[-1] else _LEFT_TO_FILES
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
        models.append({"profile": AVERAGED, **result["averaged"]})
    return models


def _flat_rows(result: Record) -> list[Row]:
    """A row for each profile and parameter. The first carries the event's messages."""
    rows = []
    for model in _with_average(result):
        shared = {key: model.get(key) for key in ("profile", *_ODDS, *_SHARES)}
        rows += [
            shared
            | {"parameter": parameter, "unit": unit_of(parameter)}
            | dict(zip(_QUANTILES, (*estimate[:3], *estimate.numerical_error), strict=True))
            for parameter, estimate in estimates_from(model).items()
        ] or [shared]
    # Programs written for format version 1 look for the warnings among the notes.
    notes = [*(f"Warning: {warning}" for warning in result["warnings"]), *_notes(result)]
    messages = {"notes": " ".join(notes), "warnings": " ".join(result["warnings"])}
    event = {"name": result["name"], "status": result["status"]}
    first, *others = rows or [{}]
    return [event | first | messages, *(event | row for row in others)]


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
        error / value
        for model in models
        for estimate in estimates_from(model).values()
        for value, error in zip(estimate[:3], estimate.numerical_error, strict=True)
        if value
    )
    evidence = max(model.get("log_evidence_error") or 0 for model in models)
    return (
        "Medians, with the distances to the 16 and 84 % points. Their numerical errors are at most "
        f"{_two_digits(100 * quantiles)} %, and that of ln Z {evidence:.1g} "
        f"(seed {result['seed']})."
    )


@dataclass(frozen=True, kw_only=True)
class ProfilePosterior:
    """One profile. Without a posterior, no loop within the priors can give the measurements.

    `predicted` has the posterior of each measured time as the model gives it, without the
    measurement's error: an estimate in seconds under a key such as `kink_period_s`. A time is left
    out if its estimate is not finite, as for the damping time of a trapped mode.
    """

    profile: str
    posterior: Posterior | None = field(repr=False)
    probability: float = 0.0  # among the profiles asked for, which are equally likely beforehand
    probability_error: float = 0.0
    chi_square: float | None = None  # the least among the samples
    fits: bool
    prior_dominated: list[str] = field(default_factory=list)
    at_prior_edge: dict[str, str] = field(default_factory=dict)
    solver_failure_share: float
    converged: bool = True
    chi_square_limit: float | None = None  # below which it fits; format version 1 has none
    strong_damping_share: float = 0.0  # of the posterior
    no_resistive_limit_share: float = 0.0
    log_evidence: float | None = None  # natural log, with the measurements in seconds
    log_evidence_error: float | None = None
    estimates: dict[str, Estimate] = field(default_factory=dict, repr=False)
    predicted: dict[str, Estimate] = field(default_factory=dict, repr=False)  # by the time's key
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
        given |= {key: stored[key] for key in _KEYS_OF_EVERY_RELEASE}  # or the file is damaged
        given |= {
            "posterior": Posterior.from_dict(stored["samples"]) if stored.get("samples") else None,
            "estimates": estimates_from(stored),
            "predicted": estimates_from(stored.get("predicted", {})),
            "unsearched": [part for part in unsearched if part["profile"] == stored["profile"]],
        }
        return cls(**given)

    def to_dict(self) -> dict[str, Any]:
        estimates = {"steepness": None, "contrast": None} | plain(self.estimates)
        return _record(self, ("profile", *_ODDS)) | estimates | _record(self, _DIAGNOSTIC_KEYS)


def _record(source: object, keys: Iterable[str]) -> dict[str, Any]:
    return {key: plain(getattr(source, key)) for key in keys}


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

    flat = TableSchema(_COLUMNS, _flat_rows)

    @property
    def unsearched(self) -> list[dict[str, Any]]:
        """The parts of the priors in which the solver failed."""
        return [part for model in self.models for part in model.unsearched]

    def to_dict(self) -> dict[str, Any]:
        """The form that `flareseis infer --format json` prints; it holds no NaN or infinity."""
        return _record(self, _EVENT_KEYS)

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
        columns = dict.fromkeys(name for part in parts for name in part.columns)
        mixture = Posterior.pooled(parts, list(columns))
        rows = mixture.resample(count, np.random.default_rng(self.seed))
        names = np.repeat(list(found), [len(part.log_weight) for part in parts])
        return {"profile": names[rows]} | {key: x[rows] for key, x in mixture.columns.items()}
