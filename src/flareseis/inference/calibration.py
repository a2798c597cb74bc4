"""Do 68 % intervals hold the truth 68 % of the time? Synthetic events drawn from the prior.

The errors are drawn independently of the true loop, so the noise is just what the likelihood
assumes. An event is kept if it looks like an observation: finite times, with errors of 0.5 to 50 %
of the observed values. A choice made on the data alone leaves every posterior as it is.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.events.event import QUANTITIES, Event, Measurement
from flareseis.inference.infer import infer
from flareseis.inference.posterior import LEVELS
from flareseis.inference.priors import DEFAULT_PRIORS, Prior
from flareseis.inference.problem import SPEED, TIMINGS
from flareseis.loop.plasma import Geometry
from flareseis.modes.ideal.solver import ideal_kink, ideal_sausage
from flareseis.profiles import SMOOTH_PROFILES, make_profile

EXPECTED_COVERAGE = LEVELS["p84"] - LEVELS["p16"]

_RELATIVE_ERRORS = Prior(0.005, 0.5)
_TOLERANCE = 0.02  # far below the scatter that a few hundred events can reveal
_CANDIDATES = 128


class _Kind(NamedTuple):
    timings: tuple[str, ...]
    length: Measurement
    radius: Measurement


_KINDS = {
    "both modes": _Kind(TIMINGS, Measurement(40_000), Measurement(4_000)),
    "sausage only": _Kind(TIMINGS[:2], Measurement(60_000), Measurement(3_000)),
    "kink only": _Kind(TIMINGS[2:], Measurement(130_000, 6_000), Measurement(1_000, 180)),
    "no kink period": _Kind(
        (*TIMINGS[:2], TIMINGS[3]), Measurement(40_000, 2_000), Measurement(3_000, 300)
    ),
}


class Synthetic(NamedTuple):
    event: Event
    profile: str
    kind: str
    truth: dict[str, float]


def synthetic_event(seed: int, number: int) -> Synthetic:
    """The numbers cycle through the five profiles and four kinds of event."""
    rng = np.random.default_rng([seed, number])
    profile = SMOOTH_PROFILES[number % len(SMOOTH_PROFILES)]
    label = list(_KINDS)[number % len(_KINDS)]
    kind = _KINDS[label]
    while True:
        truth, times = _draw_loops(profile, kind, rng)
        # Each loop borrows the size of its errors from another, unrelated one.
        errors = np.roll(times, 1, axis=0) * _RELATIVE_ERRORS.quantile(rng.random((_CANDIDATES, 1)))
        with np.errstate(invalid="ignore"):
            observed = times + errors * rng.standard_normal(times.shape)
            relative = errors / observed
        plausible = (relative > _RELATIVE_ERRORS.low) & (relative < _RELATIVE_ERRORS.high)
        plausible &= observed < [QUANTITIES[name].highest for name in kind.timings]
        # Even rows only: no loop is both a candidate and a lender.
        for row in 2 * np.flatnonzero(plausible[::2].all(axis=1)):
            measured = map(Measurement, observed[row], errors[row])
            timings = dict(zip(kind.timings, measured, strict=True))
            event = Event(f"synthetic {number}", length=kind.length, radius=kind.radius, **timings)
            return Synthetic(event, profile, label, {k: float(x[row]) for k, x in truth.items()})


def calibration_rows(seed: int, numbers: Iterable[int]) -> list[dict[str, Any]]:
    """One row for each event and parameter. They do not depend on how the numbers are batched."""
    rows = []
    for number in numbers:
        event, profile, kind, truth = synthetic_event(seed, number)
        (model,) = infer(event, profile, seed=seed + number, tolerance=_TOLERANCE).models
        for parameter, value in truth.items():
            estimate = model.estimates[parameter]
            rows.append(
                {"event": number, "profile": profile, "kind": kind, "parameter": parameter}
                | {"truth": value, **dict(zip(LEVELS, estimate[:3], strict=True))}
                | {"covered": estimate.p16 <= value <= estimate.p84}
            )
    return rows


def coverage_summary(rows: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """One row a parameter. `deviation` is coverage minus 0.68, in binomial standard errors."""
    outcomes = defaultdict(list)
    for row in rows:  # from the numbers, which survive a trip through CSV better than a flag
        low, truth, high = (float(row[key]) for key in ("p16", "truth", "p84"))
        outcomes[row["parameter"]].append(low <= truth <= high)
    summary = []
    for parameter, covered in outcomes.items():
        coverage = sum(covered) / len(covered)
        error = (EXPECTED_COVERAGE * (1 - EXPECTED_COVERAGE) / len(covered)) ** 0.5
        summary.append(
            {"parameter": parameter, "events": len(covered), "covered": sum(covered)}
            | {"coverage": coverage, "binomial_error": error}
            | {"deviation": (coverage - EXPECTED_COVERAGE) / error}
        )
    return summary


def _draw_loops(name: str, kind: _Kind, rng: np.random.Generator) -> tuple[dict[str, Real], Real]:
    """Loops from the prior, and their times (loop, measurement) in seconds."""
    keys = {"steepness": "mu" if name == "power" else "width", "contrast": "contrast", SPEED: SPEED}
    truth = {key: DEFAULT_PRIORS[x].quantile(rng.random(_CANDIDATES)) for key, x in keys.items()}
    # Zero is over five errors away, so the prior's cut at positive sizes never shows.
    sizes = (rng.normal(x.value, x.error or 0, _CANDIDATES) for x in (kind.length, kind.radius))
    geometry = Geometry(np.abs(next(sizes)), np.abs(next(sizes)))
    profile = make_profile(name, truth["steepness"])
    times = {}
    for mode, solver in (("sausage", ideal_sausage), ("kink", ideal_kink)):
        omega = solver(profile, truth["contrast"], geometry.kR(profile))
        omega *= truth[SPEED] / geometry.unit_km(profile)
        with np.errstate(divide="ignore"):
            times[f"{mode}_period"] = 2 * np.pi / omega.real
            times[f"{mode}_damping_time"] = 1 / np.abs(omega.imag)
    return truth, np.stack([times[key] for key in kind.timings], axis=1)
