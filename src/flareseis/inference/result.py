"""The outcome of a Bayesian inversion: as objects, as JSON and as samples."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from flareseis.errors import InputError
from flareseis.inference.posterior import Estimate, Posterior
from flareseis.inference.priors import Prior

Status = Literal["ok", "no fit", "error"]


@dataclass(frozen=True)
class Model:
    """One profile. Without a posterior, no loop within the priors can give the measurements."""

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

    @property
    def log_evidence(self) -> float | None:
        """Natural log, with the measurements in seconds."""
        return self.posterior.log_evidence if self.posterior else None

    @property
    def estimates(self) -> dict[str, Estimate]:
        return self.posterior.estimates if self.posterior else {}

    def to_dict(self) -> dict[str, Any]:
        return {
            "profile": self.profile,
            "log_evidence": self.log_evidence,
            "log_evidence_error": self.posterior.log_evidence_error if self.posterior else None,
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
        }


@dataclass(frozen=True)
class Inference:
    """`models` holds each profile's result and `averaged` that of the parameters they share.

    `notes` say what was assumed or left out, `warnings` what to beware of in the estimates.
    """

    name: str
    status: Status
    notes: list[str]
    warnings: list[str] = field(default_factory=list)
    models: list[Model] = field(default_factory=list)
    averaged: dict[str, Estimate] = field(default_factory=dict)
    measurements: dict[str, float] = field(default_factory=dict)
    priors: dict[str, Prior] = field(default_factory=dict)
    seed: int | None = None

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
        }

    def samples(self, profile: str | None = None, count: int = 20_000) -> dict[str, np.ndarray]:
        """Equally weighted samples in random order, as columns for `pandas.DataFrame`.

        The profiles share the rows by their probabilities, unless one is named. The samples are
        redrawn from the weighted ones, so rows repeat.
        """
        models = [model for model in self.models if profile in (None, model.profile)]
        if profile is not None and not models:
            raise InputError(f"the profile {profile!r} was not among those inferred")
        if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 1:
            raise InputError(f"count must be a positive whole number, not {count!r}")
        found = {model.profile: model.posterior for model in models if model.posterior}
        if not found:
            return {}
        parts = list(found.values())
        mixture = Posterior.pooled(parts, list(parts[0].columns))
        rows = mixture.resample(count, np.random.default_rng(self.seed))
        names = np.repeat(list(found), [len(part.log_weight) for part in parts])
        return {"profile": names[rows]} | {key: x[rows] for key, x in mixture.columns.items()}
