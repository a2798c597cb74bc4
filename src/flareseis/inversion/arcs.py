"""A piece of a curve in the search plane, and the points on it that fit one more time."""

from typing import NamedTuple

import numpy as np

from flareseis.arrays import Complex, Index, Real
from flareseis.inversion.scan import all_roots, bracketed_roots
from flareseis.inversion.space import Plane
from flareseis.loop.timings import SAUSAGE, Timing

_REACHES = (0.005, 0.15, 0.6, 2.0)  # how far from its estimate a point is sought, in chord lengths
_SHORTEST_CHORD = 1e-5  # counts as this long, so that the reach stays above rounding
_STEEPEST = 300  # five times the slope of the thinnest layer's damping time
_NOWHERE = complex(np.nan, np.nan)


class Arc(NamedTuple):
    """An unbroken curve through `points`, along which the loops fit `condition`.

    Without a condition it is the straight line of a plane that has one free parameter.
    """

    plane: Plane
    condition: Timing | None
    points: Complex

    @property
    def distances(self) -> Real:
        """Of each point from the first, along the chords."""
        return np.append(0, np.cumsum(np.abs(np.diff(self.points))))

    def at(self, distance: Real) -> Complex:
        """The points of the curve at these distances; NaN where it is not found."""
        ends = self.distances
        if self.condition is None:
            return np.interp(distance, ends, self.points)
        segment = np.searchsorted(ends[1:-1], distance)
        chord = np.diff(self.points)[segment]
        return onto_curve(self.plane, self.condition, self._estimate(distance, segment), chord)

    def fitting(self, timing: Timing, mismatches: Real | None = None) -> Complex:
        """The points that fit this time too. `mismatches` are those at the arc's own points."""
        if mismatches is None:
            mismatches = self.plane.mismatch(timing, self.points)
        roots = all_roots(
            lambda distance: self.plane.mismatch(timing, self.at(distance)),
            self.distances,
            mismatches,
            self.plane.candidates.tolerance,
            steepest(self.plane, timing),
        )
        return self.at(roots)

    def _estimate(self, distance: Real, segment: Index) -> Complex:
        """By the cubic through the four nearest points, in Lagrange's form."""
        order = min(4, len(self.points))
        nearest = np.clip(segment - 1, 0, len(self.points) - order) + np.arange(order)[:, None]
        nodes = self.distances[nearest]
        others = ~np.identity(order, bool)[..., None]
        above = np.where(others, distance - nodes, 1).prod(axis=1)
        below = np.where(others, nodes[:, None] - nodes, 1).prod(axis=1)
        return (self.points[nearest] * above / below).sum(axis=0)


def steepest(plane: Plane, timing: Timing) -> float:
    """A bound on the mismatch's slope in the plane. A sausage damping time has none at the cutoff.

    It spares the search of a jump, next to which the kink is slow to solve.
    """
    sausage_damping = any(
        each.mode.kind == SAUSAGE and not each.is_period
        for each in (plane.candidates.plan.fitted[0], timing)
    )
    return np.inf if sausage_damping or not plane.candidates.family.kink_jump else _STEEPEST


def onto_curve(plane: Plane, condition: Timing, near: Complex, along: Complex) -> Complex:
    """The curve's points that lie square to the chords `along` from the points `near`, or NaN."""
    normal = 1j * along * np.maximum(1, _SHORTEST_CHORD / np.abs(along))
    found = np.full(len(near), _NOWHERE)
    for reach in _REACHES:
        which = np.flatnonzero(np.isnan(found))
        if which.size:
            sides = near[which] + np.array([[-reach], [reach]]) * normal[which]
            found[which] = crossings(plane, condition, sides, plane.mismatch(condition, sides))
    return found


def crossings(plane: Plane, condition: Timing, ends: Complex, mismatches: Real) -> Complex:
    """Where the curve crosses each straight line between two ends."""
    length = np.abs(ends[1] - ends[0])
    direction = (ends[1] - ends[0]) / length

    def mismatch(distance: Real, which: Index) -> Real:
        return plane.mismatch(condition, ends[0, which] + distance * direction[which])

    brackets = np.array([np.zeros_like(length), length])
    roots = bracketed_roots(
        mismatch, brackets, mismatches, plane.candidates.tolerance, steepest(plane, condition)
    )
    return ends[0] + roots * direction
