"""Paths in r across the nonuniform part of a loop, sampled at Gauss-Legendre nodes.

The sausage mode takes the real axis. For the kink, D vanishes at a complex r_A below that axis,
and a path that passes below r_A gives the quasi-mode. A path holds only geometry and f, so it
serves any equations whose coefficients are functions of r and f.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from flareseis.arrays import Complex, Index, Real


class Leg(NamedTuple):
    """A smooth part r(t), 0 <= t <= 1, of a path. Arrays are (node, loop)."""

    rise: np.ndarray  # f(r)
    log_rate: np.ndarray  # r'(t) / r
    area_rate: np.ndarray  # r'(t) r


class Path(NamedTuple):
    """Legs that lead from the uniform core, at r = start, to r = end."""

    start: np.ndarray  # complex if the path leaves the real axis within the core
    end: Real
    legs: list[Leg]
    nodes: int  # the resolution that was asked for; a short leg has fewer

    def take(self, which: Index) -> "Path":
        if len(which) == len(self.start):
            return self
        legs = [Leg(*(array.take(which, axis=-1) for array in leg)) for leg in self.legs]
        return Path(self.start[which], self.end[which], legs, self.nodes)


class Route(NamedTuple):
    """Which way to take round the resonance, and what else to keep clear of."""

    narrow: bool = False  # keep to the real axis, except next to the resonance
    second: bool = False  # the other of two ways, which must give the same root
    #: The values of f, by (point, loop), at which gas pressure makes the equations singular.
    obstacles: Complex | None = None


def complex_log(z: Complex) -> Complex:
    """ln z to an absolute rounding error. Next to |z| = 1 NumPy's takes five times as long."""
    return np.log(np.abs(z)) + 1j * np.arctan2(z.imag, z.real)


def arc_angle(point: np.ndarray) -> Real:
    """The angle at which the circular arc from 0 through a point to 1 dips below the real axis."""
    return np.angle(1 / point - 1)


def free_angle(obstacles: Complex | None) -> Real | float:
    """The greatest `arc_angle` up to which an arc encloses none of these points."""
    if obstacles is None:
        return np.pi
    angles = arc_angle(obstacles)
    return np.where(angles > 0, angles, np.pi).min(axis=0)


def windings(rise: Complex, points: Complex) -> Index:
    """How often f, by (node, loop) from 0 to 1, and the real way back go round all these points."""
    total = np.zeros(rise.shape[1], np.intp)
    for point in points:
        # Count the crossings of the ray that leads from the point away from the real axis.
        side = np.where(point.imag > 0, -1, 1)
        to_right = rise.real > point.real
        node, loop = np.nonzero(to_right[1:] != to_right[:-1])
        before, after = rise[node, loop] - point[loop], rise[node + 1, loop] - point[loop]
        crossing = before.imag - before.real * (after - before).imag / (after - before).real
        turns = np.where(crossing * side[loop] < 0, np.sign((after - before).real), 0)
        total += np.abs(np.bincount(loop, turns, len(total))).astype(np.intp)
    return total


@cache
def gauss_rule(nodes: int) -> tuple[Real, Real]:
    """Nodes on [0, 1] as a column, and the matrix that integrates from 0 to each and to 1."""
    x, weights = legendre.leggauss(nodes)
    to_legendre = (np.arange(nodes) + 0.5)[:, None] * legendre.legvander(x, nodes - 1).T * weights
    integrals = legendre.legint(to_legendre, lbnd=-1, scl=0.5)
    return (x[:, None] + 1) / 2, legendre.legvander(np.append(x, 1), nodes) @ integrals
