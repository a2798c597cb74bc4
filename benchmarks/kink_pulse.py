"""The ideal, cold, linear kink as an initial-value problem, and an observer's fit to its signal.

Nothing is from flareseis. With xi_r = u cos(theta) sin(kz) and xi_theta = -w sin(theta) sin(kz),

    rho u_tt = -k^2 u + C'      rho w_tt = -k^2 w + C / r      C = ((r u)' - w) / r

in units of R, rho_i and v_Ai. C is the divergence of the displacement. On a staggered, real grid
this is a set of masses and springs, whose normal modes sum to the motion with no time step. They
are all undamped: the axis comes to rest only because they drift out of phase. Being finitely
many, they come back into phase later, so a very thin edge (mu = 100) needs a `refinement`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array
from scipy.linalg import eigh
from scipy.optimize import least_squares

_REFITS = 4  # each fit sets the next one's window
_CORE_CELLS, _EDGE_CELLS, _OUTER_CELLS = 12, 60, 60
_WALL = 15  # in 1/k, the distance over which the kink falls off outside
_SAMPLES = 200


class Loop(NamedTuple):
    """rho(r), the radii between which the grid must resolve it, and k."""

    density: Callable[[Array], Array]
    inner_edge: float
    outer_edge: float
    k: float


class Signal(NamedTuple):
    """The displacement of the axis, as a sum of cosines."""

    frequencies: Array
    amplitudes: Array

    def exposed(self, times: Array) -> Array:
        """Its means over exposures centred on evenly spaced times, so fast waves do not alias."""
        blur = np.sinc(self.frequencies * (times[1] - times[0]) / (2 * np.pi))
        return np.cos(np.outer(times, self.frequencies)) @ (blur * self.amplitudes)


def axis_signal(loop: Loop, pushed_radius: float, refinement: int = 1) -> Signal:
    """After a release from rest, with a cylinder of this radius displaced rigidly by 1."""
    faces = _faces(loop, refinement)
    centres, widths = (faces[1:] + faces[:-1]) / 2, np.diff(faces)
    areas = centres * widths
    # The unknowns are u on the faces between cells, and then w at the centres.
    radii = np.concatenate([faces[1:-1], centres])
    volumes = np.concatenate([faces[1:-1] * np.diff(centres), areas])
    outflow = np.diff(np.diag(faces), axis=0)[:, 1:-1]
    divergence = np.hstack([outflow, -np.diag(widths)]) / areas[:, np.newaxis]
    stiffness = (divergence.T * areas) @ divergence + np.diag(loop.k**2 * volumes)
    root_mass = np.sqrt(loop.density(radii) * volumes)
    squares, modes = eigh(stiffness / np.outer(root_mass, root_mass), driver="evd")
    # The flow round the cylinder is a dipole, and w is what leaves the divergence zero.
    u = np.minimum(1, (pushed_radius / faces[1:]) ** 2)
    u[-1] = 0
    start = np.concatenate([u[:-1], np.diff(faces[1:] * u, prepend=0) / widths])
    start[-1] = start[-2]  # rather than take up the whole flux at the wall
    return Signal(np.sqrt(squares), modes[0] / root_mass[0] * ((root_mass * start) @ modes))


def _faces(loop: Loop, refinement: int) -> Array:
    """Even cells across the edge, and ever wider ones away from it on both sides."""
    cell = (loop.outer_edge - loop.inner_edge) / _EDGE_CELLS

    def away(distance: float, cells: int) -> Array:
        scale = 4 * cell  # so that the nearest cells are about as wide as the edge's
        return np.geomspace(scale, scale + distance, cells * refinement + 1)[1:] - scale

    inner = loop.inner_edge if loop.inner_edge > _CORE_CELLS * cell / 2 else 0.0
    core = away(inner, _CORE_CELLS)[::-1] if inner else np.empty(0)
    edge = np.linspace(inner, loop.outer_edge, _EDGE_CELLS * refinement + 1)
    outside = away(_WALL / loop.k, _OUTER_CELLS)
    return np.concatenate([inner - core, edge, loop.outer_edge + outside])


def observed_frequency(signal: Signal, first_period: float, cycles: float) -> complex:
    """The omega that an observer fits from the release, over so many of its own periods."""
    period = first_period
    for _ in range(_REFITS):
        omega = fit_damped_cosine(signal, 0, cycles * period)
        period = 2 * np.pi / omega.real
    return omega


def fit_damped_cosine(signal: Signal, start: float, end: float) -> complex:
    """The omega of the A exp(Im omega t) cos(Re omega t + phase) that fits best."""
    times = (end - start) * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    values = signal.exposed(start + times)

    def misfit(omega: Array) -> Array:
        wave = np.exp((omega[1] + 1j * omega[0]) * times)
        basis = np.column_stack([wave.real, wave.imag])
        return basis @ np.linalg.lstsq(basis, values)[0] - values

    peak = _spectral_peak(times, values)
    return complex(*least_squares(misfit, [peak, -0.05 * peak], x_scale=peak, method="lm").x)


def _spectral_peak(times: Array, values: Array) -> float:
    padded = 16 * len(times)
    frequencies = 2 * np.pi * np.fft.rfftfreq(padded, times[1] - times[0])
    return frequencies[np.abs(np.fft.rfft(values, padded)).argmax()]
