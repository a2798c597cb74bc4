"""Transverse density profiles, in units of R and rho_i.

Each is rho(r) = 1 - (1 - 1/contrast) f(r), with f rising from 0 on the axis to 1 at the outer
edge (Guo et al. 2016, Eq. 1). The steepness may be an array; it broadcasts like NumPy.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Real, checked
from flareseis.errors import InputError


class LayerShape(NamedTuple):
    """f(s) across a layer, 0 <= s <= 1. Both functions also hold for complex arguments."""

    rise: Callable[[np.ndarray], np.ndarray]
    inverse: Callable[[np.ndarray], np.ndarray]


LAYER_SHAPES = {
    "linear": LayerShape(lambda s: s, lambda f: f),
    "parabolic": LayerShape(lambda s: s * s, np.sqrt),
    "inverse-parabolic": LayerShape(lambda s: s * (2 - s), lambda f: 1 - np.sqrt(1 - f)),
    "sine": LayerShape(
        lambda s: (1 - np.cos(np.pi * s)) / 2, lambda f: np.arccos(1 - 2 * f) / np.pi
    ),
}

#: The profiles that have a steepness, by the names that commands and configs use.
SMOOTH_PROFILES = ("power", *LAYER_SHAPES)
PROFILES = (*SMOOTH_PROFILES, "step")
PROFILE_CHOICES = ("all", *PROFILES)


class Profile(ABC):
    """A density profile: its name, its steepness (mu or l/R; NaN for a step) and its edges."""

    name: str
    steepness: Real
    inner_edge: Real
    outer_edge: Real

    @abstractmethod
    def rise(self, r: ArrayLike) -> Real:
        """f(r) for real r >= 0."""

    def density(self, r: ArrayLike, contrast: ArrayLike) -> Real:
        """rho(r) / rho_i for real r >= 0 and contrast = rho_i / rho_e."""
        return 1 - (1 - 1 / checked("contrast", contrast, above=1)) * self.rise(r)


class PowerLaw(Profile):
    """f = (r/R)^mu inside r = R, for mu > 0 (Guo et al. 2016, Eq. 7)."""

    name = "power"

    def __init__(self, mu: ArrayLike) -> None:
        self.steepness = checked("mu", mu, above=0)
        self.inner_edge = np.zeros_like(self.steepness)
        self.outer_edge = np.ones_like(self.steepness)

    def rise(self, r: ArrayLike) -> Real:
        return np.minimum(_radius(r), 1) ** self.steepness

    def __repr__(self) -> str:
        return f"PowerLaw({self.steepness})"


class Layer(Profile):
    """A uniform core and a layer of width l centred on R, for 0 < l/R < 2 (Chen et al. 2015).

    With s = (r - R + l/2) / l, the shapes are linear, f = s; parabolic, f = s^2;
    inverse-parabolic, f = 1 - (1 - s)^2; and sine, f = (1 - cos(pi s)) / 2.
    """

    def __init__(self, shape: str, width: ArrayLike) -> None:
        if not isinstance(shape, str) or shape not in LAYER_SHAPES:
            raise ValueError(f"layer shape must be one of {', '.join(LAYER_SHAPES)}, got {shape!r}")
        self.name = shape
        self.steepness = checked("layer width l/R", width, above=0, below=2)
        self.inner_edge = 1 - self.steepness / 2
        self.outer_edge = 1 + self.steepness / 2

    def rise(self, r: ArrayLike) -> Real:
        across = np.clip((_radius(r) - self.inner_edge) / self.steepness, 0, 1)
        return LAYER_SHAPES[self.name].rise(across)

    def __repr__(self) -> str:
        return f"Layer({self.name!r}, {self.steepness})"


class Step(Profile):
    """A uniform loop with a sharp edge at r = R."""

    name = "step"

    def __init__(self) -> None:
        self.steepness = np.array(np.nan)
        self.inner_edge = self.outer_edge = np.array(1.0)

    def rise(self, r: ArrayLike) -> Real:
        return (_radius(r) >= 1).astype(float)

    def __repr__(self) -> str:
        return "Step()"


def make_profile(name: str, steepness: ArrayLike = np.nan) -> Profile:
    """The profile called `power`, `step` or a layer shape. A step ignores the steepness."""
    if name == "step":
        return Step()
    if name not in SMOOTH_PROFILES:
        raise ValueError(f"profile must be one of step, {', '.join(SMOOTH_PROFILES)}, got {name!r}")
    return PowerLaw(steepness) if name == "power" else Layer(name, steepness)


def chosen_profiles(choice: str) -> tuple[str, ...]:
    """The names that a user's choice stands for: "all" is every profile with a steepness."""
    if choice not in PROFILE_CHOICES:
        raise InputError(f"profile must be one of {', '.join(PROFILE_CHOICES)}, got {choice!r}")
    return SMOOTH_PROFILES if choice == "all" else (choice,)


def _radius(r: ArrayLike) -> Real:
    return checked("r/R", r, above=0, or_equal=True)
