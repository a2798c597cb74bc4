"""The times of solved shapes against their time scale, and the scales that the prior allows.

The scale is T = R / v_Ai for a cold loop and R / v_f for a hot one. Arrays are (loop, node), and
ratios of times to the scale have the measurements along a further axis.
"""

import numpy as np

from flareseis.arrays import Mask, Real
from flareseis.inference.heat import LARGEST_SHARE, HotTimes, frequencies, time_ratios, undamped
from flareseis.inference.priors import Prior
from flareseis.inference.shapes import Shapes
from flareseis.inference.timing_data import Gaussians, Ratios, TimingData
from flareseis.loop.plasma import SOUND_OVER_BETA, thermal_speed_squared
from flareseis.problem import Problem
from flareseis.quantities import LONGITUDINAL_TIME, SPEED, TEMPERATURE


class Scaled:
    """`prior` is that of the problem's scale. Hot loops are first solved at the given `share`."""

    def __init__(
        self, shapes: Shapes, problem: Problem, data: TimingData, prior: Prior, share: float
    ) -> None:
        self.shapes, self._key, self._prior = shapes, problem.scale, prior
        self._R_per_radius = np.reshape(1 / shapes.loops.radius_over_R, (-1, 1))
        self._mean = shapes.sizes.radius_mean[:, None]
        self._sound_time = np.full_like(self._mean, np.inf)  # R / c_s for each km of radius
        self.hot: HotTimes | None = None
        timings = list(problem.times)
        if not problem.is_hot:
            self._cold = time_ratios(frequencies(shapes.loops, timings), timings)[:, None]
            return
        sound = np.sqrt(SOUND_OVER_BETA * thermal_speed_squared(shapes.loops[TEMPERATURE]))
        self._sound_time = self._R_per_radius / sound[:, None]

        def best_share(at_share: Ratios) -> tuple[Real, Real]:
            best, width = self._best_hot_scale(data.rough, at_share, self._mean)
            allowed = np.clip(best, *self.scale_limits(self._mean))
            return self.share(allowed, self._mean)[:, 0], (width / allowed)[:, 0]

        self.hot = HotTimes(shapes.loops, timings, best_share, share)

    @property
    def is_refused(self) -> Mask:
        return np.isnan(self.ratios(self._mean, self._mean).sum(axis=(1, 2)))

    def ratios(self, scale: Real, radius: Real) -> Real:
        return undamped(
            self.hot.interpolated(self.share(scale, radius)) if self.hot else self._cold
        )

    def best_scale(self, terms: Gaussians, radius: Real) -> tuple[Real, Real]:
        if self.hot:
            return self._best_hot_scale(terms, self.hot.interpolated, radius)
        return terms.best_scale(undamped(self._cold))

    def _best_hot_scale(
        self, terms: Gaussians, at_share: Ratios, radius: Real
    ) -> tuple[Real, Real]:
        start = self._sound_time * radius / 2
        return terms.best_hot_scale(lambda scale: at_share(self.share(scale, radius)), start)

    def share(self, scale: Real, radius: Real) -> Real:
        """c_s^2 / v_f^2."""
        return (scale / (self._sound_time * radius)) ** 2

    def scale_of(self, alfven_time: Real, radius: Real) -> Real:
        return alfven_time / np.sqrt(1 + self.share(alfven_time, radius))

    def alfven_time(self, scale: Real, radius: Real) -> Real:
        return scale / np.sqrt(1 - self.share(scale, radius))

    def parameter(self, alfven_time: Real, radius: Real) -> Real:
        """The quantity on which the prior is set: v_Ai, L / v_Ai or T itself."""
        unit = self._unit(radius)
        return unit / alfven_time if self._key == SPEED else alfven_time / unit

    def scale_limits(self, radius: Real) -> tuple[Real, Real]:
        """Those of the prior, and of the beta up to which the solver is verified."""
        low, high, _ = self._prior
        ends = (1 / high, 1 / low) if self._key == SPEED else (low, high)
        hottest = np.sqrt(LARGEST_SHARE) * self._sound_time * radius
        scales = (self.scale_of(self._unit(radius) * end, radius) for end in ends)
        earliest, latest = (np.minimum(scale, hottest) for scale in scales)
        return earliest, latest

    def _unit(self, radius: Real) -> Real:
        """T where the parameter is 1."""
        if self._key == SPEED:
            return radius * self._R_per_radius
        if self._key == LONGITUDINAL_TIME:
            return self.shapes.sizes.ratio[:, None] * self._R_per_radius * np.ones_like(radius)
        return np.ones_like(radius)
