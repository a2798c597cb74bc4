"""Time the solvers against the usual script, side by side on one thread.

Run `python -m benchmarks.speed`. Times are processor times, the best of three runs (one
for the largest arrays). To add rows, write a function that yields them and put it in SECTIONS.
"""

import os
import resource
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from benchmarks.baseline import baseline_frequency
from benchmarks.census import MODES, TOLERANCE, errors
from benchmarks.formulas import FORMULAS
from benchmarks.inference import print_speed_comparison
from benchmarks.integrator import Sample
from benchmarks.samples import solve
from flareseis import ModeNotFoundError, PowerLaw, kink_frequency, sausage_frequency
from flareseis.modes.time_dependent import evolve

_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
_GUESS_ERROR = 0.01  # of the baseline's first guess
# Rm: omega for mu = 5 and 100 at contrast 20, kR = 0.1 pi, by finite differences; good to 2e-7.
_RESISTIVE_REFERENCE = {
    1e3: (0.4575251 - 0.0499481j, 0.4147472 - 0.0113276j),
    1e5: (0.4559614 - 0.0550002j, 0.4213451 - 0.0025036j),
    1e7: (0.4559536 - 0.0550051j, 0.4216796 - 0.0027960j),
    1e10: (0.4559535 - 0.0550052j, 0.4216795 - 0.0027972j),
}


class Row(NamedTuple):
    """Seconds for one unit of work, our largest relative error, and what is asked of both."""

    work: str
    seconds: float
    baseline_seconds: float
    error: float
    target_speedup: float | None
    tolerance: float = TOLERANCE
    note: str = ""
    other_targets_met: bool = True

    def __str__(self) -> str:
        speedup, target = self.baseline_seconds / self.seconds, self.target_speedup
        met = speedup >= (target or 0) and self.error <= self.tolerance and self.other_targets_met
        return _line(
            self.work,
            f"{1e3 * self.seconds:.3g}",
            f"{1e3 * self.baseline_seconds:.3g}",
            f"{speedup:.3g}",
            f"{target:.3g}" if target else "-",
            f"{self.error:.0e}",
            "yes" if met else "NO",
            self.note,
        )


def _line(*cells: str) -> str:
    return "{:32} {:>9} {:>12} {:>9} {:>7} {:>6} {:>4}  {}".format(*cells).rstrip()


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The least processor time that `work` takes, and its result."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def typical_loops(m: int, count: int) -> Sample:
    """Power profiles with mu 2-100 and contrast 10-300, both log-uniform, and kR up to 0.6."""
    mu, contrast, k = np.random.default_rng(m).random((count, 3)).T
    return Sample(m, "power", 2 * 50**mu, 10 * 30**contrast, 0.005 + 0.595 * k)


def _each(sample: Sample) -> Iterator[tuple[float, float, float]]:
    return zip(sample.steepness.tolist(), sample.contrast.tolist(), sample.k.tolist(), strict=True)


def _error(sample: Sample, omega: np.ndarray) -> float:
    """The largest error in about 200 evenly spaced answers, against the census's integrator."""
    some = slice(None, None, len(sample) // 200 or 1)
    return errors(sample[some], omega[some])[0].max()


def _baseline(sample: Sample) -> tuple[float, float]:
    """Seconds a mode, and the largest error."""
    cases = list(zip(_each(sample), (solve(sample) * (1 + _GUESS_ERROR)).tolist(), strict=True))
    seconds, omega = timed(lambda: [baseline_frequency(sample.m, *c, guess) for c, guess in cases])
    return seconds / len(sample), _error(sample, np.array(omega))


def _one_by_one(sample: Sample) -> np.ndarray:
    frequency = kink_frequency if sample.m else sausage_frequency
    return np.array([frequency(PowerLaw(mu), contrast, k) for mu, contrast, k in _each(sample)])


def ideal_rows(count: int = 10_000, scalars: int = 50) -> Iterator[Row]:
    """For each mode: one call for `count` loops, scalar calls, and one for ten times as many."""
    for m, mode in enumerate(MODES):
        large = typical_loops(m, 10 * count)
        sample, few = large[:count], large[:scalars]
        baseline, baseline_error = _baseline(few)
        seconds, omega = timed(partial(solve, sample))
        each, note = seconds / count, f"baseline's error {baseline_error:.0e}"
        yield Row(f"{count:,} {mode} modes", each, baseline, _error(sample, omega), 1000, note=note)

        seconds, omega = timed(partial(_one_by_one, few))
        yield Row(f"one {mode} mode", seconds / scalars, baseline, _error(few, omega), 5)

        seconds, omega = timed(partial(solve, large), repeats=1)
        tenths = [large[first : first + count] for first in range(0, len(large), count)]
        growth = seconds / sum(timed(partial(solve, part), repeats=1)[0] for part in tenths)
        megabytes = _peak_megabytes()
        yield Row(
            f"{len(large):,} {mode} modes",
            seconds / len(large),
            baseline,
            _error(large, omega),
            None,
            note=f"{growth:.2f} x ten calls (linear: under 1.2), {megabytes:.0f} MB (under 500)",
            other_targets_met=growth < 1.2 and megabytes < 500,
        )


def small_call_rows(sizes: tuple[int, ...] = (30, 300), calls: int = 10) -> Iterator[Row]:
    """Calls of the sizes that inversions make, in which the fixed cost of a call shows."""
    for m, mode in enumerate(MODES):
        baseline, _ = _baseline(typical_loops(m, calls))
        for size in sizes:
            sample = typical_loops(m, size * calls)
            parts = [sample[first : first + size] for first in range(0, len(sample), size)]
            seconds, omega = timed(partial(_solve_each, parts))
            work, note = f"{size:,} {mode} modes", f"{1e3 * seconds / calls:.1f} ms a call"
            yield Row(work, seconds / len(sample), baseline, _error(sample, omega), None, note=note)


def _solve_each(samples: list[Sample]) -> np.ndarray:
    return np.concatenate([solve(sample) for sample in samples])


def _against(work: str, sample: Sample, usual: Sample, allowed: float | None, what: str) -> Row:
    """The time for a sample against that for the `usual` loops, and the ratio that is allowed."""
    baseline, _ = timed(partial(solve, usual))
    seconds, omega = timed(partial(solve, sample))
    return Row(
        f"{len(sample):,} {MODES[sample.m]}, {work}",
        seconds / len(sample),
        baseline / len(sample),
        _error(sample, omega),
        allowed and 1 / allowed,
        note=f"{seconds / baseline:.1f} x {what} time",
    )


def hot_rows(count: int = 4000) -> Iterator[Row]:
    """Loops with beta 0.1-3 and T_i/T_e = 5 against cold ones; 3 times the time is allowed."""
    beta = np.random.default_rng(2).permutation(np.geomspace(0.1, 3, count))
    for m in range(len(MODES)):
        power = typical_loops(m, count)
        for cold in (power, replace(power, profile="sine", steepness=1.4 / power.steepness)):
            hot = replace(cold, beta=beta, temperature_ratio=5.0)
            yield _against(f"hot {cold.profile}", hot, cold, 3, "the cold loops'")


def thick_rows(count: int = 1000) -> Iterator[Row]:
    """Kinks of layers with l/R 1-1.98 against those with l/R 0.02-0.7."""
    loops, share = typical_loops(1, count), np.linspace(0, 1, count)
    for shape in ("linear", "parabolic", "sine"):
        thin = replace(loops, profile=shape, steepness=0.02 + 0.68 * share)
        thick = replace(thin, steepness=1 + 0.98 * share)
        yield _against(f"thick {shape}", thick, thin, None, "the thin layers'")


def formula_rows(count: int = 10_000) -> Iterator[Row]:
    """Smooth formulas against the power profile, which they may take three times as long as.

    Each is given the steepness that makes its edge about as thick as the power profile's.
    """
    for m in range(len(MODES)):
        power = typical_loops(m, count)
        for name in ("exponential", "tanh"):
            steepness = power.steepness + FORMULAS[name].steepness[0] - power.steepness.min()
            sample = replace(power, profile=name, steepness=steepness)
            yield _against(name, sample, power, 3, "the power profile's")


def _peak_megabytes() -> float:
    """The most memory that this whole process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def resistive_rows(count: int = 12) -> Iterator[Row]:
    """Times are for typical loops; errors are for the two loops that have reference values."""
    sample = typical_loops(1, count)
    for reynolds, expected in _RESISTIVE_REFERENCE.items():
        baseline, _ = _baseline(sample)  # afresh, since the machine's speed drifts
        omega = kink_frequency(PowerLaw([5, 100]), 20, 0.1 * np.pi, reynolds)
        seconds, refused = timed(partial(_count_refusals, sample, reynolds))
        yield Row(
            f"one resistive kink, Rm = 1e{np.log10(reynolds):.0f}",
            seconds / count,
            baseline,
            np.abs(omega / expected - 1).max(),
            1,
            tolerance=1e-6,
            note=f"{refused} of {count} loops refused" if refused else "",
        )


def _count_refusals(sample: Sample, reynolds: float) -> int:
    refused = 0
    for mu, contrast, k in _each(sample):
        try:
            kink_frequency(PowerLaw(mu), contrast, k, reynolds)
        except ModeNotFoundError:
            refused += 1
    return refused


def time_dependent_rows(duration: float = 30) -> Iterator[Row]:
    """The leaky case of Appendix A. The baseline updates all of the paper's 50,000 cells."""
    run = partial(evolve, PowerLaw(3), 10, 0.1, duration)
    seconds, ours = timed(run)
    baseline, literal = timed(partial(run, literal=True))
    error = np.abs(ours.signal - literal.signal).max() / np.abs(literal.signal).max()
    work = f"time-dependent run to t = {duration:g}"
    yield Row(work, seconds, baseline, error, None, note="against the literal grid")


SECTIONS: list[Callable[[], Iterator[Row]]] = [
    ideal_rows,
    small_call_rows,
    hot_rows,
    thick_rows,
    formula_rows,
    resistive_rows,
    time_dependent_rows,
]


def main() -> None:
    print(_line("work", "ms each", "baseline ms", "speed-up", "target", "error", "met", ""))
    for section in SECTIONS:
        for row in section():
            print(row, flush=True)
    print()
    print_speed_comparison()


if __name__ == "__main__":
    if not _ONE_THREAD.items() <= os.environ.items():  # NumPy reads these only as it is imported
        os.execve(sys.executable, sys.orig_argv, os.environ | _ONE_THREAD)
    main()
