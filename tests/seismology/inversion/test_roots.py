"""Newton's method and the tracing of curves, on functions whose zeros are known."""

import numpy as np
import pytest

from flareseis.seismology.inversion.curves import ROUGH_TOLERANCE, Continuation
from flareseis.seismology.inversion.newton import newton
from flareseis.seismology.inversion.search import near_zeros


class Box:
    """Some functions of the coordinates, on the unit cube."""

    def __init__(self, axes, *functions):
        self.low, self.high = np.zeros(axes), np.ones(axes)
        self.functions, self.conditions = functions, len(functions)

    def residuals(self, points):
        return np.column_stack([function(*points.T) for function in self.functions])


ONE_UNKNOWN = {
    "plain": (lambda x: np.sin(9 * x + 1), (np.pi * np.arange(1, 4) - 1) / 9),
    "pair": (lambda x: 50 * (x - 0.41) * (x - 0.412), [0.41, 0.412]),
    "pair at an end": (lambda x: 50 * (x - 0.001) * (x - 0.003), [0.001, 0.003]),
    "triple": (lambda x: 500 * (x - 0.39) * (x - 0.41) * (x - 0.43), [0.39, 0.41, 0.43]),
    "near miss": (lambda x: (x - 0.41) ** 2 + 1e-6, []),
    "jump": (lambda x: np.where(x < 0.41, -1.0, 0.01), []),
    "beside a jump": (lambda x: np.where(x < 0.41001, x - 0.41, -0.3), [0.41]),
    "beside a gap": (lambda x: np.where(x < 0.41001, x - 0.41, np.nan), [0.41]),
    "on a node": (lambda x: x - 0.5, [0.5]),
    "on the edge": (lambda x: x - 1, [1]),
    "just outside": (lambda x: x - 1.001, []),
}


@pytest.mark.parametrize("case", ONE_UNKNOWN)
def test_every_root_is_found_once_and_no_false_one(case):
    function, expected = ONE_UNKNOWN[case]
    seeds = near_zeros(function(np.linspace(0, 1, 17))) / 16
    roots = newton(Box(1, function), seeds[:, np.newaxis]).distinct()
    assert np.sort(roots.points[:, 0]) == pytest.approx(expected, abs=2e-6)


@pytest.mark.parametrize("seed", range(5))
def test_random_systems_of_badly_scaled_conditions(seed):
    rng = np.random.default_rng(seed)
    root, mixing = rng.random(3), np.identity(3) + 0.3 * rng.standard_normal((3, 3))
    functions = [
        lambda *x, row=row, scale=scale: scale * np.sinh(3 * (np.transpose(x) - root) @ row)
        for row, scale in zip(mixing, (1, 1e-2, 10), strict=True)
    ]
    roots = newton(Box(3, *functions), rng.random((6, 3))).distinct()
    assert roots.points == pytest.approx(root[np.newaxis], abs=1e-7)


def test_a_seed_without_residuals_retreats_to_its_fallback():
    box, seed = Box(1, lambda x: np.where(x < 0.3, x - 0.25, np.nan)), np.array([[0.9]])
    assert not newton(box, seed).found.any()
    assert newton(box, seed, fallback=0 * seed).distinct().points == pytest.approx(0.25)


def test_a_pinned_coordinate_stays_and_otherwise_the_step_is_the_shortest():
    box, seeds = Box(2, lambda x, y: x + y - 1), np.full((2, 2), 0.4)
    roots = newton(box, seeds, fixed=np.array([[True, False], [False, False]]))
    assert roots.points == pytest.approx(np.array([[0.4, 0.6], [0.5, 0.5]]))


def traced(box, seeds):
    continuation = Continuation(box)
    continuation.follow(newton(box, np.array(seeds, float), ROUGH_TOLERANCE))
    chains = [np.array([node.point for node in chain]) for chain in continuation.chains()]
    return chains, continuation.lost


@pytest.mark.parametrize("count", [1, 2, 5, 40])
def test_a_circle_is_one_closed_curve_from_any_seeds(count):
    box = Box(2, lambda x, y: np.hypot(x - 0.5, y - 0.5) - 0.3)
    [points], lost = traced(box, np.random.default_rng(count).random((count, 2)))
    turns = np.diff(np.unwrap(np.arctan2(*(points - 0.5).T)))
    assert (np.abs(turns).sum(), abs(turns.sum())) == pytest.approx((2 * np.pi, 2 * np.pi))
    assert not lost


def test_the_two_arms_of_a_narrow_bend_are_followed_to_the_edge():
    [points], _ = traced(Box(2, lambda x, y: 5000 * (y - 0.5) ** 2 - (0.8 - x)), [[0.3, 0.52]])
    assert points[[0, -1], 0] == pytest.approx([0, 0])
    assert np.sort(points[[0, -1], 1]) == pytest.approx(0.5 + np.array([-1, 1]) * 0.0126, abs=1e-4)


def test_a_curve_breaks_off_at_a_jump():
    box = Box(2, lambda x, y: y - np.where(x < 0.55, 0.4, 0.5))
    chains, lost = traced(box, [[0.1, 0.3], [0.9, 0.3]])
    assert len(chains) == 2
    assert [node.point[0] for node in lost] == pytest.approx([0.55, 0.55], abs=1e-3)
