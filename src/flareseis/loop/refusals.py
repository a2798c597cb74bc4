"""The loops whose modes the solver refused: where they lie, and why it refused them."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from flareseis.errors import ModeNotFoundError
from flareseis.loop.model import STRICT, Loops, Status
from flareseis.loop.timings import KINK, Mode, Timing
from flareseis.profiles import Profile
from flareseis.quantities import CONTRAST, STEEPNESS

NO_SIGNAL = "the kink would couple to slow waves, or no damped cosine fits its signal"
_UNKNOWN_CAUSE = "it could not follow the mode from that of the step profile"


class Refusals:
    """A record of refused loops. It is true if there are any."""

    def __init__(self) -> None:
        self._loops: dict[Mode, list[Loops]] = defaultdict(list)

    def __bool__(self) -> bool:
        return bool(self._loops)

    def record(self, loops: Loops, timings: Iterable[Timing]) -> None:
        for timing in timings:
            if np.isnan(loops.frequency(timing)).any():
                refused = loops.status(timing) == Status.REFUSED
                if refused.any():
                    self._loops[timing.mode].append(loops.take(refused))

    def unsearched(self, keys: Iterable[str]) -> list[dict[str, Any]]:
        """For each mode, the ranges of these quantities among its refused loops, and a cause."""
        parts = []
        for mode, groups in self._loops.items():
            values = {key: np.hstack([loops[key] for loops in groups]) for key in keys}
            parts.append(
                {
                    "profile": groups[0].family.name,
                    "mode": mode.name,
                    "cause": cause_of_refusal(groups[0], mode),
                    "ranges": {key: [float(x.min()), float(x.max())] for key, x in values.items()},
                }
            )
        return parts


def cause_of_refusal(loops: Loops, mode: Mode) -> str:
    """That of the middle one of some refused loops."""
    if mode.kind == KINK and loops.model.signal:
        return NO_SIGNAL
    loop = loops.take(np.array([len(loops[CONTRAST]) // 2]))
    exact = {STEEPNESS: loop.profile.steepness} | loop.solver_arguments(mode)
    exact = {name: float(np.ravel(value)[0]) for name, value in exact.items()}
    # The events of a table are refused at nearly the same loops, which then cost one solution.
    rounded = {
        name: x if name in (STEEPNESS, CONTRAST) else float(f"{x:.1g}") for name, x in exact.items()
    }
    causes = (_cause(loops.family, mode.kind, **each) for each in (rounded, exact))
    return next(filter(None, causes), _UNKNOWN_CAUSE)


@lru_cache(maxsize=1024)
def _cause(family: Profile, kind: str, steepness: float, **arguments: float) -> str | None:
    try:
        getattr(STRICT, kind)(family.with_steepness(steepness), **arguments)
    except ModeNotFoundError as error:
        return str(error).partition(": ")[2]
    return None
