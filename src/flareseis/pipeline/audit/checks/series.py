"""Appendix C: regular and singular series."""

import numpy as np
import pandas as pd

from flareseis.arrays import Real
from flareseis.pipeline.audit.checks.cases import by, covered, frequency_gaps
from flareseis.pipeline.audit.verdicts import SAME, SUBSTANTIAL, Finding, count, percent, span
from flareseis.pipeline.columns import OMEGA_IMAG, OMEGA_REAL


def regimes(trapped: pd.DataFrame, leaky: pd.DataFrame) -> Finding:
    real, damped = by(trapped, "regular")[OMEGA_IMAG] == 0, by(leaky, "regular")[OMEGA_IMAG] < 0
    return Finding(
        [*real, *damped],
        f"{count(real)} modes of the first are real, and {count(damped)} of the second damped.",
        covered(pd.concat([trapped, leaky]), "l/R"),
    )


def iterated_equals_regular(table: pd.DataFrame) -> Finding:
    gaps = _from_regular(table, "iterated")
    return Finding(gaps < SAME, f"They differ by {percent(gaps.max())}.", covered(table, "l/R"))


def runs_agree(*tables: pd.DataFrame) -> Finding:
    gaps = np.concatenate([_from_regular(table, "time-dependent") for table in tables])
    evidence = f"The largest gap in frequency or damping rate is {percent(gaps.max())}."
    return Finding(gaps < SAME, evidence, covered(pd.concat(tables), "l/R"))


def pinning_can_mislead(table: pd.DataFrame) -> Finding:
    gaps = _from_regular(table, "pinned")
    return Finding([(gaps > SUBSTANTIAL).any()], _pinning_error(gaps), covered(table, "l/R"))


def pinning_misleads_when_leaky(table: pd.DataFrame) -> Finding:
    gaps = _from_regular(table, "pinned")
    return Finding(gaps > SUBSTANTIAL, _pinning_error(gaps), covered(table, "l/R"))


def no_resonance_when_leaky(table: pd.DataFrame) -> Finding:
    modes = by(table, "regular")
    speed = modes[OMEGA_REAL] / (modes.kR * np.sqrt(modes.contrast))
    absent = by(table, "iterated").note == "no r_A exists"
    return Finding(
        [*(speed > 1), *absent],
        f"The phase speed is {span(speed)} v_Ae; the iteration reports no r_A in {count(absent)} "
        "cases.",
        covered(table, "l/R"),
    )


def _from_regular(table: pd.DataFrame, method: str) -> Real:
    rows = by(table, method)
    return frequency_gaps(rows, by(table, "regular").set_index("steepness").loc[rows.steepness])


def _pinning_error(gaps: Real) -> str:
    return (
        f"It is off by {percent(gaps[0])} for the thinnest layer and {percent(gaps[-1])} for the "
        f"thickest; {count(gaps > SUBSTANTIAL)} are off by more than {percent(SUBSTANTIAL)}."
    )
