"""Paths in r across the nonuniform part of a loop, sampled at Gauss-Legendre nodes.

The sausage mode takes the real axis. For the kink, D vanishes at a complex r_A below that axis,
and a path that passes below r_A gives the quasi-mode. A path holds only geometry and f, so it
serves any equations whose coefficients are functions of r and f.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from flareseis.arrays import Index, Real


class Leg(NamedTuple):
    """A smooth part r(t), 0 <= t <= 1, of a path. Arrays are (node, loop)."""

    rise: np.ndarray  # f(r)
    log_rate: np.ndarray  # r'(t) / r
    area_rate: np.ndarray  # r'(t) r


class Path(NamedTuple):
    """Legs that lead from the uniform core, at r = start, to r = end."""

    start: Real
    end: Real
    legs: list[Leg]
    nodes: int  # the resolution that was asked for; a short leg has fewer

    def take(self, which: Index) -> "Path":
        if len(which) == len(self.start):
            return self
        legs = [Leg(*(array.take(which, axis=-1) for array in leg)) for leg in self.legs]
        return Path(self.start[which], self.end[which], legs, self.nodes)


class Route(NamedTuple):
    """Which way to take round the resonance, for an f whose singular points are not known."""

    narrow: bool = False  # keep to the real axis, except next to the resonance
    second: bool = False  # the other of two ways, which must give the same root


@cache
def gauss_rule(nodes: int) -> tuple[Real, Real]:
    """Nodes on [0, 1] as a column, and the matrix that integrates from 0 to each and to 1."""
    x, weights = legendre.leggauss(nodes)
    to_legendre = (np.arange(nodes) + 0.5)[:, None] * legendre.legvander(x, nodes - 1).T * weights
    integrals = legendre.legint(to_legendre, lbnd=-1, scl=0.5)
    return (x[:, None] + 1) / 2, legendre.legvander(np.append(x, 1), nodes) @ integrals
