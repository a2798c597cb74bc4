"""Transverse density profiles, in units of R and rho_i, and the names of the built-in ones.

`base.Profile` is the interface. A new family subclasses `general.GeneralProfile` and supplies f.
"""

import numpy as np
from numpy.typing import ArrayLike

from flareseis.errors import InputError
from flareseis.profiles.base import Profile, Step
from flareseis.profiles.formula import Formula
from flareseis.profiles.general import GeneralProfile
from flareseis.profiles.layer import LAYER_SHAPES, Layer
from flareseis.profiles.power import PowerLaw
from flareseis.profiles.tabulated import Tabulated

__all__ = [
    "LAYER_SHAPES",
    "PROFILES",
    "PROFILE_CHOICES",
    "SMOOTH_PROFILES",
    "Formula",
    "GeneralProfile",
    "Layer",
    "PowerLaw",
    "Profile",
    "Step",
    "Tabulated",
    "chosen_profiles",
    "make_profile",
    "named_family",
]

# Any member stands for its family, so these steepnesses mean nothing.
_FAMILIES = {
    family.name: family
    for family in (PowerLaw(1), *(Layer(shape, 1) for shape in LAYER_SHAPES), Step())
}

#: The built-in profiles, by the names that commands and configs use.
PROFILES = tuple(_FAMILIES)
SMOOTH_PROFILES = tuple(name for name in PROFILES if _FAMILIES[name].has_steepness)
PROFILE_CHOICES = ("all", *PROFILES)


def named_family(name: str) -> Profile:
    """A built-in profile that stands for its family; `with_steepness` gives the members."""
    if name not in PROFILES:
        raise ValueError(f"profile must be one of step, {', '.join(SMOOTH_PROFILES)}, got {name!r}")
    return _FAMILIES[name]


def make_profile(name: str, steepness: ArrayLike = np.nan) -> Profile:
    """The profile called `power`, `step` or a layer shape. A step ignores the steepness."""
    return named_family(name).with_steepness(steepness)


def chosen_profiles(choice: str) -> tuple[str, ...]:
    """The names that a user's choice stands for: "all" is every profile with a steepness."""
    if choice not in PROFILE_CHOICES:
        raise InputError(f"profile must be one of {', '.join(PROFILE_CHOICES)}, got {choice!r}")
    return SMOOTH_PROFILES if choice == "all" else (choice,)
