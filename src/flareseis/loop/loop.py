"""The public face of the forward model, which takes and gives astropy quantities."""

from dataclasses import dataclass, replace
from numbers import Integral
from typing import Literal, TypeAlias

import astropy.units as u
import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Real, checked
from flareseis.errors import InputError
from flareseis.loop.model import IDEAL, STRICT, LoopArray
from flareseis.loop.plasma import (
    check_temperatures,
    field_gauss,
    temperature_ratio,
    thermal_speed_squared,
)
from flareseis.loop.timings import KINK, SAUSAGE, Mode
from flareseis.modes.batch import check_profile
from flareseis.profiles import Profile

Dimensioned: TypeAlias = u.Quantity | str
OnFailure = Literal["raise", "nan"]


@dataclass(frozen=True)
class Oscillation:
    """One mode of a loop. `frequency` is omega R / v_Ai; an undamped mode's damping time is inf."""

    period: u.Quantity
    damping_time: u.Quantity
    frequency: Complex
    kR: Real


class Loop:
    """A straight loop in physical units, and the periods and damping times of its modes.

    A mode with frequency omega (Guo et al. 2016, Sect. 2) has P = 2 pi / Re omega and
    tau = -1 / Im omega. The n-th harmonic has the wavenumber k = n pi / L. All arguments
    broadcast like NumPy, together with the profile's steepness.

    Parameters
    ----------
    profile : PowerLaw, Layer, Step, Formula or Tabulated
    contrast : float or array
        rho_i / rho_e, above 1.
    alfven_speed : Quantity or str
        v_Ai, on the axis, such as ``"653 km/s"``.
    length, radius : Quantity or str
        The radius is the observed one: the profile's outer edge, which is R + l/2 for a layer.
    temperature, external_temperature : Quantity or str, optional
        On the axis and outside, such as ``"10 MK"``. Without the first the loop is cold. The
        second is by default 2 MK, or the first if that is lower, and may not be above the first.

    Raises
    ------
    InputError
        If a value lacks its unit or is not positive, the radius is not below the length, or the
        loop is cooler than its surroundings.

    Examples
    --------
    >>> from flareseis import Loop, PowerLaw
    >>> loop = Loop(PowerLaw(11.8), 28.8, alfven_speed="653 km/s", length="40 Mm", radius="4 Mm")
    >>> print(f"{loop.sausage().period:.1f}, {loop.kink(harmonic=2).period:.1f}")
    15.0 s, 46.4 s
    """

    def __init__(
        self,
        profile: Profile,
        contrast: ArrayLike,
        alfven_speed: Dimensioned,
        length: Dimensioned,
        radius: Dimensioned,
        temperature: Dimensioned | None = None,
        external_temperature: Dimensioned | None = None,
    ) -> None:
        try:
            check_profile(profile)
            self._profile, self._contrast = profile, checked("contrast", contrast, above=1)
        except ValueError as error:
            raise InputError(str(error)) from None
        self._speed = _positive("alfven_speed", alfven_speed, "km/s")
        self._length, self._radius = _positive("length", length), _positive("radius", radius)
        self._temperatures = _temperatures(temperature, external_temperature)
        arrays = [profile.steepness, self._contrast, self._speed, self._length, self._radius]
        arrays += self._temperatures.values()
        try:
            self._shape = np.broadcast_shapes(*map(np.shape, arrays))
        except ValueError:
            shapes = ", ".join(str(np.shape(array)) for array in arrays)
            raise InputError(f"the arguments' shapes do not broadcast: {shapes}") from None
        if (self._radius >= self._length).any():
            raise InputError("the radius must be below the length; check their units")
        self._array = LoopArray(profile, self._contrast, self._radius / self._length)
        if self._temperatures:
            inside = self._temperatures["temperature"]
            outside = self._temperatures.get("external_temperature")
            check_temperatures(inside, outside)
            beta, ratio = (
                thermal_speed_squared(inside) / self._speed**2,
                temperature_ratio(inside, outside),
            )
            self._array = replace(self._array, beta=beta, temperature_ratio=ratio)

    def __repr__(self) -> str:
        heat = "".join(f", {name}='{value} MK'" for name, value in self._temperatures.items())
        return (
            f"Loop({self.profile!r}, contrast={self.contrast}, alfven_speed='{self.alfven_speed}', "
            f"length='{self.length}', radius='{self.radius}'{heat})"
        )

    @property
    def profile(self) -> Profile:
        return self._profile

    @property
    def contrast(self) -> Real:
        return self._contrast[()]

    @property
    def alfven_speed(self) -> u.Quantity:
        return self._speed * u.km / u.s

    @property
    def length(self) -> u.Quantity:
        return self._length * u.km

    @property
    def radius(self) -> u.Quantity:
        return self._radius * u.km

    @property
    def beta(self) -> Real:
        """Gas over magnetic pressure on the axis, 8 pi p / B^2."""
        return np.asarray(self._array.beta)[()]

    @property
    def edge_width(self) -> u.Quantity:
        """The distance over which the density falls from 90 % to 10 % of its excess."""
        return self.profile.edge_width * self._array.unit_km(self._radius) * u.km

    def field(self, electron_density: Dimensioned) -> u.Quantity:
        """B = v_Ai sqrt(4 pi rho_i) on the axis, with one helium nucleus to ten protons."""
        return field_gauss(self._speed, _positive("density", electron_density, "cm-3")) * u.G

    def sausage(self, harmonic: int = 1, *, on_failure: OnFailure = "raise") -> Oscillation:
        """The sausage mode's `period` and `damping_time`. It damps by leakage, if at all.

        A mode that is not found raises ModeNotFoundError, or is NaN with on_failure="nan".
        """
        return self._oscillation(SAUSAGE, harmonic, on_failure)

    def kink(self, harmonic: int = 1, *, on_failure: OnFailure = "raise") -> Oscillation:
        """The kink mode's `period` and `damping_time`. It damps by resonant absorption.

        A mode that is not found raises ModeNotFoundError, or is NaN with on_failure="nan".
        """
        return self._oscillation(KINK, harmonic, on_failure)

    def _oscillation(self, kind: str, harmonic: int, on_failure: str) -> Oscillation:
        if isinstance(harmonic, bool) or not isinstance(harmonic, Integral) or harmonic < 1:
            raise InputError(f"harmonic must be a whole number from 1 up, not {harmonic!r}")
        if on_failure not in ("raise", "nan"):
            raise InputError(f'on_failure must be "raise" or "nan", got {on_failure!r}')
        mode = Mode(kind, int(harmonic))
        loops = replace(self._array, solvers=STRICT if on_failure == "raise" else IDEAL)
        alfven_time = loops.unit_km(self._radius) / self._speed
        return Oscillation(
            loops.seconds(mode.period, alfven_time) * u.s,
            loops.seconds(mode.damping_time, alfven_time) * u.s,
            np.broadcast_to(loops.frequency(mode), self._shape)[()],
            np.broadcast_to(loops.kR(mode), self._shape)[()],
        )


def _temperatures(inside: Dimensioned | None, outside: Dimensioned | None) -> dict[str, Real]:
    if inside is None and outside is not None:
        raise InputError("external_temperature needs the loop's own temperature too")
    given = {"temperature": inside, "external_temperature": outside}
    return {name: _positive(name, x, "MK") for name, x in given.items() if x is not None}


def _positive(name: str, given: Dimensioned, unit: str = "km") -> Real:
    """The numbers in this unit."""
    if np.ma.is_masked(given):
        raise InputError(f"{name} has masked elements")
    try:
        numbers = u.Quantity(given).to_value(unit)
    except (TypeError, ValueError):
        raise InputError(f"{name} needs a unit such as {unit}, got {given!r}") from None
    try:
        return checked(f"{name} in {unit}", numbers, above=0)
    except ValueError as error:
        raise InputError(str(error)) from None
