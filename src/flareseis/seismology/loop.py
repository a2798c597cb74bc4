"""The public face of the forward model, which takes and gives astropy quantities."""

from dataclasses import dataclass
from numbers import Integral
from typing import TypeAlias

import astropy.units as u
import numpy as np
from numpy.typing import ArrayLike

from flareseis import quantities
from flareseis.arrays import Complex, Real, checked
from flareseis.errors import InputError, ModeNotFoundError
from flareseis.modes.frequencies import OnFailure, raises_on_failure
from flareseis.modes.kink_signal import kink_signal
from flareseis.modes.kink_signal_fit import ENVELOPES
from flareseis.profiles import Profile
from flareseis.quantities import ALL, KINK, SAUSAGE, Mode
from flareseis.seismology import forward
from flareseis.seismology.forward import ModelOptions, Signal
from flareseis.seismology.options import Options

Dimensioned: TypeAlias = u.Quantity | str

# The keys of a `Loop`'s arguments that have units, in their order
_REQUIRED = (quantities.ALFVEN_SPEED, quantities.LENGTH, quantities.RADIUS)
_OPTIONAL = (quantities.TEMPERATURE, quantities.EXTERNAL_TEMPERATURE, quantities.SCALE_HEIGHT)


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
    scale_height : Quantity or str, optional
        That of the density, in a semicircular loop. The contrast and the speed are then those at
        the apex. It changes the kink modes; the sausage modes stay those of a uniform loop.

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
        scale_height: Dimensioned | None = None,
    ) -> None:
        optional = (temperature, external_temperature, scale_height)
        given = dict(zip(_REQUIRED, (alfven_speed, length, radius), strict=True))
        given |= {key: x for key, x in zip(_OPTIONAL, optional, strict=True) if x is not None}
        values = {key: _positive(ALL[key].name, x, ALL[key].unit) for key, x in given.items()}
        self._loops = forward.checked_loops(profile, {quantities.CONTRAST: contrast, **values})
        self._shape = np.broadcast(profile.steepness, *self._loops.given.values()).shape

    def __repr__(self) -> str:
        others = "".join(
            f", {ALL[key].name}='{value} {ALL[key].unit}'"
            for key, value in self._loops.given.items()
            if key in _OPTIONAL
        )
        return (
            f"Loop({self.profile!r}, contrast={self.contrast}, alfven_speed='{self.alfven_speed}', "
            f"length='{self.length}', radius='{self.radius}'{others})"
        )

    @property
    def profile(self) -> Profile:
        return self._loops.profile

    @property
    def contrast(self) -> Real:
        return self._loops[quantities.CONTRAST][()]

    @property
    def alfven_speed(self) -> u.Quantity:
        return self._loops[quantities.ALFVEN_SPEED] * u.km / u.s

    @property
    def length(self) -> u.Quantity:
        return self._loops[quantities.LENGTH] * u.km

    @property
    def radius(self) -> u.Quantity:
        return self._loops[quantities.RADIUS] * u.km

    @property
    def scale_height(self) -> u.Quantity:
        """That of the density; infinite for a loop that is uniform along its length."""
        return self._loops.given.get(quantities.SCALE_HEIGHT, np.inf) * u.km

    @property
    def beta(self) -> Real:
        """Gas over magnetic pressure on the axis, 8 pi p / B^2."""
        return np.asarray(self._loops[quantities.BETA] if self._loops.is_hot else 0.0)[()]

    @property
    def edge_width(self) -> u.Quantity:
        """The distance over which the density falls from 90 % to 10 % of its excess."""
        return self._loops["edge_width_km"] * u.km

    def field(self, electron_density: Dimensioned) -> u.Quantity:
        """B = v_Ai sqrt(4 pi rho_i) on the axis, with one helium nucleus to ten protons."""
        density = _positive("density", electron_density, "cm-3")
        return self._loops.changed({"electron_density_cm3": density})[quantities.FIELD] * u.G

    def sausage(self, harmonic: int = 1, *, on_failure: OnFailure = "raise") -> Oscillation:
        """The sausage mode's `period` and `damping_time`. It damps by leakage, if at all.

        A mode that is not found raises ModeNotFoundError, or is NaN with on_failure="nan".
        """
        return self._oscillation(_mode(SAUSAGE, harmonic), on_failure)

    def kink(
        self,
        harmonic: int = 1,
        *,
        on_failure: OnFailure = "raise",
        damping: str = "mode",
        cycles: float | None = None,
        push: float = 0,
        envelope: str = "exponential",
    ) -> Oscillation:
        """The kink's `period` and `damping_time`. It damps by resonant absorption.

        By default they are the quasi-mode's. With damping="signal" they are those of a damped
        cosine that is fitted to `kink_signal`, over `cycles` periods: by default two damping times,
        and at least three periods. envelope="gaussian" implies the signal, and makes the damping
        time tau_g in exp(-t^2 / 2 tau_g^2).

        A mode that is not found raises ModeNotFoundError, or is NaN with on_failure="nan".
        """
        Options(damping=damping, cycles=cycles, push=push)
        if envelope not in ENVELOPES:
            raise InputError(f'envelope must be "exponential" or "gaussian", not {envelope!r}')
        is_gaussian = envelope == "gaussian"
        signal = Signal(cycles, is_gaussian) if damping == "signal" or is_gaussian else None
        if not signal and (push or cycles):
            raise InputError('cycles and push apply only with damping="signal"')
        return self._oscillation(_mode(KINK, harmonic), on_failure, signal, push)

    def kink_signal(self, times: Dimensioned, push: float = 0, *, harmonic: int = 1) -> Real:
        """The displacement of the axis at these times after the loop is let go; it is 1 at first.

        The loop starts at rest, displaced as a rigid cylinder. That reaches to the middle of the
        edge for push=0, and to the outer edge for push=1. The model is that of a thin tube,
        corrected to first order for a fat one, and holds for loops at least 9 radii long. For an
        array of loops the result has their shape, followed by that of `times`.
        """
        Options(push=push)
        seconds = _positive("times", times, "s", or_zero=True)
        loops = self._loops.changed({quantities.PUSH: push}, ModelOptions(Signal()))
        arguments = loops.solver_arguments(_mode(KINK, harmonic))
        return kink_signal(
            self.profile, times=seconds, time_unit=loops[quantities.TRANSVERSE_TIME], **arguments
        )

    def _oscillation(
        self, mode: Mode, on_failure: str, signal: Signal | None = None, push: float = 0
    ) -> Oscillation:
        strict = raises_on_failure(on_failure)
        model = ModelOptions(signal, forward.RAISE_ON_FAILURE if strict else forward.NAN_ON_FAILURE)
        timings = model.timings(mode)
        loops = self._loops.changed({quantities.PUSH: push}, model).predict(timings)
        omega = loops.frequency(mode.period)
        if strict and np.isnan(omega).any():
            raise ModeNotFoundError(f"no damped cosine was fitted: {forward.NO_SIGNAL}")
        period, damping_time = (loops[timing.key] * u.s for timing in timings)
        kR = np.broadcast_to(loops.kR(mode), self._shape)[()]
        return Oscillation(period, damping_time, np.broadcast_to(omega, self._shape)[()], kR)


def _mode(kind: str, harmonic: int) -> Mode:
    if isinstance(harmonic, bool) or not isinstance(harmonic, Integral) or harmonic < 1:
        raise InputError(f"harmonic must be a whole number from 1 up, not {harmonic!r}")
    return Mode(kind, int(harmonic))


def _positive(name: str, given: Dimensioned, unit: str, *, or_zero: bool = False) -> Real:
    """The numbers in this unit."""
    if np.ma.is_masked(given):
        raise InputError(f"{name} has masked elements")
    try:
        numbers = u.Quantity(given).to_value(unit)
    except (TypeError, ValueError):
        raise InputError(f"{name} needs a unit such as {unit}, got {given!r}") from None
    try:
        return checked(f"{name} in {unit}", numbers, above=0, or_equal=or_zero)
    except ValueError as error:
        raise InputError(str(error)) from None
