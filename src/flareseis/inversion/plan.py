"""What an inversion fits and what it takes as known. `choose.py` makes a plan for an event."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from flareseis.loop.model import THIN_TUBE
from flareseis.loop.timings import KINK, Mode, Timing

STEEPNESS, CONTRAST = "steepness", "contrast"


class Geometry(Enum):
    """Where radius / L comes from."""

    MEASURED = auto()
    FROM_PERIODS = auto()
    THIN_LOOP = auto()  # 0, for a sausage mode
    THIN_TUBE = auto()  # next to 0, for a kink mode


@dataclass(frozen=True)
class Plan:
    """The first `fitted` time fixes R/v_Ai, and each further one is a condition on those `free`.

    Where a size is missing, `link` is a period whose ratio to the first time gives radius / L.
    `limits` are (least, greatest) values by the key that results use.
    """

    times: Mapping[Timing, float]  # all that were measured, in seconds
    fitted: tuple[Timing, ...]
    length_km: float | None = None
    radius_km: float | None = None
    link: Timing | None = None
    free: tuple[str, ...] = (STEEPNESS, CONTRAST)
    fixed: Mapping[str, float] = field(default_factory=dict)
    limits: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    limited_modes: tuple[Mode, ...] = ()  # whose times have limits
    electron_density_cm3: float | None = None
    temperature_MK: float | None = None  # only if a size gives v_Ai, and so beta
    external_temperature_MK: float | None = None
    thermometer: Timing | None = None  # the time that is fitted by an unknown temperature
    radius_is_outer_edge: bool = True

    @property
    def geometry(self) -> Geometry:
        if self.length_km and self.radius_km:
            return Geometry.MEASURED
        if self.link:
            return Geometry.FROM_PERIODS
        return Geometry.THIN_TUBE if self.uses_kink else Geometry.THIN_LOOP

    @property
    def is_thin(self) -> bool:
        return self.geometry in (Geometry.THIN_LOOP, Geometry.THIN_TUBE)

    @property
    def radius_over_length(self) -> float:
        """As measured or assumed; not for a plan with a link."""
        if self.length_km and self.radius_km:
            return self.radius_km / self.length_km
        return THIN_TUBE if self.uses_kink else 0.0

    @property
    def used(self) -> tuple[Timing, ...]:
        return (*self.fitted, *(timing for timing in (self.link, self.thermometer) if timing))

    @property
    def uses_kink(self) -> bool:
        return any(timing.mode.kind == KINK for timing in self.used)

    @property
    def checks(self) -> tuple[Timing, ...]:
        """The measured times that are not fitted, but that the loops predict."""
        return tuple(t for t in self.times if t not in self.used and self.predicts(t.mode))

    @property
    def unknowns_left(self) -> int:
        """0 gives isolated loops and 1 gives curves."""
        return 1 + len(self.free) - len(self.fitted)

    @property
    def gives_speed(self) -> bool:
        """Whether there is a size that the fitted modes feel."""
        sizes = {Geometry.THIN_LOOP: self.radius_km, Geometry.THIN_TUBE: self.length_km}
        return bool(sizes.get(self.geometry, self.length_km or self.radius_km))

    def predicts(self, mode: Mode) -> bool:
        """A thin limit holds for one kind of mode, and says nothing of the other."""
        return not self.is_thin or any(timing.mode.kind == mode.kind for timing in self.fitted)
