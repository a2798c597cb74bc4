"""Realistic loops, and the events that an observer might publish of them, for round trips."""

from typing import Any, NamedTuple

import astropy.units as u
import numpy as np

from flareseis import Event, Loop, ModeNotFoundError
from flareseis.profiles import PROFILES, named_family

# Each range is drawn log-uniformly. Sizes are in Mm, speeds in km/s and temperatures in MK.
_POPULATIONS: dict[str, dict[str, tuple[float, float]]] = {
    "coronal": {
        "length": (30, 400),
        "radius": (1, 4),
        "contrast": (1.5, 10),
        "speed": (100, 2000),
        "temperature": (1, 3),
    },
    "flare": {
        "length": (20, 100),
        "radius": (1, 5),
        "contrast": (5, 300),
        "speed": (200, 2000),
        "temperature": (5, 25),
    },
}
_MU, _WIDTH = (1, 200), (0.01, 0.8)
_SCALE_HEIGHTS = (0.2, 2)  # in loop lengths
_THIN = 1e5  # length / radius of a loop that a missing size leaves to be taken as thin


class Subset(NamedTuple):
    """The times that were measured, and the options that go with them."""

    times: tuple[str, ...]
    options: dict[str, Any] = {}  # noqa: RUF012
    is_stratified: bool = False


_SAUSAGE = _SAUSAGE_PERIOD, _SAUSAGE_DAMPING = ("sausage_period", "sausage_damping_time")
_KINK = _KINK_PERIOD, _KINK_DAMPING = ("kink_period", "kink_damping_time")
_SIGNAL, _FIT_HEIGHT = {"damping": "signal", "cycles": 5}, {"fit_scale_height": True}
SUBSETS: dict[str, tuple[Subset, ...]] = {
    "uniform": (
        *(Subset((time,)) for time in (*_SAUSAGE, *_KINK)),
        Subset(_SAUSAGE),
        Subset(_KINK),
        Subset((_SAUSAGE_PERIOD, _KINK_PERIOD)),
        Subset((_SAUSAGE_PERIOD, _KINK_DAMPING)),
        Subset((*_SAUSAGE, _KINK_PERIOD)),
        Subset((*_SAUSAGE, _KINK_DAMPING)),
        Subset((_SAUSAGE_PERIOD, *_KINK)),
        Subset((*_SAUSAGE, *_KINK)),
        Subset((_KINK_PERIOD, "kink2_period")),
        Subset((*_KINK, "kink2_period")),
        Subset((*_SAUSAGE, "sausage2_period")),
        Subset((*_SAUSAGE, *_KINK), {"fit_temperature": True}),
        Subset(_KINK),  # twice, as the commonest event by far
    ),
    "observed": (
        Subset(_KINK, _SIGNAL),
        Subset(_KINK, {"damping": "signal"}),
        Subset((_KINK_PERIOD, "kink_gaussian_time"), _SIGNAL),
        Subset((*_SAUSAGE, _KINK_DAMPING), _SIGNAL),
        Subset(_KINK, is_stratified=True),
        Subset((_KINK_PERIOD, "kink2_period"), _FIT_HEIGHT, is_stratified=True),
        Subset((*_KINK, "kink2_period", "kink3_period"), _FIT_HEIGHT, is_stratified=True),
        Subset((*_KINK, "kink2_period"), _SIGNAL | _FIT_HEIGHT, is_stratified=True),
    ),
}
# Which sizes and parameters are known, with the odds of each.
_SIZES = {("length", "radius"): 0.55, ("length",): 0.25, ("radius",): 0.1, (): 0.1}
_KNOWN = {(): 0.45, ("contrast",): 0.35, ("steepness",): 0.1, ("contrast", "steepness"): 0.1}


class Trial(NamedTuple):
    number: int
    kind: str
    profile: str
    event: Event
    options: dict[str, Any]
    truth: dict[str, float]  # by the keys of results


def draw_trial(number: int, subsets: str = "uniform") -> Trial:
    """A loop whose modes the solvers refuse gives no event, so another is drawn in its place."""
    rng = np.random.default_rng([list(SUBSETS).index(subsets), number])
    profile = PROFILES[number % len(PROFILES)]
    while True:
        try:
            return _trial(number, profile, _choice(rng, SUBSETS[subsets]), rng)
        except (ModeNotFoundError, _Unobservable):
            continue


class _Unobservable(Exception):
    """The loop does not have what the subset asks for."""


def _trial(number: int, profile: str, subset: Subset, rng: np.random.Generator) -> Trial:
    population = _choice(rng, list(_POPULATIONS))
    drawn = {key: _log_uniform(rng, ends) for key, ends in _POPULATIONS[population].items()}
    drawn["steepness"] = _log_uniform(rng, _MU if profile == "power" else _WIDTH)
    sizes, known = (_choice(rng, list(odds), list(odds.values())) for odds in (_SIZES, _KNOWN))
    is_hot = bool(rng.random() < 0.5)
    times = subset.times
    if profile == "step":
        times = tuple(time for time in times if "kink" not in time or "period" in time)
        known = tuple(name for name in known if name != "steepness")
    if subset.options.get("fit_temperature"):
        sizes, is_hot = ("length", "radius"), True
    if subset.is_stratified and "length" not in sizes:
        sizes = ("length",)

    # Without both sizes, one mode alone is taken to be that of a thin loop.
    modes = {time.partition("_")[0] for time in times}
    if not modes:
        raise _Unobservable
    felt = sizes
    if len(sizes) < 2 and (len(modes) == 1 or subset.is_stratified):
        if "kink" in modes:
            drawn["radius"] = drawn["length"] / _THIN
            sizes = felt = tuple(size for size in sizes if size == "length")
        else:
            drawn["length"] = drawn["radius"] * _THIN
            sizes = felt = tuple(size for size in sizes if size == "radius")
    is_hot &= bool(felt)

    others = {"temperature": drawn["temperature"] * u.MK} if is_hot else {}
    if subset.is_stratified:
        others["scale_height"] = drawn["length"] * _log_uniform(rng, _SCALE_HEIGHTS) * u.Mm
    loop = Loop(
        named_family(profile).with_steepness(drawn["steepness"]),
        drawn["contrast"],
        drawn["speed"] * u.km / u.s,
        drawn["length"] * u.Mm,
        drawn["radius"] * u.Mm,
        **others,
    )
    measured = _times(loop, times, subset.options)
    undamped = [np.isinf(time) for time in measured.values()]
    # A temperature is fitted to a fourth time, which an undamped mode does not give.
    if all(undamped) or (any(undamped) and subset.options.get("fit_temperature")):
        raise _Unobservable
    measured |= {size: getattr(loop, size) for size in sizes}
    measured |= {name: drawn[name] for name in known}
    measured |= {name: x for name, x in others.items() if not subset.options.get(f"fit_{name}")}

    unit = (loop.radius / loop.profile.outer_edge).to_value(u.km)
    truth = {
        "steepness": drawn["steepness"],
        "contrast": drawn["contrast"],
        "alfven_speed_km_s": drawn["speed"],
        "transverse_alfven_time_s": unit / drawn["speed"],
        "longitudinal_alfven_time_s": 1000 * drawn["length"] / drawn["speed"],
        "length_over_radius": drawn["length"] / drawn["radius"],
    }
    if is_hot:
        truth["temperature_MK"] = drawn["temperature"]
    if subset.is_stratified:
        truth["scale_height_km"] = others["scale_height"].to_value(u.km)
    if profile == "step":
        del truth["steepness"]
    kind = f"{population}, {'hot' if is_hot else 'cold'}"
    event = Event(f"trial {number}", **measured)
    return Trial(number, kind, profile, event, subset.options, truth)


def _times(loop: Loop, names: tuple[str, ...], options: dict[str, Any]) -> dict[str, Any]:
    """An infinite damping time is read as `undamped`."""
    signal: dict[str, Any] = {key: options[key] for key in ("damping", "cycles") if key in options}
    if "kink_gaussian_time" in names:
        signal["envelope"] = "gaussian"
    modes, times = {}, {}
    for name in names:
        mode, _, time = name.partition("_")
        if mode not in modes:
            harmonic = int(mode[-1]) if mode[-1].isdigit() else 1
            is_kink = mode.startswith("kink")
            modes[mode] = loop.kink(harmonic, **signal) if is_kink else loop.sausage(harmonic)
        times[name] = modes[mode].period if time == "period" else modes[mode].damping_time
    return times


def _log_uniform(rng: np.random.Generator, ends: tuple[float, float]) -> float:
    return float(np.exp(rng.uniform(*np.log(ends))))


def _choice(rng: np.random.Generator, items: Any, odds: list[float] | None = None) -> Any:
    return items[rng.choice(len(items), p=odds)]
