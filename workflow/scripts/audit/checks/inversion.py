"""Sects. 3.2 and 3.3: what the inversions determine.

Where the paper prints the numbers behind an adjective, a check gets them as `printed`. A claims
file that names none is judged by our threshold alone.
"""

import numpy as np
import pandas as pd

from audit.checks.cases import Cases, of_power_profile
from audit.verdicts import SAME, Finding, allowed_spread, at_most, count, gap, percent, span, spread
from common.columns import uncertainty_of
from flareseis.profiles import LAYER_SHAPES, SMOOTH_PROFILES, make_profile

ALFVEN_TIME = "transverse_alfven_time_s"
_SHARED = ["contrast", "alfven_speed_km_s"]
_PAPER_I_PROFILE = "sine"  # with which Chen et al. (2015) used the thin-boundary formula


def alfven_time_best_constrained(curve: pd.DataFrame) -> Finding:
    """The range of mu is the scan's own. So mu is judged by how fast it changes along the curve."""
    cases = _whole_curve(curve)
    logs = np.log(cases.rows[[ALFVEN_TIME, "contrast", "steepness"]].sort_values("steepness"))
    steps = logs.diff().abs()
    slope = (steps[[ALFVEN_TIME, "contrast"]].max(axis=1) / steps.steepness).max()
    ranges = logs[::-1].cummax() - logs[::-1].cummin()  # from the highest mu down to each other
    time, contrast, _ = np.exp(ranges.iloc[-1])
    reversed_from = np.exp(logs.steepness[ranges.contrast < ranges[ALFVEN_TIME]].min())
    limit = f"Among the loops with μ above {reversed_from:.2g}, the contrast is the better known."
    return cases.finding(
        [time < contrast, slope < 1],
        f"Over the paper's range of μ, R/v_Ai varies by a factor of {time:.3g} and the contrast "
        f"by {contrast:.3g}. Neither changes more than {slope:.2g} times as fast as μ, in per "
        "cent, anywhere on the curve.",
        limit="" if np.isnan(reversed_from) else limit,
    )


def step_is_the_steep_limit(curve: pd.DataFrame, step: pd.DataFrame, *printed: float) -> Finding:
    cases = _whole_curve(curve)
    cases.require(step.contrast.notna().all(), "a solution for the step")
    gaps = gap(cases.rows[[ALFVEN_TIME, "contrast"]], step[[ALFVEN_TIME, "contrast"]])
    return cases.finding(
        lambda our: [gaps[0] > our.substantial, gaps[-1] < allowed_spread(our.same, printed)],
        f"At the highest μ, R/v_Ai differs from the step's by {percent(gaps[-1, 0])} and the "
        f"contrast by {percent(gaps[-1, 1])}. At the lowest, they differ by "
        f"{percent(gaps[0, 0])} and {percent(gaps[0, 1])}.",
    )


def step_underestimates_time(curve: pd.DataFrame, step: pd.DataFrame) -> Finding:
    cases = _whole_curve(curve)
    cases.require(step.contrast.notna().all(), "a solution for the step")
    shortfall = 1 - step[ALFVEN_TIME].item() / cases.rows[ALFVEN_TIME]
    return cases.finding(
        lambda our: [shortfall.max() > our.substantial],
        f"Its R/v_Ai is too low by {percent(shortfall.min())} to {percent(shortfall.max())}.",
    )


def one_resolved_mode_is_not_enough(curve: pd.DataFrame) -> Finding:
    cases = _whole_curve(curve)
    speed = cases.rows.alfven_speed_km_s
    return cases.finding(
        lambda our: [spread(speed) > our.substantial],
        f"Loops of contrast {span(cases.rows.contrast)} and v_Ai {span(speed)} km/s all have the "
        "measured sausage period and damping time.",
    )


def unique_intersection(curve: pd.DataFrame, solutions: pd.DataFrame, measured: float) -> Finding:
    cases = Cases(of_power_profile(curve), "kink_damping_time_s")
    crossings = int(np.diff(cases.rows.kink_damping_time_s > measured).sum())
    found = (solutions.profile == "power").sum()
    return cases.finding(
        [crossings == 1 and found == 1],
        f"The number of loops with the measured damping time is {crossings} on the curve, and "
        f"{found} in a search over μ from 1 to 500.",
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
        lambda our: [worst.max() > our.substantial],
        "For the sine layer of Chen et al. (2015), the formula moves l/R by {}, the contrast by {} "
        "and v_Ai by {}.".format(*map(percent, worst)),
    )


def thin_boundary_errors(solutions: pd.DataFrame, estimates: pd.DataFrame) -> pd.DataFrame:
    """The solutions, with the relative error in each parameter of the formula's own solution."""
    pairs = solutions.merge(estimates, how="left", on="profile", suffixes=("", "_thin"))
    keys = ("steepness", *_SHARED)
    return pairs.assign(**{f"{key}_error": gap(pairs[f"{key}_thin"], pairs[key]) for key in keys})


def kink_period_near_measured(solutions: pd.DataFrame, measured: float, *printed: float) -> Finding:
    cases = Cases(of_power_profile(solutions), "kink_period_s")
    predicted = cases.rows.kink_period_s
    spreads = np.array([spread([period, measured]) for period in predicted])
    evidence = (
        f"We predict {span(predicted, 4)} s, which is {percent(gap(predicted, measured).max())} "
        f"from the measured {measured:g} s."
    )
    if printed:
        evidence += " What the paper calls close is {:g} s against {:g} s.".format(*printed)
    return cases.finding(lambda our: spreads < allowed_spread(our.substantial, printed), evidence)


def period_gap_estimates_errors(sensitivity: pd.DataFrame) -> Finding:
    """An error in one input opens the gap in the kink period, and moves the loop. Compare them."""
    ids = [f"two_mode.{name}" for name in ("steepness", "contrast", "alfven_speed", "kink_period")]
    cases = Cases(sensitivity[sensitivity.id.isin(ids)], "elasticity")
    sizes = cases.rows.pivot(index="input", columns="id", values="elasticity").abs()
    cases.require(sizes.shape[1] == len(ids), "the elasticities of the whole two-mode solution")
    ratio = sizes[ids[:-1]].max(axis=1) / sizes[ids[-1]]
    is_damping = ratio.index.str.contains("damping")
    return cases.finding(
        lambda our: [ratio.between(1 / our.rough, our.rough).any()],  # "can"
        "If the gap comes from an error in the sausage period, L or R, the largest error among "
        f"μ, the contrast and v_Ai is {span(ratio[~is_damping], 2)} times the gap.",
        limit="If it is a damping time that is wrong, the loop's largest error is "
        f"{span(ratio[is_damping], 2)} times the gap that this opens. So a small gap does not "
        "show that the errors are small.",
    )._replace(tested_on="small changes of each input, about the power profile's solution")


def harmonics_can_replace_the_kink(recovered: pd.DataFrame) -> Finding:
    """Each loop must come back, and no other, from its own exact periods."""
    is_wrong = recovered.period_error.abs() > 0
    cases, wrong = Cases(recovered[~is_wrong], "solutions"), recovered[is_wrong]
    returns, errors = cases.rows.solutions == 1, cases.rows.largest_error
    shifts = wrong.alfven_speed_error.dropna()
    limit = (
        f"That takes a very exact period. If it is {percent(wrong.period_error.abs().max())} off, "
        f"no loop fits in {count(wrong.solutions == 0)} trials."
    )
    if len(shifts):
        limit += f" In the others v_Ai is {percent(shifts.min())} to {percent(shifts.max())} off."
    return cases.finding(
        lambda our: returns & (errors < our.same),
        "We replaced the kink by the period that each loop predicts for the sausage mode's second "
        f"harmonic. The inversion gave back {count(returns & (errors < SAME))} loops, each as its "
        "only solution.",
        limit=limit,
    )


def power_within_layer_ranges(solutions: pd.DataFrame) -> Finding:
    cases = _all_five(solutions)
    power, layers = cases.rows[cases.rows.profile == "power"], _layers(cases.rows)
    within = (power[_SHARED] >= layers[_SHARED].min()) & (power[_SHARED] <= layers[_SHARED].max())
    return cases.finding(
        within,
        f"The power profile gives a contrast of {span(power.contrast)} and "
        f"{span(power.alfven_speed_km_s)} km/s. The layers give {span(layers.contrast)} and "
        f"{span(layers.alfven_speed_km_s)} km/s.",
    )


def edge_is_steep(solutions: pd.DataFrame, mu: float = np.inf, widest: float = 0) -> Finding:
    """By the paper's own measures: l/R, and the length scale 1/mu of the power profile's edge."""
    cases = _papers_solutions(solutions)
    is_power, steepness = cases.rows.profile == "power", cases.rows.steepness
    scale = steepness.mask(is_power, 1 / steepness)
    printed = np.where(is_power, 1 / mu, widest) * (1 + SAME)
    found = ("μ", steepness[is_power]), ("l/R", steepness[~is_power])
    evidence = f"We find {', and '.join(f'{name} = {span(x)}' for name, x in found if len(x))}."
    if widest:
        evidence += f" What the paper calls steep is μ = {mu:g}, and l/R up to {widest:g}."
    return cases.finding(lambda our: scale < np.maximum(our.steep, printed), evidence)


def profile_matters_little(solutions: pd.DataFrame, *printed: float) -> Finding:
    """`printed` has the two ends of the ranges of the contrast, v_Ai and l/R."""
    cases = _all_five(solutions)
    columns = cases.rows.contrast, cases.rows.alfven_speed_km_s, _layers(cases.rows).steepness
    spreads = np.array([spread(column) for column in columns])
    loops = zip(cases.rows.profile, cases.rows.steepness, strict=True)
    widths = [float(make_profile(*loop).edge_width) for loop in loops]
    ends = printed[:2], printed[2:4], printed[4:]
    evidence = "The contrast is {}, v_Ai is {} km/s and l/R is {}.".format(*map(span, columns))
    if printed:
        evidence += " What the paper calls narrow is {}, {} km/s and {}.".format(*map(span, ends))
    return cases.finding(
        lambda our: spreads < [allowed_spread(our.substantial, pair) for pair in ends],
        evidence,
        limit="The contrast spreads by {}, v_Ai by {} and l/R by {}. The width in which the "
        "density makes 10 % to 90 % of its drop, a measure that all five profiles share, spreads "
        "by {}.".format(*map(percent, [*spreads, spread(widths)])),
    )


def uncertainty_is_the_profiles(solutions: pd.DataFrame, others: pd.DataFrame) -> Finding:
    """In the paper's model the loop is cold and the measurements are exact.

    What else could leave it uncertain there is a second solution, or the error of the method.
    """
    cases = _all_five(solutions)
    loops = cases.rows
    by_profile = np.array([spread(loops[key]) for key in _SHARED])
    by_method = np.array([(loops[uncertainty_of(key)] / loops[key]).max() for key in _SHARED])
    is_unique = loops.profile.value_counts() == 1
    effects = [
        f"With {row.cause}, the contrast spreads by {percent(row.contrast_spread)} and v_Ai by "
        f"{percent(row.alfven_speed_km_s_spread)}."
        if row.contrast_spread >= 0
        else f"The spread with {row.cause} could not be computed."
        for row in others.itertuples()
    ]
    return cases.finding(
        lambda our: [*is_unique, *(our.much * by_method < by_profile)],
        f"With the paper's cold loop and exact measurements, {count(is_unique)} profiles have just "
        f"one solution, and its numerical error is {at_most(by_method.max())}. The choice of "
        "profile spreads the contrast by {} and v_Ai by {}.".format(*map(percent, by_profile)),
        extension=" ".join(effects),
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
