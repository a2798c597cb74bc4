"""Ordinary features of real data that pass for an oscillation, hide one, or change its period."""

import astropy.units as u
import numpy as np
import pytest

from benchmarks.synthetic_series import synthetic
from flareseis import fit
from flareseis.timeseries.artefacts import without_artefacts
from flareseis.timeseries.background import Background
from flareseis.timeseries.posterior import against_transients, posterior
from flareseis.timeseries.search import scan, strongest
from flareseis.timeseries.series import Series, Wave

TIMES = np.arange(200.0)


def noise(sigma=1.0, count=200, seed=0):
    return np.random.default_rng(seed).normal(0, sigma, count)


def wave(period, tau, times=TIMES):
    return np.exp(-np.maximum(times, 0) / tau) * np.sin(2 * np.pi * np.maximum(times, 0) / period)


def as_series(values, times=TIMES):
    return Series(times, np.asarray(values, float), np.ones(len(times)), times[:, None][:, :0], 0)


def periods(result):
    return [each["period_s"]["median"] for each in result.oscillations]


def between(first, last):
    return (first <= TIMES) & (last > TIMES)


@pytest.mark.parametrize(
    ("values", "left", "cause"),
    [
        (np.where(between(50, 120), 0, np.round(13 + noise(2))), 130, "sticks"),
        (np.where(between(50, 70), 5, noise()), 180, "sticks"),
        (np.repeat(noise(count=50), 4), 50, "repeat"),
        (np.repeat(np.round(noise(3, 100)), 2), 92, "repeat"),
        (np.interp(TIMES, 4 * TIMES, noise()).round(3), 50, "interpolated"),
        (np.where(between(50, 58), 1e4 + noise(2e3, seed=1), noise()), 192, "wild"),
    ],
)
def test_points_that_are_no_measurements_are_left_out(values, left, cause):
    series, notes = without_artefacts(as_series(values))
    assert len(series) == pytest.approx(left, abs=4)
    assert cause in notes[0]


@pytest.mark.parametrize("seed", range(5))
def test_counts_rounded_values_and_sharp_signals_are_all_kept(seed):
    random = np.random.default_rng(seed)
    for values in (
        *(random.poisson(rate, 200) for rate in (0.2, 2, 50)),
        np.round(TIMES / 7 + noise(seed=seed)),
        1e3 * np.exp(-(((TIMES - 80) / 4) ** 2)) + noise(seed=seed),
        1e2 * np.sign(np.sin(TIMES / 3)) + noise(seed=seed),
    ):
        _, notes = without_artefacts(as_series(values))
        assert [note for note in notes if "Spikes" not in note] == []


def test_nearly_equal_times_are_one_point_but_a_burst_is_not():
    triplets = (TIMES[:, None] + [0, 0.001, 0.002]).ravel()
    series, _ = without_artefacts(as_series(noise(count=600), triplets))
    assert len(series) == pytest.approx(200, abs=4)
    burst = np.r_[TIMES[:100], 100 + TIMES[:50] / 100, TIMES[101:151]]
    assert len(without_artefacts(as_series(noise(), burst))[0]) == 200


def test_two_peaks_explain_what_a_wave_would_but_do_not_explain_a_wave():
    def log_bayes_factors(values):
        found = posterior(Background(as_series(values + noise())), Wave(0, 30, 1 / 40))
        return found.steady_log_bayes_factor, against_transients(found).steady_log_bayes_factor

    peaks = sum(x * np.exp(-(((TIMES - t) / 7) ** 2)) for x, t in ((60, 15), (30, 45)))
    alone, rivalled = log_bayes_factors(peaks)
    assert rivalled < 0 < alone - 5
    assert log_bayes_factors(10 * wave(30, 40))[1] > 8


def test_the_ripple_of_a_spline_is_not_detected():
    times, values, *_ = synthetic("interpolated", 1, 37)
    assert fit(times * u.s, values).status != "detected"


def test_a_slower_wave_does_not_make_a_faster_one_a_ripple():
    values = np.sin(TIMES[:45]) + np.sin(1.9 * TIMES[:45]) + noise(0.05, 45)
    result = fit(TIMES[:45] * u.s, values, components=2)
    assert periods(result) == pytest.approx([2 * np.pi / 1.9, 2 * np.pi], rel=0.01)


def test_the_staircase_of_a_rounded_trend_is_not_detected():
    assert fit(TIMES * u.s, np.round(TIMES / 5.3 + noise(0.05))).status == "none"


def test_a_period_under_three_cadences_is_found_and_its_alias_is_not():
    times = np.arange(300.0)
    values = wave(2.75, 60, times) + noise(0.05, 300)
    result = fit(12 * times * u.s, values)
    assert periods(result) == pytest.approx([33], rel=0.01)
    assert "under 3 cadences" in result.warnings[0]
    series = as_series(values, times)
    alias = strongest(series, scan(series, [(0, 256)]))  # a window that is binned by two
    assert alias is None or alias.log_bayes_factor < 3


def test_a_train_of_pulses_has_the_period_of_its_fundamental():
    truth = synthetic("pulse train", 1, 8)
    series = without_artefacts(as_series(truth.values, truth.times))[0]
    assert strongest(series, scan(series)).best.period == pytest.approx(truth.period / 2, rel=0.05)
    result = fit(truth.times * u.s, truth.values)
    assert periods(result) == pytest.approx([truth.period], rel=0.03)
    assert any("ratio 2:1" in warning for warning in result.warnings)


def test_a_burst_at_a_faster_cadence_is_searched_at_that_cadence():
    times = np.r_[np.arange(-2400, 0, 12.0), np.arange(100.0), np.arange(108, 600, 12.0)]
    result = fit(times * u.s, wave(5, 25, times) + noise(0.05, len(times)))
    assert periods(result) == pytest.approx([5], rel=0.01)


def test_a_second_oscillation_is_pointed_out():
    result = fit(TIMES * u.s, wave(7, 30) + wave(31, 80) + noise(0.05))
    assert len(periods(result)) == 1
    assert any("--components 2" in warning for warning in result.warnings)


def test_a_growing_oscillation_is_passed_on_without_a_damping_time():
    result = fit(TIMES * u.s, wave(15, -100) + noise(0.3))
    low, median, high = result.oscillations[0]["growth_time_s"].values()
    assert abs(median - 100) < 1.5 * (high - low) < 70
    assert "grows" in result.warnings[0]
    assert set(result.event("sausage").measurements) == {"sausage_period"}


def test_only_the_cycles_above_the_noise_are_counted_as_such():
    # The squared signal-to-noise ratio after a time t is tau exp(-2 t / tau) / (4 sigma^2).
    (found,) = fit(TIMES * u.s, wave(10, 20) + noise(0.05)).oscillations
    assert found["cycles_above_noise"] == pytest.approx(np.log(20 / 0.01 / 4), abs=1.5)
    assert found["cycles"] > 12
