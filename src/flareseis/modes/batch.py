"""A batch of loops as flat arrays: the form in which the array solvers work."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Index, Real, checked
from flareseis.profiles import Profile


class Medium(NamedTuple):
    """All of a batch but its profile: what turns f into the coefficients of the wave equation.

    The solvers' unknown is d = omega^2 - k^2, the value of D on the axis. Radial overtones differ
    in d by a large factor for any k and contrast, which makes it the safe variable to follow.
    """

    contrast: Real
    k: Real

    def take(self, which: Index | slice) -> "Medium":
        return Medium(self.contrast[which], self.k[which])

    def drop(self, d: Complex) -> Complex:
        """By how much D = d - drop f(r) falls from the axis to the outside."""
        return (d + self.k**2) * (1 - 1 / self.contrast)

    def exterior(self, d: Complex) -> Complex:
        """D outside the loop, mu_e^2."""
        return (d + self.k**2) / self.contrast - self.k**2

    def resonant_rise(self, d: Complex) -> Complex:
        """The f at which D = 0."""
        return d / self.drop(d)


class Batch(NamedTuple):
    """Loops of one profile family, in units of R, rho_i and v_Ai. Every array has one a loop."""

    profile: Profile
    medium: Medium

    @property
    def size(self) -> int:
        return len(self.medium.k)

    def take(self, which: Index) -> "Batch":
        return Batch(self.profile.take(which), self.medium.take(which))

    def subset(self, which: Index) -> "Batch":
        """`take` for increasing indices, which spares the copy when they are all there."""
        return self if len(which) == self.size else self.take(which)

    def describe(self, i: int) -> str:
        contrast, k = (array[i] for array in self.medium)
        return f"{self.profile.take(i).describe()}, contrast = {contrast:g}, kR = {k:g}"


def check_profile(profile: Profile) -> None:
    """Raise ValueError unless the solvers can take this as a profile."""
    if not isinstance(profile, Profile):
        raise ValueError(
            f"profile must be a PowerLaw, Layer or Step, or a Formula or Tabulated, got {profile!r}"
        )
    profile.check_solvable()


def flat_batch(
    m: int, profile: Profile, contrast: ArrayLike, kR: ArrayLike
) -> tuple[Batch, tuple[int, ...]]:
    """Check and broadcast a caller's arguments; also return the shape of the answer."""
    check_profile(profile)
    _, contrasts, k = np.broadcast_arrays(
        profile.steepness,
        checked("contrast", contrast, above=1),
        checked("kR", kR, above=0, or_equal=m == 0),
    )
    return Batch(profile.flattened(k.shape), Medium(contrasts.ravel(), k.ravel())), k.shape
