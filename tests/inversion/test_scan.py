import numpy as np
import pytest

from flareseis.inversion.scan import all_roots, bracketed_roots


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda x: np.sin(9 * x + 1), (np.pi * np.arange(1, 4) - 1) / 9),
        (lambda x: (x - 0.41) * (x - 0.4101), [0.41, 0.4101]),
        (lambda x: (x - 0.001) * (x - 0.002), [0.001, 0.002]),
        (lambda x: 50 * (x - 0.41) * (x - 0.42) * (x - 0.43), [0.41, 0.42, 0.43]),
        (lambda x: (x - 0.41) ** 2 + 1e-6, []),
        (lambda x: np.where(x < 0.41, -1.0, 0.01), []),
        (lambda x: np.where(x < 0.41001, x - 0.41, -0.3), [0.41]),
        (lambda x: np.where(x < 0.41001, x - 0.41, np.nan), [0.41]),
        (lambda x: x - 0.5, [0.5]),
    ],
    ids=[
        "plain",
        "pair",
        "pair-at-end",
        "triple",
        "near-miss",
        "jump",
        "beside-jump",
        "beside-gap",
        "on-node",
    ],
)
def test_all_roots(function, expected):
    x = np.linspace(0, 1, 17)
    assert all_roots(function, x, function(x), 1e-7) == pytest.approx(expected, abs=2e-6)


def test_brackets_are_solved_together_in_few_calls():
    targets, calls = np.array([2.0, 5.0, 50.0]), []

    def function(x, which):
        calls.append(x)
        return np.exp(x) - targets[which]

    ends = np.array([[0.0] * 3, [2.0] * 3])
    roots = bracketed_roots(function, ends, np.exp(ends) - targets, 1e-7)
    assert roots == pytest.approx([np.log(2), np.log(5), np.nan], nan_ok=True, abs=1e-10)
    assert len(calls) < 10
