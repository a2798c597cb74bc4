"""Sects. 3.2 and 3.3: what the inversions determine."""

import numpy as np
import pandas as pd

from flareseis.pipeline.audit.verdicts import (
    ROUGHLY,
    SUBSTANTIAL,
    UNTESTABLE,
    Finding,
    count,
    gap,
    percent,
    span,
)
from flareseis.profiles import LAYER_SHAPES, SMOOTH_PROFILES, make_profile

_TIME = "transverse_alfven_time_s"
_SHARED = ["contrast", "alfven_speed_km_s"]
_ALL_PROFILES = "the power profile and the four layers"


def alfven_time_best_constrained(curve: pd.DataFrame) -> Finding:
    curve = curve.dropna()
    time, contrast, mu = (
        curve[column].max() / curve[column].min() for column in (_TIME, "contrast", "steepness")
    )
    return Finding(
        [time < min(contrast, mu), mu > max(time, contrast)],
        f"Along the curve R/v_Ai varies by a factor of {time:.3g}, the contrast by {contrast:.3g} "
        f"and μ by {mu:.3g}.",
        f"μ {span(curve.steepness)}",
    )


def step_is_the_steep_limit(curve: pd.DataFrame, step: pd.DataFrame) -> Finding:
    gaps = gap(curve[[_TIME, "contrast"]], step[[_TIME, "contrast"]])
    return Finding(
        gaps[-1] < SUBSTANTIAL * gaps[0],
        f"The gap from the step falls from {percent(gaps[0, 0])} to {percent(gaps[-1, 0])} in "
        f"R/v_Ai, and from {percent(gaps[0, 1])} to {percent(gaps[-1, 1])} in contrast.",
        f"μ {span(curve.steepness)}",
    )


def step_underestimates_time(curve: pd.DataFrame, step: pd.DataFrame) -> Finding:
    shortfall = 1 - step[_TIME].item() / curve[_TIME]
    return Finding(
        [*(shortfall > 0), shortfall.max() > SUBSTANTIAL],
        f"The step's R/v_Ai is low by {percent(shortfall.min())} to {percent(shortfall.max())}.",
        f"μ {span(curve.steepness)}",
    )


def one_resolved_mode_is_not_enough(curve: pd.DataFrame) -> Finding:
    fitting = curve.dropna(subset="contrast")
    if fitting.empty:
        return UNTESTABLE
    speed = fitting.alfven_speed_km_s
    return Finding(
        [speed.max() / speed.min() > 1 + ROUGHLY],
        f"Loops of contrast {span(fitting.contrast)} and v_Ai {span(speed)} km/s all have the "
        "measured sausage period and damping time.",
        f"{curve.profile.iloc[0]} profile, steepness {span(fitting.steepness)}",
    )


def unique_intersection(curve: pd.DataFrame, solutions: pd.DataFrame, measured: float) -> Finding:
    if curve.profile.iloc[0] != "power":
        return UNTESTABLE
    crossings = np.count_nonzero(np.diff(curve.kink_damping_time_s.dropna() > measured))
    found = (solutions.profile == "power").sum()
    return Finding(
        [crossings <= 1 and found == 1],
        f"Crossings of the measured damping time: {crossings} on the curve, and {found} in the "
        "search for solutions.",
        f"μ {span(curve.steepness)} on the curve, 1 to 500 in the search",
    )


def kink_period_near_measured(solutions: pd.DataFrame, measured: float) -> Finding:
    predicted = solutions[solutions.profile == "power"].kink_period_s
    if predicted.empty:
        return UNTESTABLE
    gaps = gap(predicted, measured)
    evidence = f"Predicted {span(predicted)} s, measured {measured:g} s: {percent(gaps.max())} off."
    return Finding(gaps < ROUGHLY, evidence, "the power profile")


def power_within_layer_ranges(solutions: pd.DataFrame) -> Finding:
    if not _has_all_profiles(solutions):
        return UNTESTABLE
    power, layers = solutions[solutions.profile == "power"], _layers(solutions)
    within = (power[_SHARED] >= layers[_SHARED].min()) & (power[_SHARED] <= layers[_SHARED].max())
    return Finding(
        within,
        f"Contrast {span(power.contrast)} against {span(layers.contrast)}; v_Ai "
        f"{span(power.alfven_speed_km_s)} against {span(layers.alfven_speed_km_s)} km/s.",
        _ALL_PROFILES,
    )


def edge_is_steep(solutions: pd.DataFrame) -> Finding:
    solutions = solutions[solutions.profile.isin(SMOOTH_PROFILES)]
    r = np.linspace(0, 2, 20001)
    widths = np.array(
        [
            np.ptp(np.interp([0.1, 0.9], make_profile(name, steepness).rise(r), r))
            for name, steepness in zip(solutions.profile, solutions.steepness, strict=True)
        ]
    )
    return Finding(
        widths < ROUGHLY,
        f"The density makes 10 % to 90 % of its drop within {span(widths, 2)} R; that is under "
        f"{ROUGHLY:g} R for {count(widths < ROUGHLY)} solutions.",
        ", ".join(solutions.profile.unique()),
    )


def profile_matters_little(solutions: pd.DataFrame) -> Finding:
    if not _has_all_profiles(solutions):
        return UNTESTABLE
    columns = (solutions.contrast, solutions.alfven_speed_km_s, _layers(solutions).steepness)
    spreads = np.array([np.ptp(column) / (column.max() + column.min()) for column in columns])
    return Finding(
        spreads < ROUGHLY,
        "Across profiles the contrast spreads by ±{}, v_Ai by ±{} and l/R by ±{}.".format(
            *map(percent, spreads)
        ),
        f"{_ALL_PROFILES}, without measurement errors",
    )


def _layers(solutions: pd.DataFrame) -> pd.DataFrame:
    return solutions[solutions.profile.isin(LAYER_SHAPES)]


def _has_all_profiles(solutions: pd.DataFrame) -> bool:
    return set(solutions.profile) >= {"power", *LAYER_SHAPES}
