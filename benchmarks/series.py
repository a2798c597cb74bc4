"""`fit` on seeded light curves, beside the usual recipe: a running mean, then `curve_fit`.

python -m benchmarks.series [--series N] [--seed N] [--jobs N] [KIND ...]
python -m benchmarks.series --long POINTS
"""

import argparse
import resource
import time
from typing import Any

import astropy.units as u
import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

from benchmarks.synthetic_series import (
    KINDS,
    NOISE_ONLY,
    SIGNALS,
    Synthetic,
    damped_cosine,
    long_series,
    synthetic,
)
from flareseis import Layer, Loop, fit, invert
from flareseis.errors import quietly
from flareseis.parallel import in_order

KINK_CHAIN = "kink chain"

_KINK_NOISE = 0.03  # of the first displacement
_SAME_PERIOD = 0.2  # a detection further than this from the true period is not the oscillation
_WRONG_PERIOD = 0.1  # one further than this counts as wrong
_NO_ERROR_BAR = 1e30
_RECIPE_SIGMAS = 3  # the recipe claims an amplitude of this many errors


def by_fit(truth: Synthetic, envelope: str) -> dict[str, Any]:
    start = time.process_time()
    result: Any = fit(truth.times * u.s, truth.values)
    outcome = {"claimed": result.status == "detected", "seconds": time.process_time() - start}
    if not outcome["claimed"]:
        return outcome
    times = result.oscillations[0][envelope]
    tau = times["damping_time_s"]
    outcome["grows"] = bool(result.oscillations[0]["growth_time_s"])
    outcome["second"] = any("--components 2" in warning for warning in result.warnings)
    return outcome | {"P": [*times["period_s"].values()], "tau": tau and [*tau.values()]}


def by_recipe(truth: Synthetic) -> dict[str, Any]:
    """It is given the true onset and starts from the true times, which a user would not have."""
    is_noise = np.isnan(truth.period)
    is_late = truth.times >= (0 if is_noise else truth.onset)
    times, values = truth.times[is_late] - truth.times[is_late][0], truth.values[is_late]
    period = len(times) / 12 if is_noise else truth.period
    mean = pd.Series(values).rolling(max(3, round(2 * period)), center=True, min_periods=1).mean()
    rest = values - mean.to_numpy()
    guess = np.abs(rest).max(), period, np.fmin(truth.damping_time, times[-1]), 0
    try:
        with quietly():
            best, covariance = curve_fit(damped_cosine, times, rest, guess)
            errors = np.fmin(np.sqrt(np.diag(covariance)), _NO_ERROR_BAR)
    except RuntimeError:
        return {"claimed": False}
    intervals = best[:, None] + errors[:, None] * [-1, 0, 1]
    is_claimed = abs(best[0]) > _RECIPE_SIGMAS * errors[0]
    return {"claimed": is_claimed, "P": list(intervals[1]), "tau": list(intervals[2])}


def trial(case: tuple[str, int, int]) -> list[dict[str, Any]]:
    kind, truth = case[0], synthetic(*case)
    envelope = "gaussian" if kind == "gaussian" else "exponential"
    outcomes = {"fit": by_fit(truth, envelope)}
    if kind in (*NOISE_ONLY, *SIGNALS):  # the recipe needs even times and a damped cosine
        outcomes["recipe"] = by_recipe(truth)
    return [
        {"kind": kind, "method": method, "number": case[2], **_scores(truth, outcome)}
        for method, outcome in outcomes.items()
    ]


def _scores(truth: Synthetic, outcome: dict[str, Any]) -> dict[str, float]:
    row = {"seconds": outcome.get("seconds", np.nan), "found": float(outcome["claimed"])}
    if not outcome["claimed"] or np.isnan(truth.period):
        return row
    error, other_error = np.abs(outcome["P"][1] / np.array([truth.period, truth.other_period]) - 1)
    least = np.fmin(error, other_error)
    row |= {"found": float(least < _SAME_PERIOD), "P wrong": float(least > _WRONG_PERIOD)}
    row |= {key: float(outcome[key]) for key in ("grows", "second") if key in outcome}
    if error < _SAME_PERIOD:
        for name, true in (("P", truth.period), ("tau", truth.damping_time)):
            low, middle, high = outcome[name] or (np.nan, np.nan, np.nan)
            is_held = low <= true <= high or (not 0 < true < np.inf and outcome[name] is None)
            row |= {f"{name} held": float(is_held), f"{name} bias": middle / true - 1}
    return row


def kink_chain(case: tuple[int, int]) -> dict[str, float]:
    """From a loop's own motion with 3 % noise, through `fit` and `invert`, back to its layer."""
    random = np.random.default_rng([*case, len(KINDS)])
    shape, width = str(random.choice(["sine", "linear"])), random.uniform(0.25, 0.8)
    known: dict[str, Any] = {"contrast": random.uniform(2, 7), "length": "200 Mm", "radius": "2 Mm"}
    loop = Loop(Layer(shape, width), alfven_speed="1000 km/s", **known)
    cycles = np.arange(0, random.uniform(5, 12), 1 / random.uniform(10, 30))
    times = cycles * loop.kink().period
    found: Any = fit(times, loop.kink_signal(times) + random.normal(0, _KINK_NOISE, len(times)))
    if found.status != "detected":
        return {"solved": 0.0}
    event = found.event("kink", **known)
    name = "kink_gaussian_time" if event.kink_gaussian_time else "kink_damping_time"
    tau = getattr(event, name)
    if tau.plus is None:  # it is only a limit
        return {"solved": 0.0}
    widths = []
    # l/R depends on tau / P, so tau is given the error of the period too.
    of_period = tau.value * event.kink_period.error / event.kink_period.value
    above, below = np.hypot([tau.plus, tau.minus], of_period)
    for seconds in (tau.value + above, tau.value, tau.value - below):
        event = found.event("kink", **known, **{name: seconds * u.s})
        solutions = [x["steepness"] for x in invert(event, shape, damping="signal").solutions]
        if not solutions:
            return {"solved": 0.0}
        widths.append(min(solutions, key=lambda each: abs(each - width)))
    is_held = min(widths) <= width <= max(widths)
    return {"solved": 1.0, "error": widths[1] / width - 1, "held": float(is_held)}


def chain_summary(trials: pd.DataFrame) -> str:
    return (
        f"{KINK_CHAIN}: {trials.solved.mean():.1%} solved; l/R has a median error of "
        f"{trials.error.median():+.1%}, or {trials.error.abs().median():.1%} in size, and its 68 % "
        f"interval holds the truth in {trials.held.mean():.1%}"
    )


def summary(trials: pd.DataFrame) -> pd.DataFrame:
    """In per cent. Without an oscillation, `found` is the rate of false detections.

    The other columns are shares of the detections. `grows` and `second` are those said to grow,
    and to have a second oscillation.
    """
    columns = dict.fromkeys(("found", "P wrong", "P held", "tau held", "grows", "second"), "mean")
    columns["tau bias"] = "median"
    groups = trials.reindex(columns=["kind", "method", "seconds", *columns]).groupby(
        ["kind", "method"], sort=False
    )
    return (100 * groups.agg(columns)).assign(seconds=groups.seconds.median())


def cost(points: int) -> str:
    """The memory is the peak of the whole process, in the kilobytes of Linux."""
    times, values = long_series(points)
    fit(times[:100] * u.s, values[:100])  # the imports are not timed
    start = time.process_time()
    found = fit(times * u.s, values)
    seconds, memory = (
        time.process_time() - start,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    )
    return f"{found}\n{points} points take {seconds:.1f} s and {memory / 1024:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=[*KINDS, KINK_CHAIN])
    parser.add_argument("--series", type=int, default=200, help="of each kind")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--long", type=int, metavar="POINTS", help="time one series of this length")
    given = parser.parse_args()
    if given.long:
        print(cost(given.long))
        return
    numbers, kinds = range(given.series), [kind for kind in given.kinds if kind != KINK_CHAIN]
    if cases := [(kind, given.seed, number) for kind in kinds for number in numbers]:
        trials = pd.DataFrame(row for rows in in_order(trial, cases, given.jobs) for row in rows)
        print(summary(trials).round(2).to_string(na_rep=""))
    if KINK_CHAIN in given.kinds:
        chains = in_order(kink_chain, [(given.seed, number) for number in numbers], given.jobs)
        print(chain_summary(pd.DataFrame(chains)))


if __name__ == "__main__":
    main()
