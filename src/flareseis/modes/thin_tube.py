"""The kink mode of a thin tube, kR << 1, in closed form."""

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Real
from flareseis.profiles import Profile


def thin_tube_frequency(contrast: ArrayLike, kR: ArrayLike) -> Real:
    """omega_k = k v_Ai sqrt(2 / (1 + rho_e/rho_i)), for a sharp edge."""
    return np.asarray(kR) * np.sqrt(2 / (1 + 1 / np.asarray(contrast)))


def thin_boundary_kink(profile: Profile, contrast: ArrayLike, kR: ArrayLike) -> Complex:
    """The thin-tube, thin-boundary formula, valid for kR << 1 and an edge much thinner than R.

        omega = omega_k [1 - i (pi/8) (rho_i - rho_e) / (rho_i + rho_e) / (r_A f'(r_A))]

    The resonance r_A lies where f = 1/2. For the sine layer this is
    tau/P = (2/pi) (R/l) (rho_i + rho_e) / (rho_i - rho_e).
    """
    profile.check_solvable()
    contrast = np.asarray(contrast)
    damping = np.pi / 8 * profile.boundary_thickness * (contrast - 1) / (contrast + 1)
    return thin_tube_frequency(contrast, kR) * (1 - 1j * damping)


def thin_boundary_steepness(
    family: Profile, contrast: ArrayLike, damping_time_over_period: ArrayLike
) -> Real:
    """The steepness at which that formula gives this tau/P; NaN if the family has none."""
    contrast = np.asarray(contrast)
    damping = 1 / (2 * np.pi * np.asarray(damping_time_over_period))
    return family.steepness_for_boundary(8 / np.pi * damping * (contrast + 1) / (contrast - 1))
