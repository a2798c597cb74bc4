"""Check the ideal solver's accuracy and choice of mode on random loops.

Run `python -m benchmarks.census`. It exits with 1 if any answer is wrong or cannot be confirmed,
or if any loop in the stated ranges is refused.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array

from benchmarks import identity
from benchmarks.formulas import FORMULAS
from benchmarks.integrator import INVERSES, Sample, polished
from benchmarks.samples import (
    BEYOND,
    THIN,
    draw,
    draw_near_jump,
    is_exempt,
    profile_of,
    solve,
    stated_ranges,
)
from flareseis.modes.series import series_sausage
from flareseis.profiles import SMOOTH_PROFILES

TOLERANCE, DAMPING_TOLERANCE = 1e-8, 1e-6
MODES = ("sausage", "kink")
PROFILES = ("step", *SMOOTH_PROFILES)
FORMULA_CASES = [
    (m, name) for m in (0, 1) for name, family in FORMULAS.items() if family.has_kink or not m
]
_SERIES_RANGES = {"power": (6, 40), "exponential": (0, 30)}  # of the steepness; a layer's is 0-1.4
_THIN_TOLERANCE = 2e-3  # the formula errs by a few times the edge's thickness, here 2e-4 R
_BATCH = 1000
_RESOLUTIONS = (32, 128, 512)  # steps of the integrator, in the tests of identity


class Findings(NamedTuple):
    """The relative errors of omega and Im omega, and for each check the loops that it rejects."""

    error: Array
    damping_error: Array
    rejected: dict[str, Array]


class Group(NamedTuple):
    label: str
    sample: Sample
    may_refuse: bool = False  # any loop, not just those that `samples.is_exempt` names


def examine(sample: Sample, omega: Array) -> Findings:
    """Put the claimed frequencies through every check that applies to them."""
    with np.errstate(all="ignore"):  # a wrong claim may lead anywhere; NaN fails its check
        error, damping_error = errors(sample, omega)
        d = omega**2 - sample.k**2
        passed = {
            "accuracy": error < TOLERANCE,
            "damping rate": damping_error < DAMPING_TOLERANCE,
            "continuation": _confirmed(identity.joins_step_fundamental, sample, d),
            **(_kink_checks if sample.m else _sausage_checks)(sample, omega, d),
        }
    return Findings(error, damping_error, {name: ~good for name, good in passed.items()})


def errors(sample: Sample, omega: Array) -> tuple[Array, Array]:
    """Against the second integrator, refined until it holds still to 1 % of the tolerances."""
    exact = polished(sample, omega, 128)
    damped = np.abs(exact.imag) > 1e-6 * np.abs(exact)
    needed = np.minimum(
        TOLERANCE * np.abs(exact), np.where(damped, DAMPING_TOLERANCE * np.abs(exact.imag), np.inf)
    )
    which = np.arange(len(sample))
    for steps in (256, 512, 1024, 2048, 4096):
        finer = polished(sample[which], omega[which], steps)
        # The extrapolation is fifth order, so the error is about a thirtieth of the change.
        unsettled = ~(np.abs(finer - exact[which]) / 30 < 0.01 * needed[which])
        exact[which], which = finer, which[unsettled]
        if not which.size:
            break
    damping_error = np.abs(omega.imag / np.where(damped, exact.imag, 1) - 1)
    return np.abs(omega / exact - 1), np.where(damped, damping_error, 0)


def _confirmed(
    check: Callable[[Sample, Array, int], Array],
    sample: Sample,
    d: Array,
    where: Array | None = None,
) -> Array:
    """Apply a check, and repeat it at higher resolution for the loops that it does not pass."""
    good = np.zeros(len(d), bool) if where is None else ~where
    for steps in _RESOLUTIONS:
        which = np.flatnonzero(~good)
        if which.size:
            good[which] = check(sample[which], d[which], steps)
    return good


def _sausage_checks(sample: Sample, omega: Array, d: Array) -> dict[str, Array]:
    def is_lowest(some: Sample, root: Array, steps: int) -> Array:
        alone = identity.count_leaky_roots(some, root, steps) == 1
        return alone & identity.traps_no_mode(some, steps)

    # Next to the cutoff a leaky root is nearly real, and too near the branch point to encircle.
    outside = sample.outside(d)
    inside = sample.wavenumber_squared(d, 0)
    leaky = (omega.imag < 0) & (np.abs(outside) > 0.01 * np.abs(inside) / sample.contrast)
    trapped = (outside.real < 0) & (np.abs(omega.imag) < TOLERANCE * np.abs(omega))
    checks: dict[str, Array] = {
        "node count": _confirmed(identity.has_no_node, sample, d, ~leaky),
        "imaginary part": np.where(trapped, omega.imag == 0, omega.imag <= 0),
    }
    if sample.hot:
        return checks | {"fast mode": np.asarray(sample.waves(d, 0)[1]).real > 0}
    return checks | {
        "root count": _confirmed(is_lowest, sample, d, leaky),
        "series": _agrees_with_series(sample, omega),
    }


def _agrees_with_series(sample: Sample, omega: Array) -> Array:
    """The paper's method, for the loops whose series converges in its 101 terms."""
    low, high = _SERIES_RANGES.get(sample.profile, (0, 0 if sample.profile in FORMULAS else 1.4))
    covered = (low < sample.steepness) & (sample.steepness < high)
    covered &= (sample.k <= 3) & (sample.contrast >= 1.5)
    some, agrees = sample[covered], ~covered
    if not covered.any():
        return agrees
    series = series_sausage(profile_of(some.profile, some.steepness), some.contrast, some.k)
    agrees[covered] = np.abs(series / omega[covered] - 1) < TOLERANCE
    return agrees


def _kink_checks(sample: Sample, omega: Array, d: Array) -> dict[str, Array]:
    # Only a thick linear layer has a second branch close by; there the continuation decides.
    def is_lowest(some: Sample, root: Array, steps: int) -> Array:
        count = identity.count_kink_roots(some, root, steps, margin=0.15)
        if (count < 0).any():  # that branch may lie on the contour
            count = np.maximum(count, identity.count_kink_roots(some, root, steps, margin=0.25))
        return (count == 1) | ((count == 2) & (some.profile == "linear") & (some.steepness > 0.5))

    checks: dict[str, Array] = {
        "imaginary part": omega.imag == 0 if sample.profile == "step" else omega.imag < 0,
        "thin boundary": _damps_as_a_thin_boundary(sample, omega),
    }
    if sample.hot:
        return checks | {"fast mode": omega.real > sample.k * sample.plasma.fastest_slow_wave()}
    return checks | {"root count": _confirmed(is_lowest, sample, d)}


def _damps_as_a_thin_boundary(sample: Sample, omega: Array) -> Array:
    """The analytic frequency and damping rate, for the loops that are thin enough for them."""
    if sample.profile not in SMOOTH_PROFILES:
        return np.ones(len(sample), bool)
    speed, rise, damping = sample.plasma.thin_boundary_kink()
    if sample.profile == "power":
        thin, gradient = sample.steepness >= THIN.mu[0], sample.steepness * rise
    else:
        thin = sample.steepness <= THIN.width[1]
        gradient = 1 / (sample.steepness * INVERSES[sample.profile](rise, 1 - rise)[1])
    ratios = omega.real / (sample.k * speed), -omega.imag / omega.real * gradient / damping
    agrees = np.abs(np.array(ratios) - 1).max(axis=0) < _THIN_TOLERANCE
    return agrees | ~thin | (sample.k > THIN.k[1])


def groups(count: int, seed: int) -> Iterator[Group]:
    """`count` loops for each mode and smooth profile, and fewer for the special cases."""
    rng = np.random.default_rng(seed)
    cases = [(m, profile) for m in (0, 1) for profile in PROFILES]
    for m, profile in cases:
        size = count // 4 if profile == "step" else count
        yield Group("stated ranges", draw(rng, m, profile, stated_ranges(m, profile), size))
    yield Group("near the jump", draw_near_jump(rng, count))
    for m, profile in cases:
        yield Group("beyond", draw(rng, m, profile, BEYOND, count // 8), may_refuse=True)
    for m, name in FORMULA_CASES:
        yield Group("formulas", draw(rng, m, name, stated_ranges(m, name), count // 8))
    for m, profile in cases:
        size = count // 4 if profile == "step" else count // 2
        yield Group("hot", draw(rng, m, profile, stated_ranges(m, profile, hot=True), size))
    for profile in SMOOTH_PROFILES:
        yield Group("hot and thin", draw(rng, 1, profile, THIN, count // 8))
    for m, name in FORMULA_CASES:
        ranges = stated_ranges(m, name, hot=True)
        yield Group("hot formulas", draw(rng, m, name, ranges, max(count // 16, 1)))


def report(group: Group) -> list[str]:
    """Print a group's row of the table, and return a line for each of its failures."""
    sample = group.sample
    omega = solve(sample)
    refused = np.isnan(omega)
    excused = is_exempt(sample) | group.may_refuse
    causes = {i: ["refused"] for i in np.flatnonzero(refused & ~excused)}
    error = damping_error = 0.0
    answered = np.flatnonzero(~refused)
    for first in range(0, len(answered), _BATCH):
        batch = answered[first : first + _BATCH]
        findings = examine(sample[batch], omega[batch])
        error = np.maximum(error, findings.error.max())
        damping_error = np.maximum(damping_error, findings.damping_error.max())
        for check, rejected in findings.rejected.items():
            for i in batch[rejected]:
                causes.setdefault(i, []).append(check)
    print(
        f"{group.label:14} {MODES[sample.m]:8} {sample.profile:18} {len(sample):6} "
        f"{refused.sum():8} {error:9.1e} {damping_error:9.1e} {len(causes):7}",
        flush=True,
    )
    beta, ratio, _ = np.broadcast_arrays(sample.beta, sample.temperature_ratio, omega)
    return [
        f"{MODES[sample.m]}, {sample.profile} {sample.steepness[i]}, kR {sample.k[i]}, "
        f"contrast {sample.contrast[i]}, beta {beta[i]}, "
        f"temperature ratio {ratio[i]}: "
        f"omega = {omega[i]:.10g} fails: {', '.join(checks)}"
        for i, checks in causes.items()
    ]


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.census", description=__doc__)
    parser.add_argument("--loops", type=int, default=2000, help="for each mode and profile")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args(arguments)
    if options.loops < 8 or options.seed < 0:
        parser.error("--loops must be at least 8, and --seed at least 0")
    print(f"{'':42} {'loops':>6} {'refused':>8} {'omega':>9} {'Im omega':>9} {'failed':>7}")
    failures, total = [], 0
    for group in groups(options.loops, options.seed):
        failures += report(group)
        total += len(group.sample)
    print(*failures, f"{len(failures)} of {total} loops failed.", sep="\n")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
