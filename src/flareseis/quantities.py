"""The quantities that an event may carry, with their canonical units and plausible ranges."""

from typing import NamedTuple

MODES = ("sausage", "kink")
HARMONICS = (1, 2, 3)  # the number of half wavelengths along the loop

_EXAMPLE_TIMES = {"sausage": (15, 90), "kink": (100, 250)}  # period and damping time, in s


class Observable(NamedTuple):
    """A measurable quantity. Values beyond `lowest` and `highest` betray a wrong unit."""

    name: str
    unit: str  # empty for a pure number
    lowest: float
    highest: float
    example: str
    spelling: str = ""  # other titles of its column, as a regular expression
    symbol: str = ""  # likewise, for short titles that could mean something else
    above: float = 0  # no loop has this value or less
    log_unit: str | None = None  # what a bare logarithm is of; "": must be stated; None: no logs
    is_auxiliary: bool = False  # a column of it that cannot be read is left unused, with a note
    mode: str | None = None  # the mode that a period or a damping time belongs to
    harmonic: int = 1  # and the harmonic
    is_damping_time: bool = False

    @property
    def is_timing(self) -> bool:
        return self.mode is not None

    @property
    def is_period(self) -> bool:
        return self.is_timing and not self.is_damping_time

    @property
    def key(self) -> str:
        """The record key and column name of the value, such as `length_km`."""
        return "_".join(filter(None, (self.name, self.unit.replace("-", ""))))


def _timings(mode: str, harmonic: int) -> tuple[Observable, Observable]:
    """The period and the damping time: `kink_period` for the fundamental, then `kink2_period`."""
    number = "" if harmonic == 1 else str(harmonic)
    label = f"{'saus(?:age)?' if mode == 'sausage' else mode}{f' {number}' if number else ''}"
    examples = [f"{round(time / harmonic)} s" for time in _EXAMPLE_TIMES[mode]]
    period = Observable(
        f"{mode}{number}_period",
        "s",
        1e-4,
        1e6,
        examples[0],
        symbol=f"P {label}|{label} P",
        mode=mode,
        harmonic=harmonic,
    )
    damping_time = period._replace(
        name=f"{mode}{number}_damping_time",
        highest=1e9,
        example=examples[1],
        symbol=f"tau {label}|{label} (?:tau|decay time)",
        is_damping_time=True,
    )
    return period, damping_time


def _temperature(name: str, example: str, symbol: str) -> Observable:
    return Observable(name, "MK", 0.01, 200, example, "", symbol, log_unit="K", is_auxiliary=True)


# In a spelling or a symbol, a space stands for any separator or none.
QUANTITIES: dict[str, Observable] = {
    observable.name: observable
    for observable in (
        *(timing for n in HARMONICS for mode in MODES for timing in _timings(mode, n)),
        Observable("length", "km", 100, 1e7, "40 Mm", "loop length", "(?-i:L)(?: loop)?"),
        Observable("radius", "km", 10, 1e6, "4 Mm", "(?:loop|minor) radius"),
        Observable(
            "electron_density",
            "cm-3",
            1e6,
            1e15,
            "1e11 cm-3",
            r"electron number density|n[_\s]?e(?![a-z])",
            log_unit="",
        ),
        Observable("contrast", "", 1, 1e6, "10", "density contrast", above=1, is_auxiliary=True),
        Observable("steepness", "", 1e-6, 1e6, "0.5", is_auxiliary=True),
        _temperature("temperature", "10 MK", "(?:(?-i:T)|temp)(?! (?:ext|out))|loop temperature"),
        _temperature("external_temperature", "2 MK", "(?:(?-i:T)|temp) (?:ext|out)"),
    )
}
