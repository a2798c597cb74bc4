"""The unit cube of one profile's loops: every parameter that needs a solution of its own.

Its axes are those of contrast, steepness, radius / L and the two temperatures that are not exact.
"""

from typing import NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.families import Family
from flareseis.inference.cutoff import ContrastShare
from flareseis.inference.forms import Knowledge, Measured, drawn, knowledge
from flareseis.inference.geometry import Sizes
from flareseis.inference.priors import Prior
from flareseis.loop.model import LoopArray
from flareseis.loop.plasma import temperature_ratio
from flareseis.problem import OUTSIDE, TEMPERATURE, Problem

_SIZE = "size"


class Shapes(NamedTuple):
    loops: LoopArray  # cold, but with their ratio of temperatures
    values: dict[str, Real]  # by the key that results use
    sizes: Sizes
    log_share: Real  # of the contrast's prior that the cube spans here
    chi_square: Real  # of the measured parameters


class Cube:
    def __init__(self, problem: Problem, family: Family) -> None:
        self.problem, self.profile = problem, family.profile
        self.known: dict[str, Knowledge] = {"contrast": problem.known["contrast"]}
        if self.profile.has_steepness:
            self.known["steepness"] = _steepness(problem, family)
        self.known |= problem.known
        #: The parameters that were measured as a range, which is a prior only in form.
        self.ranged = problem.ranged | (set() if _needs_prior(family) else {"steepness"})
        varied = [name for name, known in self.known.items() if not isinstance(known, float)]
        self._axes = sorted(
            [*varied, *[_SIZE] * problem.geometry.varies],
            key=("contrast", "steepness", _SIZE, TEMPERATURE, OUTSIDE).index,
        )
        self.axes = len(self._axes)
        #: How many axes, from the first, the times may depend on strongly.
        self.main_axes = self.axes - sum(
            isinstance(self.known.get(name), Measured) for name in (TEMPERATURE, OUTSIDE)
        )
        self._share = ContrastShare(problem, self.profile, self.known)

    def shapes(self, x: Real) -> Shapes:
        """The loops at points x (loop, axis)."""
        along = dict(zip(self._axes, x.T, strict=True))
        middle = np.full(len(x), 0.5)
        values = {name: drawn(known, along.get(name, middle)) for name, known in self.known.items()}
        sizes = self.problem.geometry.sizes(along.get(_SIZE, middle))
        profile = self.profile.with_steepness(values.get("steepness", np.nan))
        first, share = self._share.of(LoopArray(profile, values["contrast"], sizes.ratio))
        values["contrast"] = drawn(self.known["contrast"], first + share * along.get("contrast", 0))
        ratio: Real | float = 1.0
        if TEMPERATURE in values:
            # A draw that is cooler than its surroundings, from the tail of an error, is as hot.
            ratio = np.maximum(temperature_ratio(values[TEMPERATURE], values.get(OUTSIDE)), 1)
        loops = LoopArray(profile, values["contrast"], sizes.ratio, temperature_ratio=ratio)
        pulls = [x.pull(values[name]) for name, x in self.known.items() if isinstance(x, Measured)]
        return Shapes(
            loops, values, sizes, np.log(share), np.square([sizes.pull, *pulls]).sum(axis=0)
        )


def _steepness(problem: Problem, family: Family) -> Knowledge:
    default = family.profile.steepness_prior if _needs_prior(family) else None
    prior = problem.priors.get(default.name, Prior(*default[1:])) if default else Prior(0, np.inf)
    if family.steepness is None:
        return prior
    if not family.steepness.error and family.steepness.has_value:
        return family.steepness.value
    allowed = family.profile.steepness_range(kink=False)
    return knowledge("steepness", family.steepness, allowed, prior)


def _needs_prior(family: Family) -> bool:
    return family.steepness is None or not family.steepness.has_value
