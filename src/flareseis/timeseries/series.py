"""A time series in seconds, and the stretches of it that are fitted."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.ndimage import median_filter

FEWEST_POINTS = 24  # twice as many as the trend and one oscillation have parameters

_SPIKE_HEIGHT = 5.5  # in typical steps between samples; for white noise a step is 0.95 sigma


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

    def __getitem__(self, rows: slice | np.ndarray) -> Self:
        columns = self.times, self.values, self.errors, self.known
        times, values, errors, known = (column[rows] for column in columns)
        return type(self)(times, values, errors, known, self.peak)

    def between(self, start: float, end: float) -> Self:
        first, last = np.searchsorted(self.times, start), np.searchsorted(self.times, end, "right")
        return self[first:last]

    def given(self, known: np.ndarray) -> Self:
        return replace(self, known=known)

    def binned(self, most: int) -> Self:
        """Averaged over a whole number of cadences, to leave about `most` points or fewer."""
        if len(self) <= most:
            return self
        cadences = np.round((self.times - self.start) / self.cadence)
        return self.averaged(cadences // np.ceil(len(self) / most))

    def averaged(self, bins: np.ndarray) -> Self:
        """The weighted means of the runs of points that have the same label in `bins`."""
        firsts = np.unique(bins, return_index=True)[1]
        weights = self.errors**-2
        totals = np.add.reduceat(weights, firsts)
        columns = np.column_stack([self.times - self.start, self.values, self.known])
        means = np.add.reduceat(columns * weights[:, None], firsts) / totals[:, None]
        return type(self)(
            self.start + means[:, 0], means[:, 1], totals**-0.5, means[:, 2:], self.peak
        )

    def spikes(self) -> np.ndarray:
        """Which points stand out, alone or in pairs, from the scatter on both sides of them."""
        height = np.abs(self.values - median_filter(self.values, 5, mode="mirror"))
        steps = np.abs(np.diff(self.values, append=self.values[-2]))
        before = median_filter(steps, 11, mode="mirror", origin=5)
        after = median_filter(steps, 11, mode="mirror", origin=-5)
        around = median_filter(steps, min(51, len(self) - 1), mode="mirror")
        scatter = np.max([before, after, around], axis=0)
        return (height > _SPIKE_HEIGHT * scatter) & (scatter > 0)
