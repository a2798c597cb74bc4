"""Every mode, time and quantity that an event can carry or a result can give, with one entry each.

An entry says how its quantity is named, written, measured and searched for. How it follows from
the other quantities of a loop is in `seismology/forward.py`.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

MODE_KINDS = SAUSAGE, KINK = ("sausage", "kink")
HARMONICS = (1, 2, 3)  # that an event can have: the number of half wavelengths along the loop
PERIOD, DAMPING_TIME, GAUSSIAN_TIME = "period", "damping_time", "gaussian_time"


class Mode(NamedTuple):
    """The radial fundamental of one kind, with `harmonic` half wavelengths along the loop."""

    kind: str
    harmonic: int = 1

    @property
    def period(self) -> "ModeTime":
        return ModeTime(self, PERIOD)

    @property
    def damping_time(self) -> "ModeTime":
        return ModeTime(self, DAMPING_TIME)

    @property
    def name(self) -> str:
        return self.kind if self.harmonic == 1 else f"{self.kind}{self.harmonic}"


class ModeTime(NamedTuple):
    """A mode's period, its tau in exp(-t / tau), or its tau_g in exp(-t^2 / 2 tau_g^2)."""

    mode: Mode
    time: str

    @property
    def is_period(self) -> bool:
        return self.time == PERIOD

    @property
    def is_gaussian(self) -> bool:
        return self.time == GAUSSIAN_TIME

    @property
    def name(self) -> str:
        """As on an event, such as `kink2_period`."""
        return f"{self.mode.name}_{self.time}"

    @property
    def key(self) -> str:
        """As in results, such as `kink2_period_s`."""
        return f"{self.name}_s"

    def __str__(self) -> str:
        harmonic = {1: "", 2: "second harmonic's ", 3: "third harmonic's "}[self.mode.harmonic]
        time = "Gaussian time" if self.is_gaussian else self.time.replace("_", " ")
        return f"{self.mode.kind} {harmonic}{time}"


MODES = tuple(Mode(kind, harmonic) for harmonic in HARMONICS for kind in MODE_KINDS)
KINK_GAUSSIAN = ModeTime(Mode(KINK), GAUSSIAN_TIME)
MODE_TIMES = (*(time for mode in MODES for time in (mode.period, mode.damping_time)), KINK_GAUSSIAN)
FUNDAMENTAL_TIMES = SAUSAGE_PERIOD, SAUSAGE_DAMPING, KINK_PERIOD, KINK_DAMPING = MODE_TIMES[:4]


Range = tuple[float, float]

#: How a unit ends a key, where that is not simply the unit itself.
_UNIT_SUFFIXES = {"km/s": "km_s", "G": "gauss", "cm-3": "cm3", "g cm-3": "g_cm3"}
_EXAMPLE_TIMES = {"sausage": (15, 90), "kink": (100, 250)}  # period and damping time, in s


class StandIn(NamedTuple):
    """What a measured ratio is the ratio of.

    An event that lacks the numerator takes it to be the ratio times the denominator.
    """

    numerator: str
    denominator: str
    symbol: str  # of the ratio, for a note


class QuantityInfo(NamedTuple):
    """One quantity. Results give those that have labels, and events those that have an example."""

    name: str
    unit: str = ""  # as astropy reads it; empty for a pure number

    # As a measurement. Values beyond `lowest` and `highest` betray a wrong unit.
    lowest: float = 0
    highest: float = float("inf")
    example: str = ""
    spelling: str = ""  # other titles of its column, as a regular expression
    symbol: str = ""  # likewise, for short titles that could mean something else
    above: float = 0  # no loop has this value or less
    log_unit: str | None = None  # what a bare logarithm is of; "": must be stated; None: no logs
    is_auxiliary: bool = False  # a column of it that cannot be read is left unused, with a note
    timing: ModeTime | None = None  # if it is a period or a damping time
    stands_in: StandIn | None = None  # if it is given in place of another measurement

    # As a result
    plain: str = ""  # its label in a terminal
    math: str = ""  # and in a figure or in LaTeX

    # As an unknown
    search: Range | None = None  # where `invert` looks, and as far as a prior is tried when widened
    prior: Range | None = None  # the default of `infer`, which is log-uniform

    @property
    def key(self) -> str:
        """Its name in records, results and columns, such as `length_km`."""
        return with_unit(self.name, self.unit)

    @property
    def spoken(self) -> str:
        """Its name in a sentence."""
        return str(self.timing) if self.timing else self.name.replace("_", " ")

    @property
    def noun(self) -> str:
        """The same without a mode's name, such as `damping time`."""
        return (self.timing.time if self.timing else self.name).replace("_", " ")

    @property
    def math_unit(self) -> str:
        return self.unit.replace("km/s", "km s$^{-1}$").replace("cm-3", "cm$^{-3}$")

    @property
    def axis_label(self) -> str:
        return f"{self.math} ({self.math_unit})" if self.unit else self.math

    @property
    def is_timing(self) -> bool:
        return self.timing is not None

    @property
    def is_period(self) -> bool:
        return self.timing is not None and self.timing.is_period

    @property
    def is_damping_time(self) -> bool:
        return self.is_timing and not self.is_period


def with_unit(stem: str, unit: str) -> str:
    """A key that ends with its unit."""
    return f"{stem}_{_UNIT_SUFFIXES.get(unit, unit)}" if unit else stem


def _in_a_title(mode: Mode) -> str:
    """The mode's name as a column's title may have it, such as `saus` or `kink_2`."""
    kind = "saus(?:age)?" if mode.kind == SAUSAGE else mode.kind
    return kind if mode.harmonic == 1 else f"{kind} {mode.harmonic}"


def _time(timing: ModeTime) -> QuantityInfo:
    mode = timing.mode
    title, subscript = _in_a_title(mode), mode.name.replace("sausage", "saus")
    period, damping_time = (round(time / mode.harmonic) for time in _EXAMPLE_TIMES[mode.kind])
    time = QuantityInfo(timing.name, "s", lowest=1e-4, timing=timing)
    if timing.is_period:
        return time._replace(
            highest=1e6,
            example=f"{period} s",
            symbol=f"P {title}|{title} P",
            plain=f"P_{subscript}",
            math=rf"$P_\mathrm{{{subscript}}}$",
        )
    symbol = f"tau {title}|{title} (?:tau(?! / P)|decay time)"  # tau / P is the quality
    if timing.is_gaussian:
        symbol, subscript = "tau g(?:auss)?", "g"
    return time._replace(
        highest=1e9,
        example=f"{damping_time} s",
        symbol=symbol,
        plain=f"tau_{subscript}",
        math=rf"$\tau_\mathrm{{{subscript}}}$",
    )


def _quality(mode: Mode) -> QuantityInfo:
    return QuantityInfo(
        f"{mode.name}_quality",
        lowest=1e-2,
        highest=1e6,
        example="3",
        symbol=f"{_in_a_title(mode)} tau / P",
        stands_in=StandIn(mode.damping_time.name, mode.period.name, "tau/P"),
        math=rf"$(\tau/P)_\mathrm{{{mode.name}}}$",
    )


# In a spelling or a symbol, a space stands for any separator or none.
_LOOP = (
    QuantityInfo(
        "length",
        "km",
        lowest=100,
        highest=1e7,
        example="40 Mm",
        spelling="loop length",
        symbol="(?-i:L)(?: loop)?",
        plain="L",
        math="$L$",
    ),
    QuantityInfo(
        "radius",
        "km",
        lowest=10,
        highest=1e6,
        example="4 Mm",
        spelling="(?:loop|minor) radius",
        plain="radius",
        math="radius",
    ),
    QuantityInfo(
        "electron_density",
        "cm-3",
        lowest=1e6,
        highest=1e15,
        example="1e11 cm-3",
        spelling=r"electron number density|n[_\s]?e(?![a-z])",
        log_unit="",
        math=r"$n_\mathrm{e}$",
    ),
    QuantityInfo(
        "contrast",
        lowest=1,
        highest=1e6,
        example="10",
        spelling="density contrast",
        above=1,
        is_auxiliary=True,
        plain="contrast",
        math=r"$\rho_\mathrm{i}/\rho_\mathrm{e}$",
        search=(1.5, 1000),  # where the solvers are verified
        prior=(2, 500),
    ),
    # Each profile has its own label, range and prior for this one.
    QuantityInfo("steepness", lowest=1e-6, highest=1e6, example="0.5", is_auxiliary=True),
    QuantityInfo(
        "temperature",
        "MK",
        lowest=0.01,
        highest=200,
        example="10 MK",
        symbol="(?:(?-i:T)|temp)(?! (?:ext|out))|loop temperature",
        log_unit="K",
        is_auxiliary=True,
        plain="T",
        math="$T$",
        search=(0.01, 200),
        prior=(1, 30),
    ),
    QuantityInfo(
        "external_temperature",
        "MK",
        lowest=0.01,
        highest=200,
        example="2 MK",
        symbol="(?:(?-i:T)|temp) (?:ext|out)",
        log_unit="K",
        is_auxiliary=True,
        math=r"$T_\mathrm{e}$",
    ),
    QuantityInfo(
        "mass_density",
        "g cm-3",
        lowest=1e-18,
        highest=1e-8,
        example="2e-13 g cm-3",
        log_unit="",
        math=r"$\rho_\mathrm{i}$",
    ),
    QuantityInfo(
        "scale_height",
        "km",
        lowest=1e3,
        highest=1e8,
        example="60 Mm",
        spelling="density scale height",
        is_auxiliary=True,
        plain="H",
        math="$H$",
        search=(1e3, 1e8),
        prior=(1e4, 1e6),  # a fifth of that of 1 MK, to that of 20 MK
    ),
    # How many periods the fit of the kink's signal covered.
    QuantityInfo(
        "kink_cycles", lowest=1, highest=1e4, example="5", is_auxiliary=True, math="cycles"
    ),
    _quality(Mode(SAUSAGE)),
    _quality(Mode(KINK)),
)
_DERIVED = (
    QuantityInfo("edge_width", plain="edge/R", math="edge width / $R$"),
    QuantityInfo("edge_width", "km", plain="edge", math="edge width"),
    QuantityInfo(
        "alfven_speed",
        "km/s",
        plain="v_Ai",
        math=r"$v_\mathrm{Ai}$",
        search=(1, 3e5),
        prior=(100, 5000),
    ),
    QuantityInfo("field", "G", plain="B", math="$B$"),
    # What a limit on the density makes of the field
    QuantityInfo("least_field", "G", plain="least B", math="least $B$"),
    QuantityInfo("greatest_field", "G", plain="greatest B", math="greatest $B$"),
    QuantityInfo("beta", plain="beta", math=r"$\beta$", search=(1e-9, 30)),
    QuantityInfo(
        "transverse_alfven_time",
        "s",
        plain="R/v_Ai",
        math=r"$R/v_\mathrm{Ai}$",
        search=(1e-6, 1e6),
        prior=(1e-3, 1e3),
    ),
    QuantityInfo(
        "longitudinal_alfven_time",
        "s",
        plain="L/v_Ai",
        math=r"$L/v_\mathrm{Ai}$",
        search=(1e-5, 1e7),
        prior=(0.1, 1e5),
    ),
    QuantityInfo(
        "length_over_radius",
        above=1,
        plain="L/radius",
        math="$L$ / radius",
        search=(2, 1e6),
        prior=(3, 300),
    ),
    # Where the loop was pushed: out to the middle of its edge at 0, and to the outer edge at 1
    QuantityInfo("push"),
    QuantityInfo("radius_over_length"),
    QuantityInfo("temperature_ratio"),
    QuantityInfo("kink_speed", "km/s", plain="c_k", math=r"$c_\mathrm{k}$"),
)
_TIMES = tuple(map(_time, MODE_TIMES))

#: Every quantity, by its key.
ALL = {each.key: each for each in (*_TIMES, *_LOOP, *_DERIVED)}
#: Those that an event can carry, by name.
MEASURABLE = {each.name: each for each in ALL.values() if each.example}
#: The measurements that stand in for others, by name.
STAND_INS = {name: each.stands_in for name, each in MEASURABLE.items() if each.stands_in}

# The keys that the code itself refers to
STEEPNESS, CONTRAST, LENGTH, RADIUS = "steepness", "contrast", "length_km", "radius_km"
ALFVEN_SPEED, FIELD, LENGTH_OVER_RADIUS = "alfven_speed_km_s", "field_gauss", "length_over_radius"
TRANSVERSE_TIME, LONGITUDINAL_TIME = "transverse_alfven_time_s", "longitudinal_alfven_time_s"
TEMPERATURE, EXTERNAL_TEMPERATURE, BETA = "temperature_MK", "external_temperature_MK", "beta"
SCALE_HEIGHT, PUSH = "scale_height_km", "push"
RADIUS_OVER_LENGTH, TEMPERATURE_RATIO = "radius_over_length", "temperature_ratio"

_WRITTEN_FIRST = (
    *("edge_width", "edge_width_km", CONTRAST, ALFVEN_SPEED, FIELD, TEMPERATURE, BETA),
    *(TRANSVERSE_TIME, LONGITUDINAL_TIME, LENGTH_OVER_RADIUS),
)
#: Those that results give, by key and in the order of a readable table.
REPORTED = {key: ALL[key] for key in (*_WRITTEN_FIRST, *ALL) if ALL[key].plain}


def unit_of(key: str) -> str:
    """The unit that a key ends with, before any ending such as `_min` or `_p84`."""
    stem = re.sub(r"_(min|max|p16|p84)$", "", key)
    units = sorted({each.unit for each in ALL.values() if each.unit}, key=len, reverse=True)
    return next((unit for unit in units if stem.endswith(with_unit("", unit))), "")


def steepness_heading(profiles: Iterable[Mapping[str, Any]]) -> str:
    """Such as "mu or l/R", for the `profiles` of a result."""
    return " or ".join(dict.fromkeys(each["symbol"] for each in profiles if each["symbol"]))
