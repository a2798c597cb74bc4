"""The paper's kink frequency: the resistive eigenvalue at saturation in Rm."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from common.columns import FAR_FROM_QUASI_MODE, NO_FREQUENCY, NO_PLATEAU, NOT_RESOLVED
from flareseis.arrays import Complex, Real
from flareseis.errors import ModeNotFoundError
from flareseis.modes.resistive.branch import FarFromQuasiModeError, NoPlateauError
from flareseis.modes.resistive.solver import saturated_kink
from flareseis.profiles import Profile


class Plateaus(NamedTuple):
    """omega and the Rm at which it saturated; NaN where there is none, and then a note."""

    omega: Complex
    reynolds: Real
    notes: np.ndarray


def plateaus(profile: Profile, contrast: ArrayLike, kR: ArrayLike, tolerance: float) -> Plateaus:
    loops = np.broadcast(profile.steepness, contrast, kR)
    omega, reynolds = np.full(loops.shape, NO_FREQUENCY), np.full(loops.shape, np.nan)
    notes = np.full(loops.shape, "", object)
    for i, (steepness, *loop) in enumerate(loops):
        one = profile.with_steepness(steepness)
        try:
            omega.flat[i], reynolds.flat[i], _ = saturated_kink(one, *loop, tolerance=tolerance)
        except ModeNotFoundError as error:
            print(f"No saturated kink for {one!r}, contrast {loop[0]:.4g}: {error}")
            notes.flat[i] = note_on(error)
    return Plateaus(omega, reynolds, notes)


def note_on(refusal: ModeNotFoundError) -> str:
    """The first two kinds of refusal say something of the physics, and the last only of us."""
    if isinstance(refusal, NoPlateauError):
        return NO_PLATEAU
    if isinstance(refusal, FarFromQuasiModeError):
        return FAR_FROM_QUASI_MODE
    return NOT_RESOLVED
