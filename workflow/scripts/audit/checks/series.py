"""Appendix C: regular and singular series."""

import numpy as np
import pandas as pd

from audit.checks.cases import Cases, by, compared, stacked
from audit.verdicts import Finding, count, percent, span
from common.columns import OMEGA_IMAG, OMEGA_REAL

_THICK = 0.5  # l/R; as a layer thins r_A tends to R, and pinning it there can do no harm
_NO_RESONANCE = "no r_A exists"


def regimes(trapped: pd.DataFrame, leaky: pd.DataFrame) -> Finding:
    both = stacked([trapped.assign(is_first=True), leaky.assign(is_first=False)])
    cases = Cases(by(both, "regular"))
    damping, is_first = cases.rows[OMEGA_IMAG], cases.rows.is_first
    real, damped = damping[is_first] == 0, damping[~is_first] < 0
    cases.require(len(real) > 0 and len(damped) > 0, "modes at both wavenumbers")
    return cases.finding(
        [*real, *damped],
        f"At the first wavenumber {count(real)} modes are undamped. At the second, "
        f"{count(damped)} are damped.",
    )


def iterated_equals_regular(table: pd.DataFrame) -> Finding:
    cases = Cases(compared(table, "iterated", "regular"), "gap")
    return cases.agreement("The two series differ")


def runs_agree(*tables: pd.DataFrame) -> Finding:
    cases = Cases(compared(stacked(tables), "time-dependent", "regular"), "gap")
    return cases.agreement("The runs and the regular series differ")


def pinning_can_mislead(table: pd.DataFrame) -> Finding:
    """The paper compares two curves against l/R, and names no range. They must part somewhere."""
    cases = Cases(compared(table, "pinned", "regular"), "gap")
    cases.require(cases.rows.steepness.max() >= _THICK, f"a layer of l/R {_THICK} or more")
    gaps = cases.rows.gap
    evidence = f"Taking r_A = R puts the mode {percent(gaps.min())} to {percent(gaps.max())} off."
    return cases.finding(lambda our: [gaps.max() > our.substantial], evidence)


# The paper says the same of both regimes, so one check judges both.
pinning_misleads_when_leaky = pinning_can_mislead


def no_resonance_when_leaky(table: pd.DataFrame) -> Finding:
    rows = table[table.method.isin(["regular", "iterated"])]
    cases = Cases(rows, rows[OMEGA_REAL].notna() | (rows.note == _NO_RESONANCE))
    modes, absent = by(cases.rows, "regular"), by(cases.rows, "iterated").note == _NO_RESONANCE
    speed = modes[OMEGA_REAL] / (modes.kR * np.sqrt(modes.contrast))
    return cases.finding(
        [*(speed > 1), *absent],
        f"The phase speed is {span(speed)} v_Ae, and the iteration finds no r_A in {count(absent)} "
        "cases.",
    )
