"""Sects. 2 and 3.1: the profiles and the sausage mode's dispersion."""

import numpy as np
import pandas as pd

from audit.checks.cases import (
    Cases,
    by,
    compared,
    of_power_profile,
    rises,
    stacked,
    within_papers_range,
)
from audit.verdicts import Finding, at_most, count, gap, percent, span
from common.columns import DAMPING_TIME, PERIOD, SOLVER_ACCURACY

_THIN = 200  # the L/R that a scan must reach for a claim about thin loops
# Within this fraction of L/R past the cutoff, a mode and the signal's tail beat too slowly for a
# run to part them.
_NEAR_CUTOFF = 0.02


def profile_steepens(density: pd.DataFrame) -> Finding:
    cases = Cases(of_power_profile(density), "density_over_rho_i")
    inside = cases.rows[cases.rows.r_over_R < 1]
    deficit = 1 - inside.groupby("steepness").density_over_rho_i.mean()
    cases.require_papers_range()
    return cases.finding(
        lambda our: [*(np.diff(deficit) < 0), deficit.iloc[-1] < our.substantial],
        f"The loop's mean density is {percent(deficit.iloc[0])} below that of a step at the "
        f"lowest μ, and {percent(deficit.iloc[-1])} below it at the highest.",
    )


def enough_terms(scan: pd.DataFrame) -> Finding:
    cases = Cases(compared(within_papers_range(scan), "series", "longer series"), "gap")
    return cases.agreement("Doubling the number of terms changes the mode")


def runs_agree(validation: pd.DataFrame) -> Finding:
    runs = compared(within_papers_range(validation), "time-dependent", "series")
    too_near = is_just_past_cutoff(runs)
    note = np.where(too_near, "too near the cutoff for a run to resolve", "no fit or no root")
    cases = Cases(runs.assign(note=note), runs.gap.notna() & ~too_near)
    return cases.agreement(f"In {len(cases.rows)} loops, a run and the series differ")


def is_just_past_cutoff(runs: pd.DataFrame) -> pd.Series:
    return (runs.length_over_radius / runs.cutoff_length_over_radius - 1).between(0, _NEAR_CUTOFF)


def series_is_cheaper(work: pd.DataFrame) -> Finding:
    cases = Cases(work, "series")
    (row,) = cases.rows.itertuples()
    return cases.finding(
        lambda our: [row.run_on_whole_grid > our.much * row.series],
        f"A run to t = {row.duration_R_over_vAi:g} takes "
        f"{span(row.run_on_whole_grid / row.series, 2)} times as many multiplications as a root "
        f"of the series. If it updates only the cells that matter, it takes "
        f"{span(row.run_on_fewest_cells / row.series, 2)} times as many.",
    )


def line_separates_regimes(scan: pd.DataFrame) -> Finding:
    cases = Cases(_roots(scan))
    agrees, trapped = is_on_expected_side(cases.rows), np.isinf(cases.rows[DAMPING_TIME])
    cases.require(trapped.any() and not trapped.all(), "both trapped and leaky modes")
    evidence = f"{count(agrees)} modes lie on the expected side of the line."
    return cases.finding(agrees, evidence)


def is_on_expected_side(modes: pd.DataFrame) -> pd.Series:
    is_left = modes[PERIOD] >= 2 * modes.length_over_radius / np.sqrt(modes.contrast)
    return is_left == np.isinf(modes[DAMPING_TIME])


def trapped_period_rises(scan: pd.DataFrame) -> Finding:
    roots = _roots(scan)
    cases = Cases(roots[~np.isfinite(roots[DAMPING_TIME])])
    rising = rises(cases.rows, PERIOD, "length_over_radius", ["steepness"])
    cases.require(len(rising) > 0, "two trapped modes on a curve")
    return cases.finding(rising, f"P rises throughout on {count(rising)} curves.")


def leaky_times_saturate(scan: pd.DataFrame) -> Finding:
    roots = _roots(scan)
    longest = roots.length_over_radius.max()
    cases = Cases(roots[roots.length_over_radius >= 2 / 3 * longest])
    curves = cases.rows.groupby("steepness")[[PERIOD, DAMPING_TIME]]
    cases.require(longest >= _THIN, f"L/R up to {_THIN} or more")
    cases.require(curves.size().min() > 1, "two points in the last third of L/R")
    cases.require(np.isfinite(cases.rows[DAMPING_TIME]).all(), "modes that leak there")
    change = gap(curves.max(), curves.min())
    return cases.finding(
        lambda our: change < our.same,
        f"Over the last third of the range of L/R, P changes by {at_most(change[:, 0].max())} and "
        f"τ by {at_most(change[:, 1].max())}.",
    )


def trends_for_all_profiles(scan: pd.DataFrame, layers: pd.DataFrame) -> Finding:
    # Fig. 2 may itself show one of the layers.
    both = stacked([_roots(scan), layers])
    cases = Cases(both.drop_duplicates(["profile", "steepness", "length_over_radius"]))
    reversal = reversals(cases.rows)
    curves = cases.rows.groupby(["profile", "contrast", "steepness"])
    # A curve that is level throughout has no reversal either.
    rising, falling = (
        (reversal[column] < SOLVER_ACCURACY) & (curves[column].max() > curves[column].min())
        for column in (PERIOD, DAMPING_TIME)
    )
    evidence = f"P rises throughout on {count(rising)} curves and τ falls on {count(falling)}."
    return cases.finding([*rising, *falling], evidence)


def reversals(modes: pd.DataFrame) -> pd.DataFrame:
    """For each curve against L/R, the fraction by which P falls back and τ grows again."""
    curves = modes.sort_values("length_over_radius").groupby(["profile", "contrast", "steepness"])
    return curves.agg(
        {
            PERIOD: lambda period: gap(period, period.cummax()).max(),
            DAMPING_TIME: lambda time: gap(time, time.cummin()).max(),
        }
    )


def times_rise_with_steepness(scan: pd.DataFrame) -> Finding:
    cases = Cases(by(of_power_profile(scan), "series"))
    cases.require_papers_range()
    period, damping = (
        cases.rows.pivot(index="length_over_radius", columns="steepness", values=column)
        for column in (PERIOD, DAMPING_TIME)
    )
    period, damping = (times[np.isfinite(times).all(axis=1)] for times in (period, damping))
    cases.require(len(damping) > 0, "an L/R at which every mode leaks")
    gains = [times.iloc[:, -1] / times.iloc[:, 0] for times in (period, damping)]
    rising = [(np.diff(times, axis=1) > 0).all(axis=1) for times in (period, damping)]
    return cases.finding(
        lambda our: np.concatenate(rising) & (np.concatenate(gains) > 1 + our.substantial),
        f"From the lowest μ to the highest, P grows by a factor of {span(gains[0])}. Where all "
        f"the modes leak, τ grows by a factor of {span(gains[1])}.",
    )


def opposite_trend_in_a_layer(layers: pd.DataFrame) -> Finding:
    longest = layers.length_over_radius.max()
    cases = Cases(layers[layers.length_over_radius == longest])
    opposite = rises(cases.rows, PERIOD, "steepness", ["profile"])
    cases.require(len(opposite) > 0 and longest >= _THIN, f"two widths, at L/R of {_THIN} or more")
    shapes = ", ".join(opposite.index[opposite]) or "none"
    evidence = f"P falls steadily as the layer steepens for {count(opposite)} shapes ({shapes})."
    return cases.finding([opposite.any()], evidence)


def _roots(scan: pd.DataFrame) -> pd.DataFrame:
    return by(within_papers_range(scan), "series")
