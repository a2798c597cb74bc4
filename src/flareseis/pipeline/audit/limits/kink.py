"""The limits of the claims on kink modes: Sect. 3.3 and Appendix B."""

import pandas as pd

from flareseis.pipeline.audit.checks import inversion, kink
from flareseis.pipeline.audit.checks.cases import Cases, by, covered, rises
from flareseis.pipeline.audit.limits.wording import where_it_fails, with_missing
from flareseis.pipeline.audit.verdicts import ROUGHLY, SAME, SUBSTANTIAL, count, gap, percent, span
from flareseis.pipeline.columns import OMEGA_IMAG
from flareseis.pipeline.formulas import plain_symbol


def plateau(plateau_map: pd.DataFrame) -> str:
    cases = Cases(plateau_map[plateau_map.profile == "power"])
    outside = cases.rows[~cases.rows.has_plateau]
    if outside.empty:
        return with_missing(cases, f"Nowhere within {covered(cases.rows)}.")
    border = outside.groupby("contrast").steepness.max()
    return with_missing(
        cases,
        f"There is no plateau up to μ = {border.iloc[0]:.2g} at contrast {border.index[0]:g}, and "
        f"up to μ = {border.iloc[-1]:.2g} at contrast {border.index[-1]:g}.",
    )


def inversion_plateau(curve: pd.DataFrame, plateau_map: pd.DataFrame) -> str:
    cases = Cases(curve, "contrast")
    name, loops = curve.profile.iloc[0], cases.rows
    sentence = (
        f"{count(loops.has_plateau)} loops on the curve of Fig. 4 have a plateau "
        f"({plain_symbol(name)} {span(loops.steepness)})."
    )
    outside = Cases(plateau_map).rows.query("not has_plateau")
    regions = [
        f"{profile} {plain_symbol(profile)} {span(rows.steepness, 2)}"
        f" at contrast {span(rows.contrast)}"
        for profile, rows in outside.groupby("profile", sort=False)
    ]
    return with_missing(cases, f"{sentence} Loops without one lie within: {'; '.join(regions)}.")


def thin_boundary(solutions: pd.DataFrame, estimates: pd.DataFrame) -> str:
    cases = Cases(inversion.thin_boundary_errors(solutions, estimates), "steepness_error")
    rows = cases.rows
    sentence = (
        f"Over {rows.profile.nunique()} profiles it moves the steepness by "
        f"{percent(rows.steepness_error.min())} to {percent(rows.steepness_error.max())}, but the "
        f"contrast by only {percent(rows.contrast_error.max())} and v_Ai by "
        f"{percent(rows.alfven_speed_km_s_error.max())} at most."
    )
    return with_missing(cases, sentence)


def kink_period(solutions: pd.DataFrame, measured: float) -> str:
    cases = Cases(solutions, "kink_period_s")
    periods = cases.rows.set_index(["profile", "steepness"]).kink_period_s
    holds = pd.Series(gap(periods, measured) < ROUGHLY, periods.index)
    return where_it_fails(cases, holds, f"It is over {percent(ROUGHLY)} off")


def low_reynolds_damping_is_resistive(sweep: pd.DataFrame) -> str:
    cases = Cases(by(sweep, "resistive"))
    last = kink.last_off_plateau(cases.rows, ROUGHLY).dropna()
    cases.require(len(last) > 0, "an Rm below the plateau")
    sentence = (
        f"Beyond Rm = {span(last, 2)}, by μ, it is within {percent(ROUGHLY)} of its last value."
    )
    return with_missing(cases, sentence)


def low_reynolds_damping_ignores_steepness(sweep: pd.DataFrame) -> str:
    cases = Cases(by(sweep, "resistive"))
    spread = kink.spread_over_steepness(cases.rows, OMEGA_IMAG)
    cases.require(len(spread) > 0, "two values of μ")
    if (spread < ROUGHLY).all():
        return with_missing(cases, f"Nowhere within {covered(cases.rows)}.")
    first = spread.index[spread >= ROUGHLY].min()
    return with_missing(cases, f"It spreads by over {percent(ROUGHLY)} from Rm = {first:.3g}.")


def dispersion_shifts_omega_k(modes: pd.DataFrame) -> str:
    cases = Cases(modes.drop(columns="steepness").drop_duplicates("contrast"), "omega_k_vAi_over_R")
    rows = cases.rows.set_index("contrast")
    shift = gap(rows.omega_k_vAi_over_R, rows.thin_tube_omega_k_vAi_over_R)
    holds = pd.Series((shift > SAME) & (shift < SUBSTANTIAL), rows.index)
    return where_it_fails(
        cases, holds, f"The shift is not {percent(SAME)} to {percent(SUBSTANTIAL)}"
    )


def falls_with_steepness(modes: pd.DataFrame) -> str:
    cases = Cases(modes)
    rows = kink.over_omega_k(cases.rows)
    peaks = rows.loc[rows.groupby("contrast").damping.idxmax()]
    turning = peaks[peaks.steepness > rows.steepness.min()]
    thickening = rows.assign(thickness=1 / rows.steepness)
    if turning.empty:
        falling = (
            rises(thickening, part, "thickness", ["contrast"]) for part in ("real", "damping")
        )
        return where_it_fails(cases, next(falling) & next(falling), "ω_R or |ω_I| does not fall")
    where = ", ".join(
        f"μ = {row.steepness:g} at contrast {row.contrast:g}" for row in turning.itertuples()
    )
    sentence = (
        f"The quasi-mode's damping rate is not monotonic at low contrast: it peaks at {where}."
    )
    return with_missing(cases, sentence)


def damping_rises_with_contrast(modes: pd.DataFrame) -> str:
    return _rises_with_contrast(modes, "damping")


def frequency_rises_with_contrast(modes: pd.DataFrame) -> str:
    return _rises_with_contrast(modes, "real")


def _rises_with_contrast(modes: pd.DataFrame, part: str) -> str:
    cases = Cases(modes)
    rows = kink.over_omega_k(cases.rows).set_index(["contrast", "steepness"]).sort_index()
    rising = rows.groupby("steepness")[part].diff().dropna() > 0
    return where_it_fails(cases, rising, "The quasi-mode's ratio falls as the contrast rises")
