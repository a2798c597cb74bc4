"""The path in complex r on which the resistive equations are solved, and its mesh.

On the real axis a damped mode's Alfven waves grow as exp(c sqrt(Rm)) towards the resonance, and
rounding destroys the eigenvalue. The equations are analytic between the edges of the profile, so
any path between those edges has the same eigenvalues. This one has two legs that meet at the ideal
resonance r_A, and along each the waves die away steadily from both ends.
"""

import numpy as np

from flareseis.arrays import Complex
from flareseis.errors import ModeNotFoundError
from flareseis.modes.resistive.equations import alfven_wavenumber_squared
from flareseis.profiles import LAYER_SHAPES, Profile

MAX_ELEMENTS = 2000

# Fractions of a leg at which it is sampled: geometric towards both ends, where the waves are.
_FRACTIONS = np.concatenate([[0], 1 / (1 + np.exp(-np.sinh(np.linspace(-3.7, 3.7, 121)))), [1]])
# The power profile has a uniform core of radius r_0, where r_0^(mu + 2) is this. It bounds the
# relative change in omega.
_CORE_ERROR = 1e-12
# An element spans this many radians of an Alfven wave at its source, and e times as many for
# every _EFOLDS by which the wave has decayed.
_RADIANS, _EFOLDS = 3.5, 9.0


class ResonantPath:
    """One loop, and the path through the resonance of its ideal quasi-mode `omega`."""

    def __init__(self, profile: Profile, contrast: float, k: float, omega: complex) -> None:
        self.name, self.steepness = profile.name, float(profile.steepness)
        self.contrast, self.k, self.omega = contrast, k, omega
        self.inner, self.outer = float(profile.inner_edge), float(profile.outer_edge)
        if self.name == "power":
            self.inner = _CORE_ERROR ** (1 / (self.steepness + 2))
        # `phases` is the integral of kappa dr along each leg, divided by sqrt(Rm).
        if self.name == "step":
            self.legs = np.empty((0, _FRACTIONS.size), dtype=complex)
            # No legs: what counts is that the waves die out within a small part of the radius.
            self.phases = np.array([1j * np.sqrt(k) / 10])
        else:
            self.legs, self.phases = self._trace_legs()
        middles = _middles(self.legs)
        self._steps = np.diff(self.legs)
        self._densities = self.density(middles)
        self._smooth_counts = np.abs(self._steps) * self._elements_per_length(middles)

    def density(self, r: np.ndarray) -> Complex:
        """rho(r) between the edges, continued to complex r."""
        if self.name == "step":
            rise = r  # there are no such points
        elif self.name == "power":
            rise = r**self.steepness
        else:
            rise = LAYER_SHAPES[self.name].rise((r - self.inner) / self.steepness)
        return 1 - (1 - 1 / self.contrast) * rise

    def mesh(self, omega: complex, reynolds: float, refinement: float = 1) -> Complex:
        """Ends of elements that resolve the profile, and the Alfven waves until they are gone."""
        turns = self._wavenumbers(self._densities, omega, reynolds) * self._steps
        decay = np.clip(_from_nearer_end(turns.imag), 0, 500)
        # Long after the waves are gone, elements still grow no faster than geometrically.
        radians = np.minimum(
            _RADIANS * np.exp(decay / _EFOLDS), _RADIANS + 1.5 * _from_nearer_end(np.abs(turns))
        )
        counts = np.abs(turns) / radians + self._smooth_counts
        totals = np.cumsum(refinement * counts, axis=1)
        if not totals[:, -1].sum() < MAX_ELEMENTS:
            raise ModeNotFoundError(
                f"resolving the Alfven waves at Rm = {reynolds:.3g} takes more than "
                f"{MAX_ELEMENTS} elements"
            )
        ends = [np.array([self.inner], dtype=complex)]
        for leg, total in zip(self.legs, totals, strict=True):
            count = int(total[-1]) + 1
            ends.append(np.interp(np.arange(1, count + 1) * (total[-1] / count), total, leg[1:]))
        return np.concatenate(ends)

    def _radius_of(self, density: complex) -> complex:
        rise = np.asarray((1 - density) / (1 - 1 / self.contrast), dtype=complex)
        if self.name == "power":
            return complex(rise ** (1 / self.steepness))
        return complex(self.inner + self.steepness * LAYER_SHAPES[self.name].inverse(rise))

    def _trace_legs(self) -> tuple[Complex, Complex]:
        """Bend two straight legs until kappa dr has one argument all along each."""
        resonance = self._radius_of((self.k / self.omega) ** 2)
        starts = np.array([[self.inner], [resonance]])
        spans = np.array([[resonance - self.inner], [self.outer - resonance]])
        legs = starts + spans * _FRACTIONS
        for _ in range(4):
            steps = np.diff(_FRACTIONS) * np.exp(-1j * np.angle(self._ideal_wavenumbers(legs)))
            travelled = np.cumsum(steps, axis=1)
            legs[:, 1:] = starts + spans * travelled / travelled[:, -1:]
        return legs, np.sum(self._ideal_wavenumbers(legs) * np.diff(legs), axis=1)

    def _ideal_wavenumbers(self, legs: Complex) -> Complex:
        """The limit of kappa / sqrt(Rm)."""
        return self._wavenumbers(self.density(_middles(legs)), self.omega, 1e100) / 1e50

    def _wavenumbers(self, densities: Complex, omega: complex, reynolds: float) -> Complex:
        """kappa on each leg, on the branch that decays outwards when omega is real."""
        turn = np.exp([[0.25j * np.pi], [0.75j * np.pi]])[: len(densities)]
        squared = alfven_wavenumber_squared(densities, self.k, omega, reynolds)
        return turn * np.sqrt(squared / turn**2)

    def _elements_per_length(self, r: Complex) -> np.ndarray:
        """What the coefficients need: they are singular on the axis and where rho = 0."""
        if self.name == "step":
            return np.zeros(r.shape)
        needed = 0.7 / np.abs(r) + 0.5 / np.abs(r - self._radius_of(0))
        if self.name == "power":
            return needed + 0.5 / (np.abs(1 - r) + 1 / self.steepness)
        return needed + 1 / self.steepness


def _middles(legs: Complex) -> Complex:
    return (legs[:, 1:] + legs[:, :-1]) / 2


def _from_nearer_end(increments: np.ndarray) -> np.ndarray:
    """The running sum along each leg, from whichever end gives less."""
    sums = np.cumsum(increments, axis=1)
    return np.minimum(sums - increments, sums[:, -1:] - sums)
