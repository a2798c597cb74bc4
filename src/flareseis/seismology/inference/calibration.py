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
from flareseis.profiles import SMOOTH_PROFILES, Profile, named_family
from flareseis.quantities import (
    ALFVEN_SPEED,
    BETA,
    CONTRAST,
    KINK_DAMPING,
    MEASURABLE,
    MODE_TIMES,
    PUSH,
    STEEPNESS,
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


class _Population(NamedTuple):
    model: ModelOptions
    kinds: tuple[str, ...] = tuple(_KINDS)
    damping: str = "mode"  # as `infer` takes it
    measured: Mapping[str, Measurement] = {}  # beside the sizes
    unknown: Mapping[str, Prior] = {}  # beside those whose intervals are tested


# A hot loop or a signal without a verified mode can give no event, as in `infer`.
_POPULATIONS: dict[Population, _Population] = {
    "cold": _Population(ModelOptions(solvers=RAISE_ON_FAILURE)),
    "hot": _Population(ModelOptions(), measured={"temperature": Measurement(10, 1.5)}),  # in MK
    "signal": _Population(
        ModelOptions(Signal()),
        kinds=tuple(label for label, kind in _KINDS.items() if KINK_DAMPING in kind.timings),
        damping="signal",
        unknown={PUSH: EVERY_PUSH},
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
    population = _POPULATIONS[loops]
    label = population.kinds[number % len(population.kinds)]
    timings, length, radius = _KINDS[label]
    known: dict[str, Any] = {"length": length, "radius": radius, **population.measured}
    while True:
        truth, drawn = _draw_loops(named_family(profile), known, population, rng)
        drawn.predict(timings)
        times = np.stack([drawn[timing.key] for timing in timings], axis=1)
        # The errors are in proportion to the times of another, unrelated loop.
        errors = np.roll(times, 1, axis=0) * _RELATIVE_ERRORS.quantile(rng.random((_CANDIDATES, 1)))
        with np.errstate(invalid="ignore"):
            observed = times + errors * rng.standard_normal(times.shape)
            relative = errors / observed
        plausible = (relative > _RELATIVE_ERRORS.low) & (relative < _RELATIVE_ERRORS.high)
        plausible &= observed < [MEASURABLE[timing.name].highest for timing in timings]
        # Even rows only: no candidate sets another's errors.
        for row in 2 * np.flatnonzero(plausible[::2].all(axis=1)):
            measured = map(Measurement, observed[row], errors[row])
            known |= {timing.name: x for timing, x in zip(timings, measured, strict=True)}
            event = Event(f"synthetic {number}", **known)
            return Synthetic(event, profile, label, {k: float(x[row]) for k, x in truth.items()})


def calibration_rows(
    seed: int, numbers: Iterable[int], loops: Population = "cold"
) -> list[dict[str, Any]]:
    """One row for each event and parameter. They do not depend on how the numbers are batched."""
    rows, damping = [], _POPULATIONS[loops].damping
    for number in numbers:
        event, profile, kind, truth = synthetic_event(seed, number, loops)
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
    family: Profile,
    measured: Mapping[str, Measurement],
    population: _Population,
    rng: np.random.Generator,
) -> tuple[dict[str, Real], LoopArray]:
    """The parameters whose intervals are tested, and the whole loops, from the prior."""
    priors = {
        STEEPNESS: steepness_prior(family, is_signal=bool(population.model.signal))[1],
        CONTRAST: DEFAULT_PRIORS[CONTRAST],
        ALFVEN_SPEED: DEFAULT_PRIORS[ALFVEN_SPEED],
    }
    truth = {key: prior.quantile(rng.random(_CANDIDATES)) for key, prior in priors.items()}
    values = dict(truth)
    for name, known in measured.items():
        # Zero is over five errors away, so the prior's cut at positive values never shows.
        normal = rng.normal(known.value, known.error or 0, _CANDIDATES)
        values[MEASURABLE[name].key] = np.abs(normal)
    for key, prior in population.unknown.items():
        values[key] = prior.quantile(rng.random(_CANDIDATES))
    loops = LoopArray(family, values, population.model)
    if loops.is_hot:  # `infer` searches no higher beta
        loops = loops.changed({BETA: np.where(loops[BETA] > LARGEST_BETA, np.nan, loops[BETA])})
    return truth, loops
