"""A batch of loops as flat arrays: the form in which the array solvers work."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Index, Real, checked
from flareseis.profiles import Profile


class Batch(NamedTuple):
    """Loops of one profile family, in units of R, rho_i and v_Ai.

    The solvers' unknown is d = omega^2 - k^2, the value of D on the axis. Radial overtones differ
    in d by a large factor for any k and contrast, which makes it the safe variable to follow.
    """

    profile: str
    steepness: Real
    contrast: Real
    k: Real

    def take(self, which: Index | slice) -> "Batch":
        return Batch(self.profile, self.steepness[which], self.contrast[which], self.k[which])

    def drop(self, d: Complex) -> Complex:
        """By how much D = d - drop f(r) falls from the axis to the outside."""
        return (d + self.k**2) * (1 - 1 / self.contrast)

    def exterior(self, d: Complex) -> Complex:
        """D outside the loop, mu_e^2."""
        return (d + self.k**2) / self.contrast - self.k**2

    @property
    def outer_edge(self) -> Real:
        if self.profile in ("power", "step"):
            return np.ones_like(self.k)
        return 1 + self.steepness / 2

    def describe(self, i: int) -> str:
        shape = {"step": "step profile", "power": f"power profile, mu = {self.steepness[i]:g}"}.get(
            self.profile, f"{self.profile} layer, l/R = {self.steepness[i]:g}"
        )
        return f"{shape}, contrast = {self.contrast[i]:g}, kR = {self.k[i]:g}"


def flat_batch(
    m: int, profile: Profile, contrast: ArrayLike, kR: ArrayLike
) -> tuple[Batch, tuple[int, ...]]:
    """Check and broadcast a caller's arguments; also return the shape of the answer."""
    if not isinstance(profile, Profile):
        raise ValueError(f"profile must be a PowerLaw, Layer or Step, got {profile!r}")
    arrays = np.broadcast_arrays(
        profile.steepness,
        checked("contrast", contrast, above=1),
        checked("kR", kR, above=0, or_equal=m == 0),
    )
    return Batch(profile.name, *(array.ravel() for array in arrays)), arrays[0].shape
