"""Appendix B: the resistive kink mode."""

import numpy as np
import pandas as pd

from flareseis.pipeline.audit.checks.cases import by, covered, frequency_gaps
from flareseis.pipeline.audit.verdicts import (
    ROUGHLY,
    SAME,
    SUBSTANTIAL,
    UNTESTABLE,
    Finding,
    count,
    gap,
    percent,
    span,
)
from flareseis.pipeline.columns import OMEGA_IMAG, OMEGA_REAL, omega_of


def plateau(sweep: pd.DataFrame) -> Finding:
    rows = _resistive(sweep)
    rows = rows[rows.reynolds >= rows.reynolds.max() / 100]
    curves = rows.groupby("steepness")[[OMEGA_REAL, OMEGA_IMAG]]
    if curves.size().min() < 2:
        return UNTESTABLE
    change = gap(curves.max(), curves.min())
    evidence = f"Over the last two decades ω_R and ω_I change by at most {percent(change.max())}."
    return Finding(change < SAME, evidence, covered(rows))


def plateau_is_resonant_absorption(saturated: pd.DataFrame) -> Finding:
    rows = _resistive(saturated)
    ideal = by(saturated, "shooting").set_index(["contrast", "steepness"])
    gaps = frequency_gaps(rows, ideal.loc[zip(rows.contrast, rows.steepness, strict=True)])
    evidence = f"The plateaus match the ideal quasi-mode to {percent(gaps.max())}."
    return Finding(gaps < SAME, evidence, covered(rows))


def low_reynolds_damping_is_resistive(sweep: pd.DataFrame) -> Finding:
    damping = -_curves(sweep, OMEGA_IMAG)
    low = damping[damping.index <= 10 * damping.index[0]]
    if len(low) < 2:
        return UNTESTABLE
    factor = low.max() / low.min()
    return Finding(
        factor > 1 + ROUGHLY,
        f"Over the first decade the damping rate changes by a factor of {span(factor)}.",
        covered(_resistive(sweep).query("reynolds <= @low.index.max()")),
    )


def low_reynolds_damping_ignores_steepness(sweep: pd.DataFrame) -> Finding:
    damping = -_curves(sweep, OMEGA_IMAG)
    if damping.shape[1] < 2:
        return UNTESTABLE
    excess = gap(damping.iloc[0, :-1], damping.iloc[0, -1])
    each = (f"{percent(e)} at μ = {mu:g}" for e, mu in zip(excess, damping.columns, strict=False))
    return Finding(
        excess < ROUGHLY,
        f"The damping rate differs from the steepest profile's by {', '.join(each)}. On the "
        f"plateau they span a factor of {damping.iloc[-1].max() / damping.iloc[-1].min():.3g}.",
        _at_lowest_reynolds(sweep),
    )


def low_reynolds_frequency_feels_steepness(sweep: pd.DataFrame) -> Finding:
    frequency = _curves(sweep, OMEGA_REAL).iloc[0]
    if len(frequency) < 2:
        return UNTESTABLE
    spread = frequency.max() / frequency.min() - 1
    evidence = f"ω_R spreads by {percent(spread)} at the lowest Rm."
    return Finding([spread > SAME], evidence, _at_lowest_reynolds(sweep))


def critical_reynolds_rises(sweep: pd.DataFrame) -> Finding:
    damping = _curves(sweep, OMEGA_IMAG)
    off_plateau = ~(gap(damping, damping.iloc[-1]) < SAME)
    critical = np.where(off_plateau, damping.index.to_numpy()[:, None], 0).max(axis=0)
    return Finding(
        np.diff(critical) > 0,
        f"The damping rate is last {percent(SAME)} off its plateau at Rm = "
        f"{', '.join(f'{value:.1e}' for value in critical)}, in order of μ.",
        covered(_resistive(sweep)),
    )


def plateau_damping_falls(sweep: pd.DataFrame) -> Finding:
    damping = -_curves(sweep, OMEGA_IMAG).iloc[-1]
    return Finding(
        np.diff(damping) < 0,
        f"The plateaus lie at {', '.join(f'{value:.3g}' for value in damping)} v_Ai/R, in order "
        "of μ.",
        covered(_resistive(sweep)),
    )


def dispersion_shifts_omega_k(step: pd.DataFrame) -> Finding:
    shift = gap(step.omega_k_vAi_over_R, step.thin_tube_omega_k_vAi_over_R)
    few = (shift > SAME) & (shift < SUBSTANTIAL)
    each = (f"{percent(s)} at contrast {c:g}" for s, c in zip(shift, step.contrast, strict=True))
    return Finding(few, f"ω_k is off the thin-tube value by {', '.join(each)}.", covered(step))


def steep_edge_tends_to_step(saturated: pd.DataFrame, step: pd.DataFrame) -> Finding:
    real, damping = _normalised(saturated, step)
    falling = [(np.diff(part, axis=0) < 0).all(axis=0) for part in (real, damping)]
    distance = np.hypot(real - 1, damping)
    return Finding(
        np.concatenate([*falling, distance.iloc[-1] < SUBSTANTIAL * distance.iloc[0]]),
        f"ω_R falls throughout on {count(falling[0])} curves and |ω_I| on {count(falling[1])}. At "
        f"the highest μ, ω is within {percent(distance.iloc[-1].max())} of ω_k.",
        _without_reynolds(saturated),
    )


def damping_rises_with_contrast(saturated: pd.DataFrame, step: pd.DataFrame) -> Finding:
    return _rises_with_contrast(_normalised(saturated, step)[1], saturated)


def frequency_rises_with_contrast(saturated: pd.DataFrame, step: pd.DataFrame) -> Finding:
    return _rises_with_contrast(_normalised(saturated, step)[0], saturated)


def _rises_with_contrast(ratio: pd.DataFrame, saturated: pd.DataFrame) -> Finding:
    if ratio.shape[1] < 2:
        return UNTESTABLE
    rising = (np.diff(ratio, axis=1) > 0).all(axis=1)
    evidence = f"It rises through all contrasts at {count(rising)} values of μ"
    exceptions = "" if rising.all() else f", but not within μ {span(ratio.index[~rising])}"
    return Finding(rising, f"{evidence}{exceptions}.", _without_reynolds(saturated))


def _resistive(table: pd.DataFrame) -> pd.DataFrame:
    """Without the loops that have no resistive branch, which the figures leave out too."""
    return by(table, "resistive").dropna()


def _curves(sweep: pd.DataFrame, column: str) -> pd.DataFrame:
    """One row an Rm, one column a steepness."""
    return _resistive(sweep).pivot(index="reynolds", columns="steepness", values=column).dropna()


def _normalised(saturated: pd.DataFrame, step: pd.DataFrame) -> list[pd.DataFrame]:
    """omega_R / omega_k and |omega_I| / omega_k: one row a steepness, one column a contrast."""
    rows = _resistive(saturated)
    ratio = omega_of(rows) / rows.contrast.map(step.set_index("contrast").omega_k_vAi_over_R).values
    return [
        rows.assign(part=part).pivot(index="steepness", columns="contrast", values="part").dropna()
        for part in (ratio.real, -ratio.imag)
    ]


def _at_lowest_reynolds(sweep: pd.DataFrame) -> str:
    return covered(sweep[sweep.reynolds == sweep.reynolds.min()])


def _without_reynolds(table: pd.DataFrame) -> str:
    return covered(table.drop(columns="reynolds"))
