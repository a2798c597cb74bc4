import numpy as np
import pytest

from flareseis import Layer, PowerLaw, Step, kink_frequency
from flareseis.modes.strong_damping import STRONG_DAMPING_BELOW, is_strongly_damped


@pytest.mark.parametrize(("contrast", "settling_periods"), [(2, 3), (3, 2), (21, 1.1)])
@pytest.mark.parametrize("period", [0.1, 300])
def test_the_threshold_is_a_number_of_settling_times(contrast, settling_periods, period):
    damping_times = STRONG_DAMPING_BELOW * settling_periods * period * np.array([0.99, 1.01])
    omega = 2 * np.pi / period - 1j / damping_times
    assert is_strongly_damped(PowerLaw(5), contrast, omega).tolist() == [True, False]


def test_missing_and_undamped_modes_are_not_marked():
    omega = [complex(np.nan, np.nan), np.nan, 0.4, complex(0.4, -0.0), 0]
    assert not is_strongly_damped(PowerLaw(5), 20, omega).any()
    assert not is_strongly_damped(PowerLaw(5), np.nan, 0.4 - 0.2j)


def test_a_step_is_never_marked():
    assert is_strongly_damped(Step(), 20, [0.4, 0.4 - 0.2j]).tolist() == [False, False]


def test_arrays_of_loops_broadcast():
    layers, contrasts = Layer("sine", [[0.1], [0.3], [1.5]]), [3, 10]
    marked = is_strongly_damped(layers, contrasts, kink_frequency(layers, contrasts, 0.02))
    assert marked.tolist() == [[False, False], [False, False], [True, True]]
