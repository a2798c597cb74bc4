"""Choose what to fit: as many of an event's times as there are unknowns, by one order of merit."""

import math
from dataclasses import replace

from flareseis.errors import InputError
from flareseis.events.event import QUANTITIES, Event, Measurement
from flareseis.families import Family
from flareseis.inversion.plan import CONTRAST, STEEPNESS, Geometry, Plan
from flareseis.loop.plasma import check_temperatures
from flareseis.loop.timings import (
    KINK,
    KINK_DAMPING,
    KINK_PERIOD,
    SAUSAGE_DAMPING,
    SAUSAGE_PERIOD,
    TIMINGS,
    Mode,
    Timing,
)
from flareseis.profiles import Profile

# The kink period says least about the profile, so it is the one left over as a check (Guo et al.
# 2016, Sect. 3.3). A sausage damping time comes last, since it cannot set the scale of time in a
# trapped loop. Harmonics follow the fundamentals in the same order.
_MERIT = (SAUSAGE_PERIOD, KINK_DAMPING, KINK_PERIOD, SAUSAGE_DAMPING)


def choose_plan(event: Event, chosen: Family, fit_temperature: bool = False) -> Plan:
    """Raises InputError if the temperatures cannot be used as asked."""
    family = chosen.profile
    known = event.measurements | ({STEEPNESS: chosen.steepness} if chosen.steepness else {})
    values = {name: x.value for name, x in known.items() if x.has_value}
    times = {t: values[t.name] for t in TIMINGS if t.name in values and is_informative(t, family)}
    usable = _by_merit(list(times))

    link = None
    if not ("length" in values and "radius" in values):
        link = next((timing for timing in usable[1:] if timing.is_period), None)
        # Without a second period the loop is taken to be thin, which holds for one mode alone.
        usable = [t for t in usable if t != link and (link or t.mode == _lead(usable))]

    parameters = (STEEPNESS, CONTRAST) if family.has_steepness else (CONTRAST,)
    free = tuple(name for name in parameters if name not in values)
    plan = Plan(
        times,
        fitted=tuple(usable[: 1 + len(free)]),
        length_km=values.get("length"),
        radius_km=values.get("radius"),
        link=link,
        free=free,
        fixed={name: values[name] for name in parameters if name in values},
        electron_density_cm3=values.get("electron_density"),
        external_temperature_MK=values.get("external_temperature"),
    )
    if fit_temperature:
        if plan.geometry is not Geometry.MEASURED or len(usable) <= len(plan.fitted):
            raise InputError(
                f"fitting the temperature takes the length, the radius and {len(free) + 2} "
                "periods or damping times"
            )
        plan = replace(plan, thermometer=usable[len(plan.fitted)])
    elif "temperature" in values and plan.fitted and plan.gives_speed:
        check_temperatures(values["temperature"], plan.external_temperature_MK)
        plan = replace(plan, temperature_MK=values["temperature"])
    return _with_limits(plan, known, family)


def is_informative(timing: Timing, family: Profile) -> bool:
    """An edge without a resonance cannot damp a kink."""
    return timing.is_period or timing.mode.kind != KINK or family.has_resonance


def _lead(timings: list[Timing]) -> Mode:
    """The best measured mode: with both times or else a period, and the lowest such."""
    modes = sorted({timing.mode for timing in timings}, key=lambda m: TIMINGS.index(m.period))
    return max(modes, key=lambda mode: (mode.period in timings, mode.damping_time in timings))


def _by_merit(timings: list[Timing]) -> list[Timing]:
    """The lead mode's times come first, if it has a period."""

    def rank(timing: Timing) -> tuple[bool, int, int]:
        fundamental = Timing(Mode(timing.mode.kind), timing.time)
        return timing not in leading, timing.mode.harmonic, _MERIT.index(fundamental)

    if not timings:
        return []
    lead = _lead(timings)
    leading = [
        t for t in (lead.period, lead.damping_time) if t in timings and lead.period in timings
    ]
    return leading + sorted((timing for timing in timings if timing not in leading), key=rank)


def _with_limits(plan: Plan, known: dict[str, Measurement], family: Profile) -> Plan:
    """A limit applies where the loops have that quantity. `undamped` is a limit at infinity."""
    given = {name: x for name, x in known.items() if not x.has_value}
    timings = [
        timing
        for timing in TIMINGS
        if timing.name in given and is_informative(timing, family) and plan.predicts(timing.mode)
        # A kink that does not decay is kept going by a driver, and says nothing of the edge.
        if not (timing.mode.kind == KINK and math.isinf(given[timing.name].low))
    ]
    names = [*(timing.name for timing in timings), *plan.free]
    limits = {QUANTITIES[n].key: (given[n].low, given[n].high) for n in names if n in given}
    return replace(plan, limits=limits, limited_modes=tuple({t.mode: 0 for t in timings}))
