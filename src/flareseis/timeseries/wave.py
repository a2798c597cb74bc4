"""The damped oscillation that is fitted."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import exprel

EXPONENTIAL, GAUSSIAN = ENVELOPES = ("exponential", "gaussian")


class Wave(NamedTuple):
    """E(t) [a cos(phi) + b sin(phi)] at a time t after the onset, and zero before it.

    E is exp(-t / tau) or exp(-t^2 / 2 tau^2). With x = t / P, the phase is
    phi = 2 pi (1 - exp(-drift x)) / drift, which is 2 pi x without a drift.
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
            cycles = cycles * exprel(np.minimum(-self.drift * cycles, 10))
        envelope, phase = np.exp(-decay), 2 * np.pi * cycles
        envelope[times < self.onset] = 0
        return np.stack([envelope * np.cos(phase), envelope * np.sin(phase)], axis=1)

    def neighbourhood(self, times: np.ndarray, order: int = 1) -> np.ndarray:
        """Columns that span this wave times a polynomial. The first order changes P and tau."""
        columns = self._replace(rate=max(self.rate, 0)).columns(times)
        cycles = ((times - self.onset) / self.period)[:, None]
        return np.hstack([columns * cycles**power for power in range(order + 1)])
