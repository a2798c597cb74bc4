"""The path in complex r on which the resistive equations are solved, and its mesh.

On the real axis a damped mode's Alfven waves grow as exp(c sqrt(Rm)) towards the resonance, and
rounding destroys the eigenvalue. The equations are analytic between the edges of the profile, so
any path between those edges has the same eigenvalues. This one has two legs that meet at the ideal
resonance r_A, and along each the waves die away steadily from both ends.
"""

import numpy as np

from flareseis.arrays import Complex
from flareseis.errors import ModeNotFoundError
from flareseis.modes.alfven_waves import FRACTIONS, AlfvenLegs, middles, trace_legs, wavenumbers
from flareseis.profiles import Profile

MAX_ELEMENTS = 2000  # about a second's work

# Elements for each e-fold of distance from the two singular points of the coefficients.
_AXIS_ELEMENTS, _VACUUM_ELEMENTS = 0.7, 0.5
_GROWTH = 1.5  # an element may span this many times its distance from the waves' source
_GREATEST_DECAY = 500  # e-folds; it only prevents an overflow
_STEP_DEPTH = 0.1  # of R: a step's waves must die out within this
# An element spans this many radians of an Alfven wave at its source, and e times as many for
# every _EFOLDS by which the wave has decayed.
_RADIANS, _EFOLDS = 3.5, 9.0


class ResonantPath:
    """One loop, and the path through the resonance of its ideal quasi-mode `omega`."""

    def __init__(self, profile: Profile, contrast: float, k: float, omega: complex) -> None:
        self.profile, self.contrast, self.k, self.omega = profile, contrast, k, omega
        self.inner, self.outer = float(profile.core_radius), float(profile.outer_edge)
        if profile.has_resonance:
            traced = trace_legs(profile, contrast, k, omega)
        else:
            no_legs = np.empty((0, FRACTIONS.size), dtype=complex)
            traced = AlfvenLegs(no_legs, np.array([1j * np.sqrt(k) * _STEP_DEPTH]))
        # `phases` is the integral of kappa dr along each leg, divided by sqrt(Rm).
        self.legs, self.phases = traced
        self.waves_die_out = bool(traced.waves_die_out)
        centres = middles(self.legs)
        self._steps = np.diff(self.legs)
        self._densities = self.density(centres)
        self._smooth_counts = np.abs(self._steps) * self._elements_per_length(centres)

    def density(self, r: np.ndarray) -> Complex:
        """rho(r) between the edges, continued to complex r."""
        return 1 - (1 - 1 / self.contrast) * self.profile.shape(r)

    def mesh(self, omega: complex, reynolds: float, refinement: float = 1) -> Complex:
        """Ends of elements that resolve the profile, and the Alfven waves until they are gone."""
        turns = wavenumbers(self._densities, self.k, omega, reynolds) * self._steps
        decay = np.clip(_from_nearer_end(turns.imag), 0, _GREATEST_DECAY)
        # Long after the waves are gone, elements still grow no faster than geometrically.
        radians = np.minimum(
            _RADIANS * np.exp(decay / _EFOLDS), _RADIANS + _GROWTH * _from_nearer_end(np.abs(turns))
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

    def _elements_per_length(self, r: Complex) -> np.ndarray:
        """What the coefficients need: they are singular on the axis and where rho = 0."""
        vacuum = self.profile.radius_at(np.asarray(1 / (1 - 1 / self.contrast), dtype=complex))
        needed = _AXIS_ELEMENTS / np.abs(r) + _VACUUM_ELEMENTS / np.abs(r - vacuum)
        return needed + self.profile.elements_per_length(r)


def _from_nearer_end(increments: np.ndarray) -> np.ndarray:
    """The running sum along each leg, from whichever end gives less."""
    sums = np.cumsum(increments, axis=1)
    return np.minimum(sums - increments, sums[:, -1:] - sums)
