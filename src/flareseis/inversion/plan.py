"""What an inversion fits and what it takes as known. `choose.py` makes a plan for an event."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from flareseis.loop.model import Model
from flareseis.loop.timings import KINK, Timing
from flareseis.profiles import Profile
from flareseis.quantities import BY_KEY, STEEPNESS, TEMPERATURE, Range


@dataclass(frozen=True)
class Plan:
    """The first of the `times` fixes R/v_Ai, and each further one is a condition on those `free`.

    Parameters go by the keys of `quantities.py`. `links` are the periods that are fitted in order
    to give L / radius or the scale height, and the `thermometer` is fitted to give the temperature.
    """

    family: Profile
    times: Mapping[Timing, float]  # in seconds
    free: Mapping[str, Range]  # with their search ranges
    fixed: Mapping[str, float]
    model: Model = field(default_factory=Model)
    limits: Mapping[str, Range] = field(default_factory=dict)  # measured, on free parameters
    time_limits: Mapping[Timing, Range] = field(default_factory=dict)
    links: tuple[Timing, ...] = ()
    thermometer: Timing | None = None

    @property
    def first(self) -> Timing:
        return next(iter(self.times))

    @property
    def last(self) -> Timing:
        return list(self.times)[-1]

    @property
    def conditions(self) -> list[Timing]:
        return list(self.times)[1:]

    @property
    def shape_times(self) -> list[Timing]:
        """The first time, and those that are fitted to give the steepness and the contrast."""
        return [timing for timing in self.times if timing not in (*self.links, self.thermometer)]

    @property
    def used(self) -> list[Timing]:
        """The times in the order in which results list them."""
        return [*self.shape_times, *(t for t in self.times if t not in self.shape_times)]

    @property
    def freedom(self) -> int:
        """0 gives isolated loops, 1 gives curves, and more gives bounds."""
        return len(self.free) - len(self.conditions)

    @property
    def is_hot(self) -> bool:
        return TEMPERATURE in self.free or TEMPERATURE in self.fixed

    @property
    def uses_kink(self) -> bool:
        return any(timing.mode.kind == KINK for timing in self.times)

    def without_last_time(self) -> "Plan":
        return replace(self, times={t: x for t, x in self.times.items() if t != self.last})


def search_range(key: str, family: Profile, *, ideal_kink: bool) -> Range:
    """A family's range of steepness is narrower where the kink's quasi-mode must be found."""
    ends = family.steepness_range(kink=ideal_kink) if key == STEEPNESS else BY_KEY[key].search
    assert ends
    return ends
