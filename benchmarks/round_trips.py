"""Round trips: draw a loop, measure some of it, and see whether `invert` and `infer` find it again.

    python -m benchmarks.round_trips [--trials N] [--verb invert|infer] [--record FILE]

Only the public interface is used, so the same trials run on any release. `--record` keeps each
trial's solutions, and `--against` counts those of such a file that are not found any more.
"""

import argparse
import json
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import flareseis
from benchmarks.random_loops import SUBSETS, Trial, draw_trial
from flareseis.parallel import in_order

FOUND, WARNED, MISSED, DENIED = "found", "missed, warned", "missed, unwarned", "wrongly no solution"
OUTCOMES = (FOUND, WARNED, MISSED, DENIED)

_SAME_LOOP = 1e-3  # relative; the times of a weakly dispersive loop fix it no better
_OFF_CURVE = 0.25  # of a chord's length, by which a curve may bow between two of its points
_RELATIVE_ERROR = 0.05  # of each time that `infer` gets
_TAIL = 0.001  # of a posterior, on each side, that is not its bulk
_TRIALS_AT_ONCE = 240
# The loops' own ranges reach beyond the default priors.
_PRIORS = {
    "contrast": (1.5, 500),
    "mu": (1, 200),
    "width": (0.01, 0.8),
    "length_over_radius": (3, 500),
    "scale_height_km": (2e3, 1e6),
}


class Outcome(NamedTuple):
    number: int
    kind: str
    verdict: str
    status: str
    seconds: float
    solutions: list[dict[str, float]]


def inversion_verdict(trial: Trial, result: Any) -> str:
    """A miss counts as warned only if the result names a part of the range that it left out."""
    if _holds_truth(trial, result):
        return FOUND
    if result.status in ("no solution", "error"):
        return DENIED
    return WARNED if getattr(result, "unsearched", None) else MISSED


def inference_verdict(trial: Trial, result: Any) -> str:
    if result.status in ("no fit", "error"):
        return DENIED
    if result.status != "ok":
        return WARNED
    samples = result.samples()
    for key in trial.truth.keys() & samples.keys():
        least, greatest = np.quantile(samples[key], [_TAIL, 1 - _TAIL])
        # A true loop can lie at the very edge of a prior.
        if not least / (1 + _RELATIVE_ERROR) < trial.truth[key] < greatest * (1 + _RELATIVE_ERROR):
            return WARNED if getattr(result, "unsearched", None) else MISSED
    return FOUND


def _holds_truth(trial: Trial, result: Any) -> bool:
    if result.status == "solved":
        return any(_is_same(trial.truth, loop) for loop in result.solutions)
    in_bounds = all(
        _is_between(trial.truth[key], *result.bounds[key])
        for key in trial.truth.keys() & result.bounds.keys()
    )
    if result.status == "curve":
        pieces = groupby(result.curves, lambda loop: loop["piece"])
        return in_bounds and any(_is_on_curve(trial.truth, list(piece)) for _, piece in pieces)
    return in_bounds and bool(result.bounds)


def _is_between(value: float, least: float | None, greatest: float | None) -> bool:
    return (least or 0) * (1 - _SAME_LOOP) <= value <= (greatest or np.inf) * (1 + _SAME_LOOP)


def _is_same(one: dict[str, float], other: dict[str, float]) -> bool:
    shared = [key for key in one.keys() & other.keys() if other[key] is not None]
    return all(abs(other[key] / one[key] - 1) < _SAME_LOOP for key in shared)


def _is_on_curve(truth: dict[str, float], piece: list[dict[str, Any]]) -> bool:
    keys = [key for key in truth if all(loop.get(key) for loop in piece)]
    offsets = np.log([[loop[key] / truth[key] for key in keys] for loop in piece])
    chords = np.diff(offsets, axis=0)
    lengths = np.linalg.norm(chords, axis=1) + 1e-300
    along = np.clip(-(offsets[:-1] * chords).sum(axis=1) / lengths**2, 0, 1)
    distances = np.linalg.norm(offsets[:-1] + along[:, np.newaxis] * chords, axis=1)
    return bool((distances < _OFF_CURVE * lengths + _SAME_LOOP).any())


def inverted(trials: Sequence[Trial]) -> list[Outcome]:
    """Trials that share a profile and options go in as one table, as users' catalogues do."""
    tables = defaultdict(list)
    for trial in trials:
        tables[trial.profile, tuple(trial.options.items())].append(trial)
    outcomes = []
    for (profile, options), table in tables.items():
        start = time.process_time()
        results = flareseis.invert([trial.event for trial in table], profile, **dict(options))
        seconds = (time.process_time() - start) / len(table)
        for trial, result in zip(table, results, strict=True):
            solutions = [
                {key: loop[key] for key in trial.truth if loop.get(key)}
                for loop in result.solutions
            ]
            verdict = inversion_verdict(trial, result)
            outcomes.append(
                Outcome(trial.number, trial.kind, verdict, result.status, seconds, solutions)
            )
    return outcomes


def inferred(trials: Sequence[Trial]) -> list[Outcome]:
    outcomes = []
    for trial in trials:
        start = time.process_time()
        result = flareseis.infer(
            trial.event,
            trial.profile,
            relative_error=_RELATIVE_ERROR,
            priors=_PRIORS,
            tolerance=0.02,
            **trial.options,
        )
        seconds = time.process_time() - start
        verdict = inference_verdict(trial, result)
        outcomes.append(Outcome(trial.number, trial.kind, verdict, result.status, seconds, []))
    return outcomes


def lost_solutions(outcomes: Sequence[Outcome], earlier: Sequence[Outcome]) -> Iterator[str]:
    solutions = {outcome.number: outcome.solutions for outcome in outcomes}
    for outcome in earlier:
        for loop in outcome.solutions if outcome.number in solutions else ():
            now = solutions[outcome.number]
            # Release 0.2 left out a second mode's damping time, and so took the loop as thin.
            if now and "length_over_radius" in now[0].keys() - loop.keys():
                continue
            if not any(_is_same(loop, other) for other in now):
                yield f"trial {outcome.number}: {loop}"


def table(outcomes: Sequence[Outcome]) -> str:
    lines = [f"| Loops | Trials | {' | '.join(OUTCOMES)} | Median s | Slowest s |"]
    lines.append("|---|" + "--:|" * (len(OUTCOMES) + 3))
    for kind in sorted({outcome.kind for outcome in outcomes}):
        some = [outcome for outcome in outcomes if outcome.kind == kind]
        counts = Counter(outcome.verdict for outcome in some)
        seconds = [outcome.seconds for outcome in some]
        cells = [kind, len(some), *(counts[verdict] for verdict in OUTCOMES)]
        cells += [f"{np.median(seconds):.2f}", f"{max(seconds):.2f}"]
        lines.append(f"| {' | '.join(map(str, cells))} |")
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--verb", choices=("invert", "infer"), default="invert")
    parser.add_argument("--subsets", choices=SUBSETS, default="uniform")
    parser.add_argument("--first", type=int, default=0, help="the number of the first trial")
    parser.add_argument("--trials", type=int, default=4800)
    parser.add_argument("--singly", action="store_true", help="to time each event by itself")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--record", type=Path)
    parser.add_argument("--against", type=Path)
    arguments = parser.parse_args()

    method = inverted if arguments.verb == "invert" else inferred
    numbers = range(arguments.first, arguments.first + arguments.trials)
    size = 1 if arguments.singly or method is inferred else _TRIALS_AT_ONCE
    batches = [numbers[first : first + size] for first in range(0, len(numbers), size)]

    def run(batch: range) -> list[Outcome]:
        return method([draw_trial(number, arguments.subsets) for number in batch])

    outcomes: list[Outcome] = []
    for some in in_order(run, batches, arguments.jobs):
        outcomes += some
        if arguments.record:
            arguments.record.write_text(json.dumps(outcomes))
    print(table(outcomes))
    faults = [f"trial {x.number}: {x.verdict}" for x in outcomes if x.verdict in (MISSED, DENIED)]
    if arguments.against:
        earlier = [Outcome(*row) for row in json.loads(arguments.against.read_text())]
        faults += lost_solutions(outcomes, earlier)
    print(*faults, sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
