"""What the same times give if the kink is modelled in another way: as a signal, or pushed wider."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Mask, Real
from flareseis.quantities import ALL, STEEPNESS
from flareseis.seismology.forward import LoopArray, Signal
from flareseis.seismology.inversion.newton import newton
from flareseis.seismology.inversion.plan import Plan, search_range
from flareseis.seismology.inversion.space import ParameterSpace
from flareseis.seismology.problem import Problem, signal_cycles
from flareseis.text import listed, number

#: Two answers differ if a parameter does by this fraction, about the error of a good measurement.
DIFFERENT = 0.15
# Residuals that leave three digits of an isolated answer, and two of one among many.
_TOLERANCE, _ROUGH_TOLERANCE = 2e-3, 0.02


class Comparison(NamedTuple):
    """Some loops, and for each the one that has the same times in the other model, if `found`."""

    own: dict[str, Real]
    other: dict[str, Real]
    found: Mask

    @property
    def gaps(self) -> Real:
        """The greatest relative change in a parameter; infinite if there is no other loop."""
        changes = [np.abs(self.other[key] / self.own[key] - 1) for key in self.own]
        return np.where(self.found, np.max(changes, axis=0), np.inf)

    def widest(self, symbol: str) -> str:
        """In words, the other answer where it differs the most."""
        if not self.found.any():
            return "no loop nearby has these times"
        row = np.where(self.found, self.gaps, -1).argmax()
        parts: list[str] = []
        for key, own in self.own.items():
            name, unit = symbol if key == STEEPNESS else ALL[key].plain, ALL[key].unit
            before, after = number(own[row]), number(self.other[key][row])
            if before != after or len(self.own) == 1:
                verb = "" if parts else " goes"
                parts.append(f"{name}{verb} from {before} to {after} {unit}".rstrip())
        return listed(parts) or "nothing changes"


def as_signal(problem: Problem, plan: Plan) -> Plan:
    free = dict(plan.free)
    if STEEPNESS in free:
        free[STEEPNESS] = search_range(STEEPNESS, plan.family, ideal_kink=False)
    signal = Signal(signal_cycles(problem.event, problem.options))
    return replace(plan, free=free, model=plan.model._replace(signal=signal))


def compared(loops: LoopArray, other: Plan, scale: str, targets: Real | None = None) -> Comparison:
    """Move each of these loops until it fits the `other` plan. On a curve it keeps its contrast.

    Loops that do not quite fit their own plan keep their residuals there, the `targets`.
    """
    space = ParameterSpace(replace(other, limits={}, time_limits={}))
    start, is_isolated = space.points(loops), targets is None and not other.degrees_of_freedom
    roots = newton(
        space,
        start,
        _TOLERANCE if is_isolated else _ROUGH_TOLERANCE,
        targets=0.0 if targets is None else targets,
        fixed=np.broadcast_to(np.arange(len(space.axes)) < other.degrees_of_freedom, start.shape),
        fallback=space.at_zero_beta(start),
    )
    moved = space.loops(np.where(roots.found[:, np.newaxis], roots.points, start))
    keys = [*other.free_shape, scale]
    own, others = ({key: each[key] for key in keys} for each in (loops, moved))
    return Comparison(own, others, roots.found & np.isfinite(moved[scale]))


def signal_gaps(problem: Problem, plan: Plan, loops: LoopArray) -> Real:
    """How far each of these loops would move if its own times were those of a signal; 1 at most."""
    space = ParameterSpace(replace(plan, limits={}, time_limits={}))
    own = space.loops(space.points(loops))
    comparison = compared(own, as_signal(problem, plan), problem.scale, space.residuals_of(own))
    return np.minimum(comparison.gaps, 1)
