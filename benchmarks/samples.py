"""Random loops for the census, and the solver's answers for them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array

from benchmarks.formulas import FORMULAS
from benchmarks.integrator import Sample
from flareseis import Formula, kink_frequency, sausage_frequency
from flareseis.modes.ideal.solver import LARGEST_BETA, LARGEST_KR, ideal_cutoff
from flareseis.profiles import LAYER_SHAPES, Profile, make_profile, named_family

Range = tuple[float, float]


class Ranges(NamedTuple):
    mu: Range
    width: Range
    contrast: Range
    k: Range
    beta: Range | None = None


BEYOND = Ranges((0.05, 1e6), (1e-4, 1.99), (1.001, 1e6), (1e-4, 30))
THIN = Ranges((1e4, 1e6), (1e-5, 2e-4), (1.5, 1000), (1e-4, 1e-3), (0.01, LARGEST_BETA))
_TEMPERATURE_RATIOS = (1, 100)


def stated_ranges(m: int, profile: str, hot: bool = False) -> Ranges:
    """Where the solver promises an answer, as it states that itself."""
    layer = named_family(profile if profile in LAYER_SHAPES else "sine")
    return Ranges(
        mu=named_family("power").steepness_range(kink=bool(m)),
        width=(1e-4, layer.steepness_range(kink=bool(m))[1]),
        contrast=(1.5, 1000),
        k=(1e-4, LARGEST_KR["kink"]) if m else (0, LARGEST_KR["sausage"]),
        beta=(0.01, LARGEST_BETA) if hot else None,
    )


def is_exempt(sample: Sample) -> Array:
    """The corners of the stated ranges in which a kink may be refused, as the manual lists them."""
    beta, width = np.broadcast_to(sample.beta, len(sample)), sample.steepness
    exempt = (beta > 1) & (sample.temperature_ratio < 3)
    if sample.profile == "linear":
        exempt |= np.where(beta > 0, width > 0.6, (width > 1.7) & (sample.k > 0.6))
    if sample.profile == "sine":
        exempt |= (beta > 3) & (width > 1.5)
    return exempt & (sample.m == 1)


def profile_of(name: str, steepness: Array) -> Profile:
    """A built-in profile, or one of the census's formulas from its text."""
    if name in FORMULAS:
        return Formula(FORMULAS[name].text, steepness)
    return make_profile(name, steepness)


def solve(sample: Sample) -> Array:
    """The public solver's frequencies, NaN where it refuses."""
    profile = profile_of(sample.profile, sample.steepness)
    frequency = kink_frequency if sample.m else sausage_frequency
    return frequency(
        profile,
        sample.contrast,
        sample.k,
        beta=sample.beta,
        temperature_ratio=sample.temperature_ratio,
        on_failure="nan",
    )


def draw(rng: np.random.Generator, m: int, profile: str, ranges: Ranges, count: int) -> Sample:
    """Loops over the ranges and on their corners. Some sausage modes are next to the cutoff."""
    if profile in FORMULAS:
        steepness = _spread(rng, FORMULAS[profile].steepness, count, evenly=0)
    elif profile == "power":
        steepness = _spread(rng, ranges.mu, count, evenly=0)
    else:
        steepness = _spread(rng, ranges.width, count, evenly=0.75)
    excess = _spread(rng, (ranges.contrast[0] - 1, ranges.contrast[1] - 1), count, evenly=0)
    k = _spread(rng, ranges.k, count, evenly=0.5)
    beta, ratio = np.zeros(count), np.ones(count)
    if ranges.beta:
        beta = _spread(rng, ranges.beta, count, evenly=0.25)
        ratio = _spread(rng, _TEMPERATURE_RATIOS, count, evenly=0)
    if m == 0:
        members = profile_of(profile, steepness)
        cutoff = ideal_cutoff(members, 1 + excess, beta=beta, temperature_ratio=ratio, strict=False)
        offset = rng.choice([-1, -1, 0, 1], count) * 10 ** rng.uniform(-12, -1, count)
        near = cutoff * (1 + offset)
        k = np.where((rng.random(count) < 0.25) & (near < ranges.k[1]), near, k)
    return Sample(m, profile, steepness, 1 + excess, k, beta=beta, temperature_ratio=ratio)


def _spread(rng: np.random.Generator, limits: Range, count: int, evenly: float) -> Array:
    """A share `evenly` is uniform and the rest log-uniform; then 8 % go to each limit."""
    low, high = limits
    logarithmic = np.exp(rng.uniform(np.log(low or 1e-3), np.log(high), count))
    values = np.where(rng.random(count) < evenly, rng.uniform(low, high, count), logarithmic)
    lot = rng.random(count)
    return np.select([lot < 0.08, lot > 0.92], [low, high], values)


def jump_wavenumber(contrast: Array, halvings: int = 24) -> Array:
    """The kR at which the kink of a thick linear layer changes branch, by bisection at l/R = 1.

    Below it the resonance lies in the outer half of the layer, above it next to the inner edge.
    """
    low, high = np.full(len(contrast), 0.3), np.full(len(contrast), 1.3)
    for _ in range(halvings):
        k = (low + high) / 2
        omega = solve(Sample(1, "linear", np.ones(len(k)), contrast, k))
        outer = ((1 - (k / np.nan_to_num(omega, nan=1)) ** 2) / (1 - 1 / contrast)).real > 0.3
        low, high = np.where(outer, k, low), np.where(outer, high, k)
    return (low + high) / 2


def draw_near_jump(rng: np.random.Generator, count: int) -> Sample:
    """Linear-layer kinks with kR 1e-6 to 0.3 from the jump, where two branches nearly meet."""
    ranges = stated_ranges(1, "linear")._replace(width=(0.5, 1), contrast=(2.1, 1000))
    sample = draw(rng, 1, "linear", ranges, count)
    contrasts = sample.contrast[: count // 100 + 1]
    pick = rng.integers(len(contrasts), size=count)
    offset = rng.choice([-1, 1], count) * 10 ** rng.uniform(-6, -0.5, count)
    k = np.minimum(jump_wavenumber(contrasts)[pick] + offset, 1)
    return replace(sample, contrast=contrasts[pick], k=k)
