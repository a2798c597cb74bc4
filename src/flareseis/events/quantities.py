"""The quantities that an event may carry, with their canonical units and plausible ranges."""

from typing import NamedTuple


class Measurement(NamedTuple):
    """A value and its standard error in canonical units: s, km or cm^-3."""

    value: float
    error: float | None = None


class Observable(NamedTuple):
    """A measurable quantity. Values beyond `lowest` and `highest` betray a wrong unit."""

    name: str
    unit: str
    lowest: float
    highest: float
    example: str

    @property
    def key(self) -> str:
        """The record key and column name of the value, such as `length_km`."""
        return f"{self.name}_{self.unit.replace('-', '')}"

    @property
    def error_key(self) -> str:
        """The record key and column name of the error, such as `length_err_km`."""
        return f"{self.name}_err_{self.unit.replace('-', '')}"


QUANTITIES: dict[str, Observable] = {
    observable.name: observable
    for observable in (
        Observable("sausage_period", "s", 1e-4, 1e6, "15 s"),
        Observable("sausage_damping_time", "s", 1e-4, 1e9, "90 s"),
        Observable("kink_period", "s", 1e-4, 1e6, "100 s"),
        Observable("kink_damping_time", "s", 1e-4, 1e9, "250 s"),
        Observable("length", "km", 100, 1e7, "40 Mm"),
        Observable("radius", "km", 10, 1e6, "4 Mm"),
        Observable("electron_density", "cm-3", 1e6, 1e15, "1e11 cm-3"),
    )
}
