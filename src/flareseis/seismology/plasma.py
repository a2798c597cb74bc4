"""The plasma's composition, and the field strength and gas pressure that follow from it."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import constants

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.modes.medium import ADIABATIC_INDEX
from flareseis.quantities import KINK, Mode

# One helium nucleus to ten protons brings 1.4 proton masses and 1.2 electrons a proton.
_MASS_PER_ELECTRON_KG = 1.4 / 1.2 * constants.proton_mass
_MASS_PER_PARTICLE_KG = 1.4 / 2.3 * constants.proton_mass
_CM_PER_KM = constants.kilo / constants.centi
COMPOSITION = "fully ionised, 1 helium to 10 hydrogen: 1.17 proton masses per electron"
CORONA_MK = 2.0  # round a loop, unless it is given
SOUND_OVER_BETA = ADIABATIC_INDEX / 2  # c_s^2 / (beta v_Ai^2)


def mass_density(electron_density_cm3: ArrayLike) -> Real:
    """In g cm^-3, for the `COMPOSITION`."""
    return _MASS_PER_ELECTRON_KG / constants.gram * np.asarray(electron_density_cm3)


def field_gauss(alfven_speed_km_s: ArrayLike, mass_density_g_cm3: ArrayLike) -> Real:
    """B = v_Ai sqrt(4 pi rho_i), for the density on the loop's axis."""
    speed = _CM_PER_KM * np.asarray(alfven_speed_km_s)
    return speed * np.sqrt(4 * np.pi * np.asarray(mass_density_g_cm3))


def thermal_speed_squared(temperature_MK: ArrayLike) -> Real:
    """beta v_Ai^2 = 2 k_B T / (mean particle mass), in km^2/s^2, where beta = 8 pi p / B^2."""
    energy = constants.Boltzmann * constants.mega * np.asarray(temperature_MK)
    return 2 * energy / _MASS_PER_PARTICLE_KG / constants.kilo**2


def temperature_ratio(inside_MK: ArrayLike, outside_MK: ArrayLike | None) -> Real:
    """T_i / T_e. An unknown outside is the quiet corona, and none is hotter than the loop."""
    outside = CORONA_MK if outside_MK is None else outside_MK
    return np.maximum(np.asarray(inside_MK) / np.asarray(outside), 1)


def check_temperatures(inside_MK: ArrayLike, outside_MK: ArrayLike) -> None:
    if np.any(np.asarray(inside_MK) < outside_MK):
        raise InputError(
            "the external temperature is above the loop's own; the model does not cover that, "
            "since the fast modes can then meet a slow resonance"
        )


def outside_field_gain(contrast: Real, ratio: Real) -> Real:
    """(B_e^2 / B_i^2 - 1) / beta, by the balance of total pressure."""
    return 1 - 1 / (contrast * ratio)


def pressure_correction(mode: Mode, contrast: Real, ratio: Real) -> Real | float:
    """s in omega^2 = (1 + s beta) omega_cold^2, which is exact for a thin step's kink.

    Elsewhere it is a first estimate. A sausage mode travels at the fast speed, and a kink feels
    the mean of B^2 inside and outside.
    """
    return outside_field_gain(contrast, ratio) / 2 if mode.kind == KINK else SOUND_OVER_BETA


def outside_note(inside_MK: float | None) -> str:
    """What `temperature_ratio` assumes where no external temperature is given."""
    if inside_MK is not None and inside_MK < CORONA_MK:
        return f"The external temperature is taken as the loop's own, {inside_MK:g} MK."
    cooler = "" if inside_MK else ", or as the loop's own if that is lower"
    return f"The external temperature is taken as {CORONA_MK:g} MK{cooler}."
