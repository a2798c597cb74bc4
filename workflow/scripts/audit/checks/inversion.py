"""Sects. 3.2 and 3.3: what the inversions determine."""

import numpy as np
import pandas as pd

from audit.checks.cases import Cases, of_power_profile
from audit.verdicts import (
    MUCH,
    STEEP,
    SUBSTANTIAL,
    Finding,
    count,
    gap,
    percent,
    span,
    spread,
)
from flareseis.profiles import LAYER_SHAPES, SMOOTH_PROFILES, make_profile

ALFVEN_TIME = "transverse_alfven_time_s"
_SHARED = ["contrast", "alfven_speed_km_s"]
_PAPER_I_PROFILE = "sine"  # with which Chen et al. (2015) used the thin-boundary formula


def alfven_time_best_constrained(curve: pd.DataFrame) -> Finding:
    cases = _whole_curve(curve)
    time, contrast, mu = (
        cases.rows[key].max() / cases.rows[key].min()
        for key in (ALFVEN_TIME, "contrast", "steepness")
    )
    return cases.finding(
        [time < min(contrast, mu), mu > max(time, contrast)],
        f"Along the curve R/v_Ai varies by a factor of {time:.3g}, the contrast by {contrast:.3g} "
        f"and μ by {mu:.3g}.",
    )


def step_is_the_steep_limit(curve: pd.DataFrame, step: pd.DataFrame) -> Finding:
    cases = _whole_curve(curve)
    cases.require(step.contrast.notna().all(), "a solution for the step")
    gaps = gap(cases.rows[[ALFVEN_TIME, "contrast"]], step[[ALFVEN_TIME, "contrast"]])
    return cases.finding(
        [*(gaps[0] > SUBSTANTIAL), *(gaps[-1] < SUBSTANTIAL * gaps[0])],
        f"The gap from the step falls from {percent(gaps[0, 0])} to {percent(gaps[-1, 0])} in "
        f"R/v_Ai, and from {percent(gaps[0, 1])} to {percent(gaps[-1, 1])} in contrast.",
    )


def step_underestimates_time(curve: pd.DataFrame, step: pd.DataFrame) -> Finding:
    cases = _whole_curve(curve)
    cases.require(step.contrast.notna().all(), "a solution for the step")
    shortfall = 1 - step[ALFVEN_TIME].item() / cases.rows[ALFVEN_TIME]
    return cases.finding(
        [*(shortfall > 0), shortfall.max() > SUBSTANTIAL],
        f"The step's R/v_Ai is low by {percent(shortfall.min())} to {percent(shortfall.max())}.",
    )


def one_resolved_mode_is_not_enough(curve: pd.DataFrame) -> Finding:
    cases = _whole_curve(curve)
    speed = cases.rows.alfven_speed_km_s
    return cases.finding(
        [spread(speed) > SUBSTANTIAL],
        f"Loops of contrast {span(cases.rows.contrast)} and v_Ai {span(speed)} km/s all have the "
        "measured sausage period and damping time.",
    )


def unique_intersection(curve: pd.DataFrame, solutions: pd.DataFrame, measured: float) -> Finding:
    cases = Cases(of_power_profile(curve), "kink_damping_time_s")
    crossings = np.count_nonzero(np.diff(cases.rows.kink_damping_time_s > measured))
    found = (solutions.profile == "power").sum()
    return cases.finding(
        [crossings == 1 and found == 1],
        f"Crossings of the measured damping time: {crossings} on the curve, and {found} in the "
        "search for solutions, which covers μ 1 to 500.",
    )


def kink_has_plateau(solutions: pd.DataFrame) -> Finding:
    cases = _papers_solutions(solutions)
    inside, saturated = cases.rows.has_plateau, cases.rows.method == "series and resistive"
    return cases.finding(
        inside.astype(bool) & saturated,
        f"{count(inside)} solutions lie where the plateau exists, and the resistive eigenvalue "
        f"saturated for {count(saturated)}.",
    )


def thin_boundary_falls_short(solutions: pd.DataFrame, estimates: pd.DataFrame) -> Finding:
    errors = thin_boundary_errors(solutions, estimates)
    cases = Cases(errors[errors.profile == _PAPER_I_PROFILE], "steepness_error", "the sine layer")
    worst = cases.rows[[f"{key}_error" for key in ("steepness", *_SHARED)]].max()
    return cases.finding(
        [worst.max() > SUBSTANTIAL],
        "For the sine layer of Chen et al. (2015), the formula moves l/R by {}, the contrast by {} "
        "and v_Ai by {}.".format(*map(percent, worst)),
    )


def thin_boundary_errors(solutions: pd.DataFrame, estimates: pd.DataFrame) -> pd.DataFrame:
    """The solutions, with the relative error in each parameter of the formula's own solution."""
    pairs = solutions.merge(estimates, how="left", on="profile", suffixes=("", "_thin"))
    keys = ("steepness", *_SHARED)
    return pairs.assign(**{f"{key}_error": gap(pairs[f"{key}_thin"], pairs[key]) for key in keys})


def kink_period_near_measured(solutions: pd.DataFrame, measured: float) -> Finding:
    cases = Cases(of_power_profile(solutions), "kink_period_s")
    predicted = cases.rows.kink_period_s
    gaps = gap(predicted, measured)
    evidence = f"Predicted {span(predicted)} s, measured {measured:g} s: {percent(gaps.max())} off."
    return cases.finding(gaps < SUBSTANTIAL, evidence)


def power_within_layer_ranges(solutions: pd.DataFrame) -> Finding:
    cases = _all_five(solutions)
    power, layers = cases.rows[cases.rows.profile == "power"], _layers(cases.rows)
    within = (power[_SHARED] >= layers[_SHARED].min()) & (power[_SHARED] <= layers[_SHARED].max())
    return cases.finding(
        within,
        f"Contrast {span(power.contrast)} against {span(layers.contrast)}; v_Ai "
        f"{span(power.alfven_speed_km_s)} against {span(layers.alfven_speed_km_s)} km/s.",
    )


def edge_is_steep(solutions: pd.DataFrame) -> Finding:
    cases = _papers_solutions(solutions)
    widths = _edge_widths(cases.rows)
    return cases.finding(
        widths < STEEP,
        f"The density makes 10 % to 90 % of its drop within {span(widths, 2)} R; that is under "
        f"{STEEP:g} R for {count(widths < STEEP)} solutions.",
    )


def profile_matters_little(solutions: pd.DataFrame) -> Finding:
    cases = _all_five(solutions)
    loops = cases.rows
    columns = (
        loops.contrast,
        loops.alfven_speed_km_s,
        _layers(loops).steepness,
        _edge_widths(loops),
    )
    spreads = np.array([spread(column) for column in columns])
    return cases.finding(
        spreads[:-1] < SUBSTANTIAL,
        "Across profiles the contrast spreads by {}, v_Ai by {} and the paper's l/R by {}. The "
        "edge's 10 % to 90 % width, which the paper does not use, spreads by {}.".format(
            *map(percent, spreads)
        ),
    )


def uncertainty_is_the_profiles(solutions: pd.DataFrame, others: pd.DataFrame) -> Finding:
    """Every other cause would have to spread the answer much less than the choice of profile."""
    loops = _all_five(solutions).rows
    by_profile = np.array([spread(loops[key]) for key in _SHARED])
    spreads = [f"{key}_spread" for key in _SHARED]
    cases = Cases(of_power_profile(others), spreads[0])
    causes = [
        "{} by {} and {}".format(cause, *map(percent, values))
        for cause, values in zip(cases.rows.cause, cases.rows[spreads].to_numpy(), strict=True)
    ]
    return cases.finding(
        MUCH * cases.rows[spreads].to_numpy() < by_profile,
        "The profile spreads the contrast by {} and v_Ai by {}; ".format(*map(percent, by_profile))
        + f"{'; '.join(causes)}.",
    )


def _whole_curve(curve: pd.DataFrame) -> Cases:
    cases = Cases(of_power_profile(curve), "contrast")
    cases.require_papers_range()
    return cases


def _papers_solutions(solutions: pd.DataFrame) -> Cases:
    """The paper claims nothing of a user's formula."""
    return Cases(solutions[solutions.profile.isin(SMOOTH_PROFILES)], "contrast")


def _all_five(solutions: pd.DataFrame) -> Cases:
    cases = _papers_solutions(solutions)
    enough = set(cases.rows.profile) == set(SMOOTH_PROFILES)
    cases.require(enough, "solutions for the power profile and all four layers")
    return cases


def _layers(solutions: pd.DataFrame) -> pd.DataFrame:
    return solutions[solutions.profile.isin(LAYER_SHAPES)]


def _edge_widths(solutions: pd.DataFrame) -> pd.Series:
    loops = zip(solutions.profile, solutions.steepness, strict=True)
    return pd.Series([float(make_profile(*loop).edge_width) for loop in loops])
