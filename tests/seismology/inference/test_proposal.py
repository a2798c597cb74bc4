import numpy as np
import pytest
from scipy.stats import qmc

from flareseis.seismology.inference.proposal import Proposal

WIDTH = 1e-3


def ring(x):
    return (np.linalg.norm(x - 0.47, axis=1, keepdims=True) - 0.3) / WIDTH


def two_peaks(x):
    return np.column_stack([(x[:, 0] - 0.21) * (x[:, 0] - 0.71), x[:, 1] - 0.4]) / WIDTH


def half_unknown(x):
    return np.where(x[:, :1] < 0.47, ring(x), np.nan)


def distant(x):
    """No point fits: the least chi-square is 900."""
    return np.column_stack([(x - 0.37) / WIDTH, np.full(len(x), 30)])


@pytest.mark.parametrize(
    ("residuals", "integral"),
    [
        (ring, 2 * np.pi * 0.3 * np.sqrt(2 * np.pi) * WIDTH),
        (half_unknown, np.pi * 0.3 * np.sqrt(2 * np.pi) * WIDTH),
        (two_peaks, 2 * 2 * np.pi * WIDTH**2 / 0.5),
        (distant, 2 * np.pi * WIDTH**2 * np.exp(-450)),
    ],
)
def test_known_integrals_with_even_weights(residuals, integral):
    x, log_density = Proposal(residuals, 2, 30_000, 5_000).draw(qmc.Sobol(2, rng=0).random(4096))
    weights = np.nan_to_num(np.exp(-(residuals(x) ** 2).sum(axis=1) / 2 - log_density)) / integral
    assert weights.mean() == pytest.approx(1, rel=0.01)
    assert weights.max() < 4
