import numpy as np
import pytest

from flareseis.errors import ModeNotFoundError
from flareseis.modes.signal_fit import FittedSignal, fit_damped_cosine, fit_fundamental

TIMES = np.linspace(0, 20, 4001)
FITS = [fit_fundamental, fit_damped_cosine]


def ringing(frequency, amplitude=1.0, phase=0.0, times=TIMES):
    return amplitude * np.cos(frequency.real * times + phase) * np.exp(frequency.imag * times)


def test_the_curve_is_a_damped_cosine():
    assert FittedSignal(3 - 0.2j, 0.4, 1.0).at(TIMES) == pytest.approx(ringing(3 - 0.2j, 0.4, 1.0))


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("mode", [(3 - 0.4j, 0.3, -2.0), (2.5 + 0j, 1e-9, 0.5)])
def test_one_mode_is_recovered(fit, mode):
    assert fit(TIMES, ringing(*mode), 3) == pytest.approx(mode, rel=1e-7, abs=0)


@pytest.mark.parametrize("seed", range(8))
def test_overtones_and_a_tail_leave_no_bias(seed):
    random = np.random.default_rng(seed)
    mode = complex(random.uniform(2, 5), -random.uniform(0.01, 0.4)), 0.5, random.uniform(-3, 3)
    overtones = sum(ringing((2.3 * n) * mode[0], 0.3 / n, n) for n in range(1, 12))
    tail = 0.2 * np.cos(0.3 * TIMES) / (1 + TIMES) ** 3
    fitted = fit_fundamental(TIMES, ringing(*mode) + overtones + tail)
    assert fitted == pytest.approx(mode, rel=1e-4)


def test_a_weak_trapped_fundamental_is_preferred_to_a_strong_overtone():
    fitted = fit_fundamental(TIMES, ringing(5, 0.02) + ringing(9))
    assert fitted.frequency.real == pytest.approx(5)
    assert fitted.frequency.imag == 0


def test_a_long_signal_is_not_aliased():
    times = np.linspace(0, 400, 40001)
    fitted = fit_fundamental(times, ringing(3 - 0.002j, times=times))
    assert fitted.frequency == pytest.approx(3 - 0.002j)


@pytest.mark.parametrize(
    ("signal", "message"),
    [
        (ringing(3 - 5j) + np.cos(2 * TIMES) / (1 + TIMES) ** 3, "decays too fast"),
        (np.exp(-TIMES), "one oscillation"),
        (np.zeros_like(TIMES), "constant"),
    ],
)
def test_a_signal_with_no_clear_mode_raises(signal, message):
    with pytest.raises(ModeNotFoundError, match=message):
        fit_fundamental(TIMES, signal)


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize(
    ("times", "signal", "start", "message"),
    [
        (TIMES, ringing(3), 25, "samples"),
        (TIMES, ringing(3)[1:], 0, "equal length"),
        (TIMES**2, ringing(3), 0, "equal steps"),
        (TIMES, ringing(3) * np.nan, 0, "signal"),
    ],
)
def test_bad_samples_are_refused(fit, times, signal, start, message):
    with pytest.raises(ValueError, match=message):
        fit(times, signal, start)
