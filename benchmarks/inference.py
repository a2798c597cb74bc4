"""Check `flareseis.infer` against dynesty, for its answers and for its speed.

    python -m benchmarks.inference compare 2013 power --runs 8 --live-points 1000
    python -m benchmarks.inference speed

The two share the mode solvers and nothing else: the priors and the likelihood are written afresh
here, and dynesty samples every parameter, v_Ai, L, R and T included.
"""

import argparse
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import dynesty
import numpy as np
from dynesty.internal_samplers import SamplerArgument, SamplerReturn
from dynesty.utils import LogLikelihood, LoglOutput
from scipy.constants import Boltzmann, proton_mass
from scipy.stats import norm

from flareseis.arrays import Real
from flareseis.events.event import Event
from flareseis.events.measurement import Measurement
from flareseis.modes.ideal.solver import ideal_kink, ideal_sausage
from flareseis.profiles import SMOOTH_PROFILES, make_profile
from flareseis.seismology.inference.infer import infer

# Kolotkov et al. (2015) and Nakariakov et al. (1999). The errors of 10 % are assumed, and so is the
# temperature.
EVENTS = {
    "2013": Event(
        "2013",
        sausage_period=Measurement(15, 1.5),
        sausage_damping_time=Measurement(90, 9),
        kink_period=Measurement(100, 10),
        kink_damping_time=Measurement(250, 25),
        length=Measurement(40_000),
        radius=Measurement(4_000),
    ),
    "kink-only": Event(
        "kink-only",
        kink_period=Measurement(256, 25.6),
        kink_damping_time=Measurement(870, 162),
        length=Measurement(130_000, 6_000),
        radius=Measurement(1_000, 180),
    ),
}
EVENTS["2013-hot"] = Event(
    "2013-hot", **EVENTS["2013"].measurements, temperature=Measurement(10, 2)
)
# 2 k_B / (mean particle mass), in km^2/s^2 per MK, with 1.4 proton masses to 2.3 particles.
_BETA_SPEED_SQUARED = 2 * Boltzmann / (1.4 / 2.3 * proton_mass)
_OUTSIDE_MK, _LARGEST_BETA = 2, 30
PARAMETERS = ("steepness", "contrast", "alfven_speed_km_s")
LEVELS = {"p16": 0.16, "median": 0.5, "p84": 0.84}
LABELS = ("log_evidence", *(f"{name} {level}" for name in PARAMETERS for level in LEVELS))


class Result(NamedTuple):
    """The figures named by LABELS, their standard errors, and the CPU time that they took."""

    values: Real
    errors: Real
    seconds: float

    @property
    def worst_quantile_error(self) -> float:
        return float(np.max(self.errors[1:] / self.values[1:]))


class Problem:
    """The default priors and the Gaussian likelihood, for rows of points."""

    def __init__(self, event: Event, profile: str) -> None:
        self.measured, self.profile = event.measurements, profile
        self.known = [key for key in ("length", "radius", "temperature") if key in self.measured]
        self.uncertain = [key for key in self.known if self.measured[key].error]
        self.ndim = 3 + len(self.uncertain)

    def prior_transform(self, u: Real) -> Real:
        steepness = (1, 100) if self.profile == "power" else (0.02, 0.7)
        low, high = np.transpose([steepness, (2, 500), (100, 5000)])
        points = np.empty_like(u)
        points[..., :3] = low * (high / low) ** u[..., :3]
        for column, key in enumerate(self.uncertain, 3):
            value, error = np.array(self.measured[key], float)
            negative = norm.cdf(-value / error)
            points[..., column] = norm.ppf(negative + (1 - negative) * u[..., column], value, error)
        return points

    def log_likelihood(self, points: Real) -> Real:
        steepness, contrast, speed, *sampled = points.T
        known = {key: self.measured[key].value for key in self.known}
        known.update(zip(self.uncertain, sampled, strict=True))
        R = known["radius"] / (1 if self.profile == "power" else 1 + steepness / 2)
        loop = make_profile(self.profile, steepness), contrast, np.pi * R / known["length"]
        temperature = known.get("temperature", 0)
        beta = _BETA_SPEED_SQUARED * temperature / speed**2
        heat = {
            "beta": np.minimum(beta, _LARGEST_BETA),
            "temperature_ratio": np.maximum(temperature / _OUTSIDE_MK, 1),
        }
        total = np.zeros(len(points))
        for mode, solver in (("sausage", ideal_sausage), ("kink", ideal_kink)):
            if f"{mode}_period" in self.measured:
                omega = solver(*loop, **heat, strict=not beta.any()) * speed / R
                total += norm.logpdf(2 * np.pi / omega.real, *self.measured[f"{mode}_period"])
                with np.errstate(divide="ignore"):
                    total += norm.logpdf(
                        1 / abs(omega.imag), *self.measured[f"{mode}_damping_time"]
                    )
        # As in `infer`, a hot loop without a verified mode does not fit.
        return np.where(np.isnan(total) | (beta > _LARGEST_BETA), -np.inf, total)


class BatchPool:
    """Stands in for dynesty's process pool, so that a whole queue costs one solver call.

    A queue slot gets one uniform draw from dynesty's current bound; dynesty itself rejects those
    below its likelihood threshold. Solving point by point would be over ten times slower.
    """

    size = 1000

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.problem, self.rng = problem, rng

    def map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
        items = list(items)
        if isinstance(function, LogLikelihood):
            return [LoglOutput(x, False) for x in self.problem.log_likelihood(np.array(items))]
        if not isinstance(items[0], SamplerArgument):
            return list(self.problem.prior_transform(np.array(items)))
        u = self._draw(items[0].kwargs.get("bound"), len(items))
        points = self.problem.prior_transform(u)
        rows = zip(u, points, self.problem.log_likelihood(points), strict=True)
        return [SamplerReturn(*row, 1, [], None, {"n_proposals": 1}) for row in rows]

    def _draw(self, bound: Any, count: int) -> Real:
        if bound is None:
            return self.rng.random((count, self.problem.ndim))
        u = np.empty((0, self.problem.ndim))
        while len(u) < count:
            drawn = bound.samples(count - len(u), rstate=self.rng)
            u = np.vstack([u, drawn[((drawn > 0) & (drawn < 1)).all(axis=1)]])
        return u


def nested_run(problem: Problem, live_points: int, seed: int) -> list[float]:
    """The figures named by LABELS, from one run of dynesty."""
    rng = np.random.default_rng(seed)
    sampler = dynesty.NestedSampler(
        lambda point: problem.log_likelihood(point[None])[0],
        problem.prior_transform,
        problem.ndim,
        nlive=live_points,
        bound="multi",
        sample="unif",
        bootstrap=0,
        enlarge=1.5,
        update_interval=3.0,
        first_update={"min_eff": 40},
        rstate=rng,
        pool=BatchPool(problem, rng),
        queue_size=min(BatchPool.size, live_points),
        use_pool={"update_bound": False},
    )
    sampler.run_nested(dlogz=0.5, print_progress=False, save_bounds=False)
    run = sampler.results
    weights = run.importance_weights()
    figures = [run.logz[-1]]
    for column in run.samples.T[:3]:
        figures += dynesty.utils.quantile(column, list(LEVELS.values()), weights)
    return figures


def with_dynesty(event: Event, profile: str, runs: int, live_points: int) -> Result:
    """The mean of independent runs. Their scatter gives its error."""
    start = time.process_time()
    problem = Problem(event, profile)
    figures = np.array([nested_run(problem, live_points, seed) for seed in range(runs)])
    errors = figures.std(axis=0, ddof=1) / np.sqrt(runs)
    return Result(figures.mean(axis=0), errors, time.process_time() - start)


def with_flareseis(event: Event, profile: str, **options: Any) -> Result:
    start = time.process_time()
    (model,) = infer(event, profile, **options).to_dict()["models"]
    estimates = [model[name] for name in PARAMETERS]
    values = [estimate[level] for estimate in estimates for level in LEVELS]
    errors = [estimate["numerical_error"][level] for estimate in estimates for level in LEVELS]
    return Result(
        np.array([model["log_evidence"], *values]),
        np.array([model["log_evidence_error"], *errors]),
        time.process_time() - start,
    )


def print_comparison(ours: Result, theirs: Result) -> bool:
    """Whether the quantiles agree to 1 % and the log evidence to 0.1."""
    gaps = ours.values - theirs.values
    sigmas = gaps / np.hypot(ours.errors, theirs.errors)
    gaps[1:] *= 100 / theirs.values[1:]
    met = np.abs(gaps) < [0.1, *[1] * (len(LABELS) - 1)]
    print(f"{'':26}{'flareseis':>21}{'dynesty':>21}{'gap':>10}{'sigmas':>8}  met")
    for i, label in enumerate(LABELS):
        both = (f"{each.values[i]:.5g} +- {each.errors[i]:.2g}" for each in (ours, theirs))
        gap = f"{gaps[i]:+.2f} %" if i else f"{gaps[i]:+.3f}"
        verdict = "yes" if met[i] else "no"
        print(f"{label:26}{next(both):>21}{next(both):>21}{gap:>10}{sigmas[i]:8.1f}  {verdict}")
    return bool(met.all())


def print_speed_comparison(runs: int = 8, live_points: int = 500) -> None:
    """Time both on the 2013 event, power profile. It takes about a minute, nearly all dynesty's.

    The speed-up is the plain ratio of CPU times. `infer` is asked for half of dynesty's quantile
    error, and both call the solver on whole batches.
    """
    event = EVENTS["2013"]
    theirs = with_dynesty(event, "power", runs, live_points)
    ours = with_flareseis(event, "power", tolerance=theirs.worst_quantile_error / 2)
    print(f"{'posterior of the 2013 event':30}{'CPU s':>8}{'quantile error':>16}{'ln Z error':>12}")
    for name, each in (
        ("flareseis infer", ours),
        (f"dynesty, {runs} x {live_points} live", theirs),
    ):
        quantiles = f"{100 * each.worst_quantile_error:.2f} %"
        print(f"{name:30}{each.seconds:8.2f}{quantiles:>16}{each.errors[0]:12.3f}")
    speed_up = theirs.seconds / ours.seconds
    as_accurate = (
        ours.worst_quantile_error <= theirs.worst_quantile_error
        and ours.errors[0] <= theirs.errors[0]
    )
    print(
        f"speed-up {speed_up:.0f} x (target 10 x: {'met' if speed_up >= 10 else 'missed'}), "
        f"{'at least as accurate' if as_accurate else 'but less accurate'}"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("speed")
    compare = commands.add_parser("compare")
    compare.add_argument("event", choices=EVENTS)
    compare.add_argument("profile", choices=SMOOTH_PROFILES)
    compare.add_argument("--runs", type=int, default=8)
    compare.add_argument("--live-points", type=int, default=1000)
    arguments = parser.parse_args()
    if arguments.command == "speed":
        print_speed_comparison()
        return 0
    case = EVENTS[arguments.event], arguments.profile
    theirs = with_dynesty(*case, arguments.runs, arguments.live_points)
    return 0 if print_comparison(with_flareseis(*case), theirs) else 1


if __name__ == "__main__":
    sys.exit(main())
