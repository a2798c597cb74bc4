"""Ways to slice the tables that several checks share."""

import numpy as np
import pandas as pd

from flareseis.arrays import Real
from flareseis.pipeline.audit.verdicts import gap, span
from flareseis.pipeline.columns import OMEGA_IMAG, OMEGA_REAL

_NAMES = {
    "contrast": "contrast",
    "steepness": "μ",
    "length_over_radius": "L/R",
    "kR": "kR",
    "reynolds": "Rm",
}


def by(table: pd.DataFrame, method: str) -> pd.DataFrame:
    return table[table.method == method]


def covered(table: pd.DataFrame, steepness: str = "μ") -> str:
    """The range of each parameter in the table."""
    names = _NAMES | {"steepness": steepness}
    return ", ".join(f"{name} {span(table[key])}" for key, name in names.items() if key in table)


def frequency_gaps(table: pd.DataFrame, reference: pd.DataFrame) -> Real:
    """Row by row, the larger of the relative differences in frequency and in damping rate."""
    parts = [OMEGA_REAL, OMEGA_IMAG]
    return np.max(gap(table[parts], reference[parts]), axis=1)
