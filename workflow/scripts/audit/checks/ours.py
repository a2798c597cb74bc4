"""Our own findings, of config/findings.yaml. They must hold by the thresholds as they stand."""

import numpy as np
import pandas as pd

from audit.checks.cases import Cases, stacked
from audit.verdicts import (
    MUCH,
    SAME,
    SUBSTANTIAL,
    Finding,
    count,
    gap,
    number_verdict,
    percent,
    span,
)
from common.columns import ASSUMED_TEMPERATURE, OMEGA_IMAG, OMEGA_REAL

_SPEED, _ERROR = "alfven_speed_km_s", "edge_width_error"


def plateau_can_be_missing(eigenvalues: pd.DataFrame) -> Finding:
    cases = Cases(eigenvalues, "distance")
    curves = cases.rows.sort_values("reynolds").groupby(["has_plateau", "profile", "steepness"])
    fall = curves.distance.first() / curves.distance.last()
    has_plateau = fall.index.get_level_values("has_plateau").to_numpy(bool)
    cases.require(has_plateau.any() and not has_plateau.all(), "loops on both sides of the border")
    return cases.finding(
        (fall > MUCH) == has_plateau,
        f"As Rm rises, the nearest eigenvalue comes {span(fall[has_plateau], 2)} times nearer to "
        f"the quasi-mode inside the border, and {span(fall[~has_plateau], 2)} times outside it.",
    )


def leaky_print_is_another_mode(
    stated: pd.DataFrame, other: pd.DataFrame, real: float, imag: float
) -> Finding:
    cases = Cases(stacked([stated.assign(is_other=False), other.assign(is_other=True)]))
    verdicts = [
        {number_verdict(str(real), row[OMEGA_REAL]), number_verdict(str(imag), row[OMEGA_IMAG])}
        for row in cases.rows.to_dict("records")
    ]
    matches = np.array([each == {"reproduced"} for each in verdicts])
    is_other = cases.rows.is_other.to_numpy()
    return cases.finding(
        matches == is_other,
        f"{count(matches[is_other])} methods round to the print at the other wavenumber, and "
        f"{count(matches[~is_other])} at the stated one.",
    )


def radius_is_the_outer_edge(ranges: pd.DataFrame, *printed_speeds: float) -> Finding:
    cases = Cases(ranges, _SPEED)
    gaps = cases.rows.groupby("radius_is")[_SPEED].agg(lambda ends: gap(ends, printed_speeds).max())
    return cases.finding(
        (gaps < SAME) == (gaps.index == "outer edge"),
        " ".join(f"With the {name}, v_Ai is {percent(x)} off." for name, x in gaps.items()),
    )


def gas_pressure_lowers_the_speed(loops: pd.DataFrame, temperature: float) -> Finding:
    cold = loops[loops[ASSUMED_TEMPERATURE] == 0].groupby("profile")[_SPEED].min()
    hot = loops[loops[ASSUMED_TEMPERATURE] == temperature]
    excess = hot.profile.map(cold) / hot[_SPEED] - 1
    cases = Cases(hot.assign(excess=excess), "excess", f"a solution at {temperature:g} MK")
    excess = cases.rows.excess
    evidence = f"The cold v_Ai is too high by {percent(excess.min())} to {percent(excess.max())}."
    return cases.finding(excess > SUBSTANTIAL, evidence)


def periods_do_not_decide(odds: pd.DataFrame) -> Finding:
    cases = Cases(odds, "odds_factor")
    factors = cases.rows.odds_factor
    overall = cases.rows[cases.rows.profile == "all"]
    return cases.finding(
        factors.between(1 / MUCH, MUCH),
        " ".join(
            f"The {row.period_s:g} s period multiplies the odds of a hot loop by "
            f"{row.odds_factor:.2f}."
            for row in overall.itertuples()
        )
        + f" For single profiles the factors are {span(factors, 2)}.",
    )


def second_step_suits_thin_edges(errors: pd.DataFrame, *widest_by_push: float) -> Finding:
    widest = np.interp(errors.push, (0, 1), widest_by_push)
    cases = Cases(errors[errors.edge_width <= widest], _ERROR)
    sizes = cases.rows[_ERROR].abs()
    return cases.finding(sizes < SUBSTANTIAL, f"The largest error is {percent(sizes.max())}.")


def second_step_depends_on_the_push(event: pd.DataFrame) -> Finding:
    cases = Cases(event, _ERROR)
    narrow, wide = (cases.rows[_ERROR][cases.rows.push == push] for push in (0, 1))
    return cases.finding(
        [*(narrow < -SUBSTANTIAL), *(wide.abs() < SUBSTANTIAL)],
        f"With push 0 the edge comes out {percent(-narrow.max())} to {percent(-narrow.min())} too "
        f"thin. With push 1 it is within {percent(wide.abs().max())}.",
    )
