"""The two-step inversion of a sausage and a kink mode (Guo et al. 2016, Sect. 3.3)."""

import numpy as np

from flareseis.inversion.candidates import (
    IDEAL,
    KINK_DAMPING,
    SAUSAGE_DAMPING,
    SAUSAGE_PERIOD,
    Columns,
    Model,
    Solvers,
)
from flareseis.inversion.curves import without_sausage_times
from flareseis.inversion.newton import polished
from flareseis.inversion.tracing import intersections, loops_at, trace
from flareseis.loop.plasma import Geometry


def two_mode_solutions(
    profile_name: str,
    sausage_period_s: float,
    sausage_damping_time_s: float,
    kink_damping_time_s: float,
    geometry: Geometry,
    solvers: Solvers = IDEAL,
) -> Columns:
    """Every loop on the sausage mode's curve that has this kink damping time, by steepness.

    The columns are those of `with_kink_times`. The search covers contrast 1.5-1000, mu 1-500 and
    l/R 0.001-1 (0.7 for the inverse-parabolic layer). A step has no resonance and so no rows.
    """
    times = {
        SAUSAGE_PERIOD: sausage_period_s,
        SAUSAGE_DAMPING: sausage_damping_time_s,
        KINK_DAMPING: kink_damping_time_s,
    }
    model = Model(profile_name, times, geometry)
    arcs = [] if profile_name == "step" else trace(model).arcs
    steepness, contrast = loops_at(model, np.concatenate([[], *map(intersections, arcs)]))
    order = np.argsort(steepness)
    return without_sausage_times(polished(model, solvers, steepness[order], contrast[order]))
