"""A batch of loops as flat arrays: the form in which the array solvers work."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Index, checked
from flareseis.modes.medium import HotMedium, Medium
from flareseis.profiles import Profile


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
        return f"{self.profile.take(i).describe()}, {self.medium.describe(i)}"

    def parts(self, size: int) -> Iterator[tuple[Index, "Batch"]]:
        """The loops in groups of at most this size that need like effort, with their indices.

        A group's loops are of like thickness, and either all hot or all cold.
        """
        order = np.argsort(self.profile.steepness, kind="stable")
        kinds = [(order, self)]
        if isinstance(self.medium, HotMedium):
            hot = self.medium.beta[order] > 0
            cold = Batch(self.profile, Medium(self.medium.contrast, self.medium.k))
            kinds = [(order[hot], self), (order[~hot], cold)]
        for indices, batch in kinds:
            for first in range(0, len(indices), size):
                which = indices[first : first + size]
                yield which, batch.take(which)


def check_profile(profile: Profile) -> None:
    """Raise ValueError unless the solvers can take this as a profile."""
    if not isinstance(profile, Profile):
        raise ValueError(
            f"profile must be a PowerLaw, Layer or Step, or a Formula or Tabulated, got {profile!r}"
        )
    profile.check_solvable()


def flat_batch(
    m: int,
    profile: Profile,
    contrast: ArrayLike,
    kR: ArrayLike,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
) -> tuple[Batch, tuple[int, ...]]:
    """Check and broadcast a caller's arguments; also return the shape of the answer."""
    check_profile(profile)
    arrays = np.broadcast_arrays(
        profile.steepness,
        checked("contrast", contrast, above=1),
        checked("kR", kR, above=0, or_equal=m == 0),
        checked("beta", beta, above=0, or_equal=True),
        checked("temperature_ratio", temperature_ratio, above=1, or_equal=True),
    )
    contrasts, k, betas, ratios = (array.ravel() for array in arrays[1:])
    medium = HotMedium(contrasts, k, betas, ratios) if betas.any() else Medium(contrasts, k)
    return Batch(profile.flattened(arrays[0].shape), medium), arrays[0].shape
