"""The kink mode of a thin tube, kR << 1, in closed form."""

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Real
from flareseis.profiles import Profile

# df/ds at f = 1/2, where the thin tube's resonance lies.
_RESONANCE_SLOPES = {
    "linear": 1.0,
    "parabolic": np.sqrt(2),
    "inverse-parabolic": np.sqrt(2),
    "sine": np.pi / 2,
}


def thin_tube_frequency(contrast: ArrayLike, kR: ArrayLike) -> Real:
    """omega_k = k v_Ai sqrt(2 / (1 + rho_e/rho_i)), for a sharp edge."""
    return np.asarray(kR) * np.sqrt(2 / (1 + 1 / np.asarray(contrast)))


def thin_boundary_kink(profile: Profile, contrast: ArrayLike, kR: ArrayLike) -> Complex:
    """The thin-tube, thin-boundary formula, valid for kR << 1 and l/R << 1 or mu >> 1.

        omega = omega_k [1 - i (pi/8) (rho_i - rho_e) / (rho_i + rho_e) / (R f'(r_A))]

    For the sine layer this is tau/P = (2/pi) (R/l) (rho_i + rho_e) / (rho_i - rho_e).
    """
    if profile.name == "step":
        scale_length = np.zeros(())
    elif profile.name == "power":
        scale_length = 2 / profile.steepness
    else:
        scale_length = profile.steepness / _RESONANCE_SLOPES[profile.name]
    contrast = np.asarray(contrast)
    damping = np.pi / 8 * scale_length * (contrast - 1) / (contrast + 1)
    return thin_tube_frequency(contrast, kR) * (1 - 1j * damping)
