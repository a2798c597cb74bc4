"""Paths in r across the nonuniform part of a loop, sampled at Gauss-Legendre nodes.

The sausage mode takes the real axis. For the kink, D vanishes at a complex r_A below that axis,
and a path that passes below r_A gives the quasi-mode: the limit of vanishing resistivity.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from flareseis.arrays import Complex, Index, Real
from flareseis.modes.batch import Batch
from flareseis.profiles import LAYER_SHAPES


class Path(NamedTuple):
    """A path r(x), 0 <= x <= 1, from the uniform core outwards. Arrays are (node, loop)."""

    start: np.ndarray  # r(0), one a loop
    rise: np.ndarray  # f(r)
    log_rate: np.ndarray  # r'(x) / r
    area_rate: np.ndarray  # r'(x) r

    def take(self, which: Index) -> "Path":
        if len(which) == len(self.start):
            return self
        return Path(*(array.take(which, axis=-1) for array in self))


@cache
def gauss_rule(nodes: int) -> tuple[Real, Real]:
    """Nodes on [0, 1] as a column, and the matrix that integrates from 0 to each and to 1."""
    x, weights = legendre.leggauss(nodes)
    to_legendre = (np.arange(nodes) + 0.5)[:, None] * legendre.legvander(x, nodes - 1).T * weights
    integrals = legendre.legint(to_legendre, lbnd=-1, scl=0.5)
    return (x[:, None] + 1) / 2, legendre.legvander(np.append(x, 1), nodes) @ integrals


def real_path(loops: Batch, nodes: int, end: Real | None = None) -> Path:
    """Along the real axis to the outer edge, or to radii `end` in the nonuniform part."""
    if loops.profile == "power":
        log_end = 0 if end is None else np.log(end)
        decay = loops.steepness + 4
        return _power_path(loops, nodes, log_end, _core_depth(nodes) / decay, 10 / decay)
    x, _ = gauss_rule(nodes)
    reach = np.ones_like(loops.k) if end is None else (end - 1) / loops.steepness + 0.5
    return _layer_path(loops, x * reach, reach)


def resonance(loops: Batch, d: Complex) -> Complex:
    """Where D = 0: as s across a layer, or as ln f = mu ln r for the power profile."""
    rise = d / loops.drop(d)
    return np.log(rise) if loops.profile == "power" else LAYER_SHAPES[loops.profile].inverse(rise)


def detour_path(loops: Batch, nodes: int, d: Complex) -> Path:
    """Through complex r to the outer edge, passing well below the resonance that d implies."""
    point = resonance(loops, d)
    if loops.profile == "power":
        mu = loops.steepness
        # The turn keeps the spiral about midway between r_A and its image 2 pi / mu further down.
        scale = -0.7 * np.exp(1.85j) * point / mu
        return _power_path(loops, nodes, 0, _core_depth(nodes) / (mu + 2), scale)
    # A circular arc from s = 0 to 1. Every other singular point lies on or above the real axis.
    x, _ = gauss_rule(nodes)
    seen_at = np.abs(np.angle(point / (1 - point)))
    angle = seen_at + 0.45 * (np.pi - seen_at)
    turn = np.exp(1j * angle * (2 * x - 1))
    s = (turn - np.exp(-1j * angle)) * (-0.5j / np.sin(angle))
    return _layer_path(loops, s, turn * (angle / np.sin(angle)))


def _core_depth(nodes: int) -> float:
    """The power profile counts as uniform where that errs by less than exp(-depth).

    The depth grows with the nodes, so that a refinement tests this approximation too.
    """
    return min(nodes + 6, 26 + nodes / 8, 36)


def _power_path(
    loops: Batch, nodes: int, log_end: Real | float, length: Real, scale: np.ndarray
) -> Path:
    """Spans `length` in ln r, where r^mu is smooth for every mu.

    The spacing grows exponentially with the distance from the end, beyond |scale|. A complex scale
    makes the path a spiral that reaches the end from the direction of -scale.
    """
    growth = np.log(1 + length / scale)
    offset = scale * np.exp(growth * (1 - gauss_rule(nodes)[0]))
    log_r, log_rate = log_end + scale - offset, growth * offset
    rise = np.exp(loops.steepness * log_r)
    return Path(np.exp(log_end - length), rise, log_rate, log_rate * np.exp(2 * log_r))


def _layer_path(loops: Batch, s: np.ndarray, s_rate: np.ndarray) -> Path:
    width = loops.steepness
    start = 1 - width / 2
    r, r_rate = start + width * s, width * s_rate
    return Path(start, LAYER_SHAPES[loops.profile].rise(s), r_rate / r, r_rate * r)
