"""The limits of the claims on kink modes: Sect. 3.3 and Appendix B."""

import numpy as np
import pandas as pd

from audit.checks import inversion, kink
from audit.checks.cases import Cases, by, covered
from audit.limits.wording import nowhere, where_it_fails, with_missing
from audit.verdicts import SAME, SUBSTANTIAL, Limit, count, gap, percent, span
from common.columns import OMEGA_IMAG


def plateau(plateau_map: pd.DataFrame) -> Limit:
    cases = Cases(plateau_map[plateau_map.profile == "power"])
    outside = cases.rows[~cases.rows.has_plateau]
    if outside.empty:
        return nowhere(cases)
    border = outside.groupby("contrast").steepness.max()
    return with_missing(
        cases,
        f"There is no plateau up to μ = {border.iloc[0]:.2g} at contrast {border.index[0]:g}, and "
        f"up to μ = {border.iloc[-1]:.2g} at contrast {border.index[-1]:g}.",
        outside[["profile", "contrast", "steepness"]],
    )


def inversion_plateau(curve: pd.DataFrame, plateau_map: pd.DataFrame) -> Limit:
    cases = Cases(curve, "contrast")
    loops = cases.rows
    sentence = f"{count(loops.has_plateau)} loops on the curve of Fig. 4 have a plateau."
    without = loops.loc[~loops.has_plateau.astype(bool), ["profile", "steepness"]]
    outside = Cases(plateau_map).rows.query("not has_plateau")
    if len(outside):
        where = covered(outside[["profile", "steepness"]])
        sentence += f" Our map has thicker edges that lack one, among those with {where}."
    return with_missing(cases, sentence, without)


def thin_boundary(solutions: pd.DataFrame, estimates: pd.DataFrame) -> Limit:
    cases = Cases(inversion.thin_boundary_errors(solutions, estimates), "steepness_error")
    rows = cases.rows
    sentence = (
        f"Over {rows.profile.nunique()} profiles the formula moves the steepness by "
        f"{percent(rows.steepness_error.min())} to {percent(rows.steepness_error.max())}, but the "
        f"contrast by only {percent(rows.contrast_error.max())} and v_Ai by "
        f"{percent(rows.alfven_speed_km_s_error.max())} at most."
    )
    return with_missing(cases, sentence)


def kink_period(solutions: pd.DataFrame, measured: float) -> Limit:
    cases = Cases(solutions, "kink_period_s")
    periods = cases.rows.kink_period_s
    is_off = gap(periods, measured) >= SUBSTANTIAL
    sentence = (
        f"The profiles predict {span(periods)} s. For {count(is_off)}, that is more than "
        f"{percent(SUBSTANTIAL)} from the measured period."
    )
    return with_missing(cases, sentence, cases.rows.loc[is_off, ["profile", "steepness"]])


def low_reynolds_damping_is_resistive(sweep: pd.DataFrame) -> Limit:
    cases = Cases(by(sweep, "resistive"))
    last = kink.last_off_plateau(cases.rows, SUBSTANTIAL).dropna()
    cases.require(len(last) > 0, "an Rm below the plateau")
    sentence = (
        f"The damping rate comes within {percent(SUBSTANTIAL)} of its plateau at an Rm of "
        f"{span(last, 2)}, depending on μ."
    )
    return with_missing(cases, sentence)


def low_reynolds_damping_ignores_steepness(sweep: pd.DataFrame) -> Limit:
    cases = Cases(by(sweep, "resistive"))
    spread = kink.spread_over_steepness(cases.rows, OMEGA_IMAG)
    cases.require(len(spread) > 0, "two values of μ")
    if (spread < SUBSTANTIAL).all():
        return nowhere(cases)
    first = spread.index[spread >= SUBSTANTIAL].min()
    sentence = f"From Rm = {first:.3g} on, μ changes it by over {percent(SUBSTANTIAL)}."
    return with_missing(cases, sentence)


def dispersion_shifts_omega_k(modes: pd.DataFrame) -> Limit:
    cases = Cases(modes.drop(columns="steepness").drop_duplicates("contrast"), "omega_k_vAi_over_R")
    rows = cases.rows.set_index("contrast")
    shift = gap(rows.omega_k_vAi_over_R, rows.thin_tube_omega_k_vAi_over_R)
    holds = pd.Series((shift > SAME) & (shift < SUBSTANTIAL), rows.index)
    what = f"The shift is under {percent(SAME)} or over {percent(SUBSTANTIAL)}"
    return where_it_fails(cases, holds, what)


def falls_with_steepness(modes: pd.DataFrame, plateau_map: pd.DataFrame | None = None) -> Limit:
    cases = Cases(modes)
    rows = kink.over_omega_k(cases.rows)
    peaks = rows.loc[rows.groupby("contrast").damping.idxmax()]
    turning = peaks[peaks.steepness > rows.steepness.min()]
    curves = rows.set_index(["contrast", "steepness"]).sort_index().groupby("contrast")
    falling = (curves[["real", "damping"]].diff().dropna() < 0).all(axis=1)
    limit = where_it_fails(cases, falling, "ω_R or |ω_I| does not fall")
    if turning.empty:
        return limit
    sentence = (
        f"At contrasts of {span(turning.contrast)}, the ideal quasi-mode's damping rate first "
        f"rises with μ, and peaks at a μ of {span(turning.steepness)}."
    )
    if plateau_map is not None:
        outside = Cases(plateau_map).rows.query("profile == 'power' and not has_plateau")
        if len(border := outside.groupby("contrast").steepness.max()):
            is_beyond = turning.steepness <= np.interp(turning.contrast, border.index, border)
            sentence += f" {count(is_beyond)} peaks lie where there is no resistive plateau."
    return with_missing(cases, sentence, limit.counterexamples)


def damping_rises_with_contrast(modes: pd.DataFrame) -> Limit:
    return _rises_with_contrast(modes, "damping")


def frequency_rises_with_contrast(modes: pd.DataFrame) -> Limit:
    return _rises_with_contrast(modes, "real")


def _rises_with_contrast(modes: pd.DataFrame, part: str) -> Limit:
    cases = Cases(modes)
    rows = kink.over_omega_k(cases.rows).set_index(["contrast", "steepness"]).sort_index()
    rising = rows.groupby("steepness")[part].diff().dropna() > 0
    return where_it_fails(cases, rising, "The quasi-mode's ratio falls as the contrast rises")
