"""Smooth fits that continue a table into the complex plane, where the kink needs f."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from flareseis.arrays import Real
from flareseis.profiles.base import CORE_ERROR
from flareseis.profiles.general import GeneralProfile
from flareseis.profiles.survey import Survey, survey

_MAX_DEGREE = 30  # higher terms grow so fast off the real axis that they only add noise
_NEAREST_AXIS = CORE_ERROR ** (1 / 3)  # f x^2 is negligible inside, even for a linear f
# Cross-validation favours too many terms, unless each is charged as more than one.
_TERM_COST = 1.4


class SmoothFit(GeneralProfile):
    """A polynomial in u = stretch((x - middle) / scale), which gives the edge most of its room.

    Its degree is chosen by generalised cross-validation, so that it does not follow noise.
    """

    name = "fitted"
    has_steepness = False

    def __init__(
        self,
        x: Real,
        rise: Real,
        stretch: Callable[[np.ndarray], np.ndarray],
        middle: float,
        scale: float,
    ) -> None:
        self._set_steepness(np.array(np.nan))
        self._stretch, self._middle, self._scale = stretch, middle, scale
        self._limits = max(x[0], _NEAREST_AXIS * middle), x[-1]
        self._domain = stretch((x[[0, -1]] - middle) / scale)
        basis = chebyshev.chebvander(self._variable(x), min(_MAX_DEGREE, len(x) // 2))
        fits = []
        for terms in range(2, basis.shape[1] + 1):
            coefficients = np.linalg.lstsq(basis[:, :terms], rise)[0]
            misfit = np.linalg.norm(basis[:, :terms] @ coefficients - rise)
            fits.append((misfit / max(len(x) - _TERM_COST * terms, 1), coefficients))
        self._coefficients = min(fits, key=lambda fit: fit[0])[1]

    def _variable(self, x: np.ndarray) -> np.ndarray:
        low, high = self._domain
        return (2 * self._stretch((x - self._middle) / self._scale) - low - high) / (high - low)

    def function(self, x: np.ndarray, p: Real) -> np.ndarray:
        x = np.broadcast_arrays(x, p)[0]
        within = x if np.iscomplexobj(x) else np.clip(x, *self._limits)
        return chebyshev.chebval(self._variable(within), self._coefficients)

    def fault(self) -> None:
        """A fit may ripple, and miss 0 and 1, by as much as the table's noise."""

    def _make_survey(self) -> Survey:
        return survey(self.shape, 1, span=np.array(self._limits)[:, np.newaxis])
