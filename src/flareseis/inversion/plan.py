"""Decide which of an event's measurements are fitted, and what stands in for missing ones."""

from enum import Enum, auto
from math import inf
from typing import NamedTuple

from flareseis.events.event import Event
from flareseis.inversion.candidates import (
    KINK_DAMPING,
    KINK_PERIOD,
    KINK_TIMES,
    SAUSAGE_DAMPING,
    SAUSAGE_PERIOD,
    SAUSAGE_TIMES,
    Model,
)
from flareseis.inversion.unresolved import FreeAspectModel, ThinTubeModel
from flareseis.loop.plasma import Geometry

# After a mode's own pair of times. The kink period says least about the profile, so it is the
# one left over as a check (Guo et al. 2016, Sect. 3.3).
_PREFERENCE = (SAUSAGE_PERIOD, KINK_DAMPING, KINK_PERIOD, SAUSAGE_DAMPING)


class Aspect(Enum):
    """Where kR comes from."""

    MEASURED = auto()
    FROM_PERIODS = auto()
    THIN_LOOP = auto()
    THIN_TUBE = auto()


class Plan(NamedTuple):
    """`fitted` names up to three times, in the order in which a `Model` uses them."""

    times: dict[str, float]
    fitted: tuple[str, ...]
    aspect: Aspect
    length_km: float | None
    radius_km: float | None
    is_step: bool

    @property
    def used(self) -> list[str]:
        """The fitted times, and any period that serves only to fix kR."""
        periods = (SAUSAGE_PERIOD, KINK_PERIOD) if self.aspect is Aspect.FROM_PERIODS else ()
        return list(dict.fromkeys((*self.fitted, *periods)))

    @property
    def is_isolated(self) -> bool:
        """Whether there are as many fitted times as unknowns."""
        return len(self.fitted) == (2 if self.is_step else 3)

    def model(self, profile_name: str) -> Model:
        times = {name: self.times[name] for name in self.fitted}
        if self.aspect is Aspect.THIN_TUBE:
            return ThinTubeModel(profile_name, times, None, length_km=self.length_km)
        if self.aspect is Aspect.FROM_PERIODS:
            return FreeAspectModel(
                profile_name,
                times,
                None,
                period_ratio=self.times[KINK_PERIOD] / self.times[SAUSAGE_PERIOD],
                length_km=self.length_km,
                radius_km=self.radius_km,
            )
        geometry = Geometry(self.length_km or inf, self.radius_km) if self.radius_km else None
        return Model(profile_name, times, geometry)


def make_plan(event: Event, *, is_step: bool) -> Plan:
    record = event.to_record()
    times = {name: record[name] for name in (*SAUSAGE_TIMES, *KINK_TIMES) if name in record}
    length_km, radius_km = record.get("length_km"), record.get("radius_km")
    usable = [name for name in _PREFERENCE if name in times]
    if is_step and KINK_DAMPING in usable:
        usable.remove(KINK_DAMPING)
    sausage, kink = (
        [name for name in pair if name in usable] for pair in (SAUSAGE_TIMES, KINK_TIMES)
    )
    leads_with_kink = (len(kink), KINK_PERIOD in kink) > (len(sausage), SAUSAGE_PERIOD in sausage)
    lead = kink if leads_with_kink else sausage
    fitted = list(dict.fromkeys(lead + usable)) if len(lead) == 2 else usable

    if length_km and radius_km:
        aspect = Aspect.MEASURED
    elif SAUSAGE_PERIOD in usable and KINK_PERIOD in usable:
        aspect = Aspect.FROM_PERIODS
        fitted.remove(SAUSAGE_PERIOD if leads_with_kink else KINK_PERIOD)
    else:
        aspect = Aspect.THIN_TUBE if leads_with_kink else Aspect.THIN_LOOP
        fitted = lead
    return Plan(times, tuple(fitted[: 2 if is_step else 3]), aspect, length_km, radius_km, is_step)
