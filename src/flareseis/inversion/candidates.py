"""The loops of one family that a plan allows, and how far each is from the measured times."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from flareseis.arrays import Index, Real
from flareseis.inversion.plan import Geometry, Plan
from flareseis.inversion.scan import Problems, bracketed_roots
from flareseis.loop.model import IDEAL, LoopArray, Solvers
from flareseis.loop.plasma import temperature_ratio, thermal_speed_squared
from flareseis.loop.timings import Timing
from flareseis.modes.ideal.solver import LARGEST_BETA
from flareseis.profiles import Profile

# Where the ideal solvers are verified.
CONTRAST_RANGE = (1.5, 1000.0)
#: radius / L, where two periods give it. The fattest has kR = 1.5, or 3 for a harmonic.
_THINNEST, _FATTEST = 1e-6, 1.5 / np.pi
_STEEPEST_LINK = 30  # a period goes about as L / radius; a steeper change is a jump
_FLARE_RATIO = 5.0  # T_i / T_e to start from; the times feel it so little that one update does


@dataclass(frozen=True)
class Candidates:
    """Methods take flat arrays of loops. A given `beta` takes the place of a temperature."""

    family: Profile
    plan: Plan
    solvers: Solvers = IDEAL
    beta: float | None = None

    @property
    def tolerance(self) -> float:
        """A mismatch above this is no rounding error. Weak damping is known to fewer digits."""
        times = [self.plan.times[timing] for timing in self.plan.fitted]
        return 1e-7 + 1e-10 * max(times) / min(times)

    @property
    def linked_range(self) -> tuple[float, float]:
        """The radius / L among which two periods choose."""
        highest = max(timing.mode.harmonic for timing in self.plan.used)
        return _THINNEST, min(_FATTEST, 2 * _FATTEST / highest)

    def loops(
        self,
        steepness: Real,
        contrast: Real,
        radius_over_length: Real | float | None = None,
        temperature_MK: Real | None = None,
    ) -> LoopArray:
        """With the plan's radius / L and temperature, unless others are given."""
        plan = self.plan
        size = plan.radius_over_length if radius_over_length is None else radius_over_length
        profile = self.family.with_steepness(steepness)
        cold = LoopArray(profile, contrast, size, self.solvers, plan.radius_is_outer_edge)
        sized = self._linked if plan.link and radius_over_length is None else lambda loops: loops
        temperature = plan.temperature_MK if temperature_MK is None else temperature_MK
        if temperature is not None:
            return self._heated(cold, np.broadcast_to(temperature, contrast.shape), sized)
        if not self.beta:
            return sized(cold)
        first = sized(replace(cold, beta=self.beta, temperature_ratio=_FLARE_RATIO))
        ratio = temperature_ratio(self.temperature_MK(first), plan.external_temperature_MK)
        return sized(replace(cold, beta=self.beta, temperature_ratio=np.maximum(ratio, 1)))

    @property
    def is_hot(self) -> bool:
        return bool(self.plan.temperature_MK or self.plan.thermometer or self.beta is not None)

    def alfven_time(self, loops: LoopArray) -> Real:
        """The R/v_Ai that fits the first time."""
        first = self.plan.fitted[0]
        return self.plan.times[first] * loops.rate(first)

    def mismatch(self, timing: Timing, loops: LoopArray) -> Real:
        """Measured over predicted time, less 1, once R/v_Ai fits the first time."""
        alfven_time = self.alfven_time(loops)
        alfven_time = np.where(alfven_time > 0, alfven_time, np.nan)  # 0 for a trapped first mode
        return self.plan.times[timing] * loops.rate(timing) / alfven_time - 1

    def radius_km(self, loops: LoopArray) -> Real | float | None:
        """The observed radius, or that which the length implies. A thin tube's is only nominal."""
        plan = self.plan
        if plan.radius_km and plan.geometry is not Geometry.THIN_TUBE:
            return plan.radius_km
        if plan.length_km and np.all(loops.radius_over_length):
            return plan.length_km * loops.radius_over_length
        return None

    def alfven_speed(self, loops: LoopArray) -> Real:
        """In km/s, where there is a `radius_km`. It is infinite for a trapped first mode."""
        radius_km = self.radius_km(loops)
        assert radius_km is not None
        with np.errstate(divide="ignore"):
            return loops.unit_km(radius_km) / self.alfven_time(loops)

    def temperature_MK(self, loops: LoopArray) -> Real:
        with np.errstate(invalid="ignore"):
            return loops.beta * self.alfven_speed(loops) ** 2 / thermal_speed_squared(1)

    def _linked(self, loops: LoopArray) -> LoopArray:
        """At the radius / L that gives the two periods their measured ratio; NaN if none does."""
        link = self.plan.link
        assert link

        def mismatch(log_size: Real, which: Index) -> Real:
            trial = replace(loops.take(which), radius_over_length=np.exp(log_size))
            return np.log1p(self.mismatch(link, trial))  # nearly linear for two kinds of mode

        ends = np.log(self.linked_range)
        log_size = _roots_between(mismatch, ends, len(loops.contrast), _STEEPEST_LINK)
        return replace(loops, radius_over_length=np.exp(log_size))

    def _heated(
        self, cold: LoopArray, temperature: Real, sized: Callable[[LoopArray], LoopArray]
    ) -> LoopArray:
        """At the beta that this temperature gives with the v_Ai that fits at that beta, or NaN.

        1 / v_Ai^2 grows almost linearly with beta, so the root takes few steps.
        """
        ratio = temperature_ratio(temperature, self.plan.external_temperature_MK)
        cold = replace(cold, temperature_ratio=np.where(ratio >= 1, ratio, np.nan))
        thermal = thermal_speed_squared(temperature)

        def excess(beta: Real, which: Index) -> Real:
            trial = sized(replace(cold.take(which), beta=beta))
            return thermal[which] / self.alfven_speed(trial) ** 2 - beta

        beta = _roots_between(excess, np.array([0, LARGEST_BETA]), len(temperature))
        return sized(replace(cold, beta=beta))


def _roots_between(function: Problems, ends: Real, count: int, steepest: float = np.inf) -> Real:
    """For `count` problems that share one bracket."""
    values = np.array([function(np.full(count, end), np.arange(count)) for end in ends])
    return bracketed_roots(function, ends.repeat(count).reshape(2, -1), values, 1e-7, steepest)
