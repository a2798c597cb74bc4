"""Spectral elements for the resistive equations, and Newton's method for an eigenvalue.

The weak form, the integral of x' M x' + x B x plus the admittances of the core and the
surroundings, is a complex symmetric banded matrix T(omega, Rm). Driving u at the outer edge gives
the scalar f = x T x at u = 1, which vanishes at an eigenvalue. It is stationary in x, so its
derivatives need no further solve and rounding in x enters only at second order.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import special
from scipy.linalg import lapack

from flareseis.arrays import Complex, Index, Real
from flareseis.modes.resistive.equations import mass, stiffness, uniform_admittance
from flareseis.modes.resistive.path import ResonantPath

_NUDGE = 1e-8  # relative step in omega for df/domega
_REYNOLDS_NUDGE = 1e-5  # larger, since f depends only weakly on Rm


class Root(NamedTuple):
    """An eigenvalue, with what is needed to follow it in Rm."""

    reynolds: float
    omega: complex
    slope: complex  # d omega / d ln Rm
    norm: complex  # df/domega, the mode's inertia; it tells neighbouring modes apart


class _Element(NamedTuple):
    """Polynomials on [-1, 1], held at Lobatto nodes and differentiated at Gauss points."""

    nodes: Real
    node_weights: Real
    points: Real
    point_weights: Real
    derivative: Complex
    products: Complex  # from M at the points and B at the nodes to the element's matrix


@cache
def _element(degree: int) -> _Element:
    nodes = np.concatenate([[-1], special.roots_jacobi(degree - 1, 1, 1)[0], [1]])
    values = legendre.legvander(nodes, degree)
    points, point_weights = legendre.leggauss(degree)
    derivative = legendre.legval(points, legendre.legder(np.linalg.inv(values))).T
    rows = np.concatenate([derivative, np.eye(degree + 1)]).astype(complex)
    products = (rows[:, :, None] * rows[:, None, :]).reshape(len(rows), -1)
    node_weights = 2 / (degree * (degree + 1) * values[:, -1] ** 2)
    return _Element(nodes, node_weights, points, point_weights, rows[:degree], products)


@lru_cache(maxsize=32)
def _layout(degree: int, count: int) -> tuple[Index, Index]:
    """Each element's node numbers, and where its uu, ua, au, aa blocks lie in LAPACK's band."""
    nodes = degree * np.arange(count)[:, None] + np.arange(degree + 1)
    rows = 2 * nodes[:, :, None] + np.array([0, 0, 1, 1])[:, None, None, None]
    columns = 2 * nodes[:, None, :] + np.array([0, 1, 0, 1])[:, None, None, None]
    width = 2 * degree + 1
    return nodes, (columns * (3 * width + 1) + 2 * width + rows - columns).ravel()


class Discretisation:
    """The resistive problem at one Rm, on elements of one degree between the given ends."""

    def __init__(self, path: ResonantPath, reynolds: float, ends: Complex, degree: int) -> None:
        self.path, self.reynolds, self.degree = path, reynolds, degree
        self.element = element = _element(degree)
        half = np.diff(ends)[:, None] / 2
        self.points = ends[:-1, None] + half * (1 + element.points)
        self.nodes = ends[:-1, None] + half * (1 + element.nodes)
        self.point_densities = path.density(self.points)
        self.node_densities = path.density(self.nodes)
        self.weights = np.hstack([element.point_weights / half, element.node_weights * half])
        self.node_numbers, self.band_positions = _layout(degree, len(half))

    def root(self, guess: complex, tolerance: float, iterations: int) -> Root | None:
        """Iterate until omega moves by less than `tolerance`; None if it does not."""
        for _ in range(iterations):
            root = self._newton_step(guess)
            if not np.isfinite(root).all():
                break
            if abs(root.omega - guess) <= tolerance:
                return root
            guess = root.omega
        return None

    def _newton_step(self, omega: complex) -> Root:
        path = self.path
        omegas = omega * np.array([1, 1 + _NUDGE, 1])
        reynolds = self.reynolds * np.array([1, 1, 1 + _REYNOLDS_NUDGE])
        cases = path.k, omegas[:, None, None], reynolds[:, None, None]
        parts = (
            stiffness(self.points, self.point_densities, *cases),
            mass(self.nodes, self.node_densities, *cases),
        )
        inside = np.concatenate(parts, axis=-1) * self.weights
        core = uniform_admittance(path.inner, 1, path.k, omegas, reynolds, core=True)
        outside = -uniform_admittance(
            path.outer, 1 / path.contrast, path.k, omegas, reynolds, core=False
        )

        x = self._response(inside[:, 0], core[:, 0], outside[:, 0])
        local = x[:, self.node_numbers]
        gradient = (local - local[..., :1]) @ self.element.derivative.T
        f = (
            np.einsum("cnep,cep->n", inside, _squares(np.concatenate([gradient, local], axis=-1)))
            + _squares(x[:, 0]) @ core
            + _squares(x[:, -1]) @ outside
        )
        norm = (f[1] - f[0]) / (_NUDGE * omega)
        slope = (f[0] - f[2]) / (_REYNOLDS_NUDGE * norm)
        return Root(self.reynolds, complex(omega - f[0] / norm), complex(slope), complex(norm))

    def _response(self, inside: Complex, core: Complex, outside: Complex) -> Complex:
        """(u, a) at every node when u = 1 at the outer edge."""
        degree, count = self.degree, len(self.nodes)
        width, size = 2 * degree + 1, 2 * (degree * count + 1)
        blocks = (inside @ self.element.products)[[0, 1, 1, 2]]
        # Neighbours overlap in one node, which takes the sum from both.
        shared = blocks[:, :-1, -1] + blocks[:, 1:, 0]
        blocks[:, :-1, -1] = blocks[:, 1:, 0] = shared
        band = np.zeros((size, 3 * width + 1), dtype=complex)
        band.ravel()[self.band_positions] = blocks.ravel()
        for column, (uu, ua, aa) in ((0, core), (size - 2, outside)):
            band[column, 2 * width : 2 * width + 2] += uu, ua
            band[column + 1, 2 * width - 1 : 2 * width + 1] += ua, aa
        # Replace the equation for the edge's u, which is f itself, by u = 1.
        columns = np.arange(max(0, size - 2 - width), size)
        band[columns, 2 * width + size - 2 - columns] = np.where(columns == size - 2, 1, 0)
        drive = np.zeros(size, dtype=complex)
        drive[-2] = 1
        *_, x, singular = lapack.zgbsv(width, width, band.T, drive, overwrite_ab=True)
        return (np.nan * x if singular else x).reshape(-1, 2).T


def _squares(x: Complex) -> Complex:
    """What multiplies the entries (uu, ua, aa) in a quadratic form."""
    u, a = x
    return np.array([u * u, 2 * u * a, a * a])
