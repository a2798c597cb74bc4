"""The kink mode in resistive MHD (Guo et al. 2016, Appendix B), in units R = v_Ai = 1.

The mode is the eigenvalue that tends to the ideal quasi-mode as Rm grows. The quasi-mode is only
the first guess: every value returned solves the resistive equations at its own Rm, and agrees
with a finer discretisation. All functions take one loop, and raise ModeNotFoundError with the
reason when the branch does not exist, cannot be followed or cannot be verified.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, checked
from flareseis.errors import InputError, ModeNotFoundError
from flareseis.modes.ideal.solver import ideal_kink
from flareseis.modes.resistive.branch import Branch
from flareseis.modes.resistive.path import ResonantPath
from flareseis.profiles import Profile

_SATURATION_LIMIT = 1e18  # Rm; the 1/Rm correction is below rounding by then


class Saturation(NamedTuple):
    """The frequency on the plateau, its Rm, and its relative change over the last decade."""

    frequency: complex
    reynolds: float
    change: float


def resistive_kink(profile: Profile, contrast: float, kR: float, reynolds: float) -> complex:
    """omega R / v_Ai at the magnetic Reynolds number Rm = v_Ai R / eta."""
    return complex(resistive_sweep(profile, contrast, kR, _scalar("reynolds", reynolds)))


def resistive_sweep(profile: Profile, contrast: float, kR: float, reynolds: ArrayLike) -> Complex:
    """omega R / v_Ai at each Rm, given in any order, on one branch followed from high Rm."""
    numbers = checked("reynolds", reynolds, above=0)
    branch = _branch(profile, contrast, kR)
    frequencies = np.empty(numbers.shape, dtype=complex)
    for index in np.argsort(-numbers, axis=None):
        frequencies.flat[index] = branch.verified(branch.at(float(numbers.flat[index])))
    return frequencies


def saturated_kink(
    profile: Profile, contrast: float, kR: float, *, tolerance: float, start_reynolds: float = 1e5
) -> Saturation:
    """Raise Rm by decades until omega and its damping rate both change by under `tolerance`.

    Both changes are relative. The plateau is approached as 1/Rm, so what remains is about a
    ninth of the last change. Decades that lie before the plateau begins are skipped.
    """
    tolerance = _scalar("tolerance", tolerance)
    reynolds = _scalar("start_reynolds", start_reynolds)
    if not profile.has_resonance:
        raise ModeNotFoundError("a step has no resonance, so its damping rate never saturates")
    branch = _branch(profile, contrast, kR)
    while reynolds < branch.plateau_reynolds:
        reynolds *= 10
    previous = branch.verified(branch.at(reynolds))
    while reynolds < _SATURATION_LIMIT:
        reynolds *= 10
        omega = branch.verified(branch.at(reynolds))
        change = max(abs(1 - previous / omega), abs(1 - previous.imag / omega.imag))
        if change < tolerance:
            return Saturation(omega, reynolds, change)
        previous = omega
    raise ModeNotFoundError(
        f"the kink frequency has not saturated to {tolerance:g} by Rm = {reynolds:.3g}"
    )


def check_resistive(profile: Profile) -> None:
    """Raise InputError for a profile that the resistive solver cannot take."""
    if not profile.allows_resistivity:
        raise InputError(
            f"the resistive kink is not available for the {profile.label}, only for the built-in "
            "profiles; leave out the Reynolds number for the ideal quasi-mode"
        )


def _branch(profile: Profile, contrast: float, kR: float) -> Branch:
    check_resistive(profile)
    if profile.steepness.ndim:
        raise ValueError(f"the resistive solver takes one loop at a time, got {profile!r}")
    contrast, kR = _scalar("contrast", contrast, above=1), _scalar("kR", kR)
    return Branch(ResonantPath(profile, contrast, kR, complex(ideal_kink(profile, contrast, kR))))


def _scalar(name: str, value: ArrayLike, above: float = 0) -> float:
    array = checked(name, value, above=above)
    if array.ndim:
        raise ValueError(f"{name} must be a single number, got an array of shape {array.shape}")
    return float(array)
