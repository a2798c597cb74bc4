"""The times of hot loops of one shape, against their time scale.

At a given temperature, beta depends on v_Ai, so v_Ai no longer just scales time. It nearly does in
terms of the fast speed v_f^2 = v_Ai^2 + c_s^2: with the time scale R / v_f, omega^2 is almost
linear in the share w = c_s^2 / v_f^2 of the gas pressure. So each loop is solved at the w that
fits it and at one other, and the line through those two serves for the rest.
"""

from collections.abc import Callable, Sequence

import numpy as np

from flareseis.arrays import Complex, Index, Real
from flareseis.inference.timing_data import UNDAMPED
from flareseis.loop.model import Loops
from flareseis.loop.plasma import SOUND_OVER_BETA, stiffening
from flareseis.loop.timings import Timing
from flareseis.modes.ideal.solver import LARGEST_BETA
from flareseis.quantities import BETA, CONTRAST, TEMPERATURE_RATIO

LARGEST_SHARE = SOUND_OVER_BETA * LARGEST_BETA / (1 + SOUND_OVER_BETA * LARGEST_BETA)
_LEAST_SPACING = 0.01  # of the two values of w
_MOST_SECANT_STEPS = 3


def frequencies(loops: Loops, timings: Sequence[Timing]) -> Complex:
    """That of each time's mode, by (loop, time). A trapped mode's seems to grow."""
    omega = [
        loops.frequency(t) if t.is_period else loops.frequency(t).real - 1j * loops.signed_rate(t)
        for t in timings
    ]
    return np.stack(omega, axis=-1)


def time_ratios(omega: Complex, timings: Sequence[Timing]) -> Real:
    """The times in the unit of 1 / omega, along the last axis; NaN where a mode is refused.

    A trapped mode's damping time is negative, until `undamped` has been applied.
    """
    rates = np.where([t.is_period for t in timings], omega.real / (2 * np.pi), -omega.imag)
    return 1 / np.where(rates == 0, 1 / UNDAMPED, rates)


def undamped(ratios: Real) -> Real:
    return np.where(ratios < 0, UNDAMPED, ratios)


def beta_of(share: Real) -> Real:
    return share / (1 - share) / SOUND_OVER_BETA


class HotTimes:
    """The secant method finds the w that fits each loop, from the `start` or else from 0.

    `best_share` maps a function from w to time ratios onto that w, and the relative error of
    the scale. The steps end once the line's error is likely to be well below that.
    """

    def __init__(
        self,
        cold: Loops,
        timings: Sequence[Timing],
        best_share: Callable[[Callable[[Real], Real]], tuple[Real, Real]],
        start: float,
    ) -> None:
        self._cold, self._timings = cold, timings
        which = np.arange(len(cold[CONTRAST]))
        # Each loop's latest w and the one before, and (omega R / v_f)^2 at them by (loop, time)
        self._shares = np.full((2, len(which)), start)
        self._squares = np.empty((2, len(which), len(timings)), complex)
        self._solve(which, self._shares[0])
        if start and (refused := np.flatnonzero(np.isnan(self._squares[0]).any(axis=1))).size:
            self._solve(refused, np.zeros(len(refused)))
        self._estimate_slope()

        for step in range(_MOST_SECANT_STEPS):
            wanted, precision = best_share(self.interpolated)
            error = np.abs(wanted - self._shares).prod(axis=0)  # NaN once a loop is refused
            which = np.flatnonzero(error > (precision / 2 if step else -1))
            if not which.size:
                break
            latest, wanted = self._shares[0, which], wanted[which]
            beside = latest + np.where(latest < _LEAST_SPACING, 1, -1) * _LEAST_SPACING
            self._shares[1, which], self._squares[1, which] = latest, self._squares[0, which]
            self._solve(which, np.where(np.abs(wanted - latest) > _LEAST_SPACING, wanted, beside))

    def interpolated(self, share: Real) -> Real:
        """The times in units of R / v_f, (loop, node, measurement), at shares (loop, node)."""
        (near, far), (here, there) = self._shares[..., None], self._squares[:, :, None]
        along = (np.minimum(share, LARGEST_SHARE) - near) / (far - near)
        with np.errstate(invalid="ignore"):
            omega = np.sqrt(here + along[..., None] * (there - here))
        return time_ratios(omega, self._timings)

    def exact(self, share: Real) -> Real:
        """The same from the solver, for one node a loop. It ends the interpolation."""
        self._solve(np.arange(len(share)), np.minimum(share[:, 0], LARGEST_SHARE))
        return undamped(time_ratios(np.sqrt(self._squares[0]), self._timings))[:, None]

    def latest(self) -> Loops:
        """The loops at the beta for which each was last solved."""
        return self._cold.changed({BETA: beta_of(self._shares[0])})

    def _solve(self, which: Index, share: Real) -> None:
        omega = frequencies(self._cold.take(which).changed({BETA: beta_of(share)}), self._timings)
        self._shares[0, which], self._squares[0, which] = share, omega**2 * (1 - share)[:, None]

    def _estimate_slope(self) -> None:
        """Until there is a second solution, omega^2 is taken to go as 1 + s beta; at w = 1 then."""
        contrast, ratio = self._cold[CONTRAST], self._cold[TEMPERATURE_RATIO]
        each = (stiffening(timing.mode, contrast, ratio) for timing in self._timings)
        s = np.column_stack(np.broadcast_arrays(*each, contrast))[:, :-1] / SOUND_OVER_BETA
        share = self._shares[0, :, None]
        self._shares[1], self._squares[1] = 1, self._squares[0] * s / (1 - share + s * share)
