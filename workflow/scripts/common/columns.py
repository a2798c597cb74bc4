"""Column conventions that the tables' writers and readers share."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Real

OMEGA_REAL = "omega_real_vAi_over_R"
OMEGA_IMAG = "omega_imag_vAi_over_R"
OMEGA_REAL_BY_LENGTH = "omega_real_vAi_over_L"
OMEGA_IMAG_BY_LENGTH = "omega_imag_vAi_over_L"
PERIOD = "period_R_over_vAi"
DAMPING_TIME = "damping_time_R_over_vAi"
TIME = "time_R_over_vAi"
ASSUMED_TEMPERATURE = "assumed_temperature_MK"

NO_FREQUENCY = complex(np.nan, np.nan)

# Why a resistive eigenvalue is missing, as a table's `note` has it.
NO_PLATEAU = "no plateau"
FAR_FROM_QUASI_MODE = "no root near the quasi-mode"
NOT_RESOLVED = "not resolved"

SOLVER_ACCURACY = 1e-8


def frequency_table(omega: ArrayLike, **columns: Any) -> pd.DataFrame:
    """One row a frequency, after the given columns. Everything broadcasts."""
    *values, frequency = (a.ravel() for a in np.broadcast_arrays(*columns.values(), omega))
    table = pd.DataFrame(dict(zip(columns, values, strict=True)))
    table[OMEGA_REAL] = frequency.real
    table[OMEGA_IMAG] = np.where(np.isnan(frequency), np.nan, frequency.imag + 0.0)
    return table


def omega_of(table: pd.DataFrame) -> Complex:
    return table[OMEGA_REAL].to_numpy() + 1j * table[OMEGA_IMAG].to_numpy()


def with_times(table: pd.DataFrame) -> pd.DataFrame:
    """Add P = 2 pi / omega_R and tau = 1 / |omega_I|, which is infinite for a trapped mode."""
    return table.assign(
        **{PERIOD: 2 * np.pi / table[OMEGA_REAL], DAMPING_TIME: 1 / table[OMEGA_IMAG].abs()}
    )


def uncertainty_of(column: str) -> str:
    return f"uncertainty_{column}"


def with_uncertainty(table: pd.DataFrame, second: Any, columns: Iterable[str]) -> pd.DataFrame:
    """Add each column's distance from a second method's result, rounded up to one digit.

    The floor, at the solvers' stated accuracy, keeps rounding noise out of committed tables.
    """
    table = table.copy()
    for column in columns:
        value = table[column].to_numpy()
        gap = np.abs(value - np.asarray(second[column]))
        table[uncertainty_of(column)] = _rounded_up(np.maximum(gap, SOLVER_ACCURACY * abs(value)))
    return table


def is_floor(uncertainty: float, value: float) -> bool:
    """Whether an uncertainty is only that floor, and so a bound on the methods' distance."""
    floor = float(_rounded_up(np.array(SOLVER_ACCURACY * abs(value))))
    return bool(uncertainty < floor or np.isclose(uncertainty, floor, atol=0))


def _rounded_up(values: Real) -> Real:
    unit = 10 ** np.floor(np.log10(np.where(values > 0, values, 1)))
    return np.ceil(values / unit) * unit
