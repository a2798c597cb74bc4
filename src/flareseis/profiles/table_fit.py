"""Smooth fits that continue a table into the complex plane, where the kink needs f."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from flareseis.arrays import Real
from flareseis.errors import ModeNotFoundError
from flareseis.profiles.base import CORE_ERROR
from flareseis.profiles.general import GeneralProfile
from flareseis.profiles.survey import Survey, survey

_MAX_DEGREE = 30  # higher terms grow so fast off the real axis that they only add noise
_NEAREST_AXIS = CORE_ERROR ** (1 / 3)  # f x^2 is negligible inside, even for a linear f
# Cross-validation favours too many terms, unless each is charged as more than one.
_TERM_COST = 1.4
_TERM_SHARE = 0.6  # of the points, at most; under 1 / _TERM_COST
_EDGE_RISE = (0.02, 0.98)  # the points that show the edge's shape lie between these values of f
_LEAST_EDGE_POINTS = 8  # four for each fit
# In edge widths. These put each stretch's singular points further from the real axis than a tanh
# edge's poles, which lie at 0.7 widths.
_ARCSINH_SCALE, _ARCTAN_SCALE = 1.0, 1.5


def varying_part(rise: Real) -> slice:
    """The points from the last of a uniform core to the first of a uniform outside."""
    first = int(np.argmax(np.abs(rise) > CORE_ERROR)) - 1
    outside = int(np.argmax(np.abs(1 - rise[::-1]) > CORE_ERROR))
    return slice(max(first, 0), len(rise) - max(outside - 1, 0))


def smooth_fits(
    x: Real, measured: Real, levelled: Real, middle: float, width: float
) -> list["SmoothFit"]:
    """Two kinds of fit, each to the odd and to the even points, so that their noise differs.

    Noise can hide a tail or a corner. So one kind ends where the edge sinks into the noise, as a
    corner would, and the other goes on through it, as a tail would.
    """
    low, high = _EDGE_RISE
    count = np.count_nonzero((low < levelled) & (levelled < high))
    if count < _LEAST_EDGE_POINTS:
        raise ModeNotFoundError(
            f"the table has {count} points across its edge, and the smooth fits that give the "
            f"kink mode need {_LEAST_EDGE_POINTS}"
        )
    fits = []
    for stretch, scale, part in (
        (np.arcsinh, _ARCSINH_SCALE * width, varying_part(measured)),
        (np.arctan, _ARCTAN_SCALE * width, varying_part(levelled)),
    ):
        span = x[part][[0, -1]]
        # Next to a uniform stretch the end point lies past a corner, so it is left out.
        smooth = np.arange(part.start + (span[0] > 0), part.stop - (span[1] < 1))
        for used in (smooth[::2], smooth[1::2]):
            fits.append(SmoothFit(x[used], measured[used], span, stretch, middle, scale))
    return fits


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
        span: Real,
        stretch: Callable[[np.ndarray], np.ndarray],
        middle: float,
        scale: float,
    ) -> None:
        self._set_steepness(np.array(np.nan))
        self._stretch, self._middle, self._scale = stretch, middle, scale
        self._limits = max(span[0], _NEAREST_AXIS * middle), span[1]
        self._domain = stretch((span - middle) / scale)
        basis = chebyshev.chebvander(self._variable(x), min(_MAX_DEGREE, int(_TERM_SHARE * len(x))))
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
