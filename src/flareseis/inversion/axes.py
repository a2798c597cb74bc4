"""The coordinates in which unknowns are sought.

Each spans about 1 over its search range, and the times change smoothly and evenly along it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.inversion.plan import Plan
from flareseis.modes.ideal.solver import LARGEST_BETA
from flareseis.quantities import (
    BETA,
    CONTRAST,
    SCALE_HEIGHT,
    SLENDERNESS,
    STEEPNESS,
    TEMPERATURE,
    Range,
)

_E_FOLDS = 8  # in one unit of a logarithmic coordinate

Map = Callable[[Real], Real]

#: For each unknown but the steepness: from its value to its coordinate, and back.
_MAPS: dict[str, tuple[Map, Map]] = {
    CONTRAST: (lambda value: np.log(value - 1) / _E_FOLDS, lambda x: 1 + np.exp(_E_FOLDS * x)),
    SCALE_HEIGHT: (lambda value: np.log(value) / _E_FOLDS, lambda x: np.exp(_E_FOLDS * x)),
    SLENDERNESS: (lambda value: -np.log(value) / _E_FOLDS, lambda x: np.exp(-_E_FOLDS * x)),
    TEMPERATURE: (lambda value: np.log1p(value) / _E_FOLDS, lambda x: np.expm1(_E_FOLDS * x)),
    # The share of gas in the pressure, in which the condition on beta is nearly linear
    BETA: (lambda value: value / (1 + value), lambda x: x / (1 - x)),
}


class Axis(NamedTuple):
    key: str
    ends: Range  # of the value
    coordinate: Map
    inverse: Map

    def value(self, x: Real) -> Real:
        """It keeps within the ends in spite of rounding."""
        return np.minimum(np.maximum(self.inverse(x), self.ends[0]), self.ends[1])

    @property
    def span(self) -> Real:
        return np.sort(self.coordinate(np.array(self.ends)))

    def nodes(self, count: int) -> Real:
        if self.key != SLENDERNESS:
            return np.linspace(self.span[0], self.span[1], count)
        # Most of this range is loops so thin that their modes no longer change in kind.
        cube_roots = np.linspace(self.ends[1] ** (-1 / 3), self.ends[0] ** (-1 / 3), count)
        return np.clip(self.coordinate(cube_roots**-3), *self.span)


def axes_of(plan: Plan) -> list[Axis]:
    """The unknowns within their measured limits.

    A hot loop has beta as a further unknown. Its last axis is the one that follows from the
    others: beta if the temperature is given, and otherwise the temperature.
    """
    ranges = {key: _cut(ends, plan.limits.get(key, ends)) for key, ends in plan.free.items()}
    if plan.is_hot:
        ranges[BETA] = (0.0, LARGEST_BETA)
    order = (CONTRAST, STEEPNESS, SCALE_HEIGHT, SLENDERNESS, BETA, TEMPERATURE)
    maps = _MAPS | ({STEEPNESS: _steepness_maps(plan)} if STEEPNESS in ranges else {})
    return [Axis(key, ranges[key], *maps[key]) for key in order if key in ranges]


def _cut(ends: Range, limit: Range) -> Range:
    return max(ends[0], limit[0]), min(ends[1], limit[1])


def _steepness_maps(plan: Plan) -> tuple[Map, Map]:
    """The square root of the edge's thickness (l/R, 1/mu or the like) over its greatest."""
    power = 1 if plan.family.thickens_with_steepness else -1
    thickest = max(end**power for end in plan.free[STEEPNESS])
    return lambda value: np.sqrt(value**power / thickest), lambda x: (thickest * x**2) ** power
