"""The forward model: from named arrays of loop parameters to periods and damping times.

Every time is R/v_Ai over a rate that depends only on the loop's shape: its profile and contrast,
radius / L, gas pressure and stratification. So the rates need no size and no speed. The observed
radius is the profile's outer edge, so a layer has R = radius / (1 + l/2R).

Any other quantity takes the first of its relations whose inputs are known. Periods and damping
times are known once `LoopArray.predict` has added them. Where the solver fails on a loop, the place
and the reason are kept.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple, Self

import numpy as np

from flareseis.arrays import Complex, Index, Mask, Real, checked
from flareseis.errors import InputError, ModeNotFoundError
from flareseis.modes.batch import check_profile
from flareseis.modes.ideal.solver import ideal_kink, ideal_sausage
from flareseis.modes.kink_signal_fit import fitted_kink
from flareseis.modes.stratification import LARGEST_LENGTH_OVER_SCALE_HEIGHT, stratified_wavenumber
from flareseis.profiles import Profile
from flareseis.quantities import (
    ALFVEN_SPEED,
    BETA,
    CONTRAST,
    EXTERNAL_TEMPERATURE,
    FIELD,
    GAUSSIAN_TIME,
    KINK,
    KINK_PERIOD,
    LENGTH,
    LENGTH_OVER_RADIUS,
    LONGITUDINAL_TIME,
    PUSH,
    RADIUS,
    RADIUS_OVER_LENGTH,
    SAUSAGE,
    SCALE_HEIGHT,
    STEEPNESS,
    TEMPERATURE,
    TEMPERATURE_RATIO,
    TRANSVERSE_TIME,
    Mode,
    ModeTime,
)
from flareseis.seismology import plasma
from flareseis.seismology.batching import solve_batched

RELATIONS: dict[str, list[Callable[["LoopArray"], Any]]] = {
    # Sizes. R, the solvers' unit of length, is the observed radius over `radius_over_R`.
    RADIUS_OVER_LENGTH: [
        lambda loop: loop[RADIUS] / loop[LENGTH],
        lambda loop: 1 / loop[LENGTH_OVER_RADIUS],
    ],
    LENGTH_OVER_RADIUS: [lambda loop: 1 / loop[RADIUS_OVER_LENGTH]],
    RADIUS: [lambda loop: loop[LENGTH] * loop[RADIUS_OVER_LENGTH]],
    LENGTH: [lambda loop: loop[RADIUS] * loop[LENGTH_OVER_RADIUS]],
    "edge_width": [lambda loop: loop.profile.edge_width],
    "edge_width_km": [lambda loop: loop["edge_width"] * loop[RADIUS] / loop.radius_over_R],
    # Speeds and Alfven times
    ALFVEN_SPEED: [lambda loop: loop[RADIUS] / loop.radius_over_R / loop[TRANSVERSE_TIME]],
    TRANSVERSE_TIME: [lambda loop: loop[RADIUS] / loop.radius_over_R / loop[ALFVEN_SPEED]],
    LONGITUDINAL_TIME: [
        lambda loop: loop[TRANSVERSE_TIME] * loop.radius_over_R / loop[RADIUS_OVER_LENGTH]
    ],
    "kink_speed_km_s": [lambda loop: 2 * loop[LENGTH] / loop[KINK_PERIOD.key]],
    # The plasma
    "mass_density_g_cm3": [lambda loop: plasma.mass_density(loop["electron_density_cm3"])],
    FIELD: [lambda loop: plasma.field_gauss(loop[ALFVEN_SPEED], loop["mass_density_g_cm3"])],
    BETA: [lambda loop: plasma.thermal_speed_squared(loop[TEMPERATURE]) / loop[ALFVEN_SPEED] ** 2],
    TEMPERATURE_RATIO: [
        lambda loop: plasma.temperature_ratio(loop[TEMPERATURE], loop.get(EXTERNAL_TEMPERATURE))
    ],
    PUSH: [lambda loop: 0.0],
}


#: radius / L of a thin tube. The kink's omega / k is then within 1e-6 of its limit.
THIN_TUBE = 1e-4
#: About -Im omega just below a sausage mode's cutoff, over k v_Ae - omega as far above it.
_TRAPPED_SLOPE = 0.25


class Solvers(NamedTuple):
    """Two functions (profile, contrast, kR) -> omega R / v_Ai, called with 1-D arrays of loops.

    For hot loops they get the keywords `beta` and `temperature_ratio` too.
    """

    sausage: Callable[..., Complex]
    kink: Callable[..., Complex]


#: These give NaN for a loop whose mode they cannot establish, and the next raise an error.
NAN_ON_FAILURE = Solvers(partial(ideal_sausage, strict=False), partial(ideal_kink, strict=False))
RAISE_ON_FAILURE = Solvers(ideal_sausage, ideal_kink)
#: Like `NAN_ON_FAILURE`, for the many samples of a posterior, which need fewer digits.
LOW_PRECISION = Solvers(*(partial(solver, brief=True) for solver in NAN_ON_FAILURE))


class Signal(NamedTuple):
    """How the kink's signal is fitted: over how many periods, and under which envelope."""

    cycles: float | None = None
    is_gaussian: bool = False


class ModelOptions(NamedTuple):
    """The choices that hold for all the loops of an array.

    With a `signal`, the kink's times are those of a fit to it, and not the quasi-mode's.
    `radius_is_outer_edge=False` takes the observed radius as R, for the audit of Guo et al. (2016).
    """

    signal: Signal | None = None
    solvers: Solvers = NAN_ON_FAILURE
    radius_is_outer_edge: bool = True

    def timings(self, mode: Mode) -> tuple[ModeTime, ModeTime]:
        """The two times that one solution of this mode gives."""
        is_gaussian = mode.kind == KINK and self.signal and self.signal.is_gaussian
        return mode.period, ModeTime(mode, GAUSSIAN_TIME) if is_gaussian else mode.damping_time


class LoopArray:
    """Loops of one family, as arrays that broadcast, under the keys of `quantities.py`.

    `loops[key]` is a value that was given, or one that `RELATIONS` derive from those; it raises
    KeyError if there is none. A mode is solved when it is first asked for. Loops with a `beta` or
    a temperature are hot, and those with a scale height are stratified.
    """

    def __init__(
        self, family: Profile, values: Mapping[str, Any], model: ModelOptions | None = None
    ):
        self.family, self.given, self.model = family, dict(values), model or ModelOptions()
        self._derived: dict[str, Real | None] = {}
        self._frequencies: dict[tuple[Mode, bool], Complex] = {}

    def __getitem__(self, key: str) -> Real:
        value = self.get(key)
        if value is None:
            raise KeyError(key)
        return value

    def get(self, key: str) -> Real | None:
        if key in self.given:
            return self.given[key]
        if key in self._derived:
            return self._derived[key]
        self._derived[key] = None  # so that relations which lead back here come to an end
        for relation in RELATIONS.get(key, ()):
            try:
                with np.errstate(divide="ignore", invalid="ignore"):
                    value = self._derived[key] = relation(self)
                return value
            except KeyError:
                continue
        del self._derived[key]
        return None

    @cached_property
    def profile(self) -> Profile:
        steepness = self.given.get(STEEPNESS)
        return self.family if steepness is None else self.family.with_steepness(steepness)

    @property
    def radius_over_R(self) -> Real | float:
        return self.profile.outer_edge if self.model.radius_is_outer_edge else 1.0

    @property
    def is_hot(self) -> bool:
        return (BETA in self.given or TEMPERATURE in self.given) and bool(np.any(self[BETA]))

    def kR(self, mode: Mode) -> Real:
        """The n-th harmonic has k = n pi / L, but stratification lowers that of a kink."""
        half_waves: Real | float = mode.harmonic
        if mode.kind == KINK and SCALE_HEIGHT in self.given:
            half_waves = stratified_wavenumber(mode.harmonic, self[LENGTH] / self[SCALE_HEIGHT])
        return np.asarray(half_waves * np.pi * self[RADIUS_OVER_LENGTH] / self.radius_over_R)

    def frequency(self, timing: ModeTime) -> Complex:
        """omega R / v_Ai of the mode that has this time; NaN where there is none to give."""
        mode = timing.mode
        is_gaussian = (self.model.timings(mode)[1] if timing.is_period else timing).is_gaussian
        if (mode, is_gaussian) not in self._frequencies:
            self._frequencies[mode, is_gaussian] = self._solve(mode, is_gaussian)
        return self._frequencies[mode, is_gaussian]

    def rate(self, timing: ModeTime) -> Real:
        """R/v_Ai over the time: Re omega / 2 pi for a period, and -Im omega for a damping time."""
        omega = self.frequency(timing)
        return omega.real / (2 * np.pi) if timing.is_period else np.abs(omega.imag)

    def signed_rate(self, timing: ModeTime) -> Real:
        """The `rate`, but negative for a trapped sausage mode, so that it leads to the cutoff."""
        rate = self.rate(timing)
        if timing.is_period or timing.mode.kind != SAUSAGE or rate.all():
            return rate
        outside = self[CONTRAST]  # v_Ae^2
        if self.is_hot:
            gain = plasma.outside_field_gain(self[CONTRAST], self[TEMPERATURE_RATIO])
            outside = outside * (1 + self[BETA] * gain)
        depth = self.kR(timing.mode) * np.sqrt(outside) - self.frequency(timing).real
        return np.where(rate == 0, -_TRAPPED_SLOPE * depth, rate)

    def has_failed(self, timing: ModeTime) -> Mask:
        """Where the solver could not establish the mode of a loop that is not itself NaN."""
        exists = ~np.isnan(sum(self.solver_arguments(timing.mode).values()))
        return exists & np.isnan(self.rate(timing))

    def predict(self, timings: Iterable[ModeTime]) -> Self:
        """Add these times, in seconds, to the values. An undamped mode's is infinite."""
        with np.errstate(divide="ignore", invalid="ignore"):
            self.given |= {t.key: self[TRANSVERSE_TIME] / self.rate(t) for t in timings}
        return self

    def changed(self, values: Mapping[str, Any], model: ModelOptions | None = None) -> "LoopArray":
        """Other loops, with some values or the model replaced."""
        return LoopArray(self.family, self.given | dict(values), model or self.model)

    def take(self, which: Index | Mask) -> "LoopArray":
        """Some of a flat array of loops, with the modes that are already solved."""
        values = {key: x[which] if np.ndim(x) else x for key, x in self.given.items()}
        some = LoopArray(self.family, values, self.model)
        some._frequencies = {key: omega[which] for key, omega in self._frequencies.items()}
        return some

    def solver_arguments(self, mode: Mode) -> dict[str, Any]:
        """The arrays that the solver of this mode takes."""
        arguments = {"contrast": self[CONTRAST], "kR": self.kR(mode)}
        if self.is_hot:
            arguments |= {"beta": self[BETA], "temperature_ratio": self[TEMPERATURE_RATIO]}
        if mode.kind == KINK and self.model.signal:
            arguments["push"] = self[PUSH]
        return arguments

    def _solve(self, mode: Mode, is_gaussian: bool) -> Complex:
        arguments, signal = self.solver_arguments(mode), self.model.signal
        solver, options = getattr(self.model.solvers, mode.kind), {}
        if mode.kind == KINK and signal:
            envelope = "gaussian" if is_gaussian else "exponential"
            solver, options = fitted_kink, {"cycles": signal.cycles, "envelope": envelope}
        table = np.stack(np.broadcast_arrays(self.profile.steepness, *arguments.values()), axis=-1)
        omega = np.full(table.shape[:-1], complex(np.nan, np.nan))
        exists = ~np.isnan(table[..., 1:]).any(axis=-1)
        if exists.any():
            rows = table[exists]
            omega[exists] = solve_batched(solver, self.family, tuple(arguments), rows, options)
        return omega


def checked_loops(
    profile: Profile, values: Mapping[str, Any], model: ModelOptions | None = None
) -> LoopArray:
    """The loops that a user describes, or an InputError if the model has no such loops."""
    try:
        check_profile(profile)
        values = {**values, CONTRAST: checked("contrast", values[CONTRAST], above=1)}
    except ValueError as error:
        raise InputError(str(error)) from None
    shapes = [np.shape(array) for array in (profile.steepness, *values.values())]
    try:
        np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(map(str, shapes))
        raise InputError(f"the arguments' shapes do not broadcast: {listed}") from None
    if LENGTH in values and np.any(values[RADIUS] >= values[LENGTH]):
        raise InputError("the radius must be below the length; check their units")
    if EXTERNAL_TEMPERATURE in values:
        if TEMPERATURE not in values:
            raise InputError("external_temperature needs the loop's own temperature too")
        plasma.check_temperatures(values[TEMPERATURE], values[EXTERNAL_TEMPERATURE])
    steepest = LARGEST_LENGTH_OVER_SCALE_HEIGHT
    if SCALE_HEIGHT in values and np.any(values[LENGTH] / values[SCALE_HEIGHT] > steepest):
        raise InputError(
            f"the scale height must be at least 1/{steepest:g} of the length; check their units"
        )
    return LoopArray(profile, values, model)


NO_SIGNAL = "the kink would couple to slow waves, or no damped cosine fits its signal"
_UNKNOWN_CAUSE = "it could not follow the mode from that of the step profile"


class SolverFailures:
    """A record of failed loops. It is true if there are any."""

    def __init__(self) -> None:
        self._loops: dict[Mode, list[LoopArray]] = defaultdict(list)

    def __bool__(self) -> bool:
        return bool(self._loops)

    def record(self, loops: LoopArray, timings: Iterable[ModeTime]) -> None:
        for timing in timings:
            if np.isnan(loops.frequency(timing)).any():
                failed = loops.has_failed(timing)
                if failed.any():
                    self._loops[timing.mode].append(loops.take(failed))

    def unsearched(self, keys: Iterable[str]) -> list[dict[str, Any]]:
        """For each mode, the ranges of these quantities among its failed loops, and a cause."""
        parts = []
        for mode, groups in self._loops.items():
            values = {key: np.hstack([loops[key] for loops in groups]) for key in keys}
            ranges = {key: [float(x.min()), float(x.max())] for key, x in values.items()}
            profile, cause = groups[0].family.name, _cause_of_failure(groups[0], mode)
            parts.append({"profile": profile, "mode": mode.name, "cause": cause, "ranges": ranges})
        return parts


def _cause_of_failure(loops: LoopArray, mode: Mode) -> str:
    """That of the middle one of some failed loops."""
    if mode.kind == KINK and loops.model.signal:
        return NO_SIGNAL
    loop = loops.take(np.array([len(loops[CONTRAST]) // 2]))
    exact = {STEEPNESS: loop.profile.steepness} | loop.solver_arguments(mode)
    exact = {name: float(np.ravel(value)[0]) for name, value in exact.items()}
    # The events of a table fail at nearly the same loops, which then cost one solution.
    rounded = {
        name: x if name in (STEEPNESS, CONTRAST) else float(f"{x:.1g}") for name, x in exact.items()
    }
    causes = (_cause(loops.family, mode.kind, **each) for each in (rounded, exact))
    return next(filter(None, causes), _UNKNOWN_CAUSE)


@lru_cache(maxsize=1024)
def _cause(family: Profile, kind: str, steepness: float, **arguments: float) -> str | None:
    try:
        getattr(RAISE_ON_FAILURE, kind)(family.with_steepness(steepness), **arguments)
    except ModeNotFoundError as error:
        return str(error).partition(": ")[2]
    return None
