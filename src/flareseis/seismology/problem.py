"""From an event to the question that it asks of one profile: which data, and which parameters.

A user's choice of profiles gives the families that `invert` and `infer` work through. Both start
from a `Problem` for each, so they read every measurement in the same way.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.measurement import Form, Measurement
from flareseis.profiles import Profile, chosen_profiles, named_family
from flareseis.quantities import (
    ALFVEN_SPEED,
    ALL,
    CONTRAST,
    EXTERNAL_TEMPERATURE,
    FIELD,
    KINK,
    KINK_DAMPING,
    KINK_GAUSSIAN,
    LENGTH,
    LENGTH_OVER_RADIUS,
    LONGITUDINAL_TIME,
    MODE_TIMES,
    PUSH,
    RADIUS,
    REPORTED,
    SAUSAGE,
    SCALE_HEIGHT,
    STEEPNESS,
    TEMPERATURE,
    TRANSVERSE_TIME,
    Mode,
    ModeTime,
)
from flareseis.seismology.forward import THIN_TUBE, ModelOptions, Signal
from flareseis.seismology.options import Options
from flareseis.seismology.plasma import check_temperatures
from flareseis.text import Message

ProfileChoice = str | Profile | Sequence[str | Profile]


class Family(NamedTuple):
    """A profile whose steepness is sought, unless `steepness` says what is known of it."""

    profile: Profile
    steepness: Measurement | None = None


def described(profiles: Iterable[Profile]) -> dict[str, dict[str, Any]]:
    """What a table or a figure needs to know of each, by its name."""
    return {
        profile.name: {
            "label": profile.label,
            "symbol": profile.symbol if profile.has_steepness else None,
            "math_symbol": profile.math_symbol,
            "thickens_with_steepness": profile.thickens_with_steepness,
        }
        for profile in profiles
    }


def chosen_families(choice: ProfileChoice) -> list[Family]:
    """A name stands for a whole family, and so does a formula with a range of steepness.

    Any other profile, such as `PowerLaw(3)`, stands for itself: its steepness is fixed.
    """
    items = choice if isinstance(choice, list | tuple) else [choice]
    families = [family for item in items for family in _families(item)]
    names = [family.profile.name for family in families]
    if not names:
        raise InputError("the list of profiles is empty")
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(
            f"the profile {repeated[0]!r} is chosen twice; results go by name, so names must differ"
        )
    return families


def for_event(families: Sequence[Family], event: Event) -> tuple[list[Family], list[Message]]:
    """The families with the event's steepness, less those that cannot have it; and notes."""
    known = event.steepness
    if known is None:
        return list(families), []
    kept, left_out = [], []
    for family in families:
        profile = family.profile
        if family.steepness or not profile.has_steepness:
            kept.append(family)
        elif _is_in_range(known, *profile.steepness_range(kink=False)):
            kept.append(Family(profile, known))
        else:
            left_out.append(profile)
    ranges = "; ".join(
        "the {} has {} of {:g} to {:g}".format(p.label, p.symbol, *p.steepness_range(kink=False))
        for p in left_out
    )
    if not kept:
        raise InputError(f"a steepness of {known} is out of range: {ranges}")
    notes = [f"Left out, since the steepness is {known}: {ranges}."] if left_out else []
    if all(family.steepness is not known for family in kept):
        notes.append("The event's steepness is not used: these profiles have none to be set.")
    return kept, [Message("steepness", note) for note in notes]


def _is_in_range(known: Measurement, least: float, greatest: float) -> bool:
    if known.has_value:
        return least <= known.value <= greatest
    return known.low < greatest and least < known.high


def _families(item: object) -> list[Family]:
    if isinstance(item, str):
        return [Family(named_family(name)) for name in chosen_profiles(item)]
    if not isinstance(item, Profile):
        raise InputError(f"profile must be a name, a profile or a list of them, not {item!r}")
    if not item.has_steepness or getattr(item, "search_range", None):
        return [Family(item)]
    if item.steepness.size != 1 or not np.all(item.steepness > 0):
        raise InputError(f"{item!r} must have one positive steepness, or a range to search")
    return [Family(item, Measurement(item.steepness.item()))]


#: Measurements that give the field strength and play no other part, the more direct one first.
DENSITIES = ("mass_density_g_cm3", "electron_density_cm3")
_NO_DISPERSION = 1e-7  # relative; a smaller shift of a harmonic is within the solvers' own error


class Geometry(Enum):
    """Where radius / L comes from."""

    MEASURED = auto()
    FREE = auto()  # it is one more unknown
    THIN_LOOP = auto()  # 0, for a sausage mode
    THIN_TUBE = auto()  # next to 0, for a kink mode


#: radius / L in the thin limits, and the quantities that have no meaning there.
_THIN = {
    Geometry.THIN_LOOP: (0.0, (LENGTH, LENGTH_OVER_RADIUS)),
    Geometry.THIN_TUBE: (THIN_TUBE, (RADIUS, LENGTH_OVER_RADIUS, TRANSVERSE_TIME, "edge_width_km")),
}


@dataclass(frozen=True)
class Problem:
    """What one profile's loops are compared with, and what is known of them beforehand.

    Each of the `parameters` plays a part. With a value it is fixed or, given an error, measured.
    With None it is free, and with a limit it is free within that.
    """

    event: Event
    family: Profile
    options: Options
    times: dict[ModeTime, Measurement]
    parameters: dict[str, Measurement | None]
    geometry: Geometry
    model: ModelOptions

    @property
    def values(self) -> dict[str, float]:
        """The parameters that have a value."""
        return {key: x.value for key, x in self.parameters.items() if x and x.has_value}

    @property
    def seconds(self) -> dict[ModeTime, float]:
        """The times that have a value."""
        return {timing: x.value for timing, x in self.times.items() if x.has_value}

    @property
    def free(self) -> list[str]:
        return [key for key, x in self.parameters.items() if not (x and x.has_value)]

    @property
    def modes(self) -> list[Mode]:
        return list(dict.fromkeys(timing.mode for timing in self.times))

    @property
    def thin_ratio(self) -> float | None:
        """radius / L, if a thin limit stands in for it."""
        return _THIN[self.geometry][0] if self.geometry in _THIN else None

    def predicts(self, mode: Mode) -> bool:
        """A thin limit holds for one kind of mode, and says nothing of the other."""
        excluded = {Geometry.THIN_LOOP: KINK, Geometry.THIN_TUBE: SAUSAGE}
        return mode.kind != excluded.get(self.geometry)

    @property
    def is_hot(self) -> bool:
        return TEMPERATURE in self.parameters

    @property
    def has_size(self) -> bool:
        return LENGTH in self.parameters or RADIUS in self.parameters

    @property
    def scale(self) -> str:
        """The quantity that sets the unit of time: v_Ai if a size is known, else an Alfven time."""
        if self.has_size:
            return ALFVEN_SPEED
        return LONGITUDINAL_TIME if self.geometry is Geometry.THIN_TUBE else TRANSVERSE_TIME

    @property
    def density(self) -> tuple[str, Measurement] | None:
        """The density that is given, under its key. A value is preferred to a limit."""
        given = [(key, getattr(self.event, ALL[key].name)) for key in DENSITIES]
        known = [(key, x) for key, x in given if x]
        return max(known, key=lambda item: item[1].has_value, default=None)

    @property
    def reported(self) -> dict[str, str]:
        """For each key of a result, the quantity that stands under it, if the loops have that.

        A limit on the density is taken as its value, which gives the least or greatest field.
        """
        meaningless = [*_THIN.get(self.geometry, (0, ()))[1]]
        if self.geometry is not Geometry.THIN_TUBE:
            meaningless.append(LONGITUDINAL_TIME)
        if self.geometry is Geometry.MEASURED:
            meaningless.append(LENGTH_OVER_RADIUS)
        keys = {key: key for key in (STEEPNESS, *REPORTED) if key not in meaningless}
        if self.density and not (density := self.density[1]).has_value:
            keys["least_field_gauss" if density.low else "greatest_field_gauss"] = keys.pop(FIELD)
        return keys


def pose(event: Event, chosen: Family, options: Options, *, prefer_thin: bool = False) -> Problem:
    """Raises InputError if the options cannot be met with these measurements.

    Where a size is missing, radius / L is free if a second mode or a limit bears on it. With
    `prefer_thin` it is free only if the times can fix it, since otherwise no exact answer is left.
    """
    family = chosen.profile
    times = {
        timing: event.measurements[timing.name]
        for timing in MODE_TIMES
        if timing.name in event.measurements and not why_unusable(timing, event, family)
    }
    geometry = _geometry(event, times, options, prefer_thin)
    parameters = {STEEPNESS: chosen.steepness} if family.has_steepness else {}
    parameters |= {CONTRAST: event.contrast} | _sizes(event, geometry)
    has_kink = any(timing.mode.kind == KINK for timing in times)
    has_size = LENGTH in parameters or RADIUS in parameters

    if options.fit_temperature and not has_size:
        raise InputError("fitting the temperature takes the loop's size, which gives v_Ai")
    if has_size and (options.fit_temperature or event.temperature):
        parameters |= _temperatures(event, options)

    has_length = LENGTH in parameters or (RADIUS in parameters and geometry is Geometry.FREE)
    if options.fit_scale_height:
        if len(kink_periods(times)) < 2 or not has_length:
            raise InputError(
                "fitting the scale height takes the length, and the periods of two or three kink "
                "harmonics"
            )
        parameters[SCALE_HEIGHT] = None
    elif event.scale_height and has_kink and has_length:
        parameters[SCALE_HEIGHT] = event.scale_height

    signal = None
    if has_kink and (options.damping == "signal" or KINK_GAUSSIAN in times):
        is_gaussian = KINK_GAUSSIAN in times and KINK_DAMPING not in times
        signal = Signal(signal_cycles(event, options), is_gaussian)
        parameters[PUSH] = None if options.push is None else Measurement(float(options.push))
    return Problem(event, family, options, times, parameters, geometry, ModelOptions(signal))


def why_unusable(timing: ModeTime, event: Event, family: Profile) -> str | None:
    """Why a time that was measured says nothing of this profile, if it does not."""
    if timing.mode.kind != KINK or timing.is_period:
        return None
    if event.measurements[timing.name].form is Form.UNDAMPED:
        return "any smooth edge damps the kink, so one that does not decay is being driven"
    return None if family.has_resonance else "a step has no resonance to damp the kink"


def signal_cycles(event: Event, options: Options) -> float | None:
    """An event's own number of cycles comes before that of the call."""
    own = event.kink_cycles
    return own.value if own and own.has_value else options.cycles


def kink_periods(times: dict[ModeTime, Measurement]) -> list[ModeTime]:
    """Those that have a value, from the fundamental up."""
    return [t for t, x in times.items() if t.mode.kind == KINK and t.is_period and x.has_value]


def _geometry(
    event: Event, times: dict[ModeTime, Measurement], options: Options, prefer_thin: bool
) -> Geometry:
    if all(size and size.has_value for size in (event.length, event.radius)):
        return Geometry.MEASURED
    valued = [timing for timing, x in times.items() if x.has_value]
    kinds = {timing.mode.kind for timing in valued or times}
    if len(kinds) > 1:
        return Geometry.FREE
    thin = Geometry.THIN_TUBE if KINK in kinds else Geometry.THIN_LOOP

    # Stratification and dispersion shift the kink's harmonics alike, so they cannot fix both.
    has_length = event.length and event.length.has_value
    is_stratified = (
        KINK in kinds and has_length and (options.fit_scale_height or event.scale_height)
    )
    periods = {timing.mode: times[timing].value for timing in valued if timing.is_period}
    two_periods = len(periods) > 1 and not is_stratified
    if two_periods and prefer_thin and _are_those_of_a_thin_loop(periods):
        two_periods = False
    # A thin loop traps no sausage mode.
    is_trapped = SAUSAGE in kinds and any(x.form is Form.UNDAMPED for x in times.values())
    if two_periods or is_trapped:
        return Geometry.FREE
    modes = {timing.mode.kind if is_stratified else timing.mode for timing in times}
    return Geometry.FREE if not prefer_thin and (len(modes) > 1 or _ratio_limit(event)) else thin


def _are_those_of_a_thin_loop(periods: dict[Mode, float]) -> bool:
    """Whether the kink's go exactly as 1 / harmonic, or the sausage mode's are all the same."""
    scaled = [x * mode.harmonic if mode.kind == KINK else x for mode, x in periods.items()]
    return max(scaled) / min(scaled) - 1 < _NO_DISPERSION


def _sizes(event: Event, geometry: Geometry) -> dict[str, Measurement | None]:
    """Those that the modes feel."""
    sizes = {LENGTH: event.length, RADIUS: event.radius}
    unfelt = _THIN[geometry][1] if geometry in _THIN else ()
    sizes = {key: x for key, x in sizes.items() if x and x.has_value and key not in unfelt}
    if geometry is Geometry.FREE:
        sizes[LENGTH_OVER_RADIUS] = _ratio_limit(event)
    return sizes


def _ratio_limit(event: Event) -> Measurement | None:
    """The limit on L / radius that a limit on one size and a value of the other give."""
    length, radius = event.length, event.radius
    if not (length and radius) or length.has_value == radius.has_value:
        return None
    if length.has_value:
        is_lower, ratio = radius.low == 0, length.value / (radius.low or radius.high)
    else:
        is_lower, ratio = length.low > 0, (length.low or length.high) / radius.value
    return Measurement.at_least(ratio) if is_lower else Measurement.at_most(ratio)


def _temperatures(event: Event, options: Options) -> dict[str, Measurement | None]:
    inside, outside = event.temperature, event.external_temperature
    if options.fit_temperature and inside and inside.has_value:
        inside = None
    if not (outside and outside.has_value):
        return {TEMPERATURE: inside}
    hottest = math.inf if inside is None else inside.value if inside.has_value else inside.high
    check_temperatures(hottest, outside.value)
    return {TEMPERATURE: inside, EXTERNAL_TEMPERATURE: outside}
