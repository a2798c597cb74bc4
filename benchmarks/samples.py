"""Random loops for the census, and the solver's answers for them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array

from benchmarks.formulas import FORMULAS
from benchmarks.integrator import Sample
from flareseis import Formula, cutoff_wavenumber, kink_frequency, sausage_frequency
from flareseis.profiles import Profile, make_profile

Range = tuple[float, float]


class Ranges(NamedTuple):
    mu: Range
    width: Range
    contrast: Range
    k: Range


BEYOND = Ranges((0.05, 1e6), (1e-4, 1.99), (1.001, 1e6), (1e-4, 30))


def stated_ranges(m: int, profile: str) -> Ranges:
    """Where the solver promises an answer."""
    if m == 0:
        return Ranges((0.5, 500), (1e-4, 1.98), (1.5, 1000), (0, 3))
    widest = 0.7 if profile == "inverse-parabolic" else 1
    return Ranges((1, 500), (1e-4, widest), (1.5, 1000), (0.005, 1))


def profile_of(name: str, steepness: Array) -> Profile:
    """A built-in profile, or one of the census's formulas from its text."""
    if name in FORMULAS:
        return Formula(FORMULAS[name].text, steepness)
    return make_profile(name, steepness)


def solve(sample: Sample) -> Array:
    """The public solver's frequencies, NaN where it refuses."""
    profile = profile_of(sample.profile, sample.steepness)
    if sample.m:
        return kink_frequency(profile, sample.contrast, sample.k, on_failure="nan")
    return sausage_frequency(profile, sample.contrast, sample.k, on_failure="nan")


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
    if m == 0:
        cutoff = cutoff_wavenumber(profile_of(profile, steepness), 1 + excess)
        offset = rng.choice([-1, -1, 0, 1], count) * 10 ** rng.uniform(-12, -1, count)
        near = cutoff * (1 + offset)
        k = np.where((rng.random(count) < 0.25) & (near < ranges.k[1]), near, k)
    return Sample(m, profile, steepness, 1 + excess, k)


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
