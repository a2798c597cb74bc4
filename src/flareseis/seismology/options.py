"""The choices of model that a user makes for a whole call, and the checks on them."""

from dataclasses import asdict, dataclass
from numbers import Real as RealNumber
from typing import Any

from flareseis.errors import InputError
from flareseis.quantities import MEASURABLE

DAMPINGS = ("mode", "signal")


@dataclass(frozen=True)
class Options:
    """The choices that hold for every event of a call; `invert` describes them."""

    fit_temperature: bool = False
    fit_scale_height: bool = False
    damping: str = "mode"
    cycles: float | None = None
    push: float | None = None

    def __post_init__(self) -> None:
        if self.damping not in DAMPINGS:
            raise InputError(f'damping must be "mode" or "signal", not {self.damping!r}')
        cycles = MEASURABLE["kink_cycles"]
        check_between("cycles", self.cycles, cycles.lowest, cycles.highest)
        check_between("push", self.push, 0, 1)

    def to_dict(self) -> dict[str, Any]:
        return {key: x.item() if hasattr(x, "item") else x for key, x in asdict(self).items()}


def check_between(name: str, value: Any, least: float, greatest: float) -> None:
    """For an option that may be None."""
    is_number = isinstance(value, RealNumber) and not isinstance(value, bool)
    if value is not None and not (is_number and least <= float(value) <= greatest):
        raise InputError(f"{name} must be a number from {least:g} to {greatest:g}, not {value!r}")
