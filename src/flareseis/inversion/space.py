"""The plane of steepness and contrast in which loops are sought.

A point is the complex number x + iy. x is the square root of the edge's thickness (l/R, 1/mu or
the like) and y = ln(contrast - 1) / 8, so both span about 1. A parameter that is fixed, or that
the family lacks, leaves its coordinate without meaning.
"""

import numpy as np

from flareseis.arrays import Complex, Real
from flareseis.inversion.candidates import CONTRAST_RANGE, Candidates
from flareseis.inversion.plan import CONTRAST, STEEPNESS
from flareseis.loop.model import LoopArray
from flareseis.loop.timings import Timing

GRID = (21, 13)  # points in steepness and in contrast
_Y_SCALE = 8
_MARGIN: Real = np.array([1 - 1e-6, 1 + 1e-6])  # keeps a loop on the edge of a range inside
# How far a search may stray from the range in x. The widest layer then still has l/R < 2.
_LEEWAY: Real = np.array([0.1, 1.003])
_ON_EDGE = 1e-7


class Plane:
    def __init__(self, candidates: Candidates) -> None:
        self.candidates = candidates
        family, plan = candidates.family, candidates.plan
        self._power, self._unit = 1, 1.0
        self._greatest = family.kink_doubtful_from if plan.uses_kink else np.inf  # has no margin
        self.x_range = self.y_range = np.ones(2)
        if STEEPNESS in plan.free:
            self._power = 1 if family.thickens_with_steepness else -1
            ends = family.steepness_range(kink=plan.uses_kink) * _MARGIN
            thickness = np.sort(ends**self._power)
            self._unit = 4.0 ** np.floor(np.log(thickness[1] * _LEEWAY[1]) / np.log(4))
            self.x_range = np.sqrt(thickness / self._unit)
        if CONTRAST in plan.free:
            self.y_range = np.log(_MARGIN * CONTRAST_RANGE - 1) / _Y_SCALE

    def parameters(self, points: Complex) -> tuple[Real, Real]:
        """Steepness and contrast. A point that is NaN gets a NaN contrast."""
        fixed, lost = self.candidates.plan.fixed, np.isnan(points)
        least, most = self.x_range * _LEEWAY
        x = np.minimum(np.maximum(np.where(lost, 1, points.real), least), most)
        steepness = fixed.get(STEEPNESS) or np.minimum(
            (self._unit * x**2) ** self._power, self._greatest
        )
        contrast = fixed.get(CONTRAST) or 1 + np.exp(_Y_SCALE * points.imag)
        return np.full(x.shape, steepness), np.where(lost, np.nan, contrast)

    def points(self, steepness: Real, contrast: Real) -> Complex:
        """The inverse of `parameters`."""
        x = np.sqrt(np.nan_to_num(steepness, nan=1) ** self._power / self._unit)
        return x + 1j * np.log(contrast - 1) / _Y_SCALE

    def loops(self, points: Complex) -> LoopArray:
        return self.candidates.loops(*self.parameters(points.ravel()))

    def mismatch(self, timing: Timing, points: Complex) -> Real:
        return self.candidates.mismatch(timing, self.loops(points)).reshape(points.shape)

    def grid(self, size: tuple[int, int] = GRID) -> Complex:
        """Points that cover the search range, by (contrast, steepness)."""
        x, y = (
            np.linspace(low, high, count if high > low else 1)
            for (low, high), count in zip((self.x_range, self.y_range), size, strict=True)
        )
        return x + 1j * y[:, np.newaxis]

    def depth(self, points: Complex) -> Real:
        """The distance to the nearest edge of the search range; negative outside it."""
        distances = [
            np.minimum(along - low, high - along)
            for along, (low, high) in ((points.real, self.x_range), (points.imag, self.y_range))
            if high > low
        ]
        return np.min(distances or [np.full(np.shape(points), np.inf)], axis=0)

    def is_on_edge(self, point: complex) -> bool:
        return bool(self.depth(np.array(point)) < _ON_EDGE)
