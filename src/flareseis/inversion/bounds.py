"""What a single time still says about a loop."""

from collections.abc import Sequence

import numpy as np

from flareseis.inversion.candidates import (
    KINK_DAMPING,
    SAUSAGE_DAMPING,
    SAUSAGE_PERIOD,
    Model,
    joined,
)
from flareseis.inversion.plan import Aspect, Plan
from flareseis.inversion.tracing import loops_at, search_grid
from flareseis.modes.ideal.solver import cutoff_wavenumber
from flareseis.profiles import make_profile

Bounds = dict[str, list[float | None]]

_BOUNDED = (
    "alfven_speed_km_s",
    "transverse_alfven_time_s",
    "longitudinal_alfven_time_s",
    "length_over_radius",
)


def bounds_of(plan: Plan, profiles: Sequence[str]) -> Bounds:
    """The extremes over a grid of the search range, for a plan that fits one time.

    With a geometry, `trapped_contrast` is the least contrast that traps the sausage mode, and
    `contrast` the greatest at which it leaks.
    """
    models = [plan.model(name) for name in profiles]
    measured = plan.aspect is Aspect.MEASURED
    with np.errstate(divide="ignore", invalid="ignore"):  # trapped loops have no damping time
        loops = joined(
            [each.columns(*loops_at(each, search_grid(each).ravel())) for each in models]
        )
    fits = np.isfinite(loops[plan.fitted[0]])
    if not fits.any():
        return {}
    bounds: Bounds = {
        key: [float(loops[key][fits].min()), float(loops[key][fits].max())]
        for key in _BOUNDED
        if key in loops
    }
    if measured and plan.fitted[0] in (SAUSAGE_PERIOD, SAUSAGE_DAMPING):
        cutoffs = np.concatenate([_cutoff_contrasts(model) for model in models])
        if plan.fitted[0] == SAUSAGE_PERIOD:
            bounds["trapped_contrast"] = [float(cutoffs.min()), None]
        else:
            bounds["contrast"] = [None, float(cutoffs.max())]
    # Next to the cutoff, or at a sharp edge, the damping is as weak as one likes.
    if plan.fitted[0] == KINK_DAMPING or (plan.fitted[0] == SAUSAGE_DAMPING and not fits.all()):
        for key in bounds.keys() & set(_BOUNDED):
            bounds[key][1 if key == "alfven_speed_km_s" else 0] = None
    return bounds


def _cutoff_contrasts(model: Model) -> np.ndarray:
    steepness, contrast = loops_at(model, search_grid(model)[0])
    scaled_cutoff = cutoff_wavenumber(make_profile(model.profile, steepness), 2.0)
    return 1 + (scaled_cutoff / model.kR(steepness, contrast)) ** 2
