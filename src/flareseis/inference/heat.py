"""The times of hot loops of one shape, against their time scale.

At a given temperature, beta depends on v_Ai, so v_Ai no longer just scales time. It nearly does in
terms of the fast speed v_f^2 = v_Ai^2 + c_s^2: with the time scale R / v_f, the frequencies depend
only weakly and smoothly on the share w = c_s^2 / v_f^2 of the gas pressure. So each loop is solved
cold and at two values of w next to the one that fits, and omega^2 is interpolated between them.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from flareseis.arrays import Complex, Real
from flareseis.inference.timing_data import UNDAMPED
from flareseis.loop.model import LoopArray
from flareseis.loop.timings import Mode, Timing
from flareseis.modes.ideal.solver import LARGEST_BETA
from flareseis.modes.medium import ADIABATIC_INDEX

SOUND_OVER_BETA = ADIABATIC_INDEX / 2  # c_s^2 / (beta v_Ai^2)
LARGEST_SHARE = SOUND_OVER_BETA * LARGEST_BETA / (1 + SOUND_OVER_BETA * LARGEST_BETA)
_SPACING = 0.08  # the least between two nodes in w, about what errors of 5 % span


def time_ratios(frequency: Callable[[Mode], Complex], timings: Sequence[Timing]) -> Real:
    """Each time in the frequencies' unit of time, along a last axis; NaN where a mode is lost."""
    omega = {mode: frequency(mode) for mode in {timing.mode for timing in timings}}
    ratios = [
        2 * np.pi / omega[t.mode].real
        if t.is_period
        else 1 / np.maximum(-omega[t.mode].imag, 1 / UNDAMPED)
        for t in timings
    ]
    return np.stack(ratios, axis=-1)


def beta_of(share: Real) -> Real:
    return share / (1 - share) / SOUND_OVER_BETA


class HotTimes:
    """`best_share` maps a function from w to time ratios onto the w that fits each loop best."""

    def __init__(
        self,
        cold: LoopArray,
        timings: Sequence[Timing],
        best_share: Callable[[Callable[[Real], Real]], Real],
    ) -> None:
        self._cold, self._timings = cold, timings
        self._shares = [np.zeros((len(cold.contrast), 1))]
        self._solved = [cold]
        first = np.clip(np.nan_to_num(best_share(self.interpolated)), 2 * _SPACING, LARGEST_SHARE)
        self._add(first)
        wanted = np.clip(np.nan_to_num(best_share(self.interpolated)), _SPACING, LARGEST_SHARE)
        upwards = (wanted > first) & (first + _SPACING < LARGEST_SHARE)
        beside = first + np.where(upwards, _SPACING, -_SPACING)
        self._add(np.where(np.abs(wanted - first) > _SPACING, wanted, beside))

    def interpolated(self, share: Real) -> Real:
        """The times in units of R / v_f, (loop, node, measurement), at shares (loop, node)."""
        share = np.minimum(share, LARGEST_SHARE)
        weights = [
            np.prod([(share - x) / (node - x) for x in self._shares if x is not node], axis=0)
            for node in self._shares
        ]

        def frequency(mode: Mode) -> Complex:
            omega = [loops.frequency(mode)[:, np.newaxis] for loops in self._solved]
            terms = zip(weights, omega, self._shares, strict=True)
            with np.errstate(invalid="ignore"):
                mixed = np.sqrt(sum(weight * x**2 * (1 - node) for weight, x, node in terms))
            trapped = np.all([x.imag == 0 for x in omega[1:] or omega], axis=0)
            return np.where(trapped, mixed.real, mixed)

        return time_ratios(frequency, self._timings)

    def exact(self, share: Real) -> Real:
        """The same from the solver, for one node a loop."""
        loops = replace(self._cold, beta=beta_of(np.minimum(share[:, 0], LARGEST_SHARE)))
        return time_ratios(
            lambda mode: loops.frequency(mode)[:, np.newaxis] * np.sqrt(1 - share), self._timings
        )

    def _add(self, share: Real) -> None:
        self._shares.append(share)
        self._solved.append(replace(self._cold, beta=beta_of(share[:, 0])))
