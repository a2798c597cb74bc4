"""The quantities that an event may carry, with their canonical units and plausible ranges."""

from typing import NamedTuple

MODES = ("sausage", "kink")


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


def _timings(mode: str) -> tuple[Observable, Observable]:
    period, damping_time = {"sausage": ("15 s", "90 s"), "kink": ("100 s", "250 s")}[mode]
    label = "saus(?:age)?" if mode == "sausage" else mode
    return (
        Observable(
            f"{mode}_period", "s", 1e-4, 1e6, period, symbol=f"P {label}|{label} P", mode=mode
        ),
        Observable(
            f"{mode}_damping_time",
            "s",
            1e-4,
            1e9,
            damping_time,
            symbol=f"tau {label}|{label} (?:tau|decay time)",
            mode=mode,
            is_damping_time=True,
        ),
    )


# In a spelling or a symbol, a space stands for any separator or none.
QUANTITIES: dict[str, Observable] = {
    observable.name: observable
    for observable in (
        *(timing for mode in MODES for timing in _timings(mode)),
        Observable("length", "km", 100, 1e7, "40 Mm", "loop length", "(?-i:L)(?: loop)?"),
        Observable("radius", "km", 10, 1e6, "4 Mm", "(?:loop|minor) radius"),
        Observable(
            "electron_density",
            "cm-3",
            1e6,
            1e15,
            "1e11 cm-3",
            "electron number density|n_?e(?![a-z])",
            log_unit="",
        ),
        Observable("contrast", "", 1, 1e6, "10", "density contrast", above=1, is_auxiliary=True),
        Observable("steepness", "", 1e-6, 1e6, "0.5", is_auxiliary=True),
    )
}
