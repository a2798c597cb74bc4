"""Weighted samples in independent replicates, and estimates with their numerical errors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import logsumexp

from flareseis.arrays import Index, Real

REPLICATES = 8
KEPT_SAMPLES = 6000  # of each profile, for users; the estimates come from all
LEVELS = {"p16": 0.16, "median": 0.5, "p84": 0.84}
_TRUNCATION = 1e-6  # of the evidence, in the Gaussian tails that are left out


class Estimate(NamedTuple):
    """The 16, 50 and 84 % points of a parameter, and the numerical standard error of each."""

    p16: float
    median: float
    p84: float
    numerical_error: tuple[float, float, float]

    @property
    def worst_relative_error(self) -> float:
        return float(np.max(np.divide(self.numerical_error, self[:3])))

    def to_dict(self) -> dict[str, Any]:
        errors = dict(zip(LEVELS, self.numerical_error, strict=True))
        return {**dict(zip(LEVELS, self[:3], strict=True)), "numerical_error": errors}


def estimates_from(record: Mapping[str, Any]) -> dict[str, Estimate]:
    """Those entries of a record that `Estimate.to_dict` wrote."""
    return {
        key: Estimate(x["p16"], x["median"], x["p84"], tuple(map(x["numerical_error"].get, LEVELS)))
        for key, x in record.items()
        if isinstance(x, dict) and "median" in x
    }


@dataclass(frozen=True, eq=False)
class Posterior:
    """Samples whose weights sum to the evidence. Every replicate estimates an equal share of it."""

    columns: dict[str, Real]
    log_weight: Real
    replicate: Index

    @classmethod
    def pooled(cls, parts: Sequence["Posterior"], names: Sequence[str]) -> "Posterior":
        """The evidence-weighted mixture of several models, in the named columns."""
        return cls(
            {name: np.concatenate([part._column(name) for part in parts]) for name in names},
            np.concatenate([part.log_weight for part in parts]) - np.log(len(parts)),
            np.concatenate([part.replicate for part in parts]),
        )

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Posterior":
        log_weight, *values = np.array([stored["log_weight"], *stored["columns"].values()], float)
        columns = dict(zip(stored["columns"], values, strict=True))
        return cls(columns, log_weight, np.zeros(len(log_weight), np.intp))

    def to_dict(self) -> dict[str, Any]:
        return {
            "columns": {name: values.tolist() for name, values in self.columns.items()},
            "log_weight": self.log_weight.tolist(),
        }

    @cached_property
    def thinned(self) -> "Posterior":
        """Few enough samples, with few enough digits, to be kept in a file."""
        rows, log_weight = np.arange(len(self.log_weight)), self.log_weight
        if len(rows) > KEPT_SAMPLES:
            drawn = self.resample(KEPT_SAMPLES, np.random.default_rng(0))
            rows, repeats = np.unique(drawn, return_counts=True)
            log_weight = self.log_evidence + np.log(repeats / KEPT_SAMPLES)
        columns = {name: _rounded(values[rows]) for name, values in self.columns.items()}
        return Posterior(columns, _rounded(log_weight), self.replicate[rows])

    @cached_property
    def log_evidence(self) -> float:
        return float(logsumexp(self.log_weight))

    @cached_property
    def weights(self) -> Real:
        return np.exp(self.log_weight - self.log_evidence)

    @cached_property
    def log_evidence_error(self) -> float:
        return max(_error_of_sum(self._by_replicate(self.weights)), _TRUNCATION)

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        return {name: self.estimate(name) for name in self.columns}

    def resample(self, count: int, rng: np.random.Generator) -> Index:
        """The rows of `count` equally weighted samples, in random order."""
        targets = (np.arange(count) + rng.random()) / count
        return rng.permutation(np.searchsorted(self.weights.cumsum()[:-1], targets))

    def estimate(self, name: str) -> Estimate:
        """The replicates' scatter gives each level's error, and the slope that of its point."""
        values = self.columns[name]
        order = np.argsort(values, kind="stable")
        weights = self.weights[order]
        cumulative, ordered = weights.cumsum() - weights / 2, values[order]
        points, errors = [], []
        for level in LEVELS.values():
            point = np.interp(level, cumulative, ordered)
            doubt = _error_of_sum(self._by_replicate(self.weights * ((values < point) - level)))
            step = max(doubt, 0.005)  # wide enough to span many samples
            low, high = np.interp([level - step, level + step], cumulative, ordered)
            points.append(float(point))
            errors.append(float((high - low) / (2 * step) * doubt))
        return Estimate(points[0], points[1], points[2], (errors[0], errors[1], errors[2]))

    def _column(self, name: str) -> Real:
        """NaN for a model without this parameter, as a step is without a steepness."""
        return self.columns.get(name, np.full(len(self.log_weight), np.nan))

    def _by_replicate(self, terms: Real) -> Real:
        return np.asarray(np.bincount(self.replicate, terms, REPLICATES), float)


def _rounded(values: Real) -> Real:
    return np.array([float(f"{value:.8g}") for value in values])


def _error_of_sum(shares: Real) -> float:
    return float(shares.std(ddof=1) * np.sqrt(len(shares)))
