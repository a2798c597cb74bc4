"""Appendix B: the resistive kink mode."""

import numpy as np
import pandas as pd

from audit.checks.cases import PAPERS_MU, Cases, by, compared, rises, within_papers_range
from audit.verdicts import SAME, Finding, at_most, count, gap, percent, span
from common.columns import (
    FAR_FROM_QUASI_MODE,
    NO_PLATEAU,
    OMEGA_IMAG,
    OMEGA_IMAG_BY_LENGTH,
    OMEGA_REAL,
)

# The paper gives no numbers for these. At a small Rm resistivity damps faster than resonant
# absorption for every mu of Fig. 9, and a large one is over ten times its greatest critical Rm.
_SMALL_RM, _LARGE_RM = 30, 1e7
_STATED_CONTRAST = 20  # that of Fig. 9; the scan for the limit has the others


def plateau(sweep: pd.DataFrame) -> Finding:
    rows = _swept(sweep).query("reynolds >= @_LARGE_RM")
    # A loop that is known to have no plateau is a counterexample, and no missing case.
    cases = Cases(
        rows, rows[OMEGA_REAL].notna() | (rows.note == NO_PLATEAU), f"Rm above {_LARGE_RM:g}"
    )
    reynolds = cases.rows.groupby("steepness").reynolds
    cases.require(
        (reynolds.max() >= 10 * reynolds.min()).all(), f"a decade of Rm above {_LARGE_RM:g}"
    )
    curves = cases.rows.groupby("steepness")[[OMEGA_REAL, OMEGA_IMAG]]
    change = pd.Series(gap(curves.max(), curves.min()).max(axis=1), curves.size().index)
    evidence = []
    if change.notna().any():
        evidence.append(f"Above Rm = {_LARGE_RM:g}, ω_R and ω_I change by {at_most(change.max())}.")
    if change.isna().any():
        evidence.append(f"There is no plateau at all for μ = {span(change.index[change.isna()])}.")
    return cases.finding(lambda our: change < our.same, " ".join(evidence))


def plateau_is_resonant_absorption(saturated: pd.DataFrame) -> Finding:
    rows = compared(saturated, "resistive", "shooting").drop(columns="reynolds")
    # The solver gives no value for a root that is far from the quasi-mode.
    cases = Cases(rows, rows.gap.notna() | (rows.note == FAR_FROM_QUASI_MODE))
    gaps = cases.rows.gap
    evidence = f"{count(gaps < SAME)} plateaus match the ideal quasi-mode."
    if gaps.notna().any():
        evidence += f" The largest gap is {percent(gaps.max())}."
    if gaps.isna().any():
        evidence += f" For {gaps.isna().sum()} no eigenvalue lies near it at all."
    return cases.finding(lambda our: gaps < our.same, evidence)


def low_reynolds_damping_is_resistive(sweep: pd.DataFrame) -> Finding:
    cases = _at_small_reynolds(sweep)
    curves = cases.rows.groupby("steepness")
    wide = (curves.reynolds.max() >= 2 * curves.reynolds.min()).all()
    cases.require(wide, f"a factor of 2 in Rm below {_SMALL_RM}")
    factor = curves[OMEGA_IMAG].min() / curves[OMEGA_IMAG].max()
    evidence = f"Below Rm = {_SMALL_RM}, the damping rate changes by a factor of {span(factor)}."
    return cases.finding(lambda our: factor > 1 + our.substantial, evidence)


def low_reynolds_damping_ignores_steepness(sweep: pd.DataFrame) -> Finding:
    cases = _at_small_reynolds(sweep)
    spread = spread_over_steepness(cases.rows, OMEGA_IMAG)
    cases.require(len(spread) > 0, "two values of μ")
    return cases.finding(lambda our: spread < our.substantial, _effect("the damping rate", spread))


def low_reynolds_frequency_feels_steepness(sweep: pd.DataFrame) -> Finding:
    cases = _at_small_reynolds(sweep)
    mu = cases.rows.steepness
    cases.require(mu.max() >= 10 * mu.min(), "a factor of 10 in μ")
    spread = spread_over_steepness(cases.rows, OMEGA_REAL)
    return cases.finding(lambda our: spread > our.substantial, _effect("ω_R", spread))


def _effect(part: str, spread: pd.Series) -> str:
    sizes = f"{percent(spread.min())} to {percent(spread.max())}"
    return f"Below Rm = {_SMALL_RM}, the choice of μ changes {part} by {sizes}."


def spread_over_steepness(rows: pd.DataFrame, column: str) -> pd.Series:
    """At each Rm that has two curves or more, the greatest value over the least, less 1."""
    sizes = rows[column].abs().groupby(rows.reynolds)
    return (sizes.max() / sizes.min() - 1)[sizes.count() > 1]


def critical_reynolds_rises(sweep: pd.DataFrame) -> Finding:
    cases = Cases(_swept(sweep))
    cases.require(cases.rows.reynolds.max() >= _LARGE_RM, f"Rm up to {_LARGE_RM:g}")
    critical = last_off_plateau(cases.rows, SAME)
    cases.require(
        len(critical) > 1 and critical.notna().all() and critical.is_unique,
        "two values of μ, and steps in Rm that tell their critical values apart",
    )
    return cases.finding(
        lambda our: np.diff(last_off_plateau(cases.rows, our.same)) > 0,
        f"The damping rate comes within {percent(SAME)} of its plateau at Rm = "
        f"{span(critical.iloc[0], 2)} for the lowest μ, and at {span(critical.iloc[-1], 2)} for "
        f"the highest. That Rm rises at {count(np.diff(critical) > 0)} steps in μ.",
    )


def last_off_plateau(rows: pd.DataFrame, fraction: float) -> pd.Series:
    """By mu, the greatest Rm at which the damping rate is this far from its last value."""
    last = rows.sort_values("reynolds").groupby("steepness")[OMEGA_IMAG].transform("last")
    is_off = gap(rows[OMEGA_IMAG], last[rows.index]) > fraction
    return rows.reynolds.where(is_off).groupby(rows.steepness).max()


def plateau_damping_falls(sweep: pd.DataFrame) -> Finding:
    rows = _swept(sweep)
    cases = Cases(
        rows[rows.reynolds >= max(_LARGE_RM, rows.reynolds.max())], wanted=f"Rm above {_LARGE_RM:g}"
    )
    cases.require(len(cases.rows) > 1, "two values of μ")
    damping = -cases.rows.sort_values("steepness")[OMEGA_IMAG_BY_LENGTH]
    levels = ", ".join(f"{value:.3g}" for value in damping)
    return cases.finding(np.diff(damping) < 0, f"As μ rises, the plateaus lie at {levels} v_Ai/L.")


def dispersion_shifts_omega_k(step: pd.DataFrame) -> Finding:
    cases = Cases(
        step[step.contrast == _STATED_CONTRAST],
        "omega_k_vAi_over_R",
        f"the paper's contrast, {_STATED_CONTRAST}",
    )
    (shift,) = gap(cases.rows.omega_k_vAi_over_R, cases.rows.thin_tube_omega_k_vAi_over_R)
    return cases.finding(
        lambda our: [our.same < shift < our.substantial],
        f"At the contrast of Fig. 9, ω_k is {percent(shift)} off the thin-tube value.",
    )


def steep_edge_tends_to_step(saturated: pd.DataFrame, step: pd.DataFrame) -> Finding:
    cases = _normalised(saturated, step)
    rows = cases.rows
    thickening = rows.assign(thickness=1 / rows.steepness)
    parts = "real", "damping"
    falling = [rises(thickening, part, "thickness", ["contrast"], mostly=True) for part in parts]
    steepest = rows[rows.steepness >= max(PAPERS_MU[1], rows.steepness.max())]
    cases.require(len(steepest) > 0 and len(falling[0]) > 0, f"μ up to {PAPERS_MU[1]}")
    distance = np.hypot(steepest["real"] - 1, steepest.damping)
    return cases.finding(
        lambda our: np.concatenate([*falling, distance < our.same]),
        f"ω_R falls with μ on {count(falling[0])} curves and |ω_I| on {count(falling[1])}. At "
        f"the highest μ, ω is within {percent(distance.max())} of ω_k.",
    )


def damping_rises_with_contrast(saturated: pd.DataFrame, step: pd.DataFrame) -> Finding:
    return _rises_with_contrast(_normalised(saturated, step), "damping", mostly=False)


def frequency_rises_with_contrast(saturated: pd.DataFrame, step: pd.DataFrame) -> Finding:
    return _rises_with_contrast(_normalised(saturated, step), "real", mostly=True)


def over_omega_k(rows: pd.DataFrame) -> pd.DataFrame:
    """With omega_R / omega_k as `real` and |omega_I| / omega_k as `damping`."""
    omega_k = rows.omega_k_vAi_over_R
    return rows.assign(real=rows[OMEGA_REAL] / omega_k, damping=-rows[OMEGA_IMAG] / omega_k)


def _rises_with_contrast(cases: Cases, part: str, *, mostly: bool) -> Finding:
    rising = rises(cases.rows, part, "contrast", ["steepness"], mostly=mostly)
    cases.require(len(rising) > 0, "two contrasts")
    evidence = f"The ratio rises with the contrast at {count(rising)} values of μ"
    exceptions = "" if rising.all() else f", but not at some μ of {span(rising.index[~rising])}"
    return cases.finding(rising, f"{evidence}{exceptions}.")


def _swept(sweep: pd.DataFrame) -> pd.DataFrame:
    return within_papers_range(by(sweep, "resistive"))


def _at_small_reynolds(sweep: pd.DataFrame) -> Cases:
    rows = _swept(sweep).query("reynolds <= @_SMALL_RM")
    return Cases(rows, wanted=f"Rm of {_SMALL_RM} or less")


def _normalised(saturated: pd.DataFrame, step: pd.DataFrame) -> Cases:
    rows = by(saturated, "resistive").drop(columns="reynolds")
    return Cases(over_omega_k(rows.merge(step.drop(columns="kR"), on="contrast")))
