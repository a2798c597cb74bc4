"""Do 68 % intervals hold the truth 68 % of the time? Synthetic events drawn from the prior.

The errors are drawn independently of the true loop, so the noise is just what the likelihood
assumes. An event is kept if it looks like an observation: finite times, with errors of 0.5 to 50 %
of the observed values. A choice made on the data alone leaves every posterior as it is.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.events.event import Event
from flareseis.events.measurement import Measurement
from flareseis.modes.ideal.solver import LARGEST_BETA
from flareseis.profiles import SMOOTH_PROFILES, named_family
from flareseis.quantities import (
    ALFVEN_SPEED,
    BETA,
    CONTRAST,
    KINK_DAMPING,
    LENGTH,
    MEASURABLE,
    MODE_TIMES,
    PUSH,
    RADIUS,
    STEEPNESS,
    TEMPERATURE,
    ModeTime,
)
from flareseis.seismology.forward import RAISE_ON_FAILURE, LoopArray, ModelOptions, Signal
from flareseis.seismology.inference.infer import infer
from flareseis.seismology.inference.priors import DEFAULT_PRIORS, EVERY_PUSH, Prior, steepness_prior
from flareseis.seismology.inference.sampler import LEVELS, Estimate

#: Cold loops, hot ones, or cold ones whose kink's times are fitted to its signal.
Population = Literal["cold", "hot", "signal"]
EXPECTED_COVERAGE = LEVELS["p84"] - LEVELS["p16"]

_RELATIVE_ERRORS = Prior(0.005, 0.5)
_TOLERANCE = 0.02  # far below the scatter that a few hundred events can reveal
_CANDIDATES = 128
_TEMPERATURE = Measurement(10, 1.5)  # of the hot loops, in MK
_NO_ESTIMATE = Estimate(np.nan, np.nan, np.nan, (np.nan, np.nan, np.nan))


class _Kind(NamedTuple):
    timings: tuple[ModeTime, ...]
    length: Measurement
    radius: Measurement


_KINDS = {
    "both modes": _Kind(MODE_TIMES[:4], Measurement(40_000), Measurement(4_000)),
    "sausage only": _Kind(MODE_TIMES[:2], Measurement(60_000), Measurement(3_000)),
    "kink only": _Kind(MODE_TIMES[2:4], Measurement(130_000, 6_000), Measurement(1_000, 180)),
    "no kink period": _Kind(
        (*MODE_TIMES[:2], MODE_TIMES[3]), Measurement(40_000, 2_000), Measurement(3_000, 300)
    ),
}


class Synthetic(NamedTuple):
    event: Event
    profile: str
    kind: str
    truth: dict[str, float]


def synthetic_event(seed: int, number: int, loops: Population = "cold") -> Synthetic:
    """The numbers cycle through the five profiles and the kinds of event."""
    rng = np.random.default_rng([seed, number])
    profile = SMOOTH_PROFILES[number % len(SMOOTH_PROFILES)]
    labels = [x for x in _KINDS if loops != "signal" or KINK_DAMPING in _KINDS[x].timings]
    label = labels[number % len(labels)]
    kind = _KINDS[label]
    while True:
        truth, times = _draw_loops(profile, kind, rng, loops)
        # Each loop borrows the size of its errors from another, unrelated one.
        errors = np.roll(times, 1, axis=0) * _RELATIVE_ERRORS.quantile(rng.random((_CANDIDATES, 1)))
        with np.errstate(invalid="ignore"):
            observed = times + errors * rng.standard_normal(times.shape)
            relative = errors / observed
        plausible = (relative > _RELATIVE_ERRORS.low) & (relative < _RELATIVE_ERRORS.high)
        plausible &= observed < [MEASURABLE[timing.name].highest for timing in kind.timings]
        # Even rows only: no loop is both a candidate and a lender.
        for row in 2 * np.flatnonzero(plausible[::2].all(axis=1)):
            measured = map(Measurement, observed[row], errors[row])
            timings = {t.name: x for t, x in zip(kind.timings, measured, strict=True)}
            known: dict[str, Any] = {"length": kind.length, "radius": kind.radius, **timings}
            temperature = _TEMPERATURE if loops == "hot" else None
            event = Event(f"synthetic {number}", temperature=temperature, **known)
            return Synthetic(event, profile, label, {k: float(x[row]) for k, x in truth.items()})


def calibration_rows(
    seed: int, numbers: Iterable[int], loops: Population = "cold"
) -> list[dict[str, Any]]:
    """One row for each event and parameter. They do not depend on how the numbers are batched."""
    rows = []
    for number in numbers:
        event, profile, kind, truth = synthetic_event(seed, number, loops)
        damping = "signal" if loops == "signal" else "mode"
        result = infer(event, profile, seed=seed + number, tolerance=_TOLERANCE, damping=damping)
        estimates = result.models[0].estimates if result.models else {}
        for parameter, value in truth.items():
            # An event without estimates counts as one whose intervals miss.
            estimate = estimates.get(parameter, _NO_ESTIMATE)
            rows.append(
                {"event": number, "profile": profile, "kind": kind, "parameter": parameter}
                | {"truth": value, **dict(zip(LEVELS, estimate[:3], strict=True))}
                | {"covered": estimate.p16 <= value <= estimate.p84, "status": result.status}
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


def _draw_loops(
    name: str, kind: _Kind, rng: np.random.Generator, population: Population
) -> tuple[dict[str, Real], Real]:
    """Loops from the prior, and their times (loop, measurement) in seconds."""
    family = named_family(name)
    priors = {
        STEEPNESS: steepness_prior(family, is_signal=population == "signal")[1],
        CONTRAST: DEFAULT_PRIORS[CONTRAST],
        ALFVEN_SPEED: DEFAULT_PRIORS[ALFVEN_SPEED],
    }
    truth = {key: prior.quantile(rng.random(_CANDIDATES)) for key, prior in priors.items()}

    def drawn(known: Measurement) -> Real:
        """Zero is over five errors away, so the prior's cut at positive values never shows."""
        return np.abs(rng.normal(known.value, known.error or 0, _CANDIDATES))

    values = truth | {LENGTH: drawn(kind.length), RADIUS: drawn(kind.radius)}
    loops = LoopArray(family, values, ModelOptions(solvers=RAISE_ON_FAILURE))
    if population == "signal":
        pushes = EVERY_PUSH.quantile(rng.random(_CANDIDATES))
        loops = loops.changed({PUSH: pushes}, ModelOptions(Signal()))
    if population == "hot":
        # As in `infer`, a loop beyond this beta or without a verified mode can give no event.
        loops = loops.changed({TEMPERATURE: drawn(_TEMPERATURE)}, ModelOptions())
        loops = loops.changed({BETA: np.where(loops[BETA] > LARGEST_BETA, np.nan, loops[BETA])})
    loops.predict(kind.timings)
    return truth, np.stack([loops[timing.key] for timing in kind.timings], axis=1)
