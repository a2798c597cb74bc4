"""How each quantity of a result is written: in a terminal, in mathematics, and its unit."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from flareseis.loop.timings import TIMINGS, Timing


class Written(NamedTuple):
    plain: str
    math: str
    unit: str = ""  # as astropy reads it

    @property
    def axis_label(self) -> str:
        unit = self.unit.replace("km/s", "km s$^{-1}$")
        return f"{self.math} ({unit})" if unit else self.math


def _timing(timing: Timing) -> Written:
    mode = timing.mode.name.replace("sausage", "saus")
    plain, math = ("P", "P") if timing.is_period else ("tau", r"\tau")
    return Written(f"{plain}_{mode}", rf"${math}_\mathrm{{{mode}}}$", "s")


#: By key, in the order of a readable table.
WRITTEN = {
    "edge_width": Written("edge/R", "edge width / $R$"),
    "edge_width_km": Written("edge", "edge width", "km"),
    "contrast": Written("contrast", r"$\rho_\mathrm{i}/\rho_\mathrm{e}$"),
    "alfven_speed_km_s": Written("v_Ai", r"$v_\mathrm{Ai}$", "km/s"),
    "field_gauss": Written("B", "$B$", "G"),
    "temperature_MK": Written("T", "$T$", "MK"),
    "beta": Written("beta", r"$\beta$"),
    "transverse_alfven_time_s": Written("R/v_Ai", r"$R/v_\mathrm{Ai}$", "s"),
    "longitudinal_alfven_time_s": Written("L/v_Ai", r"$L/v_\mathrm{Ai}$", "s"),
    "length_over_radius": Written("L/radius", "$L$ / radius"),
    **{timing.key: _timing(timing) for timing in TIMINGS},
    "length_km": Written("L", "$L$", "km"),
    "radius_km": Written("radius", "radius", "km"),
}
_UNITS_BY_ENDING = {"_km_s": "km/s", "_km": "km", "_s": "s", "_gauss": "G", "_MK": "MK"}


def unit_of(key: str) -> str:
    """The unit that a result's key ends with, before any `_min` or `_max`."""
    stem = key.removesuffix("_min").removesuffix("_max")
    return next((unit for end, unit in _UNITS_BY_ENDING.items() if stem.endswith(end)), "")


def steepness_heading(profiles: Iterable[Mapping[str, Any]]) -> str:
    """Such as "mu or l/R", for the `profiles` of a result."""
    return " or ".join(dict.fromkeys(each["symbol"] for each in profiles if each["symbol"]))
