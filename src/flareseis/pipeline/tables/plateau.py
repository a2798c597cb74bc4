"""The paper's kink frequency: the resistive eigenvalue at saturation in Rm."""

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Real
from flareseis.errors import ModeNotFoundError
from flareseis.modes.resistive.solver import saturated_kink
from flareseis.profiles import Profile


def plateaus(
    profile: Profile, contrast: ArrayLike, kR: ArrayLike, tolerance: float
) -> tuple[Complex, Real]:
    """omega and the Rm at which it saturated; NaN, with the reason logged, where there is none."""
    loops = np.broadcast(profile.steepness, contrast, kR)
    omega = np.full(loops.shape, complex(np.nan, np.nan))
    reynolds = np.full(loops.shape, np.nan)
    for i, (steepness, *loop) in enumerate(loops):
        one = profile.with_steepness(steepness)
        try:
            omega.flat[i], reynolds.flat[i], _ = saturated_kink(one, *loop, tolerance=tolerance)
        except ModeNotFoundError as error:
            print(f"No plateau for {one!r}, contrast {loop[0]:.4g}: {error}")
    return omega, reynolds
