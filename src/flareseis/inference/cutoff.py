"""The part of the contrast's prior in which the sausage modes leak, or are trapped, as measured.

Spanning only that part wastes no samples, and straightens the ridges that hug the cutoff.
"""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from flareseis.arrays import Real
from flareseis.inference.forms import Knowledge, drawn
from flareseis.loop.model import Loops
from flareseis.loop.timings import SAUSAGE, Mode
from flareseis.modes.ideal.solver import scaled_cutoff
from flareseis.problem import Problem
from flareseis.profiles import Profile
from flareseis.quantities import CONTRAST, STEEPNESS

_NODES_PER_E_FOLD = 60
# Factors on the cutoff, so that no loop is left out: ten times the error of interpolation, and
# more than gas pressure can shift it.
_MARGIN, _HOT_MARGIN = 1 + 1e-4, 1.25
_LEAST_SHARE = 1e-9


class ContrastShare:
    """Below the cutoff, kR sqrt(contrast - 1) is less than a function of the steepness alone."""

    def __init__(self, problem: Problem, known: Mapping[str, Knowledge]) -> None:
        self._contrast, self._margin = known[CONTRAST], _HOT_MARGIN if problem.is_hot else _MARGIN
        damping = {
            timing.mode: measured
            for timing, measured in problem.times.items()
            if timing.mode.kind == SAUSAGE and not timing.is_period
        }
        leaky = [mode for mode, x in damping.items() if x.has_value or x.high < np.inf]
        self._leaky = max(leaky, default=None)
        self._trapped = min((mode for mode, x in damping.items() if np.isinf(x.low)), default=None)
        if self._leaky or self._trapped:
            low, high = np.log(drawn(known.get(STEEPNESS, 1.0), np.array([0.0, 1.0])))
            self._nodes, self._cutoffs = _cutoffs(problem.family, low, high)

    def of(self, loops: Loops) -> tuple[Real, Real]:
        """Where that part begins, and its size, as fractions of the prior."""
        first = self._fraction(loops, self._trapped, 1 / self._margin, otherwise=0)
        last = self._fraction(loops, self._leaky, self._margin, otherwise=1)
        return np.minimum(first, 1 - _LEAST_SHARE), np.maximum(last - first, _LEAST_SHARE)

    def _fraction(self, loops: Loops, mode: Mode | None, margin: float, otherwise: int) -> Real:
        """Of the prior below the cutoff of this mode; `otherwise` where that is not known."""
        if mode is None or isinstance(self._contrast, int | float):
            return np.full(len(loops[CONTRAST]), float(otherwise))
        steepness = np.nan_to_num(np.log(loops.profile.steepness))
        cutoff = np.interp(steepness, self._nodes, self._cutoffs)
        with np.errstate(divide="ignore"):
            contrast = 1 + (cutoff * margin / loops.kR(mode)) ** 2
        return np.clip(np.nan_to_num(self._contrast.fraction_below(contrast), nan=otherwise), 0, 1)


@lru_cache(maxsize=32)  # for the next event of a table
def _cutoffs(family: Profile, low: float, high: float) -> tuple[Real, Real]:
    """ln(steepness) between these ends, and the scaled cutoff there."""
    nodes = np.linspace(low, high, 2 + int(_NODES_PER_E_FOLD * (high - low)))
    cutoffs = scaled_cutoff(family.with_steepness(np.exp(nodes)), strict=False)
    return nodes, np.broadcast_to(cutoffs, nodes.shape)
