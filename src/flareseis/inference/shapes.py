"""The unit cube of one profile's loops: every parameter that needs a solution of its own.

It has an axis for each parameter of the problem that is not exact, and one for radius / L.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.inference.cutoff import ContrastShare
from flareseis.inference.forms import Knowledge, Measured, drawn, knowledge
from flareseis.inference.geometry import Sizes, size_prior
from flareseis.inference.priors import Prior, allowed_range, prior_of
from flareseis.loop.model import BRIEF, Loops
from flareseis.problem import Problem
from flareseis.quantities import (
    BETA,
    BY_KEY,
    CONTRAST,
    LENGTH,
    OUTSIDE,
    PUSH,
    RADIUS,
    SCALE_HEIGHT,
    SLENDERNESS,
    STEEPNESS,
    TEMPERATURE,
    THICKNESS,
)

#: The order of the axes, from those that the times feel most.
_AXES = (CONTRAST, STEEPNESS, THICKNESS, SCALE_HEIGHT, TEMPERATURE, PUSH, RADIUS, OUTSIDE)
_PRECISE = 0.005  # a time with a smaller relative error gets the solvers' full accuracy


class Shapes(NamedTuple):
    loops: Loops  # with no gas pressure yet
    sizes: Sizes
    log_share: Real  # of the contrast's prior that the cube spans here
    chi_square: Real  # of the measured parameters


class Cube:
    """`own_priors` are those that replace the defaults, by the names under which users set them."""

    def __init__(self, problem: Problem, own_priors: Mapping[str, Prior]) -> None:
        self.problem = problem
        known: dict[str, Knowledge] = {}
        #: The parameters that have a prior and no measurement in its place, with its name.
        self.priors = {problem.scale: prior_of(problem.scale, problem, own_priors)}
        for key, measured in problem.parameters.items():
            if key in (LENGTH, RADIUS):
                continue
            has_value = measured is not None and measured.has_value
            name, prior = (key, None) if has_value else prior_of(key, problem, own_priors)
            known[key] = knowledge(BY_KEY[key].name, measured, allowed_range(key, problem), prior)
            if isinstance(cut := known[key], Prior) and not has_value and key != PUSH:
                self.priors[key] = name, cut
        self.geometry = size_prior(problem, known.pop(SLENDERNESS, None))
        self.known = known

        varied = {key for key, each in known.items() if not isinstance(each, float)}
        varied |= {THICKNESS} if self.geometry.varies else set()
        # A stratified loop's times depend on its size itself, through L / H.
        varied |= {RADIUS} if SCALE_HEIGHT in known and self.geometry.is_uncertain else set()
        self._axes = sorted(varied, key=_AXES.index)
        self.axes = len(self._axes)
        #: How many axes, from the first, the times may depend on strongly.
        self.main_axes = len(varied & {*self.priors, CONTRAST, STEEPNESS, THICKNESS, SCALE_HEIGHT})
        self._share = ContrastShare(problem, known)
        errors = (x.error / x.value for x in problem.times.values() if x.has_value and x.error)
        is_precise = min(errors, default=np.inf) < _PRECISE
        self._model = problem.model if is_precise else problem.model._replace(solvers=BRIEF)

    def shapes(self, x: Real) -> Shapes:
        """The loops at points x (loop, axis)."""
        problem, middle = self.problem, np.full(len(x), 0.5)
        along = dict.fromkeys(_AXES, middle) | dict(zip(self._axes, x.T, strict=True))
        values = {key: drawn(known, along[key]) for key, known in self.known.items()}
        sizes = self.geometry.sizes(along[THICKNESS])
        if RADIUS in self._axes:
            sizes = sizes.drawn(along[RADIUS])
        values |= {THICKNESS: sizes.ratio, BETA: np.zeros(len(x))}
        if SCALE_HEIGHT in values:
            values[LENGTH] = sizes.radius_mean / sizes.ratio
        first, share = self._share.of(Loops(problem.family, values))
        values[CONTRAST] = drawn(self.known[CONTRAST], first + share * along[CONTRAST])
        pulls = [x.pull(values[key]) for key, x in self.known.items() if isinstance(x, Measured)]
        chi_square = np.square([sizes.pull, *pulls]).sum(axis=0)
        return Shapes(Loops(problem.family, values, self._model), sizes, np.log(share), chi_square)
