"""A time series in seconds, its windows, and the damped oscillation that is fitted to them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

FEWEST_POINTS = 24  # twice as many as the trend and one oscillation have parameters

_SHORTEST_DRIFTED = 0.1  # of its first value: a falling period must stay above zero
_SINGLE_PRECISION = 3e-7  # relative; values that differ by less may have been equal


@dataclass(frozen=True)
class Series:
    """The times rise strictly. Only the ratios of the errors matter, as their level is fitted."""

    times: np.ndarray
    values: np.ndarray
    errors: np.ndarray
    known: np.ndarray  # columns that describe another oscillation, and are fitted like the trend
    peak: float  # the time of the greatest value in the whole series

    def __len__(self) -> int:
        return len(self.times)

    @property
    def start(self) -> float:
        return float(self.times[0])

    @property
    def end(self) -> float:
        return float(self.times[-1])

    @property
    def duration(self) -> float:
        return self.end - self.start

    @cached_property
    def cadence(self) -> float:
        return float(np.median(np.diff(self.times)))

    @property
    def resolution(self) -> float:
        """The step to which the values were rounded. It is tiny if they were not."""
        steps, least = np.abs(np.diff(self.values)), _SINGLE_PRECISION * np.median(abs(self.values))
        # Where a value repeats, the least change is one step, even if the levels are uneven.
        gaps = np.diff(np.sort(np.append(steps, 0))) if steps.all() else steps
        return float(min(gaps[gaps > least], default=least))

    def __getitem__(self, rows: slice | np.ndarray) -> Self:
        columns = self.times, self.values, self.errors, self.known
        times, values, errors, known = (column[rows] for column in columns)
        return type(self)(times, values, errors, known, self.peak)

    def between(self, start: float, end: float) -> Self:
        first, last = np.searchsorted(self.times, start), np.searchsorted(self.times, end, "right")
        return self[first:last]

    def given(self, known: np.ndarray) -> Self:
        return replace(self, known=known)

    def beside(self, wave: "Wave") -> Self:
        """With this wave known, to within small changes of its period and its envelope."""
        return self.given(wave.neighbourhood(self.times, 2))

    def binned(self, most: int) -> Self:
        """Averaged over a whole number of cadences, to leave about `most` points or fewer."""
        if len(self) <= most:
            return self
        cadences = np.round((self.times - self.start) / self.cadence)
        return self.averaged(cadences // np.ceil(len(self) / most))

    def averaged(self, bins: np.ndarray) -> Self:
        """The weighted means of the runs of points that have the same label in `bins`."""
        firsts = np.flatnonzero(np.diff(bins, prepend=-np.inf))
        weights = self.errors**-2
        totals = np.add.reduceat(weights, firsts)
        columns = np.column_stack([self.times - self.start, self.values, self.known])
        means = np.add.reduceat(columns * weights[:, None], firsts) / totals[:, None]
        return type(self)(
            self.start + means[:, 0], means[:, 1], totals**-0.5, means[:, 2:], self.peak
        )


EXPONENTIAL, GAUSSIAN = ENVELOPES = ("exponential", "gaussian")


class Wave(NamedTuple):
    """E(t) [a cos(phi) + b sin(phi)] at a time t after the onset, and zero before it.

    E is exp(-t / tau) or exp(-t^2 / 2 tau^2). With x = t / P, the phase is
    phi = 2 pi ln(1 + drift x) / drift, which is 2 pi x without a drift.
    P, the rate and the drift may be arrays, for many waves at once.
    """

    onset: float
    period: Any  # at the onset
    rate: Any  # 1 / tau; negative if the wave grows
    drift: Any = 0.0  # dP/dt
    envelope: str = EXPONENTIAL

    def columns(self, times: np.ndarray) -> np.ndarray:
        """The cosine and the sine, with the shape (times, 2) or (times, 2, waves)."""
        elapsed = np.maximum(times - self.onset, 0)
        decay = np.multiply.outer(elapsed, self.rate)
        if self.envelope == GAUSSIAN:
            decay = decay * np.abs(decay) / 2
        cycles = np.divide.outer(elapsed, self.period)
        if np.any(self.drift):
            change = np.maximum(self.drift * cycles, _SHORTEST_DRIFTED - 1)
            cycles *= np.divide(
                np.log1p(change), change, out=np.ones_like(change), where=change != 0
            )
        envelope, phase = np.exp(-decay), 2 * np.pi * (cycles - np.rint(cycles))
        envelope[times < self.onset] = 0
        if phase.ndim > 1:  # the sines of many waves take most of the time, in double precision
            phase = phase.astype(np.float32)
        return np.stack([envelope * np.cos(phase), envelope * np.sin(phase)], axis=1)

    def overtone(self, number: float) -> "Wave":
        """The wave whose phase runs so many times as fast."""
        return self._replace(period=self.period / number, drift=self.drift / number)

    def neighbourhood(self, times: np.ndarray, order: int = 1) -> np.ndarray:
        """Columns that span this wave times a polynomial. The first order changes P and tau."""
        columns = self._replace(rate=max(self.rate, 0)).columns(times)
        cycles = ((times - self.onset) / self.period)[:, None]
        return np.hstack([columns * cycles**power for power in range(order + 1)])
