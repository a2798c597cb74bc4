"""The inversion curve of a sausage mode at chosen steepnesses (Guo et al. 2016, Sect. 3.2)."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Index, Real
from flareseis.inversion.candidates import (
    IDEAL,
    KINK_TIMES,
    SAUSAGE_DAMPING,
    SAUSAGE_PERIOD,
    SAUSAGE_TIMES,
    Columns,
    Model,
    Solvers,
    predicted_times,
)
from flareseis.inversion.newton import polished
from flareseis.inversion.scan import bracketed_roots
from flareseis.inversion.tracing import loops_at, search_grid
from flareseis.loop.plasma import Geometry
from flareseis.profiles import make_profile

__all__ = ["IDEAL", "Solvers", "sausage_curve", "with_kink_times"]


def sausage_curve(
    profile_name: str,
    steepness: ArrayLike,
    period_s: float,
    damping_time_s: float,
    geometry: Geometry | None,
    solvers: Solvers = IDEAL,
) -> Columns:
    """The loop of each steepness that has this sausage period and damping time.

    tau/P rises with the contrast and so fixes it; P then fixes R/v_Ai. The columns are steepness,
    contrast, transverse_alfven_time_s and, with a geometry, alfven_speed_km_s. They are NaN where
    no contrast of 1.5-1000 fits. Without a geometry the loop is thin, kR = 0. A step ignores the
    steepness and has one row. A ModeNotFoundError of other `solvers` is passed on.
    """
    model = Model(
        profile_name, {SAUSAGE_PERIOD: period_s, SAUSAGE_DAMPING: damping_time_s}, geometry
    )
    steepnesses = make_profile(profile_name, steepness).steepness.ravel()

    def mismatch(log_contrast: Real, which: Index) -> Real:
        return model.mismatch(SAUSAGE_DAMPING, steepnesses[which], np.exp(log_contrast))

    nodes = np.log(loops_at(model, search_grid(model)[::2, 0])[1])
    rows = np.arange(len(steepnesses))
    values = mismatch(nodes.repeat(len(rows)), np.tile(rows, len(nodes))).reshape(len(nodes), -1)
    below = np.diff(values > 0, axis=0).argmax(axis=0)
    ends = np.array([below, below + 1])
    contrast = np.exp(bracketed_roots(mismatch, nodes[ends], values[ends, rows], model.tolerance))
    return without_sausage_times(polished(model, solvers, steepnesses, contrast))


def with_kink_times(
    profile_name: str, columns: Mapping[str, Real], geometry: Geometry, solvers: Solvers = IDEAL
) -> Columns:
    """The columns, and kink_period_s and kink_damping_time_s of their loops.

    A row without a loop, or one for which the ideal solver finds no kink mode, gets NaN.
    """
    model = Model(profile_name, {}, geometry, solvers)
    rates = model.rates(KINK_TIMES, columns["steepness"], columns["contrast"])
    return {**columns, **predicted_times(columns["transverse_alfven_time_s"], rates)}


def without_sausage_times(columns: Columns) -> Columns:
    """Drop the two columns that only repeat what was measured."""
    return {key: column for key, column in columns.items() if key not in SAUSAGE_TIMES}
