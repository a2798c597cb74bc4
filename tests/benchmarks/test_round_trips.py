"""A quick, seeded part of the census of round trips, and proof that the census can fail."""

from dataclasses import replace

import pytest

from benchmarks.random_loops import draw_trial
from benchmarks.round_trips import (
    DENIED,
    FOUND,
    MISSED,
    inferred,
    inversion_verdict,
    inverted,
    lost_solutions,
)
from flareseis import invert


@pytest.mark.parametrize(
    ("method", "subsets", "numbers"),
    [
        (inverted, "uniform", range(24)),
        # Hot loops with a damping time that two betas fit, and with a cutoff that runs aslant
        (inverted, "uniform", (1442, 3589, 4713)),
        (inverted, "observed", range(12)),
        (inferred, "uniform", range(8)),
        (inferred, "observed", range(6)),
    ],
)
def test_every_loop_is_found_again(method, subsets, numbers):
    outcomes = method([draw_trial(number, subsets) for number in numbers])
    assert {x.number: x.verdict for x in outcomes} == dict.fromkeys(numbers, FOUND)


def test_a_wrong_answer_of_any_kind_is_noticed():
    seen = set()
    for trial in map(draw_trial, range(2, 40, 3)):
        result = invert(trial.event, trial.profile, **trial.options)
        wrong = trial._replace(truth={key: 1e3 * x for key, x in trial.truth.items()})
        assert inversion_verdict(trial, result) == FOUND
        if not (result.unsearched or any(None in ends for ends in result.bounds.values())):
            assert inversion_verdict(wrong, result) == MISSED
            seen.add(result.status)
    assert seen == {"solved", "curve", "under-determined"}
    assert inversion_verdict(trial, replace(result, status="no solution", bounds={})) == DENIED


def test_a_lost_solution_is_noticed():
    outcomes = [x for x in inverted([draw_trial(n) for n in range(5, 40, 6)]) if x.solutions]
    assert not list(lost_solutions(outcomes, outcomes))
    assert list(lost_solutions([x._replace(solutions=[]) for x in outcomes], outcomes))
