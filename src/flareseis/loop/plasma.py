"""Between the solvers' units (R = v_Ai = 1) and an observer's (km, s, gauss)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Real
from flareseis.profiles import Profile

_PROTON_MASS_G = 1.67262192e-24
# One helium nucleus to ten protons brings 1.4 proton masses and 1.2 electrons a proton.
_MASS_PER_ELECTRON_G = 1.4 / 1.2 * _PROTON_MASS_G
COMPOSITION = "fully ionised, 1 helium to 10 hydrogen: 1.17 proton masses per electron"


class Geometry(NamedTuple):
    """A loop's observed length and radius.

    The observed radius is the profile's outer edge, so a layer has R = radius / (1 + l/2R). The
    other reading, radius = R, is there for the audit of Guo et al. (2016).
    """

    length_km: float | Real
    radius_km: float | Real
    radius_is_outer_edge: bool = True

    def unit_km(self, profile: Profile) -> Real:
        """R, the solvers' unit of length."""
        edge = profile.outer_edge
        return self.radius_km / (edge if self.radius_is_outer_edge else np.ones_like(edge))

    def kR(self, profile: Profile) -> Real:
        """Of the longitudinal fundamental, k = pi / L."""
        return np.pi * self.unit_km(profile) / self.length_km


def field_gauss(alfven_speed_km_s: ArrayLike, electron_density_cm3: ArrayLike) -> Real:
    """B = v_Ai sqrt(4 pi rho_i), for the density on the loop's axis and `COMPOSITION`."""
    density = _MASS_PER_ELECTRON_G * np.asarray(electron_density_cm3)
    return 1e5 * np.asarray(alfven_speed_km_s) * np.sqrt(4 * np.pi * density)
