import numpy as np
import pytest

from flareseis.modes.roots import Roots, follow, secant


def test_secant_solves_each_problem_and_marks_the_failures():
    squares = np.array([4, -9, np.nan, 1e12])
    guess = np.array([1.5, 0.1 + 2j, 1, 1])
    roots = secant(lambda x, which: x * x - squares[which], guess, tolerance=1e-12)
    assert roots.found.tolist() == [True, True, False, False]
    assert roots.value[:2] == pytest.approx([2, 3j], rel=1e-11)
    assert roots.slope[:2] == pytest.approx([4, 6j], rel=1e-4)


def test_follow_turns_at_a_near_crossing_and_gives_up_at_a_branch_point():
    # The roots 3 +- sqrt(t - 1/2 + i gap) nearly meet half way, and then each turns a right angle.
    gaps = np.array([1e-4, -1e-4, 0])

    def correct(t, predicted, which):
        square = t - 0.5 + 1j * gaps[which]
        return secant(lambda x, i: (x - 3) ** 2 - square[i], predicted.value, tolerance=1e-10)

    start = correct(np.zeros(3), Roots(np.full(3, 3 + 0.7j), None), np.arange(3))
    end = follow(correct, start, np.zeros(3, complex), np.ones(3), max_miss=0.05, min_step=1e-6)
    assert end.value[:2] == pytest.approx(3 + np.array([1, -1]) * np.sqrt(0.5), abs=1e-3)
    assert not end.found[2]


def test_a_rough_slope_is_never_returned_as_a_measured_one():
    # `follow` tells neighbouring roots apart by their slopes, even after a perfect prediction.
    guess, wrong = np.array([2, 2.01], complex), np.full(2, -4 + 0j)
    roots = secant(lambda x, which: x * x - 4, guess, tolerance=1e-2, rough_slope=wrong)
    assert roots.slope == pytest.approx([4, 4], rel=0.01)
