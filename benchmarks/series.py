"""`fit` on seeded light curves, beside the usual recipe: a running mean, then `curve_fit`.

python -m benchmarks.series [--series N] [--seed N] [--jobs N] [KIND ...]
"""

import argparse
import time
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

from benchmarks.synthetic_series import NOISE_ONLY, SIGNALS, Synthetic, damped_cosine, synthetic
from flareseis.errors import quietly
from flareseis.parallel import in_order
from flareseis.timeseries.fit import Fitter
from flareseis.timeseries.read import Reading, as_table

_SAME_PERIOD = 0.2  # a detection further than this from the true period is not the oscillation
_NO_ERROR_BAR = 1e30
_RECIPE_SIGMAS = 3  # the recipe claims an amplitude of this many errors


def by_fit(truth: Synthetic, envelope: str) -> dict[str, Any]:
    start = time.process_time()
    result = Fitter(Reading(time_unit="s"))("", as_table(truth.times, truth.values, None))
    outcome = {"claimed": result.status == "detected", "seconds": time.process_time() - start}
    if not outcome["claimed"]:
        return outcome
    times = result.oscillations[0][envelope]
    tau = times["damping_time_s"]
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
    rows = []
    for method, outcome in (("fit", by_fit(truth, envelope)), ("recipe", by_recipe(truth))):
        row = {"kind": kind, "method": method, "seconds": outcome.get("seconds")}
        is_right = outcome["claimed"] and not abs(outcome["P"][1] / truth.period - 1) > _SAME_PERIOD
        row |= {"number": case[2], "found": float(is_right)}
        if is_right and kind in SIGNALS:
            for name, true in (("P", truth.period), ("tau", truth.damping_time)):
                low, middle, high = outcome[name] or (np.nan, np.nan, np.nan)
                is_held = low <= true <= high or (np.isinf(true) and outcome[name] is None)
                row |= {f"{name} held": float(is_held), f"{name} bias": middle / true - 1}
        rows.append(row)
    return rows


def summary(trials: pd.DataFrame) -> pd.DataFrame:
    """In per cent. For noise alone, `found` is the rate of false detections."""
    columns = {"found": "mean", "P held": "mean", "tau held": "mean", "tau bias": "median"}
    groups = trials.reindex(columns=["kind", "method", "seconds", *columns]).groupby(
        ["kind", "method"], sort=False
    )
    return (100 * groups.agg(columns)).assign(seconds=groups.seconds.median())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=[*NOISE_ONLY, *SIGNALS])
    parser.add_argument("--series", type=int, default=200, help="of each kind")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    given = parser.parse_args()
    cases = [(kind, given.seed, number) for kind in given.kinds for number in range(given.series)]
    trials = pd.DataFrame(row for rows in in_order(trial, cases, given.jobs) for row in rows)
    print(summary(trials).round(2).to_string(na_rep=""))


if __name__ == "__main__":
    main()
