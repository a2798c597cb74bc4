"""Importance sampling of one model, on scrambled Sobol points, until a tolerance is met.

The weighted samples come in independent replicates, which give each estimate its numerical error.
"""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

from flareseis.arrays import Index, Real
from flareseis.quantities import BETA, CONTRAST, LONGITUDINAL_TIME, SCALE_HEIGHT, STEEPNESS
from flareseis.seismology.forward import LoopArray
from flareseis.seismology.inference.marginal import INNER_AXES, Draws, MarginalLikelihood
from flareseis.seismology.inference.proposal import Proposal
from flareseis.seismology.problem import Problem

REPLICATES = 8
KEPT_SAMPLES = 6000  # of each profile, for users; the estimates come from all
LEVELS = {"p16": 0.16, "median": 0.5, "p84": 0.84}
_TRUNCATION = 1e-6  # of the evidence, in the Gaussian tails that are left out
TOLERANCE = 0.003
# Loops in each replicate. Only an error of over twice the tolerance gets more than _MANY_LOOPS.
_FIRST_LOOPS, _MANY_LOOPS, _MOST_LOOPS = 64, 2048, 8192
_GAIN = 1.5  # by which a doubling of the loops cuts the errors
_EVIDENCE_LEEWAY = 3  # the log evidence may err by this many tolerances
# With fewer effective loops than this, after so many in each replicate, the proposal has missed the
# posterior: more would not find it, and the replicates' scatter would not show it.
_FEWEST_EFFECTIVE, _MOST_IF_COLLAPSED = 40, 512
#: These only repeat v_Ai, the steepness or a measured time on another scale.
_REPEATS = (BETA, "edge_width", "kink_speed_km_s")
_PROBED_LOOPS = 128
_INTERPOLATION_ERROR = 0.02  # the mean error of a hot loop's log likelihood that is accepted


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
        return max(self._error_of_sum(self.weights), _TRUNCATION)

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
            excess_below = np.where(values < point, 1 - level, -level)
            level_error = self._error_of_sum(self.weights * excess_below)
            step = max(level_error, 0.005)  # wide enough to span many samples
            low, high = np.interp([level - step, level + step], cumulative, ordered)
            points.append(float(point))
            errors.append(float((high - low) / (2 * step) * level_error))
        return Estimate(points[0], points[1], points[2], (errors[0], errors[1], errors[2]))

    def _column(self, name: str) -> Real:
        """NaN for a model without this parameter, as a step is without a steepness."""
        return self.columns.get(name, np.full(len(self.log_weight), np.nan))

    def _error_of_sum(self, terms: Real) -> float:
        """From the scatter of the replicates' own sums."""
        sums = np.bincount(self.replicate, terms, minlength=REPLICATES)
        return float(sums.std(ddof=1) * np.sqrt(REPLICATES))


def _rounded(values: Real) -> Real:
    return np.array([float(f"{value:.8g}") for value in values])


class Sampled(NamedTuple):
    posterior: Posterior | None  # None if no loop of the prior could give the measurements
    loops: LoopArray  # one for each of its samples
    least_chi_square: float
    failed_share: float  # of the prior, where a solver found no mode
    converged: bool
    collapsed: bool  # a few loops carry all the weight


def sample(model: MarginalLikelihood, tolerance: float, seeds: tuple[int, ...]) -> Sampled:
    """Double the loops until no quantile's relative numerical error is much above `tolerance`."""
    axes, propose = model.prior_transform.axes, _proposal(model, tolerance)
    streams = deepcopy(_sobol_streams(axes + INNER_AXES, seeds))
    batches: list[Draws] = []
    loops, error, draw = 0, np.inf, model.draws
    while True:
        more = loops or _FIRST_LOOPS
        # Loop number i belongs to replicate i % REPLICATES.
        uniform = np.stack([stream.random(more) for stream in streams], axis=1)
        uniform = uniform.reshape(more * REPLICATES, -1)
        x, log_density = propose(uniform[:, :axes])
        inner = uniform[:, axes:]
        is_first_hot_round = model.problem.is_hot and not loops
        if is_first_hot_round and not _interpolation_holds(model, x, log_density, inner):
            draw = model.draws_solved_again
        loops += more
        draws = draw(x, inner)
        failed = draws.failed * np.exp(-log_density)
        log_weight = draws.log_weight - log_density
        batches.append(draws._replace(log_weight=log_weight, failed=failed))

        draws = _joined(batches)
        samples, posterior = _posterior(model.problem, draws)
        # The previous round decides: stopping on a luckily small error would understate it.
        enough = error <= _GAIN * tolerance or loops >= _MANY_LOOPS
        error = _worst_error(posterior) if posterior else 0.0
        collapsed = bool(posterior) and _effective_count(draws.log_weight) < _FEWEST_EFFECTIVE
        converged = error <= 2 * tolerance and not collapsed
        if (enough and converged) or loops >= (_MOST_IF_COLLAPSED if collapsed else _MOST_LOOPS):
            least = float(draws.chi_square.min())
            failed_share = min(float(draws.failed.mean()), 1)
            return Sampled(posterior, samples, least, failed_share, converged, collapsed)


def _effective_count(log_weight: Real) -> float:
    """Kish's effective sample size."""
    return float(1 / np.sum(softmax(log_weight) ** 2))


@lru_cache(maxsize=64)  # scrambling is slow, and the events of a table share their seeds
def _sobol_streams(dimensions: int, seeds: tuple[int, ...]) -> list[Any]:
    from scipy.stats import qmc  # slow to import

    generators = np.random.default_rng(seeds).spawn(REPLICATES)
    return [qmc.Sobol(dimensions, bits=52, rng=each) for each in generators]


def _proposal(model: MarginalLikelihood, tolerance: float) -> Callable[[Real], tuple[Real, Real]]:
    """A loose tolerance needs fewer boxes and solutions, and a loop known exactly needs none."""
    axes, main_axes = model.prior_transform.axes, model.prior_transform.main_axes
    if not axes:
        return lambda uniform: (uniform, np.zeros(len(uniform)))
    size = min(TOLERANCE / tolerance * 4 ** min(axes, 3), 4 ** min(main_axes, 3))
    boxes, solutions = int(2000 + 1000 * size), int(1000 + 300 * size)
    return Proposal(model.residuals, axes, boxes, solutions, main_axes).draw


def _interpolation_holds(
    model: MarginalLikelihood, x: Real, log_density: Real, uniform: Real
) -> bool:
    """Compare some hot loops' weights with and without interpolation in beta."""
    some = np.s_[:_PROBED_LOOPS]
    draws = model.draws_solved_again(x[some], uniform[some])
    weights = np.array([draws.interpolated_log_weight, draws.log_weight]) - log_density[some]
    if not np.isfinite(weights.max()):
        return True
    interpolated, exact = np.exp(weights - weights.max())
    return bool(np.abs(interpolated - exact).sum() <= _INTERPOLATION_ERROR * exact.sum())


def _joined(batches: list[Draws]) -> Draws:
    values, *arrays = zip(*batches, strict=True)
    joined = {key: np.concatenate([each[key] for each in values]) for key in values[0]}
    return Draws(joined, *map(np.concatenate, arrays))


def _posterior(problem: Problem, draws: Draws) -> tuple[LoopArray, Posterior | None]:
    """The samples of the loops that are possible, as loops and as the columns of a result."""
    possible = np.flatnonzero(np.isfinite(draws.log_weight))
    values = {key: x[possible].ravel() for key, x in draws.values.items()}
    loops = LoopArray(problem.family, values, problem.model)
    if not possible.size:
        return loops, None
    each = draws.values[CONTRAST].shape[1]
    return loops, Posterior(
        _columns(problem, loops),
        np.repeat(draws.log_weight[possible] - np.log(len(draws.log_weight) * each), each),
        np.repeat(possible % REPLICATES, each),
    )


def _columns(problem: Problem, loops: LoopArray) -> dict[str, Real]:
    """The shape, and whatever else is reported and was not given exactly."""
    exact = {key for key, x in problem.parameters.items() if x and x.has_value and not x.error}
    left_out = exact - {STEEPNESS, CONTRAST, SCALE_HEIGHT} | {t.key for t in problem.times}
    left_out |= {"edge_width_km", LONGITUDINAL_TIME} - {problem.scale}
    reported, columns = problem.reported, {}
    for key in dict.fromkeys([STEEPNESS, CONTRAST, problem.scale, *reported]):
        values = None if key in left_out else loops.get(reported[key])
        if values is not None:
            columns[key] = np.broadcast_to(values, loops[CONTRAST].shape)
    columns["edge_width"] = columns.pop("edge_width")  # last, as in the released tables
    return columns


def _worst_error(posterior: Posterior) -> float:
    sought = [name for name in posterior.columns if name not in _REPEATS]
    quantiles = (posterior.estimates[name].worst_relative_error for name in sought)
    return max(posterior.log_evidence_error / _EVIDENCE_LEEWAY, *quantiles)
