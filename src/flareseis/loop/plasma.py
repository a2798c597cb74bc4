"""The plasma's composition, and the field strength and gas pressure that follow from it."""

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Real
from flareseis.errors import InputError

_PROTON_MASS_G = 1.67262192e-24
_BOLTZMANN_ERG_PER_MK = 1.380649e-10
_CM_PER_KM = 1e5
# One helium nucleus to ten protons brings 1.4 proton masses and 1.2 electrons a proton.
_MASS_PER_ELECTRON_G = 1.4 / 1.2 * _PROTON_MASS_G
_MASS_PER_PARTICLE_G = 1.4 / 2.3 * _PROTON_MASS_G
COMPOSITION = "fully ionised, 1 helium to 10 hydrogen: 1.17 proton masses per electron"
CORONA_MK = 2.0  # round a loop, unless it is given
COLD_NOTE = (
    "Without a temperature the loop is taken to be cold. If it is hot, as flare loops are, v_Ai "
    "and B are overestimates."
)


def field_gauss(alfven_speed_km_s: ArrayLike, electron_density_cm3: ArrayLike) -> Real:
    """B = v_Ai sqrt(4 pi rho_i), for the density on the loop's axis and `COMPOSITION`."""
    density = _MASS_PER_ELECTRON_G * np.asarray(electron_density_cm3)
    return _CM_PER_KM * np.asarray(alfven_speed_km_s) * np.sqrt(4 * np.pi * density)


def thermal_speed_squared(temperature_MK: ArrayLike) -> Real:
    """beta v_Ai^2 = 2 k_B T / (mean particle mass), in km^2/s^2, where beta = 8 pi p / B^2."""
    energy = _BOLTZMANN_ERG_PER_MK * np.asarray(temperature_MK)
    return 2 * energy / _MASS_PER_PARTICLE_G / _CM_PER_KM**2


def temperature_ratio(inside_MK: ArrayLike, outside_MK: ArrayLike | None) -> Real:
    """T_i / T_e. An unknown outside is the quiet corona, or as hot as a loop that is cooler."""
    if outside_MK is None:
        return np.maximum(np.asarray(inside_MK) / CORONA_MK, 1)
    return np.asarray(inside_MK) / np.asarray(outside_MK)


def check_temperatures(inside_MK: ArrayLike, outside_MK: ArrayLike | None) -> None:
    if np.any(temperature_ratio(inside_MK, outside_MK) < 1):
        raise InputError(
            "the external temperature is above the loop's own; the model does not cover that, "
            "since the fast modes can then meet a slow resonance"
        )


def outside_note(inside_MK: float | None) -> str:
    """What is assumed where no external temperature is given."""
    if inside_MK is not None and inside_MK < CORONA_MK:
        return f"The external temperature is taken as the loop's own, {inside_MK:g} MK."
    cooler = "" if inside_MK else ", or as the loop's own if that is lower"
    return f"The external temperature is taken as {CORONA_MK:g} MK{cooler}."
