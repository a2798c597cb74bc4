"""Sects. 2 and 3.1: the profiles and the sausage mode's dispersion."""

import numpy as np
import pandas as pd

from flareseis.pipeline.audit.checks.cases import by, covered, frequency_gaps
from flareseis.pipeline.audit.verdicts import (
    SAME,
    SUBSTANTIAL,
    UNTESTABLE,
    Finding,
    count,
    gap,
    percent,
    span,
)
from flareseis.pipeline.columns import DAMPING_TIME, PERIOD


def profile_steepens(density: pd.DataFrame) -> Finding:
    inside = density[density.r_over_R < 1]
    deficit = 1 - inside.groupby("steepness").density_over_rho_i.mean()
    return Finding(
        np.diff(deficit) < 0,
        f"The mean shortfall from a step goes from {percent(deficit.iloc[0])} to "
        f"{percent(deficit.iloc[-1])}.",
        covered(density),
    )


def enough_terms(scan: pd.DataFrame) -> Finding:
    gaps = frequency_gaps(by(scan, "series"), by(scan, "longer series"))
    evidence = f"Doubling N moves the frequency or damping rate by at most {percent(gaps.max())}."
    return Finding(gaps < SAME, evidence, covered(scan))


def runs_agree(validation: pd.DataFrame) -> Finding:
    gaps = frequency_gaps(by(validation, "time-dependent"), by(validation, "series"))
    return Finding(
        gaps < SAME,
        f"{count(gaps < SAME)} runs agree in P and τ. The largest gap is "
        f"{percent(np.nan_to_num(gaps).max())}; {np.isnan(gaps).sum()} could not be fitted.",
        covered(validation),
    )


def line_separates_regimes(scan: pd.DataFrame) -> Finding:
    rows = by(scan, "series")
    left = rows[PERIOD] >= 2 * rows.length_over_radius / np.sqrt(rows.contrast)
    right_side = left == np.isinf(rows[DAMPING_TIME])
    evidence = f"{count(right_side)} modes lie on the expected side; {left.sum()} are trapped."
    return Finding(right_side, evidence, covered(rows))


def trapped_period_rises(scan: pd.DataFrame) -> Finding:
    rows = by(scan, "series")
    rows = rows[np.isinf(rows[DAMPING_TIME])]
    rising = rows.groupby("steepness")[PERIOD].diff().dropna() > 0
    if rising.empty:
        return UNTESTABLE
    return Finding(rising, f"P rises over {count(rising)} intervals.", covered(rows))


def leaky_times_saturate(scan: pd.DataFrame) -> Finding:
    rows = by(scan, "series")
    longest = rows.length_over_radius.max()
    tail = rows[rows.length_over_radius >= 2 / 3 * longest]
    curves = tail.groupby("steepness")[[PERIOD, DAMPING_TIME]]
    if curves.size().min() < 2 or np.isinf(tail[DAMPING_TIME]).any():
        return UNTESTABLE
    change = gap(curves.max(), curves.min())
    return Finding(
        change < SAME,
        f"Over the last third of L/R, P changes by at most {percent(change[:, 0].max())} and τ by "
        f"{percent(change[:, 1].max())}.",
        covered(tail),
    )


def trends_for_all_profiles(scan: pd.DataFrame, layers: pd.DataFrame) -> Finding:
    rows = pd.concat([by(scan, "series").assign(profile="power"), layers], ignore_index=True)
    curves = [curve for _, curve in rows.groupby(["profile", "steepness"])]
    rising = [curve[PERIOD].is_monotonic_increasing for curve in curves]
    falling = [curve[DAMPING_TIME].is_monotonic_decreasing for curve in curves]
    overshoot = max(curve[PERIOD].max() / curve[PERIOD].iloc[-1] - 1 for curve in curves)
    return Finding(
        rising + falling,
        f"P rises throughout on {count(rising)} curves and τ falls on {count(falling)}."
        + (f" P overshoots its last value by up to {percent(overshoot)}." if overshoot else ""),
        f"{covered(scan)}; four layers, l/R {span(layers.steepness)}",
    )


def times_rise_with_steepness(scan: pd.DataFrame) -> Finding:
    rows = by(scan, "series")
    period, damping = (
        rows.pivot(index="length_over_radius", columns="steepness", values=column)
        for column in (PERIOD, DAMPING_TIME)
    )
    damping = damping[np.isfinite(damping).all(axis=1)]
    if period.shape[1] < 2 or damping.empty:
        return UNTESTABLE
    gains = [times.iloc[:, -1] / times.iloc[:, 0] for times in (period, damping)]
    rising = [(np.diff(times, axis=1) > 0).all(axis=1) for times in (period, damping)]
    return Finding(
        np.concatenate(rising) & (np.concatenate(gains) > 1 + SUBSTANTIAL),
        f"From the lowest μ to the highest, P grows by a factor of {span(gains[0])} and, where "
        f"all modes leak, τ by {span(gains[1])}.",
        covered(rows),
    )


def opposite_trend_in_a_layer(layers: pd.DataFrame) -> Finding:
    thin = layers[layers.length_over_radius == layers.length_over_radius.max()]
    period = thin.pivot(index="profile", columns="steepness", values=PERIOD)
    if period.shape[1] < 2:
        return UNTESTABLE
    opposite = period.index[(np.diff(period, axis=1) > 0).all(axis=1)]
    return Finding(
        [len(opposite) > 0],
        f"P falls steadily as the layer steepens for: {', '.join(opposite) or 'no shape'}.",
        covered(thin, "l/R"),
    )
