"""Gas pressure for the census, in its textbook form. Nothing is from flareseis."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array

_HALF_GAMMA = 5 / 6
_CUBIC_POINTS = np.linspace(0, 1, 4)  # values of f that fix a cubic


class Plasma(NamedTuple):
    """Loops whose density and temperature follow f, and whose total pressure is uniform."""

    contrast: Array
    beta: Array | float
    temperature_ratio: Array | float

    def at(self, rise: Array | float) -> tuple[Array, Array, Array]:
        """rho, v_A^2 and c_s^2 where f = rise."""
        density = 1 - rise + rise / self.contrast
        temperature = np.asarray(1 - rise + rise / self.temperature_ratio)
        alfven = (1 + self.beta * (1 - density * temperature)) / density
        return density, alfven, _HALF_GAMMA * self.beta * temperature

    def waves(self, omega2: Array, k2: Array, rise: Array | float) -> tuple[Array, Array]:
        """D and kappa^2 / D, from omega^2 and k^2."""
        density, alfven, sound = self.at(rise)
        slow = (alfven + sound) * omega2 - k2 * alfven * sound
        return density * (omega2 - k2 * alfven), (omega2 - k2 * sound) / (density * slow)

    def fastest_slow_wave(self) -> Array:
        """The greatest cusp speed anywhere, or the sound speed outside if that is greater."""
        _, alfven, sound = self.at(np.linspace(0, 1, 201)[:, np.newaxis])
        return np.sqrt(np.maximum((alfven * sound / (alfven + sound)).max(axis=0), sound[-1]))

    def path_depth(self, omega2: Array, k2: Array) -> Array:
        """-Im ln(f / (1 - f)) midway between the Alfven resonance and the next singular point."""
        density, alfven, sound = self.at(_CUBIC_POINTS[:, np.newaxis])
        resonance, second = _zeros((density * (omega2 - k2 * alfven))[:3]).T
        cusps = _zeros(density * ((alfven + sound) * omega2 - k2 * alfven * sound)).T
        depths = np.angle(np.array([second, *cusps]) - 1)
        nearest = np.where(depths > 0, depths, np.pi).min(axis=0)
        return (np.angle(resonance - 1) + nearest) / 2

    def thin_boundary_kink(self) -> tuple[Array, Array, Array]:
        """A thin tube's omega / k, the f at its resonance, and -r f' Im omega / Re omega there.

        It follows from 1/D_i + 1/D_e = i pi / |r D'| for a thin edge.
        """
        outer_density, outer_alfven, _ = self.at(1.0)
        speed2 = (1 + outer_density * outer_alfven) / (1 + outer_density)
        density, alfven, _ = self.at(_CUBIC_POINTS[:3, np.newaxis])
        values = density * (speed2 - alfven)
        rise = 1 / _zeros(values)[:, 0].real
        curvature, slope, _ = np.polyfit(_CUBIC_POINTS[:3], values, 2)
        gradient = np.abs(slope + 2 * curvature * rise)
        damping = np.pi / 2 * (speed2 - 1) ** 2 / ((1 + outer_density) * speed2 * gradient)
        return np.sqrt(speed2), rise, damping


def _zeros(values: Array) -> Array:
    """1/f at the zeros of the polynomials with these values, by (loop, zero), the largest first."""
    degree = len(values) - 1
    rising = np.linalg.inv(np.vander(_CUBIC_POINTS[: degree + 1], increasing=True)) @ values
    companion = np.zeros((values.shape[1], degree, degree), complex)
    companion[:, 0] = np.nan_to_num(-rising[1:] / rising[0]).T
    companion[:, 1:, :-1] = np.identity(degree - 1)
    zeros = np.linalg.eigvals(companion)
    return np.take_along_axis(zeros, np.argsort(-np.abs(zeros), axis=1), axis=1)
