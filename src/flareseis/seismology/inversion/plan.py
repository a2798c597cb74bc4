"""What an inversion fits and what it takes as known. `choose.py` makes a plan for an event."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from flareseis.profiles import Profile
from flareseis.quantities import (
    ALL,
    CONTRAST,
    KINK,
    STEEPNESS,
    TEMPERATURE,
    ModeTime,
    Range,
)
from flareseis.seismology.forward import ModelOptions


@dataclass(frozen=True)
class Plan:
    """The first of the `times` fixes R/v_Ai, and each further one is a condition on those `free`.

    Parameters go by the keys of `quantities.py`. `geometry_constraints` are the periods that are
    fitted to give L / radius or the scale height, and the `temperature_constraint` is the time that
    is fitted to give the temperature.
    """

    family: Profile
    times: Mapping[ModeTime, float]  # in seconds
    free: Mapping[str, Range]  # with their search ranges
    fixed: Mapping[str, float]
    model: ModelOptions = field(default_factory=ModelOptions)
    limits: Mapping[str, Range] = field(default_factory=dict)  # measured, on free parameters
    time_limits: Mapping[ModeTime, Range] = field(default_factory=dict)
    geometry_constraints: tuple[ModeTime, ...] = ()
    temperature_constraint: ModeTime | None = None

    @property
    def first(self) -> ModeTime:
        return next(iter(self.times))

    @property
    def last(self) -> ModeTime:
        return list(self.times)[-1]

    @property
    def conditions(self) -> list[ModeTime]:
        return list(self.times)[1:]

    @property
    def shape_times(self) -> list[ModeTime]:
        """The first time, and those that are fitted to give the steepness and the contrast."""
        constraints = (*self.geometry_constraints, self.temperature_constraint)
        return [timing for timing in self.times if timing not in constraints]

    @property
    def used(self) -> list[ModeTime]:
        """The times in the order in which results list them."""
        return [*self.shape_times, *(t for t in self.times if t not in self.shape_times)]

    @property
    def degrees_of_freedom(self) -> int:
        """0 gives isolated loops, 1 gives curves, and more gives bounds."""
        return len(self.free) - len(self.conditions)

    @property
    def is_hot(self) -> bool:
        return TEMPERATURE in self.free or TEMPERATURE in self.fixed

    @property
    def uses_kink(self) -> bool:
        return any(timing.mode.kind == KINK for timing in self.times)

    @property
    def free_shape(self) -> list[str]:
        """Which of the steepness and the contrast are sought."""
        return [key for key in (STEEPNESS, CONTRAST) if key in self.free]

    def without_last_time(self) -> "Plan":
        return replace(self, times={t: x for t, x in self.times.items() if t != self.last})


def search_range(key: str, family: Profile, *, ideal_kink: bool) -> Range:
    """A family's range of steepness is narrower where the kink's quasi-mode must be found."""
    ends = family.steepness_range(kink=ideal_kink) if key == STEEPNESS else ALL[key].search
    assert ends
    return ends
