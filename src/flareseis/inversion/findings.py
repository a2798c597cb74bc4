"""What the search of one family finds."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from flareseis.arrays import Mask
from flareseis.inversion.bounds import Bounds
from flareseis.inversion.candidates import Candidates
from flareseis.inversion.columns import Columns
from flareseis.loop.timings import Timing


class Miss(NamedTuple):
    """The time that no loop has, and its range over the loops that fit the times before it."""

    timing: Timing
    reachable: tuple[float, float]


@dataclass(eq=False)
class Findings:
    """One family's share of an inversion. With nothing found and no `miss`, limits are why."""

    candidates: Candidates
    pieces: list[Columns] = field(default_factory=list)  # of the curve, with `curve_end`
    solutions: Columns = field(default_factory=dict)
    bounds: Bounds = field(default_factory=dict)
    miss: Miss | None = None
    period_ratios: list[float] = field(default_factory=list)  # if the link is out of reach
    temperatures: list[float] = field(default_factory=list)  # that fit, if the given does not
    may_be_incomplete: bool = False
    # For each part of the answer, once it has been examined:
    doubts: list[dict[Any, Mask]] = field(default_factory=list)
    thin_from: list[float] = field(default_factory=list)  # length / radius

    @property
    def answer(self) -> list[Columns]:
        """The loops that fit all that was to be fitted."""
        if self.candidates.plan.unknowns_left:
            return self.pieces
        return [self.solutions] if self.solutions else []
