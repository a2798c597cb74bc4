"""What the search of one family finds."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.inversion.plan import Plan
from flareseis.loop.model import Loops
from flareseis.loop.refusals import Refusals
from flareseis.loop.timings import Timing
from flareseis.quantities import Range

#: [least, greatest] by the key of a result; None is an open end.
Bounds = dict[str, list[float | None]]


class Piece(NamedTuple):
    """Isolated loops, or loops in order along a curve with the reasons for its two ends."""

    loops: Loops
    ends: tuple[str | None, str | None] = (None, None)


class Miss(NamedTuple):
    """The time that no loop has, and its range over the loops that fit the times before it."""

    timing: Timing
    reachable: Range

    @classmethod
    def among(cls, timing: Timing, times: Real) -> "Miss":
        return cls(timing, (float(np.fmin.reduce(times)), float(np.fmax.reduce(times))))


@dataclass(eq=False)
class Findings:
    """One family's share of an inversion."""

    plan: Plan
    pieces: list[Piece] = field(default_factory=list)  # of the curve
    solutions: Piece | None = None
    bounds: Bounds = field(default_factory=dict)
    refusals: Refusals = field(default_factory=Refusals)
    miss: Miss | None = None  # if the search has seen why it found nothing

    @property
    def answer(self) -> list[Piece]:
        """The loops that fit all that was to be fitted."""
        if self.plan.freedom:
            return self.pieces
        return [self.solutions] if self.solutions else []

    @property
    def is_empty(self) -> bool:
        return not (self.answer or self.bounds)
