"""The step profile."""

import numpy as np

from flareseis.arrays import Real
from flareseis.profiles.base import Profile


class Step(Profile):
    """A uniform loop with a sharp edge: f jumps from 0 to 1 at r = R.

    It has no steepness, and no Alfven resonance to damp its kink mode.

    Examples
    --------
    >>> from flareseis import Step
    >>> Step().density([0.5, 1.5], contrast=4).tolist()
    [1.0, 0.25]
    """

    name = "step"
    has_steepness = has_resonance = False

    def __init__(self) -> None:
        self._set_steepness(np.array(np.nan))

    def __repr__(self) -> str:
        return "Step()"

    def _set_steepness(self, steepness: Real) -> None:
        self.steepness = steepness
        self.inner_edge = self.outer_edge = np.ones(steepness.shape)

    def shape(self, r: np.ndarray) -> np.ndarray:
        return np.zeros_like(r)

    def radius_at(self, rise: np.ndarray) -> np.ndarray:
        return np.ones_like(rise) * self.outer_edge

    @property
    def boundary_thickness(self) -> Real:
        return np.zeros(self.steepness.shape)
