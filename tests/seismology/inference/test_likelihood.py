"""The likelihood of the measured times against SciPy's densities."""

import numpy as np
import pytest
from scipy import stats

from flareseis.events.measurement import Measurement
from flareseis.quantities import MODE_TIMES
from flareseis.seismology.inference.likelihood import UNDAMPED, Likelihood


def likelihood_of(measurements, seconds):
    likelihood = Likelihood(dict(zip(MODE_TIMES, measurements, strict=False)))
    return np.exp(likelihood.log_peak - likelihood.chi_square(np.array(2.0), seconds / 2) / 2)


def test_each_form_of_measurement_gives_its_own_factor():
    measurements = [
        Measurement.between(12, 18),
        Measurement(90, 9),
        Measurement.at_most(110),
        Measurement.asymmetric(250, 40, 20),
    ]
    seconds = np.random.default_rng(0).uniform([10, 60, 90, 190], [20, 120, 120, 370], (200, 4))
    in_range, normal, limited, skewed = seconds.T
    side = np.where(skewed > 250, 40, 20)
    expected = stats.uniform.pdf(in_range, 12, 6) * stats.norm.pdf(normal, 90, 9)
    expected *= np.where(limited <= 110, 1, 0) * stats.norm.pdf(skewed, 250, side) * side / 30
    assert 0 < np.count_nonzero(expected) < len(expected)
    assert likelihood_of(measurements, seconds) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("damping_time", "allowed"),
    [(Measurement.undamped(), [0, 1, 0]), (Measurement.at_least(50), [1, 1, 0])],
)
def test_a_trapped_mode_passes_a_lower_limit_and_a_failed_one_does_not(damping_time, allowed):
    seconds = np.array([[15, 90], [15, 2 * UNDAMPED], [15, np.nan]])
    found = likelihood_of([Measurement(15, 1), damping_time], seconds)
    assert found == pytest.approx(stats.norm.pdf(0) * np.array(allowed))
