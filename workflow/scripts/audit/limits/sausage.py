"""The limits of the claims on sausage modes: Sects. 2 to 3.2, and Appendices A and C."""

import numpy as np
import pandas as pd

from audit.checks import dispersion, pulse
from audit.checks.cases import Cases, by, compared, covered, of_power_profile, rises
from audit.checks.inversion import ALFVEN_TIME
from audit.limits.wording import NONE_FOUND, nowhere, where_it_fails, with_missing
from audit.verdicts import SAME, SUBSTANTIAL, VISIBLE, Limit, gap, percent, span
from common.columns import DAMPING_TIME, PERIOD, SOLVER_ACCURACY, TIME

_CURVE = ["profile", "contrast", "steepness"]


def enough_terms(series: pd.DataFrame) -> Limit:
    rows = compared(series[series.profile == "power"], "series", "shooting")
    failing = rows[~(rows.gap < SAME)]
    if len(failing):
        first = failing.steepness.min()
        return Limit(f"From μ = {first:g} the series is over {percent(SAME)} off.", failing)
    worst = percent(rows.gap.max())
    return Limit(f"{NONE_FOUND} Up to μ = {rows.steepness.max():g} the error grows to {worst}.")


def any_profile(series: pd.DataFrame) -> Limit:
    rows = compared(series[series.profile == "tanh"], "series", "shooting")
    holds = rows.set_index("steepness").gap < SAME
    if holds.all():
        return nowhere(Cases(rows))
    return Limit(
        "The series converges only if f has no singularity, even a complex one, within R/2 of "
        "r = R/2. The smooth edge tanh p(r/R − 1/2) has one once p is large, and the series "
        f"fails for p = {span(holds.index[~holds])}.",
        rows[~holds.to_numpy()],
    )


def runs_agree(validation: pd.DataFrame) -> Limit:
    runs = compared(validation, "time-dependent", "series")
    near = runs[dispersion.is_just_past_cutoff(runs) & (runs.gap >= SAME)]
    if near.empty:
        return Limit("")
    return Limit(
        f"Just past the cutoff a run is up to {percent(near.gap.max())} off ({covered(near)}). "
        "That is a limit of the runs."
    )


def line_separates_regimes(modes: pd.DataFrame) -> Limit:
    cases = Cases(modes)
    holds = dispersion.is_on_expected_side(cases.rows).groupby([cases.rows[key] for key in _CURVE])
    return where_it_fails(cases, holds.all(), "Some modes lie on the wrong side of the line")


def trapped_period_rises(modes: pd.DataFrame) -> Limit:
    cases = Cases(modes[~np.isfinite(modes[DAMPING_TIME])])
    return where_it_fails(cases, rises(cases.rows, PERIOD, "length_over_radius", _CURVE), "P falls")


def leaky_times_saturate(scan: pd.DataFrame) -> Limit:
    cases = Cases(by(scan, "series"))
    times = cases.rows[[PERIOD, DAMPING_TIME]]
    is_off = gap(times, times.groupby(cases.rows.steepness).transform("last")) > SAME
    cases.require(bool(is_off.any(axis=0).all()), "a scan that leaves the thin loop")
    period, damping = (cases.rows.length_over_radius[off].max() for off in is_off.T)
    return with_missing(
        cases,
        f"To be within {percent(SAME)} of its thin-loop value, P needs L/R above {period:.3g}, and "
        f"τ needs L/R above {damping:.3g}.",
    )


def trends_for_all_profiles(modes: pd.DataFrame) -> Limit:
    cases = Cases(modes)
    reversal = dispersion.reversals(cases.rows)
    what = " and ".join(
        f"{words} by up to {percent(reversal[column].max())}"
        for column, words in ((PERIOD, "P falls back"), (DAMPING_TIME, "τ grows again"))
        if reversal[column].max() >= SOLVER_ACCURACY
    )
    return where_it_fails(cases, (reversal < SOLVER_ACCURACY).all(axis=1), what)


def times_rise_with_steepness(modes: pd.DataFrame) -> Limit:
    cases = Cases(modes[modes.profile == "power"])
    loop, leaky = (
        ["contrast", "length_over_radius"],
        cases.rows[np.isfinite(cases.rows[DAMPING_TIME])],
    )
    period = rises(cases.rows, PERIOD, "steepness", loop)
    damping = rises(leaky, DAMPING_TIME, "steepness", loop).reindex(period.index, fill_value=True)
    return where_it_fails(cases, period & damping, "P or τ does not rise with μ")


def step_underestimates_time(curve: pd.DataFrame, step: pd.DataFrame) -> Limit:
    cases = Cases(of_power_profile(curve), "contrast")
    slight = cases.rows[1 - step[ALFVEN_TIME].item() / cases.rows[ALFVEN_TIME] < SUBSTANTIAL]
    if slight.empty:
        return nowhere(cases)
    sentence = (
        f"From μ = {slight.steepness.min():.2g} on, the error is under {percent(SUBSTANTIAL)}."
    )
    return with_missing(cases, sentence)


def signal_settles(signal: pd.DataFrame) -> Limit:
    rows = pulse.with_misfit(signal, "fit_over_v0")
    last = max(rows[TIME][~(rows.misfit < VISIBLE)], default=0)
    return Limit(f"Until t = {last:.1f} the fit can be more than {percent(VISIBLE)} off.")


def pinning(table: pd.DataFrame) -> Limit:
    cases = Cases(compared(table, "pinned", "regular"), "gap")
    slight = cases.rows[cases.rows.gap <= SUBSTANTIAL]
    if slight.empty:
        return nowhere(cases)
    widths, worst = span(slight.steepness), percent(slight.gap.max())
    sentence = f"In a thin layer, of l/R {widths}, it is only {worst} off."
    return with_missing(cases, sentence, slight)
