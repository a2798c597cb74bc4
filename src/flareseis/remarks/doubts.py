"""Reasons not to trust a loop, whichever method found it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Mask
from flareseis.loop.timings import Timing
from flareseis.modes.ideal.solver import LARGEST_KR

LIGHT_SPEED_KM_S = 299_792.458
#: v_Ai in km/s. Coronal loops have about 200 to 3000, so this leaves a factor of three to four.
CORONAL_SPEEDS = (50.0, 10_000.0)


class Doubt(NamedTuple):
    label: str  # on each loop
    explanation: str  # on the event


STRONG_DAMPING = Doubt(
    "strongly damped kink",
    "The kink is strongly damped: it fades before it settles into the mode that we fit, so the "
    "real edge may be much thicker, and v_Ai is less certain too",
)
NO_RESISTIVE_LIMIT = Doubt(
    "no resistive limit",
    "No resistive mode tends to the ideal kink as the resistivity vanishes, so it may not be a "
    "mode of a real loop",
)
_UNITS = "Check the units: times in minutes given as seconds, or sizes in km given as Mm"
SUPERLUMINAL = Doubt("faster than light", f"v_Ai is above the speed of light. {_UNITS}")
TOO_FAST = Doubt(
    "v_Ai far above coronal values",
    f"v_Ai is above {CORONAL_SPEEDS[1]:.0f} km/s, far more than in coronal loops. {_UNITS}; or a "
    "sausage mode or a harmonic may have been taken for the kink",
)
TOO_SLOW = Doubt(
    "v_Ai far below coronal values",
    f"v_Ai is below {CORONAL_SPEEDS[0]:.0f} km/s, far less than in coronal loops. Check the units "
    "of the times and sizes; or the oscillation is a slow mode, or is driven and no mode at all",
)


def speed_doubts(least: np.ndarray, greatest: np.ndarray) -> dict[Doubt, Mask]:
    """For ranges of v_Ai in km/s, of which no part is plausible."""
    return {
        SUPERLUMINAL: least >= LIGHT_SPEED_KM_S,
        TOO_FAST: (least > CORONAL_SPEEDS[1]) & (least < LIGHT_SPEED_KM_S),
        TOO_SLOW: greatest < CORONAL_SPEEDS[0],
    }


def beyond_verified_range(timings: Iterable[Timing], radius_over_length: float) -> Iterator[str]:
    for mode in dict.fromkeys(timing.mode for timing in timings):
        kR, most = mode.harmonic * np.pi * radius_over_length, LARGEST_KR[mode.kind]
        if kR > most:
            yield (
                f"The {mode.name} mode has k radius = {kR:.3g}, and the solver is verified only up "
                f"to {most:g}. Check the length and the radius."
            )
