"""The parts of the Bayes factor and of the limits, each against a value that is worked out here."""

import astropy.units as u
import numpy as np
import pytest
from scipy.special import logsumexp

from flareseis import fit
from flareseis.timeseries.background import STEADY, Background
from flareseis.timeseries.oscillation import trials_corrected_log_bayes_factor
from flareseis.timeseries.posterior import posterior
from flareseis.timeseries.series import Series, Wave


def as_series(values, peak=0):
    count = len(values)
    return Series(np.arange(float(count)), values, np.ones(count), np.empty((count, 0)), peak)


@pytest.fixture(scope="module")
def found():
    times = np.arange(61.0)
    noise = np.random.default_rng(0).normal(0, 0.1, 61)
    series = as_series(np.exp(-times / 20) * np.cos(2 * np.pi * times / 6) + noise)
    return posterior(Background(series, [STEADY]), Wave(0, 6, 1 / 20))


def test_the_evidences_are_those_of_generalised_least_squares():
    background = Background(as_series(np.cumsum(np.random.default_rng(0).normal(size=50))))
    columns = Wave(0, 7, 0.05).columns(np.arange(50.0))
    with_wave, offsets = background.log_evidences_with(columns), []
    for model in (0, 57, 400, 1300, 2000):
        root = background.colouring(model)
        trend, wave, values = (
            np.linalg.solve(root, x) for x in (background.trend, columns, background.values)
        )
        squares = np.linalg.lstsq(np.hstack([trend, wave]), values)[1][0]
        volume = np.linalg.slogdet(root)[1] + np.linalg.slogdet(trend.T @ trend)[1] / 2
        offsets.append(with_wave[model] + volume + (50 - trend.shape[1]) / 2 * np.log(squares))
    np.testing.assert_allclose(offsets, 0, atol=1e-3)


def test_the_bayes_factor_is_the_mean_over_the_priors_less_a_hundredfold_for_the_amplitude(found):
    background = found.background
    log_periods, dampings = np.log(6) + np.linspace(-0.04, 0.04, 17), np.linspace(1.1, 2.6, 16)
    waves = [Wave(0, np.exp(x), np.sinh(y) / 60) for x in log_periods for y in dampings]
    log_sum = logsumexp([background.log_evidences_with(x.columns(np.arange(61.0))) for x in waves])
    cell, priors = 0.005 * 0.1, np.log(30 / 2) * (np.arcsinh(60 / 3) + 1)
    expected = log_sum + np.log(cell / priors / 100) - logsumexp(background.log_evidences)
    assert found.log_bayes_factor == pytest.approx(expected, abs=0.3)


@pytest.mark.parametrize("count", [1000, 10_000])
def test_an_onset_in_a_long_series_pays_for_every_period_in_it(found, count):
    series = as_series(np.zeros(count), peak=count)
    series = Series(series.times - count / 2, series.values, series.errors, series.known, count)
    paid, _ = trials_corrected_log_bayes_factor(series, found)
    assert found.log_bayes_factor - paid == pytest.approx(np.log(3 * count / 6), abs=0.05)


def test_the_limit_on_tau_lies_at_95_per_cent():
    # The Cramer-Rao bound on the rate of a unit sine is sqrt(24 / n) sigma / T.
    times, sigmas = np.arange(120.0), []
    for seed in range(4):
        values = np.sin(times) + np.random.default_rng(seed).normal(0, 0.1, 120)
        least = fit(times * u.s, values, envelope="exponential").oscillations[0][
            "damping_time_s_min"
        ]
        sigmas.append(1 / least / (np.sqrt(24 / 120) * 0.1 / 120))
    assert 1.4 < min(sigmas) < 2.1  # 1.64 if the fitted rate is not above zero


@pytest.mark.parametrize("slope", [2, 3, 4])
def test_steep_red_noise_is_whitened(slope):
    ratios = []
    for seed in range(4):
        deviates = np.fft.rfft(np.random.default_rng(seed).normal(size=2048))
        response = np.maximum(np.sin(np.pi * np.fft.rfftfreq(2048)), 1e-3) ** (-slope / 2)
        background = Background(as_series(np.fft.irfft(deviates * response)[:300]), [STEADY])
        model = int(np.argmax(background.log_evidences))
        variances = np.sum(background.colouring(model) ** 2, axis=0)
        ratios.append(variances[30] / variances[120])
    expected = slope * np.log(np.sin(np.pi * 120 / 600) / np.sin(np.pi * 30 / 600))
    assert np.log(ratios).mean() == pytest.approx(expected, abs=0.3)
